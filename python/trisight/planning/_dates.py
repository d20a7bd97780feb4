"""The date of a night."""

from __future__ import annotations

from typing import Any

from .._base.arrays import julian_dates
from ..ephemeris._limits import on_the_ground
from ..orbit._parts import number
from ..sky._dates import as_written

# The Sun's own noon is at most 17 minutes from the mean one. This is 12:30, in days.
_AFTER_NOON = 12.5 / 24


def evening(date: str, site: Any) -> float:
    """A `jd_utc` for `night`, from a date as an observer writes it.

    A bare day, "2026-12-30", means the night that begins on that evening at `site`, by the Sun
    there. Any other text that `sky.parse_date` takes means that instant.
    """
    (jd_utc, _, is_day), place = as_written(date), on_the_ground(site)
    return jd_utc + _AFTER_NOON - place.lon_deg / 360 if is_day else jd_utc


def one_date(jd_utc: Any) -> float:
    """`jd_utc`, refused unless it is one date."""
    return number(julian_dates(jd_utc, "jd_utc", "utc"), "jd_utc")
