// The table of residuals, night by night. Its rows are made once, and only as they scroll into view.

import { $, html, roving } from "./dom.js";

const AT_A_TIME = 500;
const HEADINGS = ["Use", "Line", "UTC", "Site", "RA cos Dec", "Dec", "Sigmas", ""];
const NUMBERS = [1, 4, 5, 6];
const IS_IN = /used|kept|met|resists|missed/;
const NOTES = { used: "", met: "", missed: "missed by this orbit" };
const settle = roving($("positions"), "input");
let [positions, hands, residuals] = [];
let [order, made, nights] = [[], new Map(), new Map()];

/** The rows in order of night, then of time. */
export const inOrder = ({ night, ms }) =>
  ms.map((_, row) => row).sort((a, b) => night[a].localeCompare(night[b]) || ms[a] - ms[b]);

export const signed = (hundredths) =>
  hundredths === null ? "–" : (hundredths < 0 ? "−" : "+") + Math.abs(hundredths / 100).toFixed(2);

const stateOf = (row) => positions.states[residuals.state[row]];
const cells = (tag, parts) => parts.map((part, k) => html(tag, { class: NUMBERS.includes(k) && "number" }, part));
const when = (utc) => [html("span", { class: "date" }, `${utc.slice(0, 10)} `), utc.slice(11)];
const box = (label) => html("input", { type: "checkbox", tabindex: -1, "aria-label": label });

export function fill(given, actions) {
  [positions, hands, order] = [given, actions, inOrder(given)];
  clear();
}

function clear() {
  [made, nights] = [new Map(), new Map()];
  const head = html("thead", {}, html("tr", {}, cells("th", HEADINGS)));
  $("positions").replaceChildren(html("table", {}, head, html("tbody")));
  $("positions").scrollTop = 0;
}

function extend() {
  const isWanted = (row) => !made.has(row) && !($("only-unused").checked && /^(used|met)$/.test(stateOf(row)));
  const body = $("positions").querySelector("tbody");
  const last = [...made.keys()].at(-1);
  for (const row of order.slice(order.indexOf(last) + 1).filter(isWanted).slice(0, AT_A_TIME)) {
    const [night, site, line] = [positions.night[row], positions.site[row], positions.line[row]];
    if (!nights.has(night)) {
      const parts = [html("td", {}, box(`Use the night of ${night}`)), html("th", { colspan: 7 }, `Night of ${night}`)];
      nights.set(night, html("tr", { class: "night clickable", onclick: () => hands.group("night", night) }, parts));
      body.append(nights.get(night));
    }
    const onclick = (event) => (event.stopPropagation(), hands.group("site", site));
    const button = html("button", { class: "plain", tabindex: -1, title: `Leave out or take back site ${site}`, onclick }, site);
    const parts = cells("td", [box(`Use line ${line}`), line, when(positions.utc[row]), button, "", "", "", ""]);
    made.set(row, html("tr", { class: "clickable", onclick: () => hands.position(row) }, parts));
    body.append(made.get(row));
  }
}

export function update(latest = residuals) {
  residuals = latest;
  if (!made.size) extend();
  for (const [row, element] of made) {
    const [state, own, sigmas] = [stateOf(row), element.cells, residuals.sigmas[row]];
    const texts = [signed(residuals.ra[row]), signed(residuals.dec[row]), sigmas === null ? "–" : (sigmas / 100).toFixed(1)];
    texts.push(residuals.reasons[row] ?? NOTES[state] ?? state);
    texts.forEach((text, k) => own[4 + k].textContent !== text && (own[4 + k].textContent = text));
    element.dataset.state = state;
    own[7].title = residuals.reasons[row] ?? "";
    own[0].firstChild.checked = IS_IN.test(state);
    own[0].firstChild.ariaDisabled = state === "unusable";
    own[0].firstChild.onclick = (event) => state !== "unusable" || event.preventDefault();
  }
  for (const [night, element] of nights) element.querySelector("input").checked = !hands.excludes(`night:${night}`);
  settle();
}

$("only-unused").onchange = () => (clear(), update());
$("positions").onscroll = ({ target }) => {
  if (target.scrollHeight - target.scrollTop > 3 * target.clientHeight) return;
  const before = made.size;
  extend();
  if (made.size > before) update();
};
