"""The outcome of fitting one object."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from ..observations import Observations
    from ..residuals import Residuals
    from . import Orbit


@dataclass(frozen=True, eq=False, repr=False)
class Fit:
    """An object's orbit, how well it meets the observations, and how far to trust it."""

    object: str
    #: "ok": one orbit, whose covariance describes its errors.
    #: "ambiguous": distinct orbits fit about equally; see `alternatives`.
    #: "short-arc": many orbits fit; `orbit` is a typical one, and carries weighted samples.
    #: "failed": there is no orbit.
    status: str
    #: The verdict in words.
    message: str
    model: str
    orbit: Orbit | None
    alternatives: list[Orbit]
    #: Against `orbit`, row for row with `observations`.
    residuals: Residuals
    #: This object's observations, in file order.
    observations: Observations

    @property
    def rms_arcsec(self) -> float:
        """The residuals' root mean square on one axis, unweighted, over the observations used."""
        return self.residuals.rms_arcsec

    @property
    def n_obs(self) -> int:
        """How many observations the object has."""
        return len(self.residuals)

    @property
    def n_used(self) -> int:
        """How many of them the orbit rests on."""
        return int(np.count_nonzero(self.residuals.used))

    def __str__(self) -> str:
        from .._report.fits import fit_page

        return fit_page(self).text()

    def _repr_html_(self) -> str:
        from .._report.fits import fit_page

        return fit_page(self).html()

    def __repr__(self) -> str:
        used = f"{self.n_used} of {self.n_obs} observations, rms {self.rms_arcsec:.3g} arcsec"
        return f"<Fit {self.object!r}: {self.status}, {used if self.orbit else self.message}>"
