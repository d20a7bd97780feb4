"""Lagrange's equations, rho = P - Q/r³ and r² = R² + 2 R rho cos psi + rho².

`roots` solves them. The rest are the classical ways of counting, tabulating and refining the roots,
after Purtskhvanidze and Subbotin. Arguments broadcast, and scalars give scalars.
"""

from ._count import RootCount, count_roots, u_function
from ._refine import Iterates, Refinement, Start, gauss_equation, refine, starting_values
from ._roots import Roots, roots
from ._tables import Table, make_table_i, make_table_x, make_table_xi, table_i, table_x, table_xi
from ._working import (
    Approximation,
    Course,
    Equations,
    Working,
    gibbs_coefficients,
    gibbs_error,
    sector_ratios,
    triangle_ratios,
    working,
)

__all__ = [
    "Approximation",
    "Course",
    "Equations",
    "Iterates",
    "Refinement",
    "RootCount",
    "Roots",
    "Start",
    "Table",
    "Working",
    "count_roots",
    "gauss_equation",
    "gibbs_coefficients",
    "gibbs_error",
    "make_table_i",
    "make_table_x",
    "make_table_xi",
    "refine",
    "roots",
    "sector_ratios",
    "starting_values",
    "table_i",
    "table_x",
    "table_xi",
    "triangle_ratios",
    "u_function",
    "working",
]
