"""Imnadze, "The orbit determination on the basis of two-body problem integrals in spherical
coordinates" (1963): the distances of the 1930 example, which is Subbotin's."""

from __future__ import annotations

import numpy as np

from .. import imnadze, lagrange
from .._base.arrays import Floats
from ._imnadze_elements import element_rows
from ._imnadze_example import DIRECTIONS, GM, LIGHT_TIME, OBSERVERS, TIMES
from ._imnadze_table import table_rows
from ._imnadze_whole import whole_rows
from ._row import Row
from ._sheet import Errata, Sheet

SOURCE = "imnadze"

# His sums f are good to 1e-6, which the coefficients a, b, c magnify a hundredfold.
_SUM, _DISTANCE = 1.5e-6, 8e-5
_COSINE = "the direction cosines of the printed places give"
_COEFFICIENT_ERRATA: Errata = {
    "lambda at t": (0.9672128, f"{_COSINE} 0.9672128", "scan"),
    "mu at t": (-0.2257835, f"it repeats the next column; {_COSINE} -0.2257835", "scan"),
    "a1": (21.37964, "his check a1 lambda1 - a lambda + a2 lambda2 = 1 needs 21.3796", "either"),
}


def rows() -> list[Row]:
    """The example, step by step and as a whole, and the table of alpha and beta."""
    work = lagrange.working(TIMES, DIRECTIONS, OBSERVERS, gm=GM, light_time=LIGHT_TIME)
    first, following = work.courses[-1].approximations[:2]
    times = TIMES - LIGHT_TIME * first.distances
    ratios = lagrange.triangle_ratios(times, first.positions, "gibbs", gm=GM)
    second = imnadze.places(ratios, DIRECTIONS, OBSERVERS)
    return [
        *_coefficients(work),
        *_first_ratios(first),
        *_first_distances(first, times),
        *_second_ratios(following, times, ratios),
        *_own_ratios(first, times),
        *_second_distances(second),
        *element_rows(SOURCE),
        *whole_rows(SOURCE, second.distances),
        *table_rows(SOURCE),
    ]


def _coefficients(work: lagrange.Working) -> list[Row]:
    sheet = Sheet(SOURCE, "1930, step 2", _COEFFICIENT_ERRATA)
    for name, printed, values in zip(
        ("lambda", "mu", "nu"),
        (
            "0.9720070|0.967219|0.9629188",
            "[-0.]1961176|[-0.][2]549743|[-0.][2]549743",
            "[0.]1293840|[0.]116281[2]|0.[0]881806",
        ),
        DIRECTIONS.T,
        strict=True,
    ):
        sheet.each(f"{name} at t1|{name} at t|{name} at t2", printed, values, 3e-7)
    sheet.add("D", "0.000455[5]3", work.determinant, 1e-8)
    sheet.each(
        "a1|b1|c1|a|b|c|a2|b2|c2",
        "[2]1.375101|58.569139|[-]64.108840|34.45618|85.338397|[-]1[2]9.501460"
        "|14.067130|[2]6.596931|[-]65.364959",
        work.coefficients.ravel(),
        6e-4,
    )
    return sheet.rows


def _first_ratios(first: lagrange.Approximation) -> list[Row]:
    slip = "his own rho0 - 0.115104 = 1.051947 gives u = 0.11954"
    sheet = Sheet(
        SOURCE,
        "1930, steps 3 and 4",
        {
            "second u": (0.1195428, slip, "print"),
            "second increment of n1": (0.0020808, "it follows from the second u", "print"),
            "Q times the second increment": (-0.135587, "it follows from the second u", "print"),
            "third u": (0.1231931, "it follows from the second u", "print"),
        },
    )
    (n1, n2), (P, Q, R, cos_psi) = first.time_ratios, first.equations
    route = imnadze.second_route(TIMES, DIRECTIONS, OBSERVERS, gm=GM, light_time=LIGHT_TIME)
    factor = n1 * n2 * (1 + n1) * first.tau**2 / 6
    intervals = *np.diff(TIMES), TIMES[2] - TIMES[0]
    sheet.each("t - t1|t2 - t|t2 - t1", "10.05514|[2]0.94708|31.002[22]", intervals, 1e-9)
    sheet.each(
        "tau|m0|h|n1°|n2°|factor of u in (17)",
        "0.5333032|[-]0.2096648|0.790335[2]|[0.]6756639|[0.]3[2]43361|0.0174065",
        (first.tau, route.m, route.h, n1, n2, factor),
        1e-7,
    )
    zero = imnadze.places(first.time_ratios, DIRECTIONS, OBSERVERS)
    sheet.each("f0(X)|f0(Y)|f0(Z)", "0.0306380|0.0038204|0.0016573", zero.f, _SUM)
    steps = lagrange.refine(*first.equations, "iteration", "P").iterates
    sheet.add("rho0", "1.167051", P, _DISTANCE)
    sheet.add("r0^2", "4.59615", steps.r[0] ** 2, 4 * _DISTANCE)
    sheet.add("R cos psi", "[0.]955434", R * cos_psi, 1e-6)
    sheet.add("Q", "[-]65.15993", route.Q, 6e-4)
    u = lagrange.table_xi(steps.r[:3] ** 2)
    items = "first increment of n1|second increment of n1"
    sheet.each(items, "0.00176654|0.0020836", factor * u[:2], 3e-7)
    items = "Q times the first increment|Q times the second increment"
    sheet.each(items, "[-]0.115104|[-0.]135767", -Q * u[:2], 1e-5)
    sheet.each("second u|third u", "0.1197003|[0.]1232266", u[1:], 1e-5)
    sheet.each(
        "last increment of n1|last increment of n2|n1|n2",
        "0.0021611|0.0017079|[0.]6778250|[0.]3260440",
        (*(route.ratios - first.time_ratios), *route.ratios),
        3e-7,
    )
    return sheet.rows


def _first_distances(first: lagrange.Approximation, times: Floats) -> list[Row]:
    sheet = Sheet(
        SOURCE,
        "1930, step 5",
        {
            "rho1": (
                1.002427,
                "his own x1 = rho1 lambda1 - X1 needs 1.002390, not 1.002690",
                "either",
            )
        },
    )
    sheet.each("f(X)|f(Y)|f(Z)", "0.0269317|0.0033707|0.00146[2]5", first.f, _SUM)
    sheet.each("rho1|rho|rho2", "1.002690|1.026216|1.143729", first.distances, _DISTANCE)
    _positions(
        sheet,
        first.positions,
        "[1.]9739901|-0.2899749|0.089[2]21|[1.]9921044|-[0.]1670713|[0.]1473958"
        "|[2].006131|0.0904178|[0.]2665889",
        "3.9886828|4.0181183|4.1038074",
        "1.9971687|[2].0045245|[2].0257856",
    )
    light = "his products imply A = 0.00577, not the 0.0057788 of his text"
    sheet.each("A rho1|A rho|A rho2", "0.00578|0.00592|0.00660", TIMES - times, 1.5e-5, light)
    sheet.each("t1'|t'|t2'", "17.82790|[2]7.88290|48.82930", times, 1.5e-5)
    return sheet.rows


def _second_ratios(second: lagrange.Approximation, times: Floats, ratios: Floats) -> list[Row]:
    sheet = Sheet(
        SOURCE,
        "1930, step 6",
        {"B1": (-0.0031325, "formula (26) with his own tau, n1° and n2° gives -0.0031325", "scan")},
    )
    intervals = *np.diff(times), times[2] - times[0]
    sheet.each("t - t1|t2 - t|t2 - t1", "10.05500|[2]0.94640|31.00140", intervals, 5e-6)
    sheet.each(
        "tau|n1°|n2°|B1|B|B2|n1|n2",
        "0.533[2]89[2]|0.6756598|0.3243402|[-]0.[0]03136|0.[0]288934|0.[0]135[2]01"
        "|[0.]6778[2]57|[0.]3260372",
        (second.tau, *second.time_ratios, *lagrange.gibbs_coefficients(times, gm=GM), *ratios),
        3e-7,
    )
    return sheet.rows


def _own_ratios(first: lagrange.Approximation, times: Floats) -> list[Row]:
    """He works the example by (17) and by Gibbs. His own formulas must come as near as they can."""
    sheet = Sheet(SOURCE, "1930, his own ratios")

    def ratios(days: Floats, formula: str) -> Floats:
        return lagrange.triangle_ratios(days, first.positions, formula, gm=GM)

    sheet.each(
        "increment of n1 by (15)|increment of n2 by (15)",
        "0.0021611|0.0017079",
        ratios(TIMES, "imnadze-first") - first.time_ratios,
        8e-6,
        "the print is from (17), which lacks the term in gamma, of 7e-6",
    )
    note = "the print is Gibbs's, whose error of the fourth and fifth orders is 3e-6"
    printed = "[0.]6778[2]57|[0.]3260372"
    sheet.each("n1 by (4)|n2 by (5)", printed, ratios(times, "imnadze"), 3.5e-6, note)
    return sheet.rows


def _second_distances(second: imnadze.Places) -> list[Row]:
    sheet = Sheet(SOURCE, "1930, step 7")
    sheet.each("f(X)|f(Y)|f(Z)", "0.0269371|0.0033734|0.0014637", second.f, _SUM)
    sheet.each("rho1|rho|rho2", "1.0026816|1.0264768|1.1439604", second.distances, _DISTANCE)
    _positions(
        sheet,
        second.positions,
        "[1.]9742735|-0.2900321|0.089[2]590|[1.]9923566|-[0.]1671302|[0.]1474264"
        "|2.0063540|0.0903588|[0.2]666093",
        "3.9898416|4.0191518|4.1047016",
        "1.9974588|2.0047822|2.0260063",
    )
    return sheet.rows


def _positions(sheet: Sheet, positions: Floats, xyz: str, squares: str, radii: str) -> None:
    r = np.linalg.norm(positions, axis=1)
    sheet.each("x1|y1|z1|x|y|z|x2|y2|z2", xyz, positions.ravel(), _DISTANCE)
    sheet.each("r1^2|r^2|r2^2", squares, r**2, 4 * _DISTANCE)
    sheet.each("r1|r|r2", radii, r, _DISTANCE)
