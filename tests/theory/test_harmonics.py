"""Legendre functions and spherical functions, against SciPy and mpmath."""

import astropy.units as u
import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special

from support.strict import assert_close
from trisight import InputError
from trisight.theory import harmonics

X = np.array([-1, -0.93, -0.2, 0, 0.41, 0.999, 1])
THETA, PHI = np.array([0, 1e-7, 0.4, 1.3, 2.9, np.pi]), np.array([0.3, -1, 2, 4, 7, 0.1])


def scipys(n, m, theta, phi):
    """SciPy's function, rescaled from unit norm and without the phase of Condon and Shortley."""
    return (-1) ** m * np.sqrt((8 if m else 4) * np.pi) * special.sph_harm_y(n, m, theta, phi)


def test_legendre_functions_are_scipys_without_the_phase():
    n, m = np.tril_indices(26)
    expected = (-1.0) ** m * special.lpmv(m, n, X[:, None])
    scale, table = np.abs(expected).max(axis=0), harmonics.legendre_table(25, X)
    assert_close(table[:, n, m] / scale, expected / scale, atol=1e-12)
    assert not np.triu(table, 1).any()
    assert_close(harmonics.legendre(9, 3, X), -special.lpmv(3, 9, X), atol=1e-11)


@given(st.integers(0, 200), st.floats(0, 1))
def test_surface_functions_are_scipys(n, share):
    m = round(n * share)
    values = harmonics.surface(n, m, THETA, PHI, "full")
    assert_close(values, scipys(n, m, THETA, PHI), atol=1e-10)


def test_degree_2700_survives_the_underflow_of_its_seed():
    n, m, x = 2700, 1000, 0.92
    with mpmath.workdps(40):
        norm = mpmath.sqrt(2 * (2 * n + 1) * mpmath.factorial(n - m) / mpmath.factorial(n + m))
        expected = float(norm * mpmath.legenp(n, m, mpmath.mpf(x), maxprec=20000))
    assert harmonics.legendre(n, m, x, "full") == pytest.approx(expected, rel=1e-10)


def test_schmidts_functions_of_one_degree_have_squares_that_sum_to_one():
    assert_close((harmonics.legendre_table(80, X, "schmidt") ** 2).sum(axis=-1), 1)


@pytest.mark.parametrize("normalisation", ["none", "schmidt", "full"])
@pytest.mark.parametrize(("n", "m"), [(0, 0), (5, 0), (7, 3)])
def test_the_squared_norm_is_the_integral_of_the_square(n, m, normalisation):
    x, weights = special.roots_legendre(10)
    integral = weights @ harmonics.legendre(n, m, x, normalisation) ** 2
    assert harmonics.squared_norm(n, m, normalisation) == pytest.approx(integral, rel=1e-13)


def test_solid_functions_are_the_harmonic_polynomials():
    x, y, z = (points := np.array([[1.0, -2, 3], [0, 0, 2], [0, 0, 0]])).T
    expected = {(0, 0): 1, (2, 0): z * z - (x * x + y * y) / 2, (3, 2): 15 * z * (x + 1j * y) ** 2}
    for (n, m), values in expected.items():
        assert_close(harmonics.solid(n, m, points), values, atol=1e-12)


def test_a_sum_of_scipys_functions_is_expanded_and_put_together_again():
    def function(theta, phi):
        return 2 + 3 * scipys(4, 1, theta, phi).real - scipys(6, 6, theta, phi).imag

    expected = np.zeros((2, 7, 7))
    expected[0, 0, 0], expected[0, 4, 1], expected[1, 6, 6] = 2, 3, -1
    assert_close(harmonics.expand(function, 6), expected, atol=1e-13)
    values = harmonics.synthesise(*expected, THETA, PHI)
    assert_close(values, function(THETA, PHI), atol=1e-13)


def test_angles_broadcast_take_units_and_keep_a_nan_to_itself():
    values = harmonics.surface(1, 1, [[90], [np.nan]] * u.deg, [0, 90] * u.deg)
    assert_close(values[0], [1, 1j], atol=1e-15)
    assert np.isnan(values[1]).all()


REFUSALS = {
    "must not exceed": lambda: harmonics.legendre(2, 3, 0.5),
    r"index 1: x must lie": lambda: harmonics.legendre(2, 1, [0, 1.5]),
    'use normalisation="full"': lambda: harmonics.legendre(200, 200, 0.5),
    "radians": lambda: harmonics.surface(2, 1, 45, 0),
    r"index the tables as \[n, m\]": lambda: harmonics.synthesise(np.ones((2, 2)), np.eye(2), 1, 1),
}


@pytest.mark.parametrize("message", REFUSALS)
def test_bad_input_is_refused(message):
    with pytest.raises(InputError, match=message):
        REFUSALS[message]()
