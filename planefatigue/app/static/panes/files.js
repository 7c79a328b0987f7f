// New, Open, Save and Save as.

import { request, sentence } from "../api.js";
import { button, byId, el, failure, fill, labelled, note } from "../dom.js";
import { change, queued } from "../flow.js";
import { store, update } from "../store.js";

const dialog = () => /** @type {HTMLDialogElement} */ (byId("dialog"));

/**
 * @param {string} title
 * @param {import("../dom.js").Child[]} content
 */
function show(title, ...content) {
  const cancel = button("Cancel", () => dialog().close(), { class: "small" });
  fill(dialog(), el("h2", {}, el("span", {}, title), cancel), ...content);
  dialog().showModal();
}

/** @param {string} name of a geometry file; with none, a new bay is started */
async function openGeometry(name) {
  const text = await queued((revision) => request("open", { revision, name }));
  if (text) update({ refusal: { text } });
}

/**
 * @param {string} title
 * @param {string[]} names
 * @param {(name: string) => unknown} open
 */
function list(title, names, open) {
  const buttons = names.map((name) =>
    button(name, () => {
      dialog().close();
      open(name);
    }),
  );
  return [
    el("h3", {}, title),
    el("div", { class: "chips" }, ...buttons),
    note(names[0] ? "" : "None."),
  ];
}

async function offerFiles() {
  try {
    const { geometry, loads } = await request("files");
    show(
      "Open",
      note("The files in and below the folder where the workbench was started."),
      ...list("A bay or a frame", geometry, openGeometry),
      ...list("Loads for this design", loads, (name) => change("load_file", { name })),
    );
  } catch (error) {
    show("Open", failure(sentence(error)));
  }
}

function saveAs() {
  const name = el("input", { value: store.state.file, required: true });
  /** @param {Event} event */
  function submit(event) {
    event.preventDefault();
    dialog().close();
    change("save_as", { name: name.value });
  }
  const controls = [labelled("File name", name), el("button", { class: "primary" }, "Save")];
  show(
    "Save as",
    el("form", { class: "fields", submit }, ...controls),
    note("Loads that you have changed are saved beside it, in a file of their own."),
  );
  name.select();
}

/** Save the design, and ask for a name if it has none of its own. */
export function save() {
  const { example, exists, file } = store.state;
  if (example || (!exists && file.startsWith("untitled"))) saveAs();
  else change("save");
}

export function startFiles() {
  byId("new").addEventListener("click", () => openGeometry(""));
  byId("open").addEventListener("click", offerFiles);
  byId("save").addEventListener("click", save);
  byId("save-as").addEventListener("click", saveAs);
}
