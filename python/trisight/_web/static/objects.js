// The list of a document's objects, which sorts by any column.

import { $, html, roving } from "./dom.js";

const IS_NUMBER = (column) => column >= 2 && column <= 8;
const settle = roving($("objects"), "tbody button");
const collator = new Intl.Collator("en", { numeric: true });
let rows = [];
let chosen = () => {};

export const whenChosen = (action) => (chosen = action);

export function fill(list) {
  rows = list.rows.map((cells, object) => {
    const name = html("td", {}, html("button", { class: "plain", tabindex: -1 }));
    const status = html("td", {}, html("span", { class: "badge" }));
    const rest = cells.slice(2).map((_, k) => html("td", { class: IS_NUMBER(k + 2) && "number" }));
    return html("tr", { class: "clickable", onclick: () => chosen(object) }, name, status, rest);
  });
  list.rows.forEach((cells, object) => update(object, cells));
  const heading = (text, column) =>
    html("th", { class: IS_NUMBER(column) && "number" },
      html("button", { class: "plain", onclick: () => sort(column) }, text));
  const table = html("table", {}, html("thead", {}, html("tr", {}, list.headings.map(heading))), html("tbody", {}, rows));
  $("objects").replaceChildren(html("h2", {}, `${rows.length} objects`), html("div", { class: "wide" }, table));
  settle();
}

export function update(object, cells) {
  const own = rows[object].cells;
  cells.forEach((text, k) => ((own[k].firstElementChild ?? own[k]).textContent = text));
  own[1].firstChild.dataset.status = cells[1];
}

export const mark = (object) => rows.forEach((row, k) => row.classList.toggle("current", k === object));

function sort(column) {
  const headings = [...$("objects").querySelectorAll("th")];
  const sign = headings[column].ariaSort === "ascending" ? -1 : 1;
  headings.forEach((one) => one.removeAttribute("aria-sort"));
  headings[column].ariaSort = sign > 0 ? "ascending" : "descending";
  const order = IS_NUMBER(column) ? (a, b) => parseFloat(a) - parseFloat(b) : collator.compare;
  const keyed = rows.map((row) => [row.cells[column].textContent, row]);
  // What is not known comes last either way.
  keyed.sort(([a], [b]) => (a && b ? sign * order(a, b) : !a - !b));
  $("objects").querySelector("tbody").append(...keyed.map(([, row]) => row));
}
