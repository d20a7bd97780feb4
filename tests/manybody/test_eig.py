import mpmath as mp
import numpy as np
import pytest
import scipy.linalg
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy.optimize import linear_sum_assignment

from support.strict import assert_close, assert_equal
from trisight import InputError, TrisightError
from trisight.linalg import eig

EPS = np.finfo(float).eps


def paired(found, expected):
    """`found` in the order that best matches `expected`."""
    expected = np.asarray(expected)
    cost = abs(expected[:, None] - found) / (abs(expected[:, None]) + abs(found) + 1e-300)
    return found[linear_sum_assignment(cost)[1]]


def solved(matrix):
    """The eigenvalues, once the pairs have been checked against their equation."""
    values, vectors = eig(matrix)
    size = abs(matrix).max() or 1.0
    residual = (matrix / size) @ vectors - vectors * (
        values.real / size + 1j * (values.imag / size)
    )
    assert abs(residual).max() <= 30 * len(matrix) * EPS
    assert_close(np.linalg.norm(vectors, axis=0), 1, rtol=1e-14)
    return values


def exact_eigenvalues(matrix):
    with mp.workdps(70):
        return [complex(value) for value in mp.eig(mp.matrix(matrix.tolist()), right=False)]


@given(st.integers(1, 30), st.integers(0, 2**32), st.booleans())
def test_random_matrices_agree_with_lapack(n, seed, symmetric):
    matrix = np.random.default_rng(seed).normal(size=(n, n))
    matrix = matrix + matrix.T if symmetric else matrix
    ours, theirs = eig(matrix), np.linalg.eig(matrix)
    order = abs(theirs.eigenvalues[:, None] - ours.eigenvalues).argmin(axis=1)
    assert sorted(order) == list(range(n))
    assert_close(ours.eigenvalues[order], theirs.eigenvalues, rtol=0, atol=1e-11)
    cosines = (ours.eigenvectors[:, order].conj() * theirs.eigenvectors).sum(axis=0)
    assert_close(abs(cosines), 1, rtol=1e-12)
    assert np.isrealobj(ours.eigenvectors) == (theirs.eigenvalues.imag == 0).all()


@given(st.integers(1, 7).flatmap(lambda n: arrays(float, (n, n), elements=st.integers(-2, 2))))
def test_sparse_integer_matrices_keep_their_characteristic_polynomial(matrix):
    assert_close(np.poly(solved(matrix)), np.poly(matrix).round(), rtol=0, atol=1e-8)


def test_a_200_by_200_matrix_agrees_with_lapack():
    matrix = np.random.default_rng(0).normal(size=(200, 200))
    expected = np.linalg.eigvals(matrix)
    assert_close(paired(solved(matrix), expected), expected, rtol=0, atol=1e-11)


def graded(kind, orders, rng, n=7):
    scale = rng.permutation(np.logspace(0, -orders, n))
    both = np.sqrt(np.outer(scale, scale))
    noise = rng.normal(size=(n, n))
    return {
        "rows": scale[:, None] * noise,
        "columns": noise * scale,
        "both": both * noise,
        "definite": both * (noise @ noise.T + np.eye(n)),
        "indefinite": both * (noise + noise.T),
        "planets": np.diag(scale) + 0.1 * scale.min() * noise,
        "rotations": np.kron(np.diag(scale[:4]), [[1, 2], [-2, 1]])
        + 0.1 * scale[:4].min() * rng.normal(size=(8, 8)),
    }[kind]


@pytest.mark.parametrize("orders", [6, 14, 30])
@pytest.mark.parametrize(
    "kind", ["rows", "columns", "both", "definite", "indefinite", "planets", "rotations"]
)
def test_graded_matrices_keep_relative_accuracy_in_any_order(kind, orders):
    matrix = graded(kind, orders, np.random.default_rng(orders))
    expected = exact_eigenvalues(matrix)
    for variant in (matrix, matrix.T, matrix[::-1, ::-1]):
        assert_close(paired(solved(variant), expected), expected, rtol=1e-13)


def test_balancing_undoes_a_wild_change_of_units():
    rng = np.random.default_rng(1)
    matrix, units = rng.normal(size=(6, 6)), 10.0 ** rng.uniform(-100, 100, 6)
    expected = np.linalg.eigvals(matrix)
    found = solved(matrix * units[:, None] / units)
    assert_close(paired(found, expected), expected, rtol=1e-12)


@pytest.mark.parametrize("scale", [1e-305, 1e-170, 1e170, 1e307])
@pytest.mark.parametrize("symmetric", [False, True])
def test_huge_and_tiny_scales_only_scale_the_eigenvalues(scale, symmetric):
    matrix = np.random.default_rng(2).normal(size=(6, 6))
    matrix = matrix + matrix.T if symmetric else matrix
    expected = np.linalg.eigvals(matrix)
    assert_close(paired(solved(matrix * scale) / scale, expected), expected, rtol=1e-13)


def test_the_whole_range_of_doubles_fits_in_one_matrix():
    assert_equal(eig(np.diag([1e308, 5e-324, 1])).eigenvalues, [1e308, 5e-324, 1])
    assert_close(np.sort(eig([[0, 1e300], [1e-300, 0]]).eigenvalues), [-1, 1], rtol=1e-15)
    assert_equal(eig([[0, -5e-324], [5e-324, 0]]).eigenvalues.imag, [5e-324, -5e-324])


@pytest.mark.parametrize("n", [2, 3, 4, 7, 32])
def test_a_cyclic_permutation_has_the_roots_of_unity(n):
    expected = np.exp(2j * np.pi * np.arange(n) / n)
    assert_close(paired(solved(np.roll(np.eye(n), 1, axis=0)), expected), expected, rtol=1e-14)


def weakly_coupled_swaps(h):
    return np.array([[0, 1, 0, 0], [1, 0, h, 0], [0, -h, 0, 1], [0, 0, 1, 0]])


HARD = {
    "zero": np.zeros((4, 4)),
    "ones": np.ones((30, 30)),
    "rank one": np.outer(np.arange(1.0, 40), np.arange(39.0) % 5),
    "jordan": np.eye(40) + np.eye(40, k=1),
    "nilpotent": np.eye(40, k=-1),
    "nearly nilpotent": np.eye(12, k=1) + 1e-30 * np.eye(12, k=-11),
    "defective pair": np.kron(np.eye(20), [[0, 1], [-1, 0]]) + np.eye(40, k=2),
    "companion": scipy.linalg.companion(np.poly(np.arange(1.0, 21))),
    "grcar": sum(np.eye(50, k=k) for k in range(4)) - np.eye(50, k=-1),
    "frank": np.triu(np.minimum.outer(np.arange(16.0, 0, -1), np.arange(16.0, 0, -1)), -1),
    "hilbert": scipy.linalg.hilbert(14),
    "skew": np.eye(9, k=1) - np.eye(9, k=-1),
    **{f"swaps {h}": weakly_coupled_swaps(h) for h in (1e-3, 1e-7, 1e-11, 1e-15)},
}


@pytest.mark.parametrize("name", HARD)
def test_defective_and_stubborn_matrices_are_solved(name):
    matrix = HARD[name]
    assert_close(solved(matrix).sum(), np.trace(matrix), rtol=1e-12, atol=1e-13)


def test_a_hidden_jordan_block_splits_only_by_the_root_of_round_off():
    assert_close(solved(np.array([[5.0, 4], [-1, 1]])), 3, rtol=1e-7)


@pytest.mark.parametrize("values", [[1, 1, 1, 2, 2, 3], [0, 0, 0, 0, 1, 1]])
def test_a_symmetric_matrix_has_orthonormal_vectors_where_values_repeat(values):
    basis = np.linalg.qr(np.random.default_rng(3).normal(size=(6, 6))).Q
    matrix = basis * values @ basis.T
    found, vectors = eig((matrix + matrix.T) / 2)
    assert found.dtype == vectors.dtype == float
    assert_close(np.sort(found), values, atol=1e-14)
    assert_close(vectors.T @ vectors, np.eye(6), atol=1e-14)


def test_a_triangular_matrix_gives_its_diagonal_in_order():
    lower = np.tril(np.random.default_rng(4).normal(size=(5, 5)))
    assert_equal(solved(lower), np.diag(lower))
    assert_equal(solved(lower.T), np.diag(lower))
    assert_equal(eig(np.diag([3, 1, 2])).eigenvectors, np.eye(3))


def test_conjugates_are_adjacent_with_the_positive_one_first():
    values, vectors = eig(np.random.default_rng(5).normal(size=(12, 12)))
    upper = np.flatnonzero(values.imag > 0)
    assert len(upper) > 1
    assert_equal(values[upper + 1], values[upper].conj())
    assert_equal(vectors[:, upper + 1], vectors[:, upper].conj())


@pytest.mark.parametrize("shape", [(0, 0), (1, 1), (0, 3, 3), (2, 0, 0), (2, 3, 1, 1)])
def test_empty_and_single_entry_matrices_come_back_as_from_numpy(shape):
    matrix = np.full(shape, -2)
    for ours, theirs in zip(eig(matrix), np.linalg.eig(matrix), strict=True):
        assert_equal(ours, theirs.real, strict=True)


def test_a_stack_equals_its_matrices_whatever_the_threads_and_layout():
    stack = np.random.default_rng(6).normal(size=(3, 6000, 3, 3))
    values, vectors = eig(stack, threads=1)
    assert_close(stack @ vectors, vectors * values[..., None, :], rtol=0, atol=1e-13)
    assert_equal(eig(np.asfortranarray(stack), threads=3).eigenvectors, vectors)
    assert_equal(eig(stack[2, 5999]).eigenvectors, vectors[2, 5999])


@pytest.mark.parametrize(
    ("matrix", "words"),
    [
        (np.ones((2, 3)), r"square.*\(2, 3\)"),
        (np.ones(3), "square"),
        (2.0, "square"),
        ([[1, np.nan], [0, 1]], r"finite, but entry \[0, 1\] is NaN"),
        ([np.eye(2), np.full((2, 2), np.inf)], "matrix 1 of the stack"),
        ([[1j, 0], [0, 1]], "real numbers"),
        ([[1, 2], [3]], "real numbers"),
    ],
)
def test_an_unusable_matrix_is_refused(matrix, words):
    with pytest.raises(InputError, match=words):
        eig(matrix)


def test_an_eigenvalue_beyond_double_precision_is_an_error():
    with pytest.raises(TrisightError, match="too large"):
        eig(np.full((3, 3), 1e308))
