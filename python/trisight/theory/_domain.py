"""Refusing arguments outside a formula's domain."""

from __future__ import annotations

import operator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._base.arrays import Floats, floats
from ..errors import InputError


def refuse(outside: Any, message: str) -> None:
    """Raise `message` if any of `outside` is true, naming the first index where there are many."""
    if np.any(outside):
        index = ", ".join(str(k) for k in np.argwhere(outside)[0])
        raise InputError(f"at index {index}: {message}" if index else message)


def number(value: ArrayLike, name: str, unit: str = "") -> float:
    """`value` as one finite number."""
    array = floats(value, name, unit)
    if array.ndim or not np.isfinite(array):
        raise InputError(f"{name} must be one finite number, not {value!r}")
    return float(array)


def positive(value: ArrayLike, name: str, unit: str = "") -> float:
    """`value` as one finite number above zero."""
    result = number(value, name, unit)
    refuse(result <= 0, f"{name} must be positive, not {result}")
    return result


def whole(value: Any, name: str, least: int = 0) -> int:
    """`value` as one whole number, `least` or more."""
    try:
        result = operator.index(value)
    except TypeError:
        result = least - 1
    if result < least:
        raise InputError(f"{name} must be one whole number, {least} or more, not {value!r}")
    return result


def one_of(value: Any, name: str, choices: Any) -> str:
    """`value`, which must be among the names in `choices`."""
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} must be one of {', '.join(map(repr, choices))}, not {value!r}")
    return value


def gravity(gm: ArrayLike) -> float:
    """`gm` as one positive number; a quantity is converted to au and days."""
    return positive(gm, "gm", "au3/day2")


def in_common(**arrays: Floats) -> tuple[tuple[int, ...], list[Floats]]:
    """The shape to which the arrays' rows broadcast, and each array as (rows, its own width)."""
    try:
        shape = np.broadcast_shapes(*(array.shape[:-1] for array in arrays.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {array.shape[:-1]}" for name, array in arrays.items())
        raise InputError(f"the numbers of rows do not broadcast: {shapes}") from None
    return shape, [
        np.broadcast_to(array, (*shape, array.shape[-1])).reshape(-1, array.shape[-1])
        for array in arrays.values()
    ]
