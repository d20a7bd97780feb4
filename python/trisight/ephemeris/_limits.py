"""What it takes for an object to be seen."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

from .._base.arrays import floats
from ..errors import InputError
from ..sky._sites import Site
from ..sky._spacecraft import observer


class Limits(NamedTuple):
    """The object's least altitude, the Sun's greatest, and the faintest magnitude or infinity."""

    min_altitude_deg: float
    sun_altitude_deg: float
    max_mag: float


def limits(min_altitude_deg: Any, sun_altitude_deg: Any, max_mag: Any) -> Limits:
    """The three, refused unless each is one possible number."""

    def one(value: Any, name: str, unit: str, most: float) -> float:
        number = floats(value, name, unit)
        if number.shape or not abs(number) <= most:
            within = f" from {-most:g} to {most:g} degrees" * (unit == "deg")
            raise InputError(f"{name} must be one number{within}, not {value!r}")
        return float(number)

    return Limits(
        one(min_altitude_deg, "the least altitude", "deg", 90),
        one(sun_altitude_deg, "the Sun's altitude", "deg", 90),
        math.inf if max_mag is None else one(max_mag, "the faintest magnitude", "mag", math.inf),
    )


def on_the_ground(site: Any) -> Site:
    """The site, refused unless it has a horizon."""
    place = observer(site)
    if not isinstance(place, Site) or place.is_geocentre:
        who = "the geocentre" if isinstance(place, Site) else "a spacecraft"
        raise InputError(
            f"{who} has no horizon and no night: give the site as an MPC code such as 568, or as "
            "LON,LAT,METRES"
        )
    return place
