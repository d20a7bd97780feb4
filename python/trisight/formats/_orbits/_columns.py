"""What MPCORB lines and comet lines have in common: their numbers, dates and names.

Their dates are in TT. TDB differs by under 2 ms, far less than the last digit of either format.
"""

from __future__ import annotations

import math
import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from ..._base.constants import YEAR_1, YEAR_10000
from ...errors import InputError

AUTHOR = "trisight"
#: The slope that makes a comet's law an asteroid's, but for the phase.
INERT_SLOPE = 2.0

_REFORM = (1582, 10, 15)
_BEFORE_MARCH_0 = 1_721_118.5


class Day(NamedTuple):
    """A day of the calendar."""

    year: int
    month: int
    day: int

    def digits(self) -> str:
        return f"{self.year:04}{self.month:02}{self.day:02}"


def midnight(year: int, month: int, day: float, julian: bool = True) -> float:
    """The Julian date of a day, which must exist unless it is a float. The year 0 is 1 BC.

    As the catalogues of comets have it, the calendar is `julian` before 1582-10-15.
    """
    is_old = julian and (year, month, day) < _REFORM
    # Years begin in March here, so that the leap day comes last.
    y, m = year - (month < 3), (month + 9) % 12
    leaps = y // 4 - (2 if is_old else y // 100 - y // 400)
    jd = 365 * y + leaps + (153 * m + 2) // 5 + day + _BEFORE_MARCH_0
    if not 1 <= month <= 12 or (isinstance(day, int) and _day_of(jd, is_old) != (year, month, day)):
        raise InputError(f"there is no date {year}-{month:02}-{int(day):02}")
    return jd


@lru_cache(2**15)
def listed_day(text: str) -> float:
    """The Julian date at which a day such as 2021-03-22 begins; NaN for any other text."""
    found = re.fullmatch(r"([0-9]{4})[-/]?([0-9]{2})[-/]?([0-9]{2})(?:[T ].*)?", text)
    try:
        return midnight(int(found[1]), int(found[2]), int(found[3]), False) if found else math.nan
    except InputError:
        return math.nan


def day_of(jd: float) -> Day:
    """The day that holds a Julian date, in the calendar of its time."""
    if not YEAR_1 <= jd < YEAR_10000:
        raise InputError(f"JD {jd:.10g} is outside the years 1 to 9999")
    return _day_of(jd, jd < midnight(*_REFORM))


def _day_of(jd: float, is_julian: bool) -> Day:
    days = math.floor(jd - _BEFORE_MARCH_0) + 1
    if not is_julian:
        centuries = (4 * days - 5) // 146_097
        days += centuries - centuries // 4 - 2
    year, quarters = divmod(4 * days + 3, 1461)
    month, fifths = divmod(5 * (quarters // 4) + 2, 153)
    return Day(year + (month > 9), (month + 2) % 12 + 1, fifths // 5 + 1)


def fixed(value: float | None, width: int, decimals: int) -> str:
    """`value` in `width` columns, with fewer decimals if it needs the room. Blank for None."""
    if value is None:
        return " " * width
    for places in range(decimals, 0, -1):
        if len(text := f"{value:{width}.{places}f}") == width and math.isfinite(value):
            return text
    raise InputError(f"{value:.6g} does not fit in {width} columns")


def brightness(value: float | None, width: int, decimals: int) -> str:
    """Like `fixed`, for a number that is better left out than allowed to cost the line."""
    try:
        return fixed(value, width, decimals)
    except InputError:
        return " " * width


def angles(decimals: int, *degrees: float) -> str:
    """Angles two blanks apart, none of them rounded up to 360."""
    return "  ".join(f"{round(one, decimals) % 360:{decimals + 4}.{decimals}f}" for one in degrees)


def plain_name(name: str) -> str:
    """`name` in printable ASCII, with single blanks, which is all that these files hold."""
    if name.isascii() and name.isprintable():
        return " ".join(name.split()) or "unnamed"
    letters = (c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c))
    return re.sub(r"[^ -~]", "?", " ".join("".join(letters).split())) or "unnamed"


def short_name(name: str) -> str:
    """Seven columns for a name that has no packed form."""
    return (re.sub(r"[^0-9A-Za-z]", "", name)[:7] or "unnamed").ljust(7)
