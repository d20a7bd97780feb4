"""300 objects simulated with ASSIST: the errors are honest, for whole arcs and for first nights."""

import numpy as np
import pytest

import trisight as ts
from support.references import STATE, in_sigmas, mahalanobis_squared, numbers, offsets_arcsec, rows


@pytest.fixture(scope="module")
def truths(data):
    return rows(data / "simulated" / "truth.csv")


@pytest.fixture(scope="module")
def fits(data, truths):
    found = list(ts.fit_many(data / "simulated" / "survey.csv"))
    assert [fit.object for fit in found] == [truth["object"] for truth in truths]
    return found


def outliers(truth):
    return [int(index) for index in truth["outliers"].replace(";", " ").split()]


def test_the_truth_lies_where_the_covariance_says(fits, truths):
    distances = [
        mahalanobis_squared(fit.orbit.at(float(truth["epoch_jd_tdb"])), state)
        for fit, truth, state in zip(fits, truths, numbers(truths, STATE), strict=True)
    ]
    assert len(distances) == 300 and np.max(distances) < 40
    assert 5.2 < np.median(distances) < 5.7


def test_outliers_are_rejected_and_the_rest_kept(fits, truths):
    used = np.concatenate([fit.residuals.used for fit in fits])
    planted = np.concatenate(
        [np.isin(range(f.n_obs), outliers(t)) for f, t in zip(fits, truths, strict=True)]
    )
    assert planted.sum() == 128 and not used[planted].any()
    assert used[~planted].mean() >= 0.982


def test_reduced_chi_square_is_near_one_with_stated_errors(fits):
    chi2 = sum(fit.residuals.chi2[fit.residuals.used].sum() for fit in fits)
    assert 0.85 < chi2 / sum(2 * fit.n_used - 6 for fit in fits) < 1.1


def test_no_force_is_found_where_there_is_none(fits):
    assert [fit.object for fit in fits if fit.orbit.nongrav] == []


def first_nights(fits, truths):
    """The first night and the next observation, for bound objects seen again within 3.5 days."""
    for fit, truth, state in zip(fits, truths, numbers(truths, STATE), strict=True):
        obs = fit.observations
        count = int(np.argmax(np.diff(obs.jd_utc) > 0.2)) + 1
        soon = obs.jd_utc[count] - obs.jd_utc[count - 1] <= 3.5
        bound = ts.Orbit(epoch=float(truth["epoch_jd_tdb"]), state=state).elements.e < 1
        if soon and bound and min(outliers(truth), default=4) >= 4:
            yield truth["kind"], obs[:count], obs[count : count + 1]


def test_one_night_predicts_the_next_with_an_honest_and_useful_ellipse(fits, truths):
    inside, close, sharpness = [], [], []
    for kind, night, later in first_nights(fits, truths):
        fit = ts.fit(night)
        assert fit.status == "short-arc"
        eph = fit.orbit.ephemeris(later.jd_utc[0], later.site[0])
        east, north = offsets_arcsec(later.ra_deg[0], later.dec_deg[0], eph.ra_deg, eph.dec_deg)
        way = offsets_arcsec(later.ra_deg[0], later.dec_deg[0], night.ra_deg[-1], night.dec_deg[-1])
        inside.append(np.hypot(*in_sigmas(eph, east, north)) <= 3)
        close.append(kind == "neo-close")
        sharpness.append(eph.sigma_major_arcsec / np.hypot(*way))
    assert len(inside) == 93
    # Rounding can change the samples, so each share leaves room for two more objects outside.
    assert np.mean(inside) >= 0.94
    assert np.mean(np.array(inside)[close]) >= 0.9
    assert np.median(sharpness) < 0.085
