import pickle

import numpy as np
import pytest

from trisight import InputError, lagrange

R = np.hypot(0.966552, np.sqrt(0.098758))
FIRST = (1.9328, 1.9653, R, 0.966552 / R)
SECOND = (1.9132, 2.0071, 0.981321, 0.871321)
METHODS = ("newton-r", "newton-rho", "iteration", "gauss", "interpolation")


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("start", [None, "table-i", "table-x", "P"])
def test_every_method_reaches_the_first_examples_root_from_every_start(method, start):
    root = lagrange.refine(*FIRST, method, start)
    assert root.converged
    assert [root.r, root.rho] == pytest.approx([2.83015799949, 1.84610444936], abs=1e-10)


@pytest.mark.parametrize("method", METHODS[:2])
def test_newton_reaches_the_root_beside_the_observer(method):
    root = lagrange.refine(*SECOND, method, "observer")
    assert [root.r, root.rho] == pytest.approx([1.02508960067, 0.0498968086329], abs=1e-10)


def test_the_iteration_is_repelled_by_the_root_beside_the_observer():
    assert lagrange.refine(*SECOND, "iteration", 0.05).rho == pytest.approx(1.8124183089)


def test_interpolation_takes_over_where_the_slope_vanishes():
    root = lagrange.refine(*SECOND, start=lagrange.count_roots(*SECOND).r0)
    assert abs(root.iterates.slope[0]) < 1e-10
    assert root.r == pytest.approx(2.71058141627, abs=1e-10)


def test_gauss_equation_holds_at_the_angle_of_each_root_for_either_sign_of_q():
    for equations in (SECOND, (-0.9, -1.0, 1.0, -0.6)):
        (m, q), (_, _, radius, cos_psi) = lagrange.gauss_equation(*equations), equations
        found = lagrange.roots(*equations)
        z = np.arctan2(radius * np.sqrt(1 - cos_psi**2), found.rho + radius * cos_psi)
        z = z[: found.count]
        assert m > 0 and len(z) > 0
        assert np.sin(z - q) == pytest.approx(m * np.sin(z) ** 4, abs=1e-12)


@pytest.mark.parametrize("method", METHODS)
def test_asteroids_near_opposition_are_refined_to_the_farthest_root(method):
    rng = np.random.default_rng(1)
    P = rng.uniform(1, 40, (50, 100))
    equations = P, P + rng.uniform(-0.05, 0.05, P.shape), 1.0, rng.uniform(0.5, 0.999, 100)
    root = lagrange.refine(*equations, method, threads=2)
    every = lagrange.roots(*equations)
    farthest = every.rho.max(axis=-1, where=np.arange(3) < every.count[..., None], initial=0)
    assert root.rho == pytest.approx(farthest, rel=1e-10)
    assert np.array_equal(np.isfinite(root.iterates.rho).sum(axis=-1), root.steps + 1)
    assert np.array_equal(root.rho, lagrange.refine(*equations, method, threads=1).rho)


@pytest.mark.parametrize("method", METHODS)
def test_nan_never_counts_as_converged(method):
    root = lagrange.refine([np.nan, FIRST[0]], *FIRST[1:], method)
    assert root.converged.tolist() == [False, True]
    assert np.isnan(root.rho[0])


def test_a_refinement_cut_short_gives_its_iterates_but_no_root():
    root = lagrange.refine(*FIRST, "iteration", 1.83, most_steps=1)
    assert not root.converged and np.isnan(root.rho)
    assert root.iterates.rho == pytest.approx([1.83, 1.8446], abs=5e-5)


def test_no_equations_give_no_roots():
    root = lagrange.refine([], [], 1, 0.9)
    assert root.rho.shape == (0,) and len(root.iterates.rho) == 0


def test_an_unknown_name_is_refused_with_the_choices():
    with pytest.raises(InputError, match="newton-rho"):
        lagrange.refine(*FIRST, "halley")
    with pytest.raises(InputError, match="table-x"):
        lagrange.refine(*FIRST, start="table-z")


def U(equations, r):
    P, Q, R, cos_psi = equations
    return r**2 - (R * cos_psi + P - Q / r**3) ** 2 - R**2 * (1 - cos_psi**2)


def test_interpolation_is_his_formula_from_the_last_two_values():
    root = lagrange.refine(*SECOND, "interpolation", 2.828, second=2.5)
    r1, r2, r3 = (root.iterates.r[k : k + 3] for k in range(3))
    U1, U2 = U(SECOND, r1), U(SECOND, r2)
    assert r3 == pytest.approx(r1 - (r2 - r1) / (U2 - U1) * U1, abs=1e-12)
    assert root.iterates.rule.tolist() == ["start", "trial", *["interpolation"] * (root.steps - 1)]
    assert root.r == pytest.approx(2.71058141627, abs=1e-10)
    with pytest.raises(InputError, match="only for"):
        lagrange.refine(*SECOND, second=2.5)


def test_interpolation_parts_close_roots_and_needs_no_slope():
    close = lagrange.refine(2.01, 2, 1, 0.1, "interpolation", [1.0, 1.025])
    assert close.r == pytest.approx([1.00374497999, 1.01911757484], abs=1e-10)
    flat = lagrange.refine(*SECOND, "interpolation", lagrange.count_roots(*SECOND).r0)
    assert flat.r == pytest.approx(2.71058141627, abs=1e-10)
    assert not lagrange.refine(*SECOND, "interpolation", 2.0, second=2.0).converged


def test_iterates_name_their_rules_and_still_unpack_as_five():
    starts = [lagrange.count_roots(*SECOND).r0, 2.7105814]
    iterates = lagrange.refine(*SECOND, start=starts).iterates
    assert iterates.rule[:, :3].tolist() == [
        ["start", "interpolation", "newton"],
        ["start", "newton", ""],
    ]
    assert len(pickle.loads(pickle.dumps(iterates)).rule) == 2 and len(iterates) == 5
    for method in ("iteration", "gauss"):
        assert set(lagrange.refine(*FIRST, method).iterates.rule[1:]) == {method}
