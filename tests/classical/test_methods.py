import numpy as np
import pytest

import trisight as ts
from support.classical import sightings_1930
from support.triplets import comets, main_belt, norm, population, sight_lines, simulate
from support.triplets import position_after as after

EXACT_1930 = [1.00276831, 1.02658635, 1.1441214]


def best_errors(found, truth):
    errors = np.abs(found.distances / truth.distances[found.triplet] - 1).max(axis=1)
    best = np.full(len(truth.times), np.inf)
    np.minimum.at(best, found.triplet, errors)
    return best


def misses_arcsec(found, truth):
    rows = truth.take(found.triplet)
    lines = sight_lines(found.state, found.epoch, rows.times, rows.observers)
    return np.degrees(norm(lines / norm(lines)[..., None] - rows.directions)).max(axis=1) * 3600


def test_gauss_reaches_the_exact_orbit_of_1930_and_imnadze_comes_near():
    for method, tolerance in (("gauss", 1e-8), ("imnadze", 2e-5)):
        (distances,) = ts.orbits_through(*sightings_1930(), method).distances
        assert distances == pytest.approx(EXACT_1930, abs=tolerance)


def test_the_exact_orbit_of_1930_has_the_independently_computed_angles():
    (state,) = ts.orbits_through(*sightings_1930(), "gauss").state
    pole = np.cross(state[:3], state[3:])
    node = np.cross([0, 0, 1], pole)
    apse = np.cross(state[3:], pole) / 0.01720209895**2 - state[:3] / norm(state[:3])
    peri = np.arctan2(np.cross(node, apse) @ pole / norm(pole), node @ apse)
    angles = np.degrees([np.arctan2(node[1], node[0]), peri]) % 360
    assert angles == pytest.approx([346.18531471, 353.21097991], abs=1e-5)


@pytest.mark.parametrize(
    ("name", "lagrange", "imnadze", "gauss"),
    [
        ("main belt, 2-40 d", 0.46, 0.994, 0.999),
        ("main belt, 40-200 d", 0.031, 0.566, 0.987),
        ("near-Earth, 2-40 d", 0.09, 0.605, 0.945),
        ("within 0.15 au, 1-10 d", 0, 0.289, 0.709),
        ("trans-Neptunian, 2-200 d", 0.946, 0.999, 0.999),
    ],
)
def test_the_true_orbit_is_found_and_every_gauss_orbit_is_exact(name, lagrange, imnadze, gauss):
    truth = population(name)
    found = ts.orbits_through(*truth.sightings, "lagrange")
    assert (best_errors(found, truth) < 1e-4).mean() >= lagrange

    found = ts.orbits_through(*truth.sightings, "gauss")
    assert (best_errors(found, truth) < 1e-4).mean() >= gauss
    assert misses_arcsec(found, truth).max() < 0.01
    same = np.diff(found.triplet) == 0
    assert (np.diff(np.log(found.distances[:, 1]))[same] > 1e-7).all()

    found = ts.orbits_through(*truth.sightings, "imnadze")
    assert (best_errors(found, truth) < 1e-4).mean() >= imnadze
    track = np.degrees(norm(np.diff(truth.directions, axis=1)).sum(axis=1)) * 3600
    assert (misses_arcsec(found, truth) < 0.0101 * track[found.triplet]).all()


@pytest.mark.parametrize("method", ["gauss", "imnadze"])
def test_open_and_retrograde_orbits_are_found(method):
    truth = simulate(comets, (3, 10), 300, seed=4)
    assert (best_errors(ts.orbits_through(*truth.sightings, method), truth) < 1e-3).mean() > 0.95


@pytest.mark.parametrize("method", ["gauss", "imnadze"])
def test_a_degenerate_triplet_gives_a_reason(method):
    times, directions, observers = sightings_1930()
    found = ts.orbits_through(times, [[directions[0]] * 3, directions], observers, method)
    assert found.count.tolist() == [0, 1] and "no motion" in found.reason[0]
    with pytest.raises(ts.InputError, match="no motion"):
        ts.lagrange.working(times, [directions[0]] * 3, observers, method)


def test_the_working_goes_from_the_first_approximation_through_gibbs_to_the_exact_ratios():
    work = ts.lagrange.working(*sightings_1930())
    ((steps, ending),) = work.courses
    assert [step.formula for step in steps[:3]] == ["lagrange", "gibbs", "exact"]
    errors = [abs(step.distances[1] - EXACT_1930[1]) for step in (*steps[:3], steps[-1])]
    assert ending == "settled" and (np.diff(errors) <= 0).all() and errors[-1] < 1e-8
    last = steps[-1]
    weights = [last.ratios[0], 1, last.ratios[1]]
    assert work.coefficients @ last.f == pytest.approx(last.distances * weights)


@pytest.mark.parametrize(
    ("formula", "order"), [("lagrange", 3), ("imnadze-first", 3), ("gibbs", 4), ("imnadze", 5)]
)
def test_each_formula_for_the_ratios_errs_in_its_own_order(formula, order):
    state = np.array([1.5, 0.2, 0.1, 0.004, 0.015, 0.002])

    def error(days, formula):
        times = np.array([-0.3, 0, 0.7]) * days
        positions = after(state, times)
        n1, n2 = ts.lagrange.triangle_ratios(times, positions, formula)
        areas = norm(np.cross(positions[[1, 0, 0]], positions[[2, 1, 2]]))
        return np.hypot(n1 - areas[0] / areas[2], n2 - areas[1] / areas[2])

    assert np.log2(error(4, formula) / error(2, formula)) == pytest.approx(order, abs=0.4)
    assert error(150, "exact") < 1e-13


def test_the_result_does_not_depend_on_the_order_of_the_sightings():
    sightings = simulate(main_belt, (5, 30), 50, seed=6).sightings
    shuffled = (column[:, [2, 0, 1]] for column in sightings)
    first, second = ts.orbits_through(*sightings, "gauss"), ts.orbits_through(*shuffled, "gauss")
    assert np.array_equal(first.state, second.state)
