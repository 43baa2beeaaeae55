"""Scalar ball arithmetic. A comparison of balls is true only if it holds of all their points.

So `x > 0` is a proof, but `not x > 0` is not. Everything here is rigorous at whatever precision flint has.
"""

import math
from fractions import Fraction

from flint import arb, fmpq

from syncert.figures import at_least, at_most
from syncert.network import decimals


def ball(value: float | Fraction) -> arb:
    """A ball around a rational, or around the decimal that a finite float stands for."""
    exact = value if isinstance(value, Fraction | int) else decimals.exact(value)
    return arb(fmpq(exact.numerator, exact.denominator))


def between(lo: float | Fraction, hi: float | Fraction) -> arb:
    """A ball that holds the whole interval."""
    return ball(lo).union(ball(hi))


def sign(x: arb) -> int:
    """+1 or −1 if all of `x` has that sign, and 0 if the sign is unknown."""
    return 1 if x > 0 else -1 if x < 0 else 0


def below(x: arb) -> float:
    """A float that, like its decimal spelling, is no more than any point of `x`. It may be −inf."""
    if not x.is_finite():
        return -math.inf
    end = x.lower()
    near = float(end)
    if abs(near) < 2.0**53 and near.is_integer() and end == near:
        return near
    # Rounding to nearest is monotone, so whatever rounds to the float before `near` is below `end`.
    return math.nextafter(near, -math.inf)


def above(x: arb) -> float:
    """A float that, like its decimal spelling, is no less than any point of `x`. It may be inf."""
    return 0.0 - below(-x)


def bounds(x: arb) -> tuple[float, float]:
    return below(x), above(x)


def in_words(x: arb, digits: int) -> str:
    """A number that is right to its last digit, or else "[lo, hi]". Up to six digits.

    A ball may be wide even when its signs settle a claim, and then its middle is no fact.
    """
    if abs(x) < 1e-300:
        return "0"
    if 2 * 10**digits * x.rad() < abs(x.mid()) < 1e300:
        return f"{float(x):.{digits}g}"
    return f"[{at_least(below(x), digits)}, {at_most(above(x), digits)}]"


def sigmoid(x: arb) -> arb:
    """1/(1 + e^−x). It rises, so its ends bound it tightly however wide `x` is."""
    if not x.is_finite():
        return between(0, 1)
    return _sigmoid(x.lower()).union(_sigmoid(x.upper()))


def sigmoid_slope(x: arb) -> arb:
    """The derivative of the sigmoid, which is even and falls with |x|."""
    if not x.is_finite():
        return between(0, 0.25)
    return _slope(x.abs_upper()).union(_slope(x.abs_lower()))


def _sigmoid(x: arb) -> arb:
    # Only ever the exponential of a negative number, which cannot blow up.
    if x > 0:
        return 1 / (1 + (-x).exp())
    small = x.exp()
    return small / (1 + small)


def _slope(size: arb) -> arb:
    small = (-size).exp()
    return small / ((1 + small) * (1 + small))
