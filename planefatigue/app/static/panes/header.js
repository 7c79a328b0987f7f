// The bar at the top, and the choices of material, method and case.

import { request } from "../api.js";
import { button, byId, el, fill } from "../dom.js";
import { showAll } from "../drawing/canvas.js";
import { change, queued } from "../flow.js";
import { store, update, watch } from "../store.js";

/**
 * @param {string} id
 * @param {string[]} names
 * @param {string | null} chosen
 * @param {string} [first] the words for choosing none
 */
function offer(id, names, chosen, first) {
  const select = /** @type {HTMLSelectElement} */ (byId(id));
  const options = names.map((value) => el("option", { value }, value));
  fill(select, first && el("option", { value: "" }, first), ...options);
  select.value = chosen ?? "";
}

function show() {
  const { state } = store;
  document.title = `${state.dirty ? "• " : ""}${state.name} – planefatigue`;
  offer("example", state.examples, state.example);
  offer("material", state.materials, state.material);
  offer("method", state.methods, state.method, "default");
  offer("case", state.cases, state.case, "the worst");
  byId("example").hidden = !state.example;
  byId("save").hidden = Boolean(state.example);
  fill(byId("name"), !state.example && state.name);
  fill(
    byId("files"),
    `${state.file}${state.dirty ? " (edited)" : ""} · ${state.loads ?? "no loads"}`,
  );
  fill(byId("pin"), state.pins.length ? `Pin (${state.pins.length})` : "Pin");
  for (const [id, on] of Object.entries({
    undo: state.undo,
    redo: state.redo,
    save: state.dirty,
  })) {
    byId(id).toggleAttribute("disabled", !on);
  }
}

function showRefusal() {
  const { refusal, view } = store;
  const toast = byId("toast");
  toast.hidden = !refusal || Boolean(refusal.at && view === "design");
  fill(
    toast,
    el("span", {}, refusal?.text),
    button("Close", () => update({ refusal: null })),
  );
}

export function startHeader() {
  for (const id of ["undo", "redo", "save", "pin"]) {
    byId(id).addEventListener("click", () => change(id));
  }
  for (const id of ["material", "method", "case"]) {
    const select = /** @type {HTMLSelectElement} */ (byId(id));
    select.addEventListener("change", () => change(id, { name: select.value }).then(show));
  }
  const example = /** @type {HTMLSelectElement} */ (byId("example"));
  example.addEventListener("change", async () => {
    const name = example.value;
    const text = await queued((revision) => request("example", { revision, name }));
    update({ chosen: null, refusal: text ? { text } : null });
    showAll();
  });
  watch(["state"], show);
  watch(["refusal", "view"], showRefusal);
}
