// What can be dragged, and the edits that a drag makes.

import { tidy } from "../dom.js";
import { chosenPart, same, store } from "../store.js";
import { bounds, camera } from "./camera.js";

/** @type {(a: Point, b: Point) => Point} */
const plus = (a, b) => [a[0] + b[0], a[1] + b[1]];

/** @param {Point} point */
const place = ([x, y]) => `${tidy(x, 3)}, ${tidy(y, 3)}`;

/**
 * A number lands on the snap grid. Arithmetic gets an offset in whole steps.
 * @param {number} value
 * @param {number} by
 * @param {Value} written
 */
function snapped(value, by, written) {
  const step = store.snap || (store.state.unit === "mm" ? 0.01 : 0.001);
  const from = typeof written === "string" ? 0 : value;
  if (Math.abs(by) < step / 2) return 0;
  return Number((Math.round((from + by) / step) * step - from).toFixed(9));
}

/**
 * @param {Point} point
 * @param {Point} by
 * @param {Value} written
 * @returns {Point}
 */
function snappedPoint(point, by, written) {
  const [x, y] = /** @type {Value[]} */ (written);
  return [snapped(point[0], by[0], x), snapped(point[1], by[1], y)];
}

/**
 * @param {Path[]} paths of points
 * @param {Point} by
 * @returns {Edit[]}
 */
export function shifts(paths, by) {
  return paths.flatMap((path) =>
    by.map((step, axis) => /** @type {Edit} */ ({ op: "shift", path: [...path, axis], by: step })),
  );
}

/**
 * The points that place a part with no centre: their values, their texts and their keys.
 * @param {Part} part
 * @returns {{ points: Point[], written: Value[], keys: Path[] }}
 */
function listed({ numbers, written }) {
  if (numbers.from && numbers.to) {
    const points = [numbers.from, numbers.to];
    return { points, written: [written.from, written.to], keys: [["from"], ["to"]] };
  }
  const key = numbers.points ? "points" : "vertices";
  const points = numbers[key] ?? [];
  const keys = points.map((_, i) => [key, i]);
  return { points, written: /** @type {Value[]} */ (written[key]), keys };
}

/** The outline's corners. A file may list the first one again at the end. */
export function corners() {
  const { outline = [] } = store.state.values.web.numbers;
  return String(outline[0]) === String(outline.at(-1)) ? outline.slice(0, -1) : outline;
}

/**
 * The paths of all points that move with a part or a corner.
 * @param {Chosen} chosen
 * @returns {Path[]}
 */
export function pointsOf(chosen) {
  const { table, id } = chosen;
  if (table === "outline") {
    const all = store.state.values.web.numbers.outline ?? [];
    return all.flatMap((point, i) =>
      String(point) === String(all[Number(id)]) ? [[table, i]] : [],
    );
  }
  const part = store.state.values.parts.find((other) => same(other, chosen));
  if (!part) return [];
  if (part.numbers.center) return [[table, id, "center"]];
  return listed(part).keys.map((keys) => [table, id, ...keys]);
}

/**
 * Where a part or a corner is.
 * @param {Chosen | null} chosen
 */
export function placeOf(chosen) {
  if (chosen?.table === "outline") return corners()[Number(chosen.id)];
  const shape = store.state.shapes.parts.find((other) => same(other, chosen));
  return shape && bounds(shape.trace).middle;
}

/**
 * The pad that is centred on a hole, or the holes that are centred on a pad.
 * @param {Chosen} chosen
 */
export function partners(chosen) {
  const { parts } = store.state.values;
  const centre = parts.find((part) => same(part, chosen))?.numbers.center;
  const other = { hole: "pad", pad: "hole" }[chosen.table];
  return parts.filter(
    ({ table, numbers: { center } }) =>
      table === other &&
      centre &&
      center &&
      Math.hypot(center[0] - centre[0], center[1] - centre[1]) < 1e-6,
  );
}

/**
 * The paths of the points of a part, of the other chosen parts, and of their partners.
 * @param {Chosen} chosen
 */
export function movedWith(chosen) {
  const all = [chosen, ...store.also].flatMap((one) => [one, ...partners(one)]);
  return all.filter((one, i) => all.findIndex((x) => same(x, one)) === i).flatMap(pointsOf);
}

/**
 * The grip that moves a whole part, with all that goes with it unless it is moved `alone`.
 * @param {Chosen} chosen
 * @param {boolean} alone
 * @returns {Grip | undefined}
 */
export function bodyGrip(chosen, alone) {
  const part = store.state.values.parts.find((other) => same(other, chosen));
  const trace = store.state.shapes.parts.find((other) => same(other, chosen))?.trace;
  if (!part || !trace) return undefined;
  const at = part.numbers.center ?? listed(part).points[0];
  const written = part.written.center ?? listed(part).written[0];
  return {
    chosen,
    at,
    drag(free) {
      const by = snappedPoint(at, free, written);
      const ghost = trace.map((point) => plus(point, by));
      const paths = alone ? pointsOf(chosen) : movedWith(chosen);
      return { edits: shifts(paths, by), ghost, label: place(plus(at, by)) };
    },
  };
}

/**
 * @param {Chosen} chosen
 * @param {Point[]} points
 * @param {number} i
 * @param {Value} written all the points
 * @param {Path[]} paths
 * @returns {Grip}
 */
function pointGrip(chosen, points, i, written, paths) {
  return {
    chosen,
    at: points[i],
    drag(free) {
      const by = snappedPoint(points[i], free, /** @type {Value[]} */ (written)[i]);
      const ghost = points.with(i, plus(points[i], by));
      return { edits: shifts(paths, by), ghost, label: place(ghost[i]) };
    },
  };
}

/**
 * The grip at the end of an axis of an ellipse, or on the edge of a circle.
 * @param {Part} part
 * @param {Point} center
 * @param {number} axis
 * @returns {Grip}
 */
function sizeGrip(part, center, axis) {
  const { diameter = 0, axes, angle = 0 } = part.numbers;
  const sizes = axes ?? [diameter, diameter];
  const [cos, sin] = [Math.cos((angle * Math.PI) / 180), Math.sin((angle * Math.PI) / 180)];
  /** @type {(u: number, v: number) => Point} */
  const turned = (u, v) => plus(center, [u * cos - v * sin, u * sin + v * cos]);
  const written = axes ? /** @type {Value[]} */ (part.written.axes)[axis] : part.written.diameter;
  const path = [part.table, part.id, ...(axes ? ["axes", axis] : ["diameter"])];
  const reach = Math.max(sizes[axis] / 2, 16 / camera.scale); // clear of a small hole, which must be free to drag
  return {
    chosen: part,
    at: axis ? turned(0, reach) : turned(reach, 0),
    drag([x, y]) {
      const by = snapped(sizes[axis], 2 * (axis ? y * cos - x * sin : x * cos + y * sin), written);
      const [a, b] = sizes.map((size, i) => (i === axis || !axes ? size + by : size));
      const turns = Array.from({ length: 90 }, (_, i) => (i * Math.PI) / 45);
      return {
        edits: [{ op: "shift", path, by }],
        ghost: turns.map((t) => turned((a / 2) * Math.cos(t), (b / 2) * Math.sin(t))),
        label: axes ? `${tidy(a, 3)} × ${tidy(b, 3)}` : `⌀ ${tidy(a, 3)}`,
      };
    },
  };
}

/** The grips that are drawn: the outline's corners, and those of the chosen part. */
export function grips() {
  if (store.state.drawing) return [];
  const [outline, part] = [corners(), chosenPart()];
  const found = outline.map((_, index) => {
    const chosen = { table: "outline", id: index };
    return pointGrip(
      chosen,
      outline,
      index,
      store.state.values.web.written.outline,
      pointsOf(chosen),
    );
  });
  if (!part) return found;
  const { center, axes, length } = part.numbers;
  if (length) return found;
  if (center) return [...found, ...(axes ? [0, 1] : [0]).map((i) => sizeGrip(part, center, i))];
  const { points, written } = listed(part);
  const paths = pointsOf(part);
  const { width, height } = bounds(points);
  // The grips of a spline would hide it, until the view is near enough.
  if (points.length > 8 && (width + height) * camera.scale < 9 * points.length) return found;
  return [...found, ...points.map((_, i) => pointGrip(part, points, i, written, [paths[i]]))];
}
