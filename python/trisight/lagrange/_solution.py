"""One set of Lagrange's equations, solved as the texts would: the count, a start, the iterates."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from .._base.arrays import Floats
from ._count import RootCount, count_roots
from ._refine import _METHODS, _MOST_STEPS, _SOURCES, gauss_equation, refine, starting_values
from ._roots import roots
from ._tables import make_table_i
from ._working import Equations

# A method that needs more steps than these has wandered. The two iterations are merely slow.
_USUAL_STEPS = {"newton-r": 10, "newton-rho": 10, "interpolation": 16}
_SAME_ROOT = 1e-6


class Way(NamedTuple):
    """One refinement, from its start."""

    method: str
    #: One of the sources of `starting_values`; "rounded", for the root itself; or "given".
    source: str
    #: The numbers that lead to the start, and then those of each iterate, by their symbols.
    start: dict[str, float]
    columns: dict[str, Floats]
    rules: list[str]
    #: The number of the root that was reached and of the one sought, from 1; else 0.
    reached: int
    sought: int = 0


class Solution(NamedTuple):
    """The roots, nearest first, and the ways to them."""

    equations: Equations
    criterion: RootCount
    gauss_m: float
    gauss_q_deg: float
    rho: Floats
    r: Floats
    ways: list[Way]


def solve(
    equations: Equations, methods: Iterable[str], prefer: str = "", start: str | float | None = None
) -> Solution:
    """Each method's way from `start`; or else its way to each root.

    That begins at the first start which leads there: `prefer`, the method's own, the texts' others,
    or at last the root rounded to three digits, from which a root may still repel an iteration.
    """
    found, (m, q) = roots(*equations), gauss_equation(*equations)
    rho, r, ways = found.rho[: found.count], found.r[: found.count], []
    for method in methods:
        if start is not None:
            source = start if isinstance(start, str) else "given"
            ways.append(_way(equations, method, source, start, rho))
            continue
        unknown, _, usual = _METHODS[method]
        sources = dict.fromkeys((prefer or usual, *_SOURCES))
        tried = [_way(equations, method, source, source, rho) for source in sources]
        direct = [way for way in tried if len(way.rules) <= _USUAL_STEPS.get(method, _MOST_STEPS)]
        C, S = equations._legs()
        values = {"r": r, "rho": rho, "z": np.arctan2(S, rho + C)}[unknown]
        for number, value in enumerate(values, 1):
            way = next((way for way in direct if way.reached == number), None)
            way = way or _way(equations, method, "rounded", float(f"{value:.3g}"), rho)
            ways.append(way._replace(sought=number))
    ways.sort(key=lambda way: way.sought)
    return Solution(equations, count_roots(*equations), m, np.degrees(q), rho, r, ways)


def _way(equations: Equations, method: str, source: str, start: str | float, rho: Floats) -> Way:
    end = refine(*equations, method, start, most_steps=_MOST_STEPS)
    at, misses = end.iterates, np.abs(rho - end.rho) / (rho + equations.R)
    reached = int(misses.argmin()) + 1 if (misses <= _SAME_ROOT).any() else 0
    with np.errstate(all="ignore"):
        on_r = {"r": at.r, "Q/r^3": equations.P - at.rho, "rho": at.rho, "U": at.residual}
        on_rho = {"rho": at.rho, "r^2": at.r**2, "r^-3": at.r**-3.0}
        right = gauss_equation(*equations)[0] * np.sin(at.unknown) ** 4
        columns = {
            "newton-r": on_r | {"U'": at.slope},
            "interpolation": on_r,
            "newton-rho": on_rho | {"f": at.residual, "f'": at.slope},
            "iteration": on_rho,
            "gauss": {"z": np.degrees(at.unknown), "m sin^4 z": right, "rho": at.rho, "r": at.r},
        }[method]
    return Way(method, source, _entries(equations, source), columns, at.rule.tolist(), reached)


def _entries(equations: Equations, source: str) -> dict[str, float]:
    """What is read from a table, and with which arguments."""
    P, Q, R, cos_psi = equations
    if source == "table-i":
        return {table.name: table.look_up(Q, cos_psi) for table in make_table_i()}
    if source == "table-x" and P:
        return {"p": R / P, "x": starting_values(*equations, source).rho / R}
    return {}
