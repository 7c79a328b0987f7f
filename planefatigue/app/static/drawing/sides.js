// Choosing the sides of a stiffener, a force or a support by clicking them.

import { change } from "../flow.js";
import { store } from "../store.js";
import { camera } from "./camera.js";

const REACH = 14; // pixels

/**
 * The names in a key that holds sides.
 * @param {Value | undefined} written
 */
export const sideNames = (written) =>
  [written ?? []].flat().map((x) => `${x}`.trim().toUpperCase());

/**
 * A part's key that holds sides, with the names in it.
 * @param {Part | undefined} part
 */
export function sidesOf(part) {
  const [key] = Object.keys(part?.sides ?? {});
  return part && key ? { key, names: sideNames(part.written[key]) } : null;
}

/**
 * The side that is nearest to a point, and how many pixels away it is.
 * @param {Point} point
 */
export function nearestSide([x, y]) {
  const found = store.state.shapes.sides.map(({ trace }, i) => {
    const step = Math.hypot(trace[1][0] - trace[0][0], trace[1][1] - trace[0][1]);
    const nearest = Math.min(...trace.map(([u, v]) => Math.hypot(u - x, v - y)));
    return { name: `E${i + 1}`, nearest, pixels: (nearest - step / 2) * camera.scale };
  });
  return found.sort((a, b) => a.nearest - b.nearest)[0];
}

/**
 * The edit that adds a side to a list, or takes it away.
 * @param {Path} path
 * @param {string[]} names
 * @param {string} name
 * @returns {Edit}
 */
export function toggled(path, names, name) {
  const value = names.includes(name) ? names.filter((x) => x !== name) : [...names, name];
  return { op: "set", path, value: value.length || path[0] !== "support" ? value : null };
}

/**
 * Make a side clamped or free or, if it is that already, simply supported.
 * @param {string} kind
 * @param {string} name
 */
export function toggleSupport(kind, name) {
  const { written, labels } = store.state.values.support;
  const keys = Object.keys(labels).filter(
    (x) => x === kind || sideNames(written[x]).includes(name),
  );
  const edits = keys.map((key) => toggled(["support", key], sideNames(written[key]), name));
  return change("edit", { edits });
}

/**
 * Add the side at a point to a part, or take it away. Say whether there was such a side.
 * @param {Part | undefined} part
 * @param {Point} point
 */
export function toggleSideOf(part, point) {
  const sides = sidesOf(part);
  const side = nearestSide(point);
  if (!part || !sides || side.pixels > REACH) return false;
  const edits = [toggled([part.table, part.id, sides.key], sides.names, side.name)];
  change("edit", { edits }, point);
  return true;
}
