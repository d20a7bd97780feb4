"""The Sun and nine planets in the linear theory: chapter 8 of Trubnikov and Voronov.

States are heliocentric and ICRF, in au and days, one row for each of `NAMES`; dates are Julian, in
TDB. The theory is a sketch of the planets' motion, not an ephemeris: the manual gives its errors.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from .. import sky, twobody
from .._base.arrays import Floats, julian_dates
from .._base.constants import DAY_S
from ._domain import number, one_of
from .manybody import LinearSystem, orbit_bounds

__all__ = ["NAMES", "propagate", "states", "system", "two_point"]

# GM in DE440, au^3/day^2; then the book's Sun-to-planet mass ratio, a in au, and e.
_PLANETS = {
    "mercury": (4.912500194889318e-11, 7_000_000.0, 0.387099, 0.205634),
    "venus": (7.243452332644119e-10, 406_500.5, 0.723332, 0.006773),
    "earth-moon": (8.997011392947347e-10, 33_000.5, 1.0, 0.016709),
    "mars": (9.549548829725812e-11, 3_093_500.0, 1.523692, 0.093405),
    "jupiter": (2.8253458252257917e-7, 1047.355, 5.204267, 0.048775),
    "saturn": (8.45970599337629e-8, 3500.5, 9.582018, 0.055723),
    "uranus": (1.29202656496824e-8, 22_869.0, 19.229412, 0.044406),
    "neptune": (1.524357347885194e-8, 19_314.0, 30.103658, 0.011214),
    "pluto": (2.175096464893358e-12, 3_000_000.0, 39.264230, 0.244672),
}
# The book's constant of gravitation, solar mass and astronomical unit are in CGS.
_BOOK_GM_SUN = 6.672e-8 * 1.9880e33 * DAY_S**2 / 1.4959787e13**3
_J2000 = 2_451_545.0

NAMES = tuple(_PLANETS)


def system(constants: str = "today", epoch: float = _J2000) -> LinearSystem:
    """The linear system of the Sun (body 0) and the planets, with bounds from `orbit_bounds`.

    "today" takes DE440's masses, and its osculating a and e at `epoch`. "book" takes chapter 8's
    constants as printed, whose Earth is ten times too heavy.
    """
    gm, ratios, a, e = np.array(list(_PLANETS.values())).T
    if one_of(constants, "constants", ("today", "book")) == "book":
        sun, gm = _BOOK_GM_SUN, _BOOK_GM_SUN / ratios
    else:
        sun, epoch = twobody.GM_SUN, _date(epoch, "epoch")
        elements = twobody.to_elements(states(epoch), epoch, sun + gm)
        a, e = elements.a_au, elements.e
    return LinearSystem(np.r_[sun, gm], *orbit_bounds(a, e), names=("sun", *NAMES))


def states(jd_tdb: ArrayLike) -> Floats:
    """The planets' true states (..., 9, 6), from DE440."""
    return np.stack([sky.body_state(name, jd_tdb) for name in NAMES], axis=-2)


def propagate(epoch: float, jd_tdb: ArrayLike, constants: str = "today") -> Floats:
    """The theory's states (..., 9, 6) at `jd_tdb`, started from DE440's states at `epoch`."""
    epoch = _date(epoch, "epoch")
    elapsed = julian_dates(jd_tdb, "jd_tdb", "tdb") - epoch
    return system(constants, epoch).propagate(states(epoch), elapsed, relative=True)


def two_point(start: float, stop: float, jd_tdb: ArrayLike, constants: str = "today") -> Floats:
    """The theory's states (..., 9, 6) at `jd_tdb`, through DE440's positions at `start` and `stop`.

    This is the book's method. Raises `ResonanceError`, naming the planet, if the dates are a whole
    number of half periods apart.
    """
    start, stop = _date(start, "start"), _date(stop, "stop")
    elapsed = julian_dates(jd_tdb, "jd_tdb", "tdb") - start
    model, (first, last) = system(constants, start), states([start, stop])[..., :3]
    initial = model.two_point(first, last, stop - start, relative=True)
    return model.propagate(initial, elapsed, relative=True)


def _date(value: ArrayLike, name: str) -> float:
    return number(julian_dates(value, name, "tdb"), name)
