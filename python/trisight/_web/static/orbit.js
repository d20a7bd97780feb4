// One object's orbit, and the choices that overrule its fit.

import { $, html, tabFor, table, tabs } from "./dom.js";
import { drawPlan } from "./plan.js";
import * as list from "./positions.js";
import { drawScatter } from "./scatter.js";
import { aboutOne, ask, reporting, state, turns } from "./server.js";
import { fillSites } from "./sites.js";

const UNTOUCHED = { choices: { exclude: [], keep: [], sigmas: {} }, orbit: 0 };
const [fitTurn, sitesTurn] = [turns(), turns()];
let history = {};
let positions = { line: [] };
let view = null;
let outlook = "";
let fitted = () => {};

export const whenFitted = (action) => (fitted = action);
export const forget = () => (history = {});

const work = () => state.work[state.object] ?? UNTOUCHED;
const stateOf = (row) => positions.states[view.residuals.state[row]];
const toggled = (words, word) => (words.includes(word) ? words.filter((one) => one !== word) : [...words, word]);
const showList = tabs($("lists"), (id) => id === "sites" && reporting(refreshSites)());

export async function load() {
  const isLatest = fitTurn();
  const answers = await Promise.all(["positions", "fit", "outlook"].map((name) => ask(name, aboutOne())));
  if (!isLatest()) return;
  [positions, view, { words: outlook }] = answers;
  $("report").replaceChildren();
  $("hands").hidden = !view.residuals;
  if (view.residuals) list.fill(positions, hands);
  showList("positions");
  render();
}

/** Refits under `next`. If the library refuses it, the work stays as it was. */
const apply = reporting(async (next, isUndo = false) => {
  const [isLatest, object, before] = [fitTurn(), state.object, work()];
  const steps = (history[object] ??= []);
  if (!isUndo) steps.push(before);
  state.work[object] = next;
  try {
    const answer = await ask("fit", { ...aboutOne(), drawn: view.plan?.key });
    if (!isLatest()) return;
    view = answer.plan?.key === view.plan?.key ? { ...answer, plan: view.plan } : answer;
  } catch (error) {
    if (!isLatest()) return;
    state.work[object] = before;
    isUndo ? steps.push(next) : steps.pop();
    render();
    throw error;
  }
  render();
  $("spoken").textContent = `${view.row[1]}; ${view.row[2]} positions used`;
  $("report").querySelector("dd.outlook")?.classList.add("stale");
  if (!$("sites").hidden) await refreshSites();
  const { words } = await ask("outlook", aboutOne());
  if (!isLatest()) return;
  outlook = words;
  $("report").firstChild.replaceWith(facts());
});

const change = (choices) => apply({ choices: { ...work().choices, ...choices }, orbit: 0 });

/** What a click can do. */
const hands = {
  excludes: (word) => work().choices.exclude.includes(word),
  sigma: (site) => work().choices.sigmas[site],

  position(row) {
    const [{ exclude, keep }, word] = [work().choices, positions.word[row]];
    if (exclude.includes(word)) return change({ exclude: toggled(exclude, word) });
    if (keep.includes(word) || /rejected|excluded/.test(stateOf(row))) return change({ keep: toggled(keep, word) });
    if (stateOf(row) !== "unusable") return change({ exclude: toggled(exclude, word) });
  },

  /** All of a "night" or a "site". */
  group(kind, value) {
    const own = new Set(positions.word.filter((_, row) => positions[kind][row] === value));
    const { exclude, keep } = work().choices;
    return change({ exclude: toggled(exclude, `${kind}:${value}`), keep: keep.filter((word) => !own.has(word)) });
  },

  setSigma(site, arcsec) {
    const { [site]: _, ...others } = work().choices.sigmas;
    return change({ sigmas: arcsec === "" ? others : { ...others, [site]: +arcsec } });
  },
};

async function refreshSites() {
  const isLatest = sitesTurn();
  const answer = await ask("sites", aboutOne());
  if (isLatest()) fillSites(answer, hands, view.picked);
}

function render() {
  fitted(view.row);
  renderReport();
  renderRivals();
  redraw();
  if (!view.residuals) return;
  list.update(view.residuals);
  tabFor("radar").hidden = !view.radar;
  $("radar").replaceChildren(...(view.radar ? [table(view.radar)] : []));
  $("command").textContent = view.command;
  $("limit").value = work().choices.reject_chi2 ?? "";
  $("undo").disabled = !history[state.object]?.length;
  $("reset").disabled = JSON.stringify(work()) === JSON.stringify(UNTOUCHED);
  $("resisting").hidden = !resisting().length;
}

/** The outlook arrives apart, and goes below the verdict. */
function facts() {
  const [first] = view.page.tables;
  const place = first.rows.findLastIndex(([label]) => /Verdict|Impact/.test(label)) + 1;
  return table({ ...first, rows: outlook ? first.rows.toSpliced(place, 0, ["Outlook", outlook]) : first.rows });
}

/** The figures that a choice has changed light up for a moment. */
function renderReport() {
  const cells = () => [...$("report").querySelectorAll("td")];
  const before = cells().map((cell) => cell.textContent);
  $("report").replaceChildren(facts(), ...view.page.tables.slice(1).map(table));
  const after = cells();
  if (before.length !== after.length) return;
  after.forEach((cell, k) => cell.textContent !== before[k] && cell.classList.add("changed"));
}

function renderRivals() {
  const hadFocus = $("rivals").contains(document.activeElement);
  const option = (words, orbit) => {
    const pick = () => apply({ ...work(), orbit });
    const button = html("input", { type: "radio", name: "orbit", checked: orbit === view.picked, onchange: pick });
    return html("label", {}, button, ` Orbit ${orbit + 1} `, html("span", { class: "quiet" }, words));
  };
  $("rivals").hidden = view.orbits.length < 2;
  $("rivals").replaceChildren(html("legend", { class: "unseen" }, "The orbit to show"), ...view.orbits.map(option));
  if (hadFocus) $("rivals").querySelector(":checked")?.focus();
}

const resisting = () => positions.word.filter((_, row) => stateOf(row) === "resists");

export function redraw() {
  drawPlan($("plan"), view?.plan);
  if (view?.residuals) drawScatter($("scatter"), positions, view.residuals, $("by-time").checked, hands.position);
}

$("by-time").onchange = redraw;
addEventListener("resize", redraw);
$("undo").onclick = () => apply(history[state.object].pop(), true);
$("reset").onclick = () => apply(UNTOUCHED);
$("limit").onchange = ({ target }) => change({ reject_chi2: target.value === "" ? undefined : +target.value });
$("resisting").onclick = () => {
  const [{ exclude, keep }, words] = [work().choices, resisting()];
  change({ exclude: [...exclude, ...words], keep: keep.filter((word) => !words.includes(word)) });
};
$("copy").onclick = reporting(async () => {
  getSelection().selectAllChildren($("command"));
  await navigator.clipboard.writeText(view.command);
  $("copy").textContent = "Copied";
  setTimeout(() => ($("copy").textContent = "Copy"), 1500);
});
