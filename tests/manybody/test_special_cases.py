import numpy as np
import pytest
import scipy.linalg
from scipy.integrate import solve_ivp

from support.strict import assert_close
from trisight import InputError, twobody
from trisight.theory import manybody, special_cases

STATES = np.random.default_rng(0).normal(size=(3, 6))
TIMES = np.linspace(-20, 30, 7)
R_MIN, R_MAX = np.array([0.9, 1.5, 0.6]), np.array([1.1, 2.0, 3.1])
# The book's b for the pairs 0-1, 0-2 and 1-2.
B = -1 / (2 * ((R_MAX + R_MIN) / 2) ** 3 * (1 - ((R_MAX - R_MIN) / (R_MAX + R_MIN)) ** 2))


def swing(state, omega):
    phase = omega * TIMES[:, None]
    return state[:3] * np.cos(phase) + state[3:] / omega * np.sin(phase)


def test_two_bodies_on_a_circle_follow_kepler_exactly():
    state = np.array([2, 0, 0, 0, 0.6, 0.8]) * [1, 1, 1, *[np.sqrt(1.3 / 2)] * 3]
    path = special_cases.two_bodies(1, 0.3, 2, 2).propagate([state], TIMES, relative=True)
    assert_close(path[:, 0], twobody.propagate(state, TIMES, 1.3), atol=1e-12)


def test_the_period_is_keplers_times_the_root_of_one_less_e_squared():
    expected = 2 * np.pi * np.sqrt(8 / 1.3) * np.array([1, 0.8])
    assert_close(special_cases.period(1.3, 2, [0, 0.6]), expected, rtol=1e-14)
    assert_close(special_cases.two_bodies(1, 0.3, 0.8, 3.2).periods, expected[1], rtol=1e-14)


def test_three_bodies_have_the_roots_of_equation_7_5():
    (m0, m1, m2), (b01, b02, b12) = (1, 0.4, 0.7), B
    trace = 2 * (b01 * (m0 + m1) + b02 * (m0 + m2) + b12 * (m1 + m2))
    product = 4 * (m0 + m1 + m2) * (m0 * b01 * b02 + m1 * b01 * b12 + m2 * b02 * b12)
    system = special_cases.three_bodies([m0, m1, m2], R_MIN, R_MAX)
    assert_close(-(system.frequencies**2), np.sort(np.roots([1, -trace, product])), rtol=1e-14)


def test_the_restricted_problem_follows_equations_7_24_and_7_25():
    (m0, m1), (b01, b02, b12) = (1, 0.4), B
    s = m1 * (b01 - b12) / (m0 * (b01 - b02) + m1 * (b01 - b12))
    first = swing(STATES[0], np.sqrt(-2 * (m0 + m1) * b01))
    second = s * first + swing(STATES[1] - s * STATES[0], np.sqrt(-2 * (m0 * b02 + m1 * b12)))
    system = special_cases.restricted(m0, m1, R_MIN, R_MAX)
    path = system.propagate(STATES[:2], TIMES, relative=True)
    assert_close(path[..., :3], np.stack([first, second], axis=1), atol=1e-13)
    assert_close(special_cases.libration_ratio(system), s, rtol=1e-14)


@pytest.mark.parametrize("detuning", [0, 1e-15, 1e-11, 1e-7, 1e-4, 1e-2])
def test_a_massless_body_driven_at_its_own_frequency_is_followed(detuning):
    distances = np.array([1 + detuning, 1.5 ** (-1 / 3), 0.5 ** (-1 / 3)])
    system = special_cases.restricted(1, 1, distances, distances)
    first_order = np.block([[np.zeros((3, 3)), np.eye(3)], [system.matrix, np.zeros((3, 3))]])
    start = np.vstack([STATES[:, :3], STATES[:, 3:]])
    expected = np.array(
        [np.hstack(np.split(scipy.linalg.expm(first_order * t) @ start, 2)) for t in TIMES]
    )
    assert_close(system.propagate(STATES, TIMES), expected, rtol=0, atol=1e-10)
    found = system.two_point(STATES[:, :3], expected[-1, :, :3], TIMES[-1])
    assert_close(found, STATES, rtol=0, atol=1e-9)


def test_a_driven_body_has_no_amplitudes_and_no_libration_ratio():
    distances = np.array([1, 1.5 ** (-1 / 3), 0.5 ** (-1 / 3)])
    system = special_cases.restricted(1, 1, distances, distances)
    with pytest.raises(InputError, match="no sum of modes"):
        system.amplitudes(STATES)
    with pytest.raises(InputError, match="frequencies are equal"):
        special_cases.libration_ratio(system)


def test_the_earth_and_moons_collinear_points_have_their_published_places():
    # The usual barycentric x of the three points, for the Earth and Moon's mass parameter.
    mu = 0.01215058560962404
    found = special_cases.collinear_points(1 - mu, mu) - mu
    assert_close(found, [0.83691513, 1.15568217, -1.00506265], rtol=0, atol=1e-8)


@pytest.mark.parametrize("gm1", [1e-9, 0.1, 1, 30])
def test_at_a_collinear_point_libration_obeys_newtons_law(gm1):
    for s in special_cases.collinear_points(1, gm1):
        distances = 2 * abs(np.array([1, s, s - 1]))
        system = special_cases.restricted(1, gm1, distances, distances)
        assert_close(special_cases.libration_ratio(system), s, rtol=1e-6)
        pulls = manybody.accelerations(system.gm, np.outer([0, 2, 2 * s], [1, 0, 0]))
        assert_close(pulls[2] - pulls[0], s * (pulls[1] - pulls[0]), rtol=1e-12)


def test_lagranges_triangle_keeps_its_sides():
    gm, corners = np.array([1, 0.3, 0.05]), np.array([[0, 0, 0], [1, 0, 0], [0.5, 0.75**0.5, 0]])
    states = np.hstack([corners, np.cross([0, 0, np.sqrt(gm.sum())], corners)])
    path = special_cases.three_bodies(gm, 1, 1).propagate(states, TIMES)
    assert_close(manybody.distance_bounds(path[..., :3]), [1 - np.eye(3)] * 2, atol=1e-13)


def test_a_halo_between_two_fixed_centres_obeys_newtons_law():
    # The pulls along the axis cancel at z = 0: gm z / r^3 is 1 * -1 / 2^1.5 and gm * 2 / 5^1.5.
    gm, centres = np.array([1, 5**1.5 / 2**2.5]), np.array([[0, 0, -1], [0, 0, 2]])
    distances = np.sqrt([2, 5])
    state = np.array([1, 0, 0, 0, np.sqrt((gm / distances**3).sum()), 0])

    def rate(_, y):
        offsets = centres - y[:3]
        return np.r_[y[3:], gm / np.linalg.norm(offsets, axis=1) ** 3 @ offsets]

    expected = solve_ivp(rate, (0, 5), state, "DOP853", rtol=1e-13, atol=1e-13).y[:, -1]
    field = special_cases.FixedCentres(gm, centres, distances, distances)
    assert_close(field.propagate(state, 5), expected, atol=1e-10)


def test_two_fixed_centres_follow_equation_6_63():
    gm, c = np.array([1, 0.4]), np.array([-0.3, 0.5])
    pulls = -2 * gm * B[:2]
    rest = np.array([0, 0, pulls @ c / pulls.sum(), 0, 0, 0])
    expected = rest[:3] + swing(STATES[0] - rest, np.sqrt(pulls.sum()))
    field = special_cases.FixedCentres(gm, np.outer(c, [0, 0, 1]), R_MIN[:2], R_MAX[:2])
    assert_close(field.propagate(STATES[0], TIMES)[:, :3], expected, atol=1e-13)
    assert_close(field.two_point(STATES[0, :3], expected[-1], TIMES[-1]), STATES[0], rtol=1e-11)
    with pytest.raises(manybody.ResonanceError, match="2 half periods"):
        field.two_point(STATES[0, :3], STATES[1, :3], 2 * np.pi / field.frequency)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: special_cases.restricted(1, 1, [1, 1], 2), "pairs 0-1, 0-2 and 1-2"),
        (lambda: special_cases.three_bodies([1, 1], 1, 2), "three bodies"),
        (lambda: special_cases.libration_ratio(special_cases.two_bodies(1, 1, 1, 2)), "restricted"),
        (lambda: special_cases.period([1, 0], 1, 0), "index 1: gm"),
        (lambda: special_cases.collinear_points(1, 0), "gm1 must be positive"),
        (lambda: special_cases.FixedCentres([1, 1], np.eye(3), 1, 2), r"centres .*2, 3"),
        (lambda: special_cases.FixedCentres([1, 1], np.ones((4, 2, 3)), 1, 2), r"centres .*2, 3"),
        (lambda: special_cases.FixedCentres([1, 1], np.eye(3)[:2], 1, [2, 2, 2]), "list 2"),
    ],
)
def test_unusable_arguments_are_refused(call, words):
    with pytest.raises(InputError, match=words):
        call()
