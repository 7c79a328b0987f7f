// The pointer on the drawing: drag, pan, zoom, and place a new part.

import { byId } from "../dom.js";
import { change, dragTo, endDrag } from "../flow.js";
import { chosenPart, same, store, update } from "../store.js";
import { place } from "./actions.js";
import { camera, pan, toPlane, zoom } from "./camera.js";
import { draw } from "./canvas.js";
import { bodyGrip, grips } from "./grips.js";
import { toggleSideOf } from "./sides.js";

const CLICK = 3; // pixels that the pointer may slip in a click

/** @type {{ grip?: () => Grip | undefined, from: Point, last: Point, moved: boolean, edits: Edit[] } | null} */
let gesture = null;

/**
 * @param {MouseEvent} event
 * @returns {Point}
 */
function pixel(event) {
  const { left, top } = byId("canvas").getBoundingClientRect();
  return [event.clientX - left, event.clientY - top];
}

/** @param {PointerEvent} event */
function press(event) {
  if (event.button > 1 || gesture) return;
  const at = pixel(event);
  if (store.tool && !event.button) {
    place(store.tool, toPlane(at));
    return;
  }
  const { grip: number, table, id = "" } = /** @type {SVGElement} */ (event.target).dataset;
  const part = table ? { table, id } : null;
  // The grip is looked up at each move, since an earlier change may still be on its way.
  const grip = () =>
    number ? grips()[Number(number)] : part ? bodyGrip(part, event.altKey) : undefined;
  const movable = !(event.button || store.state.drawing || elsewhere(at));
  byId("canvas").setPointerCapture(event.pointerId);
  gesture = { grip: movable ? grip : undefined, from: at, last: at, moved: false, edits: [] };
  if (!event.button && movable) choose(grip()?.chosen ?? null, event, at);
  else if (!event.button && part) update({ chosen: part });
}

/**
 * The bay at a pixel, if it is not the open one.
 * @param {Point} at
 */
function elsewhere([x, y]) {
  const { left, top } = byId("canvas").getBoundingClientRect();
  const under = document.elementsFromPoint(x + left, y + top);
  const name = under.map((node) => node.getAttribute("data-bay")).find(Boolean);
  return name === store.state.bay ? undefined : name;
}

/**
 * Choose a part, or with Ctrl one more. On a side, change the sides of the chosen part.
 * @param {Chosen | null} part
 * @param {PointerEvent} event
 * @param {Point} at
 */
function choose(part, event, at) {
  const { chosen, also } = store;
  const among = part && [chosen, ...also].some((one) => same(one, part));
  if (!part && toggleSideOf(chosenPart(), toPlane(at))) return;
  if (part && chosen && !among && (event.ctrlKey || event.metaKey))
    update({ also: [...also, part] });
  else if (!among) update({ chosen: part, refusal: null });
}

/** @param {PointerEvent} event */
function move(event) {
  if (!gesture) return;
  const [[x, y], { from, last }, grip] = [pixel(event), gesture, gesture.grip?.()];
  gesture.moved ||= Math.hypot(x - from[0], y - from[1]) > CLICK;
  if (!gesture.moved) return;
  gesture.last = [x, y];
  if (!grip) {
    pan([x - last[0], y - last[1]]);
    draw();
    return;
  }
  /** @type {Point} */
  const by = [(x - from[0]) / camera.scale, (from[1] - y) / camera.scale];
  if (event.shiftKey) by[Math.abs(by[0]) < Math.abs(by[1]) ? 0 : 1] = 0;
  const { edits, ghost, label } = grip.drag(by);
  if (JSON.stringify(edits) === JSON.stringify(gesture.edits)) return;
  gesture.edits = edits;
  camera.fitted = false;
  update({ ghost: { trace: ghost, label }, held: true });
  dragTo(edits);
}

function release() {
  if (gesture?.edits.length) endDrag(gesture.edits, toPlane(gesture.last));
  const name = gesture && !gesture.moved && elsewhere(gesture.from);
  if (name) change("bay", { name });
  gesture = null;
}

/** Drop the drag under way, and say whether there was one. */
export function cancelDrag() {
  const dragging = Boolean(gesture?.edits.length);
  gesture = null;
  if (dragging) endDrag();
  return dragging;
}

export function startGestures() {
  const canvas = byId("canvas");
  canvas.addEventListener("pointerdown", press);
  canvas.addEventListener("pointermove", move);
  canvas.addEventListener("pointerup", release);
  canvas.addEventListener("pointercancel", cancelDrag);
  canvas.addEventListener(
    "wheel",
    (event) => {
      event.preventDefault();
      if (gesture) return;
      zoom(Math.exp(-event.deltaY * (event.deltaMode ? 0.05 : 0.0015)), pixel(event));
      draw();
    },
    { passive: false },
  );
}
