// What the drawings share.

import { html, svg } from "./dom.js";

/** A path through the points, with a gap wherever one is missing or not `drawn`. */
export function line(xs, ys, kind, drawn = () => true) {
  const has = (k) => k >= 0 && xs[k] !== null && ys[k] !== null && drawn(k);
  const steps = xs.map((x, k) => (has(k) ? `${has(k - 1) ? "L" : "M"}${x} ${ys[k]}` : ""));
  return svg("path", { class: `line ${kind}`, d: steps.join("") });
}

/** Many dots as one path: each is a stroke of no length, with round ends. */
export const dots = (points, kind) =>
  svg("path", { class: `dots ${kind}`, d: points.map(([x, y]) => `M${x} ${y}h0`).join("") });

export const crosses = (points, kind, r = 3) =>
  svg("path", {
    class: `line ${kind}`,
    d: points.map(([x, y]) => `M${x - r} ${y - r}l${2 * r} ${2 * r}m0 ${-2 * r}l${-2 * r} ${2 * r}`).join(""),
  });

export const label = (x, y, text, anchor = "middle") => svg("text", { x, y, "text-anchor": anchor }, text);

export const picture = (width, height, name, parts) =>
  svg("svg", { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": name }, parts.flat());

export const caption = (title, more) =>
  html("figcaption", {}, html("h2", {}, `${title} `, html("span", { class: "quiet" }, more)));

/** The least of 1, 2 and 5 times a power of ten that reaches `value`. */
export function round(value) {
  const power = 10 ** Math.floor(Math.log10(value));
  return +(power * [1, 2, 5, 10].find((step) => step * power >= value)).toPrecision(1);
}

/** Each key is [its class, its words]. */
export const legend = (keys) =>
  html("p", { class: "legend" }, keys.filter(Boolean).map(([kind, words]) => html("span", { class: kind }, words)));
