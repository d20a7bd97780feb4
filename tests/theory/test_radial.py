"""The linearised radial equation."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import linprog

from support.strict import assert_close
from trisight import InputError
from trisight.theory import radial


def acceleration(r, a, e, oblateness=0.0):
    return a * (1 - e * e) / r**3 - 1 / r**2 - oblateness / r**4


@pytest.mark.parametrize(("e", "oblateness"), [(0.02, 0), (0.3, 0), (0.1, 0.0016)])
def test_the_oscillator_is_the_line_that_a_linear_program_finds(e, oblateness):
    r = 2 * (1 + e * np.linspace(-1, 1, 801))
    wanted, line = 3 * acceleration(r, 2, e, oblateness), np.column_stack([r, np.ones_like(r)])
    limits = np.column_stack([np.vstack([line, -line]), -np.ones(2 * len(r))])
    best = linprog([0, 0, 1], limits, np.concatenate([wanted, -wanted]), bounds=(None, None)).x
    found = radial.linearise(2, e, gm=3, oblateness=oblateness)
    square = found.omega**2
    assert_close([-square, square * found.centre, found.error], best, atol=1e-6)


def test_the_termwise_oscillator_has_the_closed_form_of_theorem_5_1():
    a, e = 1.5, np.array([0, 0.05, 0.4])
    found, b = radial.linearise(a, e, gm=2, method="termwise"), 1 - e * e
    centre = 0.5 + 1.5 * e * e + 2 / 3 * 3**0.25 * ((3 + e * e) * b) ** 0.75 - 1.5 * b ** (2 / 3)
    assert_close(found.omega**2, 2 * (1 + e * e) / (a**3 * b * b), rtol=1e-13)
    assert_close(found.centre, a * centre / (1 + e * e), rtol=1e-13)


@pytest.mark.parametrize("method", ["whole", "termwise"])
def test_the_error_bounds_the_true_difference(method):
    r, found = np.linspace(0.8, 1.2, 401), radial.linearise(1, 0.2, gm=1, method=method)
    worst = np.abs(acceleration(r, 1, 0.2) + found.omega**2 * (r - found.centre)).max()
    assert 0 < worst <= found.error * (1 + 1e-12)


def test_both_solutions_follow_a_numerical_integration_of_the_oscillator():
    found, t = radial.linearise(1, 0.1, gm=1), np.linspace(2, 9, 8)

    def rates(t, y):
        return [y[1], -(found.omega**2) * (y[0] - found.centre)]

    r = solve_ivp(rates, (2, 9), [0.95, 0.04], "DOP853", t, rtol=1e-12, atol=1e-13).y[0]
    assert_close(found.initial_value(t, 2, 0.95, 0.04), r, rtol=0, atol=1e-11)
    assert_close(found.two_point(t, t[1], r[1], t[5], r[5]), r, rtol=0, atol=1e-11)


def test_orbits_broadcast_against_times():
    found = radial.linearise([[1], [2]], [[0.1], [np.nan]], gm=1)
    distances = found.initial_value([0, 1, 2], 0, 1, 0)
    assert np.isfinite(distances).tolist() == [[True] * 3, [False] * 3]


@pytest.mark.parametrize("halves", [0, 1, 4])
def test_a_resonant_interval_is_refused_by_name(halves):
    found = radial.linearise(1, 0.1)
    with pytest.raises(InputError, match="resonant"):
        found.two_point(5, 0, 1, halves * np.pi / found.omega, 1)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"e": 1}, "below 1"),
        ({"method": "best"}, "one of"),
        ({"oblateness": 0.4}, "does not oscillate"),
        ({"oblateness": 0.001, "method": "termwise"}, "whole"),
    ],
)
def test_bad_input_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        radial.linearise(**{"a": 1, "e": 0.01, **options})
