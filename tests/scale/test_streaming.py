import io
import multiprocessing
import pickle
import random
import subprocess
import sys
import threading
from concurrent.futures import (
    CancelledError,
    Executor,
    Future,
    ProcessPoolExecutor,
    ThreadPoolExecutor,
)

import numpy as np
import pandas as pd
import pytest

import trisight as ts
from support.astrometry_files import assert_same
from support.surveys import PATIENCE_S, bits, wait_until
from trisight._base import files as _files
from trisight._base.data import paths
from trisight._core.data import Almanac
from trisight.fitting import _batch as _fit_batch
from trisight.fitting import _survey
from trisight.fitting._settings import settings
from trisight.formats._astrometry import _read, _stream

# The timer counts CPU time. No Python runs between the call's return and the growth of `found`.
_INTERRUPTED_INSIDE = """
import signal, sys
import trisight as ts
from trisight.fitting import _batch as _fit_batch
from trisight.fitting._settings import settings

def fit_all(*arguments, real=_fit_batch.fit_all):
    signal.setitimer(signal.ITIMER_VIRTUAL, 0.02)
    found = []
    try:
        found.extend(map(real, *zip(arguments)))
    except KeyboardInterrupt:
        print("heard", "afterwards" if found else "inside")
    sys.exit()

signal.signal(signal.SIGVTALRM, signal.default_int_handler)
_fit_batch.fit_all = fit_all
obs = ts.read_observations(sys.argv[1])
many = ts.Observations.concatenate(obs.replace(object=obs.object + c) for c in "abcdefgh")
_fit_batch.fit_batch(many, settings("planets", None, "auto", None), 1)
"""


class Inline(Executor):
    """The least that an Executor can be. It notes the rows and the bytes of each task."""

    def __init__(self):
        self.sizes, self.bytes = [], []

    def submit(self, work, task):
        self.sizes.append(len(task[0]))
        self.bytes.append(len(pickle.dumps((work, task))))
        future = Future()
        future.set_result(work(task))
        return future


class Stalled(Executor):
    """An Executor that runs nothing, and whose user presses Ctrl-C on waiting for it."""

    class Never(Future):
        def result(self):
            raise KeyboardInterrupt

    def __init__(self):
        self.futures = []

    def submit(self, work, task):
        self.futures.append(self.Never())
        return self.futures[-1]


def test_objects_come_in_order_and_one_hopeless_object_loses_nothing(small):
    fits = ts.fit_many(small)
    assert fits.total == 15
    fits = list(fits)
    names = [f"sim{number:04}" for number in range(14)]
    assert [fit.object for fit in fits] == [*names[:2], "hopeless", *names[2:]]
    assert [fit.status == "failed" for fit in fits] == [row == 2 for row in range(15)]
    assert fits[2].orbit is None
    assert "observation" in fits[2].message


def test_each_fit_is_the_one_that_fit_gives(small, small_bits):
    obs = ts.read_observations(small)
    for expected in small_bits[3:7]:
        assert bits(ts.fit(obs[obs.object == expected[0]])) == expected


@pytest.mark.parametrize(("threads", "share"), [(2, 1), (3, 128), (7, 10**6)])
def test_results_do_not_depend_on_threads_or_chunks(small, small_bits, monkeypatch, threads, share):
    monkeypatch.setattr(_survey, "_FIRST_SHARE", share)
    assert list(map(bits, ts.fit_many(small, threads=threads))) == small_bits


@pytest.mark.parametrize(
    "make",
    [
        Inline,
        lambda: ThreadPoolExecutor(3),
        lambda: ProcessPoolExecutor(1, multiprocessing.get_context("spawn")),
    ],
    ids=["own", "threads", "processes"],
)
def test_results_do_not_depend_on_the_executor(small, small_bits, make):
    with make() as executor:
        assert list(map(bits, ts.fit_many(small, executor=executor))) == small_bits


@pytest.mark.filterwarnings("ignore:there is no saved orbit")
def test_each_saved_orbit_is_sent_to_the_executor_once(small, monkeypatch):
    monkeypatch.setattr(_survey, "_FIRST_SHARE", 1)
    orbits = [fit.orbit for fit in ts.fit_many(small) if fit.orbit]
    bare, started = Inline(), Inline()
    list(ts.fit_many(small, executor=bare))
    found = list(map(bits, ts.fit_many(small, executor=started, start=orbits)))
    assert found == list(map(bits, ts.fit_many(small, start=orbits)))
    assert len(started.bytes) > 3
    assert 0 < sum(started.bytes) - sum(bare.bytes) < 2 * len(pickle.dumps(orbits))


def test_a_shuffled_file_gives_the_same_results(small, small_bits):
    header, *lines = small.read_text().splitlines(keepends=True)
    random.Random(1).shuffle(lines)
    fits = list(ts.fit_many(io.StringIO("".join([header, *lines]))))
    assert [fit.object for fit in fits] == list(dict.fromkeys(x.split(",")[0] for x in lines))
    assert sorted(map(bits, fits)) == sorted(small_bits)


def test_the_first_result_comes_before_the_rest_is_begun(survey):
    executor = Inline()
    assert next(ts.fit_many(survey, executor=executor)).object == "sim0000"
    assert sum(executor.sizes) < 200


def test_few_chunks_are_in_flight_and_an_interrupt_cancels_them(survey, monkeypatch):
    monkeypatch.setattr(_survey, "_FIRST_SHARE", 1)
    monkeypatch.setattr(_survey, "_LAST_SHARE", 1)
    executor = Stalled()
    with pytest.raises(KeyboardInterrupt):
        next(ts.fit_many(survey, executor=executor))
    assert 1 < len(executor.futures) < 100
    assert all(future.cancelled() for future in executor.futures)


def test_abandoned_fits_leave_no_thread_behind(survey):
    fits = ts.fit_many(survey, threads=2)
    next(fits)
    fits.close()
    assert list(fits) == []
    wait_until(lambda: not any("trisight" in thread.name for thread in threading.enumerate()))


@pytest.mark.skipif(sys.platform == "win32", reason="it needs POSIX signals")
def test_ctrl_c_is_heard_inside_one_long_call(survey):
    words = [sys.executable, "-c", _INTERRUPTED_INSIDE, survey]
    assert subprocess.check_output(words, text=True, timeout=PATIENCE_S) == "heard inside\n"


def test_a_long_batch_ends_when_its_watch_raises(many):
    def watch():
        raise CancelledError

    chosen = settings("planets", None, "auto", None)
    with pytest.raises(CancelledError):
        _fit_batch.fit_batch(many, chosen, 1, watch=watch)


def test_a_file_in_blocks_is_read_only_as_far_as_the_fits_in_flight(
    survey, survey_csv, monkeypatch, run
):
    monkeypatch.setattr(_files, "_PIECE", 2**15)
    monkeypatch.setattr(_stream, "_KEPT_ROWS", 100)
    fits, read = ts.fit_many(survey, threads=1), []
    interpret = _read.interpret
    monkeypatch.setattr(
        _read, "interpret", lambda *a: read.append(len(a[0].lines)) or interpret(*a)
    )
    next(fits)
    assert 0 < sum(read) < 3000
    assert run(survey, "--format", "csv")[1].encode() == survey_csv


def test_objects_that_no_orbit_fits_fail_with_a_reason():
    draw, rows = np.random.default_rng(8), 40
    noise = ts.Observations(
        object=np.repeat(["over hours", "over months", "over decades"], rows),
        jd_utc=2455000.5 + draw.random(3 * rows) * np.repeat([0.3, 100, 9000], rows),
        ra_deg=draw.uniform(0, 360, 3 * rows),
        dec_deg=draw.uniform(-60, 60, 3 * rows),
        site="G96",
    )
    found = [(fit.status, fit.orbit, bool(fit.message)) for fit in ts.fit_many(noise)]
    assert found == [("failed", None, True)] * 3


def test_a_fits_observations_are_its_own_rows(small):
    obs = ts.read_observations(small)
    for fit in list(ts.fit_many(obs))[5:8]:
        own = obs[obs.object == fit.object]
        assert_same(fit.observations, own, ignoring=(), seconds=0, degrees=0)
        written = io.StringIO(), io.StringIO()
        for table, file in zip((fit.observations, own), written, strict=True):
            ts.write_observations(table, file, "psv")
        assert written[0].getvalue() == written[1].getvalue()


def test_fifty_numbered_asteroids_in_one_table_are_all_fitted(data):
    table = ts.fit_table(data / "real" / "many" / "50_numbered.csv")
    assert table["status"].tolist() == ["ok"] * 50
    assert (table["n_used"] > 0.85 * table["n_obs"]).all()


def test_an_error_inside_one_fit_fails_only_that_object(small, small_bits, monkeypatch):
    tables = Almanac(paths() | {"bias": "missing.dat"})
    monkeypatch.setattr(_fit_batch, "almanac", lambda *_: tables)
    obs = ts.read_observations(small)
    fits = list(
        ts.fit_many(obs.replace(catalog=np.where(obs.object == "sim0005", "q", obs.catalog)))
    )
    faulty = fits.pop(6)
    assert (faulty.object, faulty.status, faulty.remarks) == ("sim0005", "failed", ("fault",))
    assert "pip install --force-reinstall jpl-debias-2018" in faulty.message
    assert list(map(bits, fits)) == small_bits[:6] + small_bits[7:]


@pytest.mark.parametrize("call", [ts.fit_many, ts.fit_table])
@pytest.mark.parametrize(
    "options",
    [
        {"model": "plants"},
        {"threads": 0},
        {"executor": 4},
        {"executor": ThreadPoolExecutor},
        {"epoch": 60000.0},
        {"nongrav": True},
        {"obs": "missing.obs"},
    ],
    ids=str,
)
def test_a_bad_argument_is_refused_at_the_call(one, call, options):
    with pytest.raises(ts.InputError):
        call(**{"obs": one} | options)


def test_the_options_reach_every_object(small):
    fits = [fit for fit in ts.fit_many(small, "two-body", epoch=2458000.5) if fit.orbit]
    assert {(fit.orbit.model, fit.orbit.epoch) for fit in fits} == {("two-body", 2458000.5)}


def test_lines_that_were_not_read_are_accounted_for(one):
    text = one.read_text() + "sim0002,yesterday,1,2,0.2,0.2,I41,CCD,Gaia2\n"
    last = text.count("\n")
    assert [line for line, _ in ts.fit_many(io.StringIO(text)).skipped] == [last]
    assert [line for line, _ in ts.fit(io.StringIO(text)).observations.skipped] == [last]
    with pytest.warns(ts.TrisightWarning, match=f"1 left out.*line {last}"):
        ts.fit_table(io.StringIO(text))


def test_a_table_loads_into_pandas_with_one_row_an_object(small, truth):
    frame = pd.DataFrame(ts.fit_table(small)).set_index("object")
    assert len(frame) == 15
    assert frame.n_obs.dtype == np.int64
    assert frame.loc["hopeless", "status"] == "failed"
    assert np.isnan(frame.loc["hopeless", "e"])
    true = truth["sim0001"]
    row = pd.DataFrame(ts.fit_table(small, epoch=float(true["epoch_jd_tdb"]))).iloc[1]
    for axis in "xyz":
        assert abs(row[f"{axis}_au"] - float(true[axis])) < 5 * row[f"cov_{axis}_{axis}"] ** 0.5


def test_no_observations_give_no_fits_and_an_empty_table(one):
    none = ts.read_observations(one)[:0]
    assert list(ts.fit_many(none)) == []
    assert list(pd.DataFrame(ts.fit_table(none))) == list(ts.fit_table(one))
