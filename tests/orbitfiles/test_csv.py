import csv
import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import trisight as ts
from support.orbits import EPOCH, as_fit, bits, orbits, read, simulated, with_everything, written
from trisight.formats._orbits._dispatch import record

NAMES = st.text("=+-@'\",;#<>é1 aZ", max_size=8).map(str.strip)


@given(st.lists(orbits(NAMES, cloud=st.just(False)), min_size=1, max_size=3))
def test_csv_restores_every_bit_of_an_orbit_without_samples(some):
    assert [*map(bits, read(written(some, "csv")))] == [*map(bits, some)]


def test_pandas_loads_one_row_an_object_with_numbers_as_numbers():
    items = [as_fit(with_everything("a", cloud=False)), as_fit(None, "failed", name="b")]
    table = pd.read_csv(io.StringIO(written(items, "csv")))
    assert list(table.columns) == list(record(items[0])) == list(record(items[1]))
    assert table.status.tolist() == ["ok", "failed"] and table.n_used.tolist() == [2, 0]
    assert table.q_au[0] == pytest.approx(2.1) and np.isnan(table.q_au[1])
    texts = {"object", "status", "message", "model", "orbit_class", "nongrav_law"}
    assert set(table.columns) - set(table.select_dtypes("number").columns) == texts


@pytest.mark.parametrize("name", ["=1+1", "+1", "-1", "@SUM(A1)"])
def test_a_formula_stays_text_in_both_tables(name):
    fit, residuals = as_fit(simulated(name)), io.StringIO()
    ts.write_residuals(fit, residuals)
    for text in (written(fit, "csv"), residuals.getvalue()):
        assert next(csv.DictReader(io.StringIO(text)))["object"] == f"'{name}"
    assert read(written(fit, "csv"), name)[0].object == name


@pytest.mark.parametrize("delimiter", [";", "\t"])
def test_a_table_saved_by_a_spreadsheet_reads_the_same(delimiter):
    orbit, saved = with_everything("Kövesi", cloud=False), io.StringIO()
    header, row = csv.reader(io.StringIO(written(orbit, "csv")))
    cells = [cell.replace(".", ",") for cell in row[::-1]]
    rows = [["My orbits"], [], [name.upper() for name in header[::-1]], cells, [""] * len(row)]
    csv.writer(saved, delimiter=delimiter).writerows(rows)
    assert [*map(bits, read(saved.getvalue().encode("cp1252")))] == [bits(orbit)]


def test_elements_serve_where_there_is_no_state():
    text = f"epoch_jd_tdb,a_au,e,i_deg,node_deg,peri_deg,mean_anomaly_deg\n{EPOCH},2,0.5,0,0,0,0\n"
    assert read(text)[0].state[:3] == pytest.approx([1, 0, 0], abs=1e-14)


def test_a_bad_or_short_row_is_named_and_the_rest_are_read():
    header, row = written(simulated(), "csv").splitlines()
    text = "\n".join([header, row.replace(str(EPOCH), "soon"), row, row[:200]])
    with pytest.warns(ts.TrisightWarning, match=r"line 2: epoch_jd_tdb is 'soon'.*line 4: "):
        assert len(read(text)) == 1


def test_reading_a_short_arc_from_csv_says_what_was_lost():
    with pytest.warns(ts.TrisightWarning, match="short-arc, and only JSON"):
        read(written(as_fit(with_everything("x"), "short-arc"), "csv"))


def test_the_residual_table_gives_each_observation_and_why_it_was_not_used():
    good, file = as_fit(simulated()), io.StringIO()
    failed = as_fit(None, "failed", name="lost")
    failed.residuals.reasons[0] = "no such site"
    ts.write_residuals([good, failed], file)
    rows = list(csv.DictReader(io.StringIO(file.getvalue())))
    assert [row["reason"] for row in rows] == ["", "", "outlier", "no such site", *["no orbit"] * 2]
    assert [row["residual_dec_arcsec"] for row in rows[:4]] == ["-0.3", "0.3", "-9.0", ""]
    first = [rows[0][key] for key in ("line", "date_utc", "site", "used")]
    assert first == ["1", "2025-04-04T18:00:00.000", "012", "True"]


def edited(column, change, without=()):
    (row,) = csv.DictReader(io.StringIO(written(simulated(), "csv")))
    row[column] = str(float(row[column]) + change)
    kept = {name: cell for name, cell in row.items() if not name.startswith(without)}
    return f"{','.join(kept)}\n{','.join(kept.values())}\n"


@pytest.mark.parametrize("column", ["epoch_jd_tdb", "x_au", *vars(simulated().elements)])
def test_an_edit_that_makes_a_row_contradict_itself_is_warned_of(column):
    with pytest.warns(ts.TrisightWarning, match="line 2: the elements disagree with the state"):
        read(edited(column, 0.002))


def test_without_the_state_the_elements_count_and_must_agree(recwarn):
    state = ("x_", "y_", "z_", "vx", "vy", "vz")
    assert read(edited("i_deg", 1, state))[0].elements.i_deg == pytest.approx(12) and not recwarn
    with pytest.warns(ts.TrisightWarning, match="a_au and mean_anomaly_deg disagree"):
        read(edited("a_au", 1, state))


def test_the_last_digit_counts_without_a_line_ending():
    text = f"a_au,e,i_deg,node_deg,peri_deg,mean_anomaly_deg,epoch_jd_tdb\n2,0,0,0,0,0,{EPOCH}"
    assert read(text)[0].epoch == EPOCH


def test_a_name_that_begins_with_a_hash_is_no_comment():
    text = written(simulated("#7"), "csv") + "# checked, twice\n# done" + "," * 200
    assert [orbit.object for orbit in read(text)] == ["#7"]


TYPED = "Object,Epoch JD TDB,a au,e,i deg,node deg,peri deg,mean anomaly deg\n"


@pytest.mark.parametrize("epoch", ["2,460,800.5", "2.460.800,5", "2 460 800,5"])
def test_a_typed_header_and_an_epoch_in_thousands_are_read(epoch):
    (orbit,) = read(f'{TYPED}x,"{epoch}","2,125",0,0,0,0,0')
    assert (orbit.epoch, orbit.state[0]) == (EPOCH, pytest.approx(2.125))


def test_a_quoted_cell_may_hold_a_line_break_but_must_be_closed():
    rest = f",{EPOCH},2,0,0,0,0,0\n"
    with pytest.warns(ts.TrisightWarning, match="line 4: "):
        assert [one.object for one in read(f'{TYPED}"a\nb"{rest}c\nd{rest}')] == ["a\nb", "d"]
    with pytest.raises(ts.InputError, match="line 3: a quotation mark is not closed"):
        read(f'{TYPED}a{rest}"b{rest}c{rest}')
