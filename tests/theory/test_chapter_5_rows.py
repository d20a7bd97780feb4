"""Chapter 5's printed numbers, against values recomputed without trisight."""

import pytest

from support.strict import assert_close
from trisight.papers import _trubnikov_voronov_earth


def computed(prefix):
    return [row.computed for row in _trubnikov_voronov_earth.rows() if row.item.startswith(prefix)]


def test_everything_agrees_with_the_print_but_two_signs():
    odd = {r.item: r.verdict for r in _trubnikov_voronov_earth.rows() if r.verdict != "agrees"}
    assert odd == {"Two centres (5.60): J'4": "misprint", "Two centres (5.60): J'5": "misprint"}


def test_table_5_1_has_the_recomputed_distances():
    expected = [0.98606, 0.98998, 0.99510, 1.00080, 1.00021, 0.98351]
    assert_close(computed("Table 5.1"), expected, rtol=0, atol=5e-6)


def test_the_two_centres_have_the_recomputed_constants():
    c, sigma, j4, j5 = computed("Two centres")
    assert c == pytest.approx(209.72922, abs=5e-6)
    assert sigma == pytest.approx(-0.03564663, abs=5e-9)
    assert j4 == pytest.approx(-1.166e-6, abs=5e-10)
    assert j5 == pytest.approx(5.48e-9, abs=5e-12)


def test_the_polynomials_on_the_square_have_the_recomputed_coefficients():
    expected = [4 / 5, 8 / 7, 220 / 147, 182 / 99, 3360 / 1573, -976 / 14157]
    assert computed("Square: coefficient") == expected
