// Opening files, and going from view to view.

import { $, html, stored, tabFor, tabs, tell, valuesOf } from "./dom.js";
import * as hazards from "./hazards.js";
import * as objects from "./objects.js";
import * as orbit from "./orbit.js";
import { aboutOne, ask, remember, reporting, state, upload } from "./server.js";
import * as tonight from "./tonight.js";

const start = fetch("api/start").then((response) => response.json());
const shown = { orbit: orbit.redraw, tonight: tonight.show, hazards: hazards.show };
const showView = tabs($("views"), (id) => shown[id]?.());

async function choose(object) {
  state.object = object;
  hazards.clear();
  objects.mark(object);
  await orbit.load();
}

orbit.whenFitted((row) => {
  [$("name").textContent, $("status").textContent] = row;
  $("status").dataset.status = row[1];
  document.title = `${row[0]} · trisight`;
  objects.update(state.object, row);
  hazards.clear();
  remember();
});
objects.whenChosen(reporting((object) => choose(object).then(() => (showView("orbit"), tabFor("orbit").focus()))));
tonight.whenChosen(choose);

/** Nothing changes until the server has accepted the document. */
async function show({ document, object = 0, work = {} }) {
  const list = await ask("objects", { document, work });
  Object.assign(state, { document, object, work });
  $("files").textContent = list.names.join(", ");
  tell("remarks", list.remarks);
  objects.fill(list);
  orbit.forget();
  await choose(object);
  [$("welcome").hidden, $("desk").hidden] = [true, false];
  tabFor("objects").hidden = list.rows.length < 2;
  showView(list.rows.length < 2 ? "orbit" : "objects");
}

const open = reporting(async (files) => {
  if (!files.length) return;
  const { largest, too_large } = await start;
  if (files.reduce((sum, file) => sum + file.size, 0) > largest) throw new Error(too_large);
  document.body.setAttribute("aria-busy", true);
  try {
    await show({ document: await upload(files) });
  } finally {
    document.body.removeAttribute("aria-busy");
  }
});
const openText = (text) => text.trim() && open([new File([text], "pasted.txt")]);
const openCarried = (data) => (data.files.length ? open([...data.files]) : openText(data.getData("text")));
const isField = (element) => element.matches?.("textarea, input:not([type=checkbox], [type=radio], [type=file])");

$("picker").onchange = ({ target }) => open([...target.files]).then(() => (target.value = ""));
$("paste").onclick = () => (($("pasting").returnValue = ""), $("pasting").showModal());
$("pasting").onclose = () => $("pasting").returnValue && openText($("pasted").value);
document.onpaste = (event) => void (isField(event.target) || openCarried(event.clipboardData));
document.ondragover = (event) => (event.preventDefault(), document.body.classList.add("receiving"));
document.ondragleave = () => document.body.classList.remove("receiving");
document.ondrop = (event) => {
  event.preventDefault();
  document.ondragleave();
  openCarried(event.dataTransfer);
};
document.onkeydown = (event) => {
  const isUndo = (event.ctrlKey || event.metaKey) && event.key === "z" && !isField(event.target);
  if (isUndo && !$("orbit").hidden) $("undo").click();
};

const root = document.documentElement.dataset;
$("theme").setAttribute("aria-pressed", root.theme === "dark");
$("theme").onclick = () => {
  root.theme = root.theme === "dark" ? "light" : "dark";
  $("theme").setAttribute("aria-pressed", root.theme === "dark");
  stored("localStorage", "theme", root.theme);
};

$("save").onsubmit = reporting(async (event) => {
  event.preventDefault();
  const { name, content } = await ask("download", { ...aboutOne(), ...valuesOf($("save")) });
  const bytes = Uint8Array.from(atob(content), (letter) => letter.charCodeAt(0));
  const href = URL.createObjectURL(new Blob([bytes], { type: "application/octet-stream" }));
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
});

reporting(async () => {
  const { formats, document } = await start;
  const choice = $("save").elements.format;
  choice.append(...Object.entries(formats).map(([value, [label]]) => html("option", { value }, label)));
  choice.onchange = () => {
    for (const label of $("save").querySelectorAll(".span")) {
      label.hidden = label.control.disabled = !formats[choice.value][2];
    }
  };
  // After a reload the work is taken up again, unless the server has been restarted since.
  const earlier = stored("sessionStorage", "state");
  const resumed = earlier && (await show(earlier).then(() => true, () => false));
  if (!resumed && document && !state.document) await show({ document });
})();
