// The loads: their requirements, a new table for them, and what was read.

import { request } from "../api.js";
import { button, el, failure, fill, labelled, note } from "../dom.js";
import { change, queued } from "../flow.js";
import { store } from "../store.js";
import { asText, showRows, textRow } from "./boxes.js";
import { figures } from "./figures.js";

const FORMAT = [
  ["unit", "Unit", "N/mm"],
  ["map", "Columns", "Nxx=FX; Nyy=FY"],
  ["decimal", "Decimal mark", ". or ,"],
  ["delimiter", "Delimiter", ", ; tab space"],
  ["header_line", "Header line", ""],
  ["sheet", "Sheet", ""],
  ["encoding", "Encoding", "cp1252"],
];

/** The table that was last refused, to read again with a hint about its format. */
let refused = /** @type {{ name: string, content: Blob, role: string } | null} */ (null);

/**
 * Send a table. The hints about its format serve for this table alone.
 * @param {string} name
 * @param {Blob} content
 * @param {string} role "limit" for the limit loads
 */
async function send(name, content, role) {
  const hints = [...new FormData(format)].map(([key, value]) => [key, String(value)]);
  fill(outcome, note("Reading…"));
  const refusal = await queued((revision) => {
    const own = Object.entries({ revision: String(revision), name, role });
    return request(`table?${new URLSearchParams([...own, ...hints])}`, content);
  });
  refused = refusal ? { name, content, role } : null;
  if (!refusal) format.reset();
  const kept = refusal && store.state.loads && note(`Still in use: ${store.state.loads}.`);
  fill(outcome, failure(refusal), kept);
}

/**
 * @param {string} id
 * @param {string} label
 * @param {string} role
 */
function picker(id, label, role) {
  const box = el("input", { type: "file", id });
  box.addEventListener("change", async () => {
    const [file] = box.files ?? [];
    if (!file) return;
    const content = new Blob([await file.arrayBuffer()]);
    box.value = ""; // so that the same file can be chosen again
    send(file.name, content, role);
  });
  return labelled(label, box);
}

/** @param {Event} event */
function readAgain(event) {
  event.preventDefault();
  if (refused) send(refused.name, refused.content, refused.role);
  else fill(outcome, note("These values go with the next table that you open."));
}

// These parts last as long as the page, so that nothing that is being typed is lost.
const outcome = el("div", { id: "outcome" });
const service = el("div", { id: "service" });
const limit = el("div", { class: "actions" });
const typed = el("textarea", {
  "aria-label": "Typed loads",
  rows: 5,
  placeholder: "Nxx, Nyy, Nxy\n120, 20, 10\n-30, 0, -15",
});
const hints = FORMAT.map(([name, label, placeholder]) =>
  labelled(label, el("input", { name, placeholder })),
);
const format = el(
  "form",
  { class: "fields", submit: readAgain },
  ...hints,
  el("button", {}, "Read with these values"),
);
const tables = el(
  "section",
  {},
  el("h2", {}, "A new table"),
  note("It replaces the history and its cases. The values above stay: check the hours of a pass."),
  el(
    "div",
    { class: "fields" },
    picker("table", "Table of loads", ""),
    picker("limit", "Table of limit loads", "limit"),
  ),
  el(
    "details",
    { id: "typed" },
    el("summary", {}, "Type or paste the loads"),
    note("A row for each state, in N/mm and N. For a frame, a column of weights for each subcase."),
    typed,
    button("Use these loads", () => send("typed.csv", new Blob([`${typed.value}\n`]), "")),
  ),
  el("details", {}, el("summary", {}, "If the table's format is unclear"), format),
  outcome,
);
const read = el("div");
const title = el("h2", {}, "Life and limit loads");

function showService() {
  const own = store.state.service;
  const rows = Object.entries(own?.labels ?? {}).map(([key, label]) =>
    textRow(key, label, [asText(own?.values[key])], ([text]) =>
      change("loads", { values: { [key]: text } }),
    ),
  );
  showRows(service, rows);
  title.hidden = !own;
  const without = () => change("loads", { values: { limit: "" } });
  fill(limit, ...(own?.limit ? [`Limit loads: ${own.limit}`, button("Remove", without)] : []));
}

/** @param {HTMLElement} pane */
export function loads(pane) {
  showService();
  if (!pane.contains(tables)) fill(pane, title, service, limit, tables, read);
  if (store.state.loads) figures(read, "loads");
  else fill(read);
}
