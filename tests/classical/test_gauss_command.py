import csv
import io
import re
from functools import partial
from pathlib import Path

import numpy as np
import pytest

import trisight as ts
from support.classical import sightings_1930

EXAMPLE = Path(__file__).resolve().parents[2] / "examples" / "1930.csv"


@pytest.fixture
def gauss(run):
    return partial(run, "gauss")


def numbers(label, text):
    return [float(x) for x in re.findall(rf"\b{label} +(-?\d+\.\d+)", text.partition("Orbit 1")[2])]


def test_the_example_gives_the_exact_orbit_on_the_ecliptic_of_its_own_equinox(gauss):
    status, out, _ = gauss(EXAMPLE)
    assert status == 0 and "ecliptic of 1930.0" in out
    assert numbers("a", out) + numbers("e", out) == pytest.approx([2.699454, 0.263868], abs=1e-6)
    # From the exact equatorial i and node, and Newcomb's obliquity for 1930.0.
    i, node, tilt = np.radians([25.19142255, 346.18531471, 23 + 26 / 60 + 54.21 / 3600])
    cosine = np.cos(tilt) * np.cos(i) + np.sin(tilt) * np.sin(i) * np.cos(node)
    assert numbers("i", out) == pytest.approx([np.degrees(np.arccos(cosine))], abs=2e-5)


@pytest.mark.parametrize(
    ("method", "words"),
    [
        ("exact", ["Purtskhvanidze's count: 1", "from Table I", "Gibbs", "sectors"]),
        ("lagrange", ["1.0262599"]),
        ("gauss", ["1.0265864"]),
        ("imnadze", ["c2, c1", "13 48 52", "348 35 34.2"]),
    ],
)
def test_the_steps_show_each_methods_working(gauss, method, words):
    status, out, _ = gauss(EXAMPLE, "--method", method, "--steps")
    assert status == 0 and all(word in out for word in words)


@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
        lambda text: text.replace(",", "\t").encode("utf-16"),
        lambda text: re.sub(r"(?m)^(#.*)$", r'"\1",,,,,', text).encode() + b",,,,,\n",
        lambda text: text.replace("348 35 34.2", "23h14m22.28s").replace(",", "; ").encode(),
    ],
)
def test_the_table_reads_the_same_however_it_was_saved(gauss, tmp_path, save):
    (tmp_path / "a.csv").write_bytes(save(EXAMPLE.read_text()))
    assert gauss(tmp_path / "a.csv")[1].splitlines()[1:] == gauss(EXAMPLE)[1].splitlines()[1:]


def test_standard_input_is_read(gauss, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO(EXAMPLE.read_text()))
    assert numbers("e", gauss("-")[1]) == [0.2638675]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("0.093389", "n/a", "line 6: sun_y"),
        ("09-27", "09-31", "line 7: cannot read the date"),
        (",sun_z", "", "also needs sun_z"),
        ("equinox: 1930.0", "equinox: date", "give a year"),
        ("1930-10", "#", "2 usable observations"),
    ],
)
def test_a_faulty_table_is_refused_with_the_place(gauss, tmp_path, old, new, message):
    (tmp_path / "a.csv").write_text(EXAMPLE.read_text().replace(old, new))
    status, out, err = gauss(tmp_path / "a.csv")
    assert (status, out) == (2, "") and message in err


@pytest.mark.parametrize("pick", ["1,2", "0,1,2", "1,2,4", "1,1,2", "a,b,c"])
def test_a_bad_pick_is_refused(gauss, pick):
    status, _, err = gauss(EXAMPLE, "--pick", pick)
    assert status == 2 and "from 1 to 3" in err


def test_three_identical_positions_fail_with_a_reason_and_still_plot(gauss, tmp_path):
    still = re.sub(r"34\d \d\d [\d.]+,\+[\d .]+,", "348,7,", EXAMPLE.read_text())
    (tmp_path / "a.csv").write_text(still)
    status, _, err = gauss(tmp_path / "a.csv", "--steps", "--plot", tmp_path / "a.png")
    assert status == 1 and "no motion" in err and (tmp_path / "a.png").exists()


@pytest.mark.parametrize("name", ["456537.csv", "2021PF20.csv", "433.obs", "2008TC3.obs"])
def test_the_first_orbit_of_a_real_file_is_jpls(gauss, data, name):
    with open(data / "real" / "expected.csv") as file:
        (row,) = (row for row in csv.DictReader(file) if row["file"] == name)
    state = [float(row[axis]) for axis in ("x", "y", "z", "vx", "vy", "vz")]
    published = ts.twobody.to_elements(state, 0.0)
    status, out, _ = gauss(data / "real" / name)
    assert status == 0
    assert numbers("q", out)[0] == pytest.approx(published.q_au, rel=0.02)
    assert numbers("rms", out) == sorted(numbers("rms", out))


def test_pick_counts_from_one_in_file_order(gauss, data):
    out = gauss(data / "real" / "2024YR4.obs", "--pick", "45,1,20")[1]
    dates = ts.read_observations(data / "real" / "2024YR4.obs").jd_utc
    for number in (1, 20, 45):
        assert f" {number}  {ts.sky.format_date(dates[number - 1])}" in out


def test_one_of_many_objects_is_named_or_else_chosen_with_a_warning(gauss, data):
    path = data / "real" / "many" / "50_numbered.csv"
    name = ts.read_observations(path).object[0]
    assert gauss(path, "--object", name)[1].startswith(f"{name}: ")
    assert "holds 50 objects" in gauss(path)[2]
    assert gauss(path, "--object", "nobody")[0] == 2


def test_the_plot_never_overwrites_the_input(gauss, tmp_path):
    (tmp_path / "a.png").write_text(EXAMPLE.read_text())
    assert gauss(tmp_path / "a.png", "--plot", tmp_path / "a.png")[0] == 2
    assert (tmp_path / "a.png").read_text() == EXAMPLE.read_text()


def test_the_plots_mark_the_roots_and_keep_a_title_as_text(tmp_path):
    (ax,) = ts.plots.lagrange_roots(2.01, 2, 1, 0.1).axes
    (marks,) = (line for line in ax.lines if line.get_marker() == "o")
    assert marks.get_xdata() == pytest.approx([0.0323026260, 0.1204555088, 1.8097000905])
    ts.plots.three_sightings(*sightings_1930(), title=r"$\bad$ <b>", path=tmp_path / "a.svg")
    assert "&lt;b&gt;" in (tmp_path / "a.svg").read_text()


def test_a_bend_within_the_errors_of_old_plates_is_warned_of(gauss, data):
    assert "distance unsure" in gauss(data / "real" / "433.obs", "--pick", "1,2,3")[1]


def test_a_method_that_fails_on_the_usual_three_is_given_others(gauss, data):
    assert gauss(data / "real" / "529032.csv", "--method", "imnadze")[0] == 0


def test_the_distances_sigma_is_the_scatter_under_an_arcsecond_of_noise(gauss):
    times, directions, observers = sightings_1930()
    noisy = directions + np.random.default_rng(5).normal(0, np.radians(1 / 3600), (4000, 3, 3))
    noisy /= np.linalg.norm(noisy, axis=-1, keepdims=True)
    scatter = ts.orbits_through(times, noisy, observers, "gauss").distances[:, 1].std()
    out = gauss(EXAMPLE)[1]
    assert numbers("sigma", out) == pytest.approx([scatter], rel=0.08)
    assert "warning" not in out.lower()


def test_an_orbit_that_a_classical_method_misses_is_pointed_out(gauss, data):
    path = data / "real" / "456537.csv"
    assert "misses an orbit" in gauss(path, "--method", "gauss")[1]
    assert "misses" not in gauss(EXAMPLE, "--method", "lagrange")[1]


def test_an_impactor_is_said_to_feel_the_earth(gauss, data):
    assert "the Earth's pull" in gauss(data / "real" / "2008TC3.obs")[1]


def test_a_methods_own_error_is_stated_when_it_exceeds_the_sigma(gauss, data):
    path = data / "real" / "30717.csv"
    exact, rough = (gauss(path, "--method", method)[1] for method in ("exact", "lagrange"))
    first, second = (float(re.search(r"distances +\S+ +(\S+)", out)[1]) for out in (exact, rough))
    assert f"{abs(first - second):.2g} au from the exact orbit at {first:.7f}" in rough
    assert "from the exact" not in exact + gauss(path, "--method", "gauss")[1]
