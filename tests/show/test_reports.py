import io
import re
import subprocess
import sys
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
from astropy.coordinates import SkyCoord

import trisight as ts
from trisight import twobody
from trisight._report.fits import fit_text
from trisight._report.orbits import with_error
from trisight._report.residuals import residuals_text
from trisight.orbit import NonGravity

HOSTILE = "<b>&\x1b[2J=Šč彗"


def renamed(fit, name):
    return replace(fit, object=name, orbit=replace(fit.orbit, object=name))


def test_a_fit_is_told_on_one_screen(routine):
    text = str(routine)
    for words in (
        *("SIM0001: ok", "2025-02-20 to 2025-03-25", "39 of 40 used; 1 outlier rejected"),
        *("arcsec rms", "planets", "TDB", "Amor, near-Earth", "H = 21.4", "Earth MOID", "U = "),
    ):
        assert words in text
    assert text.isascii() and text.count("\n") < 24 and max(map(len, text.splitlines())) <= 100


@pytest.mark.parametrize(("symbol", "name"), [("a", "a_au"), ("e", "e"), ("tp", "tp_jd_tdb")])
def test_printed_elements_lose_nothing_that_matters(routine, symbol, name):
    found = re.search(rf"^  {symbol} .*? ([\d.]+) +\+/- ([\d.]+)", str(routine), re.MULTILINE)
    sigma = getattr(routine.orbit.sigmas, name)
    assert float(found[1]) == pytest.approx(getattr(routine.orbit.elements, name), abs=sigma / 19)
    assert float(found[2]) == pytest.approx(sigma, rel=0.06)


@pytest.mark.parametrize(
    ("value", "sigma", "expected"),
    [
        (2.516789, 0.000391, ("2.51679", "+/- 0.00039")),
        (2.516789, 0.0996, ("2.52", "+/- 0.10")),
        (2460642.4, 114.2, ("2460642", "+/- 114")),
        (2.516789, None, ("2.517", "")),
        (2.516789, float("nan"), ("2.517", "")),
    ],
)
def test_a_value_is_rounded_to_its_errors_second_digit(value, sigma, expected):
    assert with_error(value, sigma, 3) == expected


def test_a_short_arc_gets_ranges_and_no_elements(tracklet):
    text = str(tracklet)
    assert all(words in text for words in ("short-arc", "95% range", "Near-Earth", "Prior"))
    assert not any(words in text for words in ("+/-", "MOID", "Class", "ascending node"))


def test_an_ambiguous_fit_lists_every_orbit(ambiguous):
    rows = re.findall(r"^  \d +([\d.]+) \+/-", str(ambiguous), re.MULTILINE)
    expected = [orbit.elements.q_au for orbit in (ambiguous.orbit, *ambiguous.alternatives)]
    assert list(map(float, rows)) == pytest.approx(expected, abs=1e-3)


def test_an_impact_soon_after_the_arc_is_told(data, routine, tracklet):
    # Jenniskens and others, "The impact and recovery of asteroid 2008 TC3": 02:45 to 02:46 UTC.
    assert "hits the Earth at 2008-10-07T02:45" in str(ts.fit(data / "real/2008TC3.obs"))
    assert "Impact" not in str(routine) + str(tracklet)


def test_a_short_arc_of_an_impactor_gives_the_odds_and_the_hours(data):
    text = " ".join(str(ts.fit(data / "real/2014AA.obs")).split())
    share, first, last = re.search(r"(\d+)% of .* Earth, most from (\S+) to (\S+)", text).groups()
    # MPEC 2014-A02 calls the impact virtually certain, and JPL's best time for it January 2.10.
    assert int(share) > 90 and "2014-01-01T08" < first < "2014-01-02T02:24" < last < "2014-01-03"


def test_a_failed_fit_gives_its_reason_and_no_residuals(failed):
    assert "failed" in str(failed) and "at least two" in str(failed)
    assert residuals_text(failed) == ""


def test_repeats_are_counted_together_and_not_called_outliers(routine):
    fit = ts.fit(routine.observations + routine.observations[:3])
    assert "39 of 43 used; 1 outlier rejected; 3 left out (it repeats" in str(fit)


def test_the_residual_table_marks_the_planted_outlier(routine):
    lines = residuals_text(routine).splitlines()[2:]
    [rejected] = [line.split() for line in lines if "rejected" in line]
    assert len(lines) == 40 and rejected[0] == "23"
    assert float(rejected[4]) == pytest.approx(6.0, abs=1.0)


@pytest.mark.parametrize("speed", [1.0, 2**0.5, 2.0])
def test_any_conic_prints_without_nan(speed):
    text = str(ts.Orbit(2460700.5, [1.2, 0, 0, 0, speed * (twobody.GM_SUN / 1.2) ** 0.5, 0]))
    assert "1.2000000" in text and not re.search(r"\b(nan|inf)\b", text)
    assert ("semi-major" in text) == (speed != 2**0.5)


def test_only_the_forces_terms_that_exist_are_printed(routine):
    text = str(replace(routine.orbit, nongrav=NonGravity(a2=-4.6e-14, law="inverse-square")))
    assert "-4.6000e-14" in text and "A1" not in text


def test_a_name_stays_text_in_any_terminal(routine, monkeypatch):
    assert "Šč彗" in fit_text(renamed(routine, HOSTILE))
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), "ascii"))
    text = fit_text(renamed(routine, HOSTILE))
    assert text.isascii() and "\x1b" not in text and "<b>&" in text


def test_a_name_stays_text_in_a_notebook(routine):
    fit = renamed(routine, HOSTILE)
    for shown in (fit, fit.orbit):
        tree = ElementTree.fromstring(shown._repr_html_())
        assert tree.find(".//b") is None and "<b>&" in "".join(tree.itertext())


def test_printed_positions_are_those_that_astropy_reads_back(routine):
    seen = routine.orbit.ephemeris(2460700.5 + 20 * np.arange(50))
    texts = re.findall(r"\d\d \d\d \d\d\.\d\d +[+-]\d\d \d\d \d\d\.\d", str(seen))
    read = SkyCoord(texts, unit=("hourangle", "deg"))
    assert read.separation(SkyCoord(seen.ra_deg, seen.dec_deg, unit="deg")).arcsec.max() < 0.091


@pytest.mark.parametrize(
    ("ra", "dec", "text"),
    [
        (359.9999999, 19.9999999, "00 00 00.00  +20 00 00.0"),
        (15, -0.01, "01 00 00.00  -00 00 36.0"),
    ],
)
def test_rounding_carries_and_keeps_the_sign(routine, ra, dec, text):
    assert text in str(replace(routine.orbit.ephemeris(2460760.5), ra_deg=ra, dec_deg=dec))


def test_a_long_ephemeris_of_many_orbits_is_abridged(routine):
    seen = ts.ephemerides([routine.orbit] * 3, 2460760.5 + np.arange(100))
    lines = str(seen).splitlines()
    assert "300 rows" in lines[0] and len(lines) < 70 and lines[-1].split()[0] == "2"
    assert len(ElementTree.fromstring(seen._repr_html_()).findall(".//tr")) < 70


def test_an_empty_ephemeris_prints(routine):
    assert "0 rows" in str(routine.orbit.ephemeris([]))


def test_a_report_imports_nothing_heavy(examples):
    code = "import sys, trisight; str(trisight.fit(sys.argv[1])); print(*sys.modules)"
    command = [sys.executable, "-c", code, examples / "simulated.obs"]
    loaded = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()
    assert "trisight._report" in loaded and not {"rich", "matplotlib", "astropy"} & set(loaded)
