"""Polynomials orthogonal on a complex segment and on a square."""

from fractions import Fraction

import mpmath
import numpy as np
import pytest
from numpy.polynomial import Polynomial
from numpy.polynomial.polynomial import polyder, polyval
from scipy.special import eval_legendre, factorial, roots_legendre

from support.strict import assert_close
from trisight import InputError
from trisight.theory import polynomials

LAM, CENTRE = 0.8 + 0.5j, -0.2 + 0.3j
POINTS = np.array([0, 0.3 - 0.4j, -1 + 1j, 1.5])


def contour(count):
    y, weights = roots_legendre(count)
    return np.outer([1, 1j, -1, -1j], 1 + 1j * y).ravel(), np.tile(weights, 4)


@pytest.mark.parametrize("degree", [0, 1, 2, 7])
def test_the_complex_analogues_obey_rodrigues_formula(degree):
    power = Polynomial.fromroots([CENTRE - LAM, CENTRE + LAM]) ** degree
    expected = power.deriv(degree) / (2**degree * factorial(degree))
    coefficients = polynomials.complex_legendre_coefficients(degree, LAM, CENTRE)
    assert_close(coefficients, expected.coef, rtol=1e-12)
    values = polynomials.complex_legendre(degree, POINTS, LAM, CENTRE)
    assert_close(values, expected(POINTS), rtol=1e-12)


def test_at_degree_300_they_are_legendres_on_their_segment():
    x = np.linspace(-1, 1, 11)
    values = polynomials.complex_legendre(300, CENTRE + LAM * x, LAM, CENTRE)
    assert_close(values / LAM**300, eval_legendre(300, x), atol=1e-10)


def test_they_are_orthogonal_on_their_segment():
    x, weights = roots_legendre(12)
    values = np.array(
        [polynomials.complex_legendre(n, CENTRE + LAM * x, LAM, CENTRE) for n in range(10)]
    )
    norms = [2 * abs(LAM) ** (2 * n) / (2 * n + 1) for n in range(10)]
    assert_close((values * weights) @ values.conj().T, np.diag(norms), atol=1e-13)


def test_the_squares_moments_match_quadrature():
    z, weights = contour(14)
    powers = z ** np.arange(13)[:, None]
    exact = [[float(polynomials.square_moment(j, k)) for k in range(13)] for j in range(13)]
    assert_close(exact, (powers * weights) @ powers.conj().T, atol=1e-10)


def test_the_polynomial_of_degree_8_is_the_books():
    expected = [Fraction(-976, 14157), 0, 0, 0, Fraction(3360, 1573), 0, 0, 0, 1]
    assert polynomials.square_coefficients(8) == expected


def test_polynomials_up_to_degree_200_are_orthonormal_on_the_square():
    (z, weights), degrees = contour(210), [*range(10), 57, 101, 196, 199, 200]
    values = np.array([polynomials.square_polynomial(n, z, orthonormal=True) for n in degrees])
    assert_close((values * weights) @ values.conj().T, np.eye(15), atol=1e-10)


@pytest.mark.parametrize("degree", [0, 3, 10, 61])
def test_values_and_zeros_match_the_exact_coefficients_summed_by_mpmath(degree):
    fractions, zeros = polynomials.square_coefficients(degree), polynomials.square_zeros(degree)
    with mpmath.workdps(60):
        exact = np.array([mpmath.mpf(c.numerator) / c.denominator for c in fractions])
        values = [complex(polyval(mpmath.mpc(z), exact)) for z in POINTS]
        for z in map(mpmath.mpc, zeros[degree % 4 :]):
            assert abs(polyval(z, exact) / polyval(z, polyder(exact))) < 1e-9
    assert_close(polynomials.square_polynomial(degree, POINTS), values, rtol=1e-10)
    assert len(zeros) == degree
    assert len(set(zeros[degree % 4 :].round(6))) == degree - degree % 4


REFUSALS = {
    "whole number, 0 or more, not -1": lambda: polynomials.square_coefficients(-1),
    "whole number, 0 or more, not 2.5": lambda: polynomials.complex_legendre(2.5, 0),
    "overflows": lambda: polynomials.complex_legendre(2000, 5),
    "must be numbers": lambda: polynomials.square_polynomial(4, "z"),
}


@pytest.mark.parametrize("message", REFUSALS)
def test_bad_input_is_refused(message):
    with pytest.raises(InputError, match=message):
        REFUSALS[message]()


def test_the_generating_function_is_the_sum_of_the_polynomials():
    z, w, lam, centre = np.array([0.3 + 0.5j, -2, 1j]), 0.1 - 0.07j, 1 + 1j, 0.2j
    terms = [polynomials.complex_legendre(n, z, lam, centre) * w**n for n in range(90)]
    assert_close(polynomials.generating_function(z, w, lam, centre), np.sum(terms, axis=0), 1e-12)
    assert_close(polynomials.generating_function(0.6, 0.5), 1 / np.hypot(1 - 0.3, 0.4), 1e-14)
    with pytest.raises(InputError, match="infinite"):
        polynomials.generating_function(1, 1)
