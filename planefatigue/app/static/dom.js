// Elements are built from nodes and text, never from markup, so users' text stays text.

/** @typedef {Node | string | null | undefined | false} Child */
/** @typedef {Record<string, string | number | boolean | undefined | ((event: any) => unknown)>} Attributes */

/**
 * @template {Element} T
 * @param {T} node
 * @param {Attributes} attributes a function listens to the event of its name
 * @param {Child[]} children
 */
function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") node.addEventListener(name, value);
    else if (value === true) node.setAttribute(name, "");
    else if (value !== false && value !== undefined) node.setAttribute(name, String(value));
  }
  fill(node, ...children);
  return node;
}

/**
 * @param {Element} node
 * @param {Child[]} children
 */
export function fill(node, ...children) {
  node.replaceChildren(...children.flatMap((child) => (child ? [child] : [])));
}

/**
 * As `fill`, for elements with no listeners. Those that are unchanged stay, and are not repainted.
 * @param {Element} node
 * @param {(Element | null | undefined | false)[]} children
 */
export function patch(node, ...children) {
  const [old, fresh] = [[...node.children], children.flatMap((child) => child || [])];
  for (const [i, child] of fresh.entries()) {
    if (!old[i]) node.append(child);
    else if (!old[i].isEqualNode(child)) old[i].replaceWith(child);
  }
  for (const child of old.slice(fresh.length)) child.remove();
}

/**
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {Attributes} attributes
 * @param {Child[]} children
 */
export function el(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

/**
 * @param {string} tag
 * @param {Attributes} attributes
 * @param {Child[]} children
 */
export function svg(tag, attributes = {}, ...children) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/** @param {string} id */
export function byId(id) {
  const node = document.getElementById(id);
  if (!node) throw new Error(`The page has no #${id}.`);
  return node;
}

/**
 * @param {string} label
 * @param {() => unknown} click
 * @param {Attributes} attributes
 */
export function button(label, click, attributes = {}) {
  return el("button", { type: "button", click, ...attributes }, label);
}

/**
 * @param {string} label
 * @param {HTMLElement} control
 */
export function labelled(label, control) {
  return el("label", { class: "field" }, el("span", {}, label), control);
}

/**
 * @param {string[]} heads
 * @param {Child[][]} rows
 */
export function table(heads, rows) {
  return el(
    "table",
    {},
    el("thead", {}, el("tr", {}, ...heads.map((head) => el("th", {}, head)))),
    el("tbody", {}, ...rows.map((row) => el("tr", {}, ...row.map((cell) => el("td", {}, cell))))),
  );
}

/** @param {string[] | undefined} texts */
export function warnings(texts) {
  if (!texts?.length) return null;
  return el("ul", { class: "warnings" }, ...texts.map((text) => el("li", {}, ...linked(text))));
}

/**
 * A text in which each page of the manual that it cites is a link.
 * @param {string} text
 */
function linked(text) {
  const pieces = text.split(/(docs\/[\w-]+\.md)/);
  return pieces.map((x, i) => (i % 2 ? el("a", { href: `/${x}`, target: "_blank" }, x) : x));
}

/** @param {string} text */
export function note(text) {
  return text ? el("p", { class: "note" }, ...linked(text)) : null;
}

/** @param {string} text */
export function failure(text) {
  return text ? el("p", { class: "failure", role: "alert" }, text) : null;
}

/**
 * A number as it was typed, or else the text. A comma makes it text: "2,500" could be 2.5 or 2500.
 * @param {string} text
 */
export function typedNumber(text) {
  return text && Number.isFinite(Number(text)) ? Number(text) : text;
}

/**
 * A number without the noise of binary arithmetic.
 * @param {number} value
 */
export function tidy(value, digits = 6) {
  return String(Number(value.toFixed(digits)));
}
