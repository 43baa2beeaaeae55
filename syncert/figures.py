"""The one rule for printing a bound: four significant digits, rounded so that it is still a bound.

Gains and margins are compared with 1, so a figure takes more digits where four would round it to 1.

>>> at_most(0.30831), at_least(3.24389), at_least(1.00009), enclosure(0.5, 0.75)
('0.3084', '3.243', '1.00009', '0.5 to 0.75')
"""

import math
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from fractions import Fraction

DIGITS = 4
_ALL_DIGITS = 17


def at_least(value: float, digits: int = DIGITS) -> str:
    """A lower bound, such as a rate or a margin, rounded down."""
    return _rounded(value, digits, ROUND_FLOOR)


def at_most(value: float | Fraction, digits: int = DIGITS) -> str:
    """An upper bound, such as a gain or a spread, rounded up."""
    return _rounded(value, digits, ROUND_CEILING)


def span(lo: float, hi: float, digits: int = DIGITS) -> str:
    """Both ends, rounded outwards."""
    return " to ".join(dict.fromkeys((at_least(lo, digits), at_most(hi, digits))))


def enclosure(lo: float, hi: float) -> str:
    """Bounds on a gain: the upper alone, if the lower is as good as equal and on the same side of 1."""
    tight = hi - lo <= 10.0**-DIGITS * hi and (lo < 1) == (hi < 1)
    return at_most(hi) if tight else span(lo, hi)


def _rounded(value: float | Fraction, digits: int, rounding: str) -> str:
    if not isinstance(value, Fraction) and not math.isfinite(value):
        return f"{value:g}"
    # A float stands for its shortest decimal, as it does in a proof.
    exact = value if isinstance(value, Fraction) else Fraction(repr(float(value)))
    for precision in range(digits, _ALL_DIGITS + 1):
        figure = (
            Context(prec=precision, rounding=rounding).divide(exact.numerator, exact.denominator).normalize()
        )
        if figure != 1:
            break
    if -4 <= figure.adjusted() < 6:
        return f"{figure:f}"
    mantissa, exponent = f"{figure:e}".split("e")
    return f"{mantissa}e{int(exponent):+03d}"
