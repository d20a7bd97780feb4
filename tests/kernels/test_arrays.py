"""What every kernel promises about its arguments: shapes, types, units, bad rows and threads."""

import multiprocessing
import subprocess
import sys
from pathlib import Path

import astropy.units as u
import numpy as np
import pytest
from astropy.time import Time

from support import conics
from trisight import InputError, kepler, twobody

STATE = [1.0, 0.2, 0.1, -0.003, 0.016, 0.002]
SOLVERS = {
    kepler.eccentric_anomaly: [0, 0.3, 0.97, 1 - 1e-12],
    kepler.pseudo_anomaly: [0, 0.3, 0.97, 1 - 1e-12],
    kepler.hyperbolic_anomaly: [1 + 1e-12, 1.1, 30, 1e35],
    kepler.true_anomaly: [0.1, 0.99, 1, 1.5],
    kepler.true_anomaly_sin_cos: [0.1, 0.99, 1, 1.5],
}
KERNELS = [*SOLVERS, twobody.propagate]


def mixed_rows(kernel, rows=300):
    """Rows of every kind that the kernel treats in its own way, with NaNs among them."""
    rng = np.random.default_rng(7)
    if kernel is twobody.propagate:
        e = rng.choice([0, 0.2, 0.95, 1 - 1e-9, 1, 1.001, 4], rows)
        first = conics.random_states(rng, rng.uniform(0.05, 3, rows), e, twobody.GM_SUN)
        second = rng.normal(size=rows) * rng.choice([0, 1e-4, 10, 1e3, 1e7], rows)
    else:
        first = rng.normal(size=rows) * rng.choice([0, 1e-20, 1e-6, 1, 3, 10, 1e9], rows)
        second = rng.choice(SOLVERS[kernel], rows)
    first[5::41], second[9::53] = np.nan, np.nan
    return first, second


def table(result):
    return np.stack(result, axis=-1) if isinstance(result, tuple) else np.asarray(result)


def has_nan(*columns):
    return np.isnan(np.column_stack(columns)).any(axis=1)


def bits(result, spoilt=False):
    """The bytes of a result that has NaN in just the `spoilt` rows."""
    result = table(result)
    assert (spoilt == np.isnan(result).T).all()
    return np.where(np.isnan(result), np.nan, result).tobytes()


@pytest.mark.parametrize("kernel", KERNELS)
def test_a_row_has_the_same_bits_alone_as_anywhere_among_others(at_level, kernel):
    first, second = mixed_rows(kernel)
    alone = np.array(at_level(list, map(kernel, first, second)))
    shuffled = np.random.default_rng(8).integers(0, len(first), 1003)
    alike = np.repeat(np.arange(40), 128)
    for rows in slice(None), shuffled, alike:
        spoilt = has_nan(first, second)[rows]
        together = at_level(kernel, first[rows], second[rows])
        assert bits(together, spoilt) == bits(alone[rows], spoilt)


@pytest.mark.parametrize("kernel", KERNELS)
def test_just_the_rows_with_a_nan_give_nan(at_level, kernel):
    first, second = mixed_rows(kernel)
    spoilt = has_nan(first, second)
    result = table(at_level(kernel, first, second)).reshape(len(first), -1)
    assert np.isnan(result[spoilt]).all()
    assert np.isfinite(result[~spoilt]).all()


@pytest.mark.parametrize("kernel", KERNELS)
def test_the_thread_count_changes_no_bit(kernel):
    first, second = mixed_rows(kernel, 70_001)
    one, three = (bits(kernel(first, second, threads=n), has_nan(first, second)) for n in (1, 3))
    assert three == one


def test_an_infinite_angle_or_time_gives_nan():
    assert np.isnan(kepler.true_anomaly(np.inf, [0.5, 1, 2])).all()
    assert np.isnan(twobody.propagate(STATE, -np.inf)).all()


@pytest.mark.parametrize(
    ("solver", "e"),
    [
        *[(solver, e) for solver in SOLVERS for e in (-1e-300, np.inf)],
        (kepler.eccentric_anomaly, 1.0),
        (kepler.eccentric_anomaly, 1.5),
        (kepler.pseudo_anomaly, 1.5),
        (kepler.hyperbolic_anomaly, 1.0),
        (kepler.hyperbolic_anomaly, 0.5),
    ],
)
def test_an_eccentricity_outside_the_domain_is_named_by_its_first_index(solver, e):
    column = np.full(80_000, SOLVERS[solver][1])
    column[[20_001, 20_002, 70_000]] = e
    with pytest.raises(InputError, match=f"e = {e} with M = 1.0 at index 20001: "):
        solver(1.0, column, threads=2)
    with pytest.raises(InputError, match=f"e = {e} with M = 1.0: "):
        solver(1.0, e)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: kepler.true_anomaly([[1], [2]], [0.1, 0.2, -1]), r"at index \(0, 2\)"),
        (lambda: kepler.true_anomaly([1, 2], [0.1, 0.2, 0.3]), r"M \(2,\), e \(3,\)"),
        (lambda: kepler.true_anomaly("one", 0.1), "M must be real numbers"),
        (lambda: kepler.true_anomaly(1j, 0.1), "M must be real numbers"),
        (lambda: kepler.true_anomaly(10**400, 0.1), "M must be real numbers"),
        (lambda: kepler.true_anomaly(1 * u.km, 0.1), "M must be real numbers in rad"),
        (lambda: kepler.true_anomaly(1.0, 0.1, threads=0), "threads must be a positive"),
        (lambda: kepler.convert_anomaly(1, 0.1, "mean", "elliptic"), "choose from mean, ecc"),
        (lambda: kepler.convert_anomaly([1, 3], 2, "true", "mean"), "index 1.*beyond arccos"),
        (lambda: kepler.convert_anomaly(1, 2, "pseudo", "mean"), "needs 0 <= e < 1"),
        (lambda: twobody.propagate(STATE[:5], 1), "6 numbers a row"),
        (lambda: twobody.propagate([STATE, [0, 0, 0, 1, 0, 0]], 1), "index 1: a body must be away"),
        (lambda: twobody.propagate([0] * 6, 1), "a body must be away"),
        (lambda: twobody.to_elements([STATE, [0] * 6], 1), "index 1: a body must be away"),
        (lambda: twobody.propagate(STATE, 1, gm=0), "gm must be positive"),
        (lambda: twobody.propagate(STATE, 1, gm=np.inf), "gm must be positive"),
        (lambda: twobody.propagate(STATE, 1, gm=[1, -1]), "gm must be positive.*index 1"),
        (lambda: twobody.propagate([STATE] * 2, [1, 2, 3]), "do not broadcast"),
        (lambda: twobody.propagate(STATE * u.km, 1), "states must be real numbers"),
        (lambda: twobody.lambert([1, 0, 0], [0, 1, 0], 9, revolutions=-1), "whole number"),
    ],
)
def test_unusable_arguments_are_refused_with_the_reason(call, message):
    with pytest.raises(InputError, match=message):
        call()


def unaligned(array):
    return np.frombuffer(b"\0" + array.tobytes(), offset=1).reshape(array.shape)


@pytest.mark.parametrize(
    "disguise",
    [
        np.asfortranarray,
        np.ndarray.tolist,
        unaligned,
        lambda array: array.astype(np.float32),
        lambda array: array.astype(np.int16),
        lambda array: array.astype(">f8"),
        lambda array: array.astype(object),
        lambda array: array[::-1].copy()[::-1],
        lambda array: np.repeat(array, 2, axis=1)[:, ::2],
        lambda array: np.broadcast_to(array, array.shape),
    ],
)
def test_layout_and_dtype_change_no_bit(disguise):
    whole = np.arange(1.0, 25).reshape(4, 6) ** 2 % 17
    assert bits(kepler.true_anomaly(disguise(whole), 0.5)) == bits(kepler.true_anomaly(whole, 0.5))
    assert bits(twobody.propagate(disguise(whole), 2, 900)) == bits(
        twobody.propagate(whole, 2, 900)
    )


def test_a_masked_row_gives_nan():
    found = kepler.eccentric_anomaly(np.ma.array([1.0, 2.0], mask=[False, True]), 0.5)
    assert np.isnan(found).tolist() == [False, True]


def test_arguments_broadcast():
    M, e = [0.5, 1.0, 2.0], [0.1, 0.9]
    singly = [[kepler.eccentric_anomaly(mean, each) for each in e] for mean in M]
    assert kepler.eccentric_anomaly(np.c_[M], e).tolist() == singly
    states = np.array([STATE, np.multiply(STATE, 1.1)])
    singly = [[twobody.propagate(state, dt).tolist() for dt in M] for state in states]
    assert twobody.propagate(states[:, None], M).tolist() == singly
    assert twobody.propagate(STATE, M).tolist() == singly[0]


def test_empty_arrays_give_empty_arrays():
    assert kepler.eccentric_anomaly(np.empty((0, 3)), 0.5).shape == (0, 3)
    assert twobody.propagate(np.empty((0, 6)), 1).shape == (0, 6)
    assert twobody.to_elements(np.empty((0, 6)), 1).e.shape == (0,)


@pytest.mark.parametrize("M", [1, 1.0, np.float32(1), np.int64(1), np.array(1.0), 1 * u.rad])
def test_scalars_give_floats(M):
    assert type(kepler.eccentric_anomaly(M, 0.5)) is float
    assert [type(x) for x in kepler.true_anomaly_sin_cos(M, 0)] == [float, float]
    assert kepler.eccentric_anomaly(M, 0.5) == kepler.eccentric_anomaly([1.0], [0.5])[0]


def test_quantities_and_times_are_converted():
    assert kepler.eccentric_anomaly(90 * u.deg, 50 * u.percent) == pytest.approx(
        kepler.eccentric_anomaly(np.pi / 2, 0.5), rel=1e-15
    )
    gm = 1.32712440041279419e20 * u.m**3 / u.s**2
    assert twobody.propagate(STATE, 48 * u.hour, gm) == pytest.approx(
        twobody.propagate(STATE, 2), rel=1e-14
    )
    tai = Time(2460000.5, format="jd", scale="tai")
    late = twobody.to_elements(STATE, tai).tp_jd_tdb - twobody.to_elements(STATE, tai.jd).tp_jd_tdb
    assert late * 86400 == pytest.approx(32.184, abs=0.003)


@pytest.mark.skipif(sys.platform == "win32", reason="there is no fork")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_child_can_use_threads_after_its_parent_did():
    M = np.linspace(0, 6, 100_000)
    parents = kepler.eccentric_anomaly(M, 0.5, threads=2)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        childs = pool.apply_async(kepler.eccentric_anomaly, (M, 0.5), {"threads": 2}).get(60)
    assert np.array_equal(childs, parents)


COUNT_THREADS = """
import os, numpy as np
from trisight import kepler, twobody
before = len(os.listdir("/proc/self/task"))
for rows in 10_000, 100_000:
    kepler.eccentric_anomaly(np.ones(rows), 0.5, threads=2)
    twobody.propagate(np.ones((rows, 6)), 1.0, gm=9.0, threads=2)
    print(len(os.listdir("/proc/self/task")) - before)
"""


@pytest.mark.skipif(not Path("/proc/self/task").is_dir(), reason="threads are counted in /proc")
def test_only_large_arrays_start_threads():
    run = subprocess.run([sys.executable, "-c", COUNT_THREADS], capture_output=True, check=True)
    assert run.stdout.split() == [b"0", b"1"]  # the caller is the second
