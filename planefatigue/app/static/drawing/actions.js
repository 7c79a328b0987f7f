// Adding, nudging and deleting parts and corners.

import { change } from "../flow.js";
import { store, update } from "../store.js";
import { bounds, roundSize } from "./camera.js";
import { corners, placeOf, pointsOf, shifts } from "./grips.js";

export const TOOLS = ["Hole", "Ellipse", "Slot", "Cut-out", "Pad", "Corner"];

/** @param {number} value */
const exact = (value) => Number(value.toFixed(6));

/**
 * The point of the outline that is nearest, and its side.
 * @param {Point} point
 */
function onOutline([x, y]) {
  const found = corners().map(([x0, y0], side, all) => {
    const [x1, y1] = all[(side + 1) % all.length];
    const [dx, dy] = [x1 - x0, y1 - y0];
    const [length, step] = [Math.hypot(dx, dy), store.snap || 0.01];
    const along = Math.round(((x - x0) * dx + (y - y0) * dy) / length / step) * step;
    const share = Math.min(Math.max(along / length, 0.05), 0.95);
    /** @type {Point} */
    const at = [exact(x0 + share * dx), exact(y0 + share * dy)];
    return { side, at, distance: Math.hypot(at[0] - x, at[1] - y) };
  });
  return found.reduce((a, b) => (a.distance <= b.distance ? a : b));
}

/**
 * The table and the keys of a new part, in a size that suits the panel.
 * @param {string} tool
 * @param {Point} point
 * @returns {[string, object]}
 */
function newPart(tool, point) {
  const { width, height } = bounds(corners());
  const [size, step] = [roundSize(Math.min(width, height) / 35), store.snap || 0.01];
  const [x, y] = point.map((value) => exact(Math.round(value / step) * step));
  const circle = { shape: "circle", center: [x, y], diameter: size };
  const thickness = exact(1.5 * store.state.values.web.numbers.thickness);
  const box = [
    [-2, -1],
    [2, -1],
    [2, 1],
    [-2, 1],
  ];
  const vertices = box.map(([u, v]) => [exact(x + (u * size) / 2), exact(y + (v * size) / 2)]);
  if (tool === "Ellipse")
    return ["hole", { shape: "ellipse", center: [x, y], axes: [2 * size, size] }];
  if (tool === "Slot")
    return ["hole", { shape: "polygon", vertices, corner_radius: exact(0.4 * size) }];
  if (tool === "Pad") return ["pad", { ...circle, diameter: 3 * size, thickness }];
  if (tool === "Hole") return ["hole", circle];
  return ["cutout", { ...circle, center: onOutline(point).at, diameter: 2 * size }];
}

/**
 * @param {string} tool
 * @param {Point} point
 */
export async function place(tool, point) {
  const { side, at } = onOutline(point);
  const [table, value] = tool === "Corner" ? ["outline", at] : newPart(tool, point);
  const count = store.state.values.parts.filter((part) => part.table === table).length;
  const [path, index] = tool === "Corner" ? [[table, side], side + 1] : [[table], count];
  if (await change("edit", { edits: [{ op: "add", path, value }] }, point)) {
    update({ tool: "", chosen: { table, index } });
  }
}

/** @param {Point} by */
export function nudge(by) {
  const { chosen } = store;
  if (chosen) change("edit", { edits: shifts(pointsOf(chosen), by) }, placeOf(chosen));
}

export async function remove() {
  const { chosen, pending } = store;
  if (!chosen || pending) return;
  const edits = [{ op: "delete", path: [chosen.table, chosen.index] }];
  if (await change("edit", { edits }, placeOf(chosen))) update({ chosen: null });
}
