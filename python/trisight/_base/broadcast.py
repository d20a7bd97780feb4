"""Broadcasting for the Kepler and two-body kernels, which take one shared value without a copy."""

from __future__ import annotations

import numpy as np

from ..errors import InputError
from .arrays import Floats, checked_threads

Shape = tuple[int, ...]


def is_single(first: object, second: object, threads: int | None) -> bool:
    """Whether both are plain numbers, which need no array. A faulty `threads` is refused."""
    if threads is not None:
        checked_threads(threads)
    return (isinstance(first, float) or _is_whole(first)) and (
        isinstance(second, float) or _is_whole(second)
    )


def _is_whole(value: object) -> bool:
    return isinstance(value, int) and value.bit_length() < 64


def common_shape(**shapes: Shape) -> Shape:
    """The shape that the named shapes broadcast to."""
    distinct = set(shapes.values()) - {()}
    if len(distinct) < 2:
        return distinct.pop() if distinct else ()
    try:
        return np.broadcast_shapes(*distinct)
    except ValueError:
        listed = ", ".join(f"{name} {shape}" for name, shape in shapes.items())
        raise InputError(f"the shapes do not broadcast: {listed}") from None


def spread(array: Floats, shape: Shape, row: Shape = ()) -> Floats:
    """`array` with one `row` for each place in `shape`, unless it is a single row for all."""
    if array.shape in (row, shape + row):
        return array
    return np.ascontiguousarray(np.broadcast_to(array, shape + row))


def value_at(array: Floats, shape: Shape, index: int, row: Shape = ()) -> object:
    """The number or the `row` that `array` gives to the flat `index` of `shape`."""
    return np.broadcast_to(array, shape + row)[np.unravel_index(index, shape)].tolist()


def place(shape: Shape, index: int) -> str:
    """Where the flat `index` of `shape` is, in words for a message; nothing for a scalar."""
    where = tuple(map(int, np.unravel_index(index, shape)))
    return f" at index {where[0] if len(where) == 1 else where}" if where else ""
