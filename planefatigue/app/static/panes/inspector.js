// The list of parts, and the exact values of the chosen one, the web and the other tables.

import { button, byId, el, tidy, typedNumber } from "../dom.js";
import { remove } from "../drawing/actions.js";
import { corners, partners, placeOf, pointsOf } from "../drawing/grips.js";
import { sideNames, sidesOf, toggled, toggleSupport } from "../drawing/sides.js";
import { change } from "../flow.js";
import { chosenPart, same, store, update, watch } from "../store.js";
import { asText, choiceRow, folded, showRows, textRow, toggleRow } from "./boxes.js";

/** @typedef {import("./boxes.js").Row} Row */

const MOST_ROWS = 6; // a longer list is folded

/** @type {Record<string, string>} */
const NOUNS = {
  hole: "Hole",
  cutout: "Cut-out",
  pad: "Pad",
  stiffener: "Stiffener",
  upright: "Upright",
  force: "Force",
  bay: "Bay",
  bar: "Bars",
};

/**
 * Forces may share a name, so they are told apart by their holes.
 * @param {Part} part
 */
const nameOf = ({ table, numbers }) =>
  table === "force" ? `${numbers.name} at ${numbers.hole}` : numbers.name;

/**
 * @param {Path} path
 * @param {unknown} value nothing removes the key
 */
const setting = (path, value) => ({ op: "set", path, value: value === "" ? null : value });

/** @param {object[]} edits */
const send = (edits) => change("edit", { edits }, placeOf(store.chosen));

/**
 * @param {string} title
 * @param {boolean} deletable
 * @returns {Row}
 */
const heading = (title, deletable = false) => ({
  key: `heading ${title}`,
  make: () =>
    el("h2", {}, el("span", {}, title), deletable && button("Delete", remove, { class: "small" })),
});

/**
 * One row for a number or a pair, and several for a longer list. Each box takes arithmetic too.
 * @param {string} label
 * @param {Path[]} paths which all take the value
 * @param {Value | undefined} written
 * @param {Value | undefined} number
 * @returns {Row[]}
 */
function numberRows(label, paths, written, number) {
  const key = JSON.stringify(paths);
  const listed = Array.isArray(written) && Array.isArray(number);
  /** @param {number} i */
  const inner = (i) => paths.map((path) => [...path, i]);
  if (listed && written.length !== 2) {
    const all = written.flatMap((item, i) =>
      numberRows(label.replace(/,|$/, ` ${i + 1}$&`), inner(i), item, number[i]),
    );
    return all.length > MOST_ROWS ? [folded(key, `${label}: 1 to ${all.length}`, () => all)] : all;
  }
  const [values, numbers] = listed ? [written, number] : [[written], [number]];
  const titles = values.map((x, i) =>
    typeof x === "string" ? `${x} = ${tidy(Number(numbers[i]))}` : "",
  );
  /** @param {string[]} texts */
  const commit = (texts) =>
    send(
      texts.flatMap((text, i) =>
        (listed ? inner(i) : paths).map((path) => setting(path, typedNumber(text))),
      ),
    );
  return [textRow(key, label, values.map(asText), commit, titles)];
}

/**
 * Rows for tolerances. Each is one number, or the lower and the upper deviation.
 * @param {Labels} labels
 */
function toleranceRows(labels) {
  const { written } = store.state.values.tolerance;
  return Object.entries(labels).map(([key, label]) => {
    const text = [written[key] ?? []].flat().map(asText).join(" to ");
    return textRow(`tolerance ${key}`, label, [text], ([typed]) => {
      const band = typed.split(/\s+to\s+|,\s+/).map(typedNumber);
      return send([setting(["tolerance", key], band.length > 1 ? band : band[0])]);
    });
  });
}

const allSides = () => store.state.shapes.sides.map((_, i) => `E${i + 1}`);

/**
 * Set a key that may be the one by which the part is known, and keep the part chosen.
 * @param {Part} part
 * @param {string} key
 * @param {string} value
 */
async function rename({ table, id }, key, value) {
  const done = Boolean(value) && (await send([setting([table, id, key], value)]));
  const known = key === (table === "force" ? "hole" : "name");
  if (done && known && same(store.chosen, { table, id })) update({ chosen: { table, id: value } });
  return done;
}

/** @param {Part} part */
function partRows(part) {
  const { table, id, written, numbers } = part;
  const ofModel = table === "bay" || table === "bar";
  const own = `${table} ${id}`;
  const sides = sidesOf(part);
  /** @param {string} name */
  function toggleSide(name) {
    const now = sidesOf(chosenPart());
    if (now) send([toggled([table, id, now.key], now.names, name)]);
  }
  return [
    heading(`${NOUNS[table]} ${nameOf(part)}`, !ofModel),
    ...Object.entries(part.labels).flatMap(([key, label]) => {
      const moved = key === "center" ? [part, ...partners(part)] : [part];
      const paths = moved.map((one) => [one.table, one.id, key]);
      return numberRows(label, paths, written[key], numbers[key]);
    }),
    ...Object.entries(part.choices).map(([key, words]) => {
      const word = key.replace("section.", "");
      const label = word[0].toUpperCase() + word.slice(1);
      const chosen = `${written[key] ?? "not given"}`;
      const shown = key in written ? words : [chosen, ...words];
      return choiceRow(`${own} ${key}`, label, shown, chosen, (next) => rename(part, key, next));
    }),
    sides && toggleRow(own, part.sides[sides.key], allSides(), sides.names, toggleSide),
    !ofModel && textRow(own, "Name", [numbers.name], ([name]) => rename(part, "name", name)),
    Object.keys(part.tolerances).length > 0 &&
      folded(own, "Its own tolerances", () => toleranceRows(part.tolerances)),
  ];
}

function chosenRows() {
  const { chosen, state } = store;
  const corner = chosen?.table === "outline" && corners()[Number(chosen.id)];
  if (chosen && corner) {
    const written = /** @type {Value[]} */ (state.values.web.written.outline)[Number(chosen.id)];
    const rows = numberRows(`At, ${state.unit}`, pointsOf(chosen), written, corner);
    return [heading(`Corner ${Number(chosen.id) + 1}`, true), ...rows];
  }
  const bay = state.values.parts.find((part) => same(part, { table: "bay", id: state.bay ?? "" }));
  const part = chosenPart() ?? bay;
  return part ? partRows(part) : [];
}

function supportRows() {
  const { written, labels } = store.state.values.support;
  return Object.entries(labels).map(([key, label]) =>
    toggleRow(key, label, allSides(), sideNames(written[key]), (name) => toggleSupport(key, name)),
  );
}

function titleRows() {
  const { name, values } = store.state;
  /** @type {(path: Path, label: string, text: string) => Row} */
  const row = (path, label, text) =>
    textRow(String(path), label, [text], ([typed]) => send([setting(path, typed)]));
  return [
    row(["name"], "Design", name),
    ...Object.entries(values.title.labels).map(([key, label]) =>
      row(["title", key], label, asText(values.title.written[key])),
    ),
  ];
}

function parameterRows() {
  const { written, numbers } = store.state.values.parameters;
  return [
    ...Object.keys(written).flatMap((x) =>
      numberRows(x, [["parameters", x]], written[x], numbers[x]),
    ),
    textRow("new", "New parameter", [""], ([name]) => send([setting(["parameters", name], 1)])),
  ];
}

function showValues() {
  const { web, support, tolerance, parameters } = store.state.values;
  const ofWeb = Object.entries(web.labels).flatMap(([key, label]) =>
    numberRows(label, [[key]], web.written[key], web.numbers[key]),
  );
  const used = Object.keys(parameters.written).length > 0;
  const rows = [
    ...chosenRows(),
    ofWeb.length > 0 && heading("Web"),
    ...ofWeb,
    ...(used ? [heading("Parameters"), ...parameterRows()] : []),
    Object.keys(support.labels).length > 0 && folded("", "Supports", supportRows),
    folded("", "Tolerances", () => toleranceRows(tolerance.labels)),
    folded("", "Title block", titleRows),
    !used && folded("", "Parameters", parameterRows),
  ];
  showRows(
    byId("values"),
    rows.flatMap((row) => row || []),
  );
}

function showParts() {
  const parts = store.state.values.parts.filter((part) => part.table !== "bay");
  const rows = parts.map((part) => {
    const { table, id } = part;
    /** @param {MouseEvent} event */
    const click = (event) =>
      (event.ctrlKey || event.metaKey) && store.chosen
        ? update({ also: [...store.also, { table, id }] })
        : update({ chosen: { table, id }, refusal: null });
    return {
      key: `${table} ${nameOf(part)}`,
      make: () => el("button", { type: "button", title: NOUNS[table], click }, nameOf(part)),
      /** @param {HTMLElement} chip */
      show(chip) {
        chip.ariaPressed = String([store.chosen, ...store.also].some((one) => same(one, part)));
      },
    };
  });
  showRows(byId("parts"), rows);
}

export function startInspector() {
  watch(["state", "chosen", "also"], () => {
    showParts();
    showValues();
  });
  watch(["ghost"], () => byId("values").classList.toggle("dragging", Boolean(store.ghost)));
}
