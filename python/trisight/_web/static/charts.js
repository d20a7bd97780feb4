// A finder's map, and the altitudes through a night.

import { svg } from "./dom.js";
import { caption, dots, label, legend, line, picture, round } from "./drawing.js";

const [HALF, EDGE] = [180, 46];
const HOUR_MS = 3_600_000;

/** North is up and east is to the left, as on the sky. */
export function drawMap(figure, found, name) {
  const [cx, cy, side] = [EDGE + HALF, 8 + HALF, 2 * HALF];
  const [east, north] = found.samples;
  const isInside = (k) => east[k] !== null && Math.max(Math.abs(east[k]), Math.abs(north[k])) <= 1000;
  const points = (hits) =>
    east.flatMap((x, k) => (isInside(k) && found.hits[k] === hits ? [[cx - (HALF * x) / 1000, cy - (HALF * north[k]) / 1000]] : []));
  const [unit, arcsec] = found.reach_arcsec > 7200 ? ["°", 3600] : found.reach_arcsec > 120 ? ["′", 60] : ["″", 1];
  const step = round(found.reach_arcsec / arcsec / 3);
  const grid = [-3, -2, -1, 0, 1, 2, 3].flatMap((k) => {
    const [shift, text] = [(HALF * k * step * arcsec) / found.reach_arcsec, `${k > 0 ? "+" : k ? "−" : ""}${+Math.abs(k * step).toPrecision(3)}${unit}`];
    if (Math.abs(shift) > HALF) return [];
    return [
      line([cx - shift, cx - shift], [cy - HALF, cy + HALF], "grid"), label(cx - shift, cy + HALF + 15, text),
      line([cx - HALF, cx + HALF], [cy - shift, cy - shift], "grid"), label(EDGE - 5, cy - shift + 4, text, "end"),
    ];
  });
  const box = (width, height, kind) => svg("rect", { class: `line ${kind}`, x: cx - width / 2, y: cy - height / 2, width, height });
  const arrow = svg("path", { class: "line motion", d: "M0 -10V-60m-5 9l5 -9l5 9", transform: `translate(${cx} ${cy}) rotate(${-found.motion_angle_deg})` });
  const drawn = picture(side + EDGE + 14, side + 30, `The places where ${name} may be`, [
    grid, box(side, side, "axis"), label(cx, cy - HALF + 14, "N"), label(cx - HALF + 10, cy + 4, "E"),
    dots(points(false), "used small cloud"), dots(points(true), "rejected small"),
    found.field && box(...found.field.map((size) => (HALF * size) / 1000), "field"),
    svg("circle", { class: "line motion", cx, cy, r: 5 }), arrow,
  ]);
  drawn.classList.add("square");
  const strays = east.filter((x, k) => x !== null && !isInside(k)).length;
  figure.replaceChildren(caption(name, `${found.place}, at ${found.utc.replace("T", " ")} UTC`), drawn, legend([
    east.length && ["used", `possible places${strays ? ` (${strays} of ${east.length} are off the map)` : ""}`],
    found.hits.includes(true) && ["rejected", "of orbits that hit"],
    found.field && ["kept", found.share ? `the field holds ${found.share}` : "the field"],
    ["motion", `moving ${found.rate_arcsec_min.toFixed(2)}″ a minute`],
  ]));
}

export function drawAltitudes(figure, { ms, best_ms, tenths_deg: [own, moon], min_altitude_deg }) {
  figure.replaceChildren(caption("Altitude", "from dusk to dawn, UTC"));
  const width = figure.firstChild.clientWidth;
  const height = Math.min(440, 0.75 * width);
  const xOf = (time) => 34 + ((time - ms[0]) / (ms.at(-1) - ms[0])) * (width - 52);
  const yOf = (deg) => 8 + (1 - deg / 90) * (height - 32);
  const level = (deg, kind) => line([xOf(ms[0]), xOf(ms.at(-1))], [yOf(deg), yOf(deg)], kind);
  const upright = (time, kind) => line([xOf(time), xOf(time)], [yOf(0), yOf(90)], kind);
  const curve = (tenths, kind) => line(ms.map(xOf), tenths.map((value) => (value === null ? null : yOf(value / 10))), kind, (k) => tenths[k] >= 0);
  const step = HOUR_MS * Math.ceil((ms.at(-1) - ms[0]) / HOUR_MS / (width / 60));
  const hours = [];
  for (let time = Math.ceil(ms[0] / step) * step; time <= ms.at(-1); time += step) {
    hours.push(upright(time, "grid"), label(xOf(time), height - 8, new Date(time).toISOString().slice(11, 16)));
  }
  const levels = [0, 30, 60, 90].flatMap((deg) => [level(deg, deg ? "grid" : "axis"), label(29, yOf(deg) + 4, `${deg}°`, "end")]);
  const parts = [hours, levels, level(Math.max(0, min_altitude_deg), "limit"), curve(moon, "moon"), curve(own, "north"), upright(best_ms, "field")];
  figure.append(
    picture(width, height, "The object's altitude through the night", parts),
    legend([["used", "the object"], ["excluded", "the Moon"], ["kept", "the best time"]]),
  );
}
