"""Subbotin, on the Lagrange-Gauss method: the worked example of section 8."""

from __future__ import annotations

from .. import lagrange
from ._purtskhvanidze import FIRST_EXAMPLE
from ._row import Row
from ._sheet import Errata, Sheet

SOURCE = "subbotin"

_CARRIED = "it follows from the wrong r^2 above; from the right one it is"
_ITERATION_ERRATA: Errata = {
    "rho = 1.8446, r^2": (8.00133, "his own 2.811152^2 + 0.098758 is 8.00133", "print"),
    "rho = 1.8446, r^-3": (0.044183, f"{_CARRIED} 0.044183", "print"),
    "rho = 1.8446, next rho": (1.84597, f"{_CARRIED} 1.84597", "print"),
}


def rows() -> list[Row]:
    """The start from Table X, Newton's method and the iteration."""
    return [*_start(), *_table_x(), *_newton(), *_iteration()]


def _start() -> list[Row]:
    sheet, (P, _, R, cos_psi) = Sheet(SOURCE, "Section 8"), FIRST_EXAMPLE
    sheet.each("R|p", "1.016|0.526", (R, R / P), 5e-4)
    sheet.add("cos psi", "0.95", cos_psi, 5e-3)
    rough = "he reads the table to a few hundredths"
    sheet.add("x from Table X", "1.80", lagrange.make_table_x().invert(R / P, cos_psi), 0.02, rough)
    start = lagrange.starting_values(*FIRST_EXAMPLE, "table-x")
    sheet.add("first rho", "1.83", start.rho, 0.02, rough)
    for method in ("newton-rho", "iteration", "gauss"):
        sheet.add(f"rho by {method}", "1.8461", lagrange.refine(*FIRST_EXAMPLE, method).rho, 5e-5)
    return sheet.rows


def _table_x() -> list[Row]:
    """The table is not in the scan, but its (8.6) is 1 - p x = R³/r³, and he prints r^-3."""
    sheet = Sheet(SOURCE, "Section 8, Table X", from_printed=True)
    _, _, R, cos_psi = FIRST_EXAMPLE
    for rho, printed in ((1.83, "0.044870"), (1.8461, "0.044113")):
        x = rho / R
        cell, read = lagrange.table_x(x, cos_psi), lagrange.make_table_x().look_up(x, cos_psi)
        sheet.add(f"rho = {rho}, r^-3 from p", printed, (1 - cell * x) / R**3, 1e-6)
        item, note = f"rho = {rho}, r^-3 from p as read", "between the cells, p is good to 1e-4"
        sheet.add(item, printed, (1 - read * x) / R**3, 2e-4, note)
    return sheet.rows


def _newton() -> list[Row]:
    sheet = Sheet(SOURCE, "Section 8, Newton's method", from_printed=True)
    steps = _column(sheet, "newton-rho", "1.83", "2.796552|7.91946|0.044870")
    r, slope = steps.r[0], steps.slope[0]
    sheet.add("rho = 1.83, f", "-0.0146", steps.residual[0], 5e-5)
    sheet.add("rho = 1.83, r^-5", "0.005666", r**-5, 1e-6, "the scan heads it r^-6")
    sheet.add("rho = 1.83, 3Q(rho + C)", "16.488", (1 - slope) * r**5, 5e-4)
    sheet.add("rho = 1.83, f'", "0.9066", slope, 5e-5)
    sheet.add("rho = 1.83, step in rho", "0.0161", steps.rho[1] - steps.rho[0], 5e-5)
    _column(sheet, "newton-rho", "1.8461", "2.812652|8.009767|0.044113")
    return sheet.rows


def _iteration() -> list[Row]:
    sheet = Sheet(SOURCE, "Section 8, iteration", _ITERATION_ERRATA, from_printed=True)
    for rho, printed, following in (
        ("1.83", "2.796552|7.91946|0.04487", "1.8446"),
        ("1.8446", "2.811152|8.00633|0.04414", "1.8461"),
        ("1.8461", "2.812652|8.009769|0.044113", "1.8461"),
    ):
        steps = _column(sheet, "iteration", rho, printed)
        sheet.add(f"rho = {rho}, next rho", following, steps.rho[1], 5e-5)
    return sheet.rows


def _column(sheet: Sheet, method: str, rho: str, printed: str) -> lagrange.Iterates:
    """The three lines that begin each of his columns, and the step that `method` takes there."""
    steps = lagrange.refine(*FIRST_EXAMPLE, method, float(rho), most_steps=1).iterates
    square = steps.r[0] ** 2
    lines = (
        steps.rho[0] + FIRST_EXAMPLE.R * FIRST_EXAMPLE.cos_psi,
        square,
        lagrange.table_xi(square),
    )
    items = "|".join(f"rho = {rho}, {line}" for line in ("rho + C", "r^2", "r^-3"))
    sheet.each(items, printed, lines, 5e-6)
    return steps
