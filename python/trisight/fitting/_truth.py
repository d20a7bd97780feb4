"""How far a fit is from the orbit that its observations were simulated from."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .._base.constants import AU_KM
from ..ephemeris import Ephemeris
from ..orbit import Orbit
from ..sky import separation_deg


class Misses(NamedTuple):
    """The misses at the epoch and at an ephemeris's last date, beside the errors there."""

    km: float
    expected_km: float
    arcsec: float
    expected_arcsec: float


def misses(truth: Orbit, orbit: Orbit, ahead: Ephemeris) -> Misses:
    """`ahead` is an ephemeris of `orbit`, which has a covariance."""
    assert orbit.covariance is not None
    real = truth.ephemeris(ahead.jd_utc[-1], ahead.site)
    return Misses(
        float(np.linalg.norm(orbit.state[:3] - truth.at(orbit.epoch).state[:3])) * AU_KM,
        np.sqrt(np.trace(orbit.covariance[:3, :3])) * AU_KM,
        3600 * separation_deg((ahead.ra_deg[-1], ahead.dec_deg[-1]), (real.ra_deg, real.dec_deg)),
        np.hypot(ahead.sigma_major_arcsec[-1], ahead.sigma_minor_arcsec[-1]),
    )
