// The pointer on the drawing: drag, pan, zoom, and place a new part.

import { byId } from "../dom.js";
import { dragTo, endDrag } from "../flow.js";
import { store, update } from "../store.js";
import { place } from "./actions.js";
import { camera, pan, toPlane, zoom } from "./camera.js";
import { draw } from "./canvas.js";
import { bodyGrip, grips } from "./grips.js";

const CLICK = 3; // pixels that the pointer may slip in a click

/** @type {{ grip?: Grip, from: Point, last: Point, moved: boolean, edits: Edit[] } | null} */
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
  const { grip: number, table, index } = /** @type {SVGElement} */ (event.target).dataset;
  if (store.tool && !event.button) {
    place(store.tool, toPlane(at));
    return;
  }
  const part = table ? { table, index: Number(index) } : null;
  const grip = number ? grips()[Number(number)] : part ? bodyGrip(part) : undefined;
  const movable = !(event.button || store.pending || store.state.drawing);
  byId("canvas").setPointerCapture(event.pointerId);
  gesture = { grip: movable ? grip : undefined, from: at, last: at, moved: false, edits: [] };
  if (!event.button) update({ chosen: grip?.chosen ?? null, refusal: null });
}

/** @param {PointerEvent} event */
function move(event) {
  if (!gesture) return;
  const [[x, y], { grip, from, last }] = [pixel(event), gesture];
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
  dragTo(edits);
  update({ ghost: { trace: ghost, label } });
}

function release() {
  if (gesture?.edits.length) endDrag(gesture.edits, toPlane(gesture.last));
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
