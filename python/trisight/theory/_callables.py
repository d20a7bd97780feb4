"""Calling a user's function on arrays of points, and differentiating it."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from .._base.arrays import Floats, floats
from ..errors import InputError

_HALVINGS = 18
_EXTRAPOLATIONS = 3
_BY_ROWS = (
    "It gets arrays with one row for each point: index them as r[:, 2], take norms and sums with "
    "axis=-1, and join components with numpy.column_stack"
)


class RowFunction:
    """A user's function of arrays with one row a point, which gives `width` numbers a row.

    A function written for a single point, with a norm that lacks `axis=-1`, runs on a batch and
    is silently wrong. So a row is also asked for alone, and must agree: in the first batch, and
    whenever the function gives one value for a whole batch.
    """

    def __init__(self, function: Callable[..., ArrayLike], name: str, width: int = 0) -> None:
        if not callable(function):
            raise InputError(f"{name} must be a function, not {type(function).__name__}")
        self._function, self._name = function, name
        self._tail = (width,) if width else ()
        self._trusted = False

    def __call__(self, *arguments: Floats) -> Floats:
        value = self._evaluate(*arguments)
        result = np.broadcast_to(value, (len(arguments[0]), *self._tail))
        if len(result) > 1 and (value.shape == self._tail or not self._trusted):
            self._check(arguments, result)
        return result

    def _check(self, arguments: tuple[Floats, ...], result: Floats) -> None:
        sizes = np.nan_to_num(np.abs(result), posinf=0).reshape(len(result), -1).max(axis=1)
        row = len(sizes) - 1 - int(sizes[::-1].argmax())  # the last of the largest
        alone = self._evaluate(*(argument[row : row + 1] for argument in arguments))
        if (
            np.isfinite(result[row]).all()
            and not abs(alone - result[row]).max() <= 1e-6 * sizes[row]
        ):
            raise InputError(
                f"{self._name} gives a point one value alone and another in a batch. {_BY_ROWS}"
            )
        self._trusted = bool(sizes[row])

    def _evaluate(self, *arguments: Floats) -> Floats:
        try:
            value = self._function(*(argument.copy() for argument in arguments))
        except (IndexError, TypeError, ValueError) as error:
            error.add_note(f"This came from {self._name}. {_BY_ROWS}")
            raise
        if value is None:
            raise InputError(f"{self._name} returned nothing")
        result = floats(value, f"the result of {self._name}")
        shape = (len(arguments[0]), *self._tail)
        if result.shape not in (shape, self._tail):
            raise InputError(
                f"{self._name} must return shape {shape}, not {result.shape}. {_BY_ROWS}"
            )
        return result


def differentiate(function: RowFunction, times: Floats, points: Floats, steps: Floats) -> Floats:
    """The gradient of function(times, points) by the (n, k) `points`, with `steps` at the widest.

    Central differences on a ladder of halved steps, extrapolated to eighth order. Each derivative
    takes its best rung, so a nearby singularity and a large constant term are both borne.
    """
    count, width = points.shape
    rungs = 2.0 ** (np.floor(np.log2(steps)) - np.arange(_HALVINGS)[:, None, None])
    shifts = rungs[..., None] * np.eye(width)
    moved = points[:, None] + np.stack([shifts, -shifts])
    when = np.broadcast_to(times[:, None], moved.shape[:-1])
    with np.errstate(all="ignore"):
        values = function(when.ravel(), moved.reshape(-1, width))
        ahead, behind = values.reshape(2, _HALVINGS, count, width)
        slopes = (ahead - behind) / (2 * rungs)
        noise = np.finfo(np.float64).eps * (np.abs(ahead) + np.abs(behind)) / rungs
        for order in range(1, _EXTRAPOLATIONS + 1):
            slopes = slopes[1:] + (slopes[1:] - slopes[:-1]) / (4**order - 1)
        errors = np.abs(np.diff(slopes, axis=0)) + noise[_EXTRAPOLATIONS + 1 :]
        slopes, errors = slopes[1:], np.nan_to_num(errors, nan=np.inf, posinf=np.inf)
        # Wide rungs can agree by stepping over a narrow feature, so finer ones may veto them.
        best, least = slopes[-1], errors[-1]
        for slope, error in zip(slopes[-2::-1], errors[-2::-1], strict=True):
            vetoed = np.abs(slope - best) > 100 * least + 1e-3 * np.abs(best)
            better = (error < least) & ~vetoed
            best, least = np.where(better, slope, best), np.where(better, error, least)
    return np.asarray(best)
