"""Long-period comets' 1/a against CODE's and the MPC's, and what else follows from an orbit."""

import json
from dataclasses import replace

import numpy as np
import pytest

import trisight as ts
from support.orbits import simulated, written
from support.references import rows


def test_every_published_inverse_axis_is_met(data):
    table, misses = rows(data / "comets" / "inverse_a.csv"), []
    for row in table:
        names = {"q_au": "q", "e": "e", "i_deg": "i", "node_deg": "node", "peri_deg": "peri"}
        elements = {own: float(row[name]) for own, name in names.items()}
        epoch, passage = (float(row[name]) + 2400000.5 for name in ("epoch_mjd", "tp_mjd"))
        orbit = ts.Orbit(epoch, ts.twobody.from_elements(elements | {"tp_jd_tdb": passage}, epoch))
        for when in ("original", "future"):
            if published := row[f"{when}_1e-6"]:
                misses.append(1e6 * getattr(orbit, f"inverse_a_{when}") - float(published))
    assert len(misses) == 186 and np.abs(misses).max() < 1.5


@pytest.fixture(scope="module")
def k2(data):
    obs = ts.read_observations(data / "real" / "C_2017_K2.csv")
    return obs[obs.jd_utc < ts.sky.parse_date("2019-10-08")]


@pytest.mark.parametrize("nongrav", ["auto", "off"])
def test_k2_came_from_where_the_mpc_finds(k2, nongrav):
    fit = ts.fit(k2, nongrav=nongrav)
    [entry] = json.loads(written(fit, "json"))
    for when, published in (("original", 35.0), ("future", 1126.0)):
        value, sigma = (1e6 * entry[f"{key}inverse_a_{when}"] for key in ("", "sigma_"))
        # Within three of the MPC's sigmas alone, and so of the two together.
        assert abs(value - published) < 3 * 1.2 < sigma
        assert f"{when.title()} 1/a ({value:.0f} +/- {sigma:.0f})e-6" in " ".join(str(fit).split())


def test_the_error_of_the_inverse_axis_is_the_spread_of_clones(k2):
    orbit = ts.fit(k2, nongrav="off").orbit
    values, axes = np.linalg.eigh(orbit.covariance)
    clones = (ts.Orbit(orbit.epoch, orbit.state + axis) for axis in (axes * np.sqrt(values)).T)
    changes = [clone.inverse_a_original - orbit.inverse_a_original for clone in clones]
    assert orbit.sigma_inverse_a_original == pytest.approx(np.linalg.norm(changes), rel=1e-3)


def test_1998_p1_is_bound_once_its_outgassing_is_fitted(data):
    path = data / "real" / "C_1998_P1.obs"
    plain, orbit = (ts.fit(path, merge=True, nongrav=rule).orbit for rule in ("off", "auto"))
    # CODE has -101.7 by gravity alone, and 228.1 under a delayed law of water.
    assert plain.inverse_a_original == pytest.approx(-101.7e-6, abs=30e-6)
    assert orbit.inverse_a_original == pytest.approx(228.1e-6, abs=60e-6)
    assert orbit.nongrav.law == "marsden" and orbit.nongrav.delay_days > 0


@pytest.mark.parametrize(("q", "e"), [(2.1, 0.2), (0.59, 0.967), (40, 0.1), (35, 0.5), (18, 0.4)])
def test_a_body_that_stays_near_has_no_inverse_axis(q, e):
    orbit = simulated(q=q, e=e)
    assert orbit.inverse_a_original is None and orbit.inverse_a_future is None
    assert "1/a" not in str(orbit)


def test_a_comet_that_falls_into_the_sun_has_no_future():
    orbit = simulated(q=0.001, e=0.99999, days=100.0)
    assert orbit.inverse_a_original > 0 and orbit.inverse_a_future is None


def test_what_jpl_says_of_apophis_and_of_67p(data):
    [apophis], [comet] = (
        ts.read_orbits(data / "formats" / f"{n}_sbdb.json") for n in (99942, "67P")
    )
    for orbit, name in ((apophis, 99942), (comet, "67P")):
        answer = json.loads((data / "formats" / f"{name}_sbdb.json").read_text())
        assert orbit.tisserand_jupiter == pytest.approx(float(answer["orbit"]["t_jup"]), abs=0.01)
        assert replace(orbit, h_mag=19.1).potentially_hazardous is answer["object"]["pha"]
    assert comet.diameter_km is None


@pytest.mark.parametrize(("h_mag", "hazard"), [(22.0, True), (22.1, False), (None, None)])
def test_the_hazard_needs_a_size(data, h_mag, hazard):
    [apophis] = ts.read_orbits(data / "formats" / "99942_sbdb.json")
    assert replace(apophis, h_mag=h_mag).potentially_hazardous is hazard
    assert simulated(h_mag=h_mag).potentially_hazardous is False


def test_the_report_has_the_size_and_the_fraction_of_the_day():
    # The MPC's table gives 110 to 240 m for H = 22, and 2460800.5 is 2025-05-05.
    orbit = simulated(q=1.2, h_mag=22.0, days=-3.25)
    assert "diameter 110 to 240 m" in str(orbit) and "(2025-05-01.75000)" in str(orbit)
    assert "(2025-05-05.00000)" in str(simulated(days=-1e-6))
