import copy
import gc
import multiprocessing
import pickle
import subprocess
import sys
import tracemalloc
from concurrent.futures import CancelledError, ThreadPoolExecutor

import pytest

import trisight as ts
from support.astrometry_files import assert_same
from support.surveys import PATIENCE_S, bits
from trisight.fitting import _batch as _fit_batch
from trisight.fitting._settings import settings

_WATCHED = """
import os, sys

def refuse(event, arguments):
    writes = event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR | os.O_CREAT)
    if writes or event.startswith(("socket.", "subprocess.", "os.mkdir", "os.rename")):
        os.write(2, f"{event} {arguments}".encode())
        os._exit(3)

sys.addaudithook(refuse)
import trisight as ts

fits = list(ts.fit_many(sys.argv[1], threads=2))
fits[0].orbit.ephemeris(fits[0].orbit.epoch + 1, "G96")
ts.fit_table(sys.argv[1], threads=2)
unfinished = ts.fit_many(sys.argv[1], threads=2)
next(unfinished)
"""
_COLD = """
import sys, threading
from concurrent.futures import ThreadPoolExecutor
import trisight as ts

def first_call(_, together=threading.Barrier(8)):
    together.wait()
    fit = ts.fit(sys.argv[1])
    return str(fit), fit.orbit.ephemeris(fit.orbit.epoch, "G96").ra_deg.item(), *fit.orbit.state

sys.setswitchinterval(1e-4)
print(len(set(ThreadPoolExecutor(8).map(first_call, range(8)))))
"""


def fit_on_threads(path):
    return [bits(fit) for fit in ts.fit_many(path, threads=2)]


def test_calls_from_many_threads_agree_with_calls_from_one(small, small_bits):
    obs = ts.read_observations(small)
    good = [expected for expected in small_bits if expected[1] != "failed"]
    with ThreadPoolExecutor(12) as threads:
        batches = [threads.submit(fit_on_threads, obs) for _ in range(3)]
        singles = threads.map(lambda expected: bits(ts.fit(obs[obs.object == expected[0]])), good)
        assert list(singles) == good
        assert [batch.result() for batch in batches] == [small_bits] * 3


def test_the_very_first_calls_may_come_from_many_threads(one):
    assert subprocess.check_output([sys.executable, "-c", _COLD, one], timeout=PATIENCE_S) == b"1\n"


def test_one_thread_can_fit_while_another_is_inside_a_long_call(many, one):
    order = []

    def watch():
        order.append(threads.submit(ts.fit, one).result(PATIENCE_S).status)
        raise CancelledError

    chosen = settings("planets", None, "auto", None)
    with ThreadPoolExecutor(1) as threads, pytest.raises(CancelledError):
        _fit_batch.fit_batch(many, chosen, 1, watch=watch)
    assert order == ["ok"]


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no fork")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_child_forked_after_the_pool_was_used_can_fit_on_threads(small, small_bits):
    assert fit_on_threads(small) == small_bits
    with multiprocessing.get_context("fork").Pool(1) as child:
        assert child.apply_async(fit_on_threads, [small]).get(PATIENCE_S) == small_bits


@pytest.mark.parametrize("copied", [lambda x: pickle.loads(pickle.dumps(x)), copy.deepcopy])
def test_observations_fits_and_orbits_survive_pickling(small, small_bits, copied):
    obs = ts.read_observations(small)
    assert_same(copied(obs), obs, ignoring=(), seconds=0, degrees=0)
    fits = list(ts.fit_many(copied(obs)))
    assert [bits(copied(fit)) for fit in fits] == small_bits
    orbit = fits[3].orbit
    assert (
        copied(orbit).ephemeris(orbit.epoch + 9).ra_deg == orbit.ephemeris(orbit.epoch + 9).ra_deg
    )


def test_a_pickled_fit_carries_nothing_of_its_neighbours(small):
    fit = list(ts.fit_many(small))[-1]
    pickled = pickle.dumps(fit)
    for encoding in ("utf-8", "utf-32-le"):
        assert "sim0012".encode(encoding) not in pickled
    assert len(pickled) < 1.1 * len(pickle.dumps(ts.fit(fit.observations)))


def test_the_library_neither_prints_nor_writes_nor_connects(small, tmp_path):
    words = [sys.executable, "-B", "-c", _WATCHED, str(small)]
    done = subprocess.run(words, capture_output=True, cwd=tmp_path, timeout=PATIENCE_S)
    assert (done.returncode, done.stdout, done.stderr) == (0, b"", b"")
    assert not list(tmp_path.iterdir())


def test_repeated_calls_keep_nothing(one):
    obs = ts.read_observations(one)

    def held_after(numbers):
        for number in numbers:
            ts.fit(obs.replace(object=f"track{number}"), "two-body")
        gc.collect()
        return tracemalloc.get_traced_memory()[0]

    tracemalloc.start()
    try:
        before, after = held_after(range(30)), held_after(range(30, 90))
    finally:
        tracemalloc.stop()
    assert after - before < 20_000
