"""UTC, TT and TDB.

A UTC Julian date is the clock's reading (see `_clock`). Before 1960, when there was no UTC, it is
read as UT1. Every fit comes through here, so ERFA, which takes longer to import than a fit takes to
run, is left to the tests.
"""

from __future__ import annotations

from functools import cache
from typing import TYPE_CHECKING, Any

import numpy as np

from .._base.arrays import Floats, julian_dates
from .._base.clock import DAY_S, LAST_SECOND
from .._base.data import damaged, mapped

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

J2000 = 2451545.0
MJD_ZERO = 2400000.5
UTC_BEGINS = 2436934.5
IERS_PACKAGE = "astropy_iers_data"
_LAST_CALENDAR_DAY = 1e8
_TT_MINUS_TAI_S = 32.184

# While UTC ran at its own rate: from the first MJD on, TAI - UTC is
# offset + (MJD - origin) * rate, in seconds.
_DRIFTING_UTC = (
    (36934, 1.417818, 37300, 0.001296),
    (37300, 1.422818, 37300, 0.001296),
    (37512, 1.372818, 37300, 0.001296),
    (37665, 1.845858, 37665, 0.0011232),
    (38334, 1.945858, 37665, 0.0011232),
    (38395, 3.24013, 38761, 0.001296),
    (38486, 3.34013, 38761, 0.001296),
    (38639, 3.44013, 38761, 0.001296),
    (38761, 3.54013, 38761, 0.001296),
    (38820, 3.64013, 38761, 0.001296),
    (38942, 3.74013, 38761, 0.001296),
    (39004, 3.84013, 38761, 0.001296),
    (39126, 4.31317, 39126, 0.002592),
    (39887, 4.21317, 39126, 0.002592),
)
_LEAP_SECONDS_BEGIN = 41317

# Espenak and Meeus, "Five Millennium Canon of Solar Eclipses": TT - UT1 in seconds, as
# (first year, origin, years in a unit, coefficients from the constant up).
# fmt: off
_DELTA_T = (
    (-np.inf, 1820, 100, (-20, 0, 32)),
    (-500, 0, 100, (10583.6, -1014.41, 33.78311, -5.952053, -0.1798452, 0.022174192,
                    0.0090316521)),
    (500, 1000, 100, (1574.2, -556.01, 71.23472, 0.319781, -0.8503463, -0.005050998,
                      0.0083572073)),
    (1600, 1600, 1, (120, -0.9808, -0.01532, 1 / 7129)),
    (1700, 1700, 1, (8.83, 0.1603, -0.0059285, 0.00013336, -1 / 1174000)),
    (1800, 1800, 1, (13.72, -0.332447, 0.0068612, 0.0041116, -0.00037436, 0.0000121272,
                     -0.0000001699, 0.000000000875)),
    (1860, 1860, 1, (7.62, 0.5737, -0.251754, 0.01680668, -0.0004473624, 1 / 233174)),
    (1900, 1900, 1, (-2.79, 1.494119, -0.0598939, 0.0061966, -0.000197)),
    (1920, 1920, 1, (21.20, 0.84493, -0.076100, 0.0020936)),
    (1941, 1950, 1, (29.07, 0.407, -1 / 233, 1 / 2547)),
)
# fmt: on


def utc_to_tdb(jd_utc: ArrayLike) -> Any:
    """The TDB Julian dates of UTC Julian dates (UT1 before 1960).

    No leap second is assumed beyond the last one announced. NaN gives NaN.
    """
    jd = julian_dates(jd_utc, "jd_utc", "utc")
    return (jd + _tdb_minus_utc(jd))[()]


def tdb_to_utc(jd_tdb: ArrayLike) -> Any:
    """The UTC Julian dates (UT1 before 1960) of TDB Julian dates: `utc_to_tdb` inverted."""
    jd = julian_dates(jd_tdb, "jd_tdb", "tdb")
    tai = jd - (_tdb_minus_tt(np.where(is_date(jd), jd, np.nan)) + _TT_MINUS_TAI_S) / DAY_S
    knots, tai_minus_utc, _ = _utc_history()
    utc = tai - np.interp(tai, knots + tai_minus_utc / DAY_S, tai_minus_utc) / DAY_S
    if np.any(early := utc < UTC_BEGINS):
        utc = np.where(early, jd - _tdb_minus_utc(jd - _tdb_minus_utc(jd)), utc)
    return utc[()]


def is_date(jd: Floats) -> Any:
    """Whether a calendar holds these Julian dates; NaN is not a date."""
    return np.abs(jd) < _LAST_CALENDAR_DAY


def _tdb_minus_utc(jd_utc: Floats) -> Floats:
    """In days; NaN for a date that no calendar holds."""
    jd = np.where(is_date(jd_utc), jd_utc, np.nan).ravel()
    knots, tai_minus_utc, _ = _utc_history()
    seconds: Floats = np.interp(jd, knots, tai_minus_utc) + _TT_MINUS_TAI_S
    early = jd < UTC_BEGINS
    if early.any():
        seconds[early] = _delta_t(jd[early])
    return ((seconds + _tdb_minus_tt(jd)) / DAY_S).reshape(jd_utc.shape)


def _delta_t(jd_ut1: Floats) -> Floats:
    year = 2000.0 + (jd_ut1 - J2000 + 0.5) / 365.2425
    piece = np.searchsorted([first for first, *_ in _DELTA_T], year, side="right") - 1
    seconds = np.empty_like(year)
    for index in set(piece.tolist()):
        _, origin, unit, coefficients = _DELTA_T[index]
        rows = piece == index
        seconds[rows] = np.polyval(coefficients[::-1], (year[rows] - origin) / unit)
    return seconds


def _tdb_minus_tt(jd: Floats) -> Floats:
    """Seconds. The leading terms of Fairhead and Bretagnon's series, good to 20 microseconds."""
    t = ((jd - J2000) / 36525.0).astype(np.float32)
    seconds: Floats = (
        1657e-6 * np.sin(628.3076 * t + 6.2401)
        + 22e-6 * np.sin(575.3385 * t + 4.2970)
        + 14e-6 * np.sin(1256.6152 * t + 6.1969)
        + 10e-6 * t * np.sin(628.3076 * t + 4.2490)
    )
    return seconds


def day_length_s(midnight_jd_utc: Floats) -> Floats:
    """The seconds in the UTC days that begin at these dates: 86400, plus any step at the end."""
    knots, _, steps = _utc_history()
    at = knots[:-1].searchsorted(midnight_jd_utc + 1)
    return DAY_S + np.where(knots[at] == midnight_jd_utc + 1, steps[at], 0.0)


@cache
def _utc_history() -> Floats:
    """Three rows: the ends of each second that holds a step, TAI - UTC, and the step just made.

    TAI - UTC is a straight line between these dates.
    """
    eras = [*_DRIFTING_UTC, *((mjd, offset, 0, 0.0) for mjd, offset in _leap_seconds())]
    knots, before = [], None
    for mjd, offset, origin, rate in eras:
        value = offset + (mjd - origin) * rate
        old = before[0] + (mjd - before[1]) * before[2] if before else value
        knots.append((MJD_ZERO + mjd - 1 + LAST_SECOND / DAY_S, old, 0.0))
        knots.append((MJD_ZERO + mjd, value, round(value - old, 9)))
        before = offset, origin, rate
    return np.array(knots).T.copy()


def _leap_seconds() -> list[tuple[float, float]]:
    """Each MJD from 1972 on at which TAI - UTC took a new value, and that value."""
    with mapped(IERS_PACKAGE, "IERS_LEAP_SECOND_FILE", "data/Leap_Second.dat") as file:
        rows = [line.split() for line in file[:].splitlines() if not line.startswith(b"#")]
    try:
        steps = [(float(row[0]), float(row[4])) for row in rows if row]
        if steps[0][0] != _LEAP_SECONDS_BEGIN:
            raise ValueError("it does not begin in 1972")
    except (ValueError, IndexError) as error:
        raise damaged(IERS_PACKAGE, f"Leap_Second.dat: {error}") from None
    return steps
