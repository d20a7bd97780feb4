"""The right-hand sides of the planetary equations, their averages, and the sets of elements."""

import astropy.units as u
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq
from scipy.spatial.transform import Rotation

from support.strict import assert_close
from trisight import InputError
from trisight.theory import geopotential, planetary
from trisight.theory.planetary import Disturbance

FORMS = ("anomaly", "longitude", "equinoctial", "retrograde")
GENERAL = np.array([1.3, 0.3, 0.6, 1.1, 2.3, 0.4])
STW = np.array([2e-3, -1e-3, 3e-3])
GM, RADIUS, J2 = 398600.4418, 6378.137, 1.08263e-3
EARTH = planetary.oblateness(J2, RADIUS, GM)

angles = st.floats(-7, 7)
ellipses = st.tuples(
    st.floats(0.1, 50), st.floats(0.01, 0.95), st.floats(0.05, 3.09), angles, angles, angles
).map(np.array)


def state_of(a, e, i, node, peri, mean):
    anomaly = brentq(lambda x: x - e * np.sin(x) - mean, mean - 1, mean + 1, xtol=1e-15)
    cos, sin, beta = np.cos(anomaly), np.sin(anomaly), np.sqrt(1 - e * e)
    position = a * np.array([cos - e, beta * sin, 0])
    velocity = np.array([-sin, beta * cos, 0]) / (np.sqrt(a) * (1 - e * cos))
    return Rotation.from_euler("ZXZ", [node, i, peri]).apply([position, velocity]).ravel()


def axes_of(state):
    s, w = state[:3], np.cross(state[:3], state[3:])
    return np.array([axis / np.linalg.norm(axis) for axis in (s, np.cross(w, s), w)])


def jacobian(elements, form):
    steps = 1e-6 * np.eye(6)
    ahead, behind = planetary.to_states([elements + steps, elements - steps], form=form, gm=1)
    return (ahead - behind).T / 2e-6


@given(ellipses, st.sampled_from(FORMS))
def test_elements_and_states_convert_both_ways_in_one_frame(elements, form):
    expected = state_of(*elements)
    for own in (
        planetary.convert(elements, "anomaly", form),
        planetary.from_states(expected, form=form, gm=1),
    ):
        assert_close(planetary.to_states(own, form=form, gm=1), expected, atol=1e-10)


def test_the_sets_hold_the_elements_that_they_name():
    a, e, i, node, peri, mean = GENERAL

    def regular(varpi, tilt):
        turns = [np.sin(varpi), np.cos(varpi), np.sin(node), np.cos(node)]
        return [a, *np.multiply([e, e, tilt, tilt], turns), varpi + mean]

    expected = {
        "longitude": [a, e, i, node, node + peri, node + peri + mean],
        "equinoctial": regular(peri + node, np.tan(i / 2)),
        "retrograde": regular(peri - node, 1 / np.tan(i / 2)),
    }
    for form, values in expected.items():
        assert_close(planetary.convert(GENERAL, "anomaly", form), values, atol=1e-14)


def test_a_circle_in_the_reference_plane_has_ordinary_regular_elements():
    elements = planetary.from_states([0, 1, 0, -1, 0, 0], form="equinoctial", gm=1)
    elements[5] %= 2 * np.pi
    assert_close(elements, [1, 0, 0, 0, 0, np.pi / 2], atol=4e-15)


@pytest.mark.parametrize("form", FORMS)
def test_gausss_rates_change_only_the_velocity_and_by_the_force(form):
    elements = planetary.convert(GENERAL, "anomaly", form)
    rates = planetary.gauss_rates(elements, STW, form=form, gm=1, mean_motion=False)
    expected = [0, 0, 0, *STW @ axes_of(state_of(*GENERAL))]
    assert_close(jacobian(elements, form) @ rates, expected, atol=1e-10)


@pytest.mark.parametrize("form", FORMS)
def test_the_partials_follow_the_chain_rule(form):
    elements = planetary.convert(GENERAL, "anomaly", form)
    expected = STW @ axes_of(state_of(*GENERAL)) @ jacobian(elements, form)[:3]
    assert_close(planetary.partials(elements, STW, form=form), expected, atol=1e-10)


@given(ellipses, st.sampled_from(FORMS))
def test_the_partials_turn_lagranges_equations_into_gausss(elements, form):
    elements, options = planetary.convert(elements, "anomaly", form), {"form": form, "gm": 1}
    slopes = planetary.partials(elements, STW, form=form)
    expected = planetary.gauss_rates(elements, STW, **options)
    rates = planetary.lagrange_rates(elements, slopes, **options)
    assert_close(rates, expected, rtol=1e-9, atol=1e-11)


def test_a_force_is_resolved_along_the_radius_the_track_and_the_pole():
    stw = planetary.to_stw([0, 2, 0, -1, 0.3, 0], [[1, 2, 3], [0, 1, 0]])
    assert_close(stw, [[2, -1, 3], [1, 0, 0]], atol=1e-15)


@pytest.mark.parametrize("equations", ["lagrange", "gauss"])
@pytest.mark.parametrize(("a", "e", "i"), [(7000, 0.01, 1.7), (26600, 0.74, 0.5), (2e5, 0.96, 2.5)])
def test_averaged_j2_rates_match_their_closed_forms(a, e, i, equations):
    # Vallado, "Fundamentals of Astrodynamics and Applications", section 9.6.
    unit = np.sqrt(GM / a**3) * J2 * (RADIUS / (a * (1 - e * e))) ** 2
    expected = [
        -1.5 * np.cos(i),
        0.75 * (4 - 5 * np.sin(i) ** 2),
        0.75 * np.sqrt(1 - e * e) * (2 - 3 * np.sin(i) ** 2),
    ]
    rates = planetary.averaged_rates(
        [a, e, i, 1, 2, 3], EARTH, equations=equations, mean_motion=False
    )
    assert_close(rates / [a, 1, 1, 1, 1, 1] / unit, [0, 0, 0, *expected], rtol=0, atol=1e-11)
    closed = planetary.j2_secular_rates(a, e, i, J2, RADIUS, GM)
    assert_close(np.divide(closed, unit), expected, rtol=1e-13)


def test_the_averaged_longitude_of_an_equatorial_circle_gains_3_j2():
    rates = planetary.averaged_rates([7000, 0, 0, 0, 0, 0], EARTH, form="equinoctial")
    expected = [0, 0, 0, 0, 0, 1 + 3 * J2 * (RADIUS / 7000) ** 2]
    assert_close(rates / np.sqrt(GM / 7000**3), expected, atol=1e-13)


def test_a_tilted_pole_makes_the_orbit_precess_about_it():
    tilted = planetary.oblateness(J2, RADIUS, GM, pole=(0, -2 * np.sin(0.3), 2 * np.cos(0.3)))
    rates = planetary.averaged_rates([7000, 0.05, 0.9, 0, 1, 0], tilted)
    about_pole = planetary.j2_secular_rates(7000, 0.05, 0.6, J2, RADIUS, GM)[0]
    assert rates[3] * np.sin(0.9) == pytest.approx(about_pole * np.sin(0.6), rel=1e-11, abs=0)


def test_relativity_advances_mercurys_perihelion_43_arcseconds_a_century():
    gm, light = 2.959122082855911e-4, 173.1446326742403

    def schwarzschild(t, r, v):
        distance = np.linalg.norm(r, axis=-1, keepdims=True)
        radial = 4 * gm / distance - np.vecdot(v, v)[:, None]
        return gm / (light**2 * distance**3) * (radial * r + 4 * np.vecdot(r, v)[:, None] * v)

    mercury = [0.387098, 0.205630, 0.122, 0.84, 0.51, 0]
    rates = planetary.averaged_rates(mercury, Disturbance.from_force(schwarzschild))
    assert np.degrees(rates[4]) * 3600 * 36525 == pytest.approx(42.98, abs=0.005)


def test_a_distant_third_body_loses_no_digits_of_its_tide():
    far = planetary.third_body(1.0, lambda t: [1e12, 0, 0])
    pull = far.acceleration(0, [1, 1, 0, 0, 1, 0])
    assert_close(pull, [2e-36, -1e-36, 0], rtol=1e-10)


def test_ready_disturbing_functions_have_their_textbook_values():
    third = planetary.third_body(2.0, lambda t: [4, 0, 0])
    assert third.potential(0, [1, 4, 0]) == pytest.approx(2 * (1 / 5 - 4 / 64), rel=1e-14)
    values = EARTH.potential(0, [[RADIUS, 0, 0], [0, 0, RADIUS]])
    assert_close(values, GM * J2 / RADIUS * np.array([0.5, -1]), rtol=1e-14)


def test_quantities_are_converted():
    closed = planetary.j2_secular_rates(
        7000 * u.km, 0.01, 98 * u.deg, J2, RADIUS * u.km, GM * u.km**3 / u.s**2
    )
    per_second = planetary.j2_secular_rates(7000, 0.01, np.radians(98), J2, RADIUS, GM)
    assert_close(closed, np.multiply(per_second, 86400), rtol=1e-13)


def test_rates_broadcast_and_a_nan_row_stays_alone():
    rows = np.array([[7000, 0.1, 1, 2, 3, 4], [np.nan] * 6])
    rates = planetary.rates(rows[:, None], EARTH, [0, 1, 2])
    assert rates.shape == (2, 3, 6)
    assert np.isnan(rates[1]).all()
    assert_close(rates[0, 2], planetary.rates(rows[0], EARTH))


def one_point_force(t, r, v):
    return r / np.linalg.norm(r) ** 3


TURNING = planetary.rotating_field(geopotential.GravityField.from_zonal(GM, 1, [J2]), 7e-5)
IN_ELEMENTS = Disturbance.from_elements(lambda t, elements: elements[:, 1] ** 2)
REFUSALS = {
    'form="equinoctial"': lambda: planetary.rates([1, 0, 0.3, 0, 0, 0], EARTH),
    "index 1.*ellipse": lambda: planetary.to_states([GENERAL, [1, 1.2, 0, 0, 0, 0]]),
    "radians": lambda: planetary.gauss_rates([1, 0.1, 45, 0, 0, 0], STW),
    "not on an ellipse": lambda: planetary.from_states([1, 0, 0, 0, 2, 0], gm=1),
    "state is not on": lambda: planetary.from_states([1, 0, 0, 0.5, 0, 0], gm=1),
    'use form="retrograde"': lambda: planetary.convert([1, 0, np.pi, 0, 0, 0], *FORMS[::2]),
    "form must be one of": lambda: planetary.to_states(GENERAL, form="delaunay"),
    "wrap a function": lambda: planetary.rates(GENERAL, one_point_force),
    "axis=-1": lambda: planetary.integrate(GENERAL, 1, Disturbance.from_force(one_point_force)),
    "one value alone": lambda: planetary.integrate(
        GENERAL, 1, Disturbance.from_force(lambda t, r, v: -1e-3 * v[0])
    ),
    "must return shape": lambda: planetary.rates(GENERAL, Disturbance.from_stw(lambda t, r, v: t)),
    'equations="lagrange"': lambda: planetary.rates(GENERAL, IN_ELEMENTS, equations="gauss"),
    "pass gm": lambda: planetary.rates(GENERAL, EARTH + planetary.oblateness(J2, 1, 1)),
    "field's own units": lambda: planetary.integrate(GENERAL, 60 * u.s, EARTH + TURNING),
    "times must be finite": lambda: planetary.integrate(GENERAL, [np.inf], EARTH),
    "along a radius": lambda: planetary.to_stw([1, 0, 0, 2, 0, 0], STW),
}


@pytest.mark.parametrize("message", REFUSALS)
def test_bad_input_is_refused_with_its_cure(message):
    with pytest.raises(InputError, match=message):
        REFUSALS[message]()


def test_an_error_inside_a_one_point_function_gets_the_cure_as_a_note():
    force = Disturbance.from_force(lambda t, r, v: np.array([0, 0, r[2]]))
    with pytest.raises(ValueError, match="one row for each point"):
        planetary.integrate(GENERAL, 1, force)
