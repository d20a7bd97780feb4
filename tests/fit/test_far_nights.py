"""A few nights years apart: the count of revolutions between them must be found, not assumed."""

import numpy as np
import pytest

import trisight as ts
from support.references import mahalanobis_squared
from support.skies import kepler_orbit, nights, sightings, state

BELT = (2.6, 0.12, 9.0, 200.0, 30.0, 15.0)


def nearest_miss(fit, truth):
    orbits = [fit.orbit, *fit.alternatives]
    return np.min([mahalanobis_squared(orbit, state(truth, orbit.epoch)) for orbit in orbits])


@pytest.mark.parametrize(
    ("elements", "days"),
    [
        pytest.param(BELT, (-4320, -1440, 0), id="main belt"),
        pytest.param((3.1, 0.2, 1.5, 80, 120, 40), (-5000, -2750, 20), id="low inclination"),
        pytest.param((5.2, 0.08, 25, 30, 200, 10), (-4000, -1200, 0), id="Trojan"),
        pytest.param((1.5, 0.45, 20, 230, 330, 20), (-4700, -2000, -650, 10), id="near-Earth"),
        pytest.param((0.8, 0.3, 15, 40, 90, 200), (-2900, -1500, -700, 0), id="Aten"),
    ],
)
def test_single_nights_years_apart_give_the_true_orbit(elements, days):
    truth = kepler_orbit(*elements)
    fit = ts.fit(sightings(truth, nights(*days)), model="two-body")
    assert fit.n_used == fit.n_obs
    assert nearest_miss(fit, truth) < 25


def test_three_far_nights_are_not_called_well_determined():
    fit = ts.fit(sightings(kepler_orbit(*BELT), nights(-4320, -1440, 0)), model="two-body")
    assert "few and far apart" in fit.message


def test_three_lone_positions_years_apart_are_ambiguous():
    truth = kepler_orbit(*BELT)
    fit = ts.fit(sightings(truth, [-1900, -950, 0]), model="two-body")
    assert fit.status == "ambiguous"
    assert nearest_miss(fit, truth) < 25


def few_nights(obs, count, rng):
    night = np.floor(obs.jd_utc + 0.1)
    days, sizes = np.unique(night, return_counts=True)
    return obs[np.isin(night, rng.choice(days[sizes >= 3], count, replace=False))]


@pytest.fixture(scope="module")
def numbered(data):
    obs = ts.read_observations(data / "real" / "many" / "50_numbered.csv")
    return [obs[obs.object == name] for name in dict.fromkeys(obs.object)][:12]


def test_three_real_nights_predict_all_the_others(numbered):
    rng = np.random.default_rng(1)
    for obs in numbered:
        fit = ts.fit(few_nights(obs, 3, rng))
        misses = [orbit.residuals(obs) for orbit in (fit.orbit, *fit.alternatives)]
        best = np.min([np.median(np.hypot(one.ra_arcsec, one.dec_arcsec)) for one in misses])
        # A wrong count of revolutions misses by degrees.
        assert fit.status == "short-arc" or best < 300, obs.object[0]


def test_far_nights_of_different_real_objects_are_not_linked(numbered):
    rng = np.random.default_rng(2)
    for one, other, third in zip(numbered[::3], numbered[1::3], numbered[2::3], strict=True):
        mixed = few_nights(one, 1, rng) + few_nights(other, 1, rng) + few_nights(third, 1, rng)
        with pytest.raises(ts.FitError, match="of one object"):
            ts.fit(mixed, merge=True)


@pytest.mark.parametrize("blunder", range(9))
def test_a_blunder_does_not_bend_an_orbit_through_far_nights(blunder):
    truth = kepler_orbit(48, 0.1, 12, 200, 30, 20)
    obs = sightings(truth, nights(0, 60, 380))
    moved = obs.replace(dec_deg=obs.dec_deg + (np.arange(9) == blunder) / 100)
    fit = ts.fit(moved, model="two-body")
    assert np.flatnonzero(~fit.residuals.used).tolist() == [blunder]
    assert nearest_miss(fit, truth) < 25
