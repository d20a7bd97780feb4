"""The working of `trisight gauss --steps`, laid out as the classical texts have it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import erfa
import numpy as np

from .. import imnadze, lagrange
from ..fitting._three.steps import Sightings, Steps

_FORMULAS = {
    "lagrange": "first",
    "gibbs": "Gibbs",
    "exact": "sectors",
    "imnadze-first": "(15)",
    "imnadze": "(4), (5)",
}
_ENDINGS = {
    "settled": "the ratios have settled",
    "lost": "no orbit: the distance falls below zero",
    "unsettled": "no orbit: the ratios do not settle",
    "unphysical": "no orbit: the distances, the speed or the arc are out of range",
    "inaccurate": "no orbit: the elements do not represent the sightings",
    "repeated": "the orbit of an earlier root",
}
_MOST_COLUMNS = 5


def sexagesimal(degrees: float, decimals: int = 1) -> str:
    """Degrees, minutes and seconds; of time, if `degrees` are hours."""
    if not np.isfinite(degrees):
        return "-"
    sign, (d, m, s, fraction) = erfa.a2af(decimals, np.radians(degrees))
    return f"{'-' * (sign == b'-')}{d} {m:02} {s:02}.{fraction:0{decimals}}"


def steps_lines(steps: Steps) -> Iterator[str]:
    """The lines of the working."""
    yield from _coefficients(steps.sightings, steps.working)
    yield from _count(steps)
    for number, (course, newton, integrals) in enumerate(steps.roots, 1):
        if newton is not None:
            yield from _newton(steps.working.equations, number, *newton)
        if steps.method == "lagrange":
            yield from _approximations(number, course.approximations[:1])
            continue
        yield from _approximations(number, course.approximations)
        yield f"  After {len(course.approximations)} approximations, {_ENDINGS[course.ending]}."
        if integrals is not None:
            yield from _elements(number, integrals)


def _line(label: str, cells: Iterable[object]) -> str:
    texts = (f"{cell:z.7f}" if isinstance(cell, float) else str(cell) for cell in cells)
    return f"  {label:<20}" + "".join(f" {text:>14}" for text in texts)


def _lines(labels: str, rows: Iterable[Iterable[object]]) -> Iterator[str]:
    for label, cells in zip(labels.split("|"), rows, strict=True):
        yield _line(label, cells)


def _angles(label: str, *degrees: float) -> str:
    return _line(label, map(sexagesimal, degrees))


def _coefficients(sightings: Sightings, work: lagrange.Working) -> Iterator[str]:
    _, directions, observers = sightings
    yield "\nDirection cosines, the Sun from the observer, and the coefficients"
    yield _line("", ("t1", "t", "t2"))
    rows = *directions.T, *-observers.T, *work.coefficients.T
    yield from _lines("lambda|mu|nu|X|Y|Z|a|b|c", rows)
    yield _line("determinant", [f"{work.determinant:.6e}"])


def _count(steps: Steps) -> Iterator[str]:
    equations, count, (m, q) = steps.working.equations, steps.criterion, steps.gauss
    yield "\nLagrange's equations: rho = P - Q/r^3, r^2 = R^2 + 2 R rho cos psi + rho^2"
    yield _line("P, Q, R, cos psi", equations)
    yield _line("Gauss's m, q", (m, sexagesimal(np.degrees(q))))
    yield _line("h, D", (count.h, count.D))
    if count.D < 0:
        yield _line("r0, U0", (count.r0, count.U0))
    if count.conditions_hold:
        yield f"  Roots with r > R by Purtskhvanidze's count: {count.count}, as {count.branch}."
    else:
        yield "  The conditions of Purtskhvanidze's count do not hold."
    yield f"  Roots with rho > 0: {steps.n_roots}."


def _newton(
    equations: lagrange.Equations, number: int, start: str, at: lagrange.Iterates
) -> Iterator[str]:
    yield f"\nRoot {number}: Newton's formula on U(r), from {start}"
    rows = at.r, equations.P - at.rho, at.rho, at.residual, at.slope
    yield from _lines("r|Q/r^3|rho|U|U'", (row[_shown(len(row))] for row in rows))


def _shown(count: int) -> list[int]:
    """The first few of `count` columns, and the last."""
    return [*range(min(count, _MOST_COLUMNS) - 1), count - 1]


def _approximations(number: int, every: tuple[lagrange.Approximation, ...]) -> Iterator[str]:
    shown = _shown(len(every))
    yield f"\nRoot {number}: the distances"
    yield _line("approximation", (i + 1 for i in shown))
    yield _line("ratios", (_FORMULAS[every[i].formula] for i in shown))
    columns = [
        (
            at.tau,
            *at.time_ratios,
            *at.ratios,
            *at.equations[:2],
            *at.f,
            *at.distances,
            *np.linalg.norm(at.positions, axis=1),
        )
        for at in (every[i] for i in shown)
    ]
    labels = "tau|n1 of the times|n2 of the times|n1|n2|P|Q|f(X)|f(Y)|f(Z)|rho1|rho|rho2|r1|r|r2"
    yield from _lines(labels, zip(*columns, strict=True))


def _elements(number: int, orbit: imnadze.Integrals) -> Iterator[str]:
    yield f"\nRoot {number}: the elements, from the integrals in spherical coordinates"
    yield from _lines("x|y|z", orbit.positions_au.T)
    yield _angles("c4, i", orbit.c4_deg, orbit.i_deg)
    yield _angles("lambda", *orbit.lambda_deg % 360)
    yield _angles("phi", *orbit.phi_deg % 360)
    yield _line("c2, c1", (orbit.c2, orbit.c1))
    yield _line("check: c1/c2, cos i", (orbit.c1 / orbit.c2, np.cos(np.radians(orbit.i_deg))))
    yield _line("p, e, a", (orbit.p_au, orbit.e, orbit.a_au))
    yield _angles("c5", orbit.c5_deg)
    yield _angles("v", *orbit.true_anomaly_deg)
    yield _angles("E", *orbit.eccentric_anomaly_deg)
    yield _line("M, degrees", orbit.mean_anomaly_deg)
    yield _line("n and its check", (orbit.n_deg_per_day, orbit.n_check_deg_per_day))
    yield _line("T, JD", [f"{orbit.tp:.5f}"])
    yield f"\nRoot {number}: the representation of the observations, and the ecliptic"
    yield _angles("RA, in degrees", *orbit.ra_deg)
    yield _angles("Dec", *orbit.dec_deg)
    yield _line("O - C in RA, arcsec", (f"{x:z.2f}" for x in orbit.residual_ra_arcsec))
    yield _line("O - C in Dec, arcsec", (f"{x:z.2f}" for x in orbit.residual_dec_arcsec))
    ecliptic = orbit.ecliptic_i_deg, orbit.ecliptic_node_deg, orbit.ecliptic_peri_deg
    yield _angles("i, node, perihelion", *ecliptic)
