import astropy.units as u
import mpmath as mp
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

from support.strict import assert_close, assert_equal
from trisight import InputError, TrisightWarning
from trisight.theory import manybody
from trisight.theory.manybody import LinearSystem, ResonanceError


def random_case(gm, seed=0):
    rng, count = np.random.default_rng(seed), len(gm)
    low, extra = rng.uniform(0.4, 1, (2, count, count))
    r_min = low + low.T
    return (np.array(gm, float), r_min, r_min + extra * extra.T), rng.normal(size=(count, 6))


def integrated(acceleration, states, times):
    def rate(_, flat):
        rows = flat.reshape(-1, 6)
        return np.hstack([rows[:, 3:], acceleration(rows[:, :3])]).ravel()

    span = (0, times[-1])
    path = solve_ivp(rate, span, states.ravel(), "DOP853", times, rtol=1e-13, atol=1e-13)
    return path.y.T.reshape(len(times), -1, 6)


def springs(gm, r_min, r_max):
    """Equation 6.11, written from the chord of 1/sqrt(s)."""
    chord = (1 / r_max - 1 / r_min) / (r_max**2 - r_min**2)
    return lambda x: (2 * (gm * chord)[..., None] * (x[:, None] - x)).sum(axis=1)


MASSES = {
    "two": [1, 0.3],
    "five alike": [1, 2, 0.5, 1.5, 1],
    "down to dust": [1, 1e-3, 1e-12, 1e-30],
    "some massless": [1, 0, 0.2, 0],
    "massless origin": [0, 1, 2],
}


@pytest.mark.parametrize("name", MASSES)
@pytest.mark.parametrize("direction", [1, -1])
def test_the_sum_of_modes_agrees_with_a_numerical_integration(name, direction):
    case, states = random_case(MASSES[name])
    times, system = direction * np.linspace(0, 25, 6), LinearSystem(*case)
    expected = integrated(springs(*case), states, times)
    assert_close(system.propagate(states, times), expected, rtol=0, atol=1e-10)
    found = system.propagate(states[1:] - states[0], times, relative=True)
    assert_close(found, expected[:, 1:] - expected[:, :1], rtol=0, atol=1e-10)


def test_each_mode_swings_alone_at_its_frequency_when_integrated():
    case, _ = random_case(MASSES["five alike"])
    system, times = LinearSystem(*case), np.linspace(0, 10, 4)
    assert (np.diff(system.frequencies) < 0).all()
    for frequency, mode in zip(system.frequencies, system.modes.T, strict=True):
        path = integrated(springs(*case), np.outer(mode, np.eye(6)[0]), times)
        assert_close(path[..., 0], np.outer(np.cos(frequency * times), mode), atol=1e-11)


def ring(count):
    angles = np.pi * np.arange(count) / count
    chords = 2 * abs(np.sin(angles[:, None] - angles))
    return np.ones(count), 0.9 * chords, 1.1 * chords


@pytest.mark.parametrize(
    "case",
    [random_case([1, 2, 3, 4])[0], ([1, 2, 3], 1, 2), ([1, 0, 3, 1e-25], 1, 2), ring(6), ring(25)],
)
def test_modes_are_orthogonal_in_the_masses_even_where_frequencies_repeat(case):
    system = LinearSystem(*case)
    gram = system.modes.T * system.gm @ system.modes
    assert_close(gram, np.diag(np.diag(gram)), atol=1e-11)
    assert_close(system.matrix @ system.modes, -system.modes * system.frequencies**2, atol=1e-11)
    assert np.linalg.cond(system.relative_modes) < 100


def test_frequencies_nine_orders_apart_are_each_accurate():
    system = LinearSystem([1, 1e-3, 1e-6, 1e-4], *manybody.orbit_bounds([1e-2, 1, 1e4], 0.1))
    with mp.workdps(60):
        values = mp.eig(mp.matrix(system.relative_matrix.tolist()), right=False)
        expected = sorted((float(mp.sqrt(-value.real)) for value in values), reverse=True)
    assert_close(system.frequencies, expected, rtol=1e-12)


@given(st.integers(2, 7), st.integers(0, 2**32), st.booleans())
@pytest.mark.filterwarnings("ignore:near resonance")
def test_the_two_point_solution_recovers_the_velocities(count, seed, relative):
    case, states = random_case(np.random.default_rng(seed).uniform(0.1, 1, count), seed)
    system, states = LinearSystem(*case), states[int(relative) :]
    last = system.propagate(states, 7.3, relative=relative)
    found = system.two_point(states[:, :3], last[:, :3], 7.3, relative=relative)
    assert_close(found, states, rtol=0, atol=1e-9)
    found = system.two_point(last[:, :3], states[:, :3], -7.3, relative=relative)
    assert_close(found, last, rtol=0, atol=1e-9)


def test_a_resonant_interval_is_refused_by_name_and_a_near_one_warns():
    system = LinearSystem([1, 1e-3, 1e-3], *manybody.orbit_bounds([1, 3], 0), names=["A", "B", "C"])
    ends = np.random.default_rng(0).normal(size=(2, 3, 3))
    with pytest.raises(ResonanceError, match=r"is 3 half periods of mode 1 .*chiefly C"):
        system.two_point(*ends, -1.5 * system.periods[1])
    with pytest.warns(TrisightWarning, match="near resonance.*chiefly B.* 318 times"):
        system.two_point(*ends, 0.5005 * system.periods[0])
    assert_close(system.two_point(*ends, 1e-9)[:, 3:], (ends[1] - ends[0]) / 1e-9, rtol=1e-12)


def assert_constant(integrals):
    for name, values in vars(integrals).items():
        assert_close(values, np.broadcast_to(values[0], values.shape), atol=1e-9, err_msg=name)


def test_the_first_integrals_hold_along_an_integrated_path():
    case, states = random_case(MASSES["five alike"])
    system, times = LinearSystem(*case), np.linspace(0, 10, 5)
    path = integrated(springs(*case), states, times)
    assert_constant(system.integrals(path, times))
    assert_constant(system.integrals(path[:, 1:] - path[:, :1], times, relative=True))
    cosines, sines = system.amplitudes(path)
    turned = (cosines + 1j * sines) * np.exp(1j * np.outer(times, system.frequencies))[..., None]
    assert_close(turned, np.broadcast_to(turned[0], turned.shape), atol=1e-10)
    assert_close(system.relative_modes @ cosines[0], (states[1:] - states[0])[:, :3])


def test_newtons_equations_close_the_figure_eight_and_keep_their_integrals():
    # Chenciner and Montgomery, "A remarkable periodic solution of the three-body problem".
    x, v = np.array([0.97000436, -0.24308753, 0]), np.array([-0.93240737, -0.86473146, 0])
    states, gm = np.block([[x, -v / 2], [-x, -v / 2], [0 * x, v]]), np.ones(3)
    times = np.linspace(0, 6.32591398, 5)
    path = integrated(lambda positions: manybody.accelerations(gm, positions), states, times)
    assert_close(path[-1], states, atol=1e-6)
    integrals = manybody.integrals(gm, path, times)
    assert_constant(integrals)
    assert_close(integrals.energy, -1.287142, atol=1e-6)


def test_the_integrals_of_a_circular_pair_have_their_textbook_values():
    states = np.array([[-1, 0, 5, 0, -0.25, 2], [3, 0, 5, 0, 0.75, 2]])
    for found in (
        manybody.integrals([3, 1], states, 1.0),
        LinearSystem([3, 1], 4, 4).integrals(states, 1.0),
    ):
        assert_close([found.centre, found.velocity], [[0, 0, 3], [0, 0, 2]])
        assert_close(found.angular_momentum, [0, 0, 3])
        assert_close(found.energy, 8 - 3 / 8)


def test_the_force_function_errs_by_at_most_its_bound_and_reaches_it():
    gm, shape = [1, 2, 0.5], np.random.default_rng(1).normal(size=(3, 3))
    positions = np.linspace(1, 1.5, 50)[:, None, None] * shape
    system = LinearSystem(gm, *manybody.distance_bounds(positions))
    error = manybody.force_function(gm, positions) - system.force_function(positions)
    assert_close([error[0], error[-1], abs(error).max()], system.force_function_error)
    assert system.within_bounds(positions).all()
    assert_equal(system.within_bounds(1.6 * shape), np.eye(3, dtype=bool))


def test_stacks_broadcast_and_nan_stays_in_its_own_system():
    case, states = random_case([1, 2, 3])
    system, stack = LinearSystem(*case), np.stack([states, states * np.nan])
    path = system.propagate(stack[:, None], [1, np.nan, 3])
    assert_close(path[0, 2], system.propagate(states, 3), rtol=1e-13)
    assert np.isnan(path[1]).all() and np.isnan(path[0, 1]).all()
    assert system.propagate(states, []).shape == (0, 3, 6)


def test_quantities_are_converted_to_au_and_days():
    system = LinearSystem([1.32712440041e11, 0] * u.km**3 / u.s**2, 149597870.7 * u.km, 1 * u.au)
    assert_close(system.periods, 365.2568983, rtol=1e-9)


def test_a_system_does_not_change_with_the_callers_arrays():
    gm = np.array([1.0, 2.0])
    system = LinearSystem(gm, 1, 2)
    gm[0] = 5
    assert_equal(system.gm, [1, 2])
    with pytest.raises(ValueError, match="read-only"):
        system.frequencies[0] = 1


PAIR = LinearSystem([1, 1], 1, 2)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: LinearSystem([1], 1, 2), "2 or more"),
        (lambda: LinearSystem([1, -1], 1, 2), "index 1: gm must be finite and not negative"),
        (lambda: LinearSystem([0, 0], 1, 2), "at least one body"),
        (lambda: LinearSystem([1, 1], 0, 2), "r_min must be positive"),
        (lambda: LinearSystem([1, 1], 1, np.nan), "r_max must be positive and finite"),
        (lambda: LinearSystem([1, 1], 2, 1), "r_min <= r_max"),
        (lambda: LinearSystem([1, 1], [[0, 1], [2, 0]], 3), "symmetric"),
        (lambda: LinearSystem([1, 1], [1, 1], 3), r"one number or \(2, 2\)"),
        (lambda: LinearSystem([1, 1], 1, 2, names=["A"]), "2 entries"),
        (lambda: PAIR.propagate(np.ones((1, 6)), 1), "unless relative=True"),
        (lambda: PAIR.propagate(np.ones((2, 6)), np.inf), "dt must be finite"),
        (lambda: PAIR.propagate(np.ones((3, 2, 6)), [1, 2]), "broadcast"),
        (lambda: PAIR.two_point(np.ones((2, 3)), np.ones((2, 3)), 0), "must differ"),
        (lambda: manybody.accelerations([1, 1], np.ones((2, 3))), "same place"),
        (lambda: manybody.orbit_bounds([1, 1], 0.1), "one semi-minor axis"),
        (lambda: manybody.orbit_bounds([1, 2], [0.1, 1]), "index 1: e must"),
    ],
)
def test_unusable_arguments_are_refused(call, words):
    with pytest.raises(InputError, match=words):
        call()
