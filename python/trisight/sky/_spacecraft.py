"""An observer in space."""

from __future__ import annotations

import warnings
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._base.arrays import Floats, julian_dates, vectors
from .._base.constants import AU_KM, DAY_S
from .._base.data import body_states
from ..errors import InputError, TrisightWarning
from ._dates import format_date
from ._sites import Site, site
from ._time import utc_to_tdb

# A date so near a row's own is that row's, in days.
_SAME_DATE = 1e-3 / DAY_S
# Between two rows the mean velocity may differ from that at the ends by this share. On a circle
# that is 20 degrees, over which the cubic misses by 4e-5 of the radius.
_MOST_BEND = 0.01


class Spacecraft:
    """An observer with geocentric ICRF positions (n, 3) in km, at the dates `jd_utc`.

    With `velocity_km_s` it serves any date between the rows. Without, it serves only their own, and
    an object's rates are not known. A `site` may also be the spacecraft's own `Orbit`.
    """

    #: A spacecraft is known by its `name`.
    code = ""

    def __init__(
        self,
        jd_utc: ArrayLike,
        position_km: ArrayLike,
        velocity_km_s: ArrayLike | None = None,
        name: str = "spacecraft",
    ) -> None:
        dates = julian_dates(jd_utc, "jd_utc", "utc").ravel()
        parts = [vectors(position_km, "position_km", 3, "km").reshape(-1, 3)]
        if velocity_km_s is not None:
            parts.append(DAY_S * vectors(velocity_km_s, "velocity_km_s", 3, "km/s").reshape(-1, 3))
        if not len(dates) or any(len(part) != len(dates) for part in parts):
            counts = " and ".join(str(len(part)) for part in parts)
            raise InputError(f"{name} has {counts} vectors for {len(dates)} dates: give one a date")
        states = np.hstack(parts)
        sound = np.isfinite(states).all(axis=1) & np.isfinite(dates)
        # The polar radius. A position in au, or a placeholder, would pass for the geocentre.
        if not (sound := sound & (np.linalg.norm(parts[0], axis=1) > 6356)).all():
            raise InputError(
                f"row {sound.argmin()} of {name} is no place in space: give finite positions, in "
                "km from the Earth's centre"
            )
        self.name, self._moves = name, velocity_km_s is not None
        self._dates, rows = np.unique(dates, return_index=True)
        self._states = np.full((len(rows), 6), np.nan)
        self._states[:, : states.shape[1]] = states[rows] / AU_KM

    def state(self, jd_utc: ArrayLike) -> Floats:
        """The geocentric ICRF position (au) and velocity (au/day): shape (..., 6)."""
        dates = julian_dates(jd_utc, "jd_utc", "utc")
        flat = dates.ravel()
        rows = self._dates.searchsorted(flat - _SAME_DATE).clip(max=len(self._dates) - 1)
        states = np.where(np.isnan(flat)[:, None], np.nan, self._states[rows])
        if (between := np.abs(self._dates[rows] - flat) > _SAME_DATE).any():
            states[between] = self._between(flat[between], rows[between])
        return states.reshape(*dates.shape, 6)

    def _between(self, dates: Floats, after: Any) -> Floats:
        """By the cubic through the positions and velocities of two rows."""

        def refuse(wrong: Any, cure: str) -> None:
            if wrong.any():
                date = format_date(dates[wrong][0], "millisecond")
                raise InputError(f"{self.name} has no position at {date} UTC: {cure}")

        first, last = format_date(self._dates[[0, -1]])
        outside = (dates < self._dates[0]) | (dates > self._dates[-1])
        refuse(outside, f"its rows run from {first} to {last}")
        refuse(~outside & (not self._moves), "give a row for that date, or its velocities too")
        start, end, now = map(utc_to_tdb, (self._dates[after - 1], self._dates[after], dates))
        days, s = (end - start)[:, None], ((now - start) / (end - start))[:, None]
        (r0, v0), (r1, v1) = (np.hsplit(self._states[k], 2) for k in (after - 1, after))
        mean, size = (r1 - r0) / days, np.linalg.norm
        bend = size(2 * mean - v0 - v1, axis=1) / (size(v0, axis=1) + size(v1, axis=1) + 1e-30)
        refuse(bend > _MOST_BEND, "its rows are too far apart there, or its velocities not in km/s")
        a, b = 3 * mean - 2 * v0 - v1, v0 + v1 - 2 * mean
        return np.hstack([r0 + days * s * (v0 + s * (a + s * b)), v0 + s * (2 * a + 3 * s * b)])

    def __repr__(self) -> str:
        return f"<Spacecraft {self.name!r}>"


class _InOrbit(Spacecraft):
    """One that follows an `Orbit`."""

    def __init__(self, orbit: Any) -> None:
        self.name, self._moves, self._orbit = orbit.object or "spacecraft", True, orbit
        if orbit.near_planet is not None:
            notice = (
                f"{self.name} is near a planet, where an orbit without thrust or drag "
                "soon goes astray: away from its epoch, give its vectors"
            )
            warnings.warn(notice, TrisightWarning, 3)

    def state(self, jd_utc: ArrayLike) -> Floats:
        jd_tdb = np.asarray(utc_to_tdb(jd_utc))
        states: Floats = self._orbit.states(jd_tdb) - body_states("Earth", jd_tdb)
        return states


def observer(spec: Any) -> Site | Spacecraft:
    """A Spacecraft, an Orbit as one, or whatever `site` takes."""
    if isinstance(spec, Spacecraft):
        return spec
    return _InOrbit(spec) if hasattr(spec, "states") and hasattr(spec, "epoch") else site(spec)


def observer_columns(place: Site | Spacecraft, jd_utc: Floats) -> dict[str, Any]:
    """An observer at a row of dates, as the extension takes one."""
    if isinstance(place, Site):
        return {"jd_utc": jd_utc, "itrf_km": place.itrf_km}
    return {"jd_utc": jd_utc, "itrf_km": None, "state": np.nan_to_num(place.state(jd_utc))}
