"""Dates as people write them. The calendar is Gregorian at all times, as in ISO 8601."""

from __future__ import annotations

import datetime
import re
import time
from typing import TYPE_CHECKING, Any

import numpy as np

from .._base.arrays import Floats, julian_dates
from .._base.clock import DAY_S, day_fraction, day_seconds
from ..errors import InputError
from ._time import MJD_ZERO, day_length_s, tdb_to_utc, utc_to_tdb

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

_UNIX_EPOCH = 2440587.5
_YEAR_1, _YEAR_10000 = 1721425.5, 5373484.5
_MONTHS = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
_FORMS = "write 2025-03-14, 2025-03-14T21:30:00, 2025-03-14.896, JD 2460749.4, MJD 60748.9 or now"
_NUMBER = r"(jd|mjd)? ?([+-]?\d+(?:\.\d*)?)"
_CALENDAR = (
    r"(\d{4})[-/. ](\d\d?|[a-z]{3,9})\.?[-/. ](\d\d?)"
    r"(?:(\.\d*)|[t _](\d\d?)(?::(\d\d)(?::(\d\d(?:[.,]\d*)?))?)?"
    r"(?: ?([+-])([01]\d):?([0-5]\d)?)?)?"
)
_UNITS = {
    "day": (DAY_S, 10),
    "minute": (60.0, 16),
    "second": (1.0, 19),
    "millisecond": (1e-3, 23),
}


def parse_date(text: str, scale: str = "utc") -> float:
    """The Julian date, in `scale` ("utc" or "tdb"), that `text` names.

    The forms are 2025-03-14, 2025-03-14T21:30:00.5Z, 2025-03-14 23:30+02:00, 2025 Mar 14.896,
    JD 2460749.4, MJD 60748.9, a bare JD or five-digit MJD, and "now". The text is taken to be in
    `scale` too, unless it ends in Z, UTC, a zone's offset, TT or TDB.
    """
    if scale not in ("utc", "tdb"):
        raise InputError(f"scale must be 'utc' or 'tdb', not {scale!r}")
    words = " ".join(str(text).lower().split())
    written = scale
    if suffix := re.search(r" ?(z|utc?|tt|tdb)$", words):
        words, written = words[: suffix.start()], "tdb" if suffix[1][0] == "t" else "utc"
    try:
        jd, written = _read(words, written)
        if not _YEAR_1 <= jd < _YEAR_10000:
            raise ValueError("it lies outside the years 1 to 9999")
    except ValueError as error:
        raise InputError(f"cannot read the date {str(text)[:60]!r}: {error}") from None
    if written == scale:
        return jd
    return float(utc_to_tdb(jd) if scale == "tdb" else tdb_to_utc(jd))


def _read(words: str, scale: str) -> tuple[float, str]:
    """A Julian date and the scale it is in, which is `scale` unless the words imply UTC."""
    if words == "now":
        return _UNIX_EPOCH + time.time() / DAY_S, "utc"
    if number := re.fullmatch(_NUMBER, words):
        return _day_number(number[1], float(number[2])), scale
    if fields := re.fullmatch(_CALENDAR, words):
        scale = "utc" if fields[8] else scale
        return _calendar_date(fields, scale), scale
    raise ValueError(_FORMS)


def _day_number(kind: str | None, value: float) -> float:
    if kind == "mjd" or (kind is None and 1e4 <= value < 1e5):
        return value + MJD_ZERO
    if kind == "jd" or _YEAR_1 <= value < _YEAR_10000:
        return value
    raise ValueError(_FORMS)


def _calendar_date(fields: re.Match[str], scale: str) -> float:
    year, month, day, fraction, hour, minute, second, sign, zone_h, zone_m = fields.groups("")
    named = [n for n, name in enumerate(_MONTHS, 1) if name.startswith(month)]
    number = int(month) if month.isdigit() else sum(named)
    try:
        midnight = _YEAR_1 + datetime.date(int(year), number, int(day)).toordinal() - 1
    except ValueError:
        raise ValueError("the calendar has no such day; the order is year, month, day") from None
    if fraction:
        return midnight + float("0" + fraction)
    hours, minutes, seconds = int(hour or 0), int(minute or 0), float(second.replace(",", ".") or 0)
    zone = int(sign + "1") * (60 * int(zone_h or 0) + int(zone_m or 0))
    days, of_day = divmod(60 * hours + minutes - zone, 1440)
    midnight += days
    length = float(day_length_s(np.array(midnight))) if scale == "utc" else DAY_S
    if hours > 23 or minutes > 59 or seconds >= 60 + (length - DAY_S if of_day == 1439 else 0):
        raise ValueError("that day has no such time; times run from 00:00:00 to 23:59:59")
    return midnight + float(day_fraction(60 * of_day + seconds, length))


def format_date(jd: ArrayLike, precision: str = "second", scale: str = "utc") -> Any:
    """Julian dates as ISO 8601 text, such as 2025-03-14T21:30:00; a str for a scalar.

    `precision` is "day" (the day that holds the instant), or "minute", "second" or "millisecond"
    (the nearest). `scale` ("utc" or "tdb") is that of both the dates and the text: only UTC has
    leap seconds. A date outside the years 1 to 9999, or NaN, is written as "JD" and the number.
    """
    if precision not in _UNITS or scale not in ("utc", "tdb"):
        raise InputError(
            f"precision must be one of {', '.join(_UNITS)} and scale utc or tdb, "
            f"not {precision!r} and {scale!r}"
        )
    dates = julian_dates(jd, "jd", scale)
    flat = dates.ravel()
    held = (flat >= _YEAR_1) & (flat < _YEAR_10000 - 1e-3)
    texts = _iso(np.where(held, flat, _UNIX_EPOCH), precision, scale)
    for row in np.flatnonzero(~held):
        texts[row] = f"JD {flat[row]:.12g}"
    return np.array(texts, dtype=str).reshape(dates.shape) if dates.ndim else texts[0]


def _iso(jd: Floats, precision: str, scale: str) -> list[str]:
    step_s, width = _UNITS[precision]
    midnight = np.floor(jd - 0.5) + 0.5
    length = day_length_s(midnight) if scale == "utc" and step_s <= 1 else np.full_like(jd, DAY_S)
    steps = 0.0 if precision == "day" else np.rint(day_seconds(jd - midnight, length) / step_s)
    ms = np.rint(steps * step_s * 1e3)
    carried = ms >= length * 1e3
    leaping = (ms >= DAY_S * 1e3) & ~carried  # written as second 59, then renamed
    ms = np.where(carried, DAY_S * 1e3, ms - 1e3 * leaping)
    instants = ((midnight - _UNIX_EPOCH) * DAY_S * 1e3 + ms).astype(np.int64).view("datetime64[ms]")
    texts: list[str] = np.datetime_as_string(instants).astype(f"U{width}").tolist()
    for row in np.flatnonzero(leaping):
        texts[row] = f"{texts[row][:17]}60{texts[row][19:]}"
    return texts
