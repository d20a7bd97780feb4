"""What follows from an orbit's elements: their errors, the MPC's U and the orbit's class."""

from __future__ import annotations

import math

import numpy as np

from .._base.arrays import Floats
from ..twobody import Elements, to_elements

NEO_PERIHELION_AU = 1.3
_GAUSS_DEG = math.degrees(0.01720209895)
_JUPITER_AU = 5.203
_ANGLES = [4, 5, 6]
_NUDGE = 1e-7
_EITHER_WAY = np.vstack([np.eye(6), -np.eye(6)])


def linear_sigmas(states: Floats, covariances: Floats) -> Floats:
    """The elements' errors (n, 8) for n orbits, through derivatives by central differences."""
    nudges = _NUDGE * np.linalg.norm(states.reshape(-1, 2, 3), axis=2).repeat(3, axis=1)
    changes = _changes(states[:, None] + nudges[:, None] * _EITHER_WAY, states)
    with np.errstate(all="ignore"):
        slopes = ((changes[..., :6] - changes[..., 6:]) / (2 * nudges)).swapaxes(0, 1).copy()
        sigmas: Floats = np.sqrt(np.abs((slopes @ covariances * slopes).sum(axis=2)))
    return sigmas


def sample_sigmas(state: Floats, states: Floats, weights: Floats) -> Elements:
    """Half the range that holds the middle 68% of each element."""
    ranges = []
    for changes in _changes(states, state):
        order = changes.argsort()
        low, high = changes[order[weights[order].cumsum().searchsorted([0.1587, 0.8413])]]
        ranges.append((float(high) - float(low)) / 2)
    return Elements(*ranges)


def _changes(states: Floats, centre: Floats) -> Floats:
    """The elements (8, ..., n) less those of `centre`, angles and perihelia the nearest way."""
    together = np.concatenate([centre[..., None, :], states], axis=-2)
    table = np.array(list(vars(to_elements(together, 0.0)).values()))
    with np.errstate(invalid="ignore"):
        changes: Floats = table[..., 1:] - table[..., :1]
        bound = table[0, ..., 1:] > 0
        turns = np.rint(changes[_ANGLES] / 360)
        turns[2] *= bound & (table[0, ..., :1] > 0)
        changes[_ANGLES] -= 360 * turns
        period = 360 / _GAUSS_DEG * np.abs(table[0, ..., 1:]) ** 1.5
        changes[7] -= np.where(bound, period * np.rint(changes[7] / period), 0)
    return changes


def uncertainty_u(elements: Elements, sigmas: Elements) -> int | None:
    """The MPC's U, from how far the longitude may run off in a decade. None unless bound."""
    if not elements.e < 1:
        return None
    years = elements.a_au**1.5
    sigma_period_days = 1.5 * sigmas.a_au / elements.a_au * years * 360 / _GAUSS_DEG
    days = elements.e * sigmas.tp_jd_tdb + 10 * sigma_period_days / years
    runoff_arcsec = days * _GAUSS_DEG / years * 3600 * 3
    if not runoff_arcsec < 648_000:
        return 9
    return max(0, math.floor(math.log(max(runoff_arcsec, 0.1)) * 9 / math.log(648_000)) + 1)


def orbit_class(elements: Elements, comet: bool) -> str:
    """The usual name for the orbit's kind. `comet` is whether the object is known to be one."""
    a, q, e = elements.a_au, elements.q_au, elements.e
    if e >= 1 and -a < 50 and e > 1.05:
        return "interstellar"
    if e >= 1 or (comet and a > 34.2):
        return "long-period comet"
    tilt = math.cos(math.radians(elements.i_deg))
    tisserand = _JUPITER_AU / a + 2 * tilt * math.sqrt(q * (1 + e) / _JUPITER_AU)
    if comet:
        if tisserand > 3:
            return "Encke-type comet" if a < _JUPITER_AU else "Chiron-type comet"
        return "Jupiter-family comet" if tisserand > 2 else "Halley-type comet"
    kinds = (
        ("Atira", a * (1 + e) < 0.983),
        ("Aten", a < 1),
        ("Apollo", q < 1.017),
        ("Amor", q < NEO_PERIHELION_AU),
        ("Mars-crosser", q < 1.666 and a < 3.2),
        ("Hungaria", a < 2 and e < 0.18 and 16 < elements.i_deg < 34),
        ("Hilda", 3.7 < a < 4.2 and e < 0.35),
        ("main belt", a < 4.6),
        ("Jupiter Trojan", a < 5.5 and e < 0.3),
        ("Jupiter-crosser", a < 5.5 or q < _JUPITER_AU),
        ("Centaur", a < 30.1),
    )
    return next((name for name, holds in kinds if holds), "trans-Neptunian")
