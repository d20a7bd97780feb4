"""SPK and OEM files, as the programs that they are meant for read them."""

import io
import json
from contextlib import contextmanager

import numpy as np
import pandas as pd
import pytest
import spiceypy as spice
from astropy.time import Time
from hypothesis import given, settings
from hypothesis import strategies as st
from jplephem.spk import SPK
from oem import OrbitEphemerisMessage
from skyfield.api import load, load_file

import trisight as ts
from support.orbits import EPOCH, as_fit, read, simulated, written
from support.strict import assert_close, assert_equal
from trisight.cli import main

AU_M, J2000 = 149597870700.0, 2451545.0
YEAR_2029, FLYBY, APOPHIS = (2462137.5, 2462502.5), 2462240.407, 20099942
DATES = np.r_[np.linspace(*YEAR_2029, 200), FLYBY + np.linspace(-0.5, 0.5, 200)]


@pytest.fixture(scope="module")
def sbdb(data):
    return data / "formats" / "99942_sbdb.json"


@pytest.fixture(scope="module")
def apophis(sbdb):
    return ts.read_orbits(sbdb)[0]


@pytest.fixture(scope="module")
def truth_m(apophis):
    return np.array([apophis.at(date).state for date in DATES]) * AU_M


@contextmanager
def loaded(path):
    spice.furnsh(str(path))
    try:
        yield (
            lambda code, dates: (
                1e3
                * np.array(
                    [spice.spkgeo(code, (date - J2000) * 86400, "J2000", 10)[0] for date in dates]
                )
            )
        )
    finally:
        spice.kclear()


def worst(found, expected):
    return np.linalg.norm(found[:, :3] - expected[:, :3], axis=1).max()


def test_spice_jplephem_and_skyfield_follow_apophis_through_2029(apophis, truth_m, tmp_path):
    path = tmp_path / "apophis.bsp"
    ts.write_orbits(apophis, path, start=YEAR_2029[0], stop="2030-01-01")
    with loaded(path) as states:
        assert worst(states(APOPHIS, DATES), truth_m) < 1
        assert worst(states(APOPHIS, DATES)[:, 3:], truth_m[:, 3:] / 86400) < 0.01
    with SPK.open(path) as kernel:
        assert worst(kernel[10, APOPHIS].compute(DATES).T * 1e3, truth_m) < 1
        assert "99942 Apophis" in kernel.comments()
    kernel = load_file(str(path))
    assert worst(kernel.segments[0].at(load.timescale().tdb_jd(DATES)).xyz.m.T, truth_m) < 1
    kernel.close()


def test_a_long_span_is_cut_into_segments_and_says_so(apophis, truth_m, tmp_path):
    path = tmp_path / "century.bsp"
    with pytest.warns(ts.TrisightWarning, match="segments: SPICE reads them all"):
        ts.write_orbits(apophis, path, start="2000-01-01", stop="2100-01-01")
    dates = np.linspace(2451544.5, 2488069.5, 5000)
    with loaded(path) as states:
        assert worst(states(APOPHIS, DATES), truth_m) < 1
        assert worst(states(APOPHIS, dates), apophis.states(dates) * AU_M) < 1
    assert path.stat().st_size < 1e6


@settings(max_examples=25)
@given(
    q=st.floats(0.02, 40),
    e=st.floats(0, 3),
    span=st.tuples(st.floats(-3000, 100), st.floats(0.001, 3000)),
    tolerance=st.sampled_from([0.5, 1, 1000]),
    model=st.sampled_from(["two-body", "planets"]),
)
def test_any_path_is_within_its_tolerance(tmp_path_factory, q, e, span, tolerance, model):
    orbit, path = simulated("433", q=q, e=e, model=model), tmp_path_factory.mktemp("spk") / "a.bsp"
    dates = np.linspace(EPOCH + span[0], EPOCH + sum(span), 997)
    ts.write_orbits(orbit, path, start=dates[0], stop=dates[-1], tolerance_m=tolerance)
    with loaded(path) as states:
        assert worst(states(20000433, dates), orbit.states(dates) * AU_M) < tolerance


def test_many_orbits_each_get_a_code(tmp_path):
    names = ["433", "433", *(f"comet {n} \u00e9\n" for n in range(58))]
    orbits, path = (
        [simulated(name, q=1.5 + n / 50) for n, name in enumerate(names)],
        tmp_path / "a.spk",
    )
    ts.write_orbits(orbits, path, start=EPOCH, stop=EPOCH + 100)
    codes = [20000433, *range(1000000001, 1000000060)]
    assert list(spice.spkobj(str(path))) == codes
    with loaded(path) as states, SPK.open(path) as kernel:
        for code, orbit in zip(codes, orbits, strict=True):
            assert worst(states(code, [EPOCH + 50]), orbit.at(EPOCH + 50).state[None] * AU_M) < 1
        assert kernel.comments().splitlines()[-1].split() == [
            "1000000059",
            "planets",
            "comet",
            "57",
            "e",
        ]


@pytest.mark.parametrize("ending", ["bsp", "oem"])
def test_an_impactors_path_ends_at_the_ground(data, tmp_path, ending):
    fit, path = ts.fit(data / "real" / "2008TC3.obs"), tmp_path / f"tc3.{ending}"
    with pytest.warns(ts.TrisightWarning, match="hits the Earth at 2008-10-07T02:4.*ends there"):
        ts.write_orbits(fit, path, start="2008-10-01", stop="2008-11-01")
    if ending == "bsp":
        with SPK.open(path) as kernel:
            last = kernel.segments[-1].end_jd
    else:
        last = OrbitEphemerisMessage.open(path).states[-1].epoch.jd
    assert last == pytest.approx(fit.impact.jd_tdb, abs=1 / 86400)
    with pytest.raises(ts.ImpactError, match="no path in the span"):
        ts.write_orbits(fit, path, start="2009-01-01", stop="2009-02-01")


def test_the_oem_package_reads_and_interpolates_our_oem(apophis, truth_m, tmp_path):
    ts.write_orbits(apophis, tmp_path / "a.oem", start=YEAR_2029[0], stop=YEAR_2029[1])
    message = OrbitEphemerisMessage.open(tmp_path / "a.oem")
    (segment,) = message.segments
    keys = ("OBJECT_NAME", "OBJECT_ID", "CENTER_NAME", "REF_FRAME", "TIME_SYSTEM")
    assert [segment.metadata[key] for key in keys] == ["Apophis", "99942", "SUN", "ICRF", "TDB"]
    places = [message(Time(date, format="jd", scale="tdb")).position for date in DATES[::4]]
    assert worst(np.array(places) * 1e3, truth_m[::4]) < 1
    to_km = np.repeat([AU_M / 1e3, AU_M / 864e5], 3)
    expected = apophis.at(YEAR_2029[1]).covariance * np.outer(to_km, to_km)
    assert_close(message.covariances[-1].matrix, expected, 1e-12)


@pytest.mark.parametrize(
    ("name", "keywords", "words"),
    [
        ("a.bsp", {}, "give start= and stop="),
        ("a.bsp", {"format": "json"}, "ending stands for another format"),
        ("a.oem", {"start": EPOCH, "stop": EPOCH + 1}, "an OEM holds one object"),
        ("a.bsp", {"start": EPOCH, "stop": EPOCH}, "must end at least a second after"),
        ("a.bsp", {"start": 60000, "stop": EPOCH}, "outside the planetary ephemeris"),
        ("a.bsp", {"start": EPOCH, "stop": EPOCH + 1, "tolerance_m": 0}, "tolerance"),
        ("a.json", {"start": EPOCH, "stop": EPOCH + 1}, "a span is for"),
        *((f"a.{ending}", {}, "another format") for ending in ("xlsx", "FITS.gz", "ke1", "xml")),
    ],
)
def test_an_ending_never_gets_what_it_does_not_promise(tmp_path, name, keywords, words):
    with pytest.raises(ts.InputError, match=words):
        ts.write_orbits([simulated(), simulated()], tmp_path / name, **keywords)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("command", ["fit", "ephem", "convert --to psv", "fit --format text"])
@pytest.mark.parametrize("ending", ["bsp", "xlsx"])
def test_no_command_writes_text_for_a_binary_ending(data, tmp_path, command, ending):
    words = [
        *command.split(),
        str(data / "real" / "2024YR4.obs"),
        "-o",
        str(tmp_path / f"a.{ending}"),
    ]
    assert (main(words), list(tmp_path.iterdir())) == (2, [])


@pytest.mark.parametrize("command", ["fit", "ephem", "convert"])
def test_each_command_writes_the_same_path(data, tmp_path, capsys, command):
    source, fit = data / "real" / "2024YR4.obs", ts.fit(data / "real" / "2024YR4.obs")
    if command == "convert":
        ts.write_orbits(fit, source := tmp_path / "orbit.json")
    words = ["-o", str(tmp_path / "a.bsp"), "--span", "2025-01-01", "2026-01-01"]
    assert main([command, str(source), *words]) == 0
    assert "2024 YR4 is body 1000000001" in capsys.readouterr().err
    ts.write_orbits(fit, file := io.BytesIO(), "spk", start=2460676.5, stop=2461041.5)
    assert (tmp_path / "a.bsp").read_bytes() == file.getvalue()


def test_ephem_gives_state_vectors_in_each_format(sbdb, apophis, tmp_path, capsys):
    dates = ["2013-01-09T11:43", "2024-01-01"]
    words = ["ephem", str(sbdb), "--vectors", "--at", *dates]
    for ending in ("csv", "json", "txt"):
        assert main([*words, "-o", str(tmp_path / f"a.{ending}")]) == 0
    assert capsys.readouterr() == ("", "")
    table = pd.read_csv(tmp_path / "a.csv", dtype=str).iloc[:, -7:].map(float)
    assert_close(table["jd_tdb"], Time(dates).tdb.jd, 0, 1e-9)
    assert_equal(table.iloc[:, -6:], [apophis.at(date).state for date in table["jd_tdb"]])
    (entry,) = json.loads((tmp_path / "a.json").read_text())
    assert (entry["name"], entry["rows"][1]["vz_au_per_day"]) == ("Apophis", table.iloc[1, -1])
    assert f"{table['x_au'][1]:+.12f}" in (tmp_path / "a.txt").read_text()


@pytest.mark.parametrize("format", ["mpc", "xephem"])
def test_a_line_for_two_bodies_holds_at_the_last_observation(data, format):
    files = data / "real" / "101955_1999_2006.obs", data / "radar" / "101955_2011_2018.obs"
    fit = ts.fit(files, merge=True)
    last = fit.observations.jd_utc[fit.residuals.used].max()
    (line,) = read(written(fit, format))
    assert abs(line.epoch - last) <= 0.5 < 1000 < last - fit.orbit.epoch
    place = ts.twobody.propagate(line.state, last - line.epoch)
    assert np.linalg.norm(place[:3] - fit.orbit.at(last).state[:3]) < 1e-6


def test_an_epoch_that_was_asked_for_is_kept_in_a_line(data, tmp_path, capsys):
    source, saved = str(data / "real" / "2024YR4.obs"), str(tmp_path / "a.json")

    def epoch_of(*words):
        assert main(list(words)) == 0
        return read(capsys.readouterr().out)[0].epoch

    assert main(["fit", source, "-o", saved]) == 0
    last = json.loads((tmp_path / "a.json").read_text())[0]["last_jd_utc"]
    for words in (["fit", source, "--format", "mpc"], ["convert", saved, "--to", "mpc"]):
        assert abs(epoch_of(*words) - last) <= 0.5
        assert epoch_of(*words, "--epoch", "2024-12-01") == 2460645.5
    ts.write_orbits(as_fit(simulated()), text := io.StringIO(), "mpc", epoch="2024-12-01")
    assert read(text.getvalue())[0].epoch == 2460645.5


def test_convert_says_what_a_format_of_orbits_leaves_out(sbdb, capsys):
    assert main(["convert", str(sbdb), "--to", "xephem"]) == 0
    out, err = capsys.readouterr()
    assert out.startswith("99942 Apophis,e,3.33675")
    assert "xephem leaves out the errors, the non-gravitational force" in err
