"""How far an orbit misses each observation."""

from __future__ import annotations

import math
from bisect import bisect_left
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from ._base.arrays import Floats

if TYPE_CHECKING:
    from numpy.typing import NDArray

__all__ = ["Residuals"]


@dataclass(frozen=True, eq=False, repr=False)
class Residuals:
    """Observed minus computed, one row for each observation, in file order.

    A row is NaN if it has no observer, or if the orbit gives no position at its time.
    """

    #: On the sky, east and north of the computed place: that of RA includes cos(Dec). The star
    #: catalogue's bias is removed first.
    ra_arcsec: Floats
    dec_arcsec: Floats
    #: Whether the fit used the row. Against a fixed orbit: whether a fit could.
    used: NDArray[np.bool_]
    #: The squared residual in units of the row's errors; 2 on average when they are right.
    chi2: Floats
    #: Why each row that could not be fitted could not. Any other unused row is an outlier.
    reasons: dict[int, str]
    #: The errors by which a fit weighs the row: its own, with the clock's along the track, times
    #: the factor for a crowded night. `chi2` is without that factor.
    sigma_ra_arcsec: Floats = None  # type: ignore[assignment]
    sigma_dec_arcsec: Floats = None  # type: ignore[assignment]
    #: For each row in `reasons`, a short code that stays the same, such as "repeat".
    reason_codes: dict[int, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for name in ("sigma_ra_arcsec", "sigma_dec_arcsec"):
            if getattr(self, name) is None:
                vars(self)[name] = np.full(len(self.used), np.nan)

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


def _split(columns: dict[str, Any], parts: list[slice]) -> list[Residuals]:
    """The extension's columns, cut into `parts`."""
    unusable, found = columns.pop("unusable"), []
    for part in parts:
        own = slice(*(bisect_left(unusable["rows"], end) for end in (part.start, part.stop)))
        rows = [row - part.start for row in unusable["rows"][own]]
        why, codes = (
            dict(zip(rows, unusable[key][own], strict=True)) for key in ("reasons", "codes")
        )
        numbers = {name: column[part] for name, column in columns.items()}
        found.append(Residuals(**numbers, reasons=why, reason_codes=codes))
    return found
