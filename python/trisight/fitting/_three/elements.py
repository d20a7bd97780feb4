"""From three distances to the elements by way of the velocity, with every number on the way."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ... import kepler, lagrange
from ..._base.arrays import Floats
from ..._base.constants import GM_SUN
from ...lagrange._working import LIGHT_TIME
from ...sky import Frame, transform_vectors

Sightings = tuple[Floats, Floats, Floats]
Numbers = dict[str, Any]
"""By their symbols. Angles are in degrees, and velocities in au per 1/k days."""

K = GM_SUN**0.5


class Derivation(NamedTuple):
    """The three stages."""

    places: Numbers
    velocity: Numbers
    elements: Numbers


def derive(
    sightings: Sightings, distances: Floats, by_series: bool, obliquity: float
) -> Derivation:
    """The first approximation takes F and G `by_series`; the others from the sectors."""
    times, directions, observers = sightings
    days = times - times[0] - LIGHT_TIME * distances
    positions = observers + distances[:, None] * directions
    r = np.linalg.norm(positions, axis=1)
    theta = K * (days - days[1])[::2]
    velocity: Numbers = {"theta1, theta2": theta}
    if by_series:
        F, G = 1 - theta**2 / (2 * r[1] ** 3), theta - theta**3 / (6 * r[1] ** 3)
    else:
        eta1, eta2, eta = lagrange.sector_ratios(days, positions)
        triangle = np.linalg.norm(np.cross(positions[0], positions[2]))
        p = (eta * triangle / (theta[1] - theta[0])) ** 2
        F, G = 1 - (r[::2] - positions[::2] @ positions[1] / r[1]) / p, theta / [eta2, eta1]
        velocity |= {"eta1, eta2, eta": (eta1, eta2, eta), "[r1 r2], p": (triangle, p)}
    V = (F[0] * positions[2] - F[1] * positions[0]) / (F[0] * G[1] - F[1] * G[0])
    velocity |= {"F1, F2": F, "G1, G2": G, "V": V}
    places = {"rho": distances, "t'": days, **dict(zip("xyz", positions.T, strict=True)), "r": r}
    elements = _elements(positions[1], V, times[0] + days[1], np.degrees(obliquity))
    return Derivation(places, velocity, elements)


def _elements(position: Floats, V: Floats, jd_tdb: float, obliquity_deg: float) -> Numbers:
    position, V = transform_vectors([position, V], "equatorial", Frame.ecliptic(obliquity_deg))
    areas, r = np.cross(position, V), np.linalg.norm(position)
    p, a = areas @ areas, 1 / (2 / r - V @ V)
    i, node = np.arctan2(np.hypot(*areas[:2]), areas[2]), np.arctan2(areas[0], -areas[1])
    to_node = np.array([np.cos(node), np.sin(node), 0])
    u = np.arctan2(position @ np.cross(areas, to_node) / np.sqrt(p), position @ to_node)
    e_cos, e_sin = p / r - 1, np.sqrt(p) * (position @ V) / r
    e, v, n = np.hypot(e_cos, e_sin), np.arctan2(e_sin, e_cos), K / abs(a) ** 1.5
    E, M = (kepler.convert_anomaly(v, e, "true", kind) for kind in ("eccentric", "mean"))
    return {
        "epsilon": obliquity_deg,
        "position": position,
        "velocity": V,
        "W": areas,
        "i, node": (np.degrees(i), np.degrees(node) % 360),
        "p, a": (p, a),
        "e cos v, e sin v": (e_cos, e_sin),
        "e, q": (e, p / (1 + e)),
        "v, u, peri": np.degrees([v, u, u - v]) % 360,
        "E, M": np.degrees([E, M]) % 360 if e < 1 else np.degrees([E, M]),
        "n": np.degrees(n),
        "T": jd_tdb - M / n,
    }
