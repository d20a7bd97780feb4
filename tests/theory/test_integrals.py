"""The integrals of two-body motion and the kinds of orbit."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp
from scipy.spatial.transform import Rotation

from support.strict import assert_close
from trisight import InputError, twobody
from trisight.theory import integrals

ROOT2 = np.sqrt(2)
KINDS = {
    "circular": (0, 1),
    "elliptic": (0.6, 0.8),
    "parabolic": (1, 1),
    "hyperbolic": (-1, 1.5),
    "rectilinear elliptic": (0.5, 0),
    "rectilinear parabolic": (ROOT2, 0),
    "rectilinear hyperbolic": (2, 0),
}
TURN = Rotation.from_euler("ZXZ", [0.4, 1.1, 2.0])


def launched(radial, transverse, turn=TURN):
    return turn.apply([[1, 0, 0], [radial, transverse, 0]]).ravel()


def test_every_kind_of_orbit_is_named_in_any_frame_and_any_units():
    states = np.array([launched(*speeds) for speeds in KINDS.values()])
    assert integrals.classify(states, 1).tolist() == list(KINDS)
    assert integrals.classify(states * np.repeat([4e8, 1e-3], 3), 400).tolist() == list(KINDS)


def test_a_body_at_rest_falls_along_a_segment():
    assert integrals.classify([1, 2, 3, 0, 0, 0]) == "rectilinear elliptic"


def test_a_narrow_ellipse_is_not_taken_for_a_parabola():
    assert integrals.classify(launched(0.1, 1e-9), 1) == "elliptic"


def test_the_tolerance_says_how_near_a_boundary_counts():
    state = launched(0, ROOT2 * (1 + 1e-7))
    assert integrals.classify(state, 1) == "hyperbolic"
    assert integrals.classify(state, 1, tolerance=1e-6) == "parabolic"


def test_a_nan_row_is_unknown_and_stays_alone():
    states = [launched(0, 1), [1, 0, 0, np.nan, 0, 0], launched(2, 0)]
    assert integrals.classify(states, [1, 1, np.nan]).tolist() == ["circular", "unknown", "unknown"]
    assert np.isnan(integrals.of_states(states, 1).axes[1]).all()


@pytest.mark.parametrize("kind", KINDS)
def test_the_integrals_are_constant_along_a_numerical_solution(kind):
    def newton(t, y):
        return np.concatenate([y[3:], -y[:3] / np.linalg.norm(y[:3]) ** 3])

    path = solve_ivp(newton, (0, 1.5), launched(*KINDS[kind]), "DOP853", rtol=1e-13, atol=1e-13)
    constants = integrals.of_states(path.y.T, 1)
    for values in (constants.area, constants.h, constants.laplace):
        assert np.ptp(values, axis=0).max() < 1e-11
    assert_close(twobody.propagate(path.y[:, 0], path.t, 1), path.y.T, atol=1e-11)


@given(st.floats(0.1, 10), st.floats(0.01, 5), st.floats(0, 3.14), st.floats(-1.5, 1.5))
def test_states_and_elements_give_the_same_integrals_and_axes(p, e, i, v):
    gm, turn = 3.0, Rotation.from_euler("ZXZ", [0.4, i, 2.0])
    position = p / (1 + e * np.cos(v)) * np.array([np.cos(v), np.sin(v), 0])
    velocity = np.sqrt(gm / p) * np.array([-np.sin(v), e + np.cos(v), 0])
    state = turn.apply([position, velocity]).ravel()
    for constants in integrals.of_states(state, gm), integrals.of_elements(p, e, i, 0.4, 2.0, gm):
        found = [constants.p, constants.e, constants.q, constants.h]
        assert_close(found, [p, e, p / (1 + e), gm * (e * e - 1) / p], atol=1e-11)
        assert_close(constants.axes, turn.as_matrix().T, atol=1e-12)


def test_the_axis_and_the_period_follow_the_energy():
    constants = integrals.of_elements([3, 1, 3], [0.5, 1, 2], 0, 0, 0, gm=1)
    assert_close(constants.a, [4, np.inf, -1])
    assert_close(constants.period, [16 * np.pi, np.inf, np.inf])


def test_a_circle_counts_from_its_node_and_a_line_has_one_axis():
    circle, flat, line = integrals.of_states(
        [launched(0, 1), [0, 1, 0, -1, 0, 0], launched(2, 0)], 1
    ).axes
    assert_close(circle[0], [np.cos(0.4), np.sin(0.4), 0], atol=1e-15)
    assert_close(flat, np.eye(3), atol=1e-15)
    assert_close(line[0], -TURN.apply([1, 0, 0]), atol=1e-15)
    assert np.isnan(line[1:]).all()


def test_the_cosmic_velocities_are_the_books():
    assert integrals.circular_speed(6371, 398601.3) == pytest.approx(7.91, abs=0.005)
    assert integrals.escape_speed(6371, 398601.3) == pytest.approx(11.2, abs=0.05)


REFUSALS = {
    "index 1: a body must be away": lambda: integrals.of_states([launched(0, 1), [0] * 6]),
    "gm must be positive": lambda: integrals.classify(launched(0, 1), -1),
    "6 numbers": lambda: integrals.classify([1, 0, 0]),
    "tolerance": lambda: integrals.classify(launched(0, 1), tolerance=-1),
    "p > 0": lambda: integrals.of_elements(0, 1, 0, 0, 0),
    "radians": lambda: integrals.of_elements(1, 1, 30, 0, 0),
    "r must be positive": lambda: integrals.escape_speed(0),
}


@pytest.mark.parametrize("message", REFUSALS)
def test_bad_input_is_refused(message):
    with pytest.raises(InputError, match=message):
        REFUSALS[message]()
