"""Real radar astrometry, against JPL's orbits and in fits from nothing."""

import csv
import io
import json
from dataclasses import replace

import numpy as np
import pytest

import trisight as ts
from support.references import KM, mahalanobis_squared
from support.strict import assert_close, assert_equal
from trisight import plots

ECHOES = ["radar/99942_2005_2013.json", "radar/99942_2021.tsv"]
FILES = {
    "Apophis": ["real/99942.obs", *ECHOES],
    "Bennu": [
        *("real/101955_1999_2006.obs", "radar/101955_2011_2018.obs"),
        *("radar/101955_1999_2005.tsv", "radar/101955_2011.tsv"),
    ],
    "Eros": ["real/433.obs", "radar/433.json"],
    "Icarus": ["radar/1566.obs"],
}


@pytest.fixture(scope="module")
def fits(data):
    return {name: ts.fit([data / f for f in files], merge=True) for name, files in FILES.items()}


@pytest.fixture(scope="module")
def jpl(data):
    return ts.read_orbits(data / "hazard" / "jpl_orbits.json", "99942@220")[0]


@pytest.fixture(scope="module")
def echoes(data):
    return ts.read_observations([data / name for name in ECHOES])


@pytest.fixture(scope="module")
def yc8(data):
    """Three weeks of positions, then a Doppler shift and a delay."""
    return ts.read_observations(data / "radar" / "2016YC8.rwo")


def in_stated_sigmas(radar, misses):
    return misses.delay_us / radar.sigma_delay_us, misses.doppler_hz / radar.sigma_doppler_hz


def rms(values):
    return np.sqrt(np.nanmean(np.square(values)))


def test_jpls_orbit_meets_apophiss_records(jpl, echoes):
    misses = jpl.residuals(echoes).radar
    delay, doppler = in_stated_sigmas(echoes.radar, misses)
    assert (np.isfinite(delay).sum(), np.isfinite(doppler).sum(), misses.used.sum()) == (20, 30, 50)
    assert rms(delay) < 0.8 and rms(doppler) < 0.6


def test_apophis_drifts_and_passes_as_jpl_finds(fits):
    orbit = fits["Apophis"].orbit
    assert orbit.nongrav.a2 == pytest.approx(-2.90e-14, abs=0.12e-14)
    assert 0 < orbit.nongrav.sigmas[1] < 0.06e-14
    dates = 2462240.407 + np.linspace(-0.01, 0.01, 2001)
    apart = (orbit.states(dates) - ts.sky.body_state("earth", dates))[:, :3]
    assert np.linalg.norm(apart, axis=1).min() / KM == pytest.approx(38_011, abs=30)


def test_apophis_is_within_its_errors_of_jpls_orbit(fits, jpl):
    assert mahalanobis_squared(fits["Apophis"].orbit.at(jpl.epoch), jpl.state) < 22


def test_bennu_drifts_as_jpl_finds(fits):
    assert fits["Bennu"].orbit.nongrav.a2 == pytest.approx(-4.61e-14, rel=0.03)


@pytest.mark.parametrize(("name", "count"), zip(FILES, (50, 29, 6, 11), strict=True))
def test_the_radar_is_used_and_met(fits, name, count):
    fit, misses = fits[name], fits[name].residuals.radar
    assert (fit.status, fit.model, len(misses)) == ("ok", "full", count)
    assert misses.used.mean() >= 0.9
    assert rms(np.fmax(*in_stated_sigmas(fit.observations.radar, misses))[misses.used]) < 1.2


def test_the_order_of_the_records_and_a_second_copy_change_nothing(fits):
    obs, orbit = fits["Bennu"].observations, fits["Bennu"].orbit
    fit = ts.fit(obs.replace(radar=obs.radar[::-1] + obs.radar), merge=True)
    assert_equal(fit.orbit.state, orbit.state)
    assert fit.remarks == fits["Bennu"].remarks
    assert list(fit.residuals.radar.reason_codes.values()) == ["repeat"] * 29


@pytest.mark.parametrize("sigmas", [30, 1e4, 1e7])
@pytest.mark.parametrize("row", [3, 10, 28])
def test_a_wrong_record_is_rejected_alone(fits, row, sigmas):
    obs, orbit = fits["Bennu"].observations, fits["Bennu"].orbit
    radar, wrong = obs.radar, sigmas * (np.arange(29) == row)
    radar = radar.replace(
        delay_us=radar.delay_us + wrong * radar.sigma_delay_us,
        doppler_hz=radar.doppler_hz + wrong * radar.sigma_doppler_hz,
    )
    fit = ts.fit(obs.replace(radar=radar), merge=True)
    assert np.flatnonzero(~fit.residuals.radar.used).tolist() == [row]
    assert fit.residuals.radar.in_sigmas[row] == pytest.approx(sigmas, rel=0.05)
    assert mahalanobis_squared(fit.orbit, orbit.states(fit.orbit.epoch)) < 1


def test_a_wrong_one_of_two_is_rejected_and_that_is_said(yc8):
    fit = ts.fit(yc8.replace(radar=yc8.radar.replace(delay_us=1.1 * yc8.radar.delay_us)))
    assert fit.residuals.radar.used.tolist() == [True, False] and "radar-rejected" in fit.remarks


@pytest.mark.parametrize("days", [0.4, 1.5, 4])
def test_radar_fixes_an_arc_that_is_too_short_without_it(yc8, days):
    whole, near = ts.fit(yc8).orbit, abs(yc8.jd_utc - yc8.radar.jd_utc[0])
    obs = yc8[near < near.min() + days].replace(radar=yc8.radar)
    fit, optical = ts.fit(obs), ts.fit(obs, radar=False)
    assert fit.residuals.radar.used.all() and rms(fit.residuals.radar.in_sigmas) < 1
    assert fit.orbit.sigmas.q_au < 0.5 * optical.orbit.sigmas.q_au
    assert mahalanobis_squared(fit.orbit, whole.states(fit.orbit.epoch)) < 22


def test_one_night_and_a_delay_eight_days_later_give_samples_at_the_true_distance(fits, jpl):
    obs = fits["Apophis"].observations
    delay = obs.radar[np.nanargmin(abs(obs.radar.jd_utc - 2456301.8) + 0 * obs.radar.delay_us)]
    night = obs[obs.jd_utc > 2456293.8][:12].replace(radar=delay)
    fit = ts.fit(night, merge=True)
    own, true = (one.ephemeris(night.jd_utc[0]).distance_au for one in (fit.orbit, jpl))
    assert fit.status == "short-arc" and own == pytest.approx(true, rel=0.3)


def test_no_radar_gives_the_optical_orbit_and_still_its_residuals(yc8, data, run):
    fit, optical = ts.fit(yc8, radar=False), ts.fit(yc8.replace(radar=None))
    assert_equal(fit.orbit.state, optical.orbit.state)
    assert fit.remarks == optical.remarks and len(optical.residuals.radar) == 0
    assert not fit.residuals.radar.used.any() and abs(fit.residuals.radar.delay_us[1]) > 4
    assert (
        "2 records read, and left out"
        in run("fit", data / "radar" / "2016YC8.rwo", "--no-radar")[1]
    )


def test_each_object_of_a_survey_gets_its_own_radar(yc8, fits, echoes):
    bennu = fits["Bennu"].observations.replace(object="101955")
    simulated = ts.read_observations("examples/simulated.obs")
    found = list(ts.fit_many([bennu, simulated, echoes, yc8]))
    assert [int(fit.residuals.radar.used.sum()) for fit in found] == [29, 0, 2, 0]
    assert_equal(found[0].orbit.state, fits["Bennu"].orbit.state)
    assert found[-1].remarks == ("radar-alone",) and len(found[-1].residuals.radar) == 50


def test_the_radar_of_another_object_is_left_out_and_listed(yc8, echoes):
    fit = ts.fit([yc8, echoes])
    assert len(fit.observations.radar) == 2 and "'99942'" in fit.observations.skipped[0][1]


def test_radar_alone_is_refused_without_a_start(echoes, data, run):
    with pytest.raises(ts.FitError, match=r"radar alone .* start="):
        ts.fit(echoes)
    status, out, _ = run("fit", data / "radar" / "433.json")
    assert status == 1 and "add optical positions" in out


def test_radar_corrects_a_start_as_a_fit_of_both_would(yc8):
    optical, both = ts.fit(yc8, radar=False, model="full").orbit, ts.fit(yc8).orbit
    fit = ts.fit(yc8[:0].replace(radar=yc8.radar), start=optical, epoch=both.epoch)
    assert "start-is-prior" in fit.remarks and fit.orbit.h_mag == optical.h_mag
    assert mahalanobis_squared(fit.orbit, both.state) < 0.1
    assert_close(fit.orbit.covariance.diagonal(), both.covariance.diagonal(), 0.05)
    assert "1 of 1 delay used" in str(fit) and len(plots.residuals(fit).axes) == 1
    assert json.loads(written(fit))[0]["n_radar_used"] == 2


def written(fit):
    ts.write_orbits(fit, file := io.StringIO(), "json")
    return file.getvalue()


def test_a_start_without_errors_needs_enough_radar(jpl, echoes, yc8):
    start = replace(jpl, covariance=None, state=jpl.state * (1 + 1e-8))
    fit = ts.fit(echoes, start=start)
    assert fit.residuals.radar.used.all() and "start-is-prior" not in fit.remarks
    assert fit.orbit.nongrav.a2 == pytest.approx(-2.90e-14, abs=0.12e-14)
    with pytest.raises(ts.FitError, match="too few"):
        ts.fit(echoes.replace(radar=echoes.radar[:5]), start=start)
    with pytest.raises(ts.FitError, match="of this object"):
        ts.fit(echoes, start=ts.fit(yc8).orbit)


def test_a_bounce_from_the_surface_takes_a_radius(yc8):
    orbit, surface = ts.fit(yc8).orbit, yc8.replace(radar=yc8.radar.replace(surface=True))
    centre, us_a_km = orbit.residuals(yc8).radar, 2e6 / 299_792.458
    given = orbit.residuals(surface, radius_km=3).radar
    assert given.delay_us[1] - centre.delay_us[1] == pytest.approx(3 * us_a_km)
    assert given.sigma_delay_us[1] > centre.sigma_delay_us[1]
    assert given.doppler_hz[0] == centre.doppler_hz[0]
    # The MPC's table has H = 15 between 2.7 and 5.9 km across.
    guessed = replace(orbit, h_mag=15.0).residuals(surface).radar
    assert 2.7 / 2 < (guessed.delay_us[1] - centre.delay_us[1]) / us_a_km < 5.9 / 2
    assert guessed.sigma_delay_us[1] > 1.5 * given.sigma_delay_us[1]

    nearer = surface.radar.replace(delay_us=yc8.radar.delay_us - 30 * us_a_km)
    fit = ts.fit(yc8.replace(radar=nearer), radius_km=30)
    assert mahalanobis_squared(orbit, fit.orbit.state) < 0.1
    bright = ts.fit(surface.replace(mag=yc8.mag - 10))
    assert_close(
        bright.residuals.radar.sigma_delay_us[1],
        bright.orbit.residuals(surface).radar.sigma_delay_us[1],
        0.15,
    )
    unsized = ts.fit(surface.replace(mag=np.nan))
    assert (
        unsized.residuals.radar.reason_codes == {1: "no-radius"} and "--radius" in unsized.message
    )


@pytest.mark.parametrize(
    ("column", "value", "code"),
    [
        ("receiver", "C51", "unknown-antenna"),
        ("frequency_mhz", np.nan, "incomplete-radar"),
        ("sigma_doppler_hz", 0.0, "incomplete-radar"),
        ("jd_utc", 2e6, "outside-ephemeris"),
    ],
)
def test_a_record_that_cannot_be_fitted_costs_only_itself(yc8, column, value, code):
    radar = yc8.radar.replace(**{column: [value, getattr(yc8.radar, column)[1]]})
    fit = ts.fit(yc8.replace(radar=radar))
    assert fit.residuals.radar.reason_codes == {0: code} and fit.residuals.radar.used[1]
    assert "unusable-radar" in fit.remarks and len(plots.residuals(fit).axes) == 3


def test_radar_is_in_the_report_the_tables_and_the_plot(fits, data, run):
    fit, path = fits["Icarus"], data / "radar" / "1566.obs"
    misses = fit.residuals.radar
    text, table, entries = (
        run("fit", path, "--merge", "--residuals", "--format", format)[1]
        for format in ("text", "csv", "json")
    )
    assert "11 of 11 Dopplers used" in text
    assert f"1996-06-10T14:00:00 253 253 {misses.doppler_hz[-1]:+.3f} 10 Hz" in " ".join(
        text.split()
    )
    rows = [row for row in csv.DictReader(io.StringIO(table)) if row["transmitter"]]
    assert_close([float(row["residual_doppler_hz"]) for row in rows], misses.doppler_hz, atol=1e-4)
    assert json.loads(entries)[0]["residuals"]["radar"]["doppler_hz"] == misses.doppler_hz.tolist()
    assert_equal(plots.residuals(fit).axes[2].lines[0].get_ydata(), misses.in_sigmas)
