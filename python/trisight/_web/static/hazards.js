// Close approaches and the risk of an impact, which take a search.

import { $, html, page, valuesOf } from "./dom.js";
import { aboutOne, reporting, search } from "./server.js";

const running = new Map();
const abort = () => running.forEach((controller) => controller.abort());

const run = reporting(async (name) => {
  const own = new AbortController();
  const bar = $("running").querySelector("progress");
  running.get(name)?.abort();
  running.set(name, own);
  bar.removeAttribute("value");
  $("running").hidden = false;
  $(name).replaceChildren();
  try {
    // The search plans more as it goes, so all that is planned may be done before the end.
    const moved = (done, planned) => (done < planned ? (bar.value = done / planned) : bar.removeAttribute("value"));
    const { pages } = await search(name, { ...aboutOne(), ...valuesOf($("search")) }, own.signal, moved);
    $(name).replaceChildren(...pages.flatMap(page));
  } finally {
    if (running.get(name) === own) running.delete(name);
    $("running").hidden = !running.size;
  }
});

/** What was found holds only for the orbit that it was found for. */
export function clear() {
  abort();
  $("risk").replaceChildren();
  $("approaches").replaceChildren();
}

export const show = () => running.has("approaches") || $("approaches").childElementCount || run("approaches");

$("search").onsubmit = (event) => (event.preventDefault(), run(event.submitter.value));
$("cancel").onclick = () => {
  abort();
  for (const name of running.keys()) {
    $(name).replaceChildren(html("p", { class: "quiet" }, "The search was cancelled, and says nothing."));
  }
};
