"""Imnadze's table of alpha1 and beta1."""

from __future__ import annotations

from ..imnadze import make_alpha_beta_table
from ._row import Row, Slip
from ._sheet import Sheet

# For n1 = 0.20, 0.21 … 0.80, in units of 0.00001. The scan omits leading zeros and minus signs
# below the first of each run. After a bar stands the series' value, where the print is not it.
_ALPHA = """
-26083 -25874 -25661 -25445 -25225 -25000 -24771 -24537 -24298 -24053
-23802 -23545 -23280 -23009 -22730 -22442 -22145 -21839 -21522 -21195
-20857 -20507 -20144 -19767 -19375 -18969 -18546 -18105 -17646 -17167
-16667 -16144 -15597 -15[0]26|-15025 -14425 -13796 -13135 -12443|-12440 -11759|-11709
-11028|-10938 -10125 -9266 -8358 -7397 -6377 -5294 -4143 -2915 -16[0]6 [-]2[0]6
1296|1294 29[0]4 46[3]6 65[0]5 8525 10714 13096 15693 18537 21662
25111
"""
_BETA = """
54000 49438 45304|45309 41557 38153|38133 35000 32123 29474 27229|27029 24766
22667 20716 18900 172[0]6 15623 14143 12756 11454 102[3]2 8982|9082
7800|8000 6980 6319|6019 5812|5112 54255|4255 50444|3444 46778|2678 43253|1953 39867|1267 36616|616
33500|0 584|-584 -1138 -1664 -2163 -2636 -3086 -3512 -3917 -4302
-4667 -5013 -5342 -5654 -5950 -6231 -6497 -6749 -6988 -7215
-7429 -7631 -7822 -8003 -8173 -8333 -8484 -8626 -8759 -8884
-9000
"""
_UNIT = 1e-5
_FIRST_SLIPPED = 0.70
# Here the scan runs a false leading digit down the column of beta1, and then loses a sign.
_MADE_UP = 0.44, 0.51


def table_rows(source: str) -> list[Row]:
    """Both coefficients for each of the 61 arguments."""
    rows = []
    for table, cells in zip(make_alpha_beta_table(), (_ALPHA, _BETA), strict=True):
        for n1, value, cell in zip(table.rows, table.values, cells.split(), strict=True):
            item, (digits, _, right) = f"{table.name} at n1 = {n1:.2f}", cell.partition("|")
            corrected = int(right or 0) * _UNIT
            evidence = f"formula (7) and the series that it comes from both give {corrected:.5f}"
            slip: Slip = "scan" if _MADE_UP[0] <= n1 <= _MADE_UP[1] else "either"
            sheet = Sheet(source, "Table", {item: (corrected, evidence, slip)} if right else None)
            slipped = table.name == "alpha1" and float(n1) >= _FIRST_SLIPPED
            sheet.add(
                item, f"{digits}e-5", value, _UNIT, "the scan sets it a row too low" * slipped
            )
            rows += sheet.rows
    return rows
