"""Chebyshev-Picard integration: adaptive, with dense output, a whole step a call of the rates.

After Clenshaw and Norton, "The solution of nonlinear ordinary differential equations in Chebyshev
series". The iteration settles in a few rounds when the rates depend weakly on the unknowns.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from .._base.arrays import Floats

_DEGREE = 32
_ROUNDS = 24
_EPSILON = float(np.finfo(np.float64).eps)

_NODES = chebyshev.chebpts2(_DEGREE + 1)
_FIT = np.linalg.inv(chebyshev.chebvander(_NODES, _DEGREE))
_INTEGRAL = chebyshev.chebint(_FIT, lbnd=-1, scl=0.5)
_INTEGRAL_AT_NODES = chebyshev.chebvander(_NODES, _DEGREE + 1) @ _INTEGRAL
_INTEGRAL_AT_NODES[0] = 0


class Stalled(Exception):
    """The integration cannot go beyond `time`, where the unknowns are `y`."""

    def __init__(self, time: float, y: Floats, out_of_steps: bool) -> None:
        super().__init__(time, y, out_of_steps)
        self.time, self.y, self.out_of_steps = time, y, out_of_steps


class _Step(NamedTuple):
    increments: Floats  # the rates at the nodes, times the step
    error: float  # as a share of the error allowed; inf if the iteration did not settle


@dataclass(frozen=True)
class Integrator:
    """Solves y' = rates(t, y) + drift(y), of (n,) times and (n, k) unknowns, NaN outside a domain.

    `drift` is the large, cheap part, and must not depend on the unknowns that it moves.
    `allowed(y)` is the error a step may make in each unknown. `first_step` sets the scale of time.
    """

    rates: Callable[[Floats, Floats], Floats]
    drift: Callable[[Floats], Floats]
    allowed: Callable[[Floats], Floats]
    first_step: float
    max_step: float
    max_steps: int

    def solve(self, start: Floats, times: Floats) -> Floats:
        """y at `times`, which may come in any order and on either side of 0, where y is `start`."""
        result = np.tile(start, (len(times), 1))
        for sign in (1.0, -1.0):
            wanted = np.flatnonzero(sign * times > 0)
            if wanted.size:
                wanted = wanted[np.argsort(sign * times[wanted])]
                result[wanted] = self._march(start, sign * times[wanted], sign)
        return result

    def _march(self, y: Floats, spans: Floats, sign: float) -> Floats:
        result = np.empty((len(spans), len(y)))
        gone, length, done = 0.0, min(self.first_step, self.max_step), 0
        for _ in range(self.max_steps):
            end = min(gone + length, float(spans[-1]))
            length = end - gone
            step = self._step(sign * gone, y, sign * length)
            if step.error <= 1:
                reached = int(np.searchsorted(spans, end, side="right"))
                if reached > done:
                    x = 2 * (spans[done:reached] - gone) / length - 1
                    result[done:reached] = y + chebyshev.chebval(x, _INTEGRAL @ step.increments).T
                if reached == len(spans):
                    return result
                gone, y, done = end, y + _INTEGRAL_AT_NODES[-1] @ step.increments, reached
                length = min(length * min(2.0, 0.97 * (step.error + 1e-9) ** -0.05), self.max_step)
            else:
                length *= max(0.3, 0.7 * step.error**-0.05)
                if length < 4 * _EPSILON * max(gone, self.first_step):
                    raise Stalled(sign * gone, y, out_of_steps=False)
        raise Stalled(sign * gone, y, out_of_steps=True)

    def _step(self, time: float, start: Floats, length: float) -> _Step:
        times = time + length * (_NODES + 1) / 2
        y = start + (times - time)[:, None] * self.drift(start[None])
        tolerance = self.allowed(start)
        for _ in range(_ROUNDS):
            increments = length * self.rates(times, y)
            increments += length * self.drift(start + _INTEGRAL_AT_NODES @ increments)
            if not np.isfinite(increments).all():
                break
            previous, y = y, start + _INTEGRAL_AT_NODES @ increments
            allowed = tolerance + 8 * _EPSILON * np.abs(y).max(axis=0)
            change = float((np.abs(y - previous) / allowed).max())
            tail = float((np.abs(_FIT[-4:] @ increments) / allowed).max())
            # Once the series' tail outweighs the iteration's change, more rounds cannot cure it.
            if change <= max(1.0, tail):
                return _Step(increments, tail)
        return _Step(increments, np.inf)
