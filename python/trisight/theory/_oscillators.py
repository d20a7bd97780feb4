"""Solutions of x'' = A x, where A has negative real eigenvalues: one row of x for each body."""

from __future__ import annotations

import math
import warnings
from collections.abc import Sequence

import numpy as np

from .._base.arrays import Floats
from ..errors import InputError, TrisightWarning
from ..linalg import eig
from ._domain import refuse

# Past this condition number the modes are too nearly parallel to expand a state in.
_WORST_BASIS = 1e4
# Eigenvalues this close, relative to their size, are one repeated value.
_REPEATED = 1e-13
# A two-point solution divides by sin(frequency * interval): where to refuse, and where to warn.
_RESONANT, _NEARLY_RESONANT = 1e-6, 1e-2
_SERIES_TERMS = 10


class ResonanceError(InputError):
    """A two-point problem's interval is a whole number of half periods of a mode."""


class Oscillators:
    """The frequencies (descending) and shapes of the modes of `matrix`, and its solutions.

    Shapes of a repeated frequency are made orthogonal in `inertia`. `names` label the rows.
    """

    def __init__(self, matrix: Floats, inertia: Floats, names: Sequence[str]) -> None:
        values, vectors = eig(matrix)
        # Round-off can split a repeated value into a conjugate pair, whose parts span its space.
        shapes = np.where(values.imag < 0, vectors.imag, vectors.real)
        order = np.argsort(values.real, kind="stable")
        squares = -values.real[order]
        refuse(squares[-1] <= 0, "the frequencies span too wide a range for double precision")
        self.matrix, self.names = matrix, names
        self.frequencies: Floats = np.sqrt(squares)
        self.shapes = _orthogonalised(squares, peak_at_one(shapes[:, order]), inertia)
        self.complete = bool(np.linalg.cond(self.shapes) < _WORST_BASIS)

    def expand(self, rows: Floats) -> Floats:
        """`rows` (..., n, k) as multiples of the shapes."""
        return np.linalg.solve(self.shapes, rows).astype(float, copy=False)

    def propagate(self, states: Floats, elapsed: Floats) -> Floats:
        """`states` (..., n, 6) after the `elapsed` times, which broadcast with the leading axes."""
        if not self.complete:
            cosine, sine = self._flow(elapsed)
            x, v = states[..., :3], states[..., 3:]
            moved = cosine @ x + sine @ v, self.matrix @ sine @ x + cosine @ v
            return np.concatenate(moved, axis=-1)
        modal, omega = self.expand(states), self.frequencies[:, None]
        x, v, phase = modal[..., :3], modal[..., 3:], omega * elapsed[..., None, None]
        cosine, sine = np.cos(phase), np.sin(phase)
        moved = cosine * x + sine / omega * v, cosine * v - sine * omega * x
        return self.shapes @ np.concatenate(moved, axis=-1)

    def velocities(self, first: Floats, last: Floats, interval: float) -> Floats:
        """The velocities at `first` (..., n, 3) which lead to `last` after `interval`."""
        self._check_resonance(interval)
        if not self.complete:
            cosine, sine = self._flow(np.asarray(interval))
            return np.linalg.solve(sine, last - cosine @ first).astype(float, copy=False)
        omega = self.frequencies[:, None]
        chord = self.expand(last - first) + 2 * np.sin(omega * interval / 2) ** 2 * self.expand(
            first
        )
        modal: Floats = chord * omega / np.sin(omega * interval)
        return self.shapes @ modal

    def _check_resonance(self, interval: float) -> None:
        refuse(interval == 0, "the two times must differ")
        phases = self.frequencies * abs(interval)
        sines = np.where(phases > 1, abs(np.sin(phases)), 1)
        k = int(sines.argmin())
        if sines[k] >= _NEARLY_RESONANT:
            return
        facts = (
            f"the interval {abs(interval):.10g} is {phases[k] / np.pi:.7g} half periods "
            f"of mode {k} (period {2 * np.pi / self.frequencies[k]:.10g}, "
            f"chiefly {self.names[int(abs(self.shapes[:, k]).argmax())]})"
        )
        if sines[k] < _RESONANT:
            raise ResonanceError(
                f"resonance: {facts}, so two positions do not fix the motion: choose another time"
            )
        message = f"near resonance: {facts}, which magnifies errors {1 / sines[k]:.0f} times"
        warnings.warn(message, TrisightWarning, stacklevel=4)

    def _flow(self, elapsed: Floats) -> tuple[Floats, Floats]:
        """The matrices C and S of x(t) = C x(0) + S x'(0), by a series and repeated doubling.

        This needs no modes, so it holds where a massless body is driven at its own frequency.
        """
        rate = math.sqrt(abs(self.matrix).sum(axis=1).max())
        doublings = np.maximum(np.frexp(rate * elapsed)[1], 0)[..., None, None]
        step = np.ldexp(elapsed[..., None, None], -doublings)
        power = square = self.matrix * step**2
        identity = np.eye(len(self.matrix))
        bend, sine = square / 2, step * (identity + square / 6)  # bend is C less the identity
        for k in range(2, _SERIES_TERMS):
            power = power @ square
            bend = bend + power / math.factorial(2 * k)
            sine = sine + power * step / math.factorial(2 * k + 1)
        for k in range(doublings.max(initial=0)):
            bend, sine = (
                np.where(k < doublings, 2 * bend + bend @ bend + self.matrix @ sine @ sine, bend),
                np.where(k < doublings, 2 * (sine + sine @ bend), sine),
            )
        return identity + bend, sine


def peak_at_one(shapes: Floats) -> Floats:
    """Each column, scaled so that its largest component is 1."""
    peaks = np.take_along_axis(shapes, abs(shapes).argmax(axis=0)[None], axis=0)
    return np.divide(shapes, peaks) + 0.0


def _orthogonalised(squares: Floats, shapes: Floats, inertia: Floats) -> Floats:
    """Gram-Schmidt among the shapes of each repeated frequency, the heaviest first."""
    weights = (shapes * (inertia @ shapes)).sum(axis=0)
    waiting = np.ones(len(squares), dtype=bool)
    for k in np.argsort(-weights, kind="stable"):
        waiting[k] = False
        momenta = inertia @ shapes[:, k]
        weight = momenta @ shapes[:, k]
        for j in np.flatnonzero(waiting & (abs(squares - squares[k]) < _REPEATED * squares[k])):
            rest = shapes[:, j] - shapes[:, k] * (momenta @ shapes[:, j] / weight if weight else 0)
            # Parallel shapes mean that a mode is missing: what is left of them is round-off.
            if abs(rest).max() * _WORST_BASIS > 1:
                shapes[:, j] = rest
    return peak_at_one(shapes)
