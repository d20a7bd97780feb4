import json
import math

import numpy as np
import pytest

from support.classical import alpha_beta, table_i_cell
from trisight import _core, kepler, lagrange, papers
from trisight.cli import main
from trisight.theory import _oscillators

CLASSICAL = ("purtskhvanidze", "subbotin", "imnadze")


@pytest.fixture(scope="module")
def rows():
    return [row for source in CLASSICAL for row in papers.reproduce(source)]


def test_no_printed_number_differs_and_every_misprint_has_its_evidence(rows):
    assert [row for row in rows if row.verdict == "differs"] == []
    assert all(row.note for row in rows if row.verdict == "misprint")
    assert all(math.isfinite(row.computed) for row in rows)
    assert len({(row.source, row.item) for row in rows}) == len(rows)


def test_table_i_has_192_cells_of_which_mpmath_finds_13_wrong(rows):
    cells = {}
    for row in rows:
        if row.item.startswith("Table I: "):
            P, cos_psi = (float(part.split()[-1]) for part in row.item.split(","))
            cells.setdefault((P, cos_psi), []).append(row)
    wrong = set()
    for cell, (*_, pull, square) in cells.items():
        true = table_i_cell(*cell) or (math.inf, math.inf)
        if abs(pull.printed - true[0]) > 0.0016 or abs(square.printed - true[1]) > 0.11:
            wrong.add(cell)
    named = {cell for cell, part in cells.items() if any(r.verdict == "misprint" for r in part)}
    assert (len(cells), len(wrong)) == (192, 13) and named == wrong


def test_a_cell_of_alpha_or_beta_is_a_misprint_just_where_the_series_says_so(rows):
    cells = [row for row in rows if row.source == "imnadze" and row.item.startswith("Table: ")]
    assert len(cells) == 122
    for row in cells:
        true = alpha_beta(float(row.item.split()[-1]))["beta" in row.item]
        assert (row.verdict == "misprint") == (abs(row.printed - true) > 1e-5)


def test_the_1930_orbit_meets_values_computed_independently(rows):
    computed = {row.item: row.computed for row in rows}
    assert computed["1930, steps 10 and 11: c2"] == pytest.approx(1.5847533, abs=3e-7)
    for name, value in {
        "rho1": 1.00276831,
        "rho": 1.02658635,
        "rho2": 1.1441214,
        "a": 2.69945411,
        "e": 0.26386752,
        "p": 2.51150174,
        "i, degrees": 25.19142255,
        "n, degrees a day": 0.22222359,
        "c4, minus the node, degrees": 360 - 346.18531471,
    }.items():
        assert computed[f"1930, exact orbit: {name}"] == pytest.approx(value, abs=5e-8)
    for route, arcsec in (("exact orbit", 0.01), ("his whole method", 1)):
        c5 = computed[f"1930, {route}: c5, minus the perihelion, degrees"]
        assert c5 == pytest.approx(360 - 353.21097991, abs=arcsec / 3600)


def test_the_json_holds_every_source_with_its_fields_in_order(capsys):
    assert main(["reproduce", "--format", "json"]) == 0
    entries = json.loads(capsys.readouterr().out, parse_constant=pytest.fail)
    fields = ("source", "item", "printed", "computed", "tolerance", "verdict", "note")
    assert {tuple(entry) for entry in entries} == {(*fields, "slip", "from_printed")}
    assert {entry["source"] for entry in entries} == set(papers.SOURCES)


def test_a_fault_in_the_library_differs_and_makes_the_status_1(monkeypatch, capsys):
    monkeypatch.setattr(lagrange, "table_xi", lambda r_squared: math.nan)
    assert main(["reproduce", "subbotin", "--format", "json"]) == 1
    entries = json.loads(capsys.readouterr().out)
    assert {entry["computed"] for entry in entries if entry["verdict"] == "differs"} == {None}


def test_the_text_ends_with_a_tally_and_an_unknown_source_is_refused(capsys):
    assert main(["reproduce", "Subbotin"]) == 0
    assert capsys.readouterr().out.endswith("3 are misprinted, 0 differ\n")
    assert main(["reproduce", "gauss"]) == 2
    assert "imnadze" in capsys.readouterr().err


def test_the_text_leads_with_a_summary_where_the_option_stops(capsys):
    assert main(["reproduce", "--summary"]) == 0
    summary = capsys.readouterr().out
    assert [line.split()[0] for line in summary.splitlines()[1:5]] == list(papers.SOURCES)
    assert "agrees" not in summary
    main(["reproduce"])
    assert capsys.readouterr().out.startswith(summary)
    main(["reproduce", "subbotin", "--summary", "--format", "json"])
    [counts] = json.loads(capsys.readouterr().out)
    assert (counts["slips_of_print"], counts["agree"]) == (3, counts["numbers"] - 3)


def test_a_computed_zero_passes_only_where_zero_is_the_right_value():
    everything = papers.reproduce()
    assert [row.item for row in everything if abs(row.printed) <= row.tolerance] == []
    assert [row.item for row in everything if abs(row.computed) <= 1.5 * row.tolerance] == [
        "Table I: roots with rho > 0 at P = 0.4, cos psi = 0.8",
        "Table: beta1 at n1 = 0.50",
    ]


def test_rows_that_start_from_printed_values_are_marked(rows, capsys):
    later = ("steps 8 and 9", "steps 10 and 11", "step 12", "step 13")
    for row in rows:
        if row.source == "imnadze":
            assert row.from_printed == any(step in row.item for step in later), row.item
    main(["reproduce", "imnadze"])
    out = capsys.readouterr().out
    assert "* 1930, step 12" in out and "* 1930, his whole" not in out


def test_a_slip_of_the_scan_is_told_from_the_authors(rows):
    slips = {row.item: row.slip for row in rows}
    assert slips["1930, step 2: mu at t"] == slips["Table: beta1 at n1 = 0.45"] == "scan"
    assert slips["1930, steps 3 and 4: second u"] == "print"
    assert all(bool(row.slip) == (row.verdict == "misprint") for row in rows)


def scaled(function, key, factor):
    def mutant(*arguments):
        found = function(*arguments)
        return found | {key: found[key] * factor}

    return mutant


def short_chords(columns, method, *rest, refine=_core.classical.refine_roots):
    """Each chord's step falls short by a hundredth, which would still lead to the root."""
    found = refine(columns, method, *rest)
    r, chords = (
        found["iterates"]["r"],
        found["rules"] == _core.classical.RULES.index("interpolation"),
    )
    chords[-1] &= not found["converged"][-1]
    r[chords] += 0.01 * (np.roll(r, 1) - r)[chords]
    return found


def without_coupling(matrix):
    return np.diag(matrix), np.eye(len(matrix))


def weaker_coupling(matrix):
    values, vectors = np.linalg.eig(matrix)
    return values, np.where(abs(vectors) < 0.5, 0.98 * vectors, vectors)


def half_solved(M, e):
    """Six rounds of the plain iteration, which leave a few arcseconds."""
    E = M
    for _ in range(6):
        E = M + e * np.sin(E)
    return E


NATIVE = _core.classical
MUTANTS = {
    "no eigenvectors": (_oscillators, "eig", without_coupling, "x3(t)"),
    "eigenvectors": (_oscillators, "eig", weaker_coupling, "x3(t)"),
    "linear interpolation": (NATIVE, "refine_roots", short_chords, "by interpolation"),
    "reading a table": (NATIVE, "look_up", scaled(NATIVE.look_up, "value", 1.001), "as read"),
    "Table I": (NATIVE, "table_i", scaled(NATIVE.table_i, "pull", 1.005), "Table I"),
    "Table X": (NATIVE, "table_x", scaled(NATIVE.table_x, "p", 1.00001), "Table X"),
    "Kepler's solver": (kepler, "eccentric_anomaly", half_solved, "E from his M"),
}


@pytest.mark.parametrize("mutant", MUTANTS)
def test_a_small_fault_in_a_method_makes_the_status_1(monkeypatch, capsys, mutant):
    *place, words = MUTANTS[mutant]
    monkeypatch.setattr(*place)
    assert main(["reproduce", "--summary"]) == 1
    assert words in capsys.readouterr().out.partition("These differ")[2]
