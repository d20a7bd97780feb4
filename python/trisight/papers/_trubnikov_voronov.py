"""Trubnikov and Voronov: chapter 3's worked example, and the nine planets of chapter 8."""

from __future__ import annotations

from itertools import product

import numpy as np

from .._base.arrays import Floats
from .._base.constants import DAY_S
from ..theory import minimax, planets
from ..theory.manybody import LinearSystem
from ._row import Row, Slip, compare
from ._sheet import Errata, Sheet, last_unit
from ._trubnikov_voronov_pairs import pair_rows

SOURCE = "trubnikov-voronov"


# As printed, in s^-2. The first row's last entry has lost its exponent in our copy.
_MATRIX = """
-7.1317e-13  1.3828e-19  3.0006e-19  1.2268e-23 -1.1772e-20 -8.5337e-22 -1.4073e-23 -9.6992e-25
-6.8032e-26
-7.8896e-20 -1.0469e-13  1.2865e-18  6.0617e-22 -1.2014e-20 -8.9951e-22 -2.9879e-23 -1.1713e-24
-3.2031e-26
-9.4806e-20 -5.5607e-20 -3.9631e-14  2.2516e-21 -6.0602e-21 -8.0053e-22 -1.4180e-23 -1.0834e-24
-6.7649e-26
-1.0026e-19 -2.2513e-19 -6.4744e-19 -1.1299e-14  1.6625e-20 -3.9317e-22 -1.1141e-23 -5.3911e-25
-6.6417e-26
-1.0184e-19 -2.5688e-19 -1.1925e-18 -3.5555e-21 -2.8204e-16  4.7885e-21  8.8442e-24 -1.3462e-24
-1.0283e-26
-1.0188e-19 -2.5744e-19 -1.1996e-18 -3.6381e-21 -2.0987e-19 -4.5247e-17  7.3962e-23  9.0869e-24
-4.6936e-26
-1.0188e-19 -2.5753e-19 -1.2007e-18 -3.6505e-21 -2.6348e-19 -1.0827e-20 -5.5910e-18  5.4032e-23
 9.7936e-27
-1.0188e-19 -2.5753e-19 -1.2008e-18 -3.6518e-21 -2.6764e-19 -1.2440e-20 -1.3498e-22 -1.4545e-18
 2.5460e-25
-1.0188e-19 -2.5764e-19 -1.2009e-18 -3.6521e-21 -2.6837e-19 -1.2746e-20 -2.1240e-22  3.9042e-25
-6.9709e-19
"""
_SLIP = (
    "the listing takes another planet's eccentricity in r_max of the pairs 7-2, 9-2, 8-5 and 9-5; "
    "in 30-digit arithmetic its formulas give the print with those slips, and this value without"
)
_DIGITS = "the book's formulas give this value in 30-digit arithmetic, with or without its slips"
_MATRIX_ERRATA = {
    (2, 7): (-1.48037e-23, _SLIP),
    (2, 9): (-6.80167e-26, _SLIP),
    (4, 8): (-5.39435e-25, _DIGITS),
    (5, 8): (1.99735e-24, _SLIP),
    (5, 9): (-5.98604e-26, _SLIP),
    (8, 5): (-2.67580e-19, _SLIP),
    (9, 2): (-2.57537e-19, _DIGITS),
    (9, 5): (-2.68510e-19, _SLIP),
    (9, 9): (-6.96944e-19, _SLIP),
}

_FREQUENCIES = """
8.4449e-7 3.2356e-7 1.9908e-7 1.0630e-7 1.6794e-8 6.7266e-9 2.3645e-9 1.2060e-9 8.3492e-10
"""
_FREQUENCY_ERRATA = {"pluto": 8.34832e-10}

# The 1977 almanac's x, au, at JD 2443160.5 and 120 days later. Mercury's is given as r, b and l.
_MERCURY = np.array([[0.3651, 6.36, 162.57], [0.4651, 4.33, 265.75]])
_OTHERS = (
    (0.27545, -0.43728, -0.04333, 2.43203, -6.16480, -14.6045, -8.5673, -28.5633),
    (-0.65694, -0.57138, 1.34012, 1.59266, -6.67796, -14.3131, -8.2086, -28.4314),
)
_START, _STOP = 160.5, 280.5
# The cosine's and the sine's coefficient of each mode in x3(t), au, to five of its ten digits.
_AMPLITUDES = """
-9.7949e-8 -1.0095e-8   1.4691e-6 -5.7780e-7   0.73444 0.65770   -1.2064e-7 8.2488e-9
-5.2673e-7 6.0498e-7   1.0995e-7 1.6406e-7   2.4715e-10 -3.9065e-10   5.3627e-9 -8.2454e-9
4.9095e-11 -2.5458e-11
"""
_VECTOR = "the book's own matrix gives this value in 30-digit arithmetic"
_EXCHANGED = "the book pairs Uranus's frequency with Neptune's eigenvector, and the reverse"
_AMPLITUDE_ERRATA: Errata = {
    "cosine of Mercury's mode": (-8.437e-8, _VECTOR, "print"),
    "sine of Mercury's mode": (-8.742e-9, _VECTOR, "print"),
    "cosine of Uranus's mode": (5.362e-9, _EXCHANGED, "print"),
    "sine of Uranus's mode": (-4.030e-9, _EXCHANGED, "print"),
    "cosine of Neptune's mode": (2.474e-10, _EXCHANGED, "print"),
    "sine of Neptune's mode": (-7.811e-10, _EXCHANGED, "print"),
}
_TABLE_8_1 = {
    180.5: -0.70968,
    200.5: -0.89890,
    220.5: -0.98279,
    240.5: -0.95153,
    260.5: -0.80877,
    280.5: -0.57124,
    300.5: -0.26678,
    320.5: 0.06894,
    340.5: 0.39659,
    360.5: 0.67775,
    380.5: 0.87955,
}

_TABLE_8_2 = "86.10 224.70 365.299 686.97 4330.23 10832.14 30798.56 60326.56 89864.14"
_PERIOD_ERRATA = {
    "mercury": 86.113,
    "venus": 224.754,
    "mars": 684.138,
    "saturn": 10811.19,
    "uranus": 30755.42,
    "neptune": 60297.98,
    "pluto": 87109.8,
}


def rows() -> list[Row]:
    """Lemma 3.5's example, and all of chapter 8."""
    model = planets.system("book")
    positions = np.zeros((2, 9, 3))
    positions[:, 0, 0] = _MERCURY[:, 0] * np.cos(np.radians(_MERCURY[:, 1:])).prod(axis=1)
    positions[:, 1:, 0] = _OTHERS
    start = model.two_point(positions[0], positions[1], _STOP - _START, relative=True)
    return [
        _lemma(),
        *pair_rows(SOURCE, model),
        *_matrix(model),
        *_frequencies(model),
        *_amplitudes(model, start),
        *_positions(model, start),
        *_periods(model),
    ]


def _lemma() -> Row:
    return compare(
        SOURCE,
        "Lemma 3.5: error of the best line for 1/r^2 on the Earth's orbit, km^-2",
        1.872392387e-20,
        float(minimax.inverse_square(149.59787e6, 0.016709).error),
        1e-27,
        corrected=1.8723945e-20,
        note="equation 3.19 cancels four digits; in 60-digit arithmetic it gives 1.8723945e-20",
    )


def _matrix(model: LinearSystem) -> list[Row]:
    found = []
    for (i, j), text in zip(np.ndindex(9, 9), _MATRIX.split(), strict=True):
        corrected, note = _MATRIX_ERRATA.get((i + 1, j + 1), (None, ""))
        item = f"Chapter 8: matrix entry ({i + 1}, {j + 1}), s^-2"
        found.append(
            _row(item, text, float(model.relative_matrix[i, j]) / DAY_S**2, corrected, note)
        )
    return found


def _frequencies(model: LinearSystem) -> list[Row]:
    found = []
    printed = _FREQUENCIES.split()
    for name, text, value in zip(planets.NAMES, printed, model.frequencies / DAY_S, strict=True):
        corrected = _FREQUENCY_ERRATA.get(name)
        item = f"Chapter 8: frequency of {name.title()}, s^-1"
        found.append(_row(item, text, value, corrected, _SLIP if corrected else ""))
    return found


def _amplitudes(model: LinearSystem, start: Floats) -> list[Row]:
    """The book's only test of its eigenvectors. Its time runs from day 0."""
    c, d = model.amplitudes(model.propagate(start, -_START, relative=True), relative=True)
    terms = (model.relative_modes[2] * [c[:, 0], d[:, 0]]).T.ravel()
    sheet = Sheet(SOURCE, "Chapter 8, x3(t), au", _AMPLITUDE_ERRATA)
    names = product(planets.NAMES, ("cosine", "sine"))
    for (name, kind), text, term in zip(names, _AMPLITUDES.split(), terms, strict=True):
        item = f"{kind} of {name.title()}'s mode"
        # The Earth's own terms keep the five digits of the working; the others are differences.
        share, size = 2e-4 if name == "earth-moon" else 5e-3, _AMPLITUDE_ERRATA.get(item, [text])[0]
        sheet.add(item, text, term, share * abs(float(size)))
    return sheet.rows


def _positions(model: LinearSystem, start: Floats) -> list[Row]:
    path = model.propagate(start, np.array(list(_TABLE_8_1)) - _START, relative=True)
    note = "the book rounds to five digits as it goes, and misses its own end point by 1.4e-4"
    return [
        compare(
            SOURCE, f"Table 8.1: x of Earth-Moon on day {day}, au", printed, x, 1.5e-4, note=note
        )
        for (day, printed), x in zip(_TABLE_8_1.items(), path[:, 2, 0], strict=True)
    ]


def _periods(model: LinearSystem) -> list[Row]:
    found = []
    cells = zip(planets.NAMES, _TABLE_8_2.split(), _FREQUENCIES.split(), model.periods, strict=True)
    for name, text, frequency, period in cells:
        corrected = _PERIOD_ERRATA.get(name)
        note = "the print is not 2 pi over the book's own frequency" if corrected else ""
        # The rounding of the period, and that of the frequency which it should come from.
        tolerance = (last_unit(text) + float(text) * last_unit(frequency) / float(frequency)) / 2
        # The others' are the true periods, near enough, which no slip of the scan would make.
        slip: Slip = "either" if name == "mercury" else "print"
        item = f"Table 8.2: period of {name.title()}, days"
        found.append(
            compare(
                SOURCE,
                item,
                float(text),
                period,
                tolerance,
                corrected=corrected,
                note=note,
                slip=slip,
            )
        )
    return found


def _row(item: str, text: str, computed: float, corrected: float | None, note: str) -> Row:
    """A number printed to five digits, which must hold to one unit in the last."""
    slip: Slip = "either" if note == _DIGITS else "print"
    return compare(
        SOURCE,
        item,
        float(text),
        computed,
        last_unit(text),
        corrected=corrected,
        note=note,
        slip=slip,
    )
