"""All that the classical texts would work out from three sightings."""

from __future__ import annotations

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ... import imnadze, lagrange
from ...errors import InputError
from ...lagrange._solution import Solution, solve
from .elements import Derivation, K, Numbers, Sightings, derive
from .findings import Candidate, Findings

# How each method's text refines the first approximation's roots, and the start that it prefers.
_REFINEMENTS = {
    "gauss": (("newton-rho", "iteration", "gauss"), ""),
    "imnadze": (("iteration",), "P"),
}
_SAME_ORBIT = 1e-5


class Root(NamedTuple):
    """What becomes of one root of the first approximation."""

    #: Each approximation's formula, and its numbers.
    formulas: list[str]
    numbers: list[Numbers]
    #: As a `Course` has it; "" for the method that stops at the first.
    ending: str


class Ending(NamedTuple):
    """The way from one orbit's distances to its elements."""

    candidate: Candidate
    #: The number of the root that leads to it, from 1; 0 if only the exact search does.
    root: int
    #: By the velocity; None for Imnadze's method, whose way the candidate has.
    derivation: Derivation | None


class Steps(NamedTuple):
    """The working of one method."""

    sightings: Sightings
    findings: Findings
    working: lagrange.Working
    #: What leads to the first approximation's equations.
    first: Numbers
    solution: Solution
    roots: list[Root]
    endings: list[Ending]


def steps(findings: Findings) -> Steps:
    """That of "exact" is the Lagrange-Gauss method's. A degenerate triplet is an InputError."""
    sightings, method = findings.track.take(findings.three), findings.method
    work = lagrange.working(*sightings, "imnadze" if method == "imnadze" else "gauss")
    courses = work.courses
    if method == "lagrange":
        courses = tuple(lagrange.Course(course.approximations[:1], "") for course in courses)
    solution = solve(work.equations, *_REFINEMENTS.get(method, (("newton-r",), "")))
    endings = [_ending(findings, one, courses) for one in findings.candidates]
    roots = list(map(_root, courses))
    return Steps(sightings, findings, work, _first(sightings), solution, roots, endings)


def _first(sightings: Sightings) -> Numbers:
    times, directions, observers = sightings
    tau, n = K * np.ptp(times), np.diff(times)[::-1] / np.ptp(times)
    return {
        "tau": tau,
        "n1o, n2o": n,
        "d1, d2": n.prod() * (1 + n) * tau**2 / 6,
        "f(X), f(Y), f(Z)": imnadze.places(n, directions, observers).f,
    }


def _root(course: lagrange.Course) -> Root:
    every = course.approximations
    numbers = [_numbers(at, before) for at, before in zip(every, (None, *every), strict=False)]
    return Root([at.formula for at in every], numbers, course.ending)


def _numbers(at: lagrange.Approximation, before: lagrange.Approximation | None) -> Numbers:
    named: Numbers = {"tau": [at.tau], "n1o n2o": at.time_ratios}
    # Far from any orbit, the light time can put the three times out of order.
    with suppress(InputError):
        named |= _new_ratios(at, before) if before else {}
    named |= {
        "P Q": at.equations[:2],
        "n1 n2": at.ratios,
        "f(X) f(Y) f(Z)": at.f,
        "rho1 rho rho2": at.distances,
        "r1 r r2": np.linalg.norm(at.positions, axis=1),
    }
    return {k: v for keys, row in named.items() for k, v in zip(keys.split(), row, strict=True)}


def _new_ratios(at: lagrange.Approximation, before: lagrange.Approximation) -> Numbers:
    times, named = np.array([0, at.time_ratios[1], 1]) * at.tau / K, {}
    ratios = lagrange.triangle_ratios(times, before.positions, at.formula)
    if at.formula == "gibbs":
        named = {"B1 B B2": lagrange.gibbs_coefficients(times)}
    elif at.formula == "exact":
        named = {"eta1 eta2 eta": tuple(lagrange.sector_ratios(times, before.positions))}
    else:
        named = {" ".join(imnadze.Coefficients._fields): imnadze.coefficients(at.time_ratios[0])}
    cube = np.linalg.norm(before.positions[1]) ** 3
    return {**named, "N1 N2": ratios, "d1 d2": (ratios - at.time_ratios) * cube}


def _ending(findings: Findings, one: Candidate, courses: tuple[lagrange.Course, ...]) -> Ending:
    track, distances = findings.track, findings.found.distances[one.place]
    leading = (
        number
        for number, course in enumerate(courses, 1)
        if np.allclose(course.approximations[-1].distances, distances, _SAME_ORBIT, 0)
    )
    if one.integrals is not None:
        return Ending(one, next(leading, 0), None)
    by_series = findings.method == "lagrange"
    derivation = derive(track.take(findings.three), distances, by_series, track.obliquity)
    return Ending(one, next(leading, 0), derivation)
