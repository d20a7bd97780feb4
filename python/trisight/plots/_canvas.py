"""What every plot needs: matplotlib on demand, axes to draw on, a file to save, an orbit's path."""

from __future__ import annotations

import math
import os
from typing import TYPE_CHECKING, Any

import numpy as np

from .._base.arrays import Floats
from .._base.constants import GM_SUN, J2000, OBLIQUITY, YEAR_DAYS
from .._base.files import replacing
from .._base.text import printable
from ..errors import InputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Path = str | os.PathLike[str]

# Okabe and Ito's colours, which the colour-blind can tell apart.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
GREY = "#666666"
_PATH_POINTS = 721


def colour(index: int) -> str:
    """The colour of the series numbered `index`, from 0."""
    return COLOURS[index % len(COLOURS)]


def literal(text: str) -> str:
    """Users' text, such that matplotlib draws it as typed and never reads it as mathematics."""
    return printable(text).replace("$", r"\$")


def new_figure(width_inches: float = 7.0, height_inches: float = 5.0) -> Figure:
    """An empty figure. It needs no display, and pyplot does not keep it alive."""
    try:
        from matplotlib.figure import Figure
    except ImportError:
        raise InputError("plotting needs matplotlib: pip install 'trisight[plot]'") from None
    return Figure(figsize=(width_inches, height_inches), dpi=130, layout="constrained")


def axes(ax: Axes | None, width_inches: float = 7.0, height_inches: float = 5.0) -> Axes:
    """The caller's axes, or else those of a new figure."""
    return new_figure(width_inches, height_inches).add_subplot() if ax is None else ax


def finish(ax: Axes, path: Path | None) -> Figure:
    """The figure that holds `ax`, saved if there is a `path`. The suffix names the format."""
    figure: Any = ax.figure
    whole: Figure = figure.figure
    if path is not None:
        format = check_plot(path)
        with replacing(path, binary=True) as file:
            whole.savefig(file, format=format, bbox_inches="tight")
    return whole


def check_plot(path: Path) -> str:
    """The format that `path` names, refused unless a plot can be drawn in it."""
    suffix = os.path.splitext(path)[1][1:].lower() or "png"
    if path == "-":
        raise InputError("a plot needs a file of its own, such as plot.png")
    if suffix not in new_figure().canvas.get_supported_filetypes():
        raise InputError(f"{path}: cannot draw a .{suffix} file; use .png, .svg or .pdf")
    return suffix


def from_above(positions: Floats, obliquity: float = OBLIQUITY) -> tuple[Floats, Floats]:
    """Ecliptic x and y of equatorial `positions` (..., 3). `obliquity` is in radians."""
    x, y, z = positions[..., 0], positions[..., 1], positions[..., 2]
    return x, y * math.cos(obliquity) + z * math.sin(obliquity)


def conic(state: Floats, reach_au: float, gm: float = GM_SUN, count: int = _PATH_POINTS) -> Floats:
    """Points (n, 3) of the two-body path through `state`, as far as `reach_au` from the Sun."""
    position, velocity = state[:3], state[3:]
    r = math.sqrt(position @ position)
    outward = position / r
    rising = float(velocity @ outward)
    across = velocity - rising * outward
    momentum = r * math.sqrt(across @ across)
    p = momentum**2 / gm
    if not p > 0:
        return position[None]
    # e cos v and e sin v, for the true anomaly v.
    along, aside = p / r - 1, momentum * rising / gm
    e, perihelion = math.hypot(along, aside), -math.atan2(aside, along)
    limit = np.pi if p <= reach_au * (1 - e) else np.arccos(np.minimum((p / reach_au - 1) / e, 1.0))
    # Crowded towards the ends, where a long conic's radius changes fastest.
    v = limit * np.sin((np.arange(count) / (count - 1) - 0.5) * np.pi)
    plane = p / (1 + e * np.cos(v)) * [np.cos(perihelion + v), np.sin(perihelion + v)]
    points: Floats = plane.T @ [outward, across * (r / momentum)]
    return points


def draw_conic(
    ax: Axes,
    state: Floats,
    reach_au: float,
    *,
    gm: float = GM_SUN,
    obliquity: float = OBLIQUITY,
    **style: Any,
) -> None:
    """Draw the path through an equatorial `state` from above the ecliptic, in a line's `style`."""
    ax.plot(*from_above(conic(state, reach_au, gm), obliquity), **style)


def draw_plan(ax: Axes, half_width_au: float) -> None:
    """Make `ax` a square plan of the ecliptic, with the Sun at its centre."""
    ax.plot(0, 0, "o", color="#F0C000", markeredgecolor=GREY, markersize=9, label="Sun", zorder=5)
    limits = (-half_width_au, half_width_au)
    ax.set(xlim=limits, ylim=limits, xlabel="ecliptic x, au", ylabel="ecliptic y, au")
    ax.set_aspect("equal")
    ax.grid(alpha=0.2)


def years(jd: Any) -> Any:
    """Julian dates as years, for an axis."""
    return 2000 + (jd - J2000) / YEAR_DAYS
