// The list of parts, and the exact values of the chosen one, the web and the parameters.

import { button, byId, el, fill, note, tidy } from "../dom.js";
import { remove } from "../drawing/actions.js";
import { corners, placeOf, pointsOf } from "../drawing/grips.js";
import { change } from "../flow.js";
import { chosenPart, same, store, update, watch } from "../store.js";

const MOST_ROWS = 6; // a longer list is folded

/** @type {Record<string, string>} */
const NOUNS = {
  hole: "Hole",
  cutout: "Cut-out",
  pad: "Pad",
  stiffener: "Stiffener",
  force: "Force",
};

/**
 * Forces may share a name, so they are told apart by their holes.
 * @param {Part} part
 */
const nameOf = ({ table, numbers }) =>
  table === "force" ? `${numbers.name} at ${numbers.hole}` : numbers.name;

/**
 * A box for a number or for arithmetic. A refused value stays in it, to be corrected.
 * @param {string} label
 * @param {Path[]} paths which all take the value
 * @param {Value | undefined} written
 * @param {Value | undefined} number
 */
function input(label, paths, written, number) {
  const box = el("input", {
    "aria-label": label,
    "data-key": JSON.stringify(paths),
    value: typeof written === "number" ? tidy(written, 9) : String(written ?? ""),
    title: typeof written === "string" && `${written} = ${tidy(Number(number))}`,
    class: typeof written === "string" ? "formula" : "",
    spellcheck: "false",
    autocomplete: "off",
    async change() {
      const text = box.value.trim();
      const value = text ? (Number.isFinite(Number(text)) ? Number(text) : text) : null;
      const edits = paths.map((path) => ({ op: "set", path, value }));
      const done = await change("edit", { edits }, placeOf(store.chosen));
      box.ariaInvalid = String(!done);
      if (done && box.value.trim() === text) box.value = box.defaultValue;
    },
  });
  return box;
}

/**
 * One row for a number or a pair, and several for a longer list.
 * @param {string} label
 * @param {Path[]} paths
 * @param {Value | undefined} written
 * @param {Value | undefined} number
 * @returns {HTMLElement[]}
 */
function rows(label, paths, written, number) {
  /** @type {(...boxes: HTMLElement[]) => HTMLElement[]} */
  const row = (...boxes) => [
    el("div", { class: "row" }, el("span", {}, label), el("div", { class: "boxes" }, ...boxes)),
  ];
  if (!Array.isArray(written) || !Array.isArray(number))
    return row(input(label, paths, written, number));
  /** @param {number} i */
  const inner = (i) => paths.map((path) => [...path, i]);
  if (written.length === 2) {
    return row(
      ...["x", "y"].map((axis, i) => input(`${label}: ${axis}`, inner(i), written[i], number[i])),
    );
  }
  const all = written.flatMap((item, i) =>
    rows(label.replace(/,|$/, ` ${i + 1}$&`), inner(i), item, number[i]),
  );
  if (all.length <= MOST_ROWS) return all;
  return [el("details", {}, el("summary", {}, `${label}: 1 to ${all.length}`), ...all)];
}

/**
 * A row that chooses one of a few words. The first is the default.
 * @param {Part} part
 * @param {string} key
 */
function choice(part, key) {
  const label = key[0].toUpperCase() + key.slice(1);
  const path = [part.table, part.index, key];
  const words = part.choices[key].map((word) => el("option", {}, word));
  const box = el("select", { "aria-label": label, "data-key": JSON.stringify([path]) }, ...words);
  box.value = String(part.written[key] ?? part.choices[key][0]);
  box.addEventListener("change", async () => {
    await change("edit", { edits: [{ op: "set", path, value: box.value }] }, placeOf(store.chosen));
    showValues();
  });
  return el("div", { class: "row" }, el("span", {}, label), el("div", { class: "boxes" }, box));
}

function ofChosen() {
  const { chosen, state } = store;
  const part = chosenPart();
  const { web } = state.values;
  /** @param {string} title */
  const head = (title) =>
    el("h2", {}, el("span", {}, title), button("Delete", remove, { class: "small" }));
  if (chosen?.table === "outline" && corners()[chosen.index]) {
    const written = /** @type {Value[]} */ (web.written.outline)[chosen.index];
    const fields = rows(`At, ${state.unit}`, pointsOf(chosen), written, corners()[chosen.index]);
    return [head(`Corner ${chosen.index + 1}`), ...fields];
  }
  if (!part) return [];
  const keys = Object.keys(part.labels);
  return [
    head(`${NOUNS[part.table]} ${nameOf(part)}`),
    ...keys.flatMap((key) =>
      rows(part.labels[key], [[part.table, part.index, key]], part.written[key], part.numbers[key]),
    ),
    ...Object.keys(part.choices).map((key) => choice(part, key)),
    note(
      part.numbers.shape &&
        keys.flatMap((key) => [part.written[key]].flat(2)).some((x) => typeof x === "string")
        ? "A drag keeps the arithmetic, and adds an offset to it."
        : "",
    ),
  ];
}

function showValues() {
  const { web, parameters } = store.state.values;
  const names = Object.keys(parameters.written);
  const fresh = el(
    "div",
    {},
    ...ofChosen(),
    el("h2", {}, "Web"),
    ...Object.entries(web.labels).flatMap(([key, label]) =>
      rows(label, [[key]], web.written[key], web.numbers[key]),
    ),
    names.length > 0 && el("h2", {}, "Parameters"),
    ...names.flatMap((n) =>
      rows(n, [["parameters", n]], parameters.written[n], parameters.numbers[n]),
    ),
  );
  const pane = byId("values");
  const [old, boxes] = [pane, fresh].map((node) => [...node.querySelectorAll("input")]);
  const alike =
    old.length === boxes.length && old.every((box, i) => box.dataset.key === boxes[i].dataset.key);
  if (!alike || pane.textContent !== fresh.textContent) return fill(pane, fresh);
  // The boxes stay, so that the one being typed in keeps its focus and its text.
  const chosenWords = [...fresh.querySelectorAll("select")].map((box) => box.value);
  for (const [i, box] of pane.querySelectorAll("select").entries()) box.value = chosenWords[i];
  for (const [i, box] of old.entries()) {
    const { defaultValue, title, className } = boxes[i];
    const focused = box === document.activeElement;
    const typing = focused && box.value !== box.defaultValue && !box.ariaInvalid?.includes("true");
    Object.assign(box, { defaultValue, title, className, ariaInvalid: "false" });
    if (!typing && box.value !== defaultValue) box.value = defaultValue;
  }
}

function showParts() {
  const list = byId("parts");
  const focused = [...list.children].indexOf(/** @type {Element} */ (document.activeElement));
  const chips = store.state.values.parts.map((part) =>
    button(nameOf(part), () => update({ chosen: part, refusal: null }), {
      "aria-pressed": String(same(part, store.chosen)),
      title: NOUNS[part.table],
    }),
  );
  fill(list, ...chips);
  chips[focused]?.focus();
}

export function startInspector() {
  watch(["state", "chosen"], () => {
    showParts();
    showValues();
  });
  watch(["ghost"], () => byId("values").classList.toggle("dragging", Boolean(store.ghost)));
}
