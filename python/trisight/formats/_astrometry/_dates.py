"""Dates and times in a column that is not plain ISO 8601."""

from __future__ import annotations

import re
from datetime import date

import numpy as np

from ..._base.clock import DAY_S
from ...errors import InputError
from ...sky._dates import _MONTHS
from ...sky._time import MJD_ZERO
from ._fields import Numbers
from ._rows import Ambiguity, Rows
from ._spellings import clean_text, is_absent

_DAY_ONE = 1721425.5
# A spreadsheet counts days from 1900. Above this, that would be after 2040: it is an MJD.
_LAST_SERIAL = 51_500
_ISO = "write it as 2024-12-25T07:19:06.86Z"
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_DAY_NUMBER = re.compile(r"(jd|mjd)? ?([0-9]{1,7}(?:[.,][0-9]*)?)")
_NUMERIC = re.compile(r"([0-9]{1,2})([-/.]) ?([0-9]{1,2})\2 ?([0-9]{4}|[0-9]{2})(?![0-9])")
_Y, _D = r"(?P<y>[0-9]{4})", r"(?P<d>[0-9]{1,2})(?![0-9])(?:st|nd|rd|th)?"
_NAMED = r"(?P<m>[a-z]{3,9})\.?"
_CALENDARS = [
    re.compile(pattern)
    for pattern in (
        rf"{_Y}[-/.: ] ?(?P<m>[0-9]{{1,2}}|[a-z]{{3,9}})\.?[-/.: ] ?{_D}",
        rf"{_Y}(?P<m>[0-9]{{2}})(?P<d>[0-9]{{2}})",
        rf"{_D}\.?[-/ ]?{_NAMED},?[-/ ]?{_Y}",
        rf"{_NAMED}[-/ ]{_D},?[-/ ]{_Y}",
    )
]
_CLOCK = re.compile(
    r"(?:t|_|,? (?:at )?)?([0-9]{1,2}(?=[:h. ])|[0-9]{2})([:h. ]?) ?([0-9]{2})"
    r"(?:(?:\2|m ?)([0-9]{2}(?:[.,][0-9]*)?)s?|m)? ?(am|pm)? ?(?:z|utc?|gmt)? ?"
    r"(?:([+-])([01]?[0-9])(?::?([0-5][0-9]))?)?"
)

#: The Julian date of a day's beginning, the seconds since then, and the unit of the last digit.
Instant = tuple[float, float, float]


def read_odd_dates(rows: Rows, field: str) -> None:
    """Fill in the cells of a time column that the extension left alone."""
    column: Numbers = rows.batch.columns[field]
    cells = [(row, _tidy(text), text) for row, text in column.odd if not is_absent(text)]
    _learn_order(rows, cells)
    for row, words, text in cells:
        try:
            instant = _day_number(words) or _calendar(words, rows.reading.date_orders)
        except InputError as error:
            raise type(error)(f"{rows.place(row)}: {field} is {text[:40]!r}, {error}") from None
        except ValueError:
            rows.refuse([row], f"{field} is {text[:40]!r}, which is not a date and time; {_ISO}")
        else:
            column.days[row], column.values[row], column.steps[row] = instant


def add_times_of_day(rows: Rows, dates: Numbers, clocks: Numbers) -> None:
    """Complete a column of dates from a column of times."""
    whole = ~np.isnan(clocks.days) & (clocks.days >= dates.days - 1)
    for into, given in zip(dates[:3], clocks[:3], strict=True):
        np.copyto(into, given, where=whole)
    waiting = ~whole & (dates.values == 0)
    for row, text in clocks.odd:
        if waiting[row]:
            try:
                instant = _at(dates.days[row], _tidy(text))
            except ValueError:
                continue
            dates.days[row], dates.values[row], dates.steps[row] = instant
            waiting[row] = False
    rows.refuse(waiting, "the time of day is missing or unreadable; write it as 07:19:06.86")


def _tidy(text: str) -> str:
    return _WEEKDAY.sub("", " ".join(clean_text(text[:80]).lower().split()).lstrip("'"))


def _learn_order(rows: Rows, cells: list[tuple[int, str, str]]) -> None:
    """Note the first date that must be day first, and the first that must be month first."""
    orders = rows.reading.date_orders
    for row, words, text in cells:
        if found := _NUMERIC.match(words):
            first, second = int(found[1]), int(found[3])
            if min(first, second) <= 12 < max(first, second) <= 31:
                order = "day first" if first > 12 else "month first"
                orders.setdefault(order, f"line {rows.batch.lines[row]} has {text[:40]!r}")
    if len(orders) > 1:
        raise InputError(
            f"{rows.reading.name}: the order of day and month is ambiguous: "
            f"{' but '.join(orders.values())}; write dates as 2024-12-25T07:19:06.86Z"
        )


def _day_number(words: str) -> Instant | None:
    found = _DAY_NUMBER.fullmatch(words)
    if not found:
        return None
    digits = found[2].replace(",", ".")
    days, step = float(digits), DAY_S * 10.0 ** -len(digits.partition(".")[2])
    if not found[1] and days < 1000:
        raise ValueError
    if not found[1] and days < _LAST_SERIAL:
        raise InputError(
            "which is ambiguous: an MJD, or a spreadsheet's count of days from 1900; "
            f"name the column mjd, or {_ISO}"
        )
    days += MJD_ZERO if found[1] == "mjd" or (not found[1] and days < 1e5) else 0.0
    return days, 0.0, step


def _calendar(words: str, orders: dict[str, str]) -> Instant:
    if found := _NUMERIC.match(words):
        year, month, day = _ordered(found, orders)
    elif found := next(filter(None, (form.match(words) for form in _CALENDARS)), None):
        named = [n for n, name in enumerate(_MONTHS, 1) if name.startswith(found["m"])]
        year, month, day = int(found["y"]), named[0] if named else int(found["m"]), int(found["d"])
    else:
        raise ValueError
    midnight = _DAY_ONE + date(year, month, day).toordinal() - 1
    rest = words[found.end() :]
    if fraction := re.fullmatch(r"(?:[.,]([0-9]*))? ?(?:z|utc?)?", rest):
        digits = fraction[1] or ""
        return midnight, float(f"0.{digits}") * DAY_S, DAY_S * 10.0 ** -len(digits)
    return _at(midnight, rest)


def _ordered(found: re.Match[str], orders: dict[str, str]) -> tuple[int, int, int]:
    first, second, year = int(found[1]), int(found[3]), int(found[4])
    if len(found[4]) == 2:
        raise InputError(f"which is ambiguous: its year has only two digits; {_ISO}")
    if "month first" in orders:
        return year, first, second
    # Nobody writes the month first with dots.
    if not orders and found[2] != "." and first != second and max(first, second) <= 12:
        raise Ambiguity(f"which is ambiguous: the day or the month could be first; {_ISO}")
    return year, second, first


def _at(midnight: float, clock: str) -> Instant:
    found = _CLOCK.fullmatch(clock)
    if not found:
        raise ValueError
    hour, _, minute, second, half, sign, zone_hours, zone_minutes = found.groups("")
    hours, seconds = int(hour), float(second.replace(",", ".") or 0)
    zone = int(sign + "1") * (60 * int(zone_hours or 0) + int(zone_minutes or 0))
    minutes = 60 * (hours % 12 + 12 * (half == "pm") if half else hours) + int(minute)
    days, minutes = divmod(minutes - zone, 1440)
    too_late = seconds >= 61 if minutes == 1439 else seconds > 60
    if hours > (12 if half else 23) or int(minute) > 59 or too_late:
        raise ValueError
    step = 10.0 ** -len(second[3:]) if second else 60.0
    return midnight + days, 60.0 * minutes + seconds, step
