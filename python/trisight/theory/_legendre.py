"""Fully normalised Legendre functions, a degree at a time, and series in them."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._base.arrays import Floats, floats
from ..errors import InputError
from ._domain import refuse

Complexes = NDArray[np.complex128]

_RESCALE_EVERY = 16
_CHUNK = 1 << 15


class Directions(NamedTuple):
    """Points of the unit sphere, as flat arrays: the axial and equatorial parts, the longitude."""

    axial: Floats
    equatorial: Floats
    longitude: Floats

    @classmethod
    def of(cls, positions: Floats) -> Directions:
        """The directions of (n, 3) `positions`. The origin counts as the north pole."""
        x, y, z = positions.T
        rho = np.hypot(x, y)
        r = np.hypot(rho, z)
        z, r = np.where(r == 0, 1.0, z), np.where(r == 0, 1.0, r)
        return cls(z / r, rho / r, np.arctan2(y, x))


def _sectoral(order: int, y: Floats) -> tuple[Floats, NDArray[np.int32]]:
    """The functions whose degree equals their order, as mantissas and powers of two."""
    mantissa = np.ones((len(y), order + 1))
    exponent = np.zeros(mantissa.shape, dtype=np.int32)
    for m in range(1, order + 1):
        growth = np.sqrt(3.0 if m == 1 else 1 + 0.5 / m)
        mantissa[:, m], exponent[:, m] = np.frexp(mantissa[:, m - 1] * growth * y)
    mantissa[np.isnan(y)] = np.nan
    return mantissa, exponent.cumsum(axis=1, dtype=np.int32)


def rows(degree: int, order: int, x: Floats, y: Floats, lowest: int = 0) -> Iterator[Floats]:
    """For n = `lowest` to `degree`, the functions of orders `lowest` to min(n, `order`).

    Each is (points, orders). `x` is the argument and `y` is sqrt(1 - x²). The seed y^m underflows
    long before the functions that grow from it are small, so each order keeps its own exponent.
    """
    seeds, exponent = _sectoral(order, y)
    seeds, exponent = seeds[:, lowest:], exponent[:, lowest:]
    scale = np.ldexp(1.0, exponent)
    older, old = np.zeros((2, *seeds.shape))
    for k, n in enumerate(range(lowest, degree + 1)):
        m = np.arange(lowest, min(n, order + 1), dtype=np.float64)
        a = np.sqrt((4 * n * n - 1) / (n * n - m * m))
        b = np.sqrt(((n - 1) ** 2 - m * m) / abs(4 * (n - 1) ** 2 - 1))
        older[:, :k] = a * (x[:, None] * old[:, :k] - b * older[:, :k])
        older, old = old, older
        if n <= order:
            old[:, k] = seeds[:, k]
        if n % _RESCALE_EVERY == _RESCALE_EVERY - 1:
            shift = np.frexp(np.abs(old) + np.abs(older))[1]
            older, old, exponent = np.ldexp(older, -shift), np.ldexp(old, -shift), exponent + shift
            scale = np.ldexp(1.0, exponent)
        yield old[:, : k + 1] * scale[:, : k + 1]


def packed(c: ArrayLike, s: ArrayLike) -> Complexes:
    """C + iS from two tables indexed [n, m], without the orders that are all zero."""
    c, s = floats(c, "c"), floats(s, "s")
    if c.ndim != 2 or c.shape != s.shape or not c.size:
        raise InputError(f"c and s must be tables [n, m] of one shape, not {c.shape} and {s.shape}")
    refuse(~(np.isfinite(c) & np.isfinite(s)), "the coefficients must be finite")
    table = c + 1j * s
    refuse(np.triu(table, 1) != 0, "an order exceeds its degree; index the tables as [n, m]")
    table[:, 0] = c[:, 0]
    return table[:, : np.flatnonzero(table.any(axis=0)).max(initial=0) + 1]


def series(coefficients: Complexes, at: Directions, ratio: Floats) -> Floats:
    """The sums of ratio^n P̄nm (Cnm cos mλ + Snm sin mλ), as (points, sets).

    `coefficients` holds C + iS as (sets, degrees, orders).
    """
    sets, degrees, orders = coefficients.shape
    total = np.zeros((len(ratio), sets))
    step = max(1, _CHUNK // orders)
    for start in range(0, len(ratio), step):
        part = slice(start, start + step)
        phase = np.exp(1j * at.longitude[part, None] * np.arange(orders))
        power = np.ones(len(phase))
        for n, row in enumerate(rows(degrees - 1, orders - 1, at.axial[part], at.equatorial[part])):
            terms = np.vecdot(coefficients[:, n, : n + 1], (row * phase[:, : n + 1])[:, None])
            total[part] += power[:, None] * terms.real
            power = power * ratio[part]
    return total


def moments(degree: int, at: Directions, weights: Floats, ratio: Floats) -> Complexes:
    """The sums over the points of weight ratio^n P̄nm exp(imλ), as (degrees, orders)."""
    total = np.zeros((degree + 1, degree + 1), dtype=np.complex128)
    step = max(1, _CHUNK // (degree + 1))
    for start in range(0, len(ratio), step):
        part = slice(start, start + step)
        phase = np.exp(1j * at.longitude[part, None] * np.arange(degree + 1))
        for n, row in enumerate(rows(degree, degree, at.axial[part], at.equatorial[part])):
            total[n, : n + 1] += (weights[part] * ratio[part] ** n) @ (row * phase[:, : n + 1])
    return total


def unnormalising(degrees: NDArray[np.intp], order: int) -> Floats:
    """Pnm / P̄nm for each of `degrees` and orders 0 to `order`: 0 for m > n, inf on overflow."""
    n, m = degrees[:, None].astype(np.float64), np.arange(order + 1)
    steps = np.sqrt(np.maximum((n + m) * (n - m + 1), 0) / np.where(m == 1, 2, 1))
    steps[:, :1] = 1 / np.sqrt(2 * n + 1)
    with np.errstate(over="ignore", invalid="ignore"):
        return np.where(m > n, 0.0, np.cumprod(steps, axis=1))
