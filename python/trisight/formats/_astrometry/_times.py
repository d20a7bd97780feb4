"""Each row's time."""

from __future__ import annotations

import numpy as np

from ..._base.arrays import Floats
from ..._base.clock import DAY_S, day_fraction
from ._directions import stated_precision
from ._fields import Numbers
from ._rows import Rows

UNIX_EPOCH = 2440587.5
YEARS_1_TO_9999 = (1721425.5, 5373484.5)
_MJD_ZERO = 2400000.5
#: The fields that can give a time, the preferred first.
TIME_FIELDS = ("obsTime", "jd", "mjd", "date", "time")


def times(rows: Rows) -> tuple[Floats, Floats]:
    """The UTC Julian dates, and the units of their last digits in seconds."""
    field = next(filter(rows.has, TIME_FIELDS), "obsTime")
    if field == "obsTime" and rows.has("date") and _is_time_of_day(rows.batch.columns[field]):
        field = "date"
    jd, step = (
        _clock_times(rows, field) if rows.has(field) and "jd" not in field else _days(rows, field)
    )
    rows.refuse(np.isnan(jd), f"{field} is missing")
    outside = (jd < YEARS_1_TO_9999[0]) | (jd >= YEARS_1_TO_9999[1])
    cure = "; name a column of modified Julian dates mjd" * (field == "jd")
    rows.refuse(outside, f"{field} is not within the years 1 to 9999{cure}")
    return jd, stated_precision(rows, step, {"precTime": DAY_S * 1e-6, "precision_time_s": 1.0})


def day_lengths_s(midnights: Floats) -> Floats:
    """The seconds in these UTC days. Only a month's last day can have a leap second."""
    lengths = np.full(len(midnights), DAY_S)
    morrows = np.nan_to_num(midnights + 1 - UNIX_EPOCH).astype(np.int64).view("M8[D]")
    last = (morrows.astype("M8[M]") == morrows) & ~np.isnan(midnights)
    if last.any():
        from ...sky._time import day_length_s

        lengths[last] = day_length_s(midnights[last])
    return lengths


def _days(rows: Rows, field: str) -> tuple[Floats, Floats]:
    days, steps, _, odd = rows.parsed(field)
    for row, text in odd:
        rows.refuse([row], f"{field} is {text[:40]!r}, which is not a number")
    return days + _MJD_ZERO * (field == "mjd"), steps * DAY_S


def _clock_times(rows: Rows, field: str) -> tuple[Floats, Floats]:
    clock: Numbers = rows.batch.columns[field]
    partner = "obsTime" if rows.has("obsTime") else "time"
    is_split = field == "date" and rows.has(partner)
    if clock.odd or is_split:
        from ._dates import add_times_of_day, read_odd_dates

        read_odd_dates(rows, field)
        if is_split:
            add_times_of_day(rows, clock, rows.batch.columns[partner])
        for step, lost in ((60.0, "seconds"), (DAY_S, "time of day")):
            lines = rows.batch.lines[(clock.steps == step) & rows.kept()]
            if len(lines):
                what = f"{field} has no {lost}; a spreadsheet may have dropped it"
                rows.reading.doubt(what, int(lines[0]), len(lines))
    return clock.days + day_fraction(clock.values, day_lengths_s(clock.days)), clock.steps


def _is_time_of_day(column: Numbers) -> bool:
    return bool(column.odd) and ":" in column.odd[0][1][1:3]
