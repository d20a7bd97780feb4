"""Purtskhvanidze, "On the investigation of Lagrange's equations …" (1948): the worked examples."""

from __future__ import annotations

import math

from .. import lagrange
from ..lagrange import Equations
from ._purtskhvanidze_table import table_rows
from ._row import Row
from ._sheet import Errata, Sheet, last_unit, number

SOURCE = "purtskhvanidze"

_R = math.sqrt(0.966552**2 + 0.098758)
FIRST_EXAMPLE = Equations(1.9328, 1.9653, _R, 0.966552 / _R)
_SECOND_EXAMPLE = Equations(1.9132, 2.0071, 0.981321, 0.871321)
_THREE_ROOTS = Equations(2.01, 2.0, 1.0, 0.1)

_LINES = "r^3|A|Q/r^3|A - Q/r^3|S^2|(A - Q/r^3)^2|(A - Q/r^3)^2 + S^2|r^2|U|U'|step in r"
# Each approximation: its r, its lines in the order above, and the error of its arithmetic. The last
# U of each root is only that error, which any zero would meet, so it is left out.
_Column = tuple[str, str, float]
_FIRST_COLUMNS = (
    ("2.828", "- 2.899 0.086 2.813 0.099 7.913 8.012 8.0 -0.012 5.1 0.002", 0.004),
    (
        "2.830000",
        "22.665187 2.899352 0.086710 2.812642 0.098758 7.910956 8.009714 8.008900 -0.000814"
        " 5.143 0.000158",
        4e-6,
    ),
    (
        "2.830158",
        "22.668983 2.899352 0.086696 2.812656 0.098758 7.911030 8.009788 8.009794 - - -",
        8e-6,
    ),
)
_NEAR_COLUMNS = (
    ("1.03", "1.093 2.768 1.84 0.93 0.232 0.865 1.097 1.061 -0.036 -7.5 -0.005", 0.004),
    (
        "1.025000",
        "1.076891 2.768246 1.863791 0.904455 0.231888 0.818039 1.049927 1.050625 0.000698"
        " -7.818 0.000089",
        4e-6,
    ),
    (
        "1.025089",
        "1.077174 2.768246 1.863307 0.904939 0.231888 0.818914 1.050802 1.050807 - - -",
        8e-6,
    ),
)
_FAR_COLUMNS = (
    ("2.828", "- 2.768 0.089 2.679 0.232 7.177 7.409 8.0 0.591 5 -0.118", 0.006),
    (
        "2.710000",
        "19.902511 2.768246 0.100846 2.667400 0.231888 7.115023 7.346911 7.344100 -0.002811"
        " 4.825 0.000582",
        8e-6,
    ),
    (
        "2.710582",
        "19.915337 2.768246 0.100782 2.667464 0.231888 7.115364 7.347252 7.347255 - - -",
        8e-6,
    ),
)


def rows() -> list[Row]:
    """The three examples and Table I."""
    return [*_first_example(), *_second_example(), *_three_roots(), *table_rows(SOURCE)]


def _first_example() -> list[Row]:
    sheet, equations = Sheet(SOURCE, "First example"), FIRST_EXAMPLE
    count = lagrange.count_roots(*equations)
    sheet.add("h", "0.06", count.h, 0.005)
    sheet.add("number of roots", "1", count.count, 0)
    _table_start(sheet, equations, "0.086")
    _newton(sheet, equations, "", _FIRST_COLUMNS, 1e-6)
    root = lagrange.refine(*equations)
    sheet.each("r|rho", "2.830158|1.846105", (root.r, root.rho), 1e-6)
    sheet.add(
        "r by interpolation", "2.830158", lagrange.refine(*equations, "interpolation").r, 1e-6
    )
    return sheet.rows


def _second_example() -> list[Row]:
    slip = "it is P - Q/r^3 for his rounded r, whose error grows fivefold; the root is 0.0498968"
    slope = "his own 2 r - 6 (1.84)(0.93) / r is -7.9"
    errata: Errata = {
        "first root, rho": (0.0498968, slip, "print"),
        "first root, approximation 1 (r = 1.03), U'": (-7.9, slope, "either"),
    }
    sheet = Sheet(SOURCE, "Second example", errata)
    equations = _SECOND_EXAMPLE
    count = lagrange.count_roots(*equations)
    sheet.add("h", "-0.210708", count.h, 1e-6)
    sheet.add("D", "-6.405", count.D, 5e-4)
    sheet.add("number of roots", "2", count.count, 0)
    sheet.add("R - U(R)/D", "1.03", lagrange.starting_values(*equations, "observer").r, 0.005)
    _newton(sheet, equations, "first root, ", _NEAR_COLUMNS, 3e-6)
    _table_start(sheet, equations, "0.089")
    _newton(sheet, equations, "second root, ", _FAR_COLUMNS, 2.2e-5)
    near, far = (lagrange.refine(*equations, start=start) for start in ("observer", "table-i"))
    sheet.each("first root, r|first root, rho", "1.025089|0.049893", (near.r, near.rho), 1e-6)
    sheet.each("second root, r|second root, rho", "2.710582|1.812418", (far.r, far.rho), 1e-6)
    return sheet.rows


def _three_roots() -> list[Row]:
    slip = "it is P - Q/r^3 for his rounded r, whose error grows sixfold; the root is 0.032303"
    sheet = Sheet(SOURCE, "Example (29)", {"rho1": (0.032303, slip, "print")})
    count, found = lagrange.count_roots(*_THREE_ROOTS), lagrange.roots(*_THREE_ROOTS)
    sheet.each("h|D", "0.01|0.68", (count.h, count.D), 1e-9)
    sheet.add("roots by scheme (27)", "1", count.count, 0, "its conditions (28) do not hold")
    sheet.add("number of roots", "3", float(found.count), 0)
    sheet.each("r1|r2|r3", "1.0038|1.0191|2.1534", found.r, 1e-4)
    sheet.each("rho1|rho2|rho3", "0.0326|0.1203|1.8097", found.rho, 2e-4)
    return sheet.rows


def _table_start(sheet: Sheet, equations: Equations, pull: str) -> None:
    values = [table.look_up(equations.Q, equations.cos_psi) for table in lagrange.make_table_i()]
    sheet.add("Q/r^3 from Table I", pull, values[0], 0.0016)
    sheet.add("r^2 from Table I", "8.0", values[1], 0.2, "he starts from a round number")


def _newton(
    sheet: Sheet, equations: Equations, root: str, columns: tuple[_Column, ...], sag: float
) -> None:
    """His columns of Newton's formula, each from its own printed r; and his other refinement.

    `sag` is a chord's error: U″/2U′ times the errors of its two ends, and a unit of rounding.
    """
    P, (C, S) = equations.P, equations._legs()
    sheet.from_printed = True
    for index, (start, printed, error) in enumerate(columns, 1):
        steps = lagrange.refine(*equations, start=number(start), most_steps=1).iterates
        r, rho, U, slope = steps.r[0], steps.rho[0], steps.residual[0], steps.slope[0]
        lines = r**3, C + P, P - rho, C + rho, S**2, (C + rho) ** 2, r**2 - U, r**2, U, slope
        computed = *lines, steps.r[1] - r
        for line, text, value in zip(_LINES.split("|"), printed.split(), computed, strict=True):
            if text != "-":
                # A first step is as small as the error of its column, but has its own one digit.
                carried = min(error, abs(number(text)) / 2)
                item = f"{root}approximation {index} (r = {start}), {line}"
                sheet.add(item, text, value, max(carried, last_unit(text)))
    r1, r2, r3 = (column[0] for column in columns)
    chord = lagrange.refine(
        *equations, "interpolation", number(r1), second=number(r2), most_steps=2
    )
    note = "he prints no example of it, so this is his third approximation"
    sheet.add(f"{root}r by interpolation from {r1} and {r2}", r3, chord.iterates.r[2], sag, note)
    sheet.from_printed = False
