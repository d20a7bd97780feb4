"""Each row's time."""

from __future__ import annotations

import numpy as np

from ..._base.arrays import Floats
from ..._base.constants import DAY_S, MJD_ZERO, TT_MINUS_TAI_S, YEAR_1, YEAR_10000
from ..._base.data import clock
from ..._base.labels import Texts
from ._directions import stated_precision
from ._fields import KINDS, Numbers
from ._rows import Rows
from ._time_headings import HEADINGS, SCALES


def times(rows: Rows) -> tuple[Floats, Floats]:
    """The UTC Julian dates, and the units of their last digits in seconds."""
    field, partner = _chosen(rows)
    scales = _scales(rows, field, partner)
    if KINDS[field] == "time" and rows.has(field):
        days, seconds, step = _clock_times(rows, field, partner, scales)
        jd = clock().jd_utc(days, seconds)
    else:
        jd, step = _days(rows, field, scales)
        days, seconds = jd, np.zeros(rows.count)
    if (other := scales != "utc").any():
        uniform = days[other] + (seconds[other] + TT_MINUS_TAI_S * (scales[other] == "tai")) / DAY_S
        converted = clock().tdb_to_utc(uniform), clock().tt_to_utc(uniform)
        jd[other] = np.where(scales[other] == "tdb", *converted)
    rows.refuse(np.isnan(jd), f"{field} is missing")
    outside = (jd < YEAR_1) | (jd >= YEAR_10000)
    cure = "; name a column of modified Julian dates mjd" * (HEADINGS[field].form == "jd")
    rows.refuse(outside, f"{field} is not within the years 1 to 9999{cure}")
    return jd, stated_precision(rows, step, {"precTime": DAY_S * 1e-6, "precision_time_s": 1.0})


def _chosen(rows: Rows) -> tuple[str, str]:
    """The field that gives the time, and the one that adds the time of day to it, if any does."""
    columns = rows.batch.columns
    present = list(filter(rows.has, columns.keys() & HEADINGS.keys()))
    if len(present) < 2:
        return (*present, "obsTime")[0], ""
    present.sort(key=list(HEADINGS).index)
    texts = [field for field in present if KINDS[field] == "time"]
    clocks = [field for field in texts if _is_time_of_day(columns[field])]
    field = next((field for field in present if field not in clocks), present[0])
    if field not in texts or field in clocks:
        return field, ""
    others = [] if _has_times(columns[field]) else [other for other in texts if other != field]
    return field, (*clocks, *others, "")[0]


def _scales(rows: Rows, field: str, partner: str) -> Texts:
    """Each row's scale, as far as a heading or a column of scales says."""
    named = [HEADINGS[one].scale for one in (partner, field) if one]
    usual = next((scale for scale in named if scale != "utc"), "utc")
    if usual != "utc" or not rows.has("timeScale"):
        return np.full(rows.count, usual, "U3")
    given = rows.text("timeScale", lambda text: SCALES.get(text.lower() or "utc", "?"))
    rows.refuse(given.where("?".__eq__), "the time scale is none of UTC, TAI, TT and TDB")
    return given.each(given.names, "U3")


def _days(rows: Rows, field: str, scales: Texts) -> tuple[Floats, Floats]:
    days, steps, _, odd = rows.parsed(field)
    days, steps = days + MJD_ZERO * (HEADINGS[field].form == "mjd"), steps * DAY_S
    if odd:
        from ._dates import read_day_numbers

        read_day_numbers(rows, field, Numbers(np.zeros(rows.count), steps, days, odd), scales)
    return days, steps


def _clock_times(
    rows: Rows, field: str, partner: str, scales: Texts
) -> tuple[Floats, Floats, Floats]:
    cells: Numbers = rows.batch.columns[field]
    if cells.odd or partner:
        from ._dates import add_times_of_day, read_odd_dates

        read_odd_dates(rows, field, scales)
        if partner:
            add_times_of_day(rows, cells, rows.batch.columns[partner], scales)
        for step, lost in ((60.0, "seconds"), (3600.0, "minutes"), (DAY_S, "time of day")):
            lines = rows.batch.lines[(cells.steps == step) & rows.kept()]
            if len(lines):
                what = f"{field} has no {lost}; a spreadsheet may have dropped it"
                rows.reading.doubt(what, int(lines[0]), len(lines))
    return cells.days, cells.values, cells.steps


def _is_time_of_day(column: Numbers) -> bool:
    return any(":" in text.lstrip("'")[1:3] for _, text in column.odd[:20])


def _has_times(column: Numbers) -> bool:
    return bool((column.values > 0).any()) or any(":" in text for _, text in column.odd[:20])
