// Downloads, and the command that repeats the result.

import { Superseded, sentence } from "../api.js";
import { button, el, failure, fill, note } from "../dom.js";
import { ask } from "../flow.js";
import { store } from "../store.js";

const FILES = [
  ["geometry", "Geometry file", "With its comments and arithmetic. It needs no other file."],
  ["loads", "Load file", "With its hours, requirements and method. It names its tables."],
  ["dxf", "DXF drawing", "The outline, holes, cut-outs and pads, in mm."],
  ["report", "Report", "The whole stress note, with every case, as one HTML file."],
];

/** @param {string[]} file */
function offer([kind, label, about, table]) {
  const problem = el("div");
  const start = button(label, async () => {
    start.disabled = true;
    fill(problem, el("p", { class: "note waiting" }, "Writing…"));
    try {
      const { name, text, base64 } = await ask(`export/${kind}`, { name: table });
      const content = text ?? Uint8Array.from(atob(base64), (c) => c.charCodeAt(0));
      const href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
      el("a", { href, download: name }).click();
      setTimeout(() => URL.revokeObjectURL(href), 60_000);
      fill(problem, note(`Downloaded as ${name}.`));
    } catch (error) {
      fill(problem, failure(sentence(error)));
    }
    start.disabled = false;
  });
  return el("div", { class: "offer" }, start, el("div", {}, about, problem));
}

/** @param {HTMLElement} pane */
export async function exportView(pane) {
  const own = el("div");
  fill(
    pane,
    el("h2", {}, "Export"),
    ...FILES.map(offer),
    ...(store.state.service?.uploads ?? []).map((name) =>
      offer(["table", name, "The table as it was when you opened it.", name]),
    ),
    el("h2", {}, "The command that repeats this result"),
    own,
  );
  try {
    const { command, notes } = await ask("export/command");
    const copy = button("Copy", () => navigator.clipboard.writeText(command));
    fill(
      own,
      el("div", { class: "command" }, el("code", { id: "command" }, command), copy),
      note(notes.join(" ")),
    );
  } catch (error) {
    if (!(error instanceof Superseded)) fill(own, failure(sentence(error)));
  }
}
