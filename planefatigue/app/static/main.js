// Starts the page, and changes between its views.

import { request, sentence, takeToken } from "./api.js";
import { byId, el, failure, fill } from "./dom.js";
import { startCanvas } from "./drawing/canvas.js";
import { startGestures } from "./drawing/gestures.js";
import { startKeys } from "./drawing/keys.js";
import { startToolbar } from "./drawing/toolbar.js";
import { accept } from "./flow.js";
import { compare } from "./panes/compare.js";
import { exportView } from "./panes/export.js";
import { figures } from "./panes/figures.js";
import { startFiles } from "./panes/files.js";
import { startHeader } from "./panes/header.js";
import { startInspector } from "./panes/inspector.js";
import { loads } from "./panes/loads.js";
import { optimise } from "./panes/optimise.js";
import { startResults } from "./panes/results.js";
import { startPulse } from "./pulse.js";
import { store, update, watch } from "./store.js";

/** @type {Record<string, (pane: HTMLElement, view: string) => unknown>} */
const VIEWS = {
  design: (pane) => fill(pane),
  loads,
  mesh: figures,
  stress: figures,
  damage: figures,
  buckling: figures,
  optimise,
  compare,
  export: exportView,
};

function followAddress() {
  const view = location.hash.slice(1);
  update({ view: Object.hasOwn(VIEWS, view) ? view : "design" });
}

function startViews() {
  const tabs = Object.keys(VIEWS).map((view) =>
    el("a", { href: `#${view}` }, view[0].toUpperCase() + view.slice(1)),
  );
  fill(byId("tabs"), ...tabs);
  followAddress();
  window.addEventListener("hashchange", followAddress);
  watch(["state", "view"], () => {
    const { view } = store;
    for (const tab of tabs) tab.ariaCurrent = tab.hash === `#${view}` ? "page" : null;
    byId("editor").hidden = view !== "design";
    byId("page").hidden = view === "design";
    VIEWS[view](byId("sheet"), view);
  });
  watch(["view"], () => byId("page").scrollTo(0, 0));
}

takeToken();
try {
  accept(await request("state"));
  for (const start of [
    startHeader,
    startFiles,
    startViews,
    startToolbar,
    startCanvas,
    startGestures,
    startKeys,
    startInspector,
    startResults,
    startPulse,
  ])
    start();
} catch (error) {
  fill(document.body, failure(sentence(error)));
}
