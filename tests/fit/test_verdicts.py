"""Converged and well determined are different things, and a wrong orbit is never called ok."""

import numpy as np
import pytest

import trisight as ts
from support.references import mahalanobis_squared, offsets_arcsec
from support.skies import EPOCH, kepler_orbit, nights, sightings, state

# The Earth is at longitude 250 degrees at EPOCH.
MAIN_BELT = (2.6, 0.12, 9.0, 200.0, 30.0, 15.0)
FIVE_NIGHTS = nights(0, 6, 15, 24, 36)


def fitted(elements, days, **how):
    return ts.fit(sightings(kepler_orbit(*elements), days), model="two-body", **how)


def misses_by(orbit, elements):
    return mahalanobis_squared(orbit, state(kepler_orbit(*elements), orbit.epoch))


@pytest.mark.parametrize(
    ("elements", "days"),
    [
        pytest.param((2.6, 0.1, 0.5, 250, 0, 0), nights(-14, -7, 0, 7, 14), id="straight track"),
        pytest.param((1.3, 0.4, 12, 230, 330, 20), nights(0, 4, 9, 60, 150), id="150 days"),
        pytest.param((45, 0.05, 4, 200, 30, 20), nights(0, 1, 2, 60, 365, 700), id="45 au"),
        pytest.param((0.6, 0.2, 20, 40, 90, 200), nights(0, 4, 8, 13, 18), id="a = 0.6 au"),
        pytest.param((1.0, 0.03, 1.5, 250, 0, 4), nights(0, 5, 12, 20, 30), id="Earth's twin"),
        pytest.param((18, 0.95, 160, 60, 110, 2), FIVE_NIGHTS, id="retrograde"),
        pytest.param(MAIN_BELT, nights(-4000, 0, 10, 30, 70), id="lone precovery"),
    ],
)
def test_awkward_geometry_gives_the_true_orbit(elements, days):
    fit = fitted(elements, days)
    assert (fit.status, fit.n_used) == ("ok", len(days))
    assert misses_by(fit.orbit, elements) < 25


def test_two_nights_are_not_called_well_determined_however_small_the_residuals():
    fit = fitted(MAIN_BELT, nights(0, 1))
    assert fit.status == "short-arc" and fit.rms_arcsec < 0.3
    samples = fit.orbit.samples
    assert samples.weights.sum() == pytest.approx(1)
    true_r = np.linalg.norm(state(kepler_orbit(*MAIN_BELT), fit.orbit.epoch)[:3])
    nearer = samples.weights[np.linalg.norm(samples.states[:, :3], axis=1) < true_r].sum()
    assert 0.01 < nearer < 0.99
    assert fit.orbit.neo_probability < 0.1


@pytest.mark.parametrize("count", [2, 3])
def test_a_tracklet_is_a_short_arc_and_a_fast_one_is_near_the_earth(count):
    fit = fitted((1.4, 0.27, 8, 248, 0, 1), nights(0)[:count])
    assert fit.status == "short-arc"
    assert fit.orbit.neo_probability > 0.9


def test_two_orbits_through_three_nights_are_both_returned():
    # Below 90 degrees of elongation Lagrange's equations have two roots (Charlier's domains).
    elements = (2.6, 0.12, 25, 60, 30, 10)
    fit = fitted(elements, [0, 12, 24])
    orbits = [fit.orbit, *fit.alternatives]
    assert fit.status == "ambiguous" and len(orbits) >= 2
    assert np.min([misses_by(orbit, elements) for orbit in orbits]) < 25
    assert all(orbit.residuals(fit.observations).rms_arcsec < 0.3 for orbit in orbits)


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"ra_deg": 10.0, "dec_deg": 5.0}, "all the same"),
        ({"jd_utc": EPOCH}, "one time|only one"),
        ({"site": "C57"}, "no usable observation"),
        ({"jd_utc": 2_232_400.5 + np.arange(3)}, "1549|1550"),
    ],
)
def test_sightings_that_have_no_orbit_fail_with_the_reason(change, reason):
    obs = sightings(kepler_orbit(*MAIN_BELT), [0, 1, 2]).replace(**change)
    with pytest.raises(ts.FitError, match=reason):
        ts.fit(obs)
    [fit] = ts.fit_many(obs)
    assert (fit.status, fit.orbit) == ("failed", None)


def test_an_orbit_that_keeps_only_part_of_the_evidence_fails():
    own = sightings(kepler_orbit(*MAIN_BELT), nights(0, 6, 15, 24, 36))
    other = sightings(kepler_orbit(2.3, 0.2, 4, 190, 45, 10), nights(3, 10, 19, 30))
    with pytest.raises(ts.FitError, match="of one object"):
        ts.fit(own + other, model="two-body")


def test_one_blunder_is_rejected_and_shown():
    obs = sightings(kepler_orbit(*MAIN_BELT), FIVE_NIGHTS)
    fit = ts.fit(obs.replace(dec_deg=obs.dec_deg + (np.arange(15) == 0) / 60), model="two-body")
    assert np.flatnonzero(~fit.residuals.used).tolist() == [0]
    assert fit.residuals.dec_arcsec[0] == pytest.approx(60, abs=1)
    assert misses_by(fit.orbit, MAIN_BELT) < 25


@pytest.mark.parametrize("true_arcsec", [0.2, 0.5])
def test_errors_stated_too_small_widen_the_covariance_and_cost_few_sightings(true_arcsec):
    drawn = [sightings(kepler_orbit(*MAIN_BELT), FIVE_NIGHTS, true_arcsec, k) for k in range(25)]
    stated = {"rms_ra_arcsec": 0.1, "rms_dec_arcsec": 0.1}
    fits = [ts.fit(obs.replace(**stated), model="two-body") for obs in drawn]
    assert np.mean(["widened" in fit.message for fit in fits]) > 0.8
    assert np.mean([fit.n_used / fit.n_obs for fit in fits]) > 0.93
    assert np.median([misses_by(fit.orbit, MAIN_BELT) for fit in fits]) < 2 * 5.35


def test_the_order_of_the_rows_leaves_no_trace():
    obs = sightings(kepler_orbit(*MAIN_BELT), FIVE_NIGHTS)
    order = np.random.default_rng(3).permutation(len(obs))
    plain, shuffled = ts.fit(obs), ts.fit(obs[order])
    assert np.array_equal(plain.orbit.state, shuffled.orbit.state)
    assert np.array_equal(plain.residuals.ra_arcsec[order], shuffled.residuals.ra_arcsec)


@pytest.mark.parametrize("start", [(2.61, 0.125, 9.1, 200, 30, 15), (0.9, 0.5, 40, 0, 0, 0)])
def test_a_start_is_refined_and_a_bad_one_does_no_harm(start):
    orbit = ts.Orbit(epoch=EPOCH - 300, state=state(kepler_orbit(*start), EPOCH - 300))
    fit = fitted(MAIN_BELT, FIVE_NIGHTS, start=orbit, epoch=EPOCH + 100)
    assert (fit.status, fit.orbit.epoch) == ("ok", EPOCH + 100)
    assert misses_by(fit.orbit, MAIN_BELT) < 25


def test_residuals_against_a_fixed_orbit_are_observed_minus_computed():
    truth = kepler_orbit(*MAIN_BELT)
    exact, noisy = sightings(truth, FIVE_NIGHTS, 1e-9), sightings(truth, FIVE_NIGHTS, 2.0)
    orbit = ts.Orbit(epoch=EPOCH, state=state(truth, EPOCH), model="two-body")
    found = orbit.residuals(noisy)
    planted = offsets_arcsec(noisy.ra_deg, noisy.dec_deg, exact.ra_deg, exact.dec_deg)
    assert np.abs([found.ra_arcsec, found.dec_arcsec] - planted).max() < 0.01


@pytest.mark.parametrize("name", ["N009ags", "P10pqB2", "WSAE9A6"])
def test_a_confirmation_page_arc_predicts_its_own_last_night(data, name):
    obs = ts.read_observations(data / "real" / "short" / f"neocp_{name}.obs")
    whole = ts.fit(obs)
    assert whole.rms_arcsec < 1 and whole.n_used >= 0.9 * len(obs)
    assert "well determined" not in whole.message
    early = ts.fit(obs[obs.jd_utc < obs.jd_utc.max() - 0.4])
    assert early.status != "ok"
    last = obs.jd_utc.argmax()
    eph = early.orbit.ephemeris(obs.jd_utc[last], obs.site[last])
    miss = offsets_arcsec(obs.ra_deg[last], obs.dec_deg[last], eph.ra_deg, eph.dec_deg)
    assert np.hypot(*miss) < 3 * eph.sigma_major_arcsec < 3600


def test_a_distant_object_on_three_nights_is_not_lost_to_a_retrograde_impostor():
    truth = kepler_orbit(90, 0.2, 2, 20, 268, 180)
    for seed in range(30):
        fit = ts.fit(sightings(truth, np.add.outer([0, 24, 33], [0, 0.015]).ravel(), 0.7, seed))
        orbits = [fit.orbit, *fit.alternatives]
        assert np.max([np.linalg.norm(orbit.state[:3]) for orbit in orbits]) > 80, seed
