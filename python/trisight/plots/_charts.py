"""Two ways to lay the sky flat, east to the left: by RA and Dec, or around a pole."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from ._canvas import GREY

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from .._base.arrays import Floats

_POLAR_DEC_DEG, _POLAR_SPAN_DEG = 70, 25
_LEAST_FIELD_DEG = 0.004


class Plate:
    """RA across and Dec up. RA is cut opposite its `centre`, so a path crosses 0 unbroken."""

    def __init__(self, centre: float) -> None:
        self.centre = centre

    def points(self, ra: Floats, dec: Floats) -> tuple[Floats, Floats]:
        """Where directions, in degrees, are drawn."""
        return (ra - self.centre + 180) % 360 - 180 + self.centre, dec

    def line(self, ra: Floats, dec: Floats) -> tuple[Floats, Floats]:
        """The same for a line, which is broken where it crosses the cut."""
        x, y = self.points(ra, dec)
        jumps = np.flatnonzero(np.abs(np.diff(x)) > 180) + 1
        return np.insert(x, jumps, np.nan), np.insert(y, jumps, np.nan)

    def frame(self, ax: Axes, ra: Floats, dec: Floats) -> None:
        """Set the limits to hold these directions, with shapes true at the middle."""
        x, y = self.points(ra, dec)
        squeeze = max(np.cos(np.radians(_middle(y))), 1e-3)
        width = 1.35 * max(np.ptp(x) * squeeze, np.ptp(y), _LEAST_FIELD_DEG)
        height = max(1.3 * np.ptp(y), 0.62 * width)
        across = min(width / squeeze, 370) / 2
        ax.set_xlim(_middle(x) + across, _middle(x) - across)
        ax.set_ylim(max(_middle(y) - height / 2, -90), min(_middle(y) + height / 2, 90))
        ax.set_aspect(1 / squeeze)
        ax.locator_params(nbins=8, steps=[1, 1.5, 3, 6, 10] if across > 45 else [1, 2, 5, 10])
        ax.xaxis.set_major_formatter(_ra_labels(ax))
        ax.ticklabel_format(axis="y", useOffset=False, style="plain")
        ax.set(xlabel="RA, deg (ICRF)", ylabel="Dec, deg")
        ax.grid(alpha=0.2)


class Polar:
    """The distance from a pole, `sign` 1 for north, as the radius; 0h is at the bottom or top."""

    def __init__(self, sign: float) -> None:
        self.sign = sign

    def points(self, ra: Floats, dec: Floats) -> tuple[Floats, Floats]:
        """Where directions, in degrees, are drawn."""
        radius, angle = 90 - self.sign * dec, np.radians(ra)
        return -radius * np.sin(angle), -self.sign * radius * np.cos(angle)

    line = points

    def frame(self, ax: Axes, ra: Floats, dec: Floats) -> None:
        """Draw circles of Dec and spokes of RA, out to the farthest of these directions."""
        from matplotlib.ticker import MaxNLocator

        far = max(np.max(90 - self.sign * dec), _LEAST_FIELD_DEG)
        radii = np.array(MaxNLocator(4).tick_values(0, 1.05 * far))[1:]
        grid: dict[str, Any] = {"color": GREY, "alpha": 0.25, "linewidth": 0.7, "zorder": 0}
        text: dict[str, Any] = {"color": GREY, "fontsize": "small", "ha": "center", "va": "center"}
        for radius in radii:
            circle = self.sign * (90 - radius)
            ax.plot(*self.points(np.linspace(0, 360, 181), circle), **grid)
            x, y = self.points(np.array(15), circle)
            ax.text(float(x), float(y), f"{circle:+.8g}°" if circle else "0°", **text)
        for spoke in range(0, 360, 30):
            x, y = self.points(np.array(spoke), self.sign * (90 - radii[-1]))
            ax.plot([0, float(x)], [0, float(y)], **grid)
            ax.text(1.1 * float(x), 1.1 * float(y), f"{spoke}°", **text)
        limits = (-1.2 * radii[-1], 1.2 * radii[-1])
        ax.set(xlim=limits, ylim=limits, xticks=[], yticks=[], aspect="equal")
        ax.set_xlabel(f"RA and Dec (ICRF) around the {'north' if self.sign > 0 else 'south'} pole")


def chart_for(ra: Floats, dec: Floats) -> Plate | Polar:
    """The chart that suits these directions, in degrees."""
    ordered = np.sort(ra % 360)
    gaps = np.diff(ordered, append=ordered[0] + 360)
    sign = np.sign(dec[np.abs(dec).argmax()])
    high = np.max(sign * dec) > _POLAR_DEC_DEG and np.min(sign * dec) > -20
    if high and 360 - gaps.max() > _POLAR_SPAN_DEG:
        return Polar(sign)
    if gaps.max() < _POLAR_SPAN_DEG:
        return Plate(180.0)
    return Plate((ordered[gaps.argmax()] + gaps.max() / 2 + 180) % 360)


def _ra_labels(ax: Axes) -> Callable[[float, Any], str]:
    """A formatter that keeps RA within 0 to 360, with the same decimals on every tick."""

    def label(value: float, _: Any) -> str:
        step = abs(np.diff(ax.get_xticks()[:2]).item())
        places = len(f"{step:.9f}".rstrip("0").partition(".")[2])
        return f"{round(value, places) % 360:.{places}f}"

    return label


def _middle(values: Floats) -> float:
    return float(values.min() + values.max()) / 2
