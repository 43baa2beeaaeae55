"""The lean definiteness check, against exact arithmetic and matrices whose spectrum is known."""

from fractions import Fraction

import numpy as np
import pytest
from scipy import sparse

from syncert.errors import Undecided
from syncert.network import Weights
from syncert.proofs import large_definite
from syncert.proofs.large_definite import NormBall, positive_definite
from syncert.proofs.real import Real

exactly = np.vectorize(lambda x: Fraction(repr(float(x))), otypes=[object])


def holds(ball, exact):
    gap = exact - np.vectorize(Fraction, otypes=[object])(ball.dense().mid)
    return np.linalg.norm(gap.astype(float), 2) <= ball.error


def ring(n, diagonal):
    """Its least eigenvalue is diagonal − 2."""
    return diagonal * np.eye(n) - np.roll(np.eye(n), 1, 0) - np.roll(np.eye(n), -1, 0)


@pytest.mark.parametrize("seed", range(5))
def test_each_operation_holds_the_exact_matrix(seed):
    random = np.random.default_rng(seed)
    X, Y, W = random.normal(size=(3, 6, 6)) * 10.0 ** random.integers(-3, 4, (3, 1, 1))
    a, b = random.normal(size=(2, 6))
    x, y = NormBall.of(X), NormBall.of(Y)
    scaled = NormBall.weights(Real.of(a), Weights(sparse.csr_array(W)), Real.of(b) / 3)
    product = exactly(a)[:, None] * exactly(W) * exactly(b) / 3
    assert holds(x, exactly(X))
    assert holds(NormBall.diagonal(Real.of(a) / 3), np.diag(exactly(a) / 3))
    assert holds(scaled, product)
    assert holds(scaled.rows(a > 0).T, product[a > 0].T)
    assert holds(x @ y - scaled + y.T, exactly(X) @ exactly(Y) - product + exactly(Y).T)
    assert (x @ y).error < 1e-13 * np.linalg.norm(X) * np.linalg.norm(Y)


def test_errors_are_carried():
    one, wide = np.eye(1), Real.between(np.array([1.0]), np.array([3.0]))
    assert (NormBall(2 * one, 1.0) @ NormBall(5 * one, 2.0)).error >= 3 * 7 - 10
    assert (NormBall(one, 1.0) - NormBall(one, 2.0)).error >= 3
    assert NormBall.weights(wide, Weights(sparse.csr_array(one)), wide).error >= 9 - 4
    assert NormBall.diagonal(wide).error >= 1


def test_roundings_are_counted_where_nothing_else_errs():
    X, Y = np.array([[1.0, 2.0**-60]]), np.ones((2, 1))
    assert (NormBall(X, 0.0) @ NormBall(Y, 0.0)).error >= 2.0**-60
    assert (NormBall(X[:, :1], 0.0) + NormBall(X[:, 1:], 0.0)).error >= 2.0**-60
    assert holds(
        NormBall.weights(Real.of(3), Weights(sparse.csr_array([[0.1]])), Real.of(1)), exactly([[0.3]])
    )


@pytest.mark.parametrize("n", [3, 40, 700])
def test_the_boundary(n):
    assert positive_definite(NormBall.of(ring(n, 2 + 1e-7)))
    assert not positive_definite(NormBall.of(ring(n, 2)))
    assert not positive_definite(NormBall.of(ring(n, 2 - 1e-13)))
    assert not positive_definite(NormBall(ring(n, 2.01), 0.0101))


def test_only_the_symmetric_part_counts():
    assert positive_definite(NormBall.of(np.array([[1.0, 9], [-9, 1]])))
    for X in (np.array([[1.0, 3], [0, 1]]), np.array([[1.0, 0], [3, 1]])):
        assert not positive_definite(NormBall.of(X))


@pytest.mark.parametrize("entry", [np.nan, np.inf, 1e200])
def test_an_overflow_proves_nothing(entry):
    assert not positive_definite(NormBall.of(np.diag([1.0, entry])))
    huge = NormBall.weights(Real.of(1e-200), Weights(sparse.csr_array([[1e-200]])), Real.of(1e300))
    assert huge.error == np.inf


def test_a_wrong_factorisation_is_not_believed(monkeypatch):
    from scipy.linalg import lapack

    monkeypatch.setattr(lapack, "dpotrf", lambda X, **_: (np.eye(len(X)), 0))
    assert not positive_definite(NormBall.of(ring(5, 1)))


def test_the_limit_names_the_memory():
    with pytest.raises(Undecided, match="60 GB"):
        large_definite.refuse_too_large(50_000)


def test_the_bounds_are_themselves_rounded_up():
    zero, tiny, odd = np.zeros((1, 1)), 2.0**-60, 1 + 2.0**-52
    assert NormBall.diagonal(Real.between(np.array([-tiny]), np.array([2.0]))).error >= 1 + Fraction(tiny)
    assert (NormBall(zero, odd) @ NormBall(zero, odd)).error >= Fraction(odd) ** 2
    assert (NormBall(zero, 1.0) + NormBall(zero, tiny)).error >= 1 + Fraction(tiny)
    assert NormBall.of(np.array([[1e-200]])).size >= 1e-200


def test_ordinary_weights_have_a_small_error():
    assert NormBall.weights(Real.of(3), Weights(sparse.csr_array([[0.1]])), Real.of(1)).error < 1e-15


@pytest.mark.parametrize(("steps", "believed"), [(67, True), (68, False)])
def test_the_rounding_of_the_residual_counts_against_the_shift(monkeypatch, steps, believed):
    """In units of 2⁻⁵² the shift is 41 and the residual √2·(steps − 41). Error and rounding add 3.5."""
    from scipy.linalg import lapack

    monkeypatch.setattr(lapack, "dpotrf", lambda X, **_: (np.array([[1 - steps * 2.0**-53]]), 0))
    assert positive_definite(NormBall(np.eye(1), 2.0**-53)) == believed
