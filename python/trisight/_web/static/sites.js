// The table of sites, each of which can be left out or given a sigma.

import { $, html, table } from "./dom.js";

export function fillSites(answer, hands, picked) {
  const focused = $("sites").contains(document.activeElement) && document.activeElement.ariaLabel;
  const made = table({ ...answer.table, caption: picked ? "Against orbit 1" : "" });
  const [head, ...rows] = made.querySelectorAll("tr");
  head.prepend(html("th", {}, "Use"));
  head.lastChild.before(html("th", {}, "set sigma, ″"));
  rows.forEach((row, k) => {
    const site = answer.site[k];
    const isOut = hands.excludes(`site:${site}`);
    const use = html("input", { type: "checkbox", checked: !isOut, "aria-label": `Use site ${site}` });
    const sigma = html("input", {
      type: "number", min: 0, step: "any", value: hands.sigma(site), placeholder: "usual",
      "aria-label": `Sigma of site ${site}`,
      onclick: (event) => event.stopPropagation(),
      onchange: () => hands.setSigma(site, sigma.value),
    });
    row.className = "clickable";
    row.dataset.state = isOut ? "excluded" : "used";
    row.onclick = () => hands.group("site", site);
    row.lastChild.className = "alarm";
    row.prepend(html("td", {}, use));
    row.lastChild.before(html("td", {}, sigma));
  });
  $("sites").replaceChildren(made);
  [...$("sites").querySelectorAll("input")].find((one) => one.ariaLabel === focused)?.focus();
}
