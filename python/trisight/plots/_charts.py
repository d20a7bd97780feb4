"""Two ways to lay the sky flat, east to the left: by RA and Dec, or around a pole."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from ._canvas import GREY

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from .._base.arrays import Floats

_POLAR_DEC_DEG, _POLAR_SPAN_DEG = 70, 25
_LEAST_FIELD_DEG = 0.004
# The steps between ticks, in seconds of time or of arc.
_STEPS = (
    *(step * 10.0**power for power in range(-6, 0) for step in (1, 2, 5)),
    *(step * 60**power for power in range(2) for step in (1, 2, 5, 10, 20, 30)),
)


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

    def frame(self, ax: Axes, ra: Floats, dec: Floats, snug: bool = False) -> None:
        """Set the limits to hold these directions, with shapes true at the middle."""
        x, y = self.points(ra, dec)
        squeeze = max(np.cos(np.radians(_middle(y))), 1e-3)
        width = 1.35 * max(np.ptp(x) * squeeze, np.ptp(y), _LEAST_FIELD_DEG)
        height = max(1.3 * np.ptp(y), 0.62 * width)
        if snug:
            width, height = np.ptp(x) * squeeze, np.ptp(y)
        across = min(width / squeeze, 370) / 2
        ax.set_xlim(_middle(x) + across, _middle(x) - across)
        ax.set_ylim(max(_middle(y) - height / 2, -90), min(_middle(y) + height / 2, 90))
        ax.set_aspect(1 / squeeze)
        _sixtieths(ax.xaxis, 2 * across / 5.5, in_hours=True)
        _sixtieths(ax.yaxis, min(height, 180) / 7, in_hours=False)
        ax.set(xlabel="RA (ICRF)", ylabel="Dec")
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

    def frame(self, ax: Axes, ra: Floats, dec: Floats, snug: bool = False) -> None:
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
            ax.text(1.1 * float(x), 1.1 * float(y), f"{spoke // 15}h", **text)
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


def _sixtieths(axis: Any, least_deg: float, in_hours: bool) -> None:
    """Ticks at least so far apart, in hours or degrees and as many of their parts as it takes."""
    from matplotlib.ticker import MultipleLocator

    seconds, units = (240, "hms") if in_hours else (3600, "°′″")
    wholes = (1, 2, 3, 4, 6) if in_hours else (1, 2, 5, 10, 15, 30)
    steps = (*_STEPS, *(3600 * whole for whole in wholes))
    step = next((one for one in steps if one >= least_deg * seconds), steps[-1])
    places = max(0, -int(np.floor(np.log10(step) + 1e-9)))

    def label(degrees: float, _: Any) -> str:
        ticks = round(degrees * seconds * 10**places)
        ticks = ticks % (86_400 * 10**places) if in_hours else ticks
        minutes, rest = divmod(abs(ticks), 60 * 10**places)
        parts = minutes // 60, f"{minutes % 60:02}"
        last = f"{rest / 10**places:0{2 + places + bool(places)}.{places}f}"
        shown = (*parts, last)[: 1 + (step < 3600) + (step < 60)]
        return ("" if in_hours or not ticks else "+−"[ticks < 0]) + "".join(
            map("{}{}".format, shown, units)
        )

    axis.set_major_locator(MultipleLocator(step / seconds))
    axis.set_major_formatter(label)
    axis.set_tick_params(labelsize="small")


def _middle(values: Floats) -> float:
    return float(values.min() + values.max()) / 2
