// The views that the server fills with the report's figures and tables.

import { Superseded, sentence } from "../api.js";
import { button, el, failure, fill, note, table, warnings } from "../dom.js";
import { ask } from "../flow.js";

/**
 * @param {HTMLElement} pane which is the view's own, so that a late answer lands nowhere else
 * @param {string} view
 * @param {string} hole
 */
export async function figures(pane, view, hole = "") {
  const own = el("div", {}, el("p", { class: "note waiting" }, "Drawing…"));
  fill(pane, own);
  /** @param {Block} block */
  const section = ({ title, text = [], image, heads, rows = [], choices, chosen, ...block }) =>
    el(
      "section",
      {},
      title && el("h2", {}, title),
      choices &&
        el(
          "div",
          { class: "chips" },
          ...choices.map((name) =>
            button(name, () => figures(pane, view, name), {
              "aria-pressed": String(name === chosen),
            }),
          ),
        ),
      image && el("img", { src: image, alt: title }),
      heads && table(heads, rows),
      ...text.map((words) => (image ? note(words) : el("p", {}, words))),
      warnings(block.warnings),
    );
  try {
    const { blocks } = await ask(`view/${view}`, { name: hole });
    fill(own, ...blocks.map(section));
  } catch (error) {
    if (!(error instanceof Superseded)) fill(own, failure(sentence(error)));
  }
}
