"""Checked arguments, as the named columns that the classical kernels take."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._base.arrays import Floats, checked_threads, floats, julian_dates, vectors
from .._base.broadcast import common_shape, place, value_at
from ..errors import InputError

Columns = dict[str, Floats]
"""Named arguments, each with its numbers for one row on its last axis."""


def scalars(**arrays: Floats) -> Columns:
    """The columns of arguments that give one number a row."""
    return {name: array[..., None] for name, array in arrays.items()}


def spread(columns: Columns) -> tuple[tuple[int, ...], Columns]:
    """The shape that `columns` broadcast to, and each of them with a row for every place in it."""
    shape = common_shape(**{name: column.shape[:-1] for name, column in columns.items()})
    return shape, {
        name: np.broadcast_to(column, shape + column.shape[-1:]).reshape(-1, column.shape[-1])
        for name, column in columns.items()
    }


def joined(columns: Columns) -> Floats:
    """The broadcast `columns`, side by side on the last axis."""
    shape, flat = spread(columns)
    rows = np.hstack(list(flat.values()))
    return rows.reshape(*shape, rows.shape[1])


def rowwise(
    kernel: Callable[..., dict[str, Any]], columns: Columns, *more: Any, threads: int | None
) -> dict[str, Any]:
    """The columns that `kernel` gives, in the shape that its own broadcast to."""
    shape, flat = spread(columns)
    found = kernel(flat, *more, checked_threads(threads))
    return {name: column.reshape(shape + column.shape[1:])[()] for name, column in found.items()}


def refuse(wrong: Any, values: Floats, rule: str) -> None:
    """Raise for the first of `values` that is `wrong`, having broken `rule`."""
    if np.any(wrong):
        shape, first = np.shape(wrong), int(np.argmax(wrong))
        value = value_at(values, shape, first, values.shape[len(shape) :])
        raise InputError(f"{rule}, but is {value}{place(shape, first)}")


def positive(value: ArrayLike, name: str, unit: str = "") -> Floats:
    """`value`, refused where it is zero or less."""
    array = floats(value, name, unit)
    refuse(array <= 0, array, f"{name} must be positive")
    return array


def constant(value: float, name: str, unit: str, least: float = math.ulp(0)) -> float:
    """One finite number, at least `least`."""
    number = floats(value, name, unit)
    if number.ndim or not least <= float(number) < math.inf:
        wanted = "positive number" if least else "number, 0 or more"
        raise InputError(f"{name} must be one {wanted}, not {value!r}")
    return float(number)


def chosen(name: str, value: str, choices: Collection[str]) -> str:
    """`value`, refused unless it is one of `choices`."""
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} must be one of {', '.join(choices)}; not {value!r}")
    return value


def cosine(cos_psi: ArrayLike) -> Floats:
    """`cos_psi`, refused where it is no cosine."""
    array = floats(cos_psi, "cos_psi")
    refuse(np.abs(array) > 1, array, "cos_psi must be between -1 and 1")
    return array


def equations(P: ArrayLike, Q: ArrayLike, R: ArrayLike, cos_psi: ArrayLike) -> Columns:
    """The coefficients of Lagrange's equations."""
    return scalars(
        P=floats(P, "P", "au"),
        Q=floats(Q, "Q", "au4"),
        R=positive(R, "R", "au"),
        cos_psi=cosine(cos_psi),
    )


def three_times(times: ArrayLike) -> Floats:
    """(..., 3) times in days, refused unless they increase."""
    days = vectors(julian_dates(times, "times", "tdb"), "times", 3)
    refuse((days[..., 1:] <= days[..., :-1]).any(axis=-1), days, "each row of times must increase")
    return days


def three_vectors(value: Any, name: str, unit: str = "") -> Floats:
    """(..., 3, 3) vectors, or a (..., 3) astropy SkyCoord, as rows of nine."""
    if hasattr(value, "transform_to"):
        xyz = value.icrs.represent_as("unitspherical").to_cartesian().xyz
        value = np.moveaxis(xyz.value, 0, -1)
    array = floats(value, name, unit)
    if array.shape[-2:] != (3, 3):
        raise InputError(f"{name} must have the shape (..., 3, 3), not {array.shape}")
    return array.reshape(*array.shape[:-2], 9)


def sightings(times: ArrayLike, directions: ArrayLike, observers: ArrayLike) -> Columns:
    """Triplets of sightings."""
    return {
        "times": three_times(times),
        "directions": three_vectors(directions, "directions"),
        "observers": three_vectors(observers, "observers", "au"),
    }
