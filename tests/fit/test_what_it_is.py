"""Satellites, bodies in the midst of an encounter, and how far an uncertain orbit may stray."""

import csv
import io
import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from astropy.coordinates import SkyCoord
from astropy.units import deg

import trisight as ts
from support.references import KM, horizons_vectors, in_sigmas, offsets_arcsec
from support.skies import kepler_orbit, nights, sightings

TRACKLET = Path(__file__).resolve().parents[2] / "examples" / "simulated_tracklet.obs"
EPOCH = 2460000.5


def stored(orbit, tmp_path):
    for ending in ("json", "csv"):
        ts.write_orbits([orbit], tmp_path / f"orbit.{ending}")
    [entry] = json.loads((tmp_path / "orbit.json").read_text("utf-8"))
    [row] = csv.DictReader(io.StringIO((tmp_path / "orbit.csv").read_text("utf-8")))
    return entry, row


def beside_the_earth(km, km_s):
    offset = np.array([km, 0, 0, 0, km_s * 86400, 0]) * KM
    return ts.Orbit(EPOCH, ts.sky.body_state("Earth", EPOCH) + offset)


def test_a_moon_of_jupiter_is_no_trojan(data, tmp_path):
    fit = ts.fit(data / "faults" / "jovian_moon.obs")
    assert (fit.orbit.bound_to, fit.orbit.orbit_class) == ("Jupiter", "satellite of Jupiter")
    assert fit.orbit.before_encounter is None and "satellite of Jupiter" in str(fit)
    entry, row = stored(fit, tmp_path)
    assert entry["bound_to"] == row["bound_to"] == "Jupiter"


# The speed of escape at 100,000 km is 2.82 km/s, and the Hill sphere ends at 1.5 million.
@pytest.mark.parametrize(
    ("km", "km_s", "near", "bound"),
    [(1e5, 2.7, "Earth", "Earth"), (1e5, 3.0, "Earth", None), (3e6, 0.1, None, None)],
)
def test_only_a_slow_body_near_the_earth_is_its_satellite(km, km_s, near, bound):
    orbit = beside_the_earth(km, km_s)
    assert (orbit.near_planet, orbit.bound_to) == (near, bound)
    assert (orbit.orbit_class == "satellite of the Earth") == bool(bound)
    assert (orbit.before_encounter is not None) == (near != bound)


def test_an_epoch_beyond_the_planets_has_no_host():
    assert ts.Orbit(1e6, [1, 0, 0, 0, 0.017, 0], model="two-body").bound_to is None


def test_an_impactors_elements_are_given_before_the_encounter_too(data, tmp_path):
    dates, states = horizons_vectors(data / "horizons" / "vectors_neos.csv")["2024 BX1"]
    orbit = ts.Orbit(dates[-1], states[-1])
    far = ts.Orbit(dates[0], states[0])
    a_au = pytest.approx(far.elements.a_au, abs=0.002)
    assert far.near_planet is None and orbit.elements.a_au != a_au
    assert orbit.before_encounter.elements.a_au == a_au
    assert "before it met the Earth" in str(orbit)
    before = stored(orbit, tmp_path)[0]["before_encounter"]
    assert (before["body"], before["elements"]["a_au"]) == ("Earth", a_au)


def test_a_short_arc_shows_how_far_its_samples_reach():
    fit = ts.fit(TRACKLET)
    date, samples = fit.observations.jd_utc[-1] + 0.1, fit.orbit.samples
    eph = fit.orbit.ephemeris(date, "G96")
    each = ts.ephemerides(
        ts.Catalogue.from_states("", fit.orbit.epoch, samples.states), date, "G96"
    )
    apart = np.hypot(*offsets_arcsec(each.ra_deg, each.dec_deg, eph.ra_deg, eph.dec_deg))
    expected = np.quantile(apart, [0.5, 0.9, 0.99], weights=samples.weights, method="inverted_cdf")
    reach = [eph.reach_50_arcsec, eph.reach_90_arcsec, eph.reach_99_arcsec]
    assert reach == pytest.approx(expected, rel=0.01)
    assert all(f'{share}% "' in str(eph) for share in (50, 90, 99))
    assert np.isnan(replace(fit.orbit, samples=None).ephemeris(date).reach_50_arcsec)


def test_a_residual_of_degrees_has_the_same_north_as_the_ellipse():
    orbit = beside_the_earth(3e7, 5)
    eph = orbit.ephemeris(EPOCH + 100)
    # It is near the Sun, and so coarse a position is not corrected for the bending of light.
    errors = {"rms_ra_arcsec": 60, "rms_dec_arcsec": 60}
    seen = SkyCoord(eph.ra_deg, eph.dec_deg, unit="deg").directional_offset_by(60 * deg, 10 * deg)
    angles = {"ra_deg": seen.ra.deg, "dec_deg": seen.dec.deg, **errors}
    miss = orbit.residuals(ts.Observations(object="x", site="500", jd_utc=[EPOCH + 100], **angles))
    assert abs(eph.dec_deg) > 5
    assert [*miss.ra_arcsec, *miss.dec_arcsec] == pytest.approx([18000 * 3**0.5, 18000], abs=1e-3)


def test_a_long_ellipse_is_wide_enough_for_its_bend():
    obs = sightings(kepler_orbit(2.6, 0.12, 9.0, 200.0, 30.0, 15.0), nights(0, 4, 8, 12), 0.3)
    orbit = ts.fit(obs, model="two-body").orbit
    states = np.random.default_rng(1).multivariate_normal(orbit.state, orbit.covariance, 2000)
    drawn, date = (
        ts.Catalogue.from_states("", orbit.epoch, states, model="two-body"),
        orbit.epoch + 400,
    )
    eph, each = orbit.ephemeris(date), ts.ephemerides(drawn, date)
    _, across = in_sigmas(eph, *offsets_arcsec(each.ra_deg, each.dec_deg, eph.ra_deg, eph.dec_deg))
    assert 0.7 < np.sqrt(np.mean(across**2)) < 1.1
    assert orbit.ephemeris([orbit.epoch, date]).sigma_minor_arcsec[1] == eph.sigma_minor_arcsec
