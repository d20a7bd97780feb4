// The residuals as a plot, in which a click leaves a position out or takes it back.

import { html, svg } from "./dom.js";
import { crosses, dots, label, legend, line, picture, round } from "./drawing.js";
import { inOrder, signed } from "./positions.js";

const [LEFT, RIGHT, PANEL, GAP, TOP] = [44, 10, 92, 22, 16];
const HEIGHT = TOP + 2 * PANEL + GAP + 24;
const NEAR = 12;
const KINDS = { used: "used", met: "used", kept: "kept", excluded: "excluded", rejected: "rejected", resists: "rejected", missed: "rejected" };

export function drawScatter(figure, positions, residuals, byTime, clicked) {
  const width = figure.clientWidth;
  const stateOf = (row) => positions.states[residuals.state[row]];
  const rows = inOrder(positions).filter((row) => stateOf(row) in KINDS && residuals.ra[row] !== null);
  if (!width || !rows.length) return figure.replaceChildren(html("p", { class: "quiet" }, "There are no residuals to draw."));

  const along = rows.map((row, k) => (byTime ? positions.ms[row] : k));
  const [first, last] = [along.reduce((a, b) => Math.min(a, b)), along.reduce((a, b) => Math.max(a, b))];
  const xs = along.map((value) => +(LEFT + 8 + ((value - first) / (last - first || 1)) * (width - LEFT - RIGHT - 16)).toFixed(1));
  const reach = reachOf(rows, residuals, (row) => KINDS[stateOf(row)] === "used");
  const middles = { ra: TOP + PANEL / 2, dec: TOP + 1.5 * PANEL + GAP };
  const shareOf = (axis, row) => residuals[axis][row] / 100 / reach;
  const yOf = (axis, row) => +(middles[axis] - (PANEL / 2) * Math.max(-1, Math.min(1, shareOf(axis, row)))).toFixed(1);
  const beyond = rows.filter((row) => Math.max(Math.abs(shareOf("ra", row)), Math.abs(shareOf("dec", row))) > 1).length;
  const points = Object.keys(middles).flatMap((axis) => rows.map((row, k) => [xs[k], yOf(axis, row), row]));
  const those = (kind) => points.filter((point) => KINDS[stateOf(point[2])] === kind);

  const frames = Object.entries({ ra: "RA cos Dec", dec: "Dec" }).flatMap(([axis, name]) => [
    label(LEFT, middles[axis] - PANEL / 2 - 5, name, "start"),
    ...[-1, 0, 1].flatMap((level) => {
      const y = middles[axis] - (level * PANEL) / 2;
      return [line([LEFT, width - RIGHT], [y, y], level ? "grid" : "axis"), label(LEFT - 6, y + 4, `${["−", "", "+"][level + 1]}${level ? reach : 0}`, "end")];
    }),
  ]);
  let free = 0;
  const dates = rows.flatMap((row, k) => {
    if (xs[k] < free || xs[k] > width - 70 || (k && positions.night[row] === positions.night[rows[k - 1]])) return [];
    free = xs[k] + 84;
    return [line([xs[k], xs[k]], [TOP, HEIGHT - 18], "grid"), label(xs[k] - 2, HEIGHT - 5, positions.night[row], "start")];
  });
  const size = rows.length > 1500 ? "tiny" : rows.length > 60 ? "small" : "";
  const ring = svg("circle", { class: "line ring", r: 7, visibility: "hidden" });
  const marks = [dots(those("used"), `used ${size}`), dots(those("kept"), "kept"), crosses(those("excluded"), "excluded"), crosses(those("rejected"), "rejected")];
  const drawn = picture(width, HEIGHT, "The residuals. The table of positions holds the same.", [frames, dates, marks, ring]);

  const present = new Set(rows.map(stateOf));
  const keys = legend([...present].map((state) => [KINDS[state], state]));
  if (beyond) keys.append(`${beyond} off the scale, at its edge`);
  const HINT = "Click a position to leave it out, or to take it back.";
  const hint = html("span", { class: "hint" }, HINT);
  const nearest = ({ offsetX, offsetY }) => {
    const apart = ([x, y]) => Math.hypot(x - offsetX, y - offsetY);
    const best = points.reduce((a, b) => (apart(b) < apart(a) ? b : a));
    return apart(best) < NEAR ? best : [];
  };
  drawn.onpointermove = drawn.onpointerleave = (event) => {
    const [cx, cy, row] = event.type === "pointerleave" ? [] : nearest(event);
    const isNear = row !== undefined;
    ring.setAttribute("visibility", isNear ? "visible" : "hidden");
    drawn.classList.toggle("clickable", isNear);
    if (isNear) Object.entries({ cx, cy }).forEach(([name, value]) => ring.setAttribute(name, value));
    hint.textContent = isNear
      ? `Line ${positions.line[row]}, ${positions.site[row]}, ${positions.utc[row].replace("T", " ")}: ${signed(residuals.ra[row])}, ${signed(residuals.dec[row])}`
      : HINT;
  };
  drawn.onclick = (event) => nearest(event).length && clicked(nearest(event)[2]);
  keys.append(hint);
  figure.replaceChildren(drawn, keys);
}

/** The scale, in arcseconds: it holds the positions used, and the others unless they would dwarf them. */
function reachOf(rows, { ra, dec }, isUsed) {
  const sizes = (some) => some.map((row) => Math.max(Math.abs(ra[row]), Math.abs(dec[row])) / 100).sort((a, b) => a - b);
  const [used, all] = [sizes(rows.filter(isUsed)), sizes(rows)];
  const usual = used.length ? used[Math.floor(0.99 * used.length)] : all.at(-1);
  return round(Math.max(0.2, Math.min(all.at(-1), 3 * usual)));
}
