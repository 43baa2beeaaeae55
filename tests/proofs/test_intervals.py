import itertools
import math
from decimal import Decimal, localcontext
from fractions import Fraction

import pytest
from flint import arb, ctx

from syncert.proofs.intervals import (
    above,
    ball,
    below,
    between,
    bounds,
    in_words,
    sigmoid,
    sigmoid_slope,
    sign,
)


def holds(x, value):
    lo, hi = bounds(x)
    return max(Decimal(lo), Decimal(repr(lo))) <= value <= min(Decimal(hi), Decimal(repr(hi)))


def test_a_float_is_its_decimal():
    assert sign(ball(0.1) + ball(0.2) - ball(0.3)) == 0
    assert sign(ball(0.1) + ball(0.2) - ball(0.30000000000001)) == -1
    assert holds(ball(5e-324), Decimal("5e-324"))


def test_bounds_go_outward_and_keep_whole_numbers():
    assert Fraction(below(ball(Fraction(1, 3)))) < Fraction(1, 3) < Fraction(above(ball(Fraction(1, 3))))
    assert bounds(ball(3)) == (3, 3)
    assert below(ball(Fraction(1, 10**400))) <= 0 < above(ball(Fraction(1, 10**400)))
    assert below(ball(10**400)) < math.inf == above(ball(10**400))
    assert bounds(arb("nan")) == (-math.inf, math.inf)


@pytest.mark.parametrize(("lo", "hi"), [(-3, 2), (0.1, 0.1), (5, 40), (-800, -700), (-1e-9, 1e-9)])
def test_the_sigmoid_and_its_slope_hold_every_value(lo, hi):
    with localcontext(prec=60):
        for k in range(11):
            x = Decimal(repr(lo)) + (Decimal(repr(hi)) - Decimal(repr(lo))) * k / 10
            value = 1 / (1 + (-x).exp())
            assert holds(sigmoid(between(lo, hi)), value)
            assert holds(sigmoid_slope(between(lo, hi)), value * (1 - value))


def test_they_are_tight_on_wide_balls():
    assert bounds(sigmoid(between(0, math.log(3)))) == pytest.approx((0.5, 0.75))
    assert bounds(sigmoid_slope(between(-1, math.log(3)))) == pytest.approx((3 / 16, 1 / 4))
    for wide in (between(-1e300, 1e300), arb("nan")):
        assert bounds(sigmoid(wide)) == pytest.approx((0, 1), abs=1e-8)
        assert bounds(sigmoid_slope(wide)) == pytest.approx((0, 0.25), abs=1e-8)


def test_a_sign_is_known_only_away_from_zero():
    assert [sign(x) for x in (ball(0), between(0, 1), between(-1, 1e-9), arb("nan"))] == [0] * 4
    assert (sign(ball(5e-324)), sign(ball(-5e-324))) == (1, -1)


def test_bounds_hold_both_ends_of_a_wide_ball():
    lo, hi = bounds(between(0.1, 0.7))
    assert 0.1 - 1e-8 < lo < 0.1
    assert 0.7 < hi < 0.7 + 1e-8


@pytest.mark.parametrize("value", [0.1, 0.3, 1e23, 2.0**60, -(2.0**60)])
def test_bounds_hold_when_read_as_decimals(value):
    # Each ball is one float exactly, and its shortest spelling is another number.
    assert holds(arb(value), Decimal(value))


def test_a_ball_finer_than_a_float_is_not_rounded_to_a_whole_number():
    with ctx.workprec(200):
        assert below(ball(3 - Fraction(1, 10**30))) < 3 < above(ball(3 + Fraction(1, 10**30)))


@pytest.mark.parametrize("base", [0.1, 0.3, 1.0, 1e23, 1e-310, 5e-324])
def test_bounds_hold_anywhere_between_two_floats(base):
    with ctx.workprec(200):
        for side, eighths in itertools.product((1, -1), range(-8, 9)):
            value = side * (Fraction(base) + Fraction(math.ulp(base)) * eighths / 8)
            assert holds(ball(value), value)


@pytest.mark.parametrize(
    ("x", "words"), [("0", "0"), ("1.2345 +/- 1e-9", "1.23"), ("1.5 +/- 0.4999", "[1.00009, 2]")]
)
def test_a_figure_is_printed_only_if_its_digits_are_right(x, words):
    assert in_words(arb(x), 3) == words
