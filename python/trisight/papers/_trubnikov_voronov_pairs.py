"""Trubnikov and Voronov, chapter 8: the tables of the bounds on each pair's distance."""

from __future__ import annotations

from itertools import combinations

from ..theory import minimax
from ..theory.manybody import LinearSystem
from ._row import Row
from ._sheet import Errata, Sheet, last_unit

_AU_CM = 1.4959787e13

# A line for each inner body, with each body beyond it. The Sun, body 0, has no e or a here.
_PRINTED = {
    "r_max": """
6.9817e12 1.0894e13 1.5210e13 2.4923e13 8.1652e13 1.5133e14 3.0044e14 4.5539e14 7.3110e14
1.5494e13 1.9810e13 2.9523e13 8.6252e13 1.5593e14 3.0504e14 4.5999e14 7.3570e14
2.5957e13 3.5671e13 9.2400e13 1.6208e14 3.2529e14 4.6614e14 6.5300e14
3.9633e13 9.6362e13 1.6604e14 3.1515e14 4.7010e14 7.4581e14
1.0232e14 1.7200e14 3.2111e14 4.7606e14 7.5177e14
2.2539e14 3.7450e14 5.4440e14 6.8753e14
4.3580e14 5.9075e14 8.6646e14
7.3029e14 1.0060e15
1.1764e15""",
    "r_min": """
4.6001e12 1.0748e13 1.4710e13 2.0665e13 7.4057e13 1.3536e14 2.7489e14 4.4529e14 4.4367e14
5.1535e12 9.2905e13 1.7027e13 7.2095e13 1.3746e14 2.8172e14 4.4465e14 5.6386e14
4.1371e12 1.1874e13 6.6941e13 1.3230e14 2.7656e14 4.3950e14 5.5871e14
7.7368e12 6.2804e13 1.2816e14 2.7243e14 4.3536e14 5.5457e14
5.5068e13 1.2043e14 2.6469e14 4.2762e14 5.4684e14
5.5360e13 2.0962e14 3.7255e14 4.9177e14
1.4426e14 3.0719e14 4.2641e14
1.6293e14 2.8215e14
1.1922e14""",
    "e": """
0.5008 0.3615 0.2684 0.0894 0.0630 0.0398 0.0170 0.1322
0.7251 0.5005 0.1598 0.1012 0.0810 0.0294 0.0778
0.6733 0.2108 0.1287 0.0727 0.0384 0.0147
0.3002 0.1764 0.0963 0.0536 0.1578
0.5504 0.2823 0.1874 0.1660
0.5026 0.3158 0.3404
0.6352 0.5619
0.8160""",
    "a": """
1.0324e13 1.4550e13 2.3275e13 7.9174e13 1.4669e14 2.9338e14 4.5232e14 6.4978e14
1.5047e13 2.3772e13 7.9671e13 1.4719e14 3.0092e14 4.5282e14 6.0585e14
2.3685e13 7.9583e13 1.4710e14 2.9379e14 4.5273e14 6.5019e14
7.8692e13 1.4621e14 2.9290e14 4.5184e14 6.4930e14
1.4538e14 2.9206e14 4.5848e14 5.8965e14
2.9003e14 4.4897e14 6.4643e14
4.4661e14 6.4407e14
6.4781e14""",
}
_SLIP = "the listing takes another planet's eccentricity in this pair's r_max"
# r_max, e and a with the right one.
_MEANT = {
    "7-2": (3.1119e14, 0.0589, 2.9388e14),
    "9-2": (7.4185e14, 0.1408, 6.5028e14),
    "8-5": (5.2945e14, 0.1739, 4.5100e14),
    "9-5": (8.0516e14, 0.2416, 6.4846e14),
}
_ERRATA: Errata = {
    **{
        f"{name} of {pair}": (value, _SLIP, "print")
        for pair, values in _MEANT.items()
        for name, value in zip(("r_max", "e", "a"), values, strict=True)
    },
    "r_min of 3-1": (9.2905e12, "its own 2a - r_max is 9.290e12", "either"),
    "r_min of 6-5": (6.5360e13, "its own 2a - r_max is 6.537e13", "either"),
    "e of 9-3": (0.1471, "its own r_max and r_min give 0.1471", "either"),
}


def pair_rows(source: str, model: LinearSystem) -> list[Row]:
    """Every cell, to a unit of its last digit."""
    # The diagonal is not used, and is kept off 0.
    low, high = (_AU_CM * bound + (bound == 0) for bound in (model.r_min, model.r_max))
    a, e = minimax.centre_and_spread(low, high)
    sheet = Sheet(source, "Chapter 8, pairs, cm", _ERRATA)
    for (name, text), values in zip(_PRINTED.items(), (high, low, e, a), strict=True):
        pairs = combinations(range(0 if name.startswith("r_") else 1, 10), 2)
        for (i, j), cell in zip(pairs, text.split(), strict=True):
            sheet.add(f"{name} of {j}-{i}", cell, values[j, i], last_unit(cell))
    return sheet.rows
