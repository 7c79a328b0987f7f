// Setting up an optimisation, watching it, and adopting its winner.

import { request, Superseded, sentence } from "../api.js";
import { button, el, failure, fill, labelled, note, table, tidy, warnings } from "../dom.js";
import { ask, change } from "../flow.js";
import { store } from "../store.js";
import { comparison } from "./compare.js";

const POLL = 400; // ms

/** What was typed, which outlasts a change of view or of the design. */
let typed = new FormData();

/**
 * @param {string} name
 * @param {import("../dom.js").Attributes} attributes
 */
function box(name, attributes = {}) {
  const kept =
    attributes.type === "checkbox"
      ? { checked: typed.has(name) }
      : { value: String(typed.get(name) ?? "") };
  return el("input", { name, type: "number", step: "any", ...attributes, ...kept });
}

/**
 * Fill the form as it was for the server's search, as after a reload or in another tab.
 * @param {Search["wanted"]} asked
 */
function recall(asked) {
  const { minimize, budget, min_ligament: ligament, min_radius: radius } = asked;
  for (const [name, value] of Object.entries({ minimize, budget, ligament, radius })) {
    typed.set(name, String(value ?? ""));
  }
  for (const [name, [from, to]] of Object.entries(asked.vary)) {
    typed.set(`from ${name}`, String(from));
    typed.set(`to ${name}`, String(to));
  }
  for (const name of asked.reshape) typed.set(`reshape ${name}`, "on");
  if (asked.keep_clear) typed.set("clear", "on");
}

/**
 * @param {Variable[]} variables
 * @param {string[]} edges
 */
function wanted(variables, edges) {
  /** @param {string} name */
  const number = (name) => (typed.get(name) ? Number(typed.get(name)) : undefined);
  const ranges = variables.map(({ name }) => ({
    name,
    ends: [number(`from ${name}`), number(`to ${name}`)],
  }));
  const given = ranges.filter(({ ends }) => ends.some((end) => end !== undefined));
  const half = given.find(({ ends }) => ends.includes(undefined));
  const reshape = edges.filter((name) => typed.has(`reshape ${name}`));
  if (half) throw new Error(`${half.name} has only one bound. Give both, or neither.`);
  if (!given.length && !reshape.length)
    throw new Error("Give bounds to a variable, or choose an edge to reshape.");
  return {
    vary: Object.fromEntries(given.map(({ name, ends }) => [name, ends])),
    reshape,
    minimize: typed.get("minimize") || null,
    min_ligament: number("ligament"),
    budget: number("budget"),
    ...(reshape.length > 0 && { min_radius: number("radius"), keep_clear: typed.has("clear") }),
  };
}

/** @param {Variable[]} variables */
function setUp(variables) {
  const edges = store.state.shapes.parts
    .filter((part) => part.table !== "pad")
    .map((part) => part.name);
  const aim = el(
    "select",
    { name: "minimize" },
    el("option", { value: "" }, "Longest life"),
    el("option", { value: "mass", selected: typed.get("minimize") === "mass" }, "Least mass"),
  );
  const problem = el("div");
  /** @param {Event} event */
  function submit(event) {
    event.preventDefault();
    typed = new FormData(form);
    try {
      change("optimise", { wanted: wanted(variables, edges) });
    } catch (error) {
      fill(problem, failure(sentence(error)));
    }
  }
  /** @type {(name: string, label: string) => HTMLElement} */
  const tick = (name, label) => el("label", {}, box(name, { type: "checkbox" }), ` ${label}`);
  const form = el(
    "form",
    { submit },
    el("h2", {}, "Optimise"),
    el(
      "div",
      { class: "fields" },
      labelled("Aim", aim),
      labelled("Least ligament, mm", box("ligament", { placeholder: 1 })),
      labelled("Most analyses", box("budget", { placeholder: "automatic", step: 1 })),
      el("button", { class: "primary" }, "Start"),
    ),
    problem,
    el("h3", {}, "Reshape"),
    el("div", { class: "actions" }, ...edges.map((name) => tick(`reshape ${name}`, name))),
    el(
      "div",
      { class: "fields" },
      labelled("Least radius, mm", box("radius", { placeholder: "automatic" })),
      tick("clear", "The new shape contains the old"),
    ),
    el("h3", {}, "Vary"),
    note("Give both bounds to each variable that may change."),
    table(
      ["Variable", "Now", "From", "To"],
      variables.map(({ name, value, unit }) => [
        unit ? `${name}, ${unit}` : name,
        tidy(value, 4),
        ...["from", "to"].map((end) => box(`${end} ${name}`, { "aria-label": `${name} ${end}` })),
      ]),
    ),
  );
  form.addEventListener("input", () => {
    typed = new FormData(form);
  });
  return form;
}

/** @param {Search} search */
function outcome({ found, failure: why, current, adopted, stopped, earlier }) {
  const ended = why ? failure(sentence(why)) : note("The optimisation was cancelled.");
  if (!found) return [ended];
  const offered = found.adoptable && !adopted;
  const adopt =
    found.after.margins.verdict === "fail" ? "nearest design, which fails" : "best design";
  return [
    earlier && ended,
    earlier && note("This is the result of the search before."),
    el("h2", {}, found.words),
    stopped && !earlier && note("The search was stopped early. This is its best design so far."),
    !current &&
      warnings(["The design, the loads or the method have changed since this search began."]),
    table(
      ["On the fine mesh", "As given", "Best"],
      [...comparison([found.before, found.after]), ...found.values],
    ),
    note(`Active constraints: ${found.active.join("; ") || "none"}.`),
    warnings(found.warnings),
    adopted && el("p", { class: "better" }, "Adopted. It is now checked on the normal mesh."),
    offered && button(`Adopt the ${adopt}`, () => change("adopt"), { class: "primary" }),
    offered && note("It replaces the whole design, and can be undone."),
  ];
}

/** @param {HTMLElement} pane */
async function follow(pane) {
  const live = el("div");
  const cancel = button("Cancel", () => change("cancel"), { class: "small" });
  while (pane.isConnected) {
    /** @type {{ status: Search | null }} */
    const { status } = await request("optimisation");
    if (!status?.running) return fill(pane, ...(status ? outcome(status) : []));
    const { stage, share, count, latest } = status;
    if (!live.isConnected) fill(pane, el("h2", {}, el("span", {}, "Optimising"), cancel), live);
    const rows = latest.map(({ life, hole, mass }, i) => [
      String(count - latest.length + i + 1),
      life,
      hole,
      mass,
    ]);
    fill(
      live,
      note(stage),
      el("progress", { value: share ?? undefined }),
      count > 0 && table(["Analysis", "Life", "Critical", "Mass"], rows),
    );
    await new Promise((resolve) => setTimeout(resolve, POLL));
  }
}

/** @param {HTMLElement} pane */
export async function optimise(pane) {
  const [search, form] = [el("div", { id: "search" }), el("div")];
  fill(pane, search, form);
  try {
    const { status } = await request("optimisation");
    if (status && typed.keys().next().done) recall(status.wanted);
    fill(form, setUp(await ask("variables")));
    await follow(search);
  } catch (error) {
    if (!(error instanceof Superseded)) fill(search, failure(sentence(error)));
  }
}
