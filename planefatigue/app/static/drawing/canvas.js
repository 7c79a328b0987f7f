// The to-scale drawing. Shapes and colours always come from one and the same answer.

import { byId, patch, svg } from "../dom.js";
import { chosenPart, same, store, watch } from "../store.js";
import { bounds, camera, fit, toScreen } from "./camera.js";
import { grips } from "./grips.js";
import { bays, damage, grid, legend, line, names, panel, text } from "./layers.js";
import { sidesOf } from "./sides.js";

export function draw() {
  const { state, preview, checked, chosen } = store;
  const shapes = (preview ?? state).shapes;
  const heat = store.impossible ? null : (preview ?? checked)?.heat;
  const marked = shapes.parts.filter((part) => [chosen, ...store.also].some((x) => same(part, x)));
  patch(byId("scene"), ...grid(), ...bays(shapes, checked?.bays, state.bay), ...panel(shapes));
  patch(
    byId("marks"),
    ...marked.map(({ trace }) => svg("path", { class: "chosen", d: `${line(trace)}Z` })),
    ...shapes.sides
      .filter((_, i) => sidesOf(chosenPart())?.names.includes(`E${i + 1}`))
      .map((side) => svg("path", { class: "chosen", d: line(side.trace) })),
    ...(heat ? damage(heat) : []),
    ...names(shapes),
    ...(heat?.scale ? legend(heat.scale) : []),
  );
  drawPointer();
}

/** What follows the pointer at once: the grips, the ghost, and why a place is impossible. */
function drawPointer() {
  const { ghost, impossible, refusal, chosen } = store;
  const box = ghost && bounds(ghost.trace);
  const [top, bottom] = [1, -1].map(
    (side) => box && toScreen([box.middle[0], box.middle[1] + (side * box.height) / 2]),
  );
  const handles = (ghost ? [] : grips()).map((grip, i) => {
    const [x, y] = toScreen(grip.at);
    const kind = same(grip.chosen, chosen) ? "grip active" : "grip";
    return svg("rect", { class: kind, x: x - 4, y: y - 4, width: 8, height: 8, "data-grip": i });
  });
  const firstEnd = store.firstEnd && toScreen(store.firstEnd);
  const was = store.state.shapes.parts.find((part) => same(part, chosen))?.trace;
  const [label, offset] = impossible ? [top, -14] : [bottom, 34]; // clear of the name and the bubble
  patch(
    byId("pointer"),
    box &&
      was &&
      svg("path", { class: "trail", d: `${line(was)}Z${line([bounds(was).middle, box.middle])}` }),
    ghost && svg("path", { class: impossible ? "ghost bad" : "ghost", d: `${line(ghost.trace)}Z` }),
    ghost && label && text(ghost.label, [label[0], label[1] + offset], "name measure"),
    firstEnd && svg("circle", { class: "grip active", cx: firstEnd[0], cy: firstEnd[1], r: 5 }),
    ...handles,
  );
  const bubble = byId("bubble");
  const at = impossible ? bottom : refusal?.at && toScreen(refusal.at);
  bubble.hidden = !at;
  if (!at) return;
  bubble.textContent = impossible || `Not changed. ${refusal?.text}`;
  const [width, height] = [bubble.offsetWidth, bubble.offsetHeight];
  bubble.style.left = `${Math.max(8, Math.min(at[0] - width / 2, camera.width - width - 8))}px`;
  bubble.style.top = `${Math.max(8, Math.min(at[1] + 22, camera.height - height - 8))}px`;
}

export function showAll() {
  const { web, parts, bays } = store.state.shapes;
  const cutouts = parts.filter((part) => part.table === "cutout").flatMap((part) => part.trace);
  fit(bays.find((bay) => bay.name === store.state.bay)?.trace ?? [...web, ...cutouts]);
  draw();
}

export function startCanvas() {
  const stage = byId("stage");
  new ResizeObserver(() => {
    if (!stage.clientWidth) return;
    Object.assign(camera, { width: stage.clientWidth, height: stage.clientHeight });
    if (camera.fitted) showAll();
    else draw();
  }).observe(stage);
  let shown = "";
  watch(["state"], () => {
    const wanted = `${store.state.path} ${store.state.bay}`;
    if (wanted !== shown) showAll();
    shown = wanted;
  });
  watch(["state", "preview", "checked", "chosen", "also", "impossible"], draw);
  watch(["ghost", "refusal", "firstEnd"], drawPointer);
}
