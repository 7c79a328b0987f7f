// The life, the mass and the margins, beside those of the starting design.

import { sentence } from "../api.js";
import { button, byId, el, failure, fill, note, table, warnings } from "../dom.js";
import { change } from "../flow.js";
import { store, watch } from "../store.js";

/**
 * @param {Margins | undefined} margins
 * @param {string} check
 */
export function marginCell(margins, check) {
  const row = margins?.rows.find((other) => other.check === check);
  return row ? el("span", { class: row.fails && "fails", title: row.where }, row.margin) : "–";
}

/**
 * The names of all checks that any of the results has.
 * @param {(Margins | undefined)[]} all
 */
export function checks(all) {
  return [...new Set(all.flatMap((margins) => margins?.rows.map((row) => row.check) ?? []))];
}

/**
 * @param {Life} life
 * @param {Life | undefined} start
 */
function gain(life, start) {
  if (!life.passes || !start?.passes || life.chosen !== start.chosen) return null;
  const ratio = life.passes / start.passes;
  const kind = ratio > 1.005 ? "better" : ratio < 0.995 ? "worse" : "";
  const digits = { minimumSignificantDigits: 3, maximumSignificantDigits: 3 };
  const words = `${ratio.toLocaleString("en", digits)} × the starting life`;
  return ratio === 1 ? null : el("div", { class: `gain ${kind}` }, words);
}

/** @param {Checked["open"]} items */
function openItems(items) {
  /** @param {string} code */
  function accept(code) {
    const reason = prompt(
      `Why can no item “${code}” make the verdict wrong? The note prints this.`,
    );
    if (reason?.trim())
      change("edit", { edits: [{ op: "add", path: ["accepted"], value: { code, reason } }] });
  }
  const rows = items.map(({ code, text }) =>
    el(
      "li",
      {},
      el("b", {}, `Open (${code}): `),
      `${text} `,
      button("Accept…", () => accept(code), { class: "small" }),
    ),
  );
  return rows.length > 0 && el("ul", { class: "warnings open-items" }, ...rows);
}

/** Only a result that belongs to what is on screen is given. */
function current() {
  const { preview, checked, margins, impossible, ghost, state } = store;
  if (impossible) return { status: "Impossible" };
  if (preview?.life) return { status: "Preview", life: preview.life, margins: margins?.found };
  if (ghost && preview)
    return { status: state.loads && !preview.failure ? "Analysed on release" : "No result" };
  if (checked) return { status: "Checked", ...checked };
  return { status: store.failure ? "No result" : "Analysing" };
}

function show() {
  /** @type {{ status: string } & Partial<Checked>} */
  const { status, life, margins, notes = [], open = [], warnings: warned } = current();
  const compared = store.start?.result;
  const start = compared && "life" in compared ? compared : undefined;
  const [checked, behind] = [status === "Checked", status === "Preview" && !store.margins?.current];
  /** @param {Node | string} cell */
  const aged = (cell) => el("span", { class: behind && "behind" }, cell);
  /** @param {"life" | "hole" | "mass" | "method" | "material"} key */
  const both = (key) => [life?.[key] ?? "–", start?.life[key] ?? "–"];
  /** @param {"method" | "material"} key */
  const differs = (key) => life && start && life[key] !== start.life[key];
  const rows = [
    [
      (life?.unit || start?.life.unit) === "passes" ? "Life, passes" : "Life, hours",
      ...both("life"),
    ],
    ["Critical", ...both("hole")],
    ["Mass", ...both("mass")],
    ...(differs("material") ? [["Material", ...both("material")]] : []),
    ...(differs("method") ? [["Method", ...both("method")]] : []),
    ...checks([margins, start?.margins]).map((check) => [
      `${check} margin`,
      aged(marginCell(margins, check)),
      marginCell(start?.margins, check),
    ]),
  ];
  if (!(life?.unit || start?.life.unit)) rows[0][0] = "Life";
  const count = warned?.length ? `, ${warned.length} warning${warned.length > 1 ? "s" : ""}` : "";
  const verdict = checked ? margins?.words : status === "Preview" && "not checked yet";
  const working = !store.ghost && (status === "Preview" || status === "Analysing");
  const pane = byId("results");
  pane.dataset.status = status;
  pane.dataset.passes = String(life?.passes ?? "");
  fill(
    pane,
    el(
      "div",
      { class: `verdict ${(checked && margins?.verdict) || ""}` },
      el(
        "div",
        { class: "status" },
        el("span", { class: "badge", role: "status" }, status + count),
        el("b", {}, verdict),
      ),
      el("div", { class: "life" }, el("strong", {}, life?.life ?? "–"), ` ${life?.unit ?? ""}`),
      life && gain(life, start?.life),
      note(margins?.required ? `Required: ${margins.required}` : ""),
      working && el("p", { class: "note working" }, `${store.stage || "Checking"}…`),
    ),
    table(["", "Now", "Start"], rows),
    failure(store.preview ? sentence(store.preview.failure ?? "") : store.failure),
    life && el("p", { class: "place" }, `${life.place}, case '${life.case}', ${life.basis}.`),
    openItems(open),
    warnings(life?.worse ? [`${life.worse}.`, ...(warned ?? [])] : warned),
    behind &&
      store.ghost &&
      note("Grey margins are of an earlier position. Hold still to renew them."),
    note(checked ? (margins?.unchecked ?? "") : ""),
    ...notes.map((text) => note(`${text}.`)),
    compared &&
      "error" in compared &&
      compared.error !== store.failure &&
      note(`The starting design has no result. ${sentence(compared.error)}`),
  );
}

export function startResults() {
  watch(["checked", "failure", "preview", "margins", "start", "impossible", "state"], show);
  watch(["stage"], () => store.checked || store.failure || show());
  watch(["pending"], () => byId("results").setAttribute("aria-busy", String(store.pending > 0)));
}
