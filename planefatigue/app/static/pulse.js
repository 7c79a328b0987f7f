// Asks the server, again and again, what it is working on and what has changed behind the page.

import { request, sentence } from "./api.js";
import { button, byId, el, fill } from "./dom.js";
import { queued, refresh } from "./flow.js";
import { store, update, watch } from "./store.js";

const PERIOD = 1000; // ms

async function beat() {
  const before = store.state;
  try {
    /** @type {Pulse} */
    const { revision, stage, changed } = await request("pulse");
    // The answer may be from the middle of one of the page's own changes.
    if (!store.pending && store.state === before) {
      update({ stage, changed: changed.join(", "), lost: "" });
      if (revision !== before.revision) refresh();
    }
    setTimeout(beat, PERIOD);
  } catch (error) {
    update({ lost: sentence(error) });
    window.addEventListener("focus", beat, { once: true });
  }
}

async function readAgain() {
  const text = await queued((revision) => request("change/reread", { revision }), true);
  update(text ? { refusal: { text } } : { changed: "", chosen: null });
}

function show() {
  const { changed, lost } = store;
  byId("notice").hidden = !(changed || lost);
  fill(
    byId("notice"),
    el("span", {}, lost || `Changed on disk since it was read: ${changed}.`),
    !lost && button("Read again", readAgain, { title: "Undo brings back your own edits" }),
  );
}

export function startPulse() {
  watch(["changed", "lost"], show);
  beat();
}
