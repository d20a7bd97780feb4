"""The dates of an ephemeris, from a command's options."""

from __future__ import annotations

import math
import re

import numpy as np

from .._base.arrays import Floats
from .._base.constants import DAY_S
from .._base.data import check_covered
from ..errors import InputError
from ._dates import format_date, parse_date

MOST_ROWS = 2_000_000
_UNITS_S = {"seconds": 1, "minutes": 60, "hours": 3600, "days": DAY_S, "weeks": 7 * DAY_S}
_SHORT_FORMS = {"secs": "s", "mins": "m", "hr": "h", "hrs": "h"}
# A Julian date holds time to 40 microseconds, and dates are printed to the millisecond.
_FINEST_S = 1e-3


def requested_dates(
    at: list[str] | None, start: str | None, stop: str | None, step: str | None
) -> Floats:
    """Julian dates in UTC, from the options of those names."""
    if at and (start, stop, step) != (None, None, None):
        raise InputError("give either --at, or --start, --stop and --step")
    dates = np.array([_date(text, "--at") for text in at]) if at else _range(start, stop, step)
    check_covered(dates, "the date")
    return dates


def _date(text: str, option: str) -> float:
    try:
        return parse_date(text)
    except InputError as error:
        raise InputError(f"{option}: {error}") from None


def _range(start: str | None, stop: str | None, step: str | None) -> Floats:
    """Even steps of the clock, so that a leap second does not shift the rows off the minute."""
    if start is None or start.strip().lower() == "now":
        start = format_date(parse_date("now") - 30 / DAY_S, "minute")
    first = _date(start, "--start")
    origin = math.floor(first - 0.5) + 0.5
    begin = _clock_s(first, origin)
    end = begin + DAY_S if stop is None else _clock_s(_date(stop, "--stop"), origin)
    if end < begin:
        raise InputError(
            f"--stop is before the start, {format_date(first)}: give an earlier --start"
        )
    size = 3600.0 if step is None else _seconds(step)
    count = math.floor((end - begin + _FINEST_S / 4) / size) + 1
    if count > MOST_ROWS:
        raise InputError(
            f"{count:,} dates are over the limit of {MOST_ROWS:,} rows: "
            "take a longer --step or a shorter span"
        )
    dates: Floats = origin + (begin + size * np.arange(count)) / DAY_S
    dates[0] = first
    return dates


def _clock_s(jd_utc: float, origin: float) -> float:
    """Seconds on the clock since the midnight `origin`, with 86,400 to every whole day."""
    return round((jd_utc - origin) * DAY_S, 3)


def _seconds(step: str) -> float:
    found = re.fullmatch(r"\s*(\d{1,9}\.?\d*|\.\d+)\s*([a-z]+)\s*", step.lower())
    unit = _SHORT_FORMS.get(found[2], found[2]) if found else "?"
    sizes = [size for name, size in _UNITS_S.items() if name.startswith(unit)]
    if not found or not sizes or float(found[1]) * sizes[0] < _FINEST_S:
        raise InputError(
            f"cannot read the step {step[:30]!r}: give a positive number and its unit, "
            "such as 30s, 10m, 2h or 1d"
        )
    return float(found[1]) * sizes[0]
