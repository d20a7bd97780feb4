"""UT1 and the pole's place, read a day at a time from the IERS's fixed-width tables."""

from __future__ import annotations

from bisect import bisect_left
from functools import cache

import numpy as np

from .._base.arrays import Floats
from .._base.clock import DAY_S, day_seconds
from .._base.data import damaged, mapped
from ._time import IERS_PACKAGE, MJD_ZERO, day_length_s

_FIELDS = ("mjd", "ut1", "x", "y")
_C04_BEGINS, _FINALS_BEGIN = 37665, 41684


def midnights_around(jd_utc: Floats) -> tuple[Floats, np.ndarray, Floats]:
    """The MJDs that begin or end these finite dates' days, in order; where each date's own is
    among them; and how much of its day has passed."""
    mjd = jd_utc - MJD_ZERO
    day = np.floor(mjd)
    days = np.concatenate([day, day + 1])
    days.sort()
    days = np.concatenate([days[:1], days[1:][days[1:] != days[:-1]]])
    length = day_length_s(day + MJD_ZERO)
    return days, days.searchsorted(day), day_seconds(mjd - day, length) / length


def between(daily: Floats, index: np.ndarray, fraction: Floats) -> Floats:
    """Rows of values at `midnights_around`, taken along straight lines to the dates themselves.

    The fraction spreads a leap second over its day, and so does this the step in UT1 - UTC.
    """
    values: Floats = (daily[:, 1:] - daily[:, :-1]).take(index, 1)
    values *= fraction
    values += daily.take(index, 1)
    return values


def orientation_at(jd_utc: Floats) -> Floats:
    """`orientation` at any finite dates."""
    mjd, index, fraction = midnights_around(jd_utc)
    values = between(orientation(mjd), index, fraction)
    values[0] += (fraction - (jd_utc - MJD_ZERO - mjd[index])) * DAY_S
    return values


def orientation(mjd: Floats) -> Floats:
    """UT1 - UTC (seconds) and the pole's x and y (arcseconds) at ascending midnights: (3, n).

    They are zero before 1962, and the last prediction once the tables end.
    """
    values = np.zeros((3, len(mjd)))
    old, recent = mjd.searchsorted((_C04_BEGINS, _FINALS_BEGIN)).tolist()
    for read, first, begin, end in (
        (_c04, _C04_BEGINS, old, recent),
        (_finals, _FINALS_BEGIN, recent, len(mjd)),
    ):
        if begin < end:
            values[:, begin:end] = read().days(mjd[begin:end] - first)
    return values


class _Series:
    """A table with a line of text for each day. A line is converted when it is first wanted."""

    def __init__(self, table: np.ndarray) -> None:
        self._table, self._values = table, np.empty((3, len(table)))
        self._known = np.zeros(len(table), dtype=bool)

    def days(self, numbers: Floats) -> Floats:
        lines = np.minimum(numbers, len(self._table) - 1).astype(np.intp)
        if len(new := lines[~self._known[lines]]):
            for row, name in zip(self._values, _FIELDS[1:], strict=True):
                row[new] = list(map(float, self._table[name][new].tolist()))
            self._known[new] = True
        return self._values.take(lines, axis=1)


@cache
def _finals() -> _Series:
    """Bulletin A: from 1973 to a year after the package was made."""
    columns = ((7, 15), (58, 68), (18, 27), (37, 46))
    table = _table("IERS_A_FILE", "data/finals2000A.all", columns, _FINALS_BEGIN)
    return _Series(table[: bisect_left(table["ut1"], True, key=lambda text: not text.strip())])


@cache
def _c04() -> _Series:
    """The C04 series, which reaches back to 1962."""
    columns = ((16, 26), (50, 62), (26, 38), (38, 50))
    return _Series(_table("IERS_B_FILE", "data/eopc04.1962-now", columns, _C04_BEGINS))


def _table(
    attribute: str, name: str, columns: tuple[tuple[int, int], ...], first_mjd: int
) -> np.ndarray:
    """The file's lines as records of text, none of them read yet."""
    file = mapped(IERS_PACKAGE, attribute, name)
    start = file.rfind(b"\n", 0, file.find(b"%d.00" % first_mjd)) + 1
    width = file.find(b"\n", start) + 1 - start
    try:
        layout = np.dtype(
            {
                "names": _FIELDS,
                "formats": [f"S{end - begin}" for begin, end in columns],
                "offsets": [begin for begin, _ in columns],
                "itemsize": width,
            }
        )
        table = np.frombuffer(file, layout, (len(file) - start) // width, start)
        if float(table["mjd"][-1]) != first_mjd + len(table) - 1:
            raise ValueError("it is not one line a day")
    except (ValueError, IndexError) as error:
        raise damaged(IERS_PACKAGE, f"{name}: {error}") from None
    return table
