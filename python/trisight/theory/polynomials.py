"""Polynomials orthogonal on a complex segment and on a square (Trubnikov and Voronov, 5.3).

Coefficients run from the constant term upwards. At high degree they cancel when summed, so take
values from the functions that give values.
"""

from __future__ import annotations

from fractions import Fraction
from math import comb
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._base.arrays import Floats
from ..errors import InputError
from ..linalg import eig
from ._domain import refuse, whole
from ._legendre import Complexes

__all__ = [
    "complex_legendre",
    "complex_legendre_coefficients",
    "generating_function",
    "square_coefficients",
    "square_moment",
    "square_polynomial",
    "square_zeros",
]


def complex_legendre(
    degree: int, z: ArrayLike, lam: ArrayLike = 1.0, centre: ArrayLike = 0.0
) -> Complexes:
    """d^n/dz^n ((z - centre)² - λ²)^n / (2^n n!), equation (73), by the recurrence (77).

    These are orthogonal on the segment from centre - λ to centre + λ; the defaults give Legendre's.
    """
    degree = whole(degree, "degree")
    z, lam, centre = _complexes(z=z, lam=lam, centre=centre)
    w = z - centre
    older, old = np.zeros_like(w), 1 + 0 * (w + lam)
    with np.errstate(over="ignore", invalid="ignore"):
        for n in range(1, degree + 1):
            older, old = old, ((2 * n - 1) * w * old - (n - 1) * lam**2 * older) / n
    return _finite(old, ~np.isnan(w + lam))


def complex_legendre_coefficients(
    degree: int, lam: complex = 1.0, centre: complex = 0.0
) -> Complexes:
    """The coefficients in z of `complex_legendre`, by (66)."""
    degree = whole(degree, "degree")
    half, middle = _complexes(lam=lam, centre=centre)
    refuse(half.ndim > 0, "lam and centre must be single numbers")
    result = np.zeros(degree + 1, dtype=np.complex128)
    with np.errstate(over="ignore", invalid="ignore"):
        for power in range(degree, -1, -1):
            result = np.roll(result, 1) - middle * result
            k, odd = divmod(degree - power, 2)
            if not odd:
                term = Fraction(comb(degree, k) * comb(2 * (degree - k), degree), 2**degree)
                result[0] += (float(term) if term < 1e308 else np.inf) * (-(half**2)) ** k
    return _finite(result, ~np.isnan(half + middle))


def generating_function(
    z: ArrayLike, w: ArrayLike, lam: ArrayLike = 1.0, centre: ArrayLike = 0.0
) -> Complexes:
    """1 / √(1 - 2(z - centre) w + λ²w²), the sum of `complex_legendre` times w^n: (86).

    The sum converges while |w| is less than at either zero of the root, whose principal value is
    taken. For the polynomials (65) over n!, which are 2^n times these, give 2w: (85).
    """
    z, w, lam, centre = _complexes(z=z, w=w, lam=lam, centre=centre)
    with np.errstate(over="ignore", invalid="ignore"):
        square = 1 - 2 * (z - centre) * w + (lam * w) ** 2
        refuse(square == 0, "the generating function is infinite at this w")
        return np.asarray(1 / np.sqrt(square), np.complex128)[()]


def square_moment(j: int, k: int) -> Fraction:
    """The integral of z^j conj(z)^k |dz| round the square with corners ±1 ± i, exactly: (87)."""
    j, k = whole(j, "j"), whole(k, "k")
    if (j - k) % 4:
        return Fraction(0)
    # All sides are alike. On z = 1 + iy the integrand f = Σ f[m] (iy)^m = (1 + iy)^j (1 - iy)^k
    # has coefficients that follow from its logarithmic derivative.
    f = [1, j - k]
    for m in range(1, j + k):
        f.append(((j - k) * f[m] + (m - 1 - j - k) * f[m - 1]) // (m + 1))
    return 8 * sum((Fraction((-1) ** m * c, 2 * m + 1) for m, c in enumerate(f[::2])), Fraction(0))


def square_coefficients(degree: int) -> list[Fraction]:
    """The exact coefficients of the monic polynomial orthogonal on the square's contour."""
    degree = whole(degree, "degree")
    powers = range(degree % 4, degree + 1, 4)
    system = [[square_moment(j, k) for j in powers] for k in powers[:-1]]
    for k, pivot in enumerate(system):
        pivot[k:] = [entry / pivot[k] for entry in pivot[k:]]
        for row in system[k + 1 :]:
            row[k:] = [entry - row[k] * top for entry, top in zip(row[k:], pivot[k:], strict=True)]
    solution = [Fraction(1)]
    for k, row in reversed(list(enumerate(system))):
        terms = (entry * known for entry, known in zip(row[k + 1 :], solution, strict=True))
        solution.insert(0, -sum(terms, Fraction(0)))
    result = [Fraction(0)] * (degree + 1)
    result[degree % 4 :: 4] = solution
    return result


def square_polynomial(degree: int, z: ArrayLike, *, orthonormal: bool = False) -> Complexes:
    """The polynomial orthogonal on the square's contour, at `z`: monic, or of unit norm."""
    degree = whole(degree, "degree")
    (z,) = _complexes(z=z)
    first_norm, h = _recurrence(degree)
    values = np.empty((*z.shape, h.shape[1] + 1), dtype=np.complex128)
    with np.errstate(over="ignore", invalid="ignore"):
        values[..., 0] = z ** (degree % 4) / first_norm + 0 * z
        w = z**4
        for k, column in enumerate(h.T):
            known = (values[..., : k + 1] * column[: k + 1]).sum(axis=-1)
            values[..., k + 1] = (w * values[..., k] - known) / column[k + 1]
        scale = 1.0 if orthonormal else first_norm * np.prod(np.diagonal(h, -1))
        return _finite(values[..., -1] * scale, ~np.isnan(z))


def square_zeros(degree: int) -> Complexes:
    """The zeros of `square_polynomial`, by rising modulus. Those off the origin come in fours."""
    degree = whole(degree, "degree")
    origin = np.zeros(degree % 4, dtype=np.complex128)
    if degree < 4:
        return origin
    w = np.asarray(eig(_recurrence(degree)[1][:-1])[0], dtype=np.complex128)
    roots = w[np.argsort(np.abs(w))] ** 0.25
    return np.concatenate([origin, np.outer(roots, [1, 1j, -1, -1j]).ravel()])


def _recurrence(degree: int) -> tuple[float, Floats]:
    """The norm of z^r, r = degree mod 4, and the h in z⁴ p[k] = Σ h[j, k] p[j].

    p[k] is the orthonormal polynomial of degree r + 4k: by Lemma 5.3 no others enter. This is (93)
    four degrees at a time, its integrals taken by a Gauss rule that is exact for them.
    """
    y, weights = np.polynomial.legendre.leggauss(degree + 1)
    z, count = 1 + 1j * y, degree // 4
    basis = np.empty((count + 1, degree + 1), dtype=np.complex128)
    first = np.sqrt(4 * weights) * z ** (degree % 4)
    first_norm = float(np.linalg.norm(first))
    basis[0] = first / first_norm
    h = np.zeros((count + 1, count))
    for k in range(count):
        new = z**4 * basis[k]
        for _ in range(2):  # the second pass removes what rounding left of the first
            overlap = (basis[: k + 1] @ new.conj()).real
            new -= overlap @ basis[: k + 1]
            h[: k + 1, k] += overlap
        h[k + 1, k] = np.linalg.norm(new)
        basis[k + 1] = new / h[k + 1, k]
    return first_norm, h


def _complexes(**values: ArrayLike) -> tuple[Complexes, ...]:
    try:
        arrays = np.broadcast_arrays(*(np.asarray(v, dtype=np.complex128) for v in values.values()))
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{', '.join(values)} must be numbers that broadcast: {error}") from None
    for name, array in zip(values, arrays, strict=True):
        refuse(np.isinf(array), f"{name} must be finite")
    return arrays


def _finite(result: ArrayLike, known: Any) -> Complexes:
    refuse(known & ~np.isfinite(result), "the polynomial overflows a float; lower the degree")
    return np.asarray(result)[()]
