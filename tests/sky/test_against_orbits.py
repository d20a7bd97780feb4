"""Observers, times and weights held against JPL and against whole fits."""

import csv

import erfa
import numpy as np
import pytest

import trisight as ts
from support.sightings import observations
from trisight.observations._reduction import reduced


def rows_of(path):
    with open(path) as file:
        return list(csv.DictReader(file))


def misses_arcsec(lines, orbit):
    """Observed less computed, east and north, for a row of expected.csv or truth.csv."""
    state = [float(orbit[name]) for name in ("x", "y", "z", "vx", "vy", "vz")]
    body = ts.propagate(state, float(orbit["epoch_jd_tdb"]), lines.jd_tdb)
    apart = body[:, :3] - ts.sky.body_state("earth", lines.jd_tdb)[:, :3] - lines.observer_au
    ra, dec = erfa.c2s(apart - body[:, 3:] * erfa.pm(apart)[:, None] / erfa.DC)
    return np.array([erfa.anpm(lines.ra_rad - ra) * np.cos(dec), lines.dec_rad - dec]) / erfa.DAS2R


def test_simulated_noise_has_a_reduced_chi_square_near_one(data):
    survey = ts.read_observations(data / "simulated" / "survey.csv")
    scores = []
    for truth in rows_of(data / "simulated" / "truth.csv")[:90]:
        lines = reduced(survey[survey.object == truth["object"]])
        score = misses_arcsec(lines, truth) / [lines.sigma_ra_arcsec, lines.sigma_dec_arcsec]
        scores.append(np.delete(score, [int(k) for k in truth["outliers"].split()], axis=1))
    assert (np.hstack(scores) ** 2).mean(axis=1) == pytest.approx([1.0, 1.0], abs=0.08)


@pytest.mark.parametrize("name", ["115052.csv", "276049.csv", "30717.csv", "529032.csv"])
def test_debiasing_brings_real_positions_nearer_to_jpls_orbit(data, name):
    (orbit,) = (row for row in rows_of(data / "real" / "expected.csv") if row["file"] == name)
    obs = ts.read_observations(data / "real" / name)
    obs = obs[np.isin(obs.catalog, ["USNOA1", "USNOA2", "USNOB1"])]
    before, after = (misses_arcsec(reduced(obs, debias), orbit)[1] for debias in (False, True))
    assert abs(np.median(after)) < 0.5 * abs(np.median(before))


@pytest.mark.parametrize("code", ["500", "000", "F51", "I41", "W84", "X05"])
def test_an_observers_heliocentric_state_is_that_of_horizons(data, code):
    rows = [r for r in rows_of(data / "horizons" / "observer_states.csv") if r["station"] == code]
    table = np.array([list(row.values())[1:] for row in rows], float)
    jd_tdb, jd_utc = table[:, 0], ts.sky.tdb_to_utc(table[:, 0])
    earth = ts.sky.body_state("earth", jd_tdb)
    error_m = (earth + ts.sky.site(code).state(jd_utc) - table[:, 1:]) * erfa.DAU
    seen = reduced(ts.Observations(jd_utc=jd_utc, ra_deg=0.0, dec_deg=0.0, site=code))
    assert len(rows) == 366
    assert erfa.pm(error_m[:, :3]).max() < 12.0
    assert erfa.pm(error_m[:, 3:]).max() / 86400 < 1e-3
    assert erfa.pm(earth[:, :3] + seen.observer_au - table[:, 1:4]).max() * erfa.DAU < 12.0


def plates(year):
    """Simulated: 24 geocentric plates of a main-belt object over two years."""
    start = ts.sky.parse_date(f"{year}-01-01")
    orbit = ts.Orbit(epoch=start, state=[-0.5, 2.2, 1.3, -0.0108, -0.002, 0.001])
    jd_utc = start + np.concatenate([np.arange(12) * 7.0, 420 + np.arange(12) * 7.0])
    seen = orbit.ephemeris(jd_utc)
    return {"jd_utc": jd_utc, "ra_deg": seen.ra_deg, "dec_deg": seen.dec_deg, "site": "500"}


@pytest.mark.parametrize(("year", "kept"), [(1885, True), (2020, False)])
def test_a_position_six_arcseconds_off_stays_in_1885_but_not_today(year, kept):
    columns = plates(year)
    columns["dec_deg"] = columns["dec_deg"] + (np.arange(24) == 5) * 6 / 3600
    assert ts.fit(ts.Observations(**columns)).residuals.used[5] == kept


def test_the_real_plates_of_eros_around_1950_fit(data):
    obs = ts.read_observations(data / "real" / "433.obs")
    years = (obs.jd_utc - 2433282.5) / 365.25
    fit = ts.fit(obs[abs(years) < 7], merge=True)
    assert fit.status == "ok" and fit.residuals.used.mean() > 0.9 and fit.rms_arcsec < 2.5
    assert fit.orbit.elements.a_au == pytest.approx(1.458, abs=1e-3)


@pytest.mark.parametrize(
    ("fault", "words"),
    [({"stn": "C57"}, "line 2: .*C57"), ({"obsTime": "1400-01-01T00:00:00Z"}, "1549.* to 2650")],
)
def test_a_fit_without_observers_or_planets_names_the_line_and_the_cause(fault, words):
    with pytest.raises(ts.FitError, match=words):
        ts.fit(observations(*({**fault, "ra": 150 + k} for k in range(3))))
