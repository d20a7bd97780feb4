import mpmath as mp
import numpy as np
import pytest
from scipy.optimize import linprog

from support.strict import assert_close
from trisight import InputError
from trisight.theory import minimax


def linear_program(variables, values):
    """The coefficients and error of the best affine function on the samples."""
    design = np.column_stack([variables, np.ones(len(values))])
    minus = -np.ones((len(values), 1))
    cost = np.r_[np.zeros(design.shape[1]), 1]
    sides = np.block([[design, minus], [-design, minus]])
    return linprog(cost, sides, np.r_[values, -values], bounds=(None, None)).x


def cases(a, e):
    p = a * (1 - e * e)
    return {
        "distance": (minimax.inverse_distance(a, e), lambda s: s**-0.5),
        "square": (minimax.inverse_square(a, e), lambda r: r**-2),
        "cube": (minimax.inverse_cube(a, e), lambda r: r**-3),
        "radial": (minimax.radial_force(a, e), lambda r: p / r**3 - r**-2),
        "oblate": (minimax.radial_force(a, e, 0.01), lambda r: p / r**3 - r**-2 - 0.01 / r**4),
    }


@pytest.mark.parametrize("e", [0.1, 0.45, 0.8])
def test_each_lemma_agrees_with_a_linear_program_and_alternates(e):
    for name, (line, function) in cases(1.3, e).items():
        ends = (1.3 * np.array([1 - e, 1 + e])) ** (2 if name == "distance" else 1)
        x = np.geomspace(*ends, 1500)
        found = [line.slope, line.intercept, line.error]
        assert_close(found, linear_program(x, function(x)), rtol=2e-5, err_msg=name)
        deviation = function(line.points) - line(line.points)
        assert_close(deviation, line.error * np.array([1, -1, 1]), rtol=1e-11, err_msg=name)


@pytest.mark.parametrize("e", [1e-9, 0.016709, 0.3, 0.999])
def test_the_errors_match_the_books_closed_forms_even_where_those_cancel(e):
    with mp.workdps(60):
        a, x, third = mp.mpf(2), mp.mpf(e), mp.mpf(1) / 3
        w = 1 - x * x
        bracket = (3 + x * x) / w ** (2 * third) - 3
        cube = (1 + x * x) / w**0.75 - (3 * (3 + x * x) ** 3) ** 0.25 / 3
        t = mp.findroot(lambda t: (1 - x**4) * t**4 + 2 * t - 3, 1)
        expected = {
            "distance": bracket / (4 * a * w**third),
            "square": bracket / (2 * a * a * w ** (4 * third)),
            "cube": 2 * cube / (a**3 * w**2.25),
            "radial": (1 + 3 * x * x - (4 - 3 * t) / t**3) / (2 * (a * w) ** 2),
        }
    lines = {
        "distance": minimax.inverse_distance(2, e),
        "square": minimax.inverse_square(2, e),
        "cube": minimax.inverse_cube(2, e),
        "radial": minimax.radial_force(2, e),
    }
    for name, error in expected.items():
        assert_close(lines[name].error, float(error), rtol=1e-12, err_msg=name)
    assert_close(lines["radial"].points[1], float(a * w * t), rtol=1e-12)


def test_a_circle_gets_the_tangent():
    line = minimax.inverse_square(2, 0)
    assert (line.slope, line.intercept, line.error) == (-0.25, 0.75, 0)
    assert minimax.inverse_distance(2, 0).slope == -1 / 16


@pytest.mark.parametrize("function", [np.exp, np.log, np.sqrt, lambda x: abs(x - 1.234)])
def test_the_general_construction_agrees_with_a_linear_program(function):
    x = np.r_[np.linspace(0.5, 3, 1500), 1.234]
    line = minimax.best_line(function, 0.5, 3)
    found = [line.slope, line.intercept, line.error]
    assert_close(found, linear_program(x, function(x)), rtol=2e-5)


def test_a_derivative_gives_the_middle_point_in_full():
    line = minimax.best_line(np.exp, 0, [1, 2], derivative=np.exp)
    assert_close(line.points[:, 1], np.log([np.e - 1, (np.e**2 - 1) / 2]), rtol=1e-14)


def test_a_straight_function_is_its_own_best_line():
    line = minimax.best_line(lambda x: 0.3 * x - 7.1, 0.1, 9)
    assert_close([line.slope, line.intercept, line.error], [0.3, -7.1, 0], atol=1e-14)


def test_the_best_plane_of_a_sum_agrees_with_a_linear_program():
    weights, a, e = np.array([1, 2.5]), np.array([1, 1.7]), np.array([0.3, 0.2])
    plane = minimax.inverse_distance_sum(weights, a, e)
    axes = np.linspace((a * (1 - e)) ** 2, (a * (1 + e)) ** 2, 45).T
    s = np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, 2)
    values = (weights / np.sqrt(s)).sum(axis=-1)
    found = [*plane.slopes, plane.intercept, plane.error]
    assert_close(found, linear_program(s, values), rtol=1e-3)
    assert_close(abs(values - plane(s)).max(), plane.error, rtol=1e-12)


def test_arrays_broadcast_and_nan_stays_in_its_row():
    lines = minimax.radial_force([[1], [2]], [0.1, np.nan, 0.3])
    assert lines.points.shape == (2, 3, 3)
    assert np.isnan(lines.error[:, 1]).all()
    assert lines.error[1, 2] == minimax.radial_force(2, 0.3).error
    assert minimax.best_line(np.exp, [], []).points.shape == (0, 3)
    assert isinstance(minimax.inverse_cube(1, 0.1).error, float)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: minimax.inverse_square(1, [0.1, 1]), "index 1: e must"),
        (lambda: minimax.inverse_distance(0, 0.1), "a must be positive"),
        (lambda: minimax.best_line(np.sin, 0, 6), "neither convex nor concave"),
        (lambda: minimax.radial_force(1, 0.8, 0.0345), "neither convex nor concave"),
        (lambda: minimax.best_line(np.log, 0, 1), "must be finite"),
        (lambda: minimax.best_line(np.exp, 1, 1), "below high"),
        (lambda: minimax.inverse_distance_sum([1, -1], 1, 0.1), "not negative"),
        (lambda: minimax.centre_and_spread(2, 1), "r_min <= r_max"),
    ],
)
def test_unusable_arguments_are_refused(call, words):
    with pytest.raises(InputError, match=words):
        call()
