import csv
import io
import json
import sys
import time
from dataclasses import replace

import numpy as np
import pytest
from astropy.coordinates import SkyCoord

import trisight as ts


@pytest.fixture
def saved(tmp_path):
    def save(*items):
        ts.write_orbits(items, tmp_path / "orbits.json")
        return tmp_path / "orbits.json"

    return save


def table(text):
    return list(csv.DictReader(io.StringIO(text)))


def strict(text):
    return json.loads(text, parse_constant=pytest.fail)


def test_a_saved_orbit_is_seen_where_horizons_sees_it(run, saved, data):
    vector = table((data / "horizons/vectors_28_objects.csv").read_text())[0]
    wanted = table((data / "horizons/radec_28_objects.csv").read_text())[1]
    state = [float(value) for value in list(vector.values())[3:]]
    file = saved(ts.Orbit(float(vector["jd_tdb"]), state, h_mag=float(wanted["H"])))
    when = "JD" + wanted["jd_utc"]
    status, out, _ = run(
        "ephem", file, "--site", wanted["station"], "--at", when, "--format", "csv"
    )
    [row] = table(out)
    ours, theirs = (SkyCoord(r["ra_deg"], r["dec_deg"], unit="deg") for r in (row, wanted))
    assert status == 0 and ours.separation(theirs).arcsec < 0.005
    assert float(row["mag"]) == pytest.approx(float(wanted["V"]), abs=0.01)


def test_mpcorb_gives_ceres_at_its_opposition_of_2020(run, data):
    file = data / "formats/MPCORB.excerpt.DAT"
    span = ("--start", "2020-08-01", "--stop", "2020-10-01", "--step", "1d")
    status, out, _ = run("ephem", file, "--object", "1", *span, "--format", "csv")
    brightest = min(table(out), key=lambda row: float(row["mag"]))
    assert status == 0 and "2020-08-26" < brightest["utc"] < "2020-09-01"
    assert brightest["sigma_major_arcsec"] == ""


def test_every_format_holds_the_ephemeris_own_columns(run, examples, routine):
    words = ("ephem", examples / "simulated.obs", "--site", "G96", "--at", "2025-04-01")
    expected = routine.orbit.ephemeris(2460766.5, "G96").columns()
    reach = [f"reach_{share}_arcsec" for share in (50, 90, 99)]
    assert np.isnan([expected.pop(name) for name in reach]).all()
    expected["in_shadow"] = float(expected["in_shadow"])
    [entry] = strict(run(*words, "--format", "json")[1])
    for row in (entry["rows"][0], table(run(*words, "--format", "csv")[1])[0]):
        assert {row[name] for name in reach} <= {None, ""}
        assert {name: float(row[name]) for name in expected} == pytest.approx(expected, rel=1e-12)
    assert (entry["object"], entry["status"], entry["model"]) == ("SIM0001", "ok", "planets")


def test_with_no_dates_it_covers_the_next_24_hours(run, saved, routine):
    before = 2440587.5 + time.time() / 86400
    rows = strict(run("ephem", saved(routine), "--format", "json")[1])[0]["rows"]
    dates = np.array([row["jd_utc"] for row in rows])
    assert dates - before == pytest.approx(np.arange(25) / 24, abs=2 / 1440)
    assert rows[0]["altitude_deg"] is None


@pytest.mark.parametrize(
    ("start", "stop", "step", "ends"),
    [
        (
            "2016-12-31T22:00",
            "2017-01-01T01:00",
            "1h",
            ["22:00:00", "23:00:00", "00:00:00", "01:00:00"],
        ),
        ("2025-04-01T00:10", "2025-04-01T00:30", "10 min", ["00:10:00", "00:20:00", "00:30:00"]),
        ("2025-04-01", "2025-04-02T11:00", "0.5d", ["00:00:00", "12:00:00", "00:00:00"]),
        ("2025-04-01", "2025-04-01", "30s", ["00:00:00"]),
    ],
)
def test_steps_keep_to_the_clock_and_include_the_stop(run, saved, routine, start, stop, step, ends):
    span = ("--start", start, "--stop", stop, "--step", step)
    rows = table(run("ephem", saved(routine), *span, "--format", "csv")[1])
    assert [row["utc"][11:] for row in rows] == [f"{end}.000" for end in ends]


def test_a_western_longitude_needs_no_quoting(run, saved, routine):
    words = ("ephem", saved(routine), "--at", "2025-04-01T04:00", "--format", "csv", "--site")
    [placed], [coded] = (table(run(*words, site)[1]) for site in ("-70.749,-30.245,2684", "X05"))
    assert float(placed["altitude_deg"]) == pytest.approx(float(coded["altitude_deg"]), abs=0.01)


def test_every_orbit_of_an_ambiguous_fit_is_given(run, saved, ambiguous, tmp_path):
    ts.write_observations(ambiguous.observations, tmp_path / "three.csv")
    for file in (tmp_path / "three.csv", saved(ambiguous)):
        status, out, _ = run("ephem", file, "--at", "2025-03-01")
        assert status == 0 and "ambiguous, orbit 1 of 2" in out and "orbit 2 of 2" in out


def test_a_short_arc_is_flagged_even_when_saved(run, saved, tracklet):
    file = saved(tracklet)
    assert "one typical orbit of many" in run("ephem", file, "--at", "2025-02-21")[1]
    [row] = table(run("ephem", file, "--at", "2025-02-21", "--format", "csv")[1])
    assert row["status"] == "short-arc"


def test_an_impact_is_told_and_the_rows_before_it_are_kept(run, data):
    span = ("--start", "2008-10-07", "--stop", "2008-10-07T06:00", "--format", "json")
    status, out, err = run("ephem", data / "real/2008TC3.obs", *span)
    [entry] = strict(out)
    # Jenniskens and others, "The impact and recovery of asteroid 2008 TC3": 02:45 to 02:46 UTC.
    assert entry["impact"]["body"] == "Earth" and entry["impact"]["utc"][11:16] == "02:45"
    assert status == 1 and len(entry["rows"]) == 3 and "hits the Earth at 2008-10-07T02:45" in err


@pytest.mark.filterwarnings("ignore:csv (leaves|changes)")
def test_one_failure_stops_no_other_object(run, routine, tmp_path):
    obs = routine.observations[:1].replace(object="LONE") + routine.observations
    ts.write_observations(obs, tmp_path / "two.csv")
    status, out, err = run("ephem", tmp_path / "two.csv", "--at", "2025-04-01", "--format", "json")
    outcome = [(entry["object"], entry["status"], len(entry["rows"])) for entry in strict(out)]
    assert outcome == [("LONE", "failed", 0), ("SIM0001", "ok", 1)]
    assert status == 1 and "LONE" in err


def test_an_orbit_that_cannot_be_followed_stops_no_other(run, saved, routine):
    file = saved(routine.orbit, replace(routine.orbit, object="OLD", epoch=2e6), routine.orbit)
    status, out, err = run("ephem", file, "--at", "2025-04-01", "--format", "csv")
    assert status == 1 and len(table(out)) == 2 and "OLD" in err


@pytest.mark.filterwarnings("ignore:csv (leaves|changes)")
def test_objects_can_be_chosen_or_merged(run, examples, routine, tmp_path):
    words = ("--at", "2025-04-01", "--format", "csv")
    survey = examples / "simulated_survey.csv"
    assert len(table(run("ephem", survey, *words)[1])) == 12
    assert [r["object"] for r in table(run("ephem", survey, "--object", "sim0103", *words)[1])] == [
        "SIM0103"
    ]
    files = tmp_path / "a.csv", tmp_path / "b.csv"
    ts.write_observations(routine.observations[:20], files[0])
    ts.write_observations(routine.observations[20:].replace(object="SIM9"), files[1])
    [row] = table(run("ephem", *files, "--merge", *words)[1])
    assert float(row["ra_deg"]) == pytest.approx(
        routine.orbit.ephemeris(2460766.5).ra_deg, abs=1e-5
    )


def test_the_model_is_the_one_asked_for(run, saved, routine):
    words = ("--at", "2026-04-01", "--model", "two-body", "--format", "csv")
    [row] = table(run("ephem", saved(routine), *words)[1])
    expected = replace(routine.orbit, model="two-body").ephemeris(2461131.5)
    assert row["model"] == "two-body"
    assert float(row["ra_deg"]) == pytest.approx(expected.ra_deg, abs=1e-9)


def test_standard_input_may_hold_observations_or_orbits(run, examples, saved, routine, monkeypatch):
    outputs = []
    for file in (examples / "simulated.obs", saved(routine)):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(file.read_bytes())))
        outputs.append(run("ephem", "-", "--at", "2025-04-01"))
    assert outputs[0] == outputs[1] and "2025-04-01T00:00" in outputs[0][1]


def test_a_name_stays_text(run, saved, routine):
    file = saved(replace(routine.orbit, object='=1+1,"\x1b[2J'))
    outputs = {f: run("ephem", file, "--format", f)[1] for f in ("text", "csv", "json")}
    assert not any("\x1b" in out for out in outputs.values())
    assert table(outputs["csv"])[0]["object"].startswith("'=1+1,\"")
    assert strict(outputs["json"])[0]["object"] == '=1+1,"\x1b[2J'


def test_a_table_longer_than_one_run_of_rows_is_whole(run, saved, routine):
    span = ("--start", "2025-04-01", "--stop", "2025-04-08", "--step", "1m")
    rows = strict(run("ephem", saved(routine), *span, "--format", "json")[1])[0]["rows"]
    assert len(rows) == 7 * 1440 + 1 and all(row["utc"].endswith(":00.000") for row in rows)


def test_a_plot_is_drawn_but_never_over_an_input(run, examples, tmp_path):
    file, plot = tmp_path / "input.png", tmp_path / "path.png"
    content = (examples / "simulated.obs").read_bytes()
    file.write_bytes(content)
    assert run("ephem", file, "--plot", plot)[0] == 0 and plot.read_bytes()[:4] == b"\x89PNG"
    assert run("ephem", file, "--plot", file)[0] == 2 and file.read_bytes() == content


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("--step 5", "its unit"),
        ("--step -1h", "positive"),
        ("--step 0h", "positive"),
        ("--step 1month", "its unit"),
        ("--step 0.01s", "limit of 2,000,000 rows"),
        ("--step 0.1s", "choose one with --object"),
        ("--start 2025-02-01 --stop 2025-01-01", "before the start"),
        ("--at 2025-01-01 --step 1h", "either --at"),
        ("--at 1400-01-01", "1549"),
        ("--start soon", "--start: cannot read"),
        ("--site C51", "no fixed place"),
        ("--site 10,95,0", "not a place"),
        ("--object 433", "no object '433'"),
        ("--plot path.doc", "use .png"),
    ],
)
def test_bad_usage_is_refused_in_one_line_before_any_output(run, examples, words, said):
    status, out, err = run("ephem", examples / "simulated_survey.csv", *words.split())
    assert (status, out, err.count("\n")) == (2, "", 1) and said in err


def test_options_for_observations_are_refused_with_orbits(run, saved, routine, examples):
    for words in (["--merge"], ["--nongrav", "on"], [examples / "simulated.obs"]):
        status, _, err = run("ephem", saved(routine), *words)
        assert status == 2 and "holds orbits" in err
