// The keyboard.

import { byId } from "../dom.js";
import { change } from "../flow.js";
import { save } from "../panes/files.js";
import { same, store, update } from "../store.js";
import { nudge, place, remove } from "./actions.js";
import { camera, pan, zoom } from "./camera.js";
import { draw, showAll } from "./canvas.js";
import { cancelDrag } from "./gestures.js";
import { corners } from "./grips.js";

/** @type {Record<string, Point>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

/** @param {number} step */
function chooseNext(step) {
  const outline = corners().map((_, id) => ({ table: "outline", id }));
  const all = [...store.state.shapes.parts, ...outline];
  const now = all.findIndex((other) => same(other, store.chosen));
  update({ chosen: all.at(now < 0 ? Math.min(step, 0) : (now + step) % all.length) });
}

/** @type {Record<string, () => unknown>} */
const ON_DRAWING = {
  n: () => chooseNext(1),
  p: () => chooseNext(-1),
  "+": () => zoom(1.25),
  "=": () => zoom(1.25),
  "-": () => zoom(0.8),
  f: showAll,
  Delete: remove,
  Backspace: remove,
  Enter: () => store.tool && place(store.tool, [camera.x, camera.y]),
};

/** @param {KeyboardEvent} event */
function onDrawing(event) {
  if (event.ctrlKey || event.metaKey || event.altKey || store.ghost) return;
  if (event.key === "Enter" && event.target !== byId("canvas")) return; // it presses a button
  const [arrow, times] = [ARROWS[event.key], event.shiftKey ? 10 : 1];
  const key = event.key.length === 1 ? event.key.toLowerCase() : event.key;
  const step = times * (store.snap || (store.state.unit === "mm" ? 0.1 : 0.005));
  if (arrow && store.chosen) {
    if (!(event.repeat && store.pending)) nudge([arrow[0] * step, arrow[1] * step]);
  } else if (arrow) pan([-20 * times * arrow[0], 20 * times * arrow[1]]);
  else if (key in ON_DRAWING) ON_DRAWING[key]();
  else return;
  event.preventDefault();
  draw();
}

/** @param {KeyboardEvent} event */
function anywhere(event) {
  const { target } = event;
  if (event.key === "Escape" && !cancelDrag()) {
    update({
      tool: "",
      firstEnd: null,
      refusal: null,
      ...(target === byId("canvas") && { chosen: null }),
    });
  }
  const key = (event.ctrlKey || event.metaKey) && event.key.toLowerCase();
  const inBox =
    target instanceof HTMLElement && target.matches("input:not([type=checkbox]), textarea");
  if (key !== "s" && (inBox || (key !== "z" && key !== "y"))) return;
  event.preventDefault();
  cancelDrag();
  if (inBox) target.blur(); // which sends the value first
  if (key === "s") save();
  else change(key === "y" || event.shiftKey ? "redo" : "undo");
}

export function startKeys() {
  for (const id of ["canvas", "parts"]) byId(id).addEventListener("keydown", onDrawing);
  document.addEventListener("keydown", anywhere);
}
