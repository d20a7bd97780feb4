"""A chart of the known objects in a field."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from .. import sky
from .._report.ephemerides import date_texts, site_words
from ..errors import InputError
from ._canvas import GREY, Path, axes, colour, finish, literal
from ._charts import chart_for

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from ..ephemeris import InField

_MOST_NAMED = 30
#: A usual object's trail is about this share of the radius, over one of these numbers of hours.
_TRAIL = 0.06
_HOURS = np.array([1 / 60, 1 / 6, 1, 3, 6, 12, 24])


def field(
    seen: InField, index: int = 0, *, ax: Axes | None = None, path: Path | None = None
) -> Figure:
    """The objects in one field of `Catalogue.in_field`, and their motions."""
    if index not in range(len(seen.fields)):
        raise InputError(f"there is no field {index!r}: they are numbered from 0")
    ax, (*centre, radius, _) = axes(ax, 7.0, 7.0), seen.fields[index]
    own = {name: column[seen.field == index] for name, column in seen.columns().items()}
    rim = sky.offset_by(centre, np.linspace(0, 360, 361), min(radius, 180))
    places, rates = (
        (own["ra_deg"], own["dec_deg"]),
        (own["ra_rate_arcsec_h"], own["dec_rate_arcsec_h"]),
    )
    framed = [np.r_[a, b] for a, b in zip(rim, places, strict=True)]
    chart, speed = chart_for(*framed), np.hypot(*rates) / 3600
    ax.plot(*chart.line(*rim), color=GREY, linewidth=0.8)

    usual = np.median(speed) if len(speed) else 1.0
    hours = _HOURS[np.abs(np.log(_HOURS * usual / (_TRAIL * radius))).argmin()]
    ahead = sky.offset_by(places, np.degrees(np.arctan2(*rates)), speed * hours)
    trails = (
        np.column_stack([a, b, a * np.nan]).ravel() for a, b in zip(places, ahead, strict=True)
    )
    ax.plot(*chart.line(*trails), color=colour(1), linewidth=0.8)
    (x, y), mag = chart.points(*places), np.nan_to_num(own["mag"], nan=20.0)
    ax.scatter(x, y, s=np.clip(24 - mag, 2.2, 11) ** 2, color=colour(0), linewidths=0, zorder=3)
    for row in mag.argsort(kind="stable")[:_MOST_NAMED]:
        name = literal(own["object"][row]) + f" ({mag[row]:.1f})" * bool(
            own["mag"][row] == mag[row]
        )
        ax.annotate(name, (x[row], y[row]), (4, 4), textcoords="offset points", fontsize="x-small")
    chart.frame(ax, *framed)
    time = f"{hours:g} h" if hours >= 1 else f"{60 * hours:g} min"
    ax.set_title(
        f"{len(x):,} known at {date_texts(seen.fields[index, 3:])[0]} UTC from "
        f"{literal(site_words(seen.site))}\nmagnitudes in brackets; lines show the next {time}",
        fontsize="medium",
    )
    return finish(ax, path)
