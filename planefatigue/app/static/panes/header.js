// The bar at the top, and the choices of material, method and case.

import { request } from "../api.js";
import { button, byId, el, fill } from "../dom.js";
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
  offer("example", state.examples, state.example, state.example ? "" : "Examples");
  const bays = state.shapes.bays.map((bay) => bay.name);
  offer("bay", bays, state.bay, "the whole frame");
  byId("bay").parentElement?.toggleAttribute("hidden", !bays.length);
  offer("material", state.materials, state.material);
  offer("method", state.methods, state.method, "default");
  offer("case", state.cases, state.case, "the worst");
  byId("example").hidden = !state.examples.length;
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
    refusal?.confirm && button("Save anyway", refusal.confirm),
    button("Close", () => update({ refusal: null })),
  );
}

export function startHeader() {
  for (const id of ["undo", "redo", "pin"]) {
    byId(id).addEventListener("click", () => change(id));
  }
  for (const id of ["material", "method", "case", "bay"]) {
    const select = /** @type {HTMLSelectElement} */ (byId(id));
    select.addEventListener("change", () => change(id, { name: select.value }).then(show));
  }
  const example = /** @type {HTMLSelectElement} */ (byId("example"));
  example.addEventListener("change", async () => {
    const name = example.value;
    const text = await queued((revision) => request("example", { revision, name }));
    update({ refusal: text ? { text } : null });
  });
  watch(["state"], show);
  watch(["refusal", "view"], showRefusal);
}
