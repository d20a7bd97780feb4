"""Tracklets get the names that ZTF gave them, and strangers get none."""

import csv
import io
import json
from dataclasses import replace

import numpy as np
import pytest

import trisight as ts
from support.catalogues import REAL_LINES, simulated_lines
from support.linkages import simulated_survey, ztf
from support.strict import assert_close, assert_equal

NIGHT = 2459112.8
HOUR = NIGHT + np.array([0, 0.02, 0.04])


@pytest.fixture(scope="module")
def real(data):
    return ts.read_catalogue(REAL_LINES)


def tracklet(orbit, dates=HOUR, name="t1", **columns):
    """Simulated, without noise."""
    seen = orbit.ephemeris(dates, "I41")
    place = {"ra_deg": seen.ra_deg, "dec_deg": seen.dec_deg, "site": "I41"}
    errors = {"rms_ra_arcsec": 0.3, "rms_dec_arcsec": 0.3}
    return ts.Observations(jd_utc=dates, object=name, **place, **errors, **columns)


def test_ztfs_tracklets_get_their_names_among_300_000_simulated_orbits(data, tmp_path):
    lines = simulated_lines(300_000, seed=1) + REAL_LINES.read_text().splitlines(keepends=True)
    (tmp_path / "all.dat").write_text("".join(np.random.default_rng(1).permutation(lines)))
    obs, columns = ztf("known")
    keys = np.char.add(columns["truth"], np.floor(obs.jd_utc).astype(str))
    _, first, numbers = np.unique(keys, return_index=True, return_inverse=True)
    known = ts.identify(
        obs.replace(object=np.char.add("t", numbers.astype(str))), tmp_path / "all.dat"
    )
    first.sort()
    assert_equal(known.tracklet[first], np.arange(len(known)))
    is_listed = columns["in_excerpt"][first] == "1"
    assert min(is_listed.sum(), (~is_listed).sum()) > 800
    assert np.mean(known.match[is_listed] == columns["truth"][first][is_listed]) >= 0.99
    assert np.mean(known.match[~is_listed] != "") < 0.01
    assert np.nanmax(known.separation_arcsec[is_listed]) < 0.54


def test_rows_without_names_are_judged_one_by_one_on_any_number_of_threads(real):
    obs, columns = ztf("known")
    one, two = (ts.identify(obs, real, threads=threads) for threads in (1, 2))
    assert (
        np.mean(one.match == np.where(columns["in_excerpt"] == "1", columns["truth"], "")) > 0.999
    )
    assert_equal(one.candidates.chi2, two.candidates.chi2)


def test_the_right_place_with_the_wrong_motion_is_no_match(real):
    obs = tracklet(real[100])
    turned = obs.replace(dec_deg=obs.dec_deg + np.array([0, 3, 6]) / 3600, object="t2")
    known = ts.identify(obs + turned, real)
    assert known.match.tolist() == [real.object[100], ""]
    assert known.status.tolist() == ["known", "unknown"]


@pytest.mark.parametrize("row", range(3))
def test_one_blunder_does_not_make_a_discovery(real, row):
    obs = tracklet(real[100])
    known = ts.identify(obs.replace(dec_deg=obs.dec_deg + (np.arange(3) == row) * 0.5), real)
    assert (known.match[0], known.candidates.freedom[0]) == (real.object[100], 4)


@pytest.mark.parametrize(("u", "status"), [("0", "unknown"), ("6", "known"), (" ", "known")])
def test_u_says_how_far_along_its_orbit_an_object_may_have_slipped(data, tmp_path, u, status):
    line, other = REAL_LINES.read_text().splitlines()[1500:1502]
    (path := tmp_path / "one.dat").write_text(f"{line[:105]}{u}{line[106:194]}20200801\n{other}\n")
    orbit = ts.read_catalogue(path)[0]
    known = ts.identify(tracklet(replace(orbit, epoch=orbit.epoch + 0.07)), path)
    assert known.status.tolist() == [status]
    assert status == "unknown" or known.separation_arcsec[0] > 30


def test_two_that_fit_are_both_named_and_two_orbits_of_one_object_are_one(real):
    orbit = real[100]
    twin = replace(orbit, object="twin", epoch=orbit.epoch + 3e-4)
    known = ts.identify(tracklet(orbit), [twin, orbit])
    assert (known.status[0], known.match[0]) == ("ambiguous", orbit.object)
    assert known.candidates.match.tolist() == [orbit.object, "twin"]
    assert_close(known.candidates.probability.sum(), 1, atol=1e-3)
    assert "twin (" in str(known)
    assert ts.identify(tracklet(orbit), [orbit, orbit]).status.tolist() == ["known"]


def test_a_covariance_gives_a_chi2_that_has_its_distribution(real):
    """The doubled covariance halves the χ² of objects drawn from it, which has two freedoms."""
    rng, sigmas = np.random.default_rng(2), np.repeat([3e-4, 1e-9], 3)
    orbit = replace(real[100], covariance=np.diag(sigmas**2))
    drawn = [replace(orbit, state=orbit.state + sigmas * rng.normal(size=6)) for _ in range(200)]
    obs = ts.Observations.concatenate(tracklet(one, HOUR[:1], "") for one in drawn)
    each = ts.identify(obs, orbit).candidates
    assert len(each) == 200
    assert np.median(each.separation_arcsec) > 10
    assert_close(each.chi2.mean(), 1, atol=0.2)


def test_saved_one_night_arcs_find_their_next_tracklets_by_their_samples(tmp_path):
    obs, truth = simulated_survey(2, 4, 1.5, nights=(0, 1))
    obs = obs.replace(object=truth, rms_ra_arcsec=0.15, rms_dec_arcsec=0.15)
    early, late = (obs[np.floor(obs.jd_utc) == day] for day in np.unique(np.floor(obs.jd_utc)))
    fits = [fit for fit in ts.fit_many(early) if fit.orbit]
    assert {fit.status for fit in fits} == {"short-arc"}
    ts.write_orbits(fits, tmp_path / "arcs.json")
    known = ts.identify(late, tmp_path / "arcs.json")
    is_saved = np.isin(known.object, [fit.object for fit in fits]) & (known.n_obs == 2)
    assert is_saved.sum() > 25
    assert np.mean(known.match[is_saved] == known.object[is_saved]) > 0.9


def test_what_cannot_be_judged_says_so(real):
    with pytest.warns(ts.TrisightWarning, match="3 detections cannot be used"):
        known = ts.identify(tracklet(real[100]).replace(site="C51"), real)
    assert known.status.tolist() == ["unusable"]
    assert ts.identify(tracklet(real[100]), real[:0]).status.tolist() == ["unknown"]
    assert len(ts.identify(tracklet(real[100])[:0], real)) == 0
    with pytest.raises(ts.InputError, match="'t1' in two places at once"):
        ts.identify(tracklet(real[100]) + tracklet(real[101]), real)


def test_the_command_names_the_known_and_leaves_the_new(real, run, tmp_path):
    obs = tracklet(real[100]) + tracklet(replace(real[101], epoch=NIGHT), name="=new")
    ts.write_observations(obs, path := tmp_path / "tonight.csv")
    words = "identify", path, "--catalogue", REAL_LINES
    status, text, said = run(*words)
    assert (status, said, real.object[100] in text, "unknown" in text) == (0, "", True, True)
    rows = list(csv.DictReader(io.StringIO(run(*words, "--format", "csv")[1])))
    assert [(row["object"], row["match"]) for row in rows] == [
        ("t1", real.object[100]),
        ("'=new", ""),
    ]
    old, new = json.loads(run(*words, "--format", "json")[1])
    assert (old["candidates"][0]["match"], new["chi2"], new["candidates"]) == (
        old["match"],
        None,
        [],
    )
    (bad := tmp_path / "bad.csv").write_text("obsTime,stn,ra,dec\n2020-09-20T08:00Z,I41,n/a,4\n")
    status, _, said = run("identify", bad, "--catalogue", REAL_LINES)
    assert (status, "line 2" in said) == (2, True)
    (copy := tmp_path / "orbits.txt").write_bytes(REAL_LINES.read_bytes())
    assert run("identify", path, "--catalogue", copy, "-o", copy)[0] == 2
