"""Fields in spherical harmonics, and the field of two fixed centres."""

import astropy.units as u
import mpmath
import numpy as np
import pytest
from scipy import special

from support.strict import assert_close
from trisight import InputError
from trisight.theory.geopotential import GravityField, IntermediateField, standard_earth

EARTH = standard_earth()
OUTSIDE = np.array([[7000.0, 0, 0], [-3000, 5000, 4100], [0, 0, 6400], [0, 0, -42000]])


def test_the_potential_is_the_sum_of_scipys_functions():
    r = np.linalg.norm(OUTSIDE, axis=1, keepdims=True)
    sine, longitude = OUTSIDE[:, 2:] / r, np.arctan2(OUTSIDE[:, 1:2], OUTSIDE[:, :1])
    (n, m), (c, s) = np.tril_indices(22), EARTH.unnormalised()
    waves = c[n, m] * np.cos(m * longitude) + s[n, m] * np.sin(m * longitude)
    terms = (6378.155 / r) ** n * (-1.0) ** m * special.lpmv(m, n, sine) * waves
    expected = (398601.3 / r * terms).sum(axis=1)
    assert_close(EARTH.potential(OUTSIDE), expected, rtol=1e-14)


def test_the_field_of_point_masses_pulls_as_they_do_even_over_the_poles():
    random = np.random.default_rng(5)
    gm, places = random.uniform(1, 2, 7), random.uniform(-1800, 1800, (7, 3))
    field, gaps = GravityField.from_masses(gm, places, 3000, 50), places - OUTSIDE[:, None]
    distances = np.linalg.norm(gaps, axis=-1)
    assert_close(field.potential(OUTSIDE), (gm / distances).sum(axis=1), rtol=1e-13)
    pulls = (gaps * (gm / distances**3)[..., None]).sum(axis=1)
    assert_close(field.gradient(OUTSIDE), pulls, rtol=1e-11)


def test_the_standard_earth_has_the_books_constants():
    expected = [1082.628e-6, -2.538e-6, -1.593e-6, 0.145e-6]
    assert_close(EARTH.j[[2, 3, 4, 21]], expected, rtol=1e-14)
    assert_close([EARTH.c[7, 1], EARTH.s[3, 3]], [24.142e-8, 143.04e-8], rtol=1e-14)


def test_the_equators_long_axis_lies_near_15_degrees_west():
    amplitude, longitude = (table[2, 2] for table in EARTH.amplitudes())
    assert amplitude == pytest.approx(np.hypot(241.29, 136.41) * 1e-8 * np.sqrt(5 / 12), abs=1e-18)
    assert np.degrees(longitude) == pytest.approx(-14.74, abs=0.01)


def test_unnormalised_coefficients_give_the_same_field_back():
    again = GravityField.from_unnormalised(EARTH.gm, EARTH.radius, *EARTH.unnormalised())
    assert_close([again.c, again.s], [EARTH.c, EARTH.s], rtol=1e-14)


def test_truncating_to_j2_leaves_the_textbook_pull_on_the_equator():
    pull = 398601.3 / 7000**2 * (1 + 1.5 * 1082.628e-6 * (6378.155 / 7000) ** 2)
    found = EARTH.truncated(2, 0).gradient([7e6, 0, 0] * u.m)
    assert_close(found, [-pull, 0, 0], atol=1e-17)


def test_a_nan_position_stays_alone():
    positions = [OUTSIDE[1], [np.nan, 0, 0]]
    for field in EARTH, IntermediateField.matching(EARTH):
        assert np.isnan(field.potential(positions)).tolist() == [False, True]
        assert np.isnan(field.gradient(positions)).tolist() == [[False] * 3, [True] * 3]


def test_the_two_centres_match_the_books_formula_differentiated_by_mpmath():
    field = IntermediateField(5.0, 2000.0, -0.3)

    def potential(x, y, z):
        masses = ((1 + i * -0.3, z - 2000 * (-0.3 + i)) for i in (1j, -1j))
        return sum(2.5 * m / mpmath.sqrt(x * x + y * y + dz * dz) for m, dz in masses).real

    for point in OUTSIDE:
        at = [mpmath.mpf(x) for x in point]
        gradient = [float(mpmath.diff(potential, at, k)) for k in np.eye(3, dtype=int).tolist()]
        assert field.potential(point) == pytest.approx(float(potential(*at)), rel=1e-14, abs=0)
        assert_close(field.gradient(point), gradient, rtol=1e-12, atol=1e-22)
    series = field.expanded(3000, 40)
    assert_close(series.potential(OUTSIDE), field.potential(OUTSIDE), rtol=1e-14)


def test_the_intermediate_field_keeps_j2_and_j3():
    j = IntermediateField.matching(EARTH).expanded(EARTH.radius, 3).j
    assert_close(j, [-1, 0, 1082.628e-6, -2.538e-6], rtol=1e-13)


REFUSALS = {
    "index 1: the series diverges": lambda: EARTH.potential([OUTSIDE[0], [0, 0, 0]]),
    "oblate body": lambda: IntermediateField.matching(GravityField.from_zonal(1, 1, [-1e-3])),
    "singular disc": lambda: IntermediateField(1, 2).potential([1, 0, 0]),
    "gm must be positive": lambda: GravityField.from_zonal(0, 1, [1e-3]),
    "one shape": lambda: GravityField(1, 1, np.eye(3), np.eye(2)),
}


@pytest.mark.parametrize("message", REFUSALS)
def test_bad_input_is_refused(message):
    with pytest.raises(InputError, match=message):
        REFUSALS[message]()


def test_the_earths_moments_of_inertia_give_its_j2_and_c22():
    """The moments in units of M R², and J2 and the amplitude J22, are the published ones."""
    mass, radius = 5.9722e24, 6378.137
    moments = np.array([0.3296108, 0.3296181, 0.3306971]) * mass * radius**2
    earth = GravityField.from_inertia(398600.44, radius, moments, mass=mass)
    assert_close([earth.j[2], earth.unnormalised()[0][2, 2]], [1.08263e-3, 1.815e-6], atol=3e-8)
    with pytest.raises(InputError, match="give mass"):
        GravityField.from_inertia(398600.44, radius, moments)


def test_the_inertia_of_point_masses_gives_their_far_field():
    rng = np.random.default_rng(2)
    gm, half = np.tile(rng.uniform(1, 2, 4), 2), rng.normal(size=(4, 3))
    places, far = np.vstack([half, -half]), 1e3 * rng.normal(size=(5, 3))
    second = places.T @ (gm[:, None] * places)
    moments, products = np.trace(second) - np.diag(second), second[[1, 2, 0], [2, 0, 1]]
    field = GravityField.from_inertia(gm.sum(), 3, moments, products, gm.sum())
    central = gm.sum() / np.linalg.norm(far, axis=1)
    exact = (gm / np.linalg.norm(far[:, None] - places, axis=-1)).sum(axis=1)
    assert_close(field.potential(far) - central, exact - central, rtol=1e-3)


def test_j11_has_the_books_sign_unless_it_is_corrected():
    printed, corrected = (
        standard_earth(),
        standard_earth(correct_j11=True),
    )
    assert_close([printed.j[11], corrected.j[11]], [-0.202e-6, 0.202e-6])
    assert np.flatnonzero(printed.j != corrected.j).tolist() == [11]
