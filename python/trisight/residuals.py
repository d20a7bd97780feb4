"""How far an orbit misses each observation."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ._base.arrays import Floats

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from .observations._sightlines import Sightlines

__all__ = ["Residuals"]

# The extension's table holds these, and then the two distances and the phase angle.
_COLUMNS = 7


@dataclass(frozen=True, eq=False, repr=False)
class Residuals:
    """Observed minus computed, one row for each observation, in file order.

    A row is NaN if it has no observer, or if the orbit gives no position at its time.
    """

    #: On the sky: that of RA includes cos(Dec). The star catalogue's bias is removed first.
    ra_arcsec: Floats
    dec_arcsec: Floats
    #: Whether the fit used the row. Against a fixed orbit: whether a fit could.
    used: NDArray[np.bool_]
    #: The squared residual in units of the row's errors; 2 on average when they are right.
    chi2: Floats
    #: Why each row that could not be fitted could not. Any other unused row is an outlier.
    reasons: dict[int, str]

    @property
    def rms_arcsec(self) -> float:
        """The root mean square on one axis, unweighted, over the rows used."""
        squares = (self.ra_arcsec**2 + self.dec_arcsec**2)[self.used].tolist()
        return math.sqrt(math.fsum(squares) / (2 * len(squares))) if squares else math.nan

    def __len__(self) -> int:
        return len(self.used)

    def __repr__(self) -> str:
        used = np.count_nonzero(self.used)
        return f"<Residuals: {used} of {len(self)} used, rms {self.rms_arcsec:.3g} arcsec>"


def _from_table(table: Floats, reasons: dict[int, str]) -> Residuals:
    [whole] = _split(table, [slice(None)], [reasons])
    return whole


def _split(table: Floats, parts: list[slice], reasons: list[dict[int, str]]) -> list[Residuals]:
    ra, dec, chi2, flags = table[:, :4].T.copy()
    used = flags == 1
    return [
        Residuals(ra[rows], dec[rows], used[rows], chi2[rows], why)
        for rows, why in zip(parts, reasons, strict=True)
    ]


def _sightings(lines: Sightlines) -> Floats:
    """The lines of sight as the extension's rows."""
    clock = np.where(lines.stated | (lines.sigma_time > 0), lines.sigma_time, np.nan)
    errors = (lines.sigma_ra, lines.sigma_dec, lines.correlation, clock, lines.crowding)
    return np.column_stack(
        [lines.jd_tdb, lines.ra, lines.dec, lines.observer, *errors, lines.usable]
    )
