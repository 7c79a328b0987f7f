// Opening a table of loads, and seeing what was read.

import { request } from "../api.js";
import { el, failure, fill, labelled, note } from "../dom.js";
import { queued } from "../flow.js";
import { store } from "../store.js";
import { figures } from "./figures.js";

const SERVICE = [
  ["hours", "Flight hours in a pass", ""],
  ["allowed_damage", "Allowed damage", "1"],
  ["scatter_factor", "Scatter factor", "1"],
  ["required_hours", "Required hours", ""],
  ["required_passes", "or passes", ""],
];
const FORMAT = [
  ["unit", "Unit", "N/mm"],
  ["map", "Columns (--map)", "Nxx=FX; Nyy=FY"],
  ["decimal", "Decimal mark", ". or ,"],
  ["delimiter", "Delimiter", ", ; tab space"],
  ["header_line", "Header line", ""],
  ["sheet", "Sheet", ""],
  ["encoding", "Encoding", "cp1252"],
];

/** @param {string[][]} list */
function fields(list) {
  const boxes = list.map(([name, label, placeholder]) =>
    labelled(label, el("input", { name, placeholder })),
  );
  return el("div", { class: "fields" }, ...boxes);
}

/**
 * @param {Event} event
 * @returns {Promise<void>}
 */
async function read(event) {
  event.preventDefault();
  const file = picker.files?.[0];
  if (!file) {
    fill(outcome, failure("These values are not in use yet. Choose the table to read with them."));
    picker.click();
    return;
  }
  if (
    !(await file
      .slice(0, 1)
      .text()
      .then(
        () => true,
        () => false,
      ))
  ) {
    fill(outcome, failure(`${file.name} has changed since it was chosen. Choose it again.`));
    return;
  }
  const typed = [...new FormData(form)].map(([name, value]) => [name, String(value)]);
  fill(outcome, note("Reading…"));
  const refusal = await queued((revision) => {
    const query = new URLSearchParams([
      ["revision", String(revision)],
      ["name", file.name],
      ...typed,
    ]);
    return request(`table?${query}`, file);
  }, true);
  fill(
    outcome,
    failure(refusal),
    refusal && store.state.loads && note(`Still in use: ${store.state.loads}.`),
  );
}

// The form lasts as long as the page, so that a refused table can be read again with a hint.
const picker = el("input", {
  type: "file",
  id: "table",
  "aria-label": "Table of loads",
  change: read,
});
picker.addEventListener("click", () => {
  picker.value = ""; // so that the same file can be chosen again
});
const outcome = el("div", { id: "outcome" });
const form = el(
  "form",
  { submit: read },
  el("h2", {}, "Open a table"),
  note(
    "It replaces all the loads, with their cases, hours and required life. The values below go with the table.",
  ),
  el("div", { class: "actions" }, picker, el("button", {}, "Read with these values")),
  fields(SERVICE),
  el("details", {}, el("summary", {}, "If the table's format is unclear"), fields(FORMAT)),
  outcome,
);

/** @param {HTMLElement} pane */
export function loads(pane) {
  const read = el("div");
  // The factors in use carry over, or a new table would lengthen the life unnoticed.
  for (const [i, name] of ["allowed_damage", "scatter_factor"].entries()) {
    const box = /** @type {HTMLInputElement} */ (form.elements.namedItem(name));
    const factor = store.state.factors?.[i] ?? 1;
    box.defaultValue = factor === 1 ? "" : String(factor);
  }
  fill(pane, form, read);
  if (store.state.loads) figures(read, "loads");
}
