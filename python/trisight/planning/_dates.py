"""The date of a night."""

from __future__ import annotations

from typing import Any

from .. import sky
from .._base.arrays import julian_dates
from ..ephemeris._limits import on_the_ground
from ..orbit._parts import number
from ..sky._grammar import read_instant, tidy

# The Sun's own noon is at most 17 minutes from the mean one. This is 12:30, in days.
_AFTER_NOON = 12.5 / 24


def evening(date: str, site: Any) -> float:
    """A `jd_utc` for `night`, from a date as an observer writes it.

    A bare day, "2026-12-30", means the night that begins on that evening at `site`, by the Sun
    there. Any other text that `sky.parse_date` takes means that instant.
    """
    jd_utc, place, words = sky.parse_date(date), on_the_ground(site), tidy(date)
    if words.startswith("now") or (instant := read_instant(words)).step_s < 86_400:
        return jd_utc
    is_midnight = instant.day % 1 == 0.5
    return instant.day + _AFTER_NOON - place.lon_deg / 360 if is_midnight else jd_utc


def one_date(jd_utc: Any) -> float:
    """`jd_utc`, refused unless it is one date."""
    return number(julian_dates(jd_utc, "jd_utc", "utc"), "jd_utc")
