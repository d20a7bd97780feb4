"""Two-body steps, against mpmath."""

from functools import cache

import numpy as np
import pytest
from numpy.linalg import norm

from support import conics
from trisight import twobody
from trisight.twobody import GM_SUN

ROWS = 150


@cache
def stepped(kind):
    """States, times and the exact states after them."""
    rng = np.random.default_rng(2)
    q, side = 10 ** rng.uniform(-2, 1.5, ROWS), rng.choice([-1, 1], ROWS)
    e = {
        "ellipses": rng.uniform(0, 0.9, ROWS),
        "circles": 10 ** rng.uniform(-17, -2, ROWS),
        "long ellipses": rng.uniform(0.9, 0.999, ROWS),
        "near parabolas": 1 + side * 10 ** rng.uniform(-16, -2, ROWS),
        "hyperbolas": 1 + 10 ** rng.uniform(-2, 3, ROWS),
    }[kind]
    dt = rng.choice([-1, 1], ROWS) * 10 ** rng.uniform(-6, 4.5, ROWS)
    if kind in ("ellipses", "circles"):
        q, dt = (1 - e) * 10 ** rng.uniform(-0.5, 1.7, ROWS), side * 1000.0
    states = conics.random_states(rng, q, e, GM_SUN)
    ends = [conics.propagate(*row, GM_SUN) for row in zip(states, dt, strict=True)]
    return states, dt, np.array(ends)


def relative_error(found, exact):
    found, exact = np.reshape(found, (-1, 3)), np.reshape(exact, (-1, 3))
    return np.max(norm(found - exact, axis=1) / norm(exact, axis=1))


@pytest.mark.parametrize("kind", ["ellipses", "circles"])
def test_a_step_of_1000_days_is_within_2e_13_au(at_level, kind):
    states, dt, exact = stepped(kind)
    error = at_level(twobody.propagate, states, dt) - exact
    assert norm(error[:, :3], axis=1).max() < 2e-13
    assert norm(error[:, 3:], axis=1).max() < 1e-14


@pytest.mark.parametrize(
    ("kind", "limit"), [("long ellipses", 1e-11), ("near parabolas", 7e-14), ("hyperbolas", 8e-15)]
)
def test_a_step_of_any_length_on_a_comets_orbit_keeps_eleven_digits(at_level, kind, limit):
    states, dt, exact = stepped(kind)
    assert relative_error(at_level(twobody.propagate, states, dt), exact) < limit


def at_perihelion(q, e):
    states = np.zeros((len(e), 6))
    states[:, 0], states[:, 4] = q, np.sqrt(GM_SUN * (1 + np.asarray(e)) / q)
    return states


def test_the_distance_100_days_from_perihelion_has_its_known_value(at_level):
    ends = at_level(twobody.propagate, at_perihelion(1, [1, 1.0002]), 100)
    assert norm(ends[:, :3], axis=1) == pytest.approx([1.883112, 1.883254], abs=1e-6)


@pytest.mark.parametrize("dt", [0.5, 100, -3000])
def test_steps_are_smooth_through_a_parabola(at_level, dt):
    offsets = 10.0 ** np.arange(-15, -2.9, 0.5)
    states = at_perihelion(1, 1 + np.concatenate([-offsets, [0], offsets]))
    exact = [conics.propagate(state, dt, GM_SUN) for state in states]
    assert relative_error(at_level(twobody.propagate, states, dt), exact) < 2e-14


def test_an_exact_parabola_follows_barkers_equation(at_level):
    # With q = 2 and GM = 1, tan(f/2) is 3 after a time of 48.
    end = at_level(twobody.propagate, [2, 0, 0, 0, 1, 0], 48, 1)
    assert end == pytest.approx([-16, 12, 0, -0.3, 0.1, 0], rel=1e-14)


def test_an_interstellar_object_passes_the_sun_from_afar(at_level):
    far = conics.propagate(at_perihelion(0.25, [1.2])[0], -1e6, GM_SUN)
    exact = conics.propagate(far, 2e6, GM_SUN)
    assert relative_error(at_level(twobody.propagate, far, 2e6), exact) < 1e-10


def test_a_body_at_rest_falls_straight_in(at_level):
    # From r = 2 with GM = 1, it is at 1 + cos x after a time of x + sin x.
    end = at_level(twobody.propagate, [2, 0, 0, 0, 0, 0], np.pi / 2 + 1, 1)
    assert end == pytest.approx([1, 0, 0, -1, 0, 0], abs=1e-14)


@pytest.mark.parametrize("kind", ["ellipses", "near parabolas", "hyperbolas"])
def test_no_time_changes_no_bit(at_level, kind):
    states = stepped(kind)[0]
    assert np.array_equal(at_level(twobody.propagate, states, 0), states)


def test_each_row_may_have_its_own_gm_in_any_units(at_level):
    states = np.array([[7000, 100, -50, 0.1, 7.5, 1], [1.5e11, 0, 1e9, 0, 3e4, 100]])
    dt, gm = [5e4, 1e8], [398600.4, 1.327e20]
    exact = [conics.propagate(*row) for row in zip(states, dt, gm, strict=True)]
    assert relative_error(at_level(twobody.propagate, states, dt, gm), exact) < 1e-12
