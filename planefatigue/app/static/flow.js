// The order of questions and answers. No answer is shown unless it is about what is on screen.

import { NeedsConfirmation, request, Superseded, sentence } from "./api.js";
import { store, update } from "./store.js";

const SETTLED = { ghost: null, impossible: "", preview: null, margins: null };

/** The drag under way. Its answers are dropped as soon as it is no longer this object. */
let drag = /** @type {{ next: Edit[] | null, busy: boolean, moves: number } | null} */ (null);
let changes = Promise.resolve();
let startKey = "";
/** The latest preview of a drag, and the edits that it is of. */
let previewed = /** @type {{ edits: Edit[], preview: Preview } | null} */ (null);

/**
 * A question about the present design. It is `Superseded` if that changes meanwhile.
 * @param {string} path
 * @param {object} [fields]
 */
export async function ask(path, fields) {
  const { revision } = store.state;
  try {
    const answer = await request(path, { revision, ...fields });
    if (revision === store.state.revision) return answer;
  } catch (error) {
    if (revision === store.state.revision) throw error;
  }
  throw new Superseded();
}

/** A quick life first, then the checked result, then that of the starting design. */
async function analyse() {
  try {
    const preview = await ask("preview");
    if (!drag) update({ preview });
    const checked = await ask("check");
    update(drag ? { checked } : { checked, preview: null, margins: null });
  } catch (error) {
    if (error instanceof Superseded) return refresh();
    update({ failure: sentence(error), preview: null, margins: null });
  }
  if (!store.start && store.state.loads) {
    ask("design/start").then((start) => update({ start }), ignore);
  }
}

function ignore() {}

/** @param {State} state */
export function accept(state) {
  const before = store.state;
  const key = JSON.stringify([state.path, state.loads_key, state.method, state.case, state.bay]);
  const start = key === startKey ? store.start : null;
  startKey = key;
  if (state.revision === before?.revision) return update({ state });
  if (state.path !== before?.path) update({ chosen: null, also: [] });
  drag = null;
  update({ state, start, checked: null, failure: "", ...SETTLED });
  analyse();
}

/** Take up what another window may have changed. */
export function refresh() {
  changes = changes.then(async () => {
    /** @type {State | void} */
    const state = await request("state").catch(ignore);
    if (state && state.serial !== store.state.serial) accept(state);
  });
}

/**
 * Send a change after all earlier ones. The answer is why it was refused, or else "".
 * @param {(revision: number) => Promise<State>} send
 */
export function queued(send) {
  update({ pending: store.pending + 1, refusal: null });
  const done = changes.then(async () => {
    try {
      accept(await send(store.state.revision));
      return "";
    } catch (error) {
      refresh();
      return sentence(error);
    } finally {
      update({ pending: store.pending - 1 });
    }
  });
  changes = done.then(ignore);
  return done;
}

/**
 * Change the session, and say whether that was accepted.
 * @param {string} what
 * @param {object} [fields]
 * @param {Point} [at] where on the drawing to show a refusal
 */
export async function change(what, fields, at) {
  /** @type {(() => unknown) | undefined} */
  let confirm;
  const text = await queued((revision) =>
    request(`change/${what}`, { revision, ...fields }).catch((error) => {
      if (error instanceof NeedsConfirmation) {
        confirm = () => change(what, { ...fields, confirmed: true });
      }
      throw error;
    }),
  );
  if (text) update({ refusal: { text, at, confirm } });
  return !text;
}

/**
 * Preview these edits. While an answer is awaited, only the latest move is kept.
 * @param {Edit[]} edits
 */
export async function dragTo(edits) {
  if (store.pending) await changes;
  if (!store.held) return;
  drag ??= { next: null, busy: false, moves: 0 };
  const own = drag;
  own.next = edits;
  own.moves += 1;
  if (own.busy) return;
  own.busy = true;
  while (own.next && own === drag) {
    const sent = own.next;
    own.next = null;
    try {
      const preview = await ask("preview", { edits: sent });
      if (own !== drag) return;
      previewed = { edits: sent, preview };
      const found = store.margins?.found ?? store.checked?.margins;
      update({ preview, impossible: "", margins: found ? { found, current: false } : null });
      if (preview.life && !own.next) askMargins(own, sent);
    } catch (error) {
      if (own === drag) update({ impossible: sentence(error) });
    }
  }
  own.busy = false;
}

/**
 * @param {{ moves: number }} own
 * @param {Edit[]} edits
 */
async function askMargins(own, edits) {
  const { moves } = own;
  const found = await ask("margins", { edits }).catch(ignore);
  if (found && own === drag && own.moves === moves) update({ margins: { found, current: true } });
}

/**
 * Keep the edits of a drag. Without any, or if they are refused, the design stays as it was.
 * @param {Edit[]} edits
 * @param {Point} [at]
 */
export async function endDrag(edits = [], at = undefined) {
  drag = null;
  update({ held: false });
  if (store.pending) await changes;
  const { revision } = store.state;
  const preview = previewed?.edits === edits ? previewed.preview : null;
  const kept = edits.some((edit) => edit.by) && (await change("edit", { edits }, at));
  // The last preview is of the new design, so it can stay until the next answer.
  if (kept && preview && !store.preview && !store.checked && !store.pending) update({ preview });
  if (revision === store.state.revision) update(SETTLED);
}
