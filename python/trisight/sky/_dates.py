"""Dates as people write them. The calendar is Gregorian at all times, as in ISO 8601."""

from __future__ import annotations

import time
from typing import TYPE_CHECKING, Any

import numpy as np

from .._base.arrays import julian_dates
from .._base.constants import DAY_S, UNIX_EPOCH, YEAR_1, YEAR_10000
from .._base.data import clock
from ..errors import InputError

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

_FORMS = "write 2025-03-14, 2025-03-14T21:30:00, 2025-03-14.896, JD 2460749.4, MJD 60748.9 or now"
_PRECISIONS = ("day", "minute", "second", "millisecond")


def parse_date(text: str, scale: str = "utc") -> float:
    """The Julian date, in `scale` ("utc" or "tdb"), that `text` names.

    The forms are 2025-03-14, 2025-03-14T21:30:00.5Z, 2025-03-14 23:30+02:00, 2025 Mar 14.896,
    JD 2460749.4, MJD 60748.9, a bare JD or five-digit MJD, "now", and any other that a file of
    observations may have. The text is taken to be in `scale` too, unless it ends in Z, UTC, a
    zone's offset, TAI, TT or TDB.
    """
    if scale not in ("utc", "tdb"):
        raise InputError(f"scale must be 'utc' or 'tdb', not {scale!r}")
    try:
        return _read(str(text), scale)
    except ValueError as error:
        raise InputError(
            f"cannot read the date {str(text)[:60]!r}: {str(error) or _FORMS}"
        ) from None


def as_written(text: str) -> tuple[float, float, bool]:
    """The Julian date in UTC, the seconds of its last digit, and whether it is a bare day."""
    from ._grammar import read_instant, tidy

    jd, words = parse_date(text), tidy(str(text))
    step_s = 0.0 if words.startswith("now") else read_instant(words).step_s
    return jd, step_s, step_s >= DAY_S and jd % 1 == 0.5


def _read(text: str, scale: str) -> float:
    from ._grammar import Impossible, Instant, read_instant, tidy

    words = tidy(text)
    if words.startswith("now") and words[3:].strip() in ("", "z", "ut", "utc", "tt", "tdb"):
        return Instant(UNIX_EPOCH + time.time() / DAY_S, 0.0, 0.0, "utc").jd(scale)
    instant = read_instant(words)
    # What is typed was not rounded by a program, and has no column's name to say that it is a date.
    if instant.doubt == "digits":
        raise ValueError
    if instant.doubt == "sixty":
        has_leaps = (instant.scale or scale) == "utc" and instant.seconds >= DAY_S
        if not (has_leaps and instant.seconds < clock().day_length_s(np.array(instant.day))):
            raise Impossible("that minute has no second 60; times run from 00:00:00 to 23:59:59")
    if not YEAR_1 <= instant.day < YEAR_10000:
        raise Impossible(f"it lies outside the years 1 to 9999; {_FORMS}")
    return instant.jd(scale)


def format_date(jd: ArrayLike, precision: str = "second", scale: str = "utc") -> Any:
    """Julian dates as ISO 8601 text, such as 2025-03-14T21:30:00; a str for a scalar.

    `precision` is "day" (the day that holds the instant), or "minute", "second" or "millisecond"
    (the nearest). `scale` ("utc" or "tdb") is that of both the dates and the text: only UTC has
    leap seconds. A date outside the years 1 to 9999, or NaN, is written as "JD" and the number.
    """
    if precision not in _PRECISIONS or scale not in ("utc", "tdb"):
        raise InputError(
            f"precision must be one of {', '.join(_PRECISIONS)} and scale utc or tdb, "
            f"not {precision!r} and {scale!r}"
        )
    dates = julian_dates(jd, "jd", scale)
    written = zip(clock().iso(dates.ravel(), precision, scale), dates.flat, strict=True)
    texts = [text or f"JD {date:.12g}" for text, date in written]
    return np.array(texts, dtype=str).reshape(dates.shape) if dates.ndim else texts[0]
