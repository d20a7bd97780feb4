"""Turning what callers pass into the arrays that the extension takes."""

from __future__ import annotations

import operator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from .constants import DAY_S
from .data import clock

Floats = NDArray[np.float64]


def floats(value: Any, name: str, unit: str = "") -> Floats:
    """`value` as C-ordered float64. An astropy Quantity is converted to `unit`, never stripped."""
    try:
        if getattr(value, "unit", None) is not None:
            value = getattr(value, "quantity", value).to_value(unit)
        if hasattr(value, "mask") and hasattr(value, "filled"):
            value = value.astype(np.float64).filled(np.nan)
        array = np.asarray(value)
        if array.dtype.kind in "cmM":
            raise TypeError(f"got {array.dtype}")
        array = np.asarray(array, dtype=np.float64, order="C")
    except (TypeError, ValueError, OverflowError) as error:
        wanted = f"real numbers in {unit}" if unit else "real numbers"
        raise InputError(f"{name} must be {wanted}: {error}") from None
    return array if array.flags.aligned else array.copy()


def vectors(value: Any, name: str, length: int, unit: str = "") -> Floats:
    """Like `floats`, for an array whose last axis has `length` components."""
    array = floats(value, name, unit)
    if array.shape[-1:] != (length,):
        raise InputError(f"{name} must have {length} numbers a row; its shape is {array.shape}")
    return array


def positive(value: Any, name: str, unit: str = "") -> float:
    """`value`, refused unless it is one number above 0."""
    number = floats(value, name, unit)
    if number.shape or not number > 0:
        raise InputError(f"{name} must be one number above 0, not {value!r}")
    return float(number)


def broadcast(**arrays: Floats) -> tuple[tuple[int, ...], list[Floats]]:
    """The arrays' common shape, and each of them flattened to it."""
    try:
        shape = np.broadcast_shapes(*(array.shape for array in arrays.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {array.shape}" for name, array in arrays.items())
        raise InputError(f"the shapes do not broadcast: {shapes}") from None
    return shape, [
        (array if array.shape == shape else np.broadcast_to(array, shape)).ravel()
        for array in arrays.values()
    ]


def julian_dates(value: Any, name: str, scale: str) -> Floats:
    """Julian dates in `scale` ("tdb" or "utc"). An astropy Time is converted to that scale."""
    if hasattr(value, "jd1") and hasattr(value, "scale"):
        value = _utc_date(value) if scale == "utc" else value.tdb.jd
    return floats(value, name, "day")


def _utc_date(time: Any) -> Any:
    """The Julian date of an astropy Time, whose own spreads a leap second over its whole day."""
    utc = time.utc
    dates = np.array(utc.jd, dtype=float, order="C")
    midnight = np.array(np.floor(dates - 0.5) + 0.5, order="C")
    length = clock().day_length_s(midnight)
    seconds = np.array(((utc.jd1 - midnight) + utc.jd2) * length, dtype=float, order="C")
    dates = np.where(length == DAY_S, dates, clock().jd_utc(midnight, seconds))
    return np.where(time.mask, np.nan, dates)


def checked_threads(threads: int | None) -> int | None:
    """`threads`, refused unless it is None or a positive whole number."""
    if threads is None:
        return None
    if not hasattr(threads, "__index__") or threads < 1:
        raise InputError(f"threads must be a positive whole number or None, not {threads!r}")
    return operator.index(threads)
