"""The table of sites, and positions against a saved orbit."""

import csv
import io
import json

import numpy as np
import pytest

import trisight as ts
from support.strict import assert_close, assert_equal


@pytest.fixture(scope="module")
def obs(data):
    return ts.read_observations(data / "real" / "2024YR4.obs")


@pytest.fixture(scope="module")
def week(obs):
    return obs[obs.jd_utc < obs.jd_utc.min() + 7]


def fast_by(obs, site, seconds):
    return obs.replace(jd_utc=obs.jd_utc + seconds / 86400 * (obs.site == site))


def clock(sites, site):
    [row] = np.flatnonzero(sites.site == site)
    return sites.clock_s[row], sites.sigma_clock_s[row]


@pytest.mark.parametrize("seconds", [5, -5])
def test_a_clock_that_is_five_seconds_off_is_found_at_every_site(week, seconds):
    clear = 0
    for site in np.unique(week.site):
        found, sigma = clock(ts.fit(fast_by(week, site, seconds)).sites, site)
        assert abs(found + seconds) < 3 * sigma and found * seconds < 0, site
        clear += sigma < 2
    assert clear >= 4


def test_a_clock_is_found_though_its_positions_are_rejected_or_excluded(week):
    late = fast_by(week, "W68", 60)
    for fit in ts.fit(late), ts.fit(late, exclude="W68"):
        assert fit.sites.site[fit.sites.clock_doubted].tolist() == ["W68"]
        assert fit.sites.n_used[fit.sites.site == "W68"] == 0
        assert_close(clock(fit.sites, "W68")[0], -60, atol=2)
    assert not ts.fit(week).sites.clock_doubted.any()


def test_one_wrong_clock_does_not_hide_another(week):
    sites = ts.fit(fast_by(fast_by(week, "703", 8), "I52", -10)).sites
    assert_close([clock(sites, site)[0] for site in ("703", "I52")], [-8, 10], atol=2)


def test_a_lone_sites_clock_cannot_be_told(obs):
    assert ts.fit(obs[obs.site == "W74"]).sites.sigma_clock_s[0] > 100


def test_the_figures_are_those_of_the_residuals_used(obs):
    pandas = pytest.importorskip("pandas")
    fit = ts.fit(obs)
    misses, table = fit.residuals, pandas.DataFrame(fit.sites.columns()).set_index("site")
    rows = {"site": obs.site, "ra": misses.ra_arcsec, "dec": misses.dec_arcsec}
    rows["square"] = (rows["ra"] ** 2 + rows["dec"] ** 2) / 2
    groups = pandas.DataFrame(rows)[misses.used].groupby("site")
    assert_equal(table.n_used.to_numpy(), groups.size().to_numpy())
    assert_close(table[["mean_ra_arcsec", "mean_dec_arcsec"]], groups.mean()[["ra", "dec"]])
    assert_close(table.rms_arcsec**2, groups.mean()["square"])
    assert table.n_obs.sum() == len(obs)


def test_the_command_lists_the_sites_in_each_format(run, data):
    path = data / "real" / "2024YR4.obs"
    sites = ts.fit(path).sites
    assert str(sites) in run("fit", path, "--sites")[1]
    [entry] = json.loads(run("fit", path, "--sites", "--residuals", "--format", "json")[1])
    assert entry["sites"]["clock_s"] == sites.clock_s.tolist() and entry["residuals"]
    rows = list(csv.DictReader(io.StringIO(run("fit", path, "--sites", "--format", "csv")[1])))
    assert [float(row["clock_s"]) for row in rows] == sites.clock_s.tolist()
    assert run("fit", path, "--sites", "--residuals", "--format", "csv")[0] == 2


@pytest.mark.parametrize("days", [2.3, 3.5])
def test_later_positions_agree_once_the_orbits_errors_count(obs, days):
    is_early = obs.jd_utc < obs.jd_utc.min() + days
    orbit, later = ts.fit(obs[is_early]).orbit, obs[~is_early]
    found = ts.compare(later, orbit)
    assert found.agrees.mean() > 0.98
    assert_equal(found.ra_arcsec, orbit.residuals(later).ra_arcsec)
    assert not ts.compare(later.replace(dec_deg=later.dec_deg + 1), orbit).agrees.any()


def test_a_short_arc_is_tested_by_its_samples(obs):
    first = obs[(obs.site == "W68") & (np.floor(obs.jd_utc - 0.5) == 2460671)]
    orbit, last = ts.fit(first[:4]).orbit, first.jd_utc.max()
    found = ts.compare(obs[(obs.jd_utc > last + 0.1) & (obs.jd_utc < last + 1)], orbit)
    assert orbit.samples is not None
    assert found.agrees.all() and found.residuals.chi2.max() > 100


def test_the_command_tests_positions_without_a_fit(run, obs, week, tmp_path):
    saved, tonight = tmp_path / "orbit.json", tmp_path / "tonight.psv"
    ts.write_orbits(ts.fit(obs[obs.site != "W68"].replace(object="x")), saved)
    ts.write_observations(fast_by(week[week.site == "W68"], "W68", 60), tonight)
    status, out, _ = run("compare", tonight, "--orbits", saved, "--sites")
    assert status == 0 and "0 of 9 positions" in out and "check its clock" in out
    [entry] = json.loads(run("compare", tonight, "--orbits", saved, "--format", "json")[1])
    assert_close(entry["sites"][0]["clock_s"], -60, atol=2)
    out = run("compare", tonight, "--orbits", saved, "--sigma", "W68=60", "--format", "csv")[1]
    assert [row["agrees"] for row in csv.DictReader(io.StringIO(out))] == ["True"] * 9
