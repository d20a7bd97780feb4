"""Point masses under Newton's law: chapter 4 of Trubnikov and Voronov."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .._base.arrays import Floats, floats, vectors
from ..errors import InputError
from ._domain import refuse


@dataclass(frozen=True, eq=False)
class Integrals:
    """The ten first integrals (Theorem 6.1). GM stands for each mass, so the last two carry G."""

    centre: Floats
    """The centre of mass at time zero: (..., 3)."""
    velocity: Floats
    """The velocity of the centre of mass: (..., 3)."""
    angular_momentum: Floats
    """About the origin: (..., 3)."""
    energy: Floats
    """The kinetic energy less the force function."""


def force_function(gm: ArrayLike, positions: ArrayLike) -> Floats:
    """The sum of gm[i] gm[j] / distance over pairs of `positions` (..., N, 3): equation 4.15."""
    gm = masses(gm)
    _, distances = separations(body_rows(positions, "positions", len(gm), 3))
    total: Floats = _over(np.outer(gm, gm), distances).sum(axis=(-1, -2)) / 2
    return total


def accelerations(gm: ArrayLike, positions: ArrayLike) -> Floats:
    """Newton's accelerations (..., N, 3) of bodies at `positions` (..., N, 3): equation 4.14."""
    gm = masses(gm)
    offsets, distances = separations(body_rows(positions, "positions", len(gm), 3))
    pulls = _over(np.broadcast_to(gm, (len(gm), len(gm))), distances**3)
    return np.asarray((pulls[..., None] * offsets).sum(axis=-2))


def integrals(gm: ArrayLike, states: ArrayLike, times: ArrayLike = 0.0) -> Integrals:
    """The first integrals of Newton's equations, from absolute `states` (..., N, 6) at `times`."""
    gm = masses(gm)
    states = body_rows(states, "states", len(gm), 6)
    return integrals_with(gm, states, times, force_function(gm, states[..., :3]))


def distance_bounds(positions: ArrayLike) -> tuple[Floats, Floats]:
    """The least and greatest distances (N, N) among samples of the `positions` (..., N, 3)."""
    positions = vectors(positions, "positions", 3, "au")
    if positions.ndim < 2 or not positions.size:
        raise InputError(f"positions must be (samples, bodies, 3); its shape is {positions.shape}")
    _, distances = separations(positions.reshape(-1, *positions.shape[-2:]))
    return distances.min(axis=0), distances.max(axis=0)


def integrals_with(gm: Floats, states: Floats, times: ArrayLike, potential: Floats) -> Integrals:
    """The integrals under any force function of the distances, whose value is `potential`."""
    x, v, times = states[..., :3], states[..., 3:], durations(times, "times", states)
    velocity = gm @ v / gm.sum()
    centre = gm @ x / gm.sum() - velocity * times[..., None]
    return Integrals(
        centre, velocity, gm @ np.cross(x, v), (v * v).sum(axis=-1) @ gm / 2 - potential
    )


def masses(gm: ArrayLike, least: int = 2) -> Floats:
    """`gm` as a list of `least` or more masses, of which some may be zero."""
    gm = floats(gm, "gm", "au3/day2")
    if gm.ndim != 1 or len(gm) < least:
        raise InputError(f"gm must list {least} or more bodies; its shape is {gm.shape}")
    refuse(~np.isfinite(gm) | (gm < 0), "gm must be finite and not negative")
    refuse(not gm.any(), "gm must be positive for at least one body")
    return gm


def body_rows(value: ArrayLike, name: str, count: int, width: int, hint: str = "") -> Floats:
    """`value` as positions (`width` 3) or states (6), one row for each of `count` bodies."""
    rows = floats(value, name, "au" if width == 3 else "")
    if rows.shape[-2:] != (count, width):
        wanted = f"one row for each body, (..., {count}, {width})"
        raise InputError(f"{name} must have {wanted}; its shape is {rows.shape}{hint}")
    refuse(np.isinf(rows), f"{name} must be finite")
    return rows


def durations(value: ArrayLike, name: str, rows: Floats) -> Floats:
    """`value` as times which broadcast with the leading axes of `rows` (..., bodies, width)."""
    times = floats(value, name, "day")
    refuse(np.isinf(times), f"{name} must be finite")
    try:
        np.broadcast_shapes(times.shape, rows.shape[:-2])
    except ValueError:
        shapes = f"{times.shape} and {rows.shape[:-2]}"
        raise InputError(f"{name} must broadcast with the stack of states, not {shapes}") from None
    return times


def ends(first: Floats, last: Floats) -> tuple[Floats, Floats]:
    """The two ends of a two-point problem, in one shape."""
    try:
        first, last = np.broadcast_arrays(first, last)
    except ValueError:
        raise InputError(f"first {first.shape} and last {last.shape} do not broadcast") from None
    return first, last


def separations(positions: Floats) -> tuple[Floats, Floats]:
    """The vector from body i to body j (..., N, N, 3), and its length."""
    offsets = positions[..., None, :, :] - positions[..., :, None, :]
    return offsets, np.linalg.norm(offsets, axis=-1)


def _over(weights: Floats, divisors: Floats) -> Floats:
    """The quotients (..., N, N) for distinct bodies, and zero where the weight is."""
    acting = (weights > 0) & ~np.eye(len(weights), dtype=bool)
    refuse(acting & (divisors == 0), "two bodies are at the same place")
    return np.divide(weights, divisors, out=np.zeros_like(divisors), where=acting)
