"""`lagrange.roots` against the polynomial of degree eight."""

import numpy as np
import pytest

import trisight as ts
from support.lagrange_roots import KINDS, polynomial_roots, usual


@pytest.mark.parametrize("kind", KINDS)
def test_the_roots_are_mpmaths_in_number_and_to_nine_digits(kind):
    coefficients = kind(np.random.default_rng(1), 100)
    found = ts.lagrange.roots(*coefficients)
    for row, equations in enumerate(zip(*coefficients, strict=True)):
        expected = np.reshape(polynomial_roots(*equations), (-1, 2))
        count = len(expected)
        assert found.count[row] == count, equations
        assert found.rho[row, :count] == pytest.approx(expected[:, 0], rel=1e-9, abs=0)
        assert found.r[row, :count] == pytest.approx(expected[:, 1], rel=1e-9, abs=0)
        assert np.isnan([found.rho[row, count:], found.r[row, count:]]).all()


@pytest.mark.parametrize(
    "equations", [(2, 1, 1, 1), (2, 0.01, 1, -1), (-1, -3, 1, -1), (0, -1, 1, 0), (2, 1.5, 1, 0)]
)
def test_opposition_conjunction_and_quadrature_are_ordinary(equations):
    found = ts.lagrange.roots(*equations)
    expected = [rho for rho, _ in polynomial_roots(*equations)]
    assert found.rho[: found.count] == pytest.approx(expected, rel=1e-12)


def test_without_the_suns_pull_the_root_is_p():
    assert ts.lagrange.roots([2.5, -2.5, 0], 0, 1, 0.3).count.tolist() == [1, 0, 0]
    assert ts.lagrange.roots(2.5, 0, 1, 0.3).rho[0] == pytest.approx(2.5, rel=1e-15)


def test_the_observers_own_place_is_not_a_root():
    found = ts.lagrange.roots(2, 2, 1, 0.5)
    assert found.count == 1
    assert found.rho[0] > 1


def test_threads_and_neighbours_change_no_bit():
    p, *others = usual(np.random.default_rng(2), 5000)
    p[::7] = np.nan
    together = ts.lagrange.roots(p, *others, threads=3)
    assert not together.count[::7].any() and together.count.sum() > 2000
    assert np.array_equal(np.isfinite(together.rho).sum(axis=1), together.count)
    assert together.rho.tobytes() == ts.lagrange.roots(p, *others, threads=1).rho.tobytes()
    for row in range(30):
        alone = ts.lagrange.roots(p[row], *(column[row] for column in others))
        assert alone.rho.tobytes() == together.rho[row].tobytes()


def test_the_arguments_broadcast():
    found = ts.lagrange.roots([[2.0], [3.0]], 2, 1, [0.1, 0.2, 0.3, 0.4])
    assert (found.count.shape, found.rho.shape, found.r.shape) == ((2, 4), (2, 4, 3), (2, 4, 3))


def test_a_value_outside_the_domain_is_named_with_its_index():
    with pytest.raises(ts.InputError, match=r"cos_psi .* 1\.5 at index 1"):
        ts.lagrange.roots(2, 2, 1, [0.5, 1.5])
    with pytest.raises(ts.InputError, match="R must be positive"):
        ts.lagrange.roots(2, 2, 0, 0.5)
