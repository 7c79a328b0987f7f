// The controls above the drawing, and the hint below them.

import { button, byId, el, fill } from "../dom.js";
import { change } from "../flow.js";
import { chosenPart, store, update, watch } from "../store.js";
import { SHAPES, TOOLS } from "./actions.js";
import { zoom } from "./camera.js";
import { draw, showAll } from "./canvas.js";
import { placeOf } from "./grips.js";
import { sidesOf } from "./sides.js";

const STEPS = { mm: [0, 0.1, 0.5, 1, 5], in: [0, 0.005, 0.025, 0.05, 0.25] };

function showHint() {
  const { state, tool, chosen } = store;
  if (state.drawing) {
    const copy = button("Copy the shapes into the file", () => change("detach"));
    return fill(byId("hint"), `The shapes come from ${state.drawing}. To edit them: `, copy);
  }
  let hint = "Drag a hole or a corner. Scroll to zoom, and drag the background to pan.";
  if (state.shapes.bays.length && !state.bay) hint = "Click a bay to work in it.";
  if (sidesOf(chosenPart())) hint = "Click a side to add it or take it away.";
  if (placeOf(chosen))
    hint = "Arrows move it. Ctrl+click chooses more. Alt+drag parts a hole from its pad.";
  if (tool) hint = `${store.firstEnd ? "Click its other end." : TOOLS[tool]} Esc cancels.`;
  fill(byId("hint"), hint);
}

export function startToolbar() {
  const tools = Object.keys(TOOLS).map((name) =>
    button(name, () => {
      update({
        tool: store.tool === name ? "" : name,
        firstEnd: null,
        chosen: null,
        refusal: null,
      });
      byId("canvas").focus();
    }),
  );
  const snap = el("select", { id: "snap" });
  snap.addEventListener("change", () => update({ snap: Number(snap.value) }));
  /** @param {number} factor */
  const zoomBy = (factor) => () => {
    zoom(factor);
    draw();
  };
  fill(
    byId("toolbar"),
    el("span", { class: "note" }, "Add"),
    el("div", { class: "group" }, ...tools),
    el("label", { class: "note right" }, "Snap ", snap),
  );
  fill(
    byId("zoom"),
    button("−", zoomBy(0.8), { "aria-label": "Zoom out" }),
    button("+", zoomBy(1.25), { "aria-label": "Zoom in" }),
    button("Fit", showAll),
  );
  watch(["state", "tool", "firstEnd", "chosen"], () => {
    const { unit, drawing } = store.state;
    for (const tool of tools) {
      const ofSides = !SHAPES.includes(tool.textContent ?? "");
      tool.hidden = ofSides && store.state.shapes.bays.length > 0;
      tool.disabled = Boolean(drawing) && (!ofSides || tool.textContent === "Corner");
      tool.ariaPressed = String(tool.textContent === store.tool);
    }
    byId("canvas").classList.toggle("placing", Boolean(store.tool));
    showHint();
    if (snap.dataset.unit === unit) return;
    snap.dataset.unit = unit;
    fill(
      snap,
      ...STEPS[unit].map((value) => el("option", { value }, value ? `${value} ${unit}` : "off")),
    );
    snap.selectedIndex = 2;
    update({ snap: STEPS[unit][2] });
  });
}
