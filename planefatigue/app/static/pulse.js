// Asks the server, again and again, what it is working on and what has changed behind the page.

import { request, sentence } from "./api.js";
import { button, byId, el, fill } from "./dom.js";
import { change, refresh } from "./flow.js";
import { store, update, watch } from "./store.js";

const PERIOD = 1000; // ms

async function beat() {
  const before = store.state;
  const token = localStorage.getItem("token");
  try {
    /** @type {Pulse} */
    const { serial, stage, changed } = await request("pulse");
    // The answer may be from the middle of one of the page's own changes.
    if (!store.pending && store.state === before) {
      update({ stage, changed: changed.join(", "), lost: "" });
      if (serial !== before.serial) refresh();
    }
    setTimeout(beat, PERIOD);
  } catch (error) {
    update({ lost: sentence(error) });
    // Another tab may have brought a new server's token while this request was under way.
    if (token === localStorage.getItem("token")) await comeBack();
    beat();
  }
}

/** Wait for the user to return to the page, or for another tab to bring a new server's token. */
function comeBack() {
  return new Promise((resolve) => {
    for (const name of ["focus", "storage", "pointerdown"]) {
      window.addEventListener(name, resolve, { once: true });
    }
  });
}

async function readAgain() {
  if (await change("reread")) update({ changed: "" });
}

function notices() {
  const { changed, lost, state } = store;
  if (lost) return [el("span", {}, `${lost} What is shown may be out of date.`)];
  if (changed) {
    const again = button("Read again", readAgain, { title: "Undo brings back your own edits" });
    return [el("span", {}, `Changed on disk since it was read: ${changed}.`), again];
  }
  if (state.offered) {
    return [
      el("span", {}, "The last run left unsaved changes or pins."),
      button("Bring them back", () => change("recover")),
      button("Discard", () => change("discard")),
    ];
  }
  return state.draft_failure ? [el("span", {}, state.draft_failure)] : [];
}

function show() {
  const [notice, shown] = [byId("notice"), notices()];
  notice.hidden = !shown.length;
  if (notice.textContent !== shown.map((node) => node.textContent).join("")) fill(notice, ...shown);
}

export function startPulse() {
  watch(["changed", "lost", "state"], show);
  beat();
}
