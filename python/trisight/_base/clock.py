"""A UTC day's seconds as the fraction of a Julian date, when the day may end in a leap second.

As at JPL and the MPC, the fraction is the clock's reading over 86,400 seconds. The day's last
1/86,400 then holds whatever remains, so that every instant still has a date of its own.
"""

from __future__ import annotations

from typing import Any

import numpy as np

DAY_S = 86400.0
LAST_SECOND = DAY_S - 1


def day_fraction(seconds: Any, length_s: Any) -> Any:
    """The fraction that stands for `seconds` after midnight, in a day of `length_s` seconds."""
    late = np.maximum(seconds - LAST_SECOND, 0.0)
    return (seconds - late * (1 - 1 / (length_s - LAST_SECOND))) / DAY_S


def day_seconds(fraction: Any, length_s: Any) -> Any:
    """`day_fraction` inverted."""
    seconds = fraction * DAY_S
    return seconds + np.maximum(seconds - LAST_SECOND, 0.0) * (length_s - DAY_S)


def utc_date(time: Any) -> Any:
    """The Julian date of an astropy Time, whose own spreads a leap second over its whole day."""
    import erfa

    utc, eras = time.utc, erfa.leap_seconds.get()
    dates = np.array(utc.jd, dtype=float)
    for year, month in zip(eras["year"][1:], eras["month"][1:], strict=True):
        midnight = sum(erfa.cal2jd(year, month, 1)) - 1
        if np.any(on_day := (dates >= midnight) & (dates < midnight + 1)):
            before = erfa.dat(*erfa.jd2cal(midnight, 0.0)[:3], 1.0)
            length = DAY_S + erfa.dat(year, month, 1, 0.0) - before
            seconds = ((utc.jd1 - midnight) + utc.jd2) * length
            dates = np.where(on_day, midnight + day_fraction(seconds, length), dates)
    return np.where(time.mask, np.nan, dates)
