"""Ready disturbing functions: a third body, J2, and a whole field of harmonics."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from .._base.arrays import Floats, vectors
from ..errors import InputError
from ._callables import RowFunction
from ._disturbance import Disturbance
from ._domain import gravity, number, positive, refuse
from ._field import GravityField


def third_body(gm: float, position: Callable[[Floats], ArrayLike]) -> Disturbance:
    """R = gm (1/Δ - r·r'/r'³): a third body's pull, less its pull on the central body.

    `gm` is the third body's; `position(t)` gives its (n, 3) positions r' from the central body,
    in the frame of the elements: `sky.body_state` is equatorial, and `Orbit.elements` are not.
    """
    gm, where = gravity(gm), RowFunction(position, "position", 3)

    def function(t: Floats, r: Floats) -> Floats:
        body = where(t)
        return np.asarray(gm * (1 / _length(body - r) - np.vecdot(r, body) / _length(body) ** 3))

    def gradient(t: Floats, r: Floats) -> Floats:
        # Battin's form, which does not subtract two nearly equal pulls when the body is far.
        body = where(t)
        gap, distance = _length(body - r), _length(body)
        q = np.vecdot(r, r - 2 * body) / distance**2
        excess = q * (3 + 3 * q + q * q) / (1 + (gap / distance) ** 3)
        return np.asarray(-gm * (r + excess[:, None] * body) / gap[:, None] ** 3)

    return Disturbance.from_potential(function, gradient)


def oblateness(j2: float, radius: float, gm: float, pole: ArrayLike = (0, 0, 1)) -> Disturbance:
    """R = -gm J2 radius² P2(sin φ) / r³, for a central body whose axis points to `pole`."""
    gm = gravity(gm)
    size = gm * positive(radius, "radius", "au") ** 2
    strength, axis = number(j2, "j2") * size, vectors(pole, "pole", 3)
    refuse(axis.ndim > 1 or not 0 < _length(axis) < np.inf, "pole must be one non-zero vector")
    axis = axis / _length(axis)

    def function(t: Floats, r: Floats) -> Floats:
        distance = _length(r)
        return np.asarray(
            strength * (0.5 - 1.5 * (np.vecdot(r, axis) / distance) ** 2) / distance**3
        )

    def gradient(t: Floats, r: Floats) -> Floats:
        distance, z = _length(r)[:, None], np.vecdot(r, axis)[:, None]
        direction = (7.5 * (z / distance) ** 2 - 1.5) * r - 3 * z * axis
        return np.asarray(strength * direction / distance**5)

    return replace(Disturbance.from_potential(function, gradient), _central_gm=frozenset({gm}))


def rotating_field(field: GravityField, spin: float, angle: float = 0.0) -> Disturbance:
    """Every term of `field` but the central one, turning about z, in the field's own units.

    The body's x axis is at the longitude `angle` + `spin` t, in radians.
    """
    if not isinstance(field, GravityField):
        raise InputError(f"field must be a GravityField, not {type(field).__name__}")
    spin, angle, c = number(spin, "spin", "rad/s"), number(angle, "angle", "rad"), field.c
    c[0, 0] = 0
    rest = GravityField(field.gm, field.radius, c, field.s)

    def function(t: Floats, r: Floats) -> Floats:
        return rest.potential(_about_z(r, -angle - spin * t))

    def gradient(t: Floats, r: Floats) -> Floats:
        return _about_z(rest.gradient(_about_z(r, -angle - spin * t)), angle + spin * t)

    disturbance = Disturbance.from_potential(function, gradient)
    return replace(disturbance, _central_gm=frozenset({rest.gm}), _own_units=True)


def _length(rows: Floats) -> Floats:
    return np.asarray(np.sqrt(np.vecdot(rows, rows)))


def _about_z(rows: Floats, angle: Floats) -> Floats:
    turned = (rows[:, 0] + 1j * rows[:, 1]) * np.exp(1j * angle)
    return np.column_stack([turned.real, turned.imag, rows[:, 2]])
