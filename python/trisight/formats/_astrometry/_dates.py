"""Dates and times in a column that is not plain ISO 8601."""

from __future__ import annotations

import numpy as np

from ..._base.labels import Texts
from ...errors import InputError
from ...sky import _grammar
from ._fields import Numbers
from ._rows import Ambiguity, Rows
from ._spellings import clean_text, is_absent, ungrouped
from ._time_headings import HEADINGS

_ISO = "write it as 2024-12-25T07:19:06.86Z"
_SERIAL = "an MJD, or a spreadsheet's count of days from 1900; name the column mjd, or"


def read_odd_dates(rows: Rows, field: str, scales: Texts) -> None:
    """Fill in the cells of a time column that the extension left alone, and their `scales`."""
    column: Numbers = rows.batch.columns[field]
    cells = [(row, _tidy(text), text) for row, text in column.odd if not is_absent(text)]
    order = _order(rows, cells)

    def unclear(row: int, text: str, why: str) -> str:
        return f"{rows.place(row)}: {field} is {text[:40]!r}, which is ambiguous: {why} {_ISO}"

    for row, words, text in cells:
        try:
            instant = _grammar.read_instant(words, order)
        except _grammar.UnknownOrder as error:
            raise Ambiguity(unclear(row, text, f"{error};")) from None
        except _grammar.TwoDigitYear as error:
            raise InputError(unclear(row, text, f"{error};")) from None
        except ValueError:
            rows.refuse([row], f"{field} is {text[:40]!r}, which is not a date and time; {_ISO}")
            continue
        if instant.doubt == "serial":
            raise InputError(unclear(row, text, _SERIAL))
        _store(column, row, instant, scales)


def read_day_numbers(rows: Rows, field: str, column: Numbers, scales: Texts) -> None:
    """Fill in the cells of a column of day numbers that say more, as "60359.3 TAI" does."""
    form = HEADINGS[field].form
    for row, text in column.odd:
        words = _tidy(text)
        try:
            instant = _grammar.read_day_number(words if "jd" in words else f"{form} {words}")
        except ValueError:
            rows.refuse([row], f"{field} is {text[:40]!r}, which is not a number")
        else:
            _store(column, row, instant, scales)


def add_times_of_day(rows: Rows, dates: Numbers, clocks: Numbers, scales: Texts) -> None:
    """Complete a column of dates from a column of times."""
    whole = ~np.isnan(clocks.days) & (clocks.days >= dates.days - 1)
    for into, given in zip(dates[:3], clocks[:3], strict=True):
        np.copyto(into, given, where=whole)
    waiting = ~whole & (dates.values == 0)
    for row, text in clocks.odd:
        if waiting[row]:
            try:
                _store(dates, row, _grammar.read_time(dates.days[row], _tidy(text)), scales)
            except ValueError:
                continue
            waiting[row] = False
    rows.refuse(waiting, "the time of day is missing or unreadable; write it as 07:19:06.86")


def _tidy(text: str) -> str:
    return _grammar.tidy(ungrouped(clean_text(text[:80])))


def _store(column: Numbers, row: int, instant: _grammar.Instant, scales: Texts) -> None:
    column.days[row], column.values[row], column.steps[row] = instant[:3]
    scales[row] = instant.scale or scales[row]


def _order(rows: Rows, cells: list[tuple[int, str, str]]) -> str:
    """Whether the day or the month comes first, as far as the file's dates have shown."""
    orders = rows.reading.date_orders
    for row, words, text in cells:
        if order := _grammar.order_shown(words):
            orders.setdefault(order, f"line {rows.batch.lines[row]} has {text[:40]!r}")
    if len(orders) > 1:
        raise InputError(
            f"{rows.reading.name}: the order of day and month is ambiguous: "
            f"{' but '.join(orders.values())}; write dates as 2024-12-25T07:19:06.86Z"
        )
    return next(iter(orders), "")
