// Pinned designs side by side, all under the present loads, method and case.

import { Superseded, sentence } from "../api.js";
import { button, el, failure, fill, note, svg, table, warnings } from "../dom.js";
import { bounds } from "../drawing/camera.js";
import { line } from "../drawing/layers.js";
import { ask, change } from "../flow.js";
import { store } from "../store.js";
import { checks, marginCell } from "./results.js";

const MOST_LINES = 8; // of differences

/** @param {Shapes} shapes */
function thumbnail({ web, parts }) {
  const { middle, width, height } = bounds(web);
  const scale = Math.min(126 / width, 96 / height);
  /** @type {(point: Point) => Point} */
  const project = ([x, y]) => [65 + (x - middle[0]) * scale, 50 - (y - middle[1]) * scale];
  const shapes = [{ table: "web", trace: web }, ...parts.filter((part) => part.table !== "cutout")];
  const paths = shapes.map(({ table, trace }) =>
    svg("path", { class: table, d: `${line(trace, project)}Z` }),
  );
  return svg("svg", { width: 130, height: 100 }, ...paths);
}

/**
 * A row for each figure of these results.
 * @param {(Checked | undefined)[]} results
 */
export function comparison(results) {
  /** @type {(label: string, cell: (result: Checked) => Node | string) => (Node | string)[]} */
  const row = (label, cell) => [label, ...results.map((result) => (result ? cell(result) : "–"))];
  return [
    row("Life", ({ life }) => el("b", {}, `${life.life} ${life.unit}`)),
    row("Critical", ({ life }) => `${life.hole}, case '${life.case}'`),
    row("Mass", ({ life }) => life.mass),
    ...checks(results.map((result) => result?.margins)).map((check) =>
      row(`${check} margin`, ({ margins }) => marginCell(margins, check)),
    ),
    row("Verdict", ({ margins }) =>
      el(
        "span",
        { class: margins.verdict === "fail" && "fails" },
        margins.verdict ? margins.words : "none",
      ),
    ),
    row("Material", ({ life }) => life.material),
    row("Method", ({ life }) => life.method),
    row("Warnings", (result) => String(result.warnings.length)),
  ];
}

/** @param {string[]} differs */
function lines(differs) {
  const more = differs.length > MOST_LINES && `and ${differs.length - MOST_LINES} more`;
  const shown = [...differs.slice(0, MOST_LINES), more];
  return el("div", { class: "differs" }, ...shown.map((text) => text && el("div", {}, text)));
}

/** @param {HTMLElement} pane */
export async function compare(pane) {
  const { pins } = store.state;
  const name = el("input", {
    "aria-label": "Name of the pin",
    placeholder: "A name",
    maxlength: 60,
  });
  const own = el("div", { class: "scroll" }, el("p", { class: "note waiting" }, "Analysing…"));
  /** @param {Event} event */
  const submit = (event) => {
    event.preventDefault();
    change("pin", { name: name.value });
  };
  fill(
    pane,
    el("h2", {}, "Compare"),
    el("form", { class: "actions", submit }, name, el("button", {}, "Pin this design")),
    note("Every design is checked under the present loads, method and case."),
    own,
  );
  try {
    /** @type {Compared[]} */
    const designs = await Promise.all([
      ask("design/start"),
      ask("design/now"),
      ...pins.map((name) => ask("design/pin", { name })),
    ]);
    const names = ["Start", "Now", ...pins];
    const actions = pins.map((name) =>
      el(
        "div",
        { class: "group" },
        button("Use", () => change("restore", { name })),
        button("Remove", () => change("unpin", { name })),
      ),
    );
    const said = designs.flatMap(({ result }, i) =>
      ("error" in result ? [result.error] : result.warnings).map((text) => `${names[i]}: ${text}`),
    );
    const rows = [
      ["", ...designs.map((design) => thumbnail(design.shapes))],
      ["Differs from Start", ...designs.map(({ differs }) => lines(differs))],
      ...comparison(designs.map(({ result }) => ("error" in result ? undefined : result))),
      ...(pins.length ? [["", "", "", ...actions]] : []),
    ];
    fill(own, table(["", ...names], rows), warnings(said));
  } catch (error) {
    if (!(error instanceof Superseded)) fill(own, failure(sentence(error)));
  }
}
