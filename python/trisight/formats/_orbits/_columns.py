"""What MPCORB lines and comet lines have in common: their numbers, dates and names.

Their dates are in TT. TDB differs by under 2 ms, far less than the last digit of either format.
"""

from __future__ import annotations

import datetime
import math
import re
import unicodedata
from typing import Any, NamedTuple

from ..._base.constants import YEAR_1
from ...errors import InputError

#: In a pattern: a number, and blanks before one.
NUMBER = r"([0-9]{1,7}\.[0-9]{1,17})"
NEXT = rf"[ \t]+{NUMBER}"
AUTHOR = "trisight"

_BEFORE_YEAR_1 = YEAR_1 - 1


class Line(NamedTuple):
    """What a line of either kind says."""

    name: str
    #: The packed designation and the readable one, which may hold other names of the object.
    packed: str
    readable: str
    epoch: float
    #: q, e, i, node, peri, and the time of perihelion in days from the epoch.
    elements: tuple[float, ...]
    #: Keywords for the Orbit.
    traits: dict[str, Any]


def midnight(year: int, month: int, day: int) -> float:
    """The Julian date at which a Gregorian day begins."""
    try:
        return datetime.date(year, month, day).toordinal() + _BEFORE_YEAR_1
    except ValueError:
        raise InputError(f"there is no date {year}-{month:02}-{day:02}") from None


def day_of(jd: float) -> datetime.date:
    """The Gregorian day that holds a Julian date."""
    if not 1 <= jd - _BEFORE_YEAR_1 < datetime.date.max.toordinal():
        raise InputError(f"JD {jd:.10g} is outside the years 1 to 9999")
    return datetime.date.fromordinal(math.floor(jd - _BEFORE_YEAR_1))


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


def optional(text: str, what: str) -> float | None:
    """The number in a field that may be blank."""
    try:
        value = float(text)
    except ValueError:
        if not text.strip():
            return None
        value = math.nan
    if not math.isfinite(value):
        raise InputError(f"{what} is {text.strip()!r}, which is not a number")
    return value


def plain_name(name: str) -> str:
    """`name` in printable ASCII, with single blanks, which is all that these files hold."""
    letters = (c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c))
    return re.sub(r"[^ -~]", "?", " ".join("".join(letters).split())) or "unnamed"


def short_name(name: str) -> str:
    """Seven columns for a name that has no packed form."""
    return (re.sub(r"[^0-9A-Za-z]", "", name)[:7] or "unnamed").ljust(7)
