"""The arithmetic on drawn numbers, from subnormal to overflowing, against fractions and arb."""

import math
import operator
from fractions import Fraction
from itertools import combinations

import numpy as np
from flint import arb, ctx, fmpq, fmpq_mat
from hypothesis import given
from hypothesis import strategies as st

from syncert import Network
from syncert.network import decimals
from syncert.proofs import rounding
from syncert.proofs.ball import Ball
from syncert.proofs.definite import definite
from syncert.proofs.exponential import exp, logistic
from syncert.proofs.real import Real, above, below
from tests.seeded import seeded

SHORT = st.integers(-30, 30).map(lambda k: k / 10)
"""These make ties that doubles get wrong, such as 0.1 + 0.2 − 0.3."""
EDGES = st.sampled_from([5e-324, -5e-324, 2.0**-1022, 1e-160, 1e160, 2.0**53 + 2, 1e23, -1.7e308])
NUMBERS = SHORT | EDGES | st.floats(-10, 10) | st.floats(allow_nan=False, allow_infinity=False)


def arrays(*shape, of=NUMBERS):
    size = math.prod(shape)
    return st.lists(of, min_size=size, max_size=size).map(lambda x: np.reshape(x, shape))


def meant(x):
    return np.frompyfunc(lambda value: Fraction(repr(float(value))), 1, 1)(x)


def assert_is(x, truth):
    for i, value in enumerate(truth):
        assert float(x.lo[i]) <= value <= float(x.hi[i])
        assert x.exact(i) == value
    assert x.positive().tolist() == [value > 0 for value in truth]
    assert x.negative().tolist() == [value < 0 for value in truth]


@seeded(100)
@given(NUMBERS)
def test_a_float_means_a_decimal_that_rounds_back_to_it(x):
    value = decimals.exact(x)
    lo, hi = rounding.around(np.array([x]))
    assert value == Fraction(np.format_float_scientific(x, unique=True))
    assert decimals.nearest(value) == x
    assert float(lo[0]) <= value <= float(hi[0])


@seeded(60)
@given(arrays(6, of=SHORT) | arrays(6, of=SHORT | st.floats(-1e17, 1e17)), st.integers(1, 5), st.booleans())
def test_repeated_edges_are_summed_exactly_and_rounded_once(x, cut, mean):
    runs = np.split(meant(x), [cut])
    expected = [float(sum(run) / (len(run) if mean else 1)) for run in runs]
    assert decimals.sum_runs(x, np.array([0, cut]), mean=mean).tolist() == expected


@seeded(100)
@given(arrays(2, 3))
def test_directed_sums_and_products_lie_on_their_side(pairs):
    for directed, exact in ((rounding.add, operator.add), (rounding.multiply, operator.mul)):
        lo, hi = (directed(*pairs, way).tolist() for way in (rounding.DOWN, rounding.UP))
        for k, (a, b) in enumerate(pairs.T):
            assert lo[k] <= exact(Fraction(a), Fraction(b)) <= hi[k]


OPERATIONS = {
    "add": (operator.add, operator.add),
    "subtract": (operator.sub, operator.sub),
    "multiply": (operator.mul, operator.mul),
    "maximum": (Real.maximum, np.maximum),
    "minimum": (Real.minimum, np.minimum),
    "divide": (lambda x, y: x / (abs(y) + 1), lambda x, y: x / (abs(y) + 1)),
}


@seeded(100)
@given(arrays(2), st.lists(st.tuples(st.sampled_from(list(OPERATIONS)), arrays(2)), max_size=4))
def test_any_expression_is_enclosed_and_has_its_true_sign(start, steps):
    x, truth = Real.of(start), meant(start)
    for name, operand in steps:
        ours, theirs = OPERATIONS[name]
        x, truth = ours(x, Real.of(operand)), theirs(truth, meant(operand))
    assert_is(x, truth)
    assert_is(x.total(), [sum(truth)])
    assert below(x) == -math.inf or meant(below(x)) <= min(truth)
    assert above(x) == math.inf or meant(above(x)) >= max(truth)


@seeded(60)
@given(arrays(3))
def test_a_root_is_enclosed(x):
    root = abs(Real.of(x)).sqrt()
    for lo, hi, square in zip(root.lo, root.hi, abs(meant(x)), strict=True):
        assert Fraction(lo) ** 2 <= square
        assert hi == math.inf or square <= Fraction(hi) ** 2


@seeded(80)
@given(arrays(3, 3), arrays(3))
def test_a_sparse_product_is_enclosed(A, x):
    assert_is(Network.from_matrix(A).synapses @ Real.of(x), meant(A) @ meant(x))


@seeded(60)
@given(arrays(2, 2), arrays(2, 2), arrays(2))
def test_a_ball_holds_its_matrix(X, Y, d):
    ball = (Ball.of(X) @ Ball.of(Y).T - Ball.diagonal(d)).scaled(d) + Ball.of(Y)
    truth = meant(d)[:, None] * (meant(X) @ meant(Y).T - np.diag(meant(d))) + meant(Y)
    assert [Fraction(str(entry)) for entry in ball.exact().entries()] == list(truth.flat)
    if ball.finite:
        for value, mid, rad in zip(truth.flat, ball.mid.flat, ball.rad.flat, strict=True):
            assert abs(value - Fraction(mid)) <= Fraction(rad)


@seeded(80)
@given(
    st.integers(1, 3).flatmap(lambda rank: arrays(3, rank, of=SHORT)),
    st.sampled_from([0, 1e-300, -1e-300, 1e-16, -1e-16, 1e-13, -1e-13, 0.5, -0.5]),
    arrays(3, of=st.sampled_from([1, 1, 0.3, 1e-100, 1e100])),
)
def test_definiteness_agrees_with_the_principal_minors(C, shift, d):
    """CCᵀ is often singular, so the shift decides, however small it is and however the rows are scaled."""
    ball = (Ball.of(C) @ Ball.of(C).T + Ball.diagonal(np.full(3, float(shift)))).scaled(d).T.scaled(d)
    X = meant(C) @ meant(C).T + np.diag(meant([shift] * 3))
    subsets = [rows for size in (1, 2, 3) for rows in combinations(range(3), size)]
    minors = [
        fmpq_mat([[fmpq(*X[i, j].as_integer_ratio()) for j in rows] for i in rows]).det() for rows in subsets
    ]
    assert definite(ball) == all(minor > 0 for minor in minors)
    assert definite(ball, strict=False) == all(minor >= 0 for minor in minors)


@seeded(100)
@given(SHORT | st.floats(-800, 800) | st.floats(-1e-8, 1e-8))
def test_exp_and_the_logistic_are_enclosed_tightly(x):
    with ctx.workprec(1300):
        power = arb(fmpq(*meant(x).as_integer_ratio())).exp()
        for found, truth in ((exp(Real.of(x)), power), (logistic(Real.of(x)), power / (1 + power))):
            lo, hi = float(found.lo[0]), float(found.hi[0])
            assert arb(lo) <= truth <= arb(hi)
            assert abs(x) > 690 or hi - lo <= 1e-12 * hi
