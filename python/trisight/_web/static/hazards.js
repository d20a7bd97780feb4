// Close approaches and the risk of an impact, which take a search.

import { $, html, page, valuesOf } from "./dom.js";
import { aboutOne, reporting, search } from "./server.js";

let running = null;

const run = reporting(async (name) => {
  running?.abort();
  const own = (running = new AbortController());
  const bar = $("running").querySelector("progress");
  bar.removeAttribute("value");
  $("running").hidden = false;
  $(name).replaceChildren();
  try {
    const moved = (done, planned) => planned && (bar.value = done / planned);
    const { pages } = await search(name, { ...aboutOne(), ...valuesOf($("search")) }, own.signal, moved);
    $(name).replaceChildren(...pages.flatMap(page));
  } finally {
    if (running === own) [running, $("running").hidden] = [null, true];
  }
});

/** What was found holds only for the orbit that it was found for. */
export function clear() {
  running?.abort();
  $("risk").replaceChildren();
  $("approaches").replaceChildren();
}

export const show = () => running || $("approaches").childElementCount || run("approaches");

$("search").onsubmit = (event) => (event.preventDefault(), run(event.submitter.value));
$("cancel").onclick = () => {
  running?.abort();
  $("risk").replaceChildren(html("p", { class: "quiet" }, "The search was cancelled, and says nothing."));
};
