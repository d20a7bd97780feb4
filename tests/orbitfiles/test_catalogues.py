"""Files of orbits as columns."""

import csv
import gzip
import io
import json
import pickle
import warnings
from dataclasses import replace

import numpy as np
import pytest
from skyfield.data import mpc

import trisight as ts
from support import published
from support.catalogues import REAL_LINES, simulated_lines
from support.orbits import EPOCH, as_fit, bits, simulated, with_everything, written
from support.strict import assert_close, assert_equal
from trisight.orbit import _columns

HEADER = "MINOR PLANET CENTER ORBIT DATABASE\n\nDes'n     H     G   Epoch\n" + "-" * 160 + "\n"
FIELDS = ["full_name", "epoch", "e", "a", "q", "i", "om", "w", "ma", "tp", "H", "A2"]
FIELDS += ["condition_code", "last_obs"]
LABELS = ("   433 Eros (A898 PA)", "100001 (1982 UC3)", "    (2024 YR4)", "9007 James Bond", "17")
LABELS += ("1P/Halley", "(2040 P-L)", "2024 AB", "(2024)", "433.0", "Total", "=1+1", "")


@pytest.fixture(scope="module")
def lines(data):
    return simulated_lines(6000, 1)


def read(text):
    return ts.read_catalogue(io.StringIO(text) if isinstance(text, str) else io.BytesIO(text))


def agreed(text):
    """The catalogue, which must have the orbits and the warnings of `read_orbits`."""
    with warnings.catch_warnings(record=True) as ours:
        warnings.simplefilter("always")
        cat = read(text)
    with warnings.catch_warnings(record=True) as theirs:
        warnings.simplefilter("always")
        orbits = ts.read_orbits(io.StringIO(text))
    assert [*map(bits, cat)] == [*map(bits, orbits)]
    assert [str(one.message) for one in ours] == [str(one.message) for one in theirs]
    return cat


def listed(cat):
    return np.nan_to_num([cat.uncertainty_u, cat.last_jd_utc], nan=-1).tolist()


def query(count):
    """Simulated rows of SBDB, of which some are unusual or damaged."""
    rng, rows = np.random.default_rng(2), []
    for k in range(count):
        a, e, mean = rng.uniform(1, 40), rng.uniform(0, 0.99), rng.uniform(0, 360)
        angles, tp = rng.uniform(0, 180, 3).tolist(), EPOCH - mean * a**1.5 / 0.9856076686
        cells = [EPOCH, e, a, a * (1 - e), *angles, mean, tp, 15.25, None, k % 10, "2021-03-22"]
        rows.append([LABELS[k % len(LABELS)], *(x if x is None else str(x) for x in cells)])
        if k % 3 == 2:
            rows[-1][rng.integers(1, len(FIELDS) - 1)] = rng.choice(
                ["", "NaN", "x", "-1", "200", "1"]
            )
    return rows


def as_csv(rows, **dialect):
    csv.writer(text := io.StringIO(), lineterminator="\n", **dialect).writerows(rows)
    return text.getvalue()


def test_the_columns_are_those_that_skyfield_reads(lines):
    text = REAL_LINES.read_text()[: 203 * 300] + "".join(lines[::10])
    cat, table = read(text), mpc.load_mpcorb_dataframe(io.BytesIO(text.encode()))
    assert cat.object.tolist() == table.designation.str.replace(r"\(|\).*", "", regex=True).tolist()
    assert cat.name[:2].tolist() == ["Iris", "Lutetia"]
    assert_equal(cat.h_mag, table.magnitude_H)
    assert_equal(cat.epoch, np.full(900, 2459200.5))
    ours = cat.elements
    for own, theirs in {
        "a_au": table.semimajor_axis_au,
        "e": table.eccentricity,
        "i_deg": table.inclination_degrees,
        "node_deg": table.longitude_of_ascending_node_degrees,
        "peri_deg": table.argument_of_perihelion_degrees,
        "mean_anomaly_deg": table.mean_anomaly_degrees,
    }.items():
        assert_close(getattr(ours, own), theirs, atol=1e-8)
    days = [f"{day:.0f}" for day in table.last_observation_date]
    dates = np.array([f"{day[:4]}-{day[4:6]}-{day[6:]}" for day in days], "datetime64[D]")
    us = table.uncertainty.fillna("-1").replace("E", "9").astype(float)
    assert listed(cat) == [us.tolist(), (dates.astype(int) + 2440587.5).tolist()]


def test_a_damaged_line_costs_only_itself(lines):
    parts = [HEADER, *lines[:5500], "\n", lines[5500][:60] + "\n", *lines[5501:]]
    parts[3] = parts[3].replace("K20CH", "K202V")
    packed = gzip.compress("".join(parts).encode(), 1)
    with pytest.warns(ts.TrisightWarning, match="passed over 2 .*line 7: .*line 5506: ") as caught:
        cat = read(packed)
    assert caught[0].filename == __file__
    assert cat.skipped[0] == (7, "there is no date 2020-02-31") and cat.skipped[1][0] == 5506
    assert_equal(cat.state, np.delete(read("".join(lines)).state, [2, 5500], axis=0))
    assert pickle.loads(pickle.dumps(cat)).skipped == cat.skipped
    with pytest.raises(ts.InputError, match="gzip file that is cut short"):
        read(packed[:-999])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "is empty"),
        ("[]", "holds no orbit"),
        (",".join(FIELDS), "holds no orbit"),
        (",".join(FIELDS) + "\n433,x" + "," * 12, "gives no orbit: line 2: epoch is 'x'"),
    ],
)
def test_a_file_without_an_orbit_is_refused(text, words):
    with pytest.raises(ts.InputError, match=words):
        read(text)


@pytest.mark.parametrize("kind", published.FILES)
def test_every_programs_file_gives_the_state_that_spice_does(kind):
    assert_close(agreed(published.FILES[kind]).state[0], published.STATE, atol=1e-6)


def test_comets_and_pasted_lines_are_read(data, lines):
    comets = (data / "formats" / "CometEls.excerpt.txt").read_text()
    cat = agreed(comets + "> " + " ".join(lines[0].split()))
    assert cat.name[:3].tolist() == ["Hale-Bopp", "NEOWISE", "Halley"]
    assert listed(cat[3:]) == listed(read(lines[0])) and listed(cat[:1]) == [[-1], [-1]]


@pytest.mark.parametrize("form", ["csv", "semicolons", "json", "two answers", "two headers"])
def test_an_sbdb_table_is_read_as_row_by_row(form):
    rows = query(200)
    answer = json.dumps({"signature": {}, "fields": FIELDS, "data": rows, "count": 200}, indent=1)
    cat = agreed(
        {
            "csv": as_csv([FIELDS, *rows], quoting=csv.QUOTE_ALL),
            "semicolons": "My table\n" + as_csv([FIELDS, *rows], delimiter=";").replace(".", ","),
            "json": answer,
            "two answers": answer * 2,
            "two headers": as_csv([FIELDS, *rows, *(row[::-1] for row in [FIELDS, *rows])]),
        }[form]
    )
    eros, bond = (cat[cat.name == name][:1] for name in ("Eros", "James Bond"))
    assert [*eros.object, *bond.object] == ["433", "9007"]
    assert listed(eros) + listed(bond) == [[0], [2459295.5], [3], [2459295.5]]


@pytest.mark.parametrize("form", ["line", "record"])
def test_rows_far_down_a_table_keep_their_numbers(form):
    rows = query(2)[:1] * 8000
    rows[7000] = ["bad", *rows[0][1:5]]
    text = json.dumps({"fields": FIELDS, "data": rows})
    with pytest.warns(ts.TrisightWarning, match=f"passed over 1 .*{form} 700"):
        cat = read(as_csv([FIELDS, *rows]) if form == "line" else text)
    assert (len(cat), cat.skipped[0][0]) == (7999, 7001 + (form == "line"))
    with pytest.raises(ts.InputError, match="damaged or cut short"):
        read(text[:-50])


def test_a_quoted_cell_may_hold_lines_but_a_stray_quote_takes_none():
    row = as_csv([[*query(1)[0], "a"]], quoting=csv.QUOTE_ALL)
    header = ",".join([*FIELDS, "note"]) + "\n"
    assert len(agreed(header + row.replace('"a"', '"a\nb\nc"').replace("15.25", "1") + row)) == 2
    assert agreed(header + row.replace(" Eros", "\nEros")).name.tolist() == ["Eros"]
    with pytest.warns(ts.TrisightWarning, match="passed over 2"):
        cat = read(header + (row[:9] + "\n") * 2 + row)
    assert cat.name.tolist() == ["Eros"] and [line for line, _ in cat.skipped] == [2, 3]


def test_a_date_that_a_spreadsheet_has_respelled_is_left_out_with_a_warning():
    text = as_csv([FIELDS, *query(1)]).replace("2021-03-22", "03/04/2021")
    with pytest.warns(ts.TrisightWarning, match="line 2: last_obs is not a date"):
        assert listed(read(text)) == [[0], [-1]]


def test_our_files_are_read_as_row_by_row():
    orbits = [with_everything(f"={k}", k, k % 2, k % 3 == 0, False, e=k / 10) for k in range(12)]
    fits = [*map(as_fit, orbits), as_fit(None, "failed", name="x"), as_fit(orbits[1], "short-arc")]
    for format in ("json", "csv"):
        cat = agreed(text := written(fits, format))
        assert cat.skipped == [(13 + (format == "csv"), "x: its fit failed (too few nights)")]
        assert listed(cat[:2]) == [[-1, orbits[1].uncertainty_u], [EPOCH - 2.25] * 2]
    header, *rows = csv.reader(io.StringIO(text))
    rows[1][header.index("cov_x_x")], rows[2][header.index("i_deg")] = "-1", "12"
    assert len(agreed(as_csv([header, *rows]))) == 12
    agreed(as_csv([row[:13] for row in [header, *rows]]))


@pytest.mark.parametrize("format", ["mpc", "csv", "json"])
def test_a_catalogue_is_written_as_its_orbits_are(lines, format):
    sample = list(read("".join(lines[::60])))
    near = ts.sky.body_state("earth", EPOCH) + np.array([1e-3, 0, 0, 0, 5e-3, 0])
    orbits = [
        *sample,
        *(replace(one, epoch=one.epoch + 0.3, h_mag=None) for one in sample[:3]),
        *(simulated(name, q=0.9, i=0.1, h_mag=h) for name in ("1P", "=a,b") for h in (None, 9, 25)),
        *(with_everything("é", 1, True, False, False, q=q) for q in (1.3, 2)),
        *(simulated(e=e, peri=359.999999) for e in (0.1, 0.998, 1, 2)),
        with_everything("433"),
        ts.Orbit(EPOCH, near),
        simulated(epoch=2e6 + 0.5, model="two-body"),
    ]
    assert written(ts.Catalogue.from_orbits(orbits), format) == written(orbits, format)


@pytest.mark.parametrize("format", ["mpc", "csv", "json"])
def test_u_and_the_last_observation_stay_with_their_orbits(lines, format):
    cat = read("".join(lines[-100:]))
    order = np.argsort(cat.h_mag)
    moved = pickle.loads(pickle.dumps(cat[order].at(EPOCH)))
    assert listed(read(written(moved, format))) == np.array(listed(cat))[:, order].tolist()


def test_a_large_catalogue_is_carried_in_parts(monkeypatch):
    orbits = [with_everything(str(k), k, k == 3, k % 2, k == 4) for k in range(7)]
    cat = ts.Catalogue.from_orbits([*orbits[:5], simulated("far", 1e6), *orbits[5:]])
    monkeypatch.setattr(_columns, "_CARRIED_AT_ONCE", 2)
    with pytest.warns(ts.TrisightWarning, match="^far has"):
        moved = cat.at(EPOCH + 9)
    assert [*map(bits, moved[cat.object != "far"])] == [bits(o.at(EPOCH + 9)) for o in orbits]
