"""Legendre functions and spherical functions (Trubnikov and Voronov, section 5.4).

Pnm(x) = (1 - x²)^(m/2) d^m Pn / dx^m, without the factor (-1)^m that SciPy includes.
`normalisation` is "none" for that function, "schmidt" for it times sqrt((2 - δm0)(n - m)!/(n + m)!)
and "full" for that times sqrt(2n + 1), which gives a real harmonic the mean square 1 on the sphere.
Angles are in radians.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._base.arrays import Floats, broadcast, floats, vectors
from ..errors import InputError
from ._callables import RowFunction
from ._domain import one_of, refuse, whole
from ._legendre import Complexes, Directions, packed, rows, series, unnormalising

__all__ = ["expand", "legendre", "legendre_table", "solid", "squared_norm", "surface", "synthesise"]


def legendre(degree: int, order: int, x: ArrayLike, normalisation: str = "none") -> Floats:
    """The associated Legendre function (106) at `x` in [-1, 1]. Order 0 gives the polynomial."""
    x = _argument(x)
    values = _function(degree, order, x.ravel(), _complement(x.ravel()), normalisation)
    return values.reshape(x.shape)[()]


def legendre_table(degree: int, x: ArrayLike, normalisation: str = "none") -> Floats:
    """Every Pnm up to `degree` at `x`, indexed [..., n, m], with zeros for m > n."""
    degree, x = whole(degree, "degree"), _argument(x)
    factors = _factors(np.arange(degree + 1), degree, normalisation)
    table = np.zeros((x.size, degree + 1, degree + 1))
    for n, row in enumerate(rows(degree, degree, x.ravel(), _complement(x.ravel()))):
        table[:, n, : n + 1] = row * factors[n, : n + 1]
    return table.reshape(*x.shape, degree + 1, degree + 1)


def surface(
    degree: int,
    order: int,
    colatitude: ArrayLike,
    longitude: ArrayLike,
    normalisation: str = "none",
) -> Complexes:
    """Pnm(cos θ) exp(imφ), equation (114). Its real and imaginary parts are the functions (112)."""
    shape, at = _directions(colatitude, longitude)
    return _surface(degree, order, at, normalisation).reshape(shape)[()]


def solid(degree: int, order: int, positions: ArrayLike, normalisation: str = "none") -> Complexes:
    """r^n Pnm(cos θ) exp(imφ) at (..., 3) `positions`: the harmonic polynomial (99)."""
    positions = vectors(positions, "positions", 3)
    flat = positions.reshape(-1, 3)
    values = _surface(degree, order, Directions.of(flat), normalisation)
    values *= np.linalg.norm(flat, axis=1) ** degree
    return values.reshape(positions.shape[:-1])[()]


def squared_norm(degree: int, order: int, normalisation: str = "none") -> float:
    """The integral of Pnm² over [-1, 1], equation (117)."""
    factor = _factor(degree, order, normalisation)
    result = (4 if order else 2) * factor * factor
    refuse(np.isinf(result), _OVERFLOW)
    return result


def expand(function: Callable[[Floats, Floats], ArrayLike], degree: int) -> tuple[Floats, Floats]:
    """The fully normalised cosine and sine coefficients, [n, m], of a function on the sphere.

    `function(colatitude, longitude)` is called on flat arrays. The quadrature is exact if
    it has no harmonic above `degree`; higher ones alias, so expand further and cut the result.
    """
    degree = whole(degree, "degree")
    nodes, weights = np.polynomial.legendre.leggauss(degree + 1)
    count = 2 * degree + 2
    colatitude = np.repeat(np.arccos(nodes), count)
    longitude = np.tile(np.arange(count) * (2 * np.pi / count), degree + 1)
    values = RowFunction(function, "function")(colatitude, longitude)
    refuse(not np.isfinite(values).all(), "function must be finite all over the sphere")
    spectra = np.fft.rfft(values.reshape(-1, count)).conj() * (weights / (2 * count))[:, None]
    result = np.zeros((degree + 1, degree + 1), dtype=np.complex128)
    for n, row in enumerate(rows(degree, degree, nodes, _complement(nodes))):
        result[n, : n + 1] = (row * spectra[:, : n + 1]).sum(axis=0)
    return result.real.copy(), result.imag.copy()


def synthesise(c: ArrayLike, s: ArrayLike, colatitude: ArrayLike, longitude: ArrayLike) -> Floats:
    """The sum of the functions (113), from fully normalised coefficients indexed [n, m]."""
    shape, at = _directions(colatitude, longitude)
    return series(packed(c, s)[None], at, np.ones(len(at.axial))).reshape(shape)[()]


_OVERFLOW = 'unnormalised functions of this degree and order overflow; use normalisation="full"'


def _factors(degrees: NDArray[np.intp], order: int, normalisation: str) -> Floats:
    """What multiplies the fully normalised functions, by degree and order."""
    if one_of(normalisation, "normalisation", ("none", "schmidt", "full")) == "none":
        factors = unnormalising(degrees, order)
        refuse(factors.max() > 1e305, _OVERFLOW)
        return factors
    column = (2.0 * degrees + 1) ** (-0.5 if normalisation == "schmidt" else 0.0)
    return np.broadcast_to(column[:, None], (len(degrees), order + 1))


def _factor(degree: int, order: int, normalisation: str) -> float:
    degree, order = whole(degree, "degree"), whole(order, "order")
    if order > degree:
        raise InputError(f"the order, {order}, must not exceed the degree, {degree}")
    return float(_factors(np.array([degree]), order, normalisation)[0, -1])


def _function(degree: int, order: int, x: Floats, y: Floats, normalisation: str) -> Floats:
    factor = _factor(degree, order, normalisation)
    return factor * deque(rows(degree, order, x, y, lowest=order), maxlen=1)[0][:, 0]


def _surface(degree: int, order: int, at: Directions, normalisation: str) -> Complexes:
    values = _function(degree, order, at.axial, at.equatorial, normalisation)
    return np.asarray(values * np.exp(1j * order * at.longitude))


def _argument(x: ArrayLike) -> Floats:
    x = floats(x, "x")
    refuse(np.abs(x) > 1, "x must lie in [-1, 1]; polynomials.complex_legendre takes any argument")
    return x


def _complement(x: Floats) -> Floats:
    return np.sqrt((1 - x) * (1 + x))


def _directions(colatitude: ArrayLike, longitude: ArrayLike) -> tuple[tuple[int, ...], Directions]:
    theta, phi = floats(colatitude, "colatitude", "rad"), floats(longitude, "longitude", "rad")
    refuse((theta < 0) | (theta > np.pi), "colatitude must lie in [0, pi], in radians")
    refuse(np.isinf(phi), "longitude must be finite")
    shape, (theta, phi) = broadcast(colatitude=theta, longitude=phi)
    return shape, Directions(np.cos(theta), np.sin(theta), phi)
