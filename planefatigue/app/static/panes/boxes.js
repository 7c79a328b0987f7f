// Rows of boxes that edit the design. A row lasts while its key does, and so keeps its focus.

import { el, tidy } from "../dom.js";

/** @typedef {{ key: string, make: () => HTMLElement, show?: (node: HTMLElement) => void }} Row */

/**
 * Show these rows in a pane. Those that it has already are brought up to date, and not replaced.
 * @param {HTMLElement} pane
 * @param {Row[]} rows
 */
export function showRows(pane, rows) {
  const nodes = /** @type {HTMLElement[]} */ ([...pane.children]);
  const old = new Map(nodes.map((node) => [node.dataset.key, node]));
  for (const node of nodes) if (!rows.some((row) => row.key === node.dataset.key)) node.remove();
  for (const [i, { key, make, show }] of rows.entries()) {
    const node = old.get(key) ?? make();
    node.dataset.key = key;
    if (pane.children[i] !== node) pane.insertBefore(node, pane.children[i] ?? null);
    show?.(node);
  }
}

/**
 * @param {string} label
 * @param {HTMLElement[]} boxes
 */
const row = (label, boxes) =>
  el("div", { class: "row" }, el("span", {}, label), el("div", { class: "boxes" }, ...boxes));

/** @param {Value | null | undefined} value */
export const asText = (value) => (typeof value === "number" ? tidy(value, 9) : String(value ?? ""));

/**
 * One box, or a pair that is sent together: on Enter, or when the focus leaves the row.
 * A refused value stays in its box, to be corrected.
 * @param {string} key
 * @param {string} label
 * @param {string[]} texts
 * @param {(texts: string[]) => Promise<boolean>} send
 * @param {string[]} titles
 * @returns {Row}
 */
export function textRow(key, label, texts, send, titles = []) {
  function make() {
    const names = texts.length > 1 ? [`${label}: x`, `${label}: y`] : [label];
    const quiet = { spellcheck: "false", autocomplete: "off" };
    const boxes = names.map((name) => el("input", { "aria-label": name, ...quiet }));
    let sent = /** @type {string | null} */ (null);
    async function commit() {
      const typed = boxes.map((box) => box.value.trim());
      const same = boxes.every((box) => box.value === box.defaultValue);
      if (same || sent === String(typed)) return;
      sent = String(typed);
      const done = await send(typed);
      sent = null;
      for (const [i, box] of boxes.entries()) {
        box.ariaInvalid = String(!done);
        if (done && box.value.trim() === typed[i]) box.value = box.defaultValue;
      }
    }
    const node = row(label, boxes);
    node.addEventListener("keydown", (event) => event.key === "Enter" && commit());
    node.addEventListener("focusout", ({ relatedTarget }) => {
      if (!boxes.some((box) => box === relatedTarget)) commit();
    });
    return node;
  }
  /** @param {HTMLElement} node */
  function show(node) {
    const typing = node.contains(document.activeElement);
    for (const [i, box] of node.querySelectorAll("input").entries()) {
      const edited = typing && box.value !== box.defaultValue && box.ariaInvalid !== "true";
      const refused = box.ariaInvalid === "true" && box.defaultValue === texts[i];
      Object.assign(box, { defaultValue: texts[i], title: titles[i] ?? "" });
      box.classList.toggle("formula", Boolean(titles[i]));
      if (edited || (refused && typing)) continue;
      box.ariaInvalid = "false";
      if (box.value !== texts[i]) box.value = texts[i];
    }
  }
  return { key: `${key} ${texts.length} ${label}`, make, show };
}

/**
 * One of a few words.
 * @param {string} key
 * @param {string} label
 * @param {string[]} words
 * @param {string} chosen
 * @param {(word: string) => Promise<boolean>} send
 * @returns {Row}
 */
export function choiceRow(key, label, words, chosen, send) {
  function make() {
    const options = words.map((word) => el("option", {}, word));
    const box = el("select", { "aria-label": label }, ...options);
    box.addEventListener("change", async () => {
      if (!(await send(box.value))) box.value = box.dataset.chosen ?? "";
    });
    return row(label, [box]);
  }
  /** @param {HTMLElement} node */
  function show(node) {
    for (const box of node.querySelectorAll("select")) box.value = box.dataset.chosen = chosen;
  }
  return { key: `${key} ${words}`, make, show };
}

/**
 * Buttons that are each on or off.
 * @param {string} key
 * @param {string} label
 * @param {string[]} names
 * @param {string[]} pressed
 * @param {(name: string) => unknown} toggle
 * @returns {Row}
 */
export function toggleRow(key, label, names, pressed, toggle) {
  function make() {
    const buttons = names.map((name) =>
      el(
        "button",
        { type: "button", "aria-label": `${label} ${name}`, click: () => toggle(name) },
        name,
      ),
    );
    return row(label, [el("div", { class: "chips" }, ...buttons)]);
  }
  /** @param {HTMLElement} node */
  function show(node) {
    for (const [i, button] of node.querySelectorAll("button").entries()) {
      button.ariaPressed = String(pressed.includes(names[i]));
    }
  }
  return { key: `${key} ${names}`, make, show };
}

/**
 * @param {string} key
 * @param {string} title
 * @param {() => Row[]} rows
 * @returns {Row}
 */
export function folded(key, title, rows) {
  return {
    key: `${key} ${title}`,
    make: () => el("details", {}, el("summary", {}, title), el("div")),
    show: (node) => showRows(/** @type {HTMLElement} */ (node.lastChild), rows()),
  };
}
