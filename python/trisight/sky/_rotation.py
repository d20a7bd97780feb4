"""The Earth's rotation: from axes fixed in the crust (ITRF) to the ICRF.

IAU 2006 precession, the leading terms of the IAU 2000 nutation, UT1 and polar motion, as in chapter
5 of the IERS Conventions (2010). A site comes within a metre of where ERFA's full theory puts it,
without the time that ERFA takes to import and to sum its 1,365 terms.
"""

from __future__ import annotations

import numpy as np

from .._base.arrays import Floats
from .._base.clock import DAY_S
from ._iers import between, midnights_around, orientation
from ._time import J2000, MJD_ZERO

ARCSEC = np.pi / 648000.0
# The Earth's rotation angle in turns (5.15): at J2000, and what a day adds beyond one turn.
_ANGLE_AT_J2000, _GAIN_A_DAY = 0.7790572732640, 0.00273781191135448
_RADIANS_A_DAY = 2.0 * np.pi * (1.0 + _GAIN_A_DAY)
# The mean pole's X and Y (5.16) and s + XY / 2: arcseconds, by falling powers of the century.
_PRECESSION = np.array(
    [
        (0.0000059285, 0.000007578, -0.19861834, -0.4297829, 2004.191898, -0.016617),
        (0.0000001358, 0.001112526, 0.00190059, -22.4072747, -0.025896, -0.006951),
        (0.00001562, 0.00002798, -0.07257411, -0.00012268, 0.00380865, 0.000094),
    ]
).T[:, :, None]

# Delaunay's arguments l, l', F, D, Omega: arcseconds at J2000, a century, and a century squared.
_DELAUNAY = (
    (485868.249036, 1717915923.2178, 31.8792),
    (1287104.793048, 129596581.0481, -0.5532),
    (335779.526232, 1739527262.8478, -12.7512),
    (1072260.703692, 1602961601.2090, -6.3706),
    (450160.398036, -6962890.5431, 7.4722),
)
# Multiples of those arguments; then arcseconds of sine in longitude and of cosine in obliquity.
# Each term left out moves a site by under 0.1 m.
_NUTATION = np.array(
    [
        (0, 0, 0, 0, 1, -17.2064, 9.2052),
        (0, 0, 2, -2, 2, -1.3171, 0.5730),
        (0, 0, 2, 0, 2, -0.2276, 0.0978),
        (0, 0, 0, 0, 2, 0.2075, -0.0897),
        (0, 1, 0, 0, 0, 0.1476, 0.0074),
        (0, 1, 2, -2, 2, -0.0517, 0.0224),
        (1, 0, 0, 0, 0, 0.0711, -0.0007),
        (0, 0, 2, 0, 1, -0.0387, 0.0201),
        (1, 0, 2, 0, 2, -0.0301, 0.0129),
        (0, -1, 2, -2, 2, 0.0216, -0.0096),
        (0, 0, 2, -2, 1, 0.0128, -0.0069),
        (-1, 0, 2, 0, 2, 0.0123, -0.0053),
        (-1, 0, 0, 2, 0, 0.0157, -0.0001),
    ]
)
_TURNS = (_NUTATION[:, :5, None] * _DELAUNAY).sum(axis=1).T[:, :, None] / 1296000.0
_SIN_OBLIQUITY = 0.397777
_ALONG, _ACROSS = (_NUTATION[:, 5:] * (_SIN_OBLIQUITY, 1.0)).T[:, :, None].astype(np.float32)
# A century's change in the first term along the pole's path, and in that path's heading (radians).
_PRINCIPAL_TERM_A_CENTURY, _HEADING_A_CENTURY = -0.00695, 0.02236


class Rotation:
    """The Earth's attitude at n finite instants of UTC."""

    def __init__(self, jd_utc: Floats) -> None:
        mjd, index, fraction = midnights_around(jd_utc)
        days = mjd + (MJD_ZERO - J2000)
        daily = np.concatenate([orientation(mjd), _celestial_pole(days / 36525.0)])
        daily[1:] *= ARCSEC
        # All of the angle that is not the day's own turn, which leaves no jump at midnight.
        turns = _ANGLE_AT_J2000 - 0.5 + _GAIN_A_DAY * days
        daily[0] = 2.0 * np.pi * turns + daily[0] * (_RADIANS_A_DAY / DAY_S) - daily[5]
        daily[0] += daily[3] * daily[4] / 2
        angle, self._x, self._y, self._X, self._Y = between(daily[:5], index, fraction)
        angle += 2.0 * np.pi * fraction
        self._cos, self._sin = np.cos(angle), np.sin(angle)
        with np.errstate(invalid="ignore"):
            self._Z = np.sqrt(1.0 - self._X * self._X - self._Y * self._Y)

    def to_icrf(self, itrf: Floats) -> Floats:
        """Vectors fixed in the Earth, (3,) or (n, 3), on ICRF axes: (n, 3)."""
        return self._from_date(*self._of_date(itrf))

    def velocity(self, itrf: Floats) -> Floats:
        """How fast `to_icrf(itrf)` changes, a day."""
        x, y, z = self._of_date(itrf)
        return _RADIANS_A_DAY * self._from_date(-y, x, np.zeros_like(z))

    def _of_date(self, itrf: Floats) -> tuple[Floats, Floats, Floats]:
        """The components on axes that share the pole of date but do not turn with the Earth."""
        x, y, z = itrf.T
        x, y, z = x - self._x * z, y + self._y * z, z + self._x * x - self._y * y
        return self._cos * x - self._sin * y, self._sin * x + self._cos * y, z

    def _from_date(self, x: Floats, y: Floats, z: Floats) -> Floats:
        """Tip the pole of date back to the ICRF's (5.10)."""
        toward = self._X * x + self._Y * y
        tip = z - toward / (1.0 + self._Z)
        vectors = np.empty((len(z), 3))
        vectors[:, 0] = x + self._X * tip
        vectors[:, 1] = y + self._Y * tip
        vectors[:, 2] = self._Z * z - toward
        return vectors


def _celestial_pole(t: Floats) -> Floats:
    """X, Y and s + XY / 2 in arcseconds, `t` centuries from J2000: (3, n)."""
    pole: Floats = _PRECESSION[0] * t + _PRECESSION[1]
    for coefficients in _PRECESSION[2:]:
        pole = pole * t + coefficients
    along, across = _nutation(t)
    cos, sin = np.cos(_HEADING_A_CENTURY * t), np.sin(_HEADING_A_CENTURY * t)
    pole[0] += along * cos + across * sin
    pole[1] += across * cos - along * sin
    return pole


def _nutation(t: Floats) -> tuple[Floats, Floats]:
    """How far the true pole is from the mean one, along its path and across it, in arcseconds."""
    turns = _TURNS[0] + t * (_TURNS[1] + t * _TURNS[2])
    angles = (turns - np.rint(turns)).astype(np.float32) * np.float32(2.0 * np.pi)
    sines = np.sin(angles)
    # `sum` picks its order by the array's shape, which would tie a row to its batch.
    along, across = (terms.cumsum(0)[-1] for terms in (sines * _ALONG, np.cos(angles) * _ACROSS))
    return along + _PRINCIPAL_TERM_A_CENTURY * t * sines[0], across
