"""Short decimals for the values that a sweep or a suggestion tries, since people will retype them."""

import math
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal

_VAST = 1e15


def format_exact(value: float) -> str:
    """With every digit, because a rounded threshold may lie on the side that is not certified."""
    return repr(value).removesuffix(".0")


def next_decimal(value: float, towards: float, digits: int) -> float:
    """The first decimal of so many digits that lies strictly past `value`, on the way to `towards`."""
    context = Context(prec=digits, rounding=ROUND_CEILING if towards > value else ROUND_FLOOR)
    return float(context.plus(Decimal(repr(math.nextafter(value, towards)))))


def short_middle(a: float, b: float) -> float | None:
    """The shortest decimal near the middle of two values, or None if no float lies between them.

    Ends of one sign that are far apart are halved on a log scale, as is a vast range that holds 0.
    """
    lo, hi = sorted((a, b))
    if lo < 0 < hi and max(-lo, hi) < 4 * min(-lo, hi):
        return 0.0
    centre = lo / 2 + hi / 2
    if (lo > 0 and hi > 4 * lo) or (hi < 0 and lo < 4 * hi):
        centre = math.copysign(math.sqrt(abs(lo)) * math.sqrt(abs(hi)), lo)
    if lo <= 0 <= hi and max(-lo, hi) > _VAST:
        centre = math.copysign(math.sqrt(max(-lo, hi)), centre)
    slack = min(centre - lo, hi - centre) / 4
    spellings = (float(f"{centre:.{digits}g}") for digits in range(1, 18))
    return next((value for value in spellings if abs(value - centre) <= slack and lo < value < hi), None)
