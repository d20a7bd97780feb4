"""Lagrange's equations: the count of their roots, and the way to each."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from .._base.text import counted
from ..lagrange._solution import Solution, Way
from .working import Block, Line, lines_of, plain, some_of

EQUATIONS = "Lagrange's equations: rho = P - Q/r^3, r^2 = R^2 + 2 R rho cos psi + rho^2"
DISTANCES = (
    "rho and r are the object's distances from the observer and from the Sun, and R is the "
    "observer's from the Sun, in au. psi is 180 degrees less the object's elongation."
)

_U = (
    "U(r) = r^2 - (C + rho)^2 - S^2 is zero at a root, where rho = P - Q/r^3, C = R cos psi and "
    "S = R sin psi. Its derivative is U' = 2r - 6Q(C + rho)/r^4."
)
_F = "r^2 = (rho + C)^2 + S^2, from which Table XI gives r^-3."
_METHODS = {
    "newton-r": (
        "Newton's formula on U(r)",
        "The next r is r - U/U'. Where U' is so small that this would move r by half, it comes "
        "from linear interpolation across the nearest change of sign of U.",
    ),
    "interpolation": (
        "linear interpolation on U(r)",
        "After a trial beyond the nearest change of sign of U, the next r is "
        "r2 - U2 (r2 - r1)/(U2 - U1), from the last two values r1, r2 and their U1, U2.",
    ),
    "newton-rho": (
        "Newton's formula on rho, after Subbotin",
        _F,
        "f = rho - P + Q r^-3 and f' = 1 - 3Q(rho + C) r^-5. The next rho is rho - f/f'.",
    ),
    "iteration": ("the iteration", _F, "The next rho is P - Q r^-3."),
    "gauss": (
        "Gauss's equation",
        "The next z solves sin(z - q) = m sin^4 z with the last z on the right. "
        "Then rho = S cot z - C and r = S/sin z.",
    ),
}
_SOURCES = {
    "table-i": (
        "Table I",
        "Table I gives Q/r^3 and r^2 at the farthest root for R = 1 and P = Q. "
        "It is entered with Q and cos psi.",
    ),
    "table-x": (
        "Table X",
        "Table X gives x = rho/R from p = R/P and cos psi, by "
        "p x = 1 - (x^2 + 2x cos psi + 1)^(-3/2), which takes Q for P R^3.",
    ),
    "observer": ("r = R - U(R)/D",),
    "P": ("rho = P",),
    "rounded": ("the root rounded to three digits",),
    "given": ("the value given",),
}


def root_blocks(solution: Solution, most: int) -> Iterator[Block]:
    """The count and the roots; then each way, with its `most` iterates."""
    yield _count(solution)
    if any(way.method == "gauss" for way in solution.ways):
        yield Block(
            "Gauss's equation: sin(z - q) = m sin^4 z",
            [
                "z is the angle at the object between the Sun and the observer, in degrees. With "
                "w sin q = S and w cos q = C + P, where w has the sign of Q, m = Q/(w S^3)."
            ],
            [Line("m, q", (solution.gauss_m, solution.gauss_q_deg))],
        )
    for k, way in enumerate(solution.ways):
        earlier = [(one.source, one.sought) for one in solution.ways[:k]]
        if way.start and (way.source, way.sought) not in earlier:
            name, *legend = _SOURCES[way.source]
            yield Block(f"{_whose(way)}the start from {name}", legend, lines_of(way.start))
        yield _iterates(way, most)


def roots_data(solution: Solution, with_iterates: bool) -> dict[str, Any]:
    """What `trisight roots` says, for JSON."""
    criterion = dict(vars(solution.criterion))

    def of_way(way: Way) -> dict[str, Any]:
        ends = {"sought": way.sought or None, "reached": way.reached or None}
        facts = {"method": way.method, "start": way.source, "table": way.start, **ends}
        iterates = {"iterates": {"rule": way.rules, **way.columns}} if with_iterates else {}
        return facts | {"steps": len(way.rules) - 1} | iterates

    found: dict[str, Any] = plain(
        {
            **solution.equations._asdict(),
            "criterion": criterion,
            "gauss": {"m": solution.gauss_m, "q_deg": solution.gauss_q_deg},
            "roots": [{"rho": a, "r": b} for a, b in zip(solution.rho, solution.r, strict=True)],
            "ways": list(map(of_way, solution.ways)),
        }
    )
    return found


def _count(solution: Solution) -> Block:
    count, (rho, r) = solution.criterion, (solution.rho, solution.r)
    legend = [_U, "h = P - Q/R^3, and D is U' at r = R."]
    lines = {"C, S": solution.equations._legs(), "h, D": (count.h, count.D)}
    if count.D < 0:
        legend.append("r0 is where U is least beyond R, and U0 is U there.")
        lines["r0, U0"] = count.r0, count.U0
    lines |= {f"root {k + 1}: rho, r": (rho[k], r[k]) for k in range(len(rho))}
    said = f"Roots with r > R by Purtskhvanidze's count: {count.count}, as {count.branch}."
    if not count.conditions_hold:
        said = (
            "The conditions of Purtskhvanidze's count do not hold: "
            "Q > 0, cos psi > 0.5 and 5(C + h)^2 >= R^2, with C + h > 0."
        )
    notes = said, f"Roots with rho > 0, each isolated without that count: {len(rho)}."
    return Block("The number of roots", legend, lines_of(lines), notes=notes)


def _whose(way: Way) -> str:
    return f"Root {way.sought}: " if way.sought else "From the start given: "


def _iterates(way: Way, most: int) -> Block:
    (name, *legend), steps = _METHODS[way.method], len(way.rules) - 1
    lines = [
        Line(f"{k:<4}{way.rules[k]}", [column[k] for column in way.columns.values()])
        for k in some_of(steps + 1, most)
    ]
    end = f"It reaches root {way.reached} in {counted(steps, 'step')}."
    if not way.reached:
        end = "It reaches no root with rho > 0."
    if way.reached != way.sought != 0:
        end += f" No start leads this method to root {way.sought}."
    title = f"{_whose(way)}{name}, from {_SOURCES[way.source][0]}"
    return Block(title, legend, lines, list(way.columns), [end])
