"""Kepler's equation and the conversions, against mpmath."""

from functools import cache
from itertools import permutations

import numpy as np
import pytest

from support import conics
from support.conics import mp
from trisight import kepler

NEAR = 10.0 ** np.array([-15, -12, -9, -6, -3, -1])
ELLIPTIC_E = [0, 1e-12, 0.1, 0.5, 0.9, 0.99, 1 - 1e-4, 1 - 1e-8, 1 - 1e-12, 1 - 2.0**-53]
ELLIPTIC_M = {
    "tiny": [1e-290, 1e-100, 1e-20, 0.99e-15, *NEAR],
    "beside pi": [np.pi, *(np.pi - NEAR), *(np.pi + NEAR)],
    "beside 2 pi": [2 * np.pi, *(2 * np.pi - NEAR), *(2 * np.pi + NEAR)],
    "negative": [-1e-12, -0.001, -1, -np.pi, -4, -2 * np.pi, 1e-9 - 2 * np.pi, -1e9],
    "huge": [1e3, 1e6, 3.99e8, 4.01e8, 1e9, 1e15, *(2 * np.pi * np.array([1e3, 6e7, 1.5e8]))],
}
REGIONS = [*ELLIPTIC_M, "random", "random near e = 1"]


def grid(means, eccentricities):
    return tuple(column.ravel() for column in np.meshgrid(means, eccentricities))


def inputs(region):
    rng = np.random.default_rng(1)
    if region == "random":
        return rng.uniform(-7, 7, 400), rng.uniform(0, 1, 400)
    if region == "random near e = 1":
        return 10 ** rng.uniform(-12, 0.5, 400), 1 - 10 ** rng.uniform(-12, -1, 400)
    if region == "hyperbolas":
        means = [1e-200, 1e-16, *NEAR, 1, -3, 30, 1e4, 0.99e7, -1e9, 1e20, 1e300]
        return grid(means, [1 + 2.0**-52, 1 + 1e-12, 1 + 1e-6, 1.01, 1.5, 5, 1e3, 1e9, 1e40])
    if region == "random hyperbolas":
        return 10 ** rng.uniform(-9, 7, 400), 1 + 10 ** rng.uniform(-12, 2, 400)
    if region == "parabolas":
        return grid([1e-300, *NEAR, 1, -2.5, 1e3, 1e12, 1e100, -1e308], [1.0])
    return grid(ELLIPTIC_M[region], ELLIPTIC_E)


@cache
def solved(region):
    M, e = inputs(region)
    return M, e, [conics.eccentric(*row) for row in zip(M, e, strict=True)]


def at_focus(region, side=1):
    _, e, exact = solved(region)
    return [conics.at_focus(*row) for row in zip(exact, side * e, strict=True)]


def errors(found, exact):
    return np.array([float(abs(x - y)) for x, y in zip(found.tolist(), exact, strict=True)])


def relative_error(found, exact):
    return np.max(errors(found, exact) / np.abs(np.array(exact, float)))


@pytest.mark.parametrize("region", REGIONS)
def test_the_eccentric_anomaly_is_good_to_the_last_digits(at_level, region):
    M, e, exact = solved(region)
    assert relative_error(at_level(kepler.eccentric_anomaly, M, e), exact) < 5e-16


@pytest.mark.parametrize("region", ["hyperbolas", "random hyperbolas"])
def test_the_hyperbolic_anomaly_is_good_to_the_last_digits(at_level, region):
    M, e, exact = solved(region)
    assert relative_error(at_level(kepler.hyperbolic_anomaly, M, e), exact) < 4e-16


def test_the_parabolic_anomaly_is_good_to_the_last_digits():
    M, _, exact = solved("parabolas")
    assert relative_error(kepler.parabolic_anomaly(M), exact) < 3e-16


@pytest.mark.parametrize("region", [*REGIONS, "hyperbolas", "random hyperbolas", "parabolas"])
def test_the_true_anomaly_and_its_sine_and_cosine_hold_on_every_conic(at_level, region):
    (M, e, _), exact = solved(region), at_focus(region)
    assert relative_error(at_level(kepler.true_anomaly, M, e), exact) < 1e-15
    sin, cos = at_level(kepler.true_anomaly_sin_cos, M, e)
    assert errors(sin, map(mp.sin, exact)).max() < 1.2e-15
    assert errors(cos, map(mp.cos, exact)).max() < 1.2e-15


@pytest.mark.parametrize("region", REGIONS)
def test_the_pseudo_anomaly_is_as_good_as_the_eccentric_anomaly_allows(at_level, region):
    (M, e, E), exact = solved(region), at_focus(region, side=-1)
    slope = np.sqrt(1 - e * e) / (1 - e + 2 * e * np.cos(np.array(E, float) / 2) ** 2)
    allowed = 2e-15 * (np.abs(np.array(exact, float)) + np.minimum(np.abs(M), np.pi) * slope)
    assert np.all(errors(at_level(kepler.pseudo_anomaly, M, e), exact) <= allowed)


def test_the_pseudo_anomaly_is_the_angle_seen_from_the_empty_focus():
    E, e = np.linspace(-3, 3, 25), 0.6
    seen = np.arctan2(np.sqrt(1 - e * e) * np.sin(E), np.cos(E) + e)
    assert kepler.pseudo_anomaly(E - e * np.sin(E), e) == pytest.approx(seen, abs=1e-14)


def test_extreme_anomalies_have_their_known_values():
    assert kepler.hyperbolic_anomaly(10000, 5) == pytest.approx(8.2948788465, abs=1e-10)
    assert kepler.eccentric_anomaly(-0.001, 0.995) == pytest.approx(-0.1289474892, abs=1e-10)


def test_perihelion_is_exactly_zero_on_every_conic(at_level):
    e = np.array([0, 0.5, 1 - 1e-12, 1, 1 + 1e-12, 3])
    assert at_level(kepler.true_anomaly, 0.0, e).tolist() == [0] * 6
    assert np.array(at_level(kepler.true_anomaly_sin_cos, 0.0, e)).T.tolist() == [[0, 1]] * 6


def anomalies(M, e):
    x = [conics.eccentric(mean, e) for mean in M]
    table = {"mean": M, "eccentric": x, "true": [conics.at_focus(each, e) for each in x]}
    if e < 1:
        table["pseudo"] = [conics.at_focus(each, -e) for each in x]
    return {name: np.array(column, float) for name, column in table.items()}


@pytest.mark.parametrize("e", [0, 0.3, 0.9, 1, 1.2, 20])
def test_every_anomaly_converts_to_every_other(e):
    table = anomalies([-20, -3, -1e-9, 0.02, 1, 3.1, 3.2, 6.2, 6.4], e)
    for source, target in permutations(table, 2):
        found = kepler.convert_anomaly(table[source], e, source, target)
        assert found == pytest.approx(table[target], rel=1e-13, abs=0), (source, target)


@pytest.mark.parametrize("e", [1 - 1e-12, 1 + 1e-12])
def test_the_mean_anomaly_keeps_its_digits_beside_a_parabola(e):
    table = anomalies([1e-20, 1e-18, -1e-17], e)
    for source in "eccentric", "true":
        found = kepler.convert_anomaly(table[source], e, source, "mean")
        assert found == pytest.approx(table["mean"], rel=1e-14, abs=0)


@pytest.mark.parametrize("e", [1, 2])
def test_a_true_anomaly_of_350_degrees_on_an_open_orbit_is_before_perihelion(e):
    late, early = kepler.convert_anomaly(np.radians([350, -10]), e, "true", "mean")
    assert late == pytest.approx(early, rel=1e-13)
    assert early < 0
