"""Real astrometry, unedited and with no starting orbit, against JPL's and the MPC's orbits."""

import functools

import numpy as np
import pytest

import trisight as ts
from support.references import DATA, STATE, apart_km, horizons_vectors, numbers, rows

EXPECTED = DATA / "real" / "expected.csv"
FILES = [row["file"] for row in rows(EXPECTED)] if EXPECTED.exists() else ["absent"]


@pytest.fixture(scope="module")
def fitted(data):
    return functools.cache(lambda file, **how: ts.fit(data / "real" / file, merge=True, **how))


def assert_holds(fit, file):
    [row] = [row for row in rows(EXPECTED) if row["file"] == file]
    orbit = fit.orbit.at(float(row["epoch_jd_tdb"]))
    assert apart_km(orbit.state, numbers([row], STATE)[0]) <= float(row["tolerance_km"])

    obs = fit.observations
    ground = ~np.isin(obs.observer_frame, ["ICRF_KM", "ICRF_AU"]) & ~obs.deprecated
    total = np.hypot(fit.residuals.ra_arcsec, fit.residuals.dec_arcsec)[ground]
    assert np.median(total) <= 1.3 * float(row["median_residual_arcsec"]) + 0.1
    assert fit.residuals.used[ground].mean() >= float(row["share_used"]) - 0.15


@pytest.mark.parametrize("file", FILES)
def test_a_real_file_gives_the_published_orbit(fitted, file):
    assert len(FILES) == 42
    assert_holds(fitted(file), file)


@pytest.mark.parametrize("file", ["1I.obs", "C_1998_P1.obs"])
def test_outgassing_is_fitted_where_the_data_demand_it(fitted, file):
    fit, plain = fitted(file), fitted(file, nongrav="off")
    assert fit.orbit.nongrav.law == "marsden" and "non-gravitational" in fit.message
    # JPL finds A1 = 3e-7 for both, with 1I's falling as the inverse square.
    assert fit.orbit.nongrav.a1 == pytest.approx(3e-7, rel=0.6)
    assert plain.orbit.nongrav is None
    assert np.median(fit.residuals.chi2) < np.median(plain.residuals.chi2)


@pytest.mark.parametrize(
    ("file", "how", "warned"),
    [
        ("C_2022_E2.csv", {}, True),
        ("1I.obs", {"nongrav": "off"}, True),
        ("1I.obs", {}, False),
        ("2024YR4.obs", {}, False),
    ],
)
def test_a_comet_fitted_without_a_force_doubts_its_errors(fitted, file, how, warned):
    assert ("active comet" in fitted(file, **how).message) == warned


def test_apophis_drifts_as_jpl_finds(fitted):
    force = fitted("99942.obs").orbit.nongrav
    assert (force.law, force.a1, force.a3) == ("inverse-square", 0, 0)
    assert force.a2 == pytest.approx(-2.9e-14, abs=3 * force.sigmas[1])
    assert force.sigmas[1] < 1e-14


def test_a_force_can_be_asked_for(fitted):
    assert fitted("C_2016_C2.csv").orbit.nongrav is None
    assert fitted("C_2016_C2.csv", nongrav="on").orbit.nongrav.law == "marsden"


@pytest.mark.parametrize("file", ["1.obs", "2024YR4.obs"])
def test_the_full_model_fits_too_and_ceres_does_not_attract_itself(fitted, file):
    fit = fitted(file, model="full")
    assert (fit.status, fit.model, fit.orbit.model) == ("ok", "full", "full")
    assert_holds(fit, file)


def test_2008_tc3_is_followed_to_its_impact(fitted, data):
    orbit = fitted("2008TC3.obs").orbit
    with pytest.raises(ts.ImpactError, match="hits the Earth at 2008-10-07T02:45") as caught:
        orbit.at(orbit.epoch + 1)
    # It passed 100 km at 02:45:30.3 UTC, falling at 4.4 km/s (Farnocchia and others, The impact
    # trajectory of asteroid 2008 TC3), so the ground lay about 23 s ahead.
    entry = ts.sky.utc_to_tdb(2454746.5 + (2 * 3600 + 45 * 60 + 30.3) / 86400)
    assert (caught.value.jd_tdb - entry) * 86400 == pytest.approx(23, abs=4)
    dates, states = horizons_vectors(data / "horizons" / "vectors_neos.csv")["2008 TC3"]
    assert apart_km(orbit.at(dates[-1]).state, states[-1]) < 30


@pytest.mark.parametrize(
    ("file", "kind", "h_mag", "moid_au"),
    [
        ("433.obs", "Amor", 10.4, 0.149),
        ("2024YR4.obs", "Apollo", 23.9, 0.0028),
        ("99942.obs", "Aten", 19.1, 0.0003),
        ("1.obs", "main belt", 3.3, 1.59),
    ],
)
def test_class_brightness_and_moid_are_jpls(fitted, file, kind, h_mag, moid_au):
    orbit = fitted(file).orbit
    assert orbit.orbit_class == kind
    assert orbit.h_mag == pytest.approx(h_mag, abs=0.5)
    assert orbit.earth_moid_au == pytest.approx(moid_au, rel=0.02, abs=3e-4)


def test_u_runs_from_a_numbered_asteroid_to_a_lost_one(fitted):
    assert fitted("433.obs").orbit.uncertainty_u == 0
    assert fitted("2008EK68.obs").orbit.uncertainty_u == 9
    assert fitted("1I.obs").orbit.uncertainty_u is None
    assert fitted("1I.obs").orbit.orbit_class == "interstellar"


def test_spacecraft_observations_fit_from_their_own_places(fitted):
    fit = fitted("1I.obs")
    hubble = fit.observations.site == "250"
    assert fit.residuals.used[hubble].mean() > 0.9
    assert np.median(np.hypot(fit.residuals.ra_arcsec, fit.residuals.dec_arcsec)[hubble]) < 0.2


def test_all_fifty_numbered_asteroids_are_well_determined(data):
    fits = list(ts.fit_many(data / "real" / "many" / "50_numbered.csv"))
    assert [fit.status for fit in fits] == ["ok"] * 50
    assert all(fit.n_used / fit.n_obs > 0.9 for fit in fits)
    assert all(fit.rms_arcsec < 1 for fit in fits)
