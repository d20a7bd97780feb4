"""The working of `trisight gauss`, and its saved orbit."""

import json
import re
from pathlib import Path

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import FK4, SkyCoord

import trisight as ts
from support.strict import assert_close
from trisight.cli import main
from trisight.triplets import METHODS

EXAMPLE = Path(__file__).resolve().parents[2] / "examples" / "1930.csv"


@pytest.fixture
def gauss(run):
    return lambda *words: run("gauss", *words)[1]


def working(gauss, path, *words):
    [entry] = json.loads(
        gauss(path, "--steps", "--format", "json", *words), parse_constant=pytest.fail
    )
    return entry["three_sightings"]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("name", ["", "1I.obs", "456537.csv", "2024YR4.obs"])
def test_the_steps_end_on_the_elements_of_every_orbit_listed(gauss, data, name, method):
    found = working(gauss, data / "real" / name if name else EXAMPLE, "--method", method)
    ends = [block["lines"] for block in found["steps"] if block["title"].endswith("the ecliptic")]
    assert len(ends) == len(found["orbits"]) > 0
    for lines, orbit in zip(ends, found["orbits"], strict=True):
        a, q, e, i, node, peri, M, tp = orbit["elements"].values()
        if method == "imnadze":
            # His elements miss the middle place, where the orbit listed starts, by up to 2".
            assert_close(lines["i, node, peri"], [i, node, peri], atol=2 / 3600)
            continue
        shown = [*lines["i, node"], lines["v, u, peri"][2], lines["E, M"][1], *lines["T"]]
        assert_close(shown, [i, node, peri, M, tp], rtol=0, atol=1e-4)
        assert_close([lines["p, a"][1], *lines["e, q"]], [a, e, q], rtol=1e-6)


@pytest.mark.parametrize("method", METHODS)
def test_no_symbol_is_shown_before_a_legend_has_it(gauss, data, method):
    for path in (EXAMPLE, data / "real" / "456537.csv"):
        known = {"root", "ratios", "start", "newton", "iteration", "gauss", "interpolation", "in"}
        for block in working(gauss, path, "--method", method)["steps"]:
            known |= set(re.findall(r"[A-Za-z]\w*'?", " ".join([block["title"], *block["legend"]])))
            shown = " ".join([*block["lines"], *block["headings"]])
            assert set(re.findall(r"[A-Za-z]\w*'?", shown)) <= known, block["title"]


def test_gausss_method_shows_his_equation_table_x_and_subbotins_refinements(gauss):
    out = gauss(EXAMPLE, "--method", "gauss", "--steps")
    for words in (
        "sin(z - q) = m sin^4 z",
        "start from Table X",
        "formula on rho",
        "the iteration",
    ):
        assert words in out
    assert max(map(len, out.splitlines())) <= 100


def test_imnadzes_two_residuals_are_explained_and_his_failed_check_is_warned_of(gauss, data):
    path = data / "real" / "1I.obs"
    out = " ".join(gauss(path, "--method", "imnadze", "--steps").split())
    assert "moves as Kepler's law makes it" in out and 'by up to 353.49"' in out
    assert "check of the mean motion fails" in gauss(path, "--method", "imnadze")
    assert "fails" not in gauss(EXAMPLE, "--method", "imnadze") + gauss(path, "--method", "gauss")


def test_a_saved_orbit_points_at_its_three_sightings(gauss, data, tmp_path, capsys):
    path, saved = data / "real" / "2024YR4.obs", tmp_path / "first.json"
    assert gauss(path, "--pick", "1,120,300", "-o", saved) == ""
    [orbit] = ts.read_orbits(saved)
    misses = orbit.residuals(ts.read_observations(path)[[0, 119, 299]])
    assert np.hypot(misses.ra_arcsec, misses.dec_arcsec).max() < 0.05
    assert main(["ephem", str(saved), "--start", "2025-02-01"]) == 0
    assert "through three sightings" in capsys.readouterr().out


def test_a_textbooks_orbit_is_saved_in_the_icrf_with_the_errors_of_its_sightings(gauss, tmp_path):
    gauss(EXAMPLE, "-o", tmp_path / "a.json")
    [orbit] = ts.read_orbits(tmp_path / "a.json")
    seen = orbit.ephemeris(ts.sky.parse_date("1930-09-27.88882"))
    printed = SkyCoord("346d51m37.2s", "6d40m39.1s", frame=FK4(equinox="B1930"))
    # The example does not name its observatory, whose parallax is up to 8.6".
    assert printed.icrs.separation(SkyCoord(seen.ra_deg * u.deg, seen.dec_deg * u.deg)).arcsec < 9
    assert_close([seen.sigma_major_arcsec, seen.sigma_minor_arcsec], 1, rtol=0.02)


def test_orbits_that_nothing_decides_between_are_all_saved(gauss, data, tmp_path):
    path = data / "real" / "456537.csv"
    three = np.array(working(gauss, path)["observations"]) - 1
    ts.write_observations(ts.read_observations(path)[three], tmp_path / "three.csv")
    [alone], [judged] = (
        json.loads(gauss(p, "--format", "json")) for p in (tmp_path / "three.csv", path)
    )
    assert alone["status"] == "ambiguous"
    assert len(alone["alternatives"]) == len(alone["three_sightings"]["orbits"]) - 1 > 0
    assert judged["alternatives"] == []


def test_no_orbit_is_a_failed_entry_and_the_input_is_never_the_output(gauss, tmp_path):
    still = re.sub(r"34\d \d\d [\d.]+,\+[\d .]+,", "348,7,", EXAMPLE.read_text())
    (tmp_path / "a.txt").write_text(still)
    [entry] = json.loads(gauss(tmp_path / "a.txt", "--steps", "--format", "json"))
    assert entry["status"] == "failed" and "no motion" in entry["message"]
    assert main(["gauss", str(tmp_path / "a.txt"), "-o", str(tmp_path / "a.txt")]) == 2
    assert main(["gauss", str(EXAMPLE), "-o", str(tmp_path / "a.bsp")]) == 2
