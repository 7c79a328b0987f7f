// The layers of the drawing, as SVG in pixels.

import { svg, tidy } from "../dom.js";
import { bounds, camera, roundSize, toPlane, toScreen } from "./camera.js";

// The report's scale of damage, from least to most.
const HEAT = [
  "#f6d746",
  "#fca50a",
  "#f37819",
  "#dd513a",
  "#bc3754",
  "#932667",
  "#6a176e",
  "#420a68",
  "#160b39",
];

const NEAREST = 1.5; // pixels between the points of a line

/**
 * @param {Point[]} points
 * @param {(point: Point) => Point} project
 */
export function line(points, project = toScreen) {
  let [path, lastX, lastY] = ["", Infinity, Infinity];
  for (const [i, point] of points.entries()) {
    const [x, y] = project(point);
    if (Math.abs(x - lastX) + Math.abs(y - lastY) < NEAREST && i < points.length - 1) continue;
    path += `${i ? "L" : "M"}${Math.round(10 * x) / 10},${Math.round(10 * y) / 10}`;
    [lastX, lastY] = [x, y];
  }
  return path;
}

/**
 * @param {string} words
 * @param {Point} pixel
 * @param {string} kind
 */
export function text(words, [x, y], kind) {
  return svg("text", { x, y, class: kind }, words);
}

export function grid() {
  const step = roundSize(60 / camera.scale);
  const [[x0, y1], [x1, y0]] = [toPlane([0, 0]), toPlane([camera.width, camera.height])];
  /** @type {(from: number, to: number) => number[]} */
  const ticks = (from, to) =>
    Array.from({ length: (to - from) / step + 1 }, (_, i) => (Math.ceil(from / step) + i) * step);
  const across = ticks(x0, x1).map((x) => ({ label: tidy(x), at: toScreen([x, 0])[0] }));
  const up = ticks(y0, y1).map((y) => ({ label: tidy(y), at: toScreen([0, y])[1] }));
  const lines = [
    ...across.map(({ at }) => `M${at},0V${camera.height}`),
    ...up.map(({ at }) => `M0,${at}H${camera.width}`),
  ];
  return [
    svg("path", { class: "grid", d: lines.join("") }),
    ...across
      .filter(({ at }) => at > 30 && at < camera.width - 30)
      .map(({ label, at }) => text(label, [at + 3, camera.height - 5], "tick")),
    ...up.filter(({ at }) => at > 16).map(({ label, at }) => text(label, [4, at - 4], "tick")),
  ];
}

/**
 * The bays of a frame, coloured by their least margins once those are known.
 * @param {Shapes} shapes
 * @param {Checked["bays"] | undefined} judged
 * @param {string | null} open
 */
export function bays(shapes, judged, open) {
  const areas = shapes.bays.map(({ name, trace, gaps }) =>
    svg("path", {
      class: open && name !== open ? "bay apart" : "bay",
      d: [trace, ...gaps].map((loop) => `${line(loop)}Z`).join(""),
      "fill-rule": "evenodd",
      fill: judged?.[name].colour ?? "#eef1f4",
      "data-bay": name,
    }),
  );
  const labels = shapes.bays.flatMap(({ name, label }) => {
    const [x, y] = toScreen(label);
    if (name === open) return [];
    return [text(name, [x, y - 7], "name"), text(judged?.[name].margin ?? "", [x, y + 7], "name")];
  });
  return [...areas, ...labels];
}

/** @param {Shapes} shapes */
export function panel({ web, parts, sides, bays }) {
  const outline = `${line(web)}Z`;
  const own = parts.map(({ table, id, name, trace }) => {
    const known = { d: `${line(trace)}Z`, "data-table": table, "data-id": id };
    const clip = table === "pad" && "url(#web)";
    return svg(
      "g",
      {},
      svg("path", { ...known, class: table, "data-name": name, "clip-path": clip }),
      svg("path", { ...known, class: "reach" }, svg("title", {}, name)),
    );
  });
  return [
    svg("clipPath", { id: "web" }, svg("path", { d: outline })),
    !bays.length && svg("path", { class: "web", d: outline }),
    ...sides
      .filter((s) => s.stiffeners.length)
      .map((s) => svg("path", { class: "bar", d: line(s.trace) })),
    ...own,
  ];
}

/**
 * 0 is below the scale, and 1 is its first colour.
 * @param {number | null} level
 */
function bandOf(level) {
  if (level === null) return null;
  return level < 0 ? 0 : 1 + Math.min(Math.floor(level * HEAT.length), HEAT.length - 1);
}

/** @param {Heat} heat */
export function damage({ edges, spot, scale }) {
  const strokes = ["#aab4be", ...HEAT].map((stroke) => ({ stroke, d: "" }));
  for (const { points, levels } of edges) {
    const [bands, ring] = [levels.map(bandOf), [...points, points[0]]];
    let first = 0;
    for (const [i, band] of bands.entries()) {
      if (band === bands[i + 1]) continue;
      if (band !== null) strokes[band].d += line(ring.slice(first, i + 2));
      first = i + 1;
    }
  }
  const [cx, cy] = toScreen(spot);
  return [
    ...strokes.filter(({ d }) => d).map((stroke) => svg("path", { class: "heat", ...stroke })),
    scale && svg("circle", { class: "spot", cx, cy, r: 9 }),
  ];
}

/** @param {[string, string]} scale */
export function legend([low, high]) {
  const [x, y, width] = [camera.width - 200, camera.height - 52, 20];
  return [
    svg("rect", { class: "key", x: x - 10, y: y - 24, width: 200, height: 56, rx: 4 }),
    text("Damage per pass", [x, y - 7], "legend"),
    ...HEAT.map((fill, i) => svg("rect", { x: x + i * width, y, width, height: 9, fill })),
    text(low, [x, y + 23], "legend"),
    text(high, [x + HEAT.length * width, y + 23], "legend end"),
  ];
}

/**
 * The names of the sides, the parts and the forces.
 * @param {Shapes} shapes
 */
export function names({ parts, sides, forces }) {
  const ofSides = sides.slice(0, 24).map(({ name, trace }) => {
    const [[x0, y0], [x1, y1]] = [toScreen(trace[15]), toScreen(trace[17])];
    const length = Math.hypot(x1 - x0, y1 - y0) || 1;
    const out = (18 + (3.3 * (name.length - 2) * Math.abs(y1 - y0)) / length) / length;
    const [x, y] = toScreen(trace[16]);
    return text(name, [x - (y1 - y0) * out, y + (x1 - x0) * out], "name side");
  });
  const ofParts = parts.slice(0, 60).map(({ table, name, trace }) => {
    const box = bounds(trace);
    const [[x, y], half] = [toScreen(box.middle), (box.height * camera.scale) / 2];
    const inside = table !== "pad" && half > 14 && box.width * camera.scale > 7 * name.length + 20;
    return text(name, [x, inside ? y : y + half + 17], "name");
  });
  const arrows = forces.map(({ name, at, angle }) => {
    const [[x, y], turn] = [toScreen(at), (angle * Math.PI) / 180];
    const transform = `translate(${x},${y}) rotate(${-angle})`;
    return [
      svg("path", { class: "force", d: "M0,0H38M30,-4L38,0L30,4", transform }),
      text(name, [x + 50 * Math.cos(turn), y - 50 * Math.sin(turn)], "name"),
    ];
  });
  return [...ofSides, ...ofParts, ...arrows.flat()];
}
