"""Running `trisight fit`, and comparing fits bit for bit."""

import os
import subprocess
import sys
import time
from contextlib import contextmanager

import numpy as np

COMMAND = [sys.executable, "-m", "trisight", "fit"]
PATIENCE_S = 300
_PAUSING = """
import os, signal
from trisight.cli import main
from trisight.fitting import _checkpoint

def write_and_pause(*arguments, write=_checkpoint.Checkpointed.write):
    _checkpoint.Checkpointed.write = write
    write(*arguments)
    os.kill(os.getpid(), signal.SIGSTOP)

signal.signal(signal.SIGINT, signal.default_int_handler)
_checkpoint.Checkpointed.write = write_and_pause
raise SystemExit(main())
"""


def start(*words, command=COMMAND, **options):
    """`trisight fit` as a process of its own."""
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True} | options
    return subprocess.Popen([*command, *map(str, words)], **options)


def wait_until(condition):
    """Return once `condition()` holds."""
    deadline = time.monotonic() + PATIENCE_S
    while not condition():
        assert time.monotonic() < deadline, "the awaited state never came"
        time.sleep(0.005)


@contextmanager
def paused(*words, **options):
    """`trisight fit`, stopped by a signal to itself as soon as its first chunk is written."""
    with start(*words, command=[sys.executable, "-c", _PAUSING, "fit"], **options) as process:
        try:
            assert os.WIFSTOPPED(os.waitpid(process.pid, os.WUNTRACED)[1])
            yield process
        finally:
            process.kill()


def bits(fit):
    """All that a fit holds, in a form that `==` compares exactly. Rows are taken by date."""
    order = np.lexsort((fit.observations.ra_deg, fit.observations.jd_utc))
    misses = fit.residuals
    arrays = [column[order] for column in (misses.ra_arcsec, misses.dec_arcsec, misses.used)]
    for orbit in filter(None, [fit.orbit, *fit.alternatives]):
        arrays += [np.float64(orbit.epoch), orbit.state, orbit.covariance]
        arrays += [orbit.samples.states, orbit.samples.weights] if orbit.samples else []
    assert np.isfinite([misses.ra_arcsec, misses.dec_arcsec])[:, misses.used].all()
    assert all(np.isfinite(array).all() for array in arrays[3:])
    return fit.object, fit.status, fit.message, [array.tobytes() for array in arrays]
