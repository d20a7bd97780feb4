"""Lambert's problem gives back the velocities of orbits that mpmath flew."""

import numpy as np
import pytest
from numpy.linalg import norm

from support import conics
from trisight import InputError, twobody
from trisight.twobody import GM_SUN

ROWS = 80


def flown(rng, q, e, dt):
    starts = conics.random_states(rng, q, e, GM_SUN)
    ends = np.array([conics.propagate(*row, GM_SUN) for row in zip(starts, dt, strict=True)])
    pole = np.cross(starts[:, :3], starts[:, 3:])
    long_way = np.sum(pole * np.cross(starts[:, :3], ends[:, :3]), axis=1) < 0
    return starts, ends, long_way


def errors(starts, ends, dt, **route):
    found = np.array(twobody.lambert(starts[:, :3], ends[:, :3], dt, **route))
    exact = np.array([starts[:, 3:], ends[:, 3:]])
    return np.max(norm(found - exact, axis=-1) / norm(exact, axis=-1), axis=0)


def period(q, e):
    return 2 * np.pi * np.sqrt((q / (1 - e)) ** 3 / GM_SUN)


@pytest.mark.parametrize("kind", ["ellipses", "near parabolas", "hyperbolas"])
def test_both_velocities_are_found_either_way_round(kind):
    rng = np.random.default_rng(4)
    q, e, dt = rng.uniform(0.1, 3, ROWS), rng.uniform(0, 0.95, ROWS), 10 ** rng.uniform(0, 4, ROWS)
    if kind == "ellipses":
        dt = period(q, e) * rng.uniform(0.01, 0.99, ROWS)
    elif kind == "hyperbolas":
        e = 1 + 10 ** rng.uniform(-2, 1, ROWS)
    else:
        e = 1 + rng.choice([-1, 1], ROWS) * 10 ** rng.uniform(-15, -4, ROWS)
    starts, ends, long_way = flown(rng, q, e, dt)
    for way in False, True:
        rows = long_way == way
        assert errors(starts[rows], ends[rows], dt[rows], long_way=way).max() < 2e-13


def test_an_arc_of_minutes_loses_only_the_rounding_of_its_ends():
    rng = np.random.default_rng(5)
    dt = np.full(ROWS, 0.002)
    starts, ends, _ = flown(rng, 2.0, rng.uniform(0, 1.5, ROWS), dt)
    shortness = norm(starts[:, :3], axis=1) / norm((ends - starts)[:, :3], axis=1)
    assert np.all(errors(starts, ends, dt) < 4e-16 * shortness)


@pytest.mark.parametrize("revolutions", [1, 7])
def test_one_of_the_two_revolving_ellipses_is_the_one_flown(revolutions):
    rng = np.random.default_rng(6)
    q, e = rng.uniform(0.5, 3, ROWS), rng.uniform(0, 0.9, ROWS)
    dt = period(q, e) * (revolutions + rng.uniform(0.02, 0.98, ROWS))
    starts, ends, long_way = flown(rng, q, e, dt)
    for way in False, True:
        rows, route = long_way == way, {"long_way": way, "revolutions": revolutions}
        both = [
            errors(starts[rows], ends[rows], dt[rows], long_period=longer, **route)
            for longer in (False, True)
        ]
        assert np.min(both, axis=0).max() < 1e-10


@pytest.mark.parametrize("long_way", [False, True])
def test_both_revolving_ellipses_arrive_and_long_period_is_the_larger(long_way):
    r1, r2, speeds = [1, 0, 0], [-0.3, 1.2, 0.2], []
    for longer in False, True:
        route = {"long_way": long_way, "revolutions": 2, "long_period": longer}
        v1, v2 = twobody.lambert(r1, r2, 1500, **route)
        assert conics.propagate([*r1, *v1], 1500, GM_SUN) == pytest.approx([*r2, *v2], abs=1e-11)
        speeds.append(norm(v1))
    assert speeds[0] < speeds[1]


def test_too_little_time_for_the_revolutions_gives_a_nan_row():
    v1, _ = twobody.lambert([1, 0, 0], [0, 1, 0], [100, 800], revolutions=1)
    assert np.isnan(v1).tolist() == [[True] * 3, [False] * 3]


@pytest.mark.parametrize(
    ("r2", "dt"), [([0, 1, 0], 0), ([0, 1, 0], -5), ([-2, 0, 0], 90), ([1, 0, 0], 90), ([0] * 3, 9)]
)
def test_a_problem_without_a_plane_or_a_time_is_refused_by_index(r2, dt):
    with pytest.raises(InputError, match="at index 1: dt must be positive"):
        twobody.lambert([1, 0, 0], [[0, 1, 0], r2], [50, dt])
