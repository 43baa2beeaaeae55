import itertools
import operator
from fractions import Fraction

import numpy as np
import pytest
from scipy import sparse

from soak.rational import exact
from syncert.errors import Undecided
from syncert.network import Weights
from syncert.proofs import real
from syncert.proofs.real import Real, above, below

RNG = np.random.default_rng(0)
A, B = RNG.standard_normal((2, 200)) * 10 ** RNG.uniform(-3, 3, (2, 200))
WHOLE = RNG.integers(1, 2**50, (2, 200)).astype(float)
ENDS = [(a, b) for a, b in itertools.combinations_with_replacement((-7.0, -2.0, 0.0, 3.0, 5.0), 2)]


def holds(x, true):
    assert [x.exact(i) for i in range(len(x))] == list(true)
    assert all(Fraction(lo) <= value <= Fraction(hi) for lo, hi, value in zip(x.lo, x.hi, true, strict=True))
    assert np.allclose(x.lo, x.hi, rtol=1e-9, atol=1e-9)


@pytest.mark.parametrize("rule", [operator.add, operator.sub, operator.mul])
@pytest.mark.parametrize(
    ("a", "b"), [(A, B), (A, abs(B)), (abs(A), abs(B)), (WHOLE[0], WHOLE[1]), (WHOLE[0] * 8, -WHOLE[1])]
)
def test_arithmetic_encloses_the_rationals(rule, a, b):
    holds(rule(Real.of(a), b), rule(exact(a), exact(b)))


@pytest.mark.parametrize("value", [Fraction(7), Fraction(2**53 + 1), Fraction(-(2**60) - 1), Fraction(1, 2)])
def test_a_fraction_keeps_its_value(value):
    holds(Real.of(value), [value])


def test_comparisons_agree_with_the_rationals():
    x = Real.of(np.array([0.1, 0.1, 0.1, 0.1, 0.1])) * 3
    y = np.array([0.2, 0.29999999999999993, 0.3, 0.30000000000000004, 0.4])
    assert x.exceeds(y).tolist() == [True, True, False, False, False]
    assert Real.of(y).exceeds(x).tolist() == [False, False, False, True, True]
    assert Real.of(0.3).exceeds(y).tolist() == [True, True, False, False, False]


def test_other_operations_enclose_the_rationals():
    x, true = Real.of(A), exact(A)
    holds(x / abs(B), true / abs(exact(B)))
    holds(Real.of(WHOLE[0]).reciprocal(), 1 / exact(WHOLE[0]))
    holds(abs(x), abs(true))
    holds(x.maximum(B), np.maximum(true, exact(B)))
    holds(x.minimum(B), np.minimum(true, exact(B)))
    holds(x.where(B > 0, B), np.where(B > 0, true, exact(B)))
    holds(x[B > 0], true[B > 0])
    holds(x * Fraction(1, 3), true / 3)
    holds(Real.fractions(true / 7), true / 7)


@pytest.mark.parametrize("values", [A, WHOLE[0] * 8, -WHOLE[0] * 8, A[:1], A[:0]])
def test_the_total_is_enclosed(values):
    holds(Real.of(values).total(), [sum(exact(values))])


def test_wide_intervals_give_the_extremes_of_their_corners():
    for (a, b), (c, d) in itertools.product(ENDS, ENDS):
        x, y = (Real.between(np.array([lo]), np.array([hi])) for lo, hi in ((a, b), (c, d)))
        cases = [(x * y, [a * c, a * d, b * c, b * d]), (x - y, [a - d, b - c])]
        cases += [(x.maximum(y), [max(a, c), max(b, d)]), (x.where(np.array([False]), y), [c, d])]
        cases += [(abs(x), [abs(a), abs(b), abs(np.clip(0, a, b))])]
        for z, corners in cases:
            assert (z.lo[0], z.hi[0]) == pytest.approx((min(corners), max(corners)))


def test_a_reciprocal_covers_its_whole_interval():
    x = Real.between(np.array([2.0, 0.0, -1.0]), np.array([4.0, 4.0, 4.0])).reciprocal()
    assert x.lo == pytest.approx([0.25] * 3)
    assert x.hi == pytest.approx([0.5, np.inf, np.inf])
    with pytest.raises(ZeroDivisionError):
        Real.of(np.array([1.0, 0.0])).reciprocal()


def test_square_roots():
    root = Real.of(WHOLE[0]).sqrt()
    for lo, hi, square in zip(root.lo, root.hi, WHOLE[0], strict=True):
        assert Fraction(lo) ** 2 <= square <= Fraction(hi) ** 2
    wide = Real.between(np.array([4.0, 0.0, 0.0]), np.array([9.0, 1.0, 0.0])).sqrt()
    assert (wide.lo, wide.hi) == (pytest.approx([2, 0, 0]), pytest.approx([3, 1, 0]))
    assert Real.of(0.81).sqrt().exact(0) == Fraction(9, 10)
    with pytest.raises(Undecided):
        Real.of(2).sqrt().exact(0)


@pytest.mark.parametrize("signed", [False, True])
@pytest.mark.parametrize("x", [A[:30], abs(A[:30])])
def test_a_matrix_product_is_enclosed(signed, x):
    matrix = np.random.default_rng(1).uniform(-signed, 1, (30, 30))
    holds(Weights(sparse.csr_array(matrix)) @ Real.of(x), exact(matrix) @ exact(x))


@pytest.mark.parametrize("lo", [1 - 2.0**-47, 0.5, 0.0, -1.0])
def test_a_matrix_product_covers_the_whole_interval(lo):
    y = Weights(sparse.csr_array(3 * np.eye(2))) @ Real.between(np.array([lo, 1.0]), np.ones(2))
    assert y.lo[0] <= 3 * lo
    assert y.hi[0] >= 3
    assert y.lo[1] == pytest.approx(3)


def test_ties_are_settled_in_decimals():
    x = Real.of(np.array([0.1, 0.1, 0.1])) + 0.2 - np.array([0.3, 0.29999999999999993, 0.30000000000000004])
    assert x.positive().tolist() == [False, True, False]
    assert x.negative().tolist() == [False, False, True]
    assert x.nonzero().tolist() == [False, True, True]


@pytest.mark.parametrize(("lo", "hi"), [(-1.0, 1.0), (0.0, 1.0), (np.nan, np.nan)])
def test_an_unknown_sign_is_undecided(lo, hi):
    with pytest.raises(Undecided):
        Real.between(np.array([lo]), np.array([hi])).positive()


def test_too_many_ties_are_undecided(monkeypatch):
    monkeypatch.setattr(real, "MOST_TIES", 2)
    with pytest.raises(Undecided, match="too many"):
        (Real.of(np.full(3, 0.1)) - 0.1).positive()


def test_above_and_below_bound_the_spelling():
    for x in A:
        assert exact(below(Real.between(np.array([x]), np.array([x + 1])))) <= Fraction(x)
        assert exact(above(Real.between(np.array([x - 1]), np.array([x])))) >= Fraction(x)
    assert (below(Real.of(np.array([1.0, 2.0]))), above(Real.of(np.array([1.0, 2.0])))) == (1, 2)
