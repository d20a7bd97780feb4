import csv
import io
import json
from functools import partial

import pytest

FIRST = "1.9328", "1.9653", "1.01635661", "0.95099691"
SECOND = "1.9132", "2.0071", "0.981321", "0.871321"


@pytest.fixture
def roots(run):
    return partial(run, "roots")


@pytest.mark.parametrize(
    ("method", "start"),
    [
        ("newton-r", "Table I"),
        ("interpolation", "Table I"),
        ("newton-rho", "Table X"),
        ("iteration", "Table X"),
        ("gauss", "rho = P"),
    ],
)
def test_each_method_shows_the_count_its_start_and_every_iterate(roots, method, start):
    status, out, _ = roots(*FIRST, "--method", method, "--steps")
    assert status == 0 and "count: 1, as h > 0" in out and f"from {start}" in out
    [way] = json.loads(roots(*FIRST, "--method", method, "--steps", "--format", "json")[1])["ways"]
    assert way["iterates"]["rho"][-1] == pytest.approx(1.84610444936, abs=1e-7)
    assert all(f"{rho:.7f}" in out for rho in way["iterates"]["rho"]) and way["steps"] > 1


def test_the_tables_start_is_what_the_texts_read_off(roots):
    def table(method):
        return json.loads(roots(*FIRST, "--method", method, "--format", "json")[1])["ways"][0][
            "table"
        ]

    assert table("newton-r") == pytest.approx({"Q/r^3": 0.086, "r^2": 8.0}, rel=0.025)
    assert table("iteration") == pytest.approx({"p": 0.525847, "x": 1.81333}, rel=1e-4)


def test_three_roots_are_found_where_the_count_does_not_hold(roots):
    assert "do not hold" in roots(2.01, 2, 1, 0.1)[1]
    rows = list(csv.DictReader(io.StringIO(roots(2.01, 2, 1, 0.1, "--format", "csv")[1])))
    expected = [0.0323026260022, 0.120455508781, 1.80970009049]
    assert [float(row["rho"]) for row in rows] == pytest.approx(expected, abs=1e-10)
    steps = csv.DictReader(io.StringIO(roots(2.01, 2, 1, 0.1, "--format", "csv", "--steps")[1]))
    last = {row["root"]: float(row["rho"]) for row in steps}
    assert list(last.values()) == pytest.approx(expected, abs=1e-10)


def test_a_root_that_repels_the_iteration_and_a_lack_of_roots_are_said(roots):
    assert "No start leads this method to root 1" in roots(*SECOND, "--method", "iteration")[1]
    status, out, _ = roots(0.3, 0.9, 1, 0.9, "--steps")
    assert status == 0 and "count: 0" in out


def test_a_given_start_is_subbotins_own_column(roots):
    out = roots(*FIRST, "--method", "iteration", "--start", "1,83", "--steps")[1]
    assert "7.91946" in out and "1.84461" in out and "reaches root 1" in out


def test_negative_numbers_and_decimal_commas_are_numbers(roots):
    assert roots("-0,9", "-1e0", 1, "-.6") == roots(-0.9, -1, 1, -0.6)


@pytest.mark.parametrize(
    "method", ["newton-r", "newton-rho", "iteration", "gauss", "interpolation"]
)
@pytest.mark.parametrize("equations", [(2, 2, 1, 1), (0, 0, 1, 0), (2, 0, 1, -1), (1e200, 1, 1, 0)])
def test_extreme_equations_still_give_strict_json(roots, equations, method):
    status, out, _ = roots(*equations, "--method", method, "--steps", "--format", "json")
    assert status == 0 and "roots" in json.loads(out, parse_constant=pytest.fail)
    assert roots(*equations, "--method", method, "--steps")[0] == 0


def test_files_are_written_and_bad_numbers_refused(roots, tmp_path):
    assert roots(*SECOND, "-o", tmp_path / "a.json", "--plot", tmp_path / "a.png")[:2] == (0, "")
    assert json.loads((tmp_path / "a.json").read_text())["criterion"]["count"] == 2
    assert (tmp_path / "a.png").exists()
    for words, message in [
        ((1, 1, 1, 18), "between -1 and 1"),
        ((*FIRST, "--start", "x"), "table-i"),
    ]:
        status, _, err = roots(*words)
        assert status == 2 and message in err
    with pytest.raises(SystemExit, match="2"):
        roots("nan", 1, 1, 1)
