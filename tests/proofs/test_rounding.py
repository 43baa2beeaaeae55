from fractions import Fraction

import numpy as np
import pytest
from scipy import sparse

from soak.rational import exact
from syncert.errors import Undecided, UnsafeArithmetic
from syncert.network import Weights
from syncert.proofs import rounding
from syncert.proofs.rounding import DOWN, UP
from tests.proofs.modes import needs_sse, sse_mode, unsafe_modes

LEAST = 5e-324


def binary(values):
    """The floats themselves, not their spellings."""
    return np.array([Fraction(x) for x in values])


def wild(rng, n, decades=150):
    return rng.standard_normal(n) * 10 ** rng.uniform(-decades, decades, n)


@pytest.mark.parametrize("way", [UP, DOWN])
@pytest.mark.parametrize("odd", [1.0, np.inf, -np.inf, np.nan])
def test_a_step_has_the_bits_of_nextafter(way, odd):
    drawn = np.random.default_rng(0).integers(0, 0x7FF0 << 48, 3000).view(float)
    edges = [0.0, LEAST, 2.0**-1022 - LEAST, np.finfo(float).max, *np.ldexp(1.0, np.arange(-1074, 1024))]
    x = np.r_[drawn, edges, -drawn, np.negative(edges), odd, 1.0]
    for shaped in (x, x[::2], x.reshape(2, -1).T):
        before = shaped.tobytes()
        with np.errstate(all="ignore"):
            assert rounding.adjacent(shaped, way).tobytes() == np.nextafter(shaped, way).tobytes()
        assert shaped.tobytes() == before


def test_spelt_bounds_the_decimal():
    x = np.concatenate([wild(np.random.default_rng(0), 300), [0.1, 0.3, 2.0**60, -(2.0**70), 1e23, LEAST]])
    assert (binary(rounding.decimal_bound(x, DOWN)) <= exact(x)).all()
    assert (binary(rounding.decimal_bound(x, UP)) >= exact(x)).all()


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
        assert rounding.decimal_bound(x, way).tolist() == x.tolist()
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


def test_a_product_of_positive_intervals_is_bounded():
    lo = abs(wild(np.random.default_rng(3), 600)).reshape(2, -1)
    lower, upper = rounding.multiply_positive((lo[0], 3 * lo[0]), (lo[1], 3 * lo[1]))
    assert (binary(lower) <= binary(lo[0]) * binary(lo[1])).all()
    assert (binary(upper) >= binary(3 * lo[0]) * binary(3 * lo[1])).all()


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


def quotients(matrix, factor, lo, hi):
    W, ends = Weights(sparse.csr_array(np.array(matrix, float))), (np.array(lo, float), np.array(hi, float))
    return [rounding.row_ratio(W, np.array(factor, float), ends, way) for way in (DOWN, UP)]


@pytest.mark.parametrize("seed", range(20))
def test_quotients_are_bounded_closely(seed):
    rng = np.random.default_rng(seed)
    matrix, factor, x = rng.random((12, 12)), rng.random(12), abs(wild(rng, 12, 20)) * (np.arange(12) > 1)
    true = binary(factor[2:]) * (exact(matrix[2:]) @ binary(x)) / binary(x[2:])
    lower, upper = exact(quotients(matrix, factor, x, x))
    assert 0.999999 * min(true) < lower <= min(true)
    assert max(true) <= upper < 1.000001 * max(true)


@pytest.mark.parametrize("term", [1.1e-16, 1.2e-16])
def test_a_quotient_is_bounded_when_every_term_rounds_one_way(term):
    lower, upper = exact(quotients([[1.0] + [term] * 60] * 61, *[np.ones(61)] * 3))
    assert lower <= 1 + 60 * exact(term) <= upper


def test_quotients_cover_the_whole_interval():
    assert quotients([[0, 1], [1, 0]], [1, 1], [1, 2], [2, 8]) == pytest.approx([1 / 8, 8])


@pytest.mark.parametrize(
    ("weight", "factor", "lo", "hi"),
    [
        pytest.param(1, 1, [0, 0], [0, 0], id="x is 0"),
        pytest.param(1, 1, [1, 0], [1, 1], id="x may be 0"),
        pytest.param(1, 1, [1, -1], [1, 0], id="x may be negative"),
        pytest.param(1, 1, [-1, -1], [-1, -1], id="x is negative"),
        pytest.param(1, 1, [1, np.nan], [1, np.nan], id="x is unknown"),
        pytest.param(0.6, 1, [LEAST] * 2, [LEAST] * 2, id="x underflows"),
        pytest.param(LEAST, 1e300, [0.6, 0.6], [0.6, 0.6], id="the weights underflow"),
        pytest.param(1e300, LEAST, [1e-60] * 2, [1e-60] * 2, id="the factor is tiny"),
        pytest.param(1e300, 1e-80, [1e10, 1e10], [1e10, 1e10], id="the sum overflows"),
        pytest.param(1e-80, 1e-80, [1, 1], [1, 1], id="the bound is tiny"),
    ],
)
def test_a_doubtful_quotient_bounds_nothing(weight, factor, lo, hi):
    assert quotients(np.full((2, 2), weight), [factor] * 2, lo, hi) == [0, np.inf]


@pytest.mark.parametrize("weight", [0.1, 0.3, 0.5, 1 / 3, 5e-324, 3e-310, 1e23, 1e300])
@pytest.mark.parametrize("shift", [-3000, -1030, -7, 0, 11])
def test_rescaled_weights_bound_the_exact_ones(weight, shift):
    W = Weights(sparse.csr_array([[0, weight], [0, 0]]))
    lo, hi = (rounding.rescaled(W, np.array([0, shift], np.int32), way) for way in (DOWN, UP))
    true = Fraction(repr(weight)) * Fraction(2) ** shift
    assert dict(lo.exact_row(0)).get(1, 0) <= true <= dict(hi.exact_row(0))[1]


@pytest.mark.parametrize(("weight", "sign"), [(5e-324, 1), (4.4e-323, -1)])
def test_the_decimal_of_a_subnormal_weight_is_bounded_once_it_is_magnified(weight, sign):
    """The floats are about 4.94e-324 and 4.45e-323, on either side of their decimals."""
    W = Weights(sparse.csr_array([[0, weight], [0, 0]]))
    bound = rounding.rescaled(W, np.array([0, 1000], np.int32), sign * UP).csr[0, 1]
    assert sign * (exact(bound) - exact(weight) * 2**1000) >= 0


def test_a_rescaled_weight_that_overflows_has_only_a_lower_bound():
    W, exponents = Weights(sparse.csr_array([[0, 1.0], [0, 0]])), np.array([0, 2000], np.int32)
    assert 1e308 < rounding.rescaled(W, exponents, DOWN).csr[0, 1] < np.inf
    with pytest.raises(Undecided, match="overflow"):
        rounding.rescaled(W, exponents, UP)


@needs_sse
@unsafe_modes
def test_each_unsafe_mode_is_told(bits, fault):
    with pytest.raises(UnsafeArithmetic, match=fault), sse_mode(bits):
        rounding.require_standard_arithmetic()
