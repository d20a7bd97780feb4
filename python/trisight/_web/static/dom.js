// Making elements. Text only ever becomes text nodes, so a name from a file cannot be markup.

export const $ = (id) => document.getElementById(id);

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element[name] = value;
    else if (value || value === 0) element.setAttribute(name, value);
  }
  element.append(...children.flat().filter((child) => child || child === 0));
  return element;
}

export const html = (tag, attributes = {}, ...children) =>
  filled(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

const sideOf = (side) => (side === ">" ? "number" : "");

/** One of the library's tables, or its facts. */
export function table({ facts, caption, sides, headings, rows }) {
  if (facts) {
    const pair = ([label, words]) => {
      const parts = words.split(/`(trisight \w+)`/).map((part, k) => (k % 2 ? html("code", {}, part) : part));
      const kind = { Impact: "alarm", Caution: "doubt", Verdict: "verdict", Outlook: "outlook" }[label];
      return [html("dt", { class: kind }, label), html("dd", { class: kind }, parts)];
    };
    return html("dl", {}, rows.flatMap(pair));
  }
  const row = (tag) => (cells) =>
    html("tr", {}, cells.map((cell, k) => html(tag, { class: sideOf(sides[k]) }, cell.replace(/^\+\/-/, "±"))));
  const parts = [html("thead", {}, headings.map(row("th"))), html("tbody", {}, rows.map(row("td")))];
  return html("div", {}, caption && html("h3", {}, caption), html("div", { class: "wide" }, html("table", {}, parts)));
}

export const page = ({ title, tables }) => [html("h2", {}, title), ...tables.map(table)];

/** Makes a list of tabs work, and gives the function that chooses one by its panel's id. */
export function tabs(list, shown) {
  const all = [...list.children];
  const panelOf = (tab) => tab.getAttribute("aria-controls");
  const choose = (id) => {
    for (const tab of all) {
      const chosen = panelOf(tab) === id;
      tab.setAttribute("aria-selected", chosen);
      tab.tabIndex = chosen ? 0 : -1;
      $(panelOf(tab)).hidden = !chosen;
    }
    shown(id);
  };
  for (const tab of all) tab.onclick = () => choose(panelOf(tab));
  list.onkeydown = (event) => {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (!step) return;
    const offered = all.filter((tab) => !tab.hidden);
    const next = offered.at((offered.indexOf(event.target) + step) % offered.length);
    next.focus();
    next.click();
  };
  return choose;
}

export const tabFor = (id) => document.querySelector(`[aria-controls=${id}]`);

/** One stop of the Tab key for a long list, within which the arrows move among `selector`. */
export function roving(list, selector) {
  const all = () => [...list.querySelectorAll(selector)];
  list.onkeydown = (event) => {
    const step = { ArrowUp: -1, ArrowDown: 1, PageUp: -10, PageDown: 10 }[event.key];
    if (!step || !event.target.matches(selector)) return;
    const stops = all();
    stops[Math.min(Math.max(stops.indexOf(event.target) + step, 0), stops.length - 1)].focus();
    event.preventDefault();
  };
  const settle = (stop) => {
    list.querySelector(`:is(${selector})[tabindex="0"]`)?.setAttribute("tabindex", -1);
    stop?.setAttribute("tabindex", 0);
  };
  list.addEventListener("focusin", ({ target }) => target.matches(selector) && settle(target));
  return () => list.contains(document.activeElement) || settle(all()[0]);
}

/** Shows an error or some remarks, in place of the last of that kind. */
export function tell(kind, lines) {
  $("messages").querySelector(`.${kind}`)?.remove();
  if (!lines.length) return;
  const close = html("button", { onclick: () => box.remove() }, "Dismiss");
  const role = kind === "error" ? "alert" : "status";
  const box = html("div", { class: kind, role }, html("div", {}, lines.map((line) => html("p", {}, line))), close);
  $("messages").append(box);
}

/** A form's values, without the empty ones. */
export function valuesOf(form) {
  const given = [...form.elements].filter((one) => one.name && one.value.trim() && !one.disabled);
  return Object.fromEntries(given.map((one) => [one.name, one.type === "number" ? +one.value : one.value]));
}

/** What the browser remembers. It may be forbidden to. */
export function stored(storage, key, value) {
  try {
    if (value === undefined) return JSON.parse(window[storage][key]);
    window[storage][key] = JSON.stringify(value);
  } catch {
    return undefined;
  }
}
