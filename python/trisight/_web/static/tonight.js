// The night's table, and the chosen object's map and altitudes.

import { drawAltitudes, drawMap } from "./charts.js";
import { $, html, page, stored, valuesOf } from "./dom.js";
import { aboutAll, aboutOne, ask, reporting, state, turns } from "./server.js";

const form = $("where");
const turn = turns();
let chosen = async () => {};

export const whenChosen = (action) => (chosen = action);

for (const [name, value] of Object.entries(stored("localStorage", "observer") ?? {})) {
  if (form.elements[name]) form.elements[name].value = value;
}

function question() {
  const { field, ...rest } = valuesOf(form);
  return { ...rest, field: field?.split(/[x×]/).map(Number) };
}

export const show = reporting(async () => {
  const isLatest = turn();
  $("charts").hidden = true;
  $("night").replaceChildren(html("p", { class: "quiet" }, "Give your site: an MPC code, or longitude east, latitude and height. It is remembered."));
  if (!form.checkValidity()) return;
  const answer = await ask("night", { ...aboutAll(), ...question() });
  if (!isLatest()) return;
  const { date, ...lasting } = valuesOf(form);
  stored("localStorage", "observer", lasting);
  $("night").replaceChildren(...page(answer.page));
  const rows = [...$("night").querySelectorAll("tbody tr")];
  const chart = async (k) => {
    const [isStillLatest, object] = [turn(), answer.objects[k]];
    rows.forEach((row, place) => row.classList.toggle("current", place === k));
    if (object !== state.object) await chosen(object);
    const found = await ask("map", { ...aboutOne(object), ...question() });
    if (!isStillLatest()) return;
    $("charts").hidden = false;
    drawMap($("map"), found, rows[k].cells[0].textContent);
    drawAltitudes($("altitude"), found);
  };
  rows.forEach((row, k) => {
    row.className = "clickable";
    row.onclick = reporting(() => chart(k));
    row.cells[0].replaceChildren(html("button", { class: "plain" }, row.cells[0].textContent));
    row.lastChild.classList.toggle("alarm", row.lastChild.textContent.includes("IMPACT"));
  });
  if (rows.length) await chart(Math.max(0, answer.objects.indexOf(state.object)));
});

form.onsubmit = (event) => (event.preventDefault(), show());
