"""Overruling a fit: what is excluded or kept, a site's sigma, the threshold and the start."""

import csv
import io
import json
import math
import pickle

import numpy as np
import pytest

import trisight as ts
from support.strict import assert_close, assert_equal


@pytest.fixture(scope="module")
def path(data):
    return data / "real" / "2024YR4.obs"


@pytest.fixture(scope="module")
def obs(path):
    return ts.read_observations(path)


def day(text):
    return ts.sky.parse_date(text)


def spoiled(obs, rows, arcsec):
    return obs.replace(dec_deg=obs.dec_deg + arcsec / 3600 * np.isin(np.arange(len(obs)), rows))


def excluded(fit):
    return [row for row, code in fit.residuals.reason_codes.items() if code == "not-wanted"]


def assert_same_orbit(one, other):
    assert (one.status, one.message, one.n_used) == (other.status, other.message, other.n_used)
    assert (one.orbit.epoch, one.orbit.h_mag) == (other.orbit.epoch, other.orbit.h_mag)
    assert_equal(one.orbit.state, other.orbit.state)
    assert_equal(one.orbit.covariance, other.orbit.covariance)


@pytest.mark.parametrize("name", ["2024YR4.obs", "2008TC3.obs", "2005TM173.obs", "3I.csv"])
@pytest.mark.parametrize("seed", [1, 2])
def test_excluding_rows_is_deleting_them_to_the_last_bit(data, name, seed):
    obs = ts.read_observations(data / "real" / name)
    mask = np.random.default_rng(seed).permutation(len(obs)) < len(obs) // 3
    fit = ts.fit(obs, exclude=mask)
    assert_same_orbit(fit, ts.fit(obs[~mask]))
    assert_same_orbit(fit, ts.fit(obs, exclude=np.flatnonzero(mask).tolist()))
    assert_same_orbit(fit, ts.fit(obs, **vars(fit.choices)))
    assert excluded(fit) == np.flatnonzero(mask).tolist()
    assert np.isfinite(fit.residuals.chi2[mask]).all()


def test_each_kind_of_word_picks_its_rows(obs):
    jd, first = obs.jd_utc, day("2024-12-27")
    on_the_day = (jd >= first) & (jd < first + 1)
    # Tautenburg is at 11.7 degrees east, where noon is at 11:13 UTC.
    evening = day("2024-12-27T11:13")
    words = {
        "G96": obs.site == "G96",
        "g96": obs.site == "G96",
        "703": obs.site == "703",
        "033": obs.site == "033",
        "17": obs.line == 17,
        "17-20,40": ((obs.line >= 17) & (obs.line <= 20)) | (obs.line == 40),
        "line:291": obs.line == 291,
        "site:291": obs.site == "291",
        "2024-12-27": on_the_day,
        "2024 Dec 27": on_the_day,
        "W68@2024-12-27": on_the_day & (obs.site == "W68"),
        "2024-12-27..2024-12-29": (jd >= first) & (jd < first + 3),
        "2025-01-20..": jd >= day("2025-01-20"),
        "after:2025-01-20": jd >= day("2025-01-21"),
        "before:2024-12-27T12:00": jd < first + 0.5,
        "033@night:2024-12-27": (obs.site == "033") & (jd > evening) & (jd < evening + 1),
    }
    for word, rows in words.items():
        assert rows.any(), word
        assert excluded(ts.fit(obs, exclude=word)) == np.flatnonzero(rows).tolist(), word


def test_a_night_is_each_sites_own(obs):
    """In Chile, the evening of the 26th is already the 27th in UTC."""
    rows = excluded(ts.fit(obs, exclude="W68@night:2024-12-26"))
    assert rows == excluded(ts.fit(obs, exclude="W68@2024-12-27"))


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"exclude": "291"}, "write line:291 or site:291"),
        ({"exclude": "Q99"}, "picks no observation"),
        ({"exclude": "2023-01-01"}, "picks no observation"),
        ({"exclude": "2024-13-01"}, "no such day"),
        ({"exclude": "the first"}, "give a line"),
        ({"exclude": [338]}, "rows are 0 to 337"),
        ({"keep": [True, False]}, "mask of all 338"),
        ({"keep": [1.5]}, "row numbers"),
        ({"exclude": [5], "keep": [5]}, "line 6 .* both excluded and kept"),
        ({"sigmas": {"G96": 0}}, "above 0"),
        ({"sigmas": {"G96": math.nan}}, "finite"),
        ({"sigmas": {"nowhere": 1}}, "no site"),
        ({"sigmas": 0.5}, "must be a dict"),
        ({"reject_chi2": -1}, "above 0"),
    ],
)
def test_a_choice_that_cannot_be_meant_is_refused(obs, options, said):
    with pytest.raises(ts.InputError, match=said):
        ts.fit(obs, **options)


def test_a_line_of_two_files_is_refused_until_it_is_told_apart(obs):
    both = obs[:100] + obs[100:].replace(line=np.arange(1, len(obs) - 99))
    with pytest.raises(ts.InputError, match="several files"):
        ts.fit(both, exclude="17")
    assert excluded(ts.fit(both, exclude=f"17@site:{obs.site[116]}")) == [116]


@pytest.mark.parametrize("arcsec", [5, 30, 300])
def test_a_kept_outlier_stays_used_and_pulls_the_orbit(obs, arcsec):
    bad = spoiled(obs, [100], arcsec)
    free, kept = ts.fit(bad), ts.fit(bad, keep=[100])
    assert not free.residuals.used[100]
    assert kept.residuals.used[100] and kept.n_used == free.n_used + 1
    assert kept.residuals.dec_arcsec[100] < free.residuals.dec_arcsec[100]
    assert "outliers-kept" in kept.remarks


def test_keeping_a_sound_row_changes_nothing(obs):
    assert_same_orbit(ts.fit(obs, keep=[100]), ts.fit(obs))


def test_a_kept_night_is_not_the_one_that_is_blamed(data):
    obs = ts.read_observations(data / "faults" / "4n_day_404414.csv")
    lost = ~ts.fit(obs).residuals.used
    assert lost.sum() > 1
    fit = ts.fit(obs, keep=lost)
    assert fit.residuals.used[lost].all() and not fit.residuals.used[~lost].all()


def test_the_more_particular_choice_holds(obs):
    own = np.flatnonzero(obs.site == "G96").tolist()
    assert excluded(ts.fit(obs, exclude="G96", keep=own[:1])) == own[1:]
    assert excluded(ts.fit(obs, exclude=own[:1], keep="G96")) == own[:1]


def test_a_sites_sigma_is_as_if_it_had_stated_it(obs):
    stated = np.where(obs.site == "W74", 2.0, np.nan)
    fit = ts.fit(obs, sigmas={"W74": 2})
    assert_same_orbit(fit, ts.fit(obs.replace(rms_ra_arcsec=stated, rms_dec_arcsec=stated)))
    assert fit.orbit.sigmas.a_au > ts.fit(obs).orbit.sigmas.a_au
    assert "2 arcsec as chosen" in " ".join(str(fit).split())
    assert np.isnan(fit.observations.rms_ra_arcsec).all()
    with pytest.warns(ts.TrisightWarning, match="568, which has no observation"):
        ts.fit(obs, sigmas={"568": 1})


def test_the_threshold_decides_what_is_an_outlier(obs):
    bad = spoiled(obs, [100], 10)
    chi2 = ts.fit(bad).residuals.chi2[100]
    used = [ts.fit(bad, reject_chi2=x).residuals.used[100] for x in (chi2 / 2, 2 * chi2, math.inf)]
    assert used == [False, True, True]
    assert ts.fit(obs, reject_chi2=2).n_used < ts.fit(obs).n_used


def test_radar_is_excluded_by_date_and_by_its_own_lines(data):
    obs = ts.read_observations(data / "real" / "99942.obs", data / "radar" / "99942_2005_2013.json")
    early = ts.fit(obs, exclude="after:2007-01-01")
    assert_same_orbit(early, ts.fit(obs[obs.jd_utc < day("2007-01-02")]))
    fit = ts.fit(obs, exclude=["after:2007-01-01", f"radar:{obs.radar.line[0]}"])
    assert fit.residuals.radar.reason_codes[0] == "not-wanted"


def test_a_failed_fit_shows_its_best_attempt_and_the_rows_that_resist(obs, run, tmp_path):
    week = obs[20:60]
    strays = list(range(1, 40, 3))
    bad = spoiled(week, strays, 40)
    with pytest.raises(ts.FitError, match="resist the best attempt: lines 22, 25") as caught:
        ts.fit(bad)
    attempt = pickle.loads(pickle.dumps(caught.value)).fit
    assert (attempt.status, attempt.orbit, attempt.n_used) == ("failed", None, 0)
    assert list(attempt.resisting) == strays
    assert_close(attempt.residuals.dec_arcsec[strays], 40, atol=2)
    assert ts.fit(bad, exclude=attempt.resisting).orbit is not None

    ts.write_observations(bad, tmp_path / "bad.psv")
    plot = tmp_path / "bad.png"
    status, out, _ = run("fit", tmp_path / "bad.psv", "--residuals", "--sites", "--plot", plot)
    assert (status, out.count("resists\n"), plot.exists()) == (1, len(strays), True)


def test_of_two_objects_under_one_name_the_attempt_meets_one(data):
    first, second = (ts.read_observations(data / "real" / n) for n in ("2023DW.obs", "2023HU3.csv"))
    with pytest.raises(ts.FitError) as caught:
        ts.fit(first + second, merge=True)
    of_first = np.array(caught.value.fit.resisting) < len(first)
    assert (of_first.sum(), (~of_first).sum()) in [(len(first), 0), (0, len(second))]


def test_no_attempt_is_made_on_one_position(obs):
    with pytest.raises(ts.FitError, match="left out on request") as caught:
        ts.fit(obs, exclude=range(1, len(obs)))
    assert caught.value.fit is None


def test_the_command_makes_the_same_choices_and_saves_them(run, path, obs, tmp_path):
    saved, again = tmp_path / "orbit.json", tmp_path / "again.json"
    words = "--exclude 17 G96 --keep 30 --sigma w74=0.4 --reject-chi2 inf --until 2025-01-20"
    assert run("fit", path, *words.split(), "--from", "2024-12-26", "-o", saved)[0] == 0
    out = (obs.line == 17) | (obs.site == "G96")
    out |= (obs.jd_utc >= day("2025-01-21")) | (obs.jd_utc < day("2024-12-26"))
    fit = ts.fit(obs, exclude=out, keep=[29], sigmas={"W74": 0.4}, reject_chi2=math.inf)
    assert_equal(ts.read_orbits(saved)[0].state, fit.orbit.state)
    choices = json.loads(saved.read_text())[0]["choices"]
    assert_same_orbit(ts.fit(obs, **choices), fit)

    # The same positions are meant once the lines have moved.
    moved = tmp_path / "moved.obs"
    moved.write_text("".join(reversed(path.read_text().splitlines(keepends=True))))
    assert run("fit", moved, "--choices", saved, "-o", again)[0] == 0
    assert_equal(ts.read_orbits(again)[0].state, fit.orbit.state)
    [row] = csv.DictReader(io.StringIO(run("fit", path, "--choices", saved, "--format", "csv")[1]))
    assert json.loads(row["choices"]) == choices


def test_each_of_many_objects_gets_the_choices_that_touch_it(examples):
    path = examples / "simulated_survey.csv"
    obs = ts.read_observations(path)
    first, second, *_ = ts.fit_many(path, exclude=[f"line:{obs.line[0]}"], threads=2)
    assert excluded(first) == [0] and first.choices and not second.choices
    with pytest.raises(ts.InputError, match="takes words"):
        ts.fit_many(path, exclude=[0])


def test_a_saved_orbit_is_each_objects_start(run, data):
    """Radar alone has an orbit only if it is given a start."""
    radar, saved = data / "radar" / "99942_2005_2013.json", data / "formats" / "99942_sbdb.json"
    assert run("fit", radar)[0] == 1
    assert run("fit", radar, "--start", saved)[0] == 0
    both = [data / "real" / "2024YR4.obs", radar]
    with pytest.warns(ts.TrisightWarning, match="no saved orbit of '2024 YR4'"):
        assert [fit.status for fit in ts.fit_many(both, start=saved)] == ["ok", "ok"]
    status, _, said = run("fit", both[0], data / "real" / "1I.obs", "--start", saved)
    assert status == 2 and "none of the saved orbits" in said
