"""A gravity field given by its spherical harmonics."""

from __future__ import annotations

from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from .._base.arrays import Floats, floats, vectors
from ..errors import InputError
from ._domain import positive, refuse, whole
from ._legendre import Complexes, Directions, moments, packed, series, unnormalising


class GravityField:
    """U = gm/r Σ (radius/r)^n P̄nm(sin φ) (c[n, m] cos mλ + s[n, m] sin mλ), equation (46).

    `c` and `s` are fully normalised; c[0, 0] is 1 for a whole field and 0 for its disturbing part.
    The series converges outside the smallest sphere that holds the body.
    """

    def __init__(self, gm: float, radius: float, c: ArrayLike, s: ArrayLike) -> None:
        self._gm = positive(gm, "gm", "km3/s2")
        self._radius = positive(radius, "radius", "km")
        self._table = packed(c, s)

    @classmethod
    def from_unnormalised(
        cls, gm: float, radius: float, c: ArrayLike, s: ArrayLike
    ) -> GravityField:
        """The field with the coefficients of (38), indexed [n, m]: c[0, 0] = 1, c[n, 0] = -Jn."""
        table = packed(c, s)
        table *= _unnormalising(table)
        return cls(gm, radius, table.real, table.imag)

    @classmethod
    def from_zonal(cls, gm: float, radius: float, j: ArrayLike) -> GravityField:
        """The axially symmetric field whose coefficients `j` are J2, J3, and so on."""
        c = np.concatenate([[1.0, 0.0], -floats(j, "j").ravel()])[:, None]
        return cls.from_unnormalised(gm, radius, c, np.zeros_like(c))

    @classmethod
    def from_inertia(
        cls,
        gm: float,
        radius: float,
        moments: ArrayLike,
        products: ArrayLike = (0, 0, 0),
        mass: float = 1.0,
    ) -> GravityField:
        """The field of degree 2 from the `moments` of inertia A, B, C about x, y and z: (34).

        J2 = (2C - A - B) / (2 mass radius²). `products` are the integrals D, E, F of yz, zx and xy.
        Both are about the centre of mass, in the unit of `mass` times that of `radius` squared.
        """
        radius = positive(radius, "radius", "km")
        unit = positive(mass, "mass", "kg") * radius**2
        given = vectors(moments, "moments", 3, "kg km2"), vectors(products, "products", 3, "kg km2")
        refuse(max(x.ndim for x in given) > 1, "moments and products must be three numbers each")
        (A, B, C), (D, E, F) = (x / unit for x in given)
        refuse(
            2 * max(A, B, C) > (A + B + C) * (1 + 1e-12),
            "no body has these moments: none can exceed the sum of the other two",
        )
        refuse(
            max(A, B, C) > 100, "the moments far exceed mass * radius**2: give mass, in their unit"
        )
        c = [[1, 0, 0], [0, 0, 0], [(A + B) / 2 - C, E, (B - A) / 4]]
        return cls.from_unnormalised(gm, radius, c, [[0, 0, 0], [0, 0, 0], [0, D, F / 2]])

    @classmethod
    def from_masses(
        cls, gm: ArrayLike, positions: ArrayLike, radius: float, degree: int
    ) -> GravityField:
        """The field, to `degree`, of n masses `gm` at (n, 3) `positions`: the integrals (30)."""
        gm, radius = floats(gm, "gm", "km3/s2"), positive(radius, "radius", "km")
        positions, degree = vectors(positions, "positions", 3, "km"), whole(degree, "degree")
        if gm.shape != positions.shape[:-1]:
            raise InputError(f"gm {gm.shape} needs one number for each position {positions.shape}")
        refuse(~np.isfinite(positions), "positions must be finite")
        total, positions = positive(gm.sum(), "the sum of gm"), positions.reshape(-1, 3)
        ratio = np.linalg.norm(positions, axis=1) / radius
        table = moments(degree, Directions.of(positions), gm.ravel() / total, ratio)
        table /= 2 * np.arange(degree + 1)[:, None] + 1
        return cls(total, radius, table.real, table.imag)

    @property
    def gm(self) -> float:
        """The gravitational parameter."""
        return self._gm

    @property
    def radius(self) -> float:
        """The reference radius."""
        return self._radius

    @property
    def degree(self) -> int:
        """The highest degree."""
        return len(self._table) - 1

    @property
    def c(self) -> Floats:
        """A copy of the fully normalised cosine coefficients, [n, m]."""
        return _square(self._table.real)

    @property
    def s(self) -> Floats:
        """A copy of the fully normalised sine coefficients, [n, m]."""
        return _square(self._table.imag)

    @property
    def j(self) -> Floats:
        """The zonal coefficients by degree: j[2] is J2, and j[0] is -1."""
        return -self._table[:, 0].real * np.sqrt(2.0 * np.arange(self.degree + 1) + 1)

    def unnormalised(self) -> tuple[Floats, Floats]:
        """The cosine and sine coefficients of (38), indexed [n, m]."""
        factors = _unnormalising(self._table)
        table = self._table / np.where(factors == 0, 1.0, factors)
        return _square(table.real), _square(table.imag)

    def amplitudes(self) -> tuple[Floats, Floats]:
        """The amplitudes Jnm and longitudes λnm (radians) of (43), indexed [n, m]; 0 for m = 0."""
        c, s = self.unnormalised()
        c[:, 0] = 0
        return np.hypot(c, s), np.arctan2(s, c) / np.maximum(np.arange(len(c)), 1)

    def truncated(self, degree: int, order: int | None = None) -> GravityField:
        """The field without the terms above `degree` or above `order`."""
        order = degree if order is None else order
        table = self._table[: whole(degree, "degree") + 1, : whole(order, "order") + 1]
        return GravityField(self.gm, self.radius, table.real, table.imag)

    def potential(self, positions: ArrayLike) -> Floats:
        """U at (..., 3) `positions`."""
        return (self._sum(self._table[None], positions) * self.gm / self.radius)[..., 0][()]

    def gradient(self, positions: ArrayLike) -> Floats:
        """The attraction at (..., 3) `positions`, in the same axes. The poles are ordinary."""
        return self._sum(self._derivatives, positions) * (self.gm / self.radius**2)

    def __repr__(self) -> str:
        return f"GravityField(gm={self.gm!r}, radius={self.radius!r}, degree={self.degree})"

    @cached_property
    def _derivatives(self) -> Complexes:
        """The coefficients of dU/dx, dU/dy, dU/dz: harmonic series one degree longer.

        Cunningham's relations, fully normalised. They do not divide by the cosine of the latitude.
        """
        degrees, orders = self._table.shape
        n, m = np.ogrid[:degrees, :orders]
        table = self._table * np.sqrt((2 * n + 1) / (2 * n + 3))
        gap = np.maximum(n - m, 0) + 1
        up = table * np.sqrt((n + m + 1) * (n + m + 2) * (1 + (m == 0))) / 2
        down = (table * np.sqrt(gap * (gap + 1) * (1 + (m == 1))) / 2)[:, 1:]
        x, y, z = result = np.zeros((3, degrees + 1, orders + 1), dtype=np.complex128)
        x[1:, 1:] -= up
        x[1:, :-2] += down
        y[1:, 1:] -= 1j * up
        y[1:, :-2] -= 1j * down
        z[1:, :-1] -= table * np.sqrt((n + m + 1) * gap)
        return result

    def _sum(self, coefficients: Complexes, positions: ArrayLike) -> Floats:
        positions = vectors(positions, "positions", 3, "km")
        flat = positions.reshape(-1, 3)
        with np.errstate(all="ignore"):
            ratio = self.radius / np.linalg.norm(flat, axis=1)
            total = ratio[:, None] * series(coefficients, Directions.of(flat), ratio)
        total = total.reshape(*positions.shape[:-1], len(coefficients))
        refuse(
            np.isfinite(positions).all(axis=-1) & ~np.isfinite(total).all(axis=-1),
            f"the series diverges so far inside the radius {self.radius}; check the unit",
        )
        return np.asarray(total)


def _unnormalising(table: Complexes) -> Floats:
    factors = unnormalising(np.arange(len(table)), table.shape[1] - 1)
    refuse(
        factors.max() > 1e290,
        "unnormalised coefficients of this order underflow; use the fully normalised c and s",
    )
    return factors


def _square(table: Floats) -> Floats:
    return np.pad(table, [(0, 0), (0, len(table) - table.shape[1])])
