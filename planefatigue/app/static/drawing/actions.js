// Adding, nudging and deleting parts and corners.

import { change } from "../flow.js";
import { store, update } from "../store.js";
import { bounds, roundSize } from "./camera.js";
import { corners, movedWith, placeOf, shifts } from "./grips.js";
import { nearestSide, toggleSupport } from "./sides.js";

const ANYWHERE = "Click to place it, or press Enter for the middle of the view.";

/** @type {Record<string, string>} each tool, with its hint */
export const TOOLS = {
  Hole: ANYWHERE,
  Ellipse: ANYWHERE,
  Slot: ANYWHERE,
  "Cut-out": "Click a side, for a mousehole.",
  Pad: "Click a hole to centre a pad on it, or click the web.",
  Upright: "Click one end, on a side of the bay.",
  Corner: "Click a side to split it.",
  Stiffener: "Click its first side.",
  Force: "Click the round hole that it bears on.",
  Clamped: "Click a side to clamp it, or to release it.",
  Free: "Click a side to free it, or to support it.",
};

/** The tools that a frame has too. */
export const SHAPES = ["Hole", "Ellipse", "Slot", "Cut-out", "Pad", "Upright"];

/** @param {number} value */
const exact = (value) => Number(value.toFixed(6));

/**
 * The nearest point of the snap grid.
 * @param {Point} point
 * @returns {Point}
 */
function onGrid([x, y]) {
  const step = store.snap || 0.01;
  return [exact(Math.round(x / step) * step), exact(Math.round(y / step) * step)];
}

/**
 * The end of a line, moved so that a line that is nearly along an axis is exactly so.
 * @param {Point} from
 * @param {Point} to
 * @returns {Point}
 */
function squared([x0, y0], [x, y]) {
  const near = 0.05 * Math.hypot(x - x0, y - y0);
  return [Math.abs(x - x0) < near ? x0 : x, Math.abs(y - y0) < near ? y0 : y];
}

/** The outline of the panel, or of the open bay. */
function outline() {
  const { bays, web } = store.state.shapes;
  return bays.length ? (bays.find((bay) => bay.name === store.state.bay)?.trace ?? web) : corners();
}

/**
 * The point of the outline that is nearest, with its side and the direction across that.
 * @param {Point} point
 */
function onOutline([x, y]) {
  const found = outline().map(([x0, y0], side, all) => {
    const [x1, y1] = all[(side + 1) % all.length];
    const [dx, dy] = [x1 - x0, y1 - y0];
    const [length, step] = [Math.hypot(dx, dy) || 1, store.snap || 0.01];
    const along = Math.round(((x - x0) * dx + (y - y0) * dy) / length / step) * step;
    const share = Math.min(Math.max(along / length, 0.05), 0.95);
    /** @type {Point} */
    const at = [exact(x0 + share * dx), exact(y0 + share * dy)];
    const angle = exact(((Math.atan2(dy, dx) * 180) / Math.PI + 270) % 180);
    return { side, at, angle, distance: Math.hypot(at[0] - x, at[1] - y) };
  });
  return found.reduce((a, b) => (a.distance <= b.distance ? a : b));
}

/**
 * The hole at a point, with its centre and the radius of the circle round it.
 * @param {Point} point
 * @param {number} slack how far outside a hole the point may be
 */
function holeAt([x, y], slack) {
  const holes = store.state.shapes.parts.filter((part) => part.table === "hole");
  const found = holes.map(({ id, trace }) => {
    const own = store.state.values.parts.find((part) => part.table === "hole" && part.id === id);
    const center = own?.numbers.center ?? bounds(trace).middle;
    const radius = Math.max(...trace.map(([u, v]) => Math.hypot(u - center[0], v - center[1])));
    const gap = Math.hypot(x - center[0], y - center[1]) - radius;
    return { id, center, written: own?.written.center ?? center, radius, gap };
  });
  return found.filter((hole) => hole.gap < slack).sort((a, b) => a.gap - b.gap)[0];
}

/** The thickness of the web, or of the open bay. */
function webThickness() {
  const { web, parts } = store.state.values;
  const bays = parts.filter((part) => part.table === "bay");
  const bay = bays.find((part) => part.id === store.state.bay) ?? bays[0];
  return bay?.numbers.thickness ?? web.numbers.thickness;
}

/**
 * The table and the keys of a new part, in a size that suits the panel.
 * @param {string} tool
 * @param {Point} point
 * @returns {[string, object] | string} or else what to click
 */
function newPart(tool, point) {
  const { width, height } = bounds(outline());
  const [size, step] = [roundSize(Math.min(width, height) / 35), store.snap || 0.01];
  const center = onGrid(point);
  const hole = holeAt(point, size / 2);
  switch (tool) {
    case "Hole":
      return ["hole", { shape: "circle", center, diameter: size }];
    case "Ellipse":
      return ["hole", { shape: "ellipse", center, axes: [2 * size, size] }];
    case "Slot":
      return ["hole", { shape: "slot", center, length: 2 * size, width: size, angle: 0 }];
    case "Pad": {
      const wanted = hole ? Math.max(3 * hole.radius, 2 * hole.radius + size) : 3 * size;
      const diameter = exact(Math.ceil(wanted / step - 0.01) * step);
      const thickness = exact(1.5 * webThickness());
      return ["pad", { shape: "circle", center: hole?.written ?? center, diameter, thickness }];
    }
    case "Stiffener":
      return [
        "stiffener",
        { sides: [nearestSide(point).name], area: exact(20 * webThickness() ** 2) },
      ];
    case "Upright": {
      const [from, thickness] = [store.firstEnd ?? center, webThickness()];
      const section = { shape: "blade", height: exact(10 * thickness), thickness, face: "front" };
      return ["upright", { from, to: squared(from, center), section }];
    }
    case "Force":
      if (!hole) return "A force bears on a hole. Click one.";
      return ["force", { name: "P", hole: hole.id, reacted_on: [nearestSide(hole.center).name] }];
    default: {
      const { at, angle } = onOutline(point);
      return ["cutout", { shape: "slot", center: at, length: 4 * size, width: 2 * size, angle }];
    }
  }
}

/**
 * Use a tool at a point. It is put down at once, so that a double click adds one part.
 * @param {string} tool
 * @param {Point} point
 */
export async function place(tool, point) {
  if (tool === "Upright" && !store.firstEnd) return update({ firstEnd: onGrid(point) });
  const part = ["Corner", "Clamped", "Free"].includes(tool) ? null : newPart(tool, point);
  update({ tool: "", firstEnd: null });
  if (tool === "Clamped" || tool === "Free") {
    return toggleSupport(tool.toLowerCase(), nearestSide(point).name);
  }
  const { side, at } = onOutline(point);
  if (typeof part === "string") return update({ tool, refusal: { text: part, at: point } });
  const [path, value] = part ? [[part[0]], part[1]] : [["outline", side], at];
  if (!(await change("edit", { edits: [{ op: "add", path, value }] }, point))) {
    return update({ tool });
  }
  const added = store.state.values.parts.findLast((other) => other.table === part?.[0]);
  update({ chosen: added ?? { table: "outline", id: side + 1 } });
}

/** @param {Point} by */
export function nudge(by) {
  const { chosen } = store;
  if (chosen) change("edit", { edits: shifts(movedWith(chosen), by) }, placeOf(chosen));
}

export async function remove() {
  const { chosen, also, pending } = store;
  if (!chosen || pending) return;
  for (const { table, id } of [chosen, ...also]) {
    const edits = [{ op: "delete", path: [table, id] }];
    if (!(await change("edit", { edits }, placeOf(chosen)))) return;
  }
  update({ chosen: null });
}
