"""The linear theory with local bounds, and bounds that hold."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from support.strict import assert_close, assert_equal
from trisight import InputError
from trisight.theory import manybody, planetary

GM = [1.0, 0.1, 0.0, 0.0]
STATES = np.array(
    [[0, 0, 0, 0, -0.1, 0], [1, 0, 0, 0, 1, 0.1], [0, 3, 1, -0.5, 0, 0], [0, 3, 1, 0.5, 0, 0]]
)


def test_the_error_against_newtons_motion_goes_as_the_square_of_the_step():
    def rates(_, flat):
        x, v = np.split(flat.reshape(4, 6), 2, axis=1)
        offsets = x[None, :2] - x[:, None]
        cubes = np.linalg.norm(offsets, axis=-1, keepdims=True) ** 3
        return np.hstack([v, GM[:2] @ (offsets / np.where(cubes, cubes, 1))]).ravel()

    for end in (6.0, -6.0):
        truth = solve_ivp(rates, (0, end), STATES.ravel(), "DOP853", rtol=1e-12, atol=1e-13).y[
            :, -1
        ]
        errors = [
            abs(manybody.stepwise(GM, STATES, end, h).ravel() - truth).max() for h in (0.02, 0.01)
        ]
        assert errors[1] < 1e-4
        assert_close(errors[0] / errors[1], 4, rtol=0.02)


def test_one_step_is_the_linear_system_of_its_own_bounds():
    gm, states = GM[:3], STATES[:3]
    end = manybody.stepwise(gm, states, 0.4, 0.4)
    path = np.array([states, end])
    for _ in range(12):
        system = manybody.LinearSystem(gm, *manybody.distance_bounds(path[..., :3]))
        path = system.propagate(states, [0, 0.2, 0.4])
    assert_close(end, path[-1], atol=1e-9)


def test_a_date_does_not_depend_on_the_others_asked_for():
    together = manybody.stepwise(GM, STATES, [[2.05, 0], [-1, np.nan]], 0.1)
    assert_equal(together[0], [manybody.stepwise(GM, STATES, 2.05, 0.1), STATES])
    assert np.isnan(together[1, 1]).all()
    relative = manybody.stepwise(GM, STATES[1:] - STATES[0], -1, 0.1, relative=True)
    assert_close(relative, together[1, 0, 1:] - together[1, 0, 0], atol=1e-13)


@pytest.mark.parametrize(
    ("dt", "step", "words"), [(9, 5, "too long"), (1e9, 1e-3, "lengthen"), (1, 0, "positive")]
)
def test_an_unusable_step_is_refused(dt, step, words):
    with pytest.raises(InputError, match=words):
        manybody.stepwise(GM, STATES, dt, step)


def test_the_extremes_hold_however_the_ellipses_lie_and_the_books_rule_does_not():
    a, e, rng = [2.0, 1.0, 5.0], [0.1, 0.2, 0.3], np.random.default_rng(0)
    angles = rng.uniform(0, [np.pi, 7, 7, 7], (20_000, 3, 4))
    shapes = np.broadcast_to(np.transpose([a, e]), (20_000, 3, 2))
    positions = planetary.to_states(np.concatenate([shapes, angles], axis=-1))[..., :3]
    for rule, holds in (("extremes", True), ("book", False)):
        system = manybody.LinearSystem([1, 1e-3, 1e-3, 1e-3], *manybody.orbit_bounds(a, e, rule))
        assert system.within_bounds(positions, relative=True).all() == holds
    with pytest.raises(InputError, match="overlap"):
        manybody.orbit_bounds([30, 39], [0.01, 0.25], "extremes")
