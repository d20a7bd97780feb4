"""Orbits in Parquet."""

import io
import sys
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow.parquet as pq
import pytest

import trisight as ts
from support import published
from support.orbits import EPOCH, as_fit, bits, simulated, with_everything
from support.strict import assert_close
from trisight.cli import main
from trisight.formats import _orbits
from trisight.orbit import NonGravity, NuclearMagnitude

ORBITS = [
    *(with_everything(f"é{k}", k, k & 1, k & 2, k & 4, e=k / 4) for k in range(8)),
    replace(simulated("433", h_mag=10.4, model="full"), name="Eros"),
    simulated("1P", comet_slope=4.0, nuclear=NuclearMagnitude(12, 5), considered=NonGravity()),
    simulated("2P", nongrav=NonGravity(1e-9, 0, 0, "co", np.ones((3, 9)), 30.0, np.ones(10))),
]


@pytest.fixture
def path(tmp_path):
    ts.write_orbits(ts.Catalogue.from_orbits(ORBITS), tmp_path / "orbits.parquet")
    return tmp_path / "orbits.parquet"


def test_every_bit_of_an_orbit_comes_back(path):
    for found in (ts.read_catalogue(path), ts.read_orbits(io.BytesIO(path.read_bytes()))):
        assert [*map(bits, found)] == [*map(bits, ORBITS)]
    assert [one.object for one in ts.read_orbits(path, "eros")] == ["433"]
    assert_close(pd.read_parquet(path).q_au, 2.1)


def test_fits_give_their_u_and_their_last_observation(path):
    with pytest.warns(ts.TrisightWarning, match="no row for a failed fit: x"):
        ts.write_orbits([as_fit(None, "failed", name="x"), as_fit(ORBITS[1])], path)
    ts.write_orbits(ts.read_catalogue(path), path, epoch=EPOCH + 1)
    cat = ts.read_catalogue(path)
    found = [*cat.epoch, *cat.uncertainty_u, *cat.last_jd_utc]
    assert found == [EPOCH + 1, ORBITS[1].uncertainty_u, EPOCH - 2.25]


def test_a_row_spoilt_in_pandas_costs_only_itself(path):
    table = pd.read_parquet(path)
    table.loc[0, "x_au"], table.loc[2, "model"] = np.nan, "ful"
    table.at[1, "covariance"], table.at[3, "covariance"] = -np.eye(6).ravel(), np.ones(5)
    table.to_parquet(path)
    with pytest.warns(ts.TrisightWarning, match="passed over 4 .*row 1: "):
        cat = ts.read_catalogue(path)
    assert [row for row, _ in cat.skipped] == [1, 2, 3, 4]
    assert [*map(bits, cat)] == [*map(bits, ORBITS[4:])]


def test_another_programs_table_is_read_from_parquet_too(path):
    pd.read_csv(io.StringIO(published.FILES["sbdb csv"])).to_parquet(path)
    assert_close(ts.read_catalogue(path)["Simulia"].state, published.STATE, atol=1e-9)


def test_a_command_takes_it(path, capsys):
    assert main(["convert", str(path), "--object", "433", "--to", "mpc"]) == 0
    assert "(433) Eros" in capsys.readouterr().out


def test_what_cannot_be_read_or_written_is_named(path, monkeypatch):
    with pytest.raises(ts.InputError, match="damaged or cut short"):
        ts.read_catalogue(io.BytesIO(path.read_bytes()[:-9]))
    pq.write_table(
        pq.read_table(path).replace_schema_metadata({"trisight.format_version": "2"}), path
    )
    with pytest.raises(ts.InputError, match=r"format_version '2'.*--upgrade"):
        ts.read_catalogue(path)
    with pytest.raises(ts.InputError, match="compressed already"):
        ts.write_orbits(ORBITS, f"{path}.gz")
    with pytest.raises(ts.InputError, match="another format"):
        ts.write_orbits(ORBITS, path, "csv")
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    monkeypatch.delitem(sys.modules, "trisight.formats._orbits._parquet")
    monkeypatch.delattr(_orbits, "_parquet")
    for call in (lambda: ts.read_catalogue(path), lambda: ts.write_orbits(ORBITS, path)):
        with pytest.raises(ts.InputError, match=r'pip install "trisight\[parquet\]"'):
            call()


def test_the_command_keeps_u_and_the_last_observation(data, run, tmp_path):
    source, target = data / "survey" / "mpcorb_2020.dat", tmp_path / "all.parquet"
    assert run("convert", source, "-o", target)[0] == 0
    cat, lines = ts.read_catalogue(target), source.read_text().splitlines()
    assert cat.uncertainty_u.tolist() == [int(line[105]) for line in lines]
    days = ts.sky.format_date(cat.last_jd_utc, "day").tolist()
    assert [day.replace("-", "") for day in days] == [line[194:202] for line in lines]
