"""The planets' places."""

from __future__ import annotations

from numpy.typing import ArrayLike

from .._base.arrays import Floats, julian_dates
from .._base.data import body_states
from ..errors import InputError

_BODIES = (
    *("sun", "mercury", "venus", "earth", "moon", "earth-moon", "mars"),
    *("jupiter", "saturn", "uranus", "neptune", "pluto"),
)


def body_state(name: str, jd_tdb: ArrayLike) -> Floats:
    """A body's heliocentric ICRF state from DE440, in au and au/day: shape (..., 6).

    `name` is "sun", a planet, "moon", "pluto" or "earth-moon". From Mars outwards a planet is its
    system's centre of mass.
    """
    if not isinstance(name, str) or name.lower() not in _BODIES:
        raise InputError(f"there is no body {name!r}: choose from {', '.join(_BODIES)}")
    states: Floats = body_states(name.lower(), julian_dates(jd_tdb, "jd_tdb", "tdb"))
    return states
