"""Every root of Lagrange's equations."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._base.arrays import Floats, broadcast, checked_threads, floats
from .._core import lagrange as _native
from ..errors import InputError


class Roots(NamedTuple):
    """The roots with rho > 0. The last axis has three places, nearest first, padded with NaN."""

    count: NDArray[np.int64]  # type: ignore[assignment]
    """How many roots there are, from 0 to 3."""
    rho: Floats
    """The distances from the observer, au."""
    r: Floats
    """The distances from the Sun, au."""


def roots(
    P: ArrayLike, Q: ArrayLike, R: ArrayLike, cos_psi: ArrayLike, *, threads: int | None = None
) -> Roots:
    """Every root with rho > 0 of rho = P - Q/r³, r² = R² + 2 R rho cos psi + rho².

    `P` (au) and `Q` (au⁴) may have either sign. `R` is the observer's distance from the Sun (au),
    and psi is 180° less the object's elongation. The arguments broadcast. A row that is not finite
    has no roots. Where P = Q/R³ to within rounding, the root is rho = 0 and is left out.
    """
    shape, (p, q, radius, cosine) = broadcast(
        P=floats(P, "P", "au"),
        Q=floats(Q, "Q", "au4"),
        R=floats(R, "R", "au"),
        cos_psi=floats(cos_psi, "cos_psi"),
    )
    _refuse(radius <= 0, radius, shape, "R must be positive")
    _refuse(np.abs(cosine) > 1, cosine, shape, "cos_psi must be between -1 and 1")
    found = _native.roots(p, q, radius, cosine, checked_threads(threads))
    rho, r = (found[name].reshape(*shape, 3) for name in ("rho", "r"))
    return Roots(np.count_nonzero(rho > 0, axis=-1), rho, r)


def _refuse(wrong: NDArray[np.bool_], values: Floats, shape: tuple[int, ...], rule: str) -> None:
    if wrong.any():
        first = int(wrong.argmax())
        index = ", ".join(str(i) for i in np.unravel_index(first, shape))
        raise InputError(f"{rule}, but is {values[first]}" + (f" at index {index}" * bool(shape)))
