"""Each row's time."""

from __future__ import annotations

import numpy as np

from ..._base.arrays import Floats
from ..._base.constants import DAY_S, MJD_ZERO, YEAR_1, YEAR_10000
from ..._base.data import clock
from ._directions import stated_precision
from ._fields import Numbers
from ._rows import Rows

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
    outside = (jd < YEAR_1) | (jd >= YEAR_10000)
    cure = "; name a column of modified Julian dates mjd" * (field == "jd")
    rows.refuse(outside, f"{field} is not within the years 1 to 9999{cure}")
    return jd, stated_precision(rows, step, {"precTime": DAY_S * 1e-6, "precision_time_s": 1.0})


def _days(rows: Rows, field: str) -> tuple[Floats, Floats]:
    days, steps, _, odd = rows.parsed(field)
    for row, text in odd:
        rows.refuse([row], f"{field} is {text[:40]!r}, which is not a number")
    return days + MJD_ZERO * (field == "mjd"), steps * DAY_S


def _clock_times(rows: Rows, field: str) -> tuple[Floats, Floats]:
    cells: Numbers = rows.batch.columns[field]
    partner = "obsTime" if rows.has("obsTime") else "time"
    is_split = field == "date" and rows.has(partner)
    if cells.odd or is_split:
        from ._dates import add_times_of_day, read_odd_dates

        read_odd_dates(rows, field)
        if is_split:
            add_times_of_day(rows, cells, rows.batch.columns[partner])
        for step, lost in ((60.0, "seconds"), (3600.0, "minutes"), (DAY_S, "time of day")):
            lines = rows.batch.lines[(cells.steps == step) & rows.kept()]
            if len(lines):
                what = f"{field} has no {lost}; a spreadsheet may have dropped it"
                rows.reading.doubt(what, int(lines[0]), len(lines))
    return clock().jd_utc(cells.days, cells.values), cells.steps


def _is_time_of_day(column: Numbers) -> bool:
    return bool(column.odd) and ":" in column.odd[0][1][1:3]
