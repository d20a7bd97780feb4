"""An orbit among the planets', seen from the north of the ecliptic."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from .. import sky, twobody
from ..orbit._fit import Fit
from . import _plan
from ._canvas import GREY, Path, axes, colour, conic, draw_conic, draw_plan, finish, from_above
from ._subjects import legend_below, likely_states, names_of, orbits_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from ..orbit import Orbit


def orbit(
    subject: Fit | Orbit | list[Any], *, ax: Axes | None = None, path: Path | None = None
) -> Figure:
    """The osculating orbit among the planets, each body at its place on the epoch.

    The orbit is dashed south of the ecliptic. A Fit shows its alternatives and the stretch that was
    observed; a short arc shows its sample orbits. A list shows several objects.
    """
    orbits = orbits_of(subject)
    epoch, (title, labels) = orbits[0].epoch, names_of(orbits)
    days = _plan.days_observed(subject) if isinstance(subject, Fit) else np.empty(0)
    observed = twobody.propagate(orbits[0].state, days)[:, :3]
    reach = _plan.reach_au(orbits, observed)
    ax = axes(ax, 6.4, 7)
    draw_plan(ax, _plan.MARGIN * reach)
    _draw_planets(ax, epoch, _plan.MARGIN * reach)
    for index, (one, label) in enumerate(zip(orbits, labels, strict=True)):
        _draw_orbit(ax, one, epoch, _plan.drawn_to_au(one, observed, reach), colour(index), label)
    if len(observed):
        style: dict[str, Any] = {"color": "#F3CF8E", "markeredgewidth": 0, "zorder": 1.8}
        ax.plot(*from_above(observed), "o", markersize=7, label="where observed", **style)
    ax.plot([], [], "--", color=GREY, linewidth=1, label="south of the ecliptic")
    ax.set_title(f"{title}\nfrom the north, on {sky.format_date(epoch, 'day', 'tdb')}")
    legend_below(ax, 3)
    return finish(ax, path)


def _draw_planets(ax: Axes, epoch: float, half_width: float) -> None:
    for name, state in _plan.planets(epoch, half_width).items():
        shade = "black" if name == "earth" else "#999999"
        draw_conic(ax, state, 99.0, color=shade, linewidth=0.6)
        x, y = map(float, from_above(state[:3]))
        ax.plot(x, y, "o", color=shade, markersize=4, zorder=4)
        if np.linalg.norm(state[:3]) > _plan.NAMED_BEYOND * half_width:
            # The Earth's name goes below and the others' above, so that neighbours do not collide.
            rise = -1 if name == "earth" else 1
            place: dict[str, Any] = {"ha": "center", "va": "bottom" if rise > 0 else "top"}
            place |= {"textcoords": "offset points", "fontsize": "x-small", "color": GREY}
            ax.annotate(name.capitalize(), (x, y), (0, 4 * rise), **place)


def _draw_orbit(ax: Axes, one: Orbit, epoch: float, reach: float, shade: str, label: str) -> None:
    if one.samples is not None:
        for k, state in enumerate(likely_states(one.samples, _plan.SAMPLES_DRAWN)):
            name = "sample orbits" if k == 0 and label == "orbit" else None
            draw_conic(ax, state, reach, color=shade, linewidth=0.5, alpha=0.2, label=name)
    points = conic(one.state, reach)
    north = np.where(_plan.is_north(points)[:, None], points, np.nan)
    ax.plot(*from_above(points), "--", color=shade, linewidth=1)
    ax.plot(*from_above(north), color=shade, linewidth=1.6, label=label)
    ahead = points[np.hypot(*from_above(points)) < 0.95 * ax.get_xlim()[1]]
    if len(ahead) > 8:
        tail, head = np.transpose(from_above(ahead[2 * len(ahead) // 3 :][:2]))
        arrow = {"arrowstyle": "-|>", "color": shade, "shrinkA": 0, "shrinkB": 0}
        ax.annotate("", head, tail, arrowprops=arrow | {"mutation_scale": 14})
    here = from_above(twobody.propagate(one.state, epoch - one.epoch)[:3])
    ax.plot(*here, "o", color=shade, markeredgecolor="white", markersize=7, zorder=3.5)
