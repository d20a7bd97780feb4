"""Brightness: Bowell's H-G law for an asteroid, and the power law for a comet."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from .._base.arrays import Floats
from .._base.labels import labels

if TYPE_CHECKING:
    from ..observations import Observations

DEFAULT_G = 0.15
#: A comet's magnitude grows by 2.5 times this for each factor of ten in distance from the Sun.
DEFAULT_COMET_SLOPE = 4.0
# V less the band's magnitude, for an asteroid of ordinary colour.
_TO_V = {
    **{"U": -1.3, "B": -0.8, "V": 0.0, "R": 0.4, "I": 0.8, "J": 1.2, "H": 1.4, "K": 1.7},
    **{"u": -1.9, "g": -0.35, "r": 0.14, "i": 0.32, "z": 0.26, "y": 0.32, "Y": 0.7},
    **{"w": -0.13, "c": -0.05, "o": 0.33, "G": 0.28, "C": 0.4, "W": 0.4, "L": 0.2},
}
_CLIP_MAG = 1.0


def above_absolute(r: Floats, distance: Floats, phase: Floats, g: Any, comet_slope: Any) -> Floats:
    """The apparent magnitude less H. `comet_slope` is NaN for an asteroid; `phase` is radians."""
    t = np.tan(phase / 2)
    lit = (1 - g) * np.exp(-3.33 * t**0.63) + g * np.exp(-1.87 * t**1.22)
    asteroid = 5 * np.log10(r) - 2.5 * np.log10(np.maximum(lit, 1e-30))
    sunward = np.where(np.isnan(comet_slope), asteroid, 2.5 * comet_slope * np.log10(r))
    total: Floats = 5 * np.log10(distance) + sunward
    return total


def absolute_magnitudes(obs: Observations, above: Floats, owner: Any, count: int) -> Floats:
    """Each of `count` objects' H: the mean over its rows within a magnitude of their median.

    `above` is NaN for rows to leave out, and `owner` gives each row's object.
    """
    bands = labels(obs.band)
    h = obs.mag + np.array([_to_v(band) for band in bands.names])[bands.codes] - above
    rows = np.flatnonzero(np.isfinite(h) & (obs.mag != 0))
    rows = rows[np.lexsort((h[rows], owner[rows]))]
    h, owner = h[rows], owner[rows]
    sizes = np.bincount(owner, minlength=count)
    near = np.abs(h - h[(sizes.cumsum() - (sizes + 1) // 2)[owner]]) <= _CLIP_MAG
    totals, kept = (np.bincount(owner, values, count) for values in (h * near, near))
    means: Floats = np.divide(totals, kept, out=np.full(count, np.nan), where=kept > 0)
    return means


def _to_v(band: str) -> float:
    """ADES names a survey's band as in Pw or Sg, and Johnson's and Cousins's as in Vj or Rc."""
    surveyed = len(band) == 2 and band[0] in "APSL"
    return _TO_V.get(band[1] if surveyed else band[:1], 0.0)
