"""What `orbits_through` takes, marks and refuses, and its first approximation."""

import os
import subprocess
import sys

import numpy as np
import pytest

import trisight as ts
from support import triplets as sim
from trisight import _core

COLUMNS = ("triplet", "distances", "epoch", "state", "follows_observer", "count", "bend_arcsec")
both_methods = pytest.mark.parametrize("method", ["exact", "lagrange"])


@pytest.fixture(scope="module")
def truth():
    return sim.population("near-Earth, 2-40 d", 1100, seed=5)


def assert_identical(one, other):
    for column in COLUMNS:
        assert np.array_equal(getattr(one, column), getattr(other, column)), column


def textbook_distances(times, directions, observers):
    """Gauss's first approximation by a linear solve and the roots of the polynomial in r."""
    before, after = np.diff(times)
    ratios = np.array([after, before]) / (before + after)
    growth = sim.GM * before * after * (1 + ratios) / 6

    def distances(inverse_cube):
        n1, n3 = ratios + growth * inverse_cube
        weights = np.array([n1, -1, n3])
        return np.linalg.solve(directions.T * weights, -weights @ observers)

    p = distances(0)[1]
    q, c = p - distances(1)[1], observers[1] @ directions[1]
    square = p * p + 2 * p * c + observers[1] @ observers[1]
    roots = np.roots([1, 0, -square, 0, 0, 2 * q * (p + c), 0, 0, -q * q])
    found = [distances(r.real**-3) for r in roots if r.imag == 0 and r.real > 0]
    return np.reshape(sorted((d for d in found if (d > 0).all()), key=lambda d: d[1]), (-1, 3))


def test_the_first_approximation_is_the_textbook_one(truth):
    found = ts.orbits_through(*truth.sightings, "lagrange")
    for row in range(200):
        expected = textbook_distances(*truth.take(row).sightings)
        assert found.distances[found.triplet == row] == pytest.approx(expected, 1e-5, 1e-7)


def test_the_first_approximation_gives_the_state_on_a_short_main_belt_arc():
    truth = sim.simulate(sim.main_belt, (4, 8), 300, 6)
    found = ts.orbits_through(*truth.sightings, "lagrange")
    farthest = found.state[np.cumsum(found.count) - 1]
    error = sim.norm(farthest[:, 3:] - truth.state[:, 3:]) / sim.norm(truth.state[:, 3:])
    assert np.median(error) < 2e-3


@both_methods
def test_the_thread_count_changes_no_bit(truth, method):
    alone = ts.orbits_through(*truth.sightings, method, threads=1)
    for threads in 2, 5:
        assert_identical(alone, ts.orbits_through(*truth.sightings, method, threads=threads))


@both_methods
def test_neighbours_change_no_bit_even_when_they_are_nan(truth, method):
    times, directions, observers = (column.copy() for column in truth.take(slice(40)).sightings)
    times[3, 1], directions[12, 0, 2], observers[21, 2, 0] = np.nan, np.inf, np.nan
    together = ts.orbits_through(times, directions, observers, method)
    assert np.flatnonzero(together.degenerate).tolist() == [3, 12, 21]
    for row in range(40):
        alone = ts.orbits_through(times[row], directions[row], observers[row], method)
        assert np.array_equal(alone.state, together.state[together.triplet == row])


@pytest.mark.parametrize("level", _core.simd_levels()[1:])
def test_every_simd_level_finds_the_same_orbits(truth, level, tmp_path):
    np.savez(tmp_path / "in.npz", *truth.sightings)
    script = """import numpy as np, trisight as ts
for method in "exact", "lagrange":
    np.save(method, ts.orbits_through(*np.load("in.npz").values(), method).distances)"""
    environment = {**os.environ, "TRISIGHT_SIMD": level}
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, env=environment, check=True)
    for method in "exact", "lagrange":
        best = ts.orbits_through(*truth.sightings, method).distances
        assert np.load(tmp_path / f"{method}.npy") == pytest.approx(best, rel=1e-6, abs=1e-9)


@both_methods
def test_sightings_may_come_in_any_order(truth, method):
    order = [2, 0, 1]
    usual = ts.orbits_through(*truth.sightings, method)
    found = ts.orbits_through(*(column[:, order] for column in truth.sightings), method)
    assert np.array_equal(found.state, usual.state)
    assert np.array_equal(found.distances, usual.distances[:, order])


@both_methods
def test_directions_may_have_any_length_and_arrays_any_layout(truth, method):
    times, directions, observers = truth.take(slice(50)).sightings
    usual = ts.orbits_through(times, directions, observers, method)
    found = ts.orbits_through(times.tolist(), 3 * directions, np.asfortranarray(observers), method)
    assert found.distances == pytest.approx(usual.distances, rel=1e-6, abs=1e-9)


def test_astropy_times_coordinates_and_lengths_are_converted(truth):
    from astropy import units
    from astropy.coordinates import SkyCoord
    from astropy.time import Time

    times, directions, observers = truth.take(slice(5)).sightings
    x, y, z = np.moveaxis(directions, -1, 0)
    found = ts.orbits_through(
        Time(times, format="jd", scale="tdb").tt,
        SkyCoord(np.arctan2(y, x), np.arcsin(z), unit="rad").galactic,
        (observers * units.au).to(units.km),
    )
    usual = ts.orbits_through(times, directions, observers)
    assert found.distances == pytest.approx(usual.distances, rel=1e-5)


@both_methods
def test_no_triplets_give_no_orbits(truth, method):
    found = ts.orbits_through(*truth.take(slice(0)).sightings, method)
    assert (len(found), found.state.shape, found.reason.shape) == (0, (0, 6), (0,))


def test_the_echo_of_the_observers_orbit_is_marked_and_the_true_orbit_is_not():
    truth = sim.population("main belt, 2-40 d", 500)
    found = ts.orbits_through(*truth.sightings)
    earth = sim.earth_states(found.epoch)
    with_earth = (sim.norm(found.state[:, :3] - earth[:, :3]) < 0.03) & (
        sim.norm(found.state[:, 3:] - earth[:, 3:]) < 0.001
    )
    assert with_earth.sum() > 50
    assert found.follows_observer[with_earth].all()
    assert (found.distances[found.follows_observer, 1] <= 0.11).all()


@both_methods
def test_a_track_that_bends_less_than_the_errors_is_marked(method):
    truth = sim.simulate(sim.ellipses((2.1, 3.3), (0.01, 0.3), 0.5), (2, 20), 200, 7)
    l1, l2, l3 = truth.directions.swapaxes(0, 1)
    between = ((l1 - l2) * (l3 - l2)).sum(axis=1) < 0
    pole = np.cross(l1, l3)
    off_circle = np.degrees(np.abs((pole * l2).sum(axis=1)) / sim.norm(pole)) * 3600
    found = ts.orbits_through(*truth.sightings, method, accuracy_arcsec=0.3)
    assert found.bend_arcsec[between] == pytest.approx(off_circle[between], rel=1e-2)
    assert np.array_equal(found.too_straight[between], off_circle[between] < 0.3)
    assert 20 < found.too_straight.sum() < 180
    assert all("unsure" in reason for reason in found.reason[found.too_straight])


def flattened(times, directions, observers):
    tilt = [sim.turned(v * [1, 1, 0], 0, sim.OBLIQUITY) for v in (directions, observers)]
    return times, *tilt


@both_methods
@pytest.mark.parametrize(
    ("spoil", "reason"),
    [
        (lambda t, d, o: (t[[0, 0, 2]], d, o), "three successive times"),
        (lambda t, d, o: (t, d[[0, 0, 0]], o), "no motion"),
        (lambda t, d, o: (t, d * [[1], [0], [1]], o), "not a unit vector"),
        (lambda t, d, o: (t * [1, 1, np.inf], d, o), "not finite"),
        (lambda t, d, o: (t, d, o * [[1], [np.nan], [1]]), "not finite"),
        (flattened, "one plane"),
    ],
)
def test_a_degenerate_triplet_gives_a_reason_and_no_orbit(truth, method, spoil, reason):
    found = ts.orbits_through(*spoil(*truth.take(0).sightings), method)
    assert len(found) == 0
    assert found.degenerate[0]
    assert reason in found.reason[0]


@both_methods
def test_nonsense_gives_finite_orbits_or_a_reason(method):
    rng = np.random.default_rng(8)
    scales = 10.0 ** rng.choice([-300, -9, -3, 0, 0, 1, 3, 9, 300], (3, 1500, 1, 1))
    times, directions, observers = rng.normal(size=(3, 1500, 3, 3)) * scales
    found = ts.orbits_through(times[:, 0], directions, observers, method)
    assert len(found)
    assert np.isfinite(found.state).all()
    assert (found.distances > 0).all()
    assert all(found.reason[found.count == 0])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"method": "laplace"}, "method must be one of exact"),
        ({"times": np.zeros((4, 2))}, r"times must have the shape \(n, 3\)"),
        ({"times": np.zeros((5, 3))}, "same number of triplets"),
        ({"gm": -1}, "gm must be one positive number"),
        ({"threads": 0}, "threads must be"),
    ],
)
def test_a_wrong_argument_is_named(truth, change, message):
    arguments = dict(zip(truth._fields, truth.take(slice(4)).sightings, strict=False))
    with pytest.raises(ts.InputError, match=message):
        ts.orbits_through(**{**arguments, **change})
