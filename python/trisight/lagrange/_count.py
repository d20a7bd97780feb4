"""Purtskhvanidze's count of the roots, made without finding them."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._core import classical as _native
from ._rows import equations, positive, rowwise, scalars

_BRANCHES = np.array(_native.BRANCHES, dtype=object)


@dataclass(frozen=True, eq=False)
class RootCount:
    """What Purtskhvanidze's criterion says of the roots with r > R: scalars, or arrays for many."""

    count: Any
    """0, 1 or 2. It means nothing unless `conditions_hold`."""
    branch: Any
    """The signs that decided it, such as "h > 0"; empty if a coefficient is not finite."""
    conditions_hold: Any
    """Whether Q > 0, cos psi > 0.5 and R cos psi + h >= R / √5."""
    h: Any
    """P - Q/R³, au."""
    D: Any
    """U′(R) = 2R - 6Q (R cos psi + h) / R⁴, au."""
    r0: Any
    """Where U is least beyond R, au; NaN unless D < 0."""
    U0: Any
    """U(r0), au²; NaN unless D < 0."""


def count_roots(
    P: ArrayLike, Q: ArrayLike, R: ArrayLike, cos_psi: ArrayLike, *, threads: int | None = None
) -> RootCount:
    """The number of roots with r > R by Purtskhvanidze's criterion. The arguments are `roots`'s."""
    columns = equations(P, Q, R, cos_psi)
    found = rowwise(_native.count_roots, columns, threads=threads)
    return RootCount(**found | {"branch": _BRANCHES[found["branch"]]})


def u_function(
    P: ArrayLike,
    Q: ArrayLike,
    R: ArrayLike,
    cos_psi: ArrayLike,
    r: ArrayLike,
    *,
    threads: int | None = None,
) -> tuple[Any, Any]:
    """U(r) = r² - (R cos psi + P - Q/r³)² - R² sin² psi, which is zero at a root, and U′(r)."""
    columns = equations(P, Q, R, cos_psi) | scalars(r=positive(r, "r", "au"))
    found = rowwise(_native.u_function, columns, threads=threads)
    return found["U"], found["slope"]
