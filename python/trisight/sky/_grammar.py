"""The one grammar of dates, for a file's cells and a command's options alike.

The calendar is Gregorian at all times, as in ISO 8601. The extension reads that standard's own
spelling by itself, for speed, and leaves every other to this module.
"""

from __future__ import annotations

import re
from datetime import date
from typing import NamedTuple

import numpy as np

from .._base.constants import DAY_S, MJD_ZERO, TT_MINUS_TAI_S, YEAR_1
from .._base.data import clock
from .._core.time import tt_to_tdb

_MONTHS = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
# A spreadsheet counts days from 1900. Above this, that would be after 2040.
_LAST_SERIAL = 51_500
_WEEKDAY = r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? "
_SCALE = r" ?[([]?(z|utc?|gmt|tai|tt|tdt|tdb)[])]?$"
_UNIFORM = {"tai": "tai", "tt": "tt", "tdt": "tt", "tdb": "tdb"}
_DAY_NUMBER = r"(jd|mjd)? ?([+-]?[0-9]{1,7}(?:[.,][0-9]*)?)"
_YEAR_LAST = r"([0-9]{1,2})([-/.]) ?([0-9]{1,2})\2 ?([0-9]{4}|[0-9]{2})(?![0-9])"
_Y, _D = r"(?P<y>[0-9]{4})", r"(?P<d>[0-9]{1,2})(?![0-9])(?:st|nd|rd|th)?"
_NAMED = r"(?P<m>[a-z]{3,9})\.?"
_CALENDARS = (
    rf"{_Y}[-/.: ] ?(?P<m>[0-9]{{1,2}}|[a-z]{{3,9}})\.?[-/.: ] ?{_D}",
    rf"{_Y}(?P<m>[0-9]{{2}})(?P<d>[0-9]{{2}})",
    rf"{_D}\.?[-/ ]?{_NAMED},?[-/ ]?{_Y}",
    rf"{_NAMED}[-/ ]{_D},?[-/ ]{_Y}",
)
_CLOCK = (
    r"(t|_|,? (?:at )?)?([0-9]{1,2}(?![0-9])|[0-9]{2})(?:([:h. ]?) ?([0-9]{2})"
    r"(?:(?:\3|m ?)((?:[0-9]{2}|(?<=:)[0-9])(?:[.,][0-9]*)?)s?|m)?)? ?(am|pm)? ?(?:z|utc?|gmt)? ?"
    r"(?:([+-])([01]?[0-9])(?::?([0-5][0-9]))?)?"
)


class Instant(NamedTuple):
    """A time as it was written."""

    #: The Julian date of the day's beginning, or the whole of a day number.
    day: float
    seconds: float
    #: The unit of the last digit.
    step_s: float
    #: "utc", "tai", "tt" or "tdb", if the text says.
    scale: str = ""
    #: What only the text's source can settle: a "serial" is an MJD or a spreadsheet's count of
    #: days, "digits" are eight that may be no date, and "sixty" seconds may come of rounding.
    doubt: str = ""

    def jd(self, scale: str) -> float:
        """The Julian date in "utc" or "tdb", which is the text's own scale unless it names one."""
        if (self.scale or scale) == "utc":
            jd = clock().jd_utc(np.array(self.day), np.array(self.seconds))
            return float(jd if scale == "utc" else clock().utc_to_tdb(jd))
        tdb = self.day + (self.seconds + TT_MINUS_TAI_S * (self.scale == "tai")) / DAY_S
        tdb = tt_to_tdb(tdb) if self.scale in ("tai", "tt") else tdb
        return tdb if scale == "tdb" else float(clock().tdb_to_utc(np.array(tdb)))


class Impossible(ValueError):
    """The text has the form of a date, but there is no such date. The message says why."""


class TwoDigitYear(ValueError):
    """The century is not known."""


class UnknownOrder(ValueError):
    """Either the day or the month could be first."""


def tidy(text: str) -> str:
    """`text` as the functions below take it."""
    return re.sub(_WEEKDAY, "", " ".join(text[:80].lower().split()).lstrip("'"))


def order_shown(words: str) -> str:
    """ "day first" or "month first", if `words` end in the year and can be read only so."""
    if found := re.match(_YEAR_LAST, words):
        first, second = int(found[1]), int(found[3])
        if min(first, second) <= 12 < max(first, second) <= 31:
            return "day first" if first > 12 else "month first"
    return ""


def read_instant(words: str, order: str = "") -> Instant:
    """The instant that `words` name, or a ValueError. `order` is what other dates show."""
    words, scale = _without_scale(words)
    if number := re.fullmatch(_DAY_NUMBER, words):
        return _day_number(number[1], number[2].replace(",", "."), scale)
    midnight, rest = _day(words, order or order_shown(words))
    if fraction := re.fullmatch(r"(?:[.,]([0-9]*))?", rest):
        digits, doubt = fraction[1] or "", "digits" * words.isdigit()
        return Instant(midnight, float(f"0.{digits}") * DAY_S, _step_s(digits), scale, doubt)
    return _time_of_day(midnight, rest, scale)


def read_day_number(words: str) -> Instant:
    """Likewise, for words that must be a JD or an MJD."""
    if not re.fullmatch(_DAY_NUMBER, _without_scale(words)[0]):
        raise ValueError
    return read_instant(words)


def read_time(midnight: float, words: str) -> Instant:
    """The time of day that `words` name, on the day that begins at `midnight`."""
    return _time_of_day(midnight, *_without_scale(words))


def _without_scale(words: str) -> tuple[str, str]:
    named = re.search(_SCALE, words)
    if not named:
        return words, ""
    return words[: named.start()], _UNIFORM.get(named[1], "utc")


def _step_s(decimals: str) -> float:
    return DAY_S * 10.0 ** -len(decimals)


def _day_number(kind: str | None, digits: str, scale: str) -> Instant:
    days = float(digits)
    if not kind and days < 1e4:
        raise ValueError
    doubt = "serial" * (not kind and days < _LAST_SERIAL)
    days += MJD_ZERO * (kind == "mjd" or (not kind and days < 1e5))
    return Instant(days, 0.0, _step_s(digits.partition(".")[2]), scale, doubt)


def _day(words: str, order: str) -> tuple[float, str]:
    """The Julian date at which the day named at the start of `words` begins, and the rest."""
    if found := re.match(_YEAR_LAST, words):
        day, month, year = int(found[1]), int(found[3]), int(found[4])
        if len(found[4]) == 2:
            raise TwoDigitYear("its year has only two digits")
        # Nobody writes the month first with dots.
        if not order and found[2] != "." and day != month and max(day, month) <= 12:
            raise UnknownOrder("the day or the month could be first")
        day, month = (month, day) if order == "month first" else (day, month)
    elif found := next(filter(None, (re.match(form, words) for form in _CALENDARS)), None):
        named = [n for n, name in enumerate(_MONTHS, 1) if name.startswith(found["m"])]
        year, day = int(found["y"]), int(found["d"])
        month = int(found["m"]) if found["m"].isdigit() else sum(named)
    else:
        raise ValueError
    try:
        return YEAR_1 + date(year, month, day).toordinal() - 1, words[found.end() :]
    except ValueError:
        raise Impossible("the calendar has no such day; the order is year, month, day") from None


def _time_of_day(midnight: float, words: str, scale: str) -> Instant:
    found = re.fullmatch(_CLOCK, words)
    # A bare number is an hour only where something sets it off from its date.
    if not found or not (found[1] or found[4]):
        raise ValueError
    _, hour, _, minute, second, half, sign, zone_hours, zone_minutes = found.groups("")
    hours, minutes, seconds = int(hour), int(minute or 0), float(second.replace(",", ".") or 0)
    zone = int(sign + "1") * (60 * int(zone_hours or 0) + int(zone_minutes or 0))
    days, of_day = divmod(
        60 * (hours % 12 + 12 * (half == "pm") if half else hours) + minutes - zone, 1440
    )
    if (
        hours > (12 if half else 23)
        or minutes > 59
        or (seconds >= 61 if of_day == 1439 else seconds > 60)
    ):
        raise Impossible("that day has no such time; times run from 00:00:00 to 23:59:59")
    decimals = re.sub(r"^[0-9]*[.,]?", "", second)
    step_s = 10.0 ** -len(decimals) if second else 60.0 if minute else 3600.0
    doubt = "sixty" * (seconds >= 60)
    return Instant(
        midnight + days, 60.0 * of_day + seconds, step_s, "utc" if sign else scale, doubt
    )
