"""The altitudes of a night's objects."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from .._report.ephemerides import site_words
from .._report.nights import darkness_words, moon_words
from ..errors import InputError
from ..planning import Night
from ._canvas import GREY, Path, axes, colour, finish, literal
from ._subjects import legend_below, title_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_CURVES, _MOST_NAMED = 200, 12


def night(plan: Night, *, ax: Axes | None = None, path: Path | None = None) -> Figure:
    """Each object's altitude from dusk to dawn, thick while it can be seen, and the Moon's.

    Up to 12 are named, and 200 drawn: possible impactors first, then the likeliest near-Earth
    objects, then the brightest.
    """
    if not isinstance(plan, Night):
        raise InputError(f"give the result of trisight.night, not {type(plan).__name__}")
    ax = axes(ax, 9, 6)
    title = f"The night that begins on {plan.evening}, from {literal(site_words(plan.site))}"
    ax.set(ylim=(min(0, plan.min_altitude_deg), 90), ylabel="altitude, deg")
    if np.isnan(plan.dusk_jd_utc):
        ax.set_xticks([])
        title += f"\nDark: {darkness_words(plan)}"
    else:
        title += f"\n{len(plan):,} of {len(plan) + len(plan.unseen):,} can be seen"
        title += f", and {_MOST_CURVES} are drawn" * (len(plan) > _MOST_CURVES)
        _draw(ax, plan)
    ax.set_title(title, fontsize="medium")
    return finish(ax, path)


def _draw(ax: Axes, plan: Night) -> None:
    from matplotlib.ticker import MaxNLocator

    midnight = np.floor(plan.dusk_jd_utc - 0.5) + 0.5
    dates = np.linspace(plan.dusk_jd_utc, plan.dawn_jd_utc, 361)
    hours = 24 * (dates - midnight)
    keys = plan.mag, -plan.neo_probability.round(1), plan.impact_body == ""
    rows = np.lexsort(keys)[:_MOST_CURVES]
    named = np.sort(rows[:_MOST_NAMED]).tolist()
    altitudes, moon = plan.altitudes_deg(dates, rows)
    for row, own in sorted(zip(rows.tolist(), altitudes, strict=True), key=lambda pair: pair[0]):
        is_seen = (dates >= plan.first_jd_utc[row]) & (dates <= plan.last_jd_utc[row])
        is_seen |= (dates >= plan.other_first_jd_utc[row]) & (dates <= plan.other_last_jd_utc[row])
        style: dict[str, Any] = {"color": "#c4c4c4", "linewidth": 0.7, "zorder": 1}
        if row in named:
            place = named.index(row)
            style = {"color": colour(place), "linestyle": ["-", "--"][place // 6], "zorder": 3}
            ax.plot(hours, own, linewidth=0.5, **style)
            style["label"] = f" {title_of(plan.object[row])}"
            style["label"] += ", may hit" * bool(plan.impact_body[row])
        ax.plot(hours, np.where(is_seen, own, np.nan), **style)
        best = 24 * (plan.best_jd_utc[row] - midnight), plan.altitude_deg[row]
        ax.plot(
            *best, "o", markersize=4, color=style["color"], zorder=style["zorder"], clip_on=False
        )
    ax.plot(hours, moon, ":", color="black", label=f"Moon, {moon_words(plan)}")
    ax.axhspan(-90, plan.min_altitude_deg, color=GREY, alpha=0.1, linewidth=0)
    ax.set(xlim=hours[[0, -1]], xlabel="UTC, from dusk to dawn")
    ax.xaxis.set_major_locator(MaxNLocator(13, steps=[1, 2, 5, 10]))
    ax.xaxis.set_major_formatter(
        lambda h, _: "{:02}:{:02}".format(*divmod(round(60 * h) % 1440, 60))
    )
    ax.grid(alpha=0.2)
    legend_below(ax, 4)
