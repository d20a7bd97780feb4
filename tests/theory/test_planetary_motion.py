"""The planetary equations, integrated, against SciPy's integration of Newton's equations."""

from functools import cache

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from trisight import InputError
from trisight.theory import geopotential, planetary
from trisight.theory.planetary import Disturbance

TURN = 2 * np.pi
TIMES = np.linspace(0, 10 * TURN, 41)  # ten revolutions at a = 1, gm = 1
GENERAL = (1.0, 0.3, 0.6, 1.1, 2.3, 0.4)
J2, RADIUS, MASS = 2e-3, 0.5, 1e-2
FORMS = ("anomaly", "longitude", "equinoctial", "retrograde")


def body(t):
    angle = 0.19 * np.asarray(t) + 0.5
    return np.array([3 * np.cos(angle), 2.4 * np.sin(angle), 1.8 * np.sin(angle)]).T


def third_body_pull(t, r, v):
    there = body(t)
    return MASS * ((there - r) / np.linalg.norm(there - r) ** 3 - there / 27)


def j2_pull(t, r, v):
    distance = np.linalg.norm(r)
    factors = 5 * (r[2] / distance) ** 2 - np.array([1, 1, 3])
    return 1.5 * J2 * RADIUS**2 * r * factors / distance**5


def drag(t, r, v):
    return -1e-4 * np.linalg.norm(v, axis=-1, keepdims=True) * v


def thrust(t, r, v):
    across, pole = v - r * (r @ v) / (r @ r), (r * v[[1, 2, 0]] - v * r[[1, 2, 0]])[[1, 2, 0]]
    sizes = zip((2e-4, 1e-4, 3e-4 * np.cos(t)), (r, across, pole), strict=True)
    return sum(size / (axis @ axis) ** 0.5 * axis for size, axis in sizes)


def stw_thrust(t, r, v):
    return np.column_stack([np.full_like(t, 2e-4), np.full_like(t, 1e-4), 3e-4 * np.cos(t)])


THIRD_BODY, OBLATENESS = planetary.third_body(MASS, body), planetary.oblateness(J2, RADIUS, 1.0)
FORCES = {
    "third body": ((third_body_pull,), THIRD_BODY),
    "J2": ((j2_pull,), OBLATENESS),
    "drag and thrust": (
        (drag, thrust),
        Disturbance.from_force(drag) + Disturbance.from_stw(stw_thrust),
    ),
    "third body and J2": ((third_body_pull, j2_pull), THIRD_BODY + OBLATENESS),
}


def newton(start, pulls, times=TIMES, gm=1.0):
    def rates(t, y):
        r, v = y[:3], y[3:]
        return np.concatenate([v, sum(f(t, r, v) for f in pulls) - gm * r / (r @ r) ** 1.5])

    span = (times[0], times[-1])
    return solve_ivp(rates, span, start, "DOP853", times, rtol=2.3e-14, atol=1e-16).y.T


@cache
def direct(elements, force):
    return newton(planetary.to_states(elements, gm=1), FORCES[force][0])


def followed(elements, disturbance, form, equations="lagrange", times=TIMES, **options):
    start = planetary.convert(elements, "anomaly", form)
    options.update(form=form, equations=equations, gm=1)
    history = planetary.integrate(start, times, disturbance, **options)
    return planetary.to_states(history, form=form, gm=1)


def miss(states, expected):
    return np.abs(states - expected).max()


@pytest.mark.parametrize("equations", ["lagrange", "gauss"])
@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("force", ["third body", "J2", "drag and thrust"])
def test_each_form_follows_newtons_equations_for_ten_revolutions(force, form, equations):
    expected = direct(GENERAL, force)
    assert miss(followed(GENERAL, FORCES[force][1], form, equations), expected) < 6e-11
    assert miss(followed(GENERAL, Disturbance(), form), expected) > 1e-2


@pytest.mark.parametrize("equations", ["lagrange", "gauss"])
@pytest.mark.parametrize(("form", "i"), [("equinoctial", 0.0), ("retrograde", np.pi)])
@pytest.mark.parametrize("force", ["third body and J2", "drag and thrust"])
def test_the_regular_forms_start_from_a_circle_in_the_reference_plane(force, form, i, equations):
    circle = (1.0, 0.0, i, 0.0, 0.0, 0.7)
    expected = direct(circle, force)
    assert np.abs(expected[:, 2]).max() > 1e-4
    assert miss(followed(circle, FORCES[force][1], form, equations), expected) < 6e-13


@pytest.mark.parametrize("form", ["anomaly", "equinoctial"])
def test_a_comets_eccentricity_is_followed(form):
    comet, times = (1.0, 0.9, 2.0, 1.1, 2.3, 3.0), TIMES[:13]
    expected = newton(planetary.to_states(comet, gm=1), [third_body_pull], times)
    assert miss(followed(comet, THIRD_BODY, form, times=times), expected) < 1e-9


def test_a_disturbing_function_needs_no_gradient():
    def function(t, r):
        return MASS * (1 / np.linalg.norm(body(t) - r, axis=-1) - (r * body(t)).sum(axis=-1) / 27)

    states = followed(GENERAL, Disturbance.from_potential(function), "longitude")
    assert miss(states, direct(GENERAL, "third body")) < 1e-9


@pytest.mark.parametrize("form", ["anomaly", "longitude", "equinoctial"])
def test_a_disturbing_function_may_be_written_in_elements(form):
    def function(t, elements):
        x, y, z = planetary.to_states(elements, form=form, gm=1)[:, :3].T
        square = x * x + y * y + z * z
        return J2 * RADIUS**2 * (0.5 - 1.5 * z * z / square) / square**1.5

    disturbance = Disturbance.from_elements(function, form=form)
    states = followed(GENERAL, disturbance, form, times=TIMES[:5])
    assert miss(states, direct(GENERAL, "J2")[:5]) < 1e-9


def test_a_satellite_follows_the_turning_standard_earth_in_its_own_units():
    earth, spin = geopotential.standard_earth().truncated(3), 7.292115e-5

    def pull(t, r, v):
        cos, sin = np.cos(spin * t + 1), np.sin(spin * t + 1)
        turn = np.array([[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]])
        return turn.T @ earth.gradient(turn @ r) + earth.gm * r / (r @ r) ** 1.5

    start, times = [7200, 0.02, 1.0, 0.3, 0.5, 0.1], np.array([0, 3000.0])
    history = planetary.integrate(start, times, planetary.rotating_field(earth, spin, 1.0))
    states = planetary.to_states(history, gm=earth.gm)
    assert miss(states, newton(states[0], [pull], times, earth.gm)) < 1e-6


def test_times_may_come_in_any_order_on_both_sides_of_a_julian_epoch():
    epoch, expected = 2460000.5, direct(GENERAL, "third body")[[8, 0, 4, 6, 2]]
    disturbance = planetary.third_body(MASS, lambda t: body(t - epoch + TURN))
    times = epoch + (TIMES[[8, 0, 4, 6, 2]] - TURN)
    start = planetary.from_states(expected[2], gm=1)
    states = followed(start, disturbance, "anomaly", times=times, epoch=epoch)
    assert miss(states, expected) < 1e-9


def test_many_orbits_are_followed_at_once_and_a_nan_row_stays_alone():
    rows = np.array([GENERAL, [np.nan] * 6, GENERAL])
    history = planetary.integrate(rows, TIMES[:3], OBLATENESS)
    assert history.shape == (3, 3, 6)
    assert np.isnan(history[1]).all()
    assert miss(planetary.to_states(history[[0, 2]], gm=1), direct(GENERAL, "J2")[:3]) < 1e-9


def test_a_force_that_switches_off_is_followed_across_the_switch():
    def burn(t, r, v):
        return 1e-3 * v * (np.asarray(t) < 2)[..., None]

    lit = newton(planetary.to_states(GENERAL, gm=1), [lambda t, r, v: 1e-3 * v], [0, 2])[-1]
    expected = newton(lit, [], [2, 7])[-1]
    assert (
        miss(followed(GENERAL, Disturbance.from_force(burn), "anomaly", times=7), expected) < 1e-9
    )


def test_an_orbit_that_is_driven_to_escape_is_refused_with_the_time():
    push = Disturbance.from_stw(lambda t, r, v: [0, 0.3, 0])
    with pytest.raises(InputError, match=r"beyond t = \d.*e is nearing 1"):
        planetary.integrate(GENERAL, 50, push, gm=1)


def test_a_force_that_turns_nan_is_refused_with_the_time():
    broken = Disturbance.from_force(lambda t, r, v: np.where(t[:, None] > 1, np.nan, 1e-5 * r))
    with pytest.raises(InputError, match=r"beyond t = (1|0\.9999).*not finite"):
        planetary.integrate(GENERAL, 5, broken, gm=1)


def test_running_out_of_steps_is_an_error():
    with pytest.raises(InputError, match="raise max_steps"):
        planetary.integrate(GENERAL, TIMES, OBLATENESS, max_steps=3)
