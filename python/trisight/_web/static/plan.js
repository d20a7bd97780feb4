// The orbit among the planets. The server gives thousandths of the half width, x and y apart.

import { caption, dots, label, legend, line, picture, round } from "./drawing.js";

const HALF = 220;

export function drawPlan(figure, plan) {
  figure.hidden = !plan;
  if (!plan) return;
  figure.replaceChildren(caption("Among the planets", `from the north, on ${plan.date}; dashed below the ecliptic`));
  const width = figure.firstChild.clientWidth || 2 * HALF;
  const half = Math.min(HALF, width / 2);
  const placed = (values, sign) => values.map((value) => (value === null ? null : (sign > 0 ? width / 2 : half) + (sign * half * value) / 1000));
  const path = ([xs, ys], kind, drawn) => line(placed(xs, 1), placed(ys, -1), kind, drawn);
  const points = ([xs, ys]) => ((down) => placed(xs, 1).map((x, k) => [x, down[k]]))(placed(ys, -1));
  const planets = plan.planets.flatMap(({ name, is_named, here, path: own }) => {
    const [[x, y]] = points(here);
    const kind = name === "Earth" ? "earth" : "planet";
    return [path(own, kind), dots([[x, y]], kind), is_named && label(x, y + (name === "Earth" ? 15 : -7), name)];
  });
  const au = round(plan.half_width_au / 4);
  const end = 12 + (half * au) / plan.half_width_au;
  const drawn = picture(width, 2 * half, "The orbit among the planets", [
    planets,
    plan.others.map((other) => path(other, "other")),
    dots(points(plan.observed), "observed"),
    path(plan.path, "south"),
    path(plan.path, "north", (k) => plan.is_north[k]),
    dots([[width / 2, half]], "sun"),
    dots(points(plan.here), "body"),
    line([12, end], [2 * half - 10, 2 * half - 10], "axis"),
    label(12, 2 * half - 16, `${au} au`, "start"),
  ]);
  const keys = [["used", "the object"], plan.observed[0].length && ["observed", "where observed"], plan.others.length && ["other", "other orbits that fit"]];
  figure.append(drawn, legend(keys));
}
