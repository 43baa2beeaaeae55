from fractions import Fraction

import numpy as np
import pytest
from scipy import sparse

from soak.rational import exact
from syncert.network import Weights
from syncert.proofs import rounding
from syncert.proofs.rounding import DOWN, UP

LEAST = 5e-324


def binary(values):
    """The floats themselves, not their spellings."""
    return np.array([Fraction(x) for x in values])


def wild(rng, n, decades=150):
    return rng.standard_normal(n) * 10 ** rng.uniform(-decades, decades, n)


def test_spelt_bounds_the_decimal():
    x = np.concatenate([wild(np.random.default_rng(0), 300), [0.1, 0.3, 2.0**60, -(2.0**70), 1e23, LEAST]])
    assert (binary(rounding.spelt(x, DOWN)) <= exact(x)).all()
    assert (binary(rounding.spelt(x, UP)) >= exact(x)).all()


def test_a_decimal_below_a_fraction_is_below_and_near():
    for value in 1 / exact(np.random.default_rng(0).random(300)):
        assert value * (1 - Fraction(1, 2**50)) < exact(rounding.decimal_below(value)) <= value


def test_the_least_entry_does_not_hide_a_nan():
    assert rounding.least(np.array([2.0, -1.0, 3.0])) == -1
    assert np.isnan(rounding.least(np.array([-1.0, np.nan])))
    assert rounding.least(np.zeros(0)) == np.inf


def test_small_whole_numbers_and_zeros_stay_exact():
    x, zero = np.array([0.0, 3.0, -7.0]), np.zeros(3)
    for way in (DOWN, UP):
        assert rounding.spelt(x, way).tolist() == x.tolist()
        assert rounding.add(x, zero, way).tolist() == rounding.add(zero, x, way).tolist() == x.tolist()
        assert not rounding.add(x, -x, way).any()
        assert not rounding.multiply(x, zero, way).any()
        assert not rounding.multiply(zero, np.full(3, np.inf), way).any()


@pytest.mark.parametrize("decades", [1, 150])
def test_sums_and_products_are_bounded(decades):
    rng = np.random.default_rng(decades)
    a, b = (np.append(wild(rng, 300, decades), tiny) for tiny in ([1e-200, -1e-200], [1e-200, 1e-200]))
    for bound, true in ((rounding.add, binary(a) + binary(b)), (rounding.multiply, binary(a) * binary(b))):
        assert (binary(bound(a, b, DOWN)) <= true).all()
        assert (binary(bound(a, b, UP)) >= true).all()


def rows(*entries):
    matrix = np.zeros((max(map(len, entries)),) * 2)
    for i, row in enumerate(entries):
        matrix[i, : len(row)] = row
    return matrix


@pytest.mark.parametrize(
    ("matrix", "x"),
    [
        pytest.param(rows([1.0] + [1.1e-16] * 60), np.ones(61), id="every term is rounded away"),
        pytest.param(rows([1.0] + [1.2e-16] * 60), np.ones(61), id="every term is rounded up"),
        pytest.param(rows([0.4] * 40), np.full(40, LEAST), id="every product underflows"),
        pytest.param(rows([0.6] * 40), np.full(40, LEAST), id="every product is rounded up from underflow"),
        pytest.param(rows([LEAST] * 3, [3 * LEAST]), np.full(3, 1e300), id="the weights underflow"),
        pytest.param(rows([1e-200] * 40), np.full(40, 2e-124), id="small weights and small entries"),
    ],
)
def test_a_product_is_bounded_at_its_worst(matrix, x):
    lower, upper = rounding.sums(Weights(sparse.csr_array(matrix)), x)
    true = exact(matrix[:2]) @ binary(x)
    assert (binary(lower[:2]) <= true).all()
    assert (binary(upper[:2]) >= true).all()
    assert lower.min() >= 0
    assert not upper[2:].any()


def test_an_overflow_leaves_a_finite_lower_bound():
    lower, upper = rounding.sums(Weights(sparse.csr_array([[1e308, 1e308], [0, 0]])), np.ones(2))
    assert 1e308 < lower[0] < np.finfo(float).max * (1 - 2e-16)
    assert upper[0] == np.inf


@pytest.mark.parametrize("low", [0, -1])
def test_a_product_with_either_sign_is_bounded(low):
    rng = np.random.default_rng(1)
    matrix, x = rng.random((25, 25)), rng.uniform(low, 1, 25)
    W, true = Weights(sparse.csr_array(matrix)), exact(matrix) @ binary(x)
    assert (binary(rounding.product(W, x, DOWN)) <= true).all()
    assert (binary(rounding.product(W, x, UP)) >= true).all()


@pytest.mark.parametrize("least", [1.0, 1e-310])
def test_the_whole_error_bound_is_kept(least):
    rng = np.random.default_rng(2)
    matrix, x = rng.random((40, 40)), np.append(rng.random(39), least)
    W = Weights(sparse.csr_array(matrix))
    (lower, upper), y, error = rounding.sums(W, x), binary(W.csr @ x), Fraction(42, 2**52)
    assert (binary(lower) <= y * (1 - error)).all()
    assert (binary(upper) >= y * (1 + error)).all()
