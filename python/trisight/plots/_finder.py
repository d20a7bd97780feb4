"""A finder's map: where an object may be at one date, and what a camera's field holds of that."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from .. import sky
from .._report.ephemerides import angle_words, chance_words
from ._canvas import GREY, colour
from ._charts import Plate, Polar, chart_for
from ._subjects import legend_below

if TYPE_CHECKING:
    from collections.abc import Sequence

    from matplotlib.axes import Axes

    from .._base.arrays import Floats
    from ..planning import Finder

# A square's outline, from -1 to 1, in steps short enough to follow a chart's bending.
_SIDE, _ONES = np.linspace(-1, 1, 25), np.ones(25)
_SQUARE = np.array([np.r_[_SIDE, _ONES, -_SIDE, -_ONES], np.r_[-_ONES, _SIDE, _ONES, -_SIDE]])
_FARTHEST_ARCSEC = 60 * 3600
# While the frame is so small in RA and in Dec, straight scales give the offsets.
_FLAT_DEG = 20


def draw_map(
    ax: Axes, found: Finder, ellipses: Sequence[Floats], others: Floats, reach_arcsec: float
) -> None:
    """Draw it, out to `reach_arcsec` at least, with `ellipses` and `others` in RA and Dec."""
    centre = found.ra_deg, found.dec_deg
    reach = min(max(found.reach_arcsec, reach_arcsec), _FARTHEST_ARCSEC)

    def place(east: Any, north: Any) -> Any:
        bearing = np.degrees(np.arctan2(east, north))
        return sky.offset_by(centre, bearing, np.minimum(np.hypot(east, north) / 3600, 180))

    ra, dec = place(*reach * _SQUARE)
    chart = chart_for(ra, dec)
    chart.frame(ax, ra, dec, snug=True)
    if isinstance(chart, Plate) and np.ptp(ax.get_xlim()) < _FLAT_DEG:
        _add_offsets(ax, *chart.points(*np.array(centre)), reach)
    _draw_samples(ax, found, *chart.points(*place(found.east_arcsec, found.north_arcsec)))
    for k, outline in enumerate(ellipses):
        label = "3-sigma ellipse" * (k == 0)
        ax.plot(*chart.line(*outline), color=colour(2), linewidth=0.9, label=label)
    if others.size:
        ax.plot(*chart.points(*others), "+", color=colour(3), markersize=11, label="other orbits")
    if found.field_arcmin is not None:
        share = found.share_in_field
        label = "field {:g}' x {:g}'".format(*found.field_arcmin)
        label += f": {chance_words(share)} of the samples" * (share == share)
        outline = place(*30 * np.array(found.field_arcmin)[:, None] * _SQUARE)
        ax.plot(*chart.line(*outline), color="black", linewidth=1.1, label=label)
    _draw_motion(ax, chart, found, reach)
    legend_below(ax, 1)


def _draw_samples(ax: Axes, found: Finder, x: Floats, y: Floats) -> None:
    """A dot's area goes as its weight."""
    areas = np.clip(9 * found.weights * len(x), 1, 40)
    (left, right), (low, high) = sorted(ax.get_xlim()), ax.get_ylim()
    is_beyond = (x < left) | (x > right) | (y < low) | (y > high)
    beyond, gone = found.weights[is_beyond].sum(), found.weights[np.isnan(x)].sum()
    if len(x):
        label = "samples" + f", {chance_words(beyond)} beyond the frame" * bool(beyond)
        safe = ~found.hits
        style: dict[str, Any] = {"linewidths": 0, "alpha": 0.55, "label": label}
        ax.scatter(x[safe], y[safe], areas[safe], colour(0), **style)
    if (hits := found.hits).any():
        label = f"impacting: {_fine(found.weights[hits].sum())}"
        label += f"; {_fine(gone)} have hit by now" * bool(gone)
        style = {"marker": "x", "linewidths": 0.8, "label": label}
        ax.scatter(x[hits], y[hits], 4 + 2 * areas[hits], colour(1), **style)


def _fine(share: float) -> str:
    """A percentage that tells a small chance from a negligible one."""
    return chance_words(share) if share > 0.005 else f"{share:.3%}".replace("0.000%", "<0.001%")


def _draw_motion(ax: Axes, chart: Plate | Polar, found: Finder, reach: float) -> None:
    centre, label = np.array([found.ra_deg, found.dec_deg]), "nominal place"
    if found.rate_arcsec_min > 0:
        ahead = sky.offset_by(tuple(centre), found.motion_angle_deg, 0.3 * reach / 3600)
        tip, tail = (tuple(map(float, chart.points(*end))) for end in (ahead, centre))
        ax.annotate("", tip, tail, arrowprops={"arrowstyle": "->", "color": GREY})  # type: ignore[arg-type]
        label += f", moving {angle_words(found.rate_arcsec_min)} a minute"
    ax.plot(*chart.points(*centre), "+", color="black", markersize=11, label=label, zorder=5)


def _add_offsets(ax: Axes, ra: Any, dec: Any, reach: float) -> None:
    """Scales at the top and the right, in the unit that suits the `reach` in arcseconds."""
    per_deg: Any
    per_deg, unit = (
        (3600, "arcsec") if reach < 120 else (60, "arcmin") if reach < 7200 else (1, "deg")
    )
    across: Any = per_deg * np.cos(np.radians(dec))
    top = ax.secondary_xaxis(
        "top", functions=(lambda x: (x - ra) * across, lambda x: ra + x / across)
    )
    side = ax.secondary_yaxis(
        "right", functions=(lambda y: (y - dec) * per_deg, lambda y: dec + y / per_deg)
    )
    top.set_xlabel(f"east of the nominal place, {unit}", fontsize="small")
    side.set_ylabel(f"north of it, {unit}", fontsize="small")
    for scale in (top, side):
        scale.tick_params(labelsize="small")
