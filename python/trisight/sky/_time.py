"""UTC and TDB.

A UTC Julian date is the clock's reading over 86,400 seconds, and the day's last second holds any
leap second too. Before 1960, when there was no UTC, it is read as UT1.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from .._base.arrays import julian_dates
from .._base.data import clock

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


def utc_to_tdb(jd_utc: ArrayLike) -> Any:
    """The TDB Julian dates of UTC Julian dates (UT1 before 1960).

    No leap second is assumed beyond the last one announced. NaN gives NaN.
    """
    return clock().utc_to_tdb(julian_dates(jd_utc, "jd_utc", "utc"))[()]


def tdb_to_utc(jd_tdb: ArrayLike) -> Any:
    """The UTC Julian dates (UT1 before 1960) of TDB Julian dates: `utc_to_tdb` inverted."""
    return clock().tdb_to_utc(julian_dates(jd_tdb, "jd_tdb", "tdb"))[()]
