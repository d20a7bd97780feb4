import csv
import io
import json
from dataclasses import replace

import pytest

import trisight as ts
from trisight.planning import evening

G96 = ("--site", "G96", "--date", "2025-02-20")


def table(text):
    return list(csv.DictReader(io.StringIO(text)))


def test_every_format_holds_the_librarys_plan(run, examples, tracklet, routine):
    words = ("tonight", examples / "simulated_tracklet.obs", examples / "simulated.obs", *G96)
    plan = ts.night([tracklet, routine], evening("2025-02-20", "G96"), "G96", 30, trail_arcsec=1)
    words += ("--min-altitude", 30, "--trail", 1, "--format")
    [entry] = json.loads(run(*words, "json")[1], parse_constant=pytest.fail)
    assert len(plan) == 2 and entry["dusk_jd_utc"] == plan.dusk_jd_utc
    for rows in (entry["rows"], table(run(*words, "csv")[1])):
        assert set(plan.columns()) <= set(rows[0])
        for name in ("first_jd_utc", "max_exposure_s", "uncertainty_arcsec", "neo_probability"):
            assert [float(row[name]) for row in rows] == getattr(plan, name).tolist()
    assert run(*words, "text")[:2] == (0, f"{plan}\n")
    assert (
        "night that begins on 2025-02-20" in str(plan) and entry["dusk_utc"][:13] == "2025-02-21T02"
    )


def test_a_saved_fit_keeps_its_chance_of_an_impact(run, aa, tmp_path):
    ts.write_orbits([aa], tmp_path / "aa.json")
    words = ("tonight", tmp_path / "aa.json", "--site", "G96", "--date", "2013-12-31")
    [row] = table(run(*words, "--format", "csv")[1])
    assert (
        float(row["impact_probability"]) == aa.impact.probability and row["status"] == "short-arc"
    )
    assert "IMPACT" in run(*words)[1]


def test_a_catalogues_unseen_objects_are_listed_with_their_reasons(run, data, tmp_path):
    words = ("tonight", data / "survey/mpcorb_2020.dat", "--site", "I41", "--date", "2020-09-20")
    status, out, _ = run(*words, "--max-mag", 13, "--format", "csv", "--plot", tmp_path / "a.png")
    rows = table(out)
    assert (status, len(rows)) == (0, 3000) and {row["reason"] for row in rows} == {
        "",
        "low",
        "faint",
    }
    assert all(bool(row["best_utc"]) != bool(row["reason"]) for row in rows)
    assert (tmp_path / "a.png").read_bytes()[:4] == b"\x89PNG"


@pytest.mark.filterwarnings("ignore:csv (leaves|changes)")
def test_a_failed_fit_stops_no_other(run, routine, tmp_path):
    obs = routine.observations[:1].replace(object="LONE") + routine.observations
    ts.write_observations(obs, tmp_path / "two.csv")
    status, out, err = run("tonight", tmp_path / "two.csv", *G96)
    assert status == 1 and "1 of 2" in out and "No orbit      LONE" in out and "LONE" in err


def test_a_name_stays_text(run, routine, tmp_path):
    ts.write_orbits([replace(routine.orbit, object="=1,$\\no{$\x1b[2J")], tmp_path / "a.json")
    words = ("tonight", tmp_path / "a.json", *G96)
    status, out, _ = run(*words, "--plot", tmp_path / "a.png")
    assert status == 0 and "\x1b" not in out
    assert table(run(*words, "--format", "csv")[1])[0]["object"].startswith("'=1,")


def test_a_polar_summer_is_an_answer_with_a_plot(run, examples, tmp_path):
    words = ("--site", "15,78,0", "--date", "2025-06-21", "--plot", tmp_path / "a.png")
    status, out, _ = run("tonight", examples / "simulated.obs", *words, "--format", "json")
    [entry] = json.loads(out)
    assert (status, entry["dusk_utc"], entry["unseen"][0]["reason"]) == (0, None, "no-night")


def test_ephem_keeps_the_observable_rows(run, examples, tmp_path):
    words = ("ephem", examples / "simulated.obs", "--site", "G96", "--start", "2025-03-25")
    rows = table(run(*words, "--format", "csv")[1])
    wanted = [
        r for r in rows if float(r["altitude_deg"]) > 40 and float(r["sun_altitude_deg"]) < -12
    ]
    assert (
        3 < len(wanted) < 12
        and table(run(*words, "--min-altitude", 40, "--format", "csv")[1]) == wanted
    )
    plot = ("--plot", tmp_path / "a.png", "--field", "30x20")
    assert run(*words, "--observable", *plot)[0] == 0
    assert "at 0 of the 25 dates" in run(*words, "--max-mag", 10, *plot)[1]


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("tonight --site 500", "no horizon"),
        ("tonight --site G96 --date soon", "cannot read the date"),
        ("tonight --site G96 --sun-altitude 100", "-90 to 90"),
        ("ephem --observable", "no horizon"),
        ("ephem --observable --vectors", "about the Sun"),
        ("ephem --field 30x20", "--plot"),
        ("ephem --field 30by20 --plot a.png", "as 30x20"),
        ("ephem --field 30x20 --plot a.png", "--object"),
    ],
)
def test_bad_usage_is_refused_in_one_line(run, examples, words, said):
    command, *options = words.split()
    status, out, err = run(command, examples / "simulated_survey.csv", *options)
    assert (status, out, err.count("\n")) == (2, "", 1) and said in err
