"""The simulated cases in which preliminary orbits are known to go wrong, through to the fit."""

import erfa
import numpy as np
import pytest

import trisight as ts
from support import triplets as sim

EPOCH = 2460400.5
TT_MINUS_UTC = 69.184 / 86400
NOISE_ARCSEC = 0.1


def earth(times):
    heliocentric, _ = erfa.epv00(times, 0.0)
    return np.concatenate([heliocentric["p"], heliocentric["v"]], axis=-1)


def placed(radius_au, ahead_deg, inclination_deg, speed=1.0, height_au=0.0):
    """A state at EPOCH, `ahead_deg` of the Earth. `speed` is a share of the circular one."""
    position, velocity = earth(EPOCH).reshape(2, 3)
    x, z = position / sim.norm(position), np.cross(position, velocity)
    z /= sim.norm(z)
    angle, tilt = np.radians([ahead_deg, inclination_deg])
    outward = x * np.cos(angle) + np.cross(z, x) * np.sin(angle)
    forward = np.cross(z, outward) * np.cos(tilt) + z * np.sin(tilt)
    motion = forward * speed * np.sqrt(sim.GM / radius_au)
    return np.concatenate([outward * radius_au + z * height_au, motion])


def sightings(state, days):
    """The times, geocentric directions and observers, and the true distances."""
    times = EPOCH + np.asarray(days, float)
    observers = earth(times)[:, :3]
    (lines,) = sim.sight_lines(state[None], np.array([EPOCH]), times[None], observers[None])
    return (times, lines / sim.norm(lines)[:, None], observers), sim.norm(lines)


def fitted(state, nights):
    """The fit of three noisy sightings a night."""
    (times, directions, _), _ = sightings(state, np.add.outer(nights, [0, 0.02, 0.04]).ravel())
    noise = np.random.default_rng(0).normal(0, np.radians(NOISE_ARCSEC / 3600), directions.shape)
    ra, dec = np.degrees(erfa.c2s(directions + noise))
    obs = ts.Observations(
        object="test",
        jd_utc=times - TT_MINUS_UTC,
        ra_deg=ra % 360,
        dec_deg=dec,
        site="500",
        rms_ra_arcsec=NOISE_ARCSEC,
        rms_dec_arcsec=NOISE_ARCSEC,
    )
    return ts.fit(obs, model="two-body", epoch=EPOCH)


def assert_recovered(fit, state, within_au):
    assert fit.status == "ok"
    assert fit.residuals.used.all()
    assert sim.norm(fit.orbit.state[:3] - state[:3]) < within_au


def is_true(found, distances):
    return (np.abs(found.distances / distances - 1) < 1e-4).all(axis=1)


def test_a_straight_track_at_opposition_is_marked_and_its_orbit_is_still_found():
    state = placed(2.6, 0, 0.5, height_au=0.005)
    seen, distances = sightings(state, [-3, 0, 3])
    found = ts.orbits_through(*seen)
    assert found.too_straight[0]
    assert "unsure" in found.reason[0]
    assert is_true(found, distances).sum() == 1


def test_a_straight_track_at_opposition_is_fitted():
    state = placed(2.6, 0, 0.5, height_au=0.005)
    assert_recovered(fitted(state, [-15, -8, -2, 3, 9, 15]), state, 0.02)


def test_a_near_earth_arc_too_wide_for_its_outer_triplet_is_fitted():
    state, nights = placed(0.75, 25, 12, 1.05), np.arange(-75, 76, 10)
    seen, distances = sightings(state, nights[[0, 8, -1]])
    found = ts.orbits_through(*seen)
    assert np.isfinite(found.distances).all() and not is_true(found, distances).any()
    assert_recovered(fitted(state, nights), state, 1e-5)


def test_two_days_at_45_au_are_marked_as_too_narrow_and_a_longer_span_is_used():
    state = placed(45, 0, 3, height_au=1)
    seen, _ = sightings(state, [-1, 0, 1])
    assert ts.orbits_through(*seen).too_straight[0]
    assert fitted(state, [-1, 1]).status == "short-arc"
    assert_recovered(fitted(state, [-1, 0, 1, 30, 70, 330, 400]), state, 0.1)


def test_the_observers_own_orbit_is_marked_and_the_fit_passes_it_by():
    state = placed(2.6, -20, 12)
    seen, distances = sightings(state, [-12, 0, 10])
    found = ts.orbits_through(*seen)
    a_au = 1 / (2 / sim.norm(found.state[:, :3]) - sim.norm(found.state[:, 3:]) ** 2 / sim.GM)
    assert a_au == pytest.approx([1, 2.6], abs=0.02)
    assert found.follows_observer.tolist() == [True, False]
    assert is_true(found, distances).tolist() == [False, True]
    assert_recovered(fitted(state, [-12, -5, 0, 4, 10]), state, 0.005)


@pytest.mark.parametrize(("ahead_deg", "rank"), [(35, 0), (60, 1)])
def test_inside_the_earths_orbit_the_fit_picks_the_true_branch_be_it_near_or_far(ahead_deg, rank):
    state = placed(0.6, ahead_deg, 15, height_au=0.1)
    seen, distances = sightings(state, [-6, 0, 6])
    found = ts.orbits_through(*seen)
    branches = is_true(found, distances)[~found.follows_observer]
    assert branches.tolist() == [rank == 0, rank == 1]
    assert_recovered(fitted(state, [-6, -3, 0, 3, 6]), state, 0.002)
