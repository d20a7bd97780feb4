"""Each observation's errors: stated ones where they make sense, never below what is believable."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ..._base.arrays import Floats
from ..._base.labels import Flags, Indices, Labels
from ._groups import groups

if TYPE_CHECKING:
    from .. import Observations

_FLOOR_ARCSEC = 0.05
_FLOORS_ARCSEC = {"OCC": 0.001}
_LARGEST_ARCSEC = 3600.0
_COARSE_TIME_S = 1.0
_LARGEST_TIME_S = 86400.0
_ROUNDING = 12**-0.5  # the standard deviation of a rounding error, in steps
_UNCROWDED = 4


class Errors:
    """Error ellipses on the sky, in arcseconds.

    They are the stated ones, with `assumed` standing in for each sigma that is absent or nonsense.
    """

    def __init__(self, obs: Observations, assumed: Floats, modes: Labels, cos_dec: Floats) -> None:
        rms = np.array((obs.rms_ra_arcsec, obs.rms_dec_arcsec))
        given = (rms > 0) & (rms <= _LARGEST_ARCSEC)
        #: Both sigmas came from the file.
        self.stated: Flags = given[0] & given[1]
        self.sigma_ra, self.sigma_dec = sigmas = np.where(given, rms, assumed)
        self.correlation = np.where(self.stated & (np.abs(obs.rms_corr) < 1), obs.rms_corr, 0.0)
        floor = modes.each([_FLOORS_ARCSEC.get(mode, _FLOOR_ARCSEC) for mode in modes.names])
        if len(tilted := self.correlation.nonzero()[0]):
            self._widen(tilted, floor[tilted])
        steps = np.array((obs.precision_ra_arcsec * cos_dec, obs.precision_dec_arcsec))
        np.maximum(sigmas, np.fmax(floor, steps * _ROUNDING), out=sigmas)

    def _widen(self, rows: Indices, floor: Floats) -> None:
        """Raise the axes of tilted ellipses to the floor, which their two sigmas alone can hide."""
        columns = self.sigma_ra, self.sigma_dec, self.correlation
        x, y, correlation = (column[rows] for column in columns)
        xx, yy, xy, least = x * x, y * y, correlation * x * y, floor * floor
        mean, half_gap = (xx + yy) / 2, np.hypot((xx - yy) / 2, xy)
        minor, major = np.maximum(mean - half_gap, least), np.maximum(mean + half_gap, least)
        narrow = mean - half_gap < least
        shrink = (major - minor) / np.maximum(2 * half_gap, 1e-300)
        x = np.sqrt((major + minor + shrink * (xx - yy)) / 2)
        y = np.sqrt((major + minor - shrink * (xx - yy)) / 2)
        for column, values in zip(columns, (x, y, shrink * xy / (x * y)), strict=True):
            column[rows[narrow]] = values[narrow]


def sigma_time(obs: Observations) -> Floats:
    """Seconds: the stated error, or the rounding of a time coarser than a second if larger."""
    rms, step = obs.rms_time_s, obs.precision_time_s
    stated = np.where((rms > 0) & (rms <= _LARGEST_TIME_S), rms, 0.0)
    return np.maximum(stated, np.where(step > _COARSE_TIME_S, step * _ROUNDING, 0.0))


def crowding(series: Indices, local_jd: Floats, usable: Flags) -> Floats:
    """sqrt(N / 4), at least 1, for the N usable rows of a series between two local noons."""
    nights = series[usable] * 2**22 + local_jd[usable].astype(np.int64)
    _, counts, index = groups(nights)
    factor = np.ones(len(usable))
    factor[usable] = np.sqrt(np.maximum(counts / _UNCROWDED, 1.0))[index]
    return factor
