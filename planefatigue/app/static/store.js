// All that the page knows. Whatever shows a part of it watches that part.

export const store = {
  /** The design as the server holds it. It is set before anything watches. */
  state: /** @type {State} */ (/** @type {unknown} */ (null)),
  /** The checked result of that design. */
  checked: /** @type {Checked | null} */ (null),
  /** Why that design has no result. */
  failure: "",
  /** The latest quick answer. While there is one, it is what the page shows. */
  preview: /** @type {Preview | null} */ (null),
  /** Margins during a drag, and whether they belong to the position that is shown. */
  margins: /** @type {{ found: Margins, current: boolean } | null} */ (null),
  start: /** @type {Compared | null} */ (null),
  /** The shape under the pointer, ahead of the analysis. */
  ghost: /** @type {{ trace: Point[], label: string } | null} */ (null),
  /** Why the position under the pointer is impossible. */
  impossible: "",
  /** Why the last change was refused, and where on the drawing that was. */
  refusal: /** @type {{ text: string, at?: Point, confirm?: () => unknown } | null} */ (null),
  /** Changes that the server has not answered yet. */
  pending: 0,
  /** The step that the server's work is at. */
  stage: "",
  /** The files that have changed on disk. */
  changed: "",
  /** Why the server cannot be reached. */
  lost: "",
  chosen: /** @type {Chosen | null} */ (null),
  /** Further parts that are chosen, and move with the first. */
  also: /** @type {Chosen[]} */ ([]),
  /** Whether a part is being dragged. */
  held: false,
  /** The kind of part that the next click places. */
  tool: "",
  /** @type {Point | null} the first of the two clicks that draw an upright */
  firstEnd: null,
  snap: 0.5,
  view: "design",
};

/** @typedef {keyof typeof store} Key */
/** @type {[Key[], () => unknown][]} */
const watchers = [];

/** @param {Partial<typeof store>} changes */
export function update(changes) {
  const keys = /** @type {Key[]} */ (Object.keys(changes));
  const changed = keys.filter((key) => store[key] !== changes[key]);
  if ("chosen" in changes && !("also" in changes)) store.also = [];
  Object.assign(store, changes);
  for (const [watched, show] of watchers) {
    if (watched.some((key) => changed.includes(key))) show();
  }
}

/**
 * Call `show` now, and whenever one of the keys changes.
 * @param {Key[]} keys
 * @param {() => unknown} show
 */
export function watch(keys, show) {
  watchers.push([keys, show]);
  show();
}

/**
 * @param {Chosen | null} a
 * @param {Chosen | null} b
 */
export function same(a, b) {
  return a?.table === b?.table && a?.id === b?.id;
}

/** The chosen part, unless a corner or nothing is chosen. */
export function chosenPart() {
  return store.state.values.parts.find((part) => same(part, store.chosen));
}
