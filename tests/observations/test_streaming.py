import gzip
import io
import random
import tracemalloc

import numpy as np
import pytest

import trisight as ts
from support.astrometry_files import RECORDS, assert_same
from trisight._base import files as _files
from trisight.formats._astrometry import _parse, _stream
from trisight.formats._astrometry._stream import object_batches

HEADER = "permID,provID,obsTime,ra,dec,stn\n"


@pytest.fixture(autouse=True)
def small_parts(monkeypatch):
    monkeypatch.setattr(_files, "_PIECE", 2000)
    monkeypatch.setattr(_parse, "_HEAD", 1000)
    monkeypatch.setattr(_stream, "_KEPT_ROWS", 50)


def rows(objects, each=7):
    return [
        f",2020 AB{n + 1},2020-01-{day + 1:02}T00:00:01Z,{100 + n / 100},{day},G96\n"
        for n in range(objects)
        for day in range(each)
    ]


def assert_batches_hold(source, whole):
    stream = object_batches(source, rows=40)
    batches = list(stream)
    names = [name for batch in batches for name in dict.fromkeys(batch.object.tolist())]
    assert names == stream.names == list(dict.fromkeys(whole.object.tolist()))
    assert stream.total == len(names)
    assert [entry for batch in batches for entry in batch.skipped] == whole.skipped
    for batch in batches:
        assert_same(batch, whole[np.isin(whole.object, batch.object)], (), seconds=0, degrees=0)
    return batches


ORDERS = {
    "blocks": lambda lines: lines,
    "shuffled": lambda lines: random.Random(1).sample(lines, len(lines)),
    "one returns": lambda lines: [*lines, lines[100]],
    "a late link": lambda lines: ["7," + lines[0][9:], *lines, "7" + lines[200]],
    "bad lines": lambda lines: [
        *lines[:99],
        "junk\n",
        lines[-1].replace("G96", "1,2"),
        *lines[99:],
    ],
    "dates settled late": lambda lines: [
        lines[0].replace("2020-01-01T", "01/02/2020 "),
        *lines,
        lines[9].replace("2020-01-03T", "13/02/2020 "),
    ],
}


@pytest.mark.parametrize("order", ORDERS)
def test_batches_hold_exactly_what_a_whole_read_does(tmp_path, order):
    path = tmp_path / "survey.gz"
    path.write_bytes(gzip.compress("".join([HEADER, *ORDERS[order](rows(60))]).encode()))
    assert len(assert_batches_hold(path, ts.read_observations(path))) > 5


def test_two_line_records_several_files_and_open_files_stream_too(tmp_path):
    (tmp_path / "a").write_text(
        "".join(RECORDS.replace("K24Y04R", f"tmp{n:04}") for n in range(40))
    )
    (tmp_path / "b").write_text("".join([HEADER, *rows(9), "junk"]))
    paths = [tmp_path / "a", tmp_path / "b"]
    assert_batches_hold(paths, ts.read_observations(paths))
    assert_batches_hold(io.StringIO(paths[0].read_text()), ts.read_observations(paths[0]))


@pytest.mark.parametrize("partner", ["lost", "far"])
def test_a_line_whose_partner_is_lost_or_far_away_streams_as_it_reads(tmp_path, partner):
    plain, _, first, second, *_ = RECORDS.splitlines(keepends=True)
    others = [plain.replace("K24Y04R", f"tmp{n // 5:04}") for n in range(400)]
    (tmp_path / "a").write_text("".join([first, *others, second * (partner == "far")]))
    assert_batches_hold(tmp_path / "a", ts.read_observations(tmp_path / "a"))
    assert (object_batches(tmp_path / "a")._kept is None) == (partner == "lost")


def test_objects_in_blocks_are_never_all_in_memory(tmp_path):
    (tmp_path / "a").write_text("".join([HEADER, *rows(200, 25)]))
    size = sum(column.nbytes for column in ts.read_observations(tmp_path / "a").columns().values())
    stream = object_batches(tmp_path / "a", rows=50)
    tracemalloc.start()
    count = sum(map(len, stream))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (count, peak < size / 3) == (5000, True)


def test_a_file_that_changes_between_the_passes_is_an_error(tmp_path):
    (tmp_path / "a").write_text("".join([HEADER, *rows(30)]))
    stream = object_batches(tmp_path / "a")
    (tmp_path / "a").write_text("".join([HEADER, *rows(20)]))
    with pytest.raises(ts.InputError, match="changed"):
        list(stream)
