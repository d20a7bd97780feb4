"""Purtskhvanidze's Table I."""

from __future__ import annotations

import math

from ..lagrange import make_table_i, roots
from ._row import Row
from ._sheet import Errata, Sheet

# P, then Q/r³ and r² for cos psi = 1.0, 0.9 … 0.5.
_PRINTED = """
0.4   0.303  1.2   0.350  1.1   0.400  1.0       -    -       -    -       -    -
0.5   0.266  1.5   0.307  1.4   0.352  1.3   0.453  1.1       -    -       -    -
0.6   0.237  1.9   0.271  1.7   0.311  1.5   0.379  1.3   0.498  1.1       -    -
0.7   0.213  2.2   0.241  2.0   0.277  1.8   0.325  1.7   0.403  1.4   0.571  1.1
0.8   0.193  2.6   0.217  2.4   0.247  2.2   0.287  2.0   0.345  1.7   0.438  1.5
0.9   0.175  3.0   0.196  2.8   0.221  2.5   0.256  2.3   0.300  2.1   0.368  1.8
1.0   0.161  3.4   0.178  3.2   0.201  2.9   0.229  2.7   0.269  2.4   0.318  2.1
1.1   0.148  3.8   0.163  3.6   0.183  3.3   0.206  3.0   0.238  2.8   0.280  2.5
1.2   0.137  4.3   0.151  4.0   0.168  3.6   0.188  3.4   0.214  3.2   0.248  2.9
1.3   0.127  4.7   0.139  4.4   0.154  4.0   0.172  3.8   0.194  3.6   0.223  3.2
1.4   0.118  5.2   0.129  4.9   0.142  4.5   0.158  4.3   0.178  4.0   0.202  3.6
1.5   0.110  5.7   0.120  5.4   0.132  5.0   0.146  4.7   0.163  4.4   0.184  4.0
1.6   0.103  6.2   0.112  5.9   0.123  5.5   0.135  5.2   0.150  4.8   0.169  4.5
1.7   0.096  6.8   0.105  6.4   0.115  6.0   0.126  5.7   0.139  5.3   0.155  4.9
1.8   0.090  7.3   0.098  7.0   0.107  6.5   0.117  6.2   0.128  5.8   0.143  5.4
1.9   0.085  7.9   0.092  7.5   0.100  7.1   0.110  6.7   0.120  6.3   0.133  5.9
2.0   0.080  8.5   0.087  8.1   0.094  7.7   0.103  7.3   0.112  6.9   0.124  6.4
2.1   0.076  9.1   0.082  8.7   0.088  8.3   0.096  7.8   0.105  7.4   0.115  6.9
2.2   0.072  9.8   0.077  9.3   0.083  8.9   0.090  8.4   0.098  7.9   0.108  7.5
2.3   0.068 10.4   0.073 10.0   0.079  9.6   0.085  9.0   0.092  8.5   0.101  8.0
2.4   0.065 11.1   0.069 10.6   0.074 10.2   0.080  9.6   0.087  9.1   0.095  8.6
2.5   0.062 11.8   0.066 11.3   0.071 10.8   0.076 10.3   0.082  9.7   0.089  9.2
2.6   0.059 12.5   0.063 12.0   0.067 11.5   0.072 10.9   0.078 10.4   0.084  9.8
2.7   0.056 13.3   0.059 12.7   0.064 12.2   0.068 11.6   0.074 11.0   0.080 10.5
2.8   0.053 14.0   0.057 13.5   0.060 12.9   0.065 12.3   0.070 11.7   0.075 11.2
2.9   0.051 14.8   0.054 14.2   0.058 13.6   0.062 13.0   0.066 12.4   0.071 11.8
3.0   0.049 15.6   0.052 15.0   0.055 14.4   0.059 13.8   0.063 13.2   0.068 12.5
3.1   0.047 16.4   0.049 15.8   0.053 15.2   0.056 14.5   0.060 13.9   0.064 13.3
3.2   0.045 17.3   0.047 16.6   0.050 16.0   0.053 14.3   0.057 14.6   0.061 14.0
3.3   0.043 18.1   0.045 17.5   0.048 16.8   0.051 16.1   0.054 15.4   0.058 14.8
3.4   0.041 19.0   0.044 18.3   0.046 17.6   0.049 16.9   0.052 16.2   0.055 15.5
3.5   0.039 19.9   0.042 19.2   0.044 18.5   0.047 17.8   0.050 17.0   0.053 16.3
3.6   0.038 20.8   0.040 20.1   0.042 19.3   0.045 18.6   0.048 17.9   0.051 17.1
"""
# A unit and a half, and a unit, of the last digits printed; the table was itself interpolated.
_TOLERANCES = (0.0016, 0.11)
_CORRECTED = {
    "Q/r^3 at P = 0.4, cos psi = 0.9": 0.35359,
    "Q/r^3 at P = 0.5, cos psi = 0.8": 0.36299,
    "Q/r^3 at P = 0.6, cos psi = 0.8": 0.31442,
    "Q/r^3 at P = 0.6, cos psi = 0.6": 0.49346,
    "Q/r^3 at P = 0.7, cos psi = 0.7": 0.32673,
    "Q/r^3 at P = 0.7, cos psi = 0.5": 0.56861,
    "Q/r^3 at P = 0.8, cos psi = 0.5": 0.44014,
    "Q/r^3 at P = 1.0, cos psi = 0.6": 0.26547,
    "r^2 at P = 1.2, cos psi = 0.8": 3.719,
    "r^2 at P = 1.3, cos psi = 0.8": 4.147,
    "r^2 at P = 2.3, cos psi = 0.8": 9.488,
    "r^2 at P = 3.2, cos psi = 0.7": 15.306,
}
# The faults of Q/r³ crowd where it changes fastest, as those of interpolation would.
_ERRATA: Errata = {
    **{
        item: (
            value,
            f"the equations solved to 30 digits give {value}",
            "either" if "r^2" in item else "print",
        )
        for item, value in _CORRECTED.items()
    },
    "roots with rho > 0 at P = 0.4, cos psi = 0.8": (
        0.0,
        "h = 0 and D = 0.08, so by his own scheme (27) there is none: the cell should be blank",
        "print",
    ),
}


def table_rows(source: str) -> list[Row]:
    """Both numbers of each of the 192 cells that are not blank."""
    sheet, tables = Sheet(source, "Table I", _ERRATA), make_table_i()
    for i, line in enumerate(_PRINTED.strip().splitlines()):
        P, *cells = line.split()
        for j, printed in enumerate(zip(cells[::2], cells[1::2], strict=True)):
            if printed[0] == "-":
                continue
            cos_psi, note = (10 - j) / 10, ""
            where, values = f"at P = {P}, cos psi = {cos_psi}", [t.values[i, j] for t in tables]
            if math.isnan(values[0]):
                count = float(roots(float(P), float(P), 1, cos_psi).count)
                sheet.add(f"roots with rho > 0 {where}", "1", count, 0)
                values, note = [float(P), 1.0], "only the trivial root, rho = 0 and r = R"
            for k, table in enumerate(tables):
                sheet.add(f"{table.name} {where}", printed[k], values[k], _TOLERANCES[k], note)
    return sheet.rows
