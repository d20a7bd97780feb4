"""All that the classical texts would work out from three sightings."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ... import imnadze, lagrange
from ..._base.arrays import Floats

Sightings = tuple[Floats, Floats, Floats]


class Root(NamedTuple):
    """What becomes of one root of the first approximation."""

    course: lagrange.Course
    #: The first of the texts' starting values from which Newton's formula leads to it, and the way.
    newton: tuple[str, lagrange.Iterates] | None
    #: By Imnadze's method, once the ratios have settled.
    integrals: imnadze.Integrals | None


class Steps(NamedTuple):
    """The working of one method."""

    sightings: Sightings
    method: str
    working: lagrange.Working
    criterion: lagrange.RootCount
    #: m, and q in radians.
    gauss: tuple[float, float]
    n_roots: int
    roots: list[Root]


def steps(sightings: Sightings, method: str, obliquity: float) -> Steps:
    """That of "exact" is the Lagrange-Gauss method's. A degenerate triplet is an InputError."""
    work = lagrange.working(*sightings, "imnadze" if method == "imnadze" else "gauss")
    equations, roots = work.equations, []
    for course in work.courses:
        integrals = None
        if method == "imnadze" and course.ending == "settled":
            distances, tilt = course.approximations[-1].distances, np.degrees(obliquity)
            integrals = imnadze.from_distances(*sightings, distances, obliquity_deg=tilt)
        roots.append(Root(course, _newton(equations, course.approximations[0]), integrals))
    counts = lagrange.count_roots(*equations), lagrange.gauss_equation(*equations)
    return Steps(sightings, method, work, *counts, int(lagrange.roots(*equations).count), roots)


def _newton(
    equations: lagrange.Equations, first: lagrange.Approximation
) -> tuple[str, lagrange.Iterates] | None:
    r = float(np.linalg.norm(first.positions[1]))
    starts: dict[str, str | float] = {
        "Table I": "table-i",
        "r = R - U(R)/D": "observer",
        "rho = P": "P",
        "the isolated root": r,
    }
    for name, start in starts.items():
        root = lagrange.refine(*equations, start=start, most_steps=8)
        if abs(root.r - r) <= 1e-7 * r:
            return name, root.iterates
    return None
