// The orbit among the planets. The server gives thousandths of the half width, x and y apart.

import { html } from "./dom.js";
import { dots, label, legend, line, picture, round } from "./drawing.js";

const HALF = 230;

export function drawPlan(figure, plan) {
  figure.hidden = !plan;
  if (!plan) return;
  const placed = (values, sign) => values.map((value) => (value === null ? null : +(HALF * (1 + (sign * value) / 1000)).toFixed(1)));
  const path = ([xs, ys], kind, drawn) => line(placed(xs, 1), placed(ys, -1), kind, drawn);
  const points = ([xs, ys]) => ((down) => placed(xs, 1).map((x, k) => [x, down[k]]))(placed(ys, -1));
  const planets = plan.planets.flatMap(({ name, is_named, here, path: own }) => {
    const [[x, y]] = points(here);
    const kind = name === "Earth" ? "earth" : "planet";
    return [path(own, kind), dots([[x, y]], kind), is_named && label(x, y + (name === "Earth" ? 15 : -7), name)];
  });
  const au = round(plan.half_width_au / 4);
  const end = 12 + (HALF * au) / plan.half_width_au;
  const drawn = picture(2 * HALF, 2 * HALF, "The orbit among the planets", [
    planets,
    plan.others.map((other) => path(other, "other")),
    dots(points(plan.observed), "observed"),
    path(plan.path, "south"),
    path(plan.path, "north", (k) => plan.is_north[k]),
    dots([[HALF, HALF]], "sun"),
    dots(points(plan.here), "body"),
    line([12, end], [2 * HALF - 10, 2 * HALF - 10], "axis"),
    label(12, 2 * HALF - 16, `${au} au`, "start"),
  ]);
  drawn.classList.add("square");
  const keys = [["used", "the object"], plan.observed[0].length && ["observed", "where observed"], plan.others.length && ["other", "other orbits that fit"]];
  const caption = html("figcaption", {}, html("h2", {}, "Among the planets ", html("span", { class: "quiet" }, `from the north, on ${plan.date}; dashed below the ecliptic`)));
  figure.replaceChildren(caption, drawn, legend(keys));
}
