"""The activations stated a second time: exactly if piecewise linear, and otherwise to some 50 digits."""

from decimal import Context, Decimal
from fractions import Fraction
from typing import NamedTuple

HAIR = Fraction(1, 10**45)
"""What a smooth f, or an equilibrium under one, may be off by."""
_DIGITS = Context(prec=70, Emin=-400)
_SWISH_PEAK = Fraction(2399357280515467, 10**15)


class Activation(NamedTuple):
    """That of one cell. A parameter that it lacks is 0."""

    name: str
    top: Fraction
    gamma: Fraction

    @classmethod
    def of(cls, name: str, top: Fraction, gamma: Fraction) -> "Activation":
        return cls(name, top * (name not in ("relu", "swish")), gamma * (name not in ("relu", "saturating")))

    @property
    def lipschitz(self) -> Fraction:
        steepness = self.top * self.gamma
        slopes = {"sigmoid": steepness / 4, "tanh": steepness / 2, "swish": Fraction(11, 10)}
        return (slopes | {"rectified-tanh": self.gamma}).get(self.name, Fraction(1))

    def rate_and_slope(self, x: Fraction) -> tuple[Fraction, Fraction]:
        """f(x) and f′(x)."""
        name, top, gamma = self
        if name in ("relu", "saturating"):
            capped = name == "saturating" and x >= top
            return top if capped else max(x, Fraction()), Fraction(x > 0 and not capped)
        if name == "rectified-tanh":
            share = 2 * _logistic(2 * gamma * max(x, Fraction()) / top) - 1
            return top * share, gamma * (1 - share * share) * (x >= 0)
        rise = _logistic(gamma * x)
        steepness = gamma * rise * (1 - rise)
        if name == "swish":
            return x * rise, rise + x * steepness
        if name == "sigmoid":
            return top * rise, top * steepness
        return top * (2 * rise - 1), 2 * top * steepness

    def vanishes(self, x: Fraction) -> bool:
        """Whether f(x) is exactly 0. Far out, a smooth f is smaller than its digits here can show."""
        if self.name in ("relu", "saturating", "rectified-tanh"):
            return x <= 0
        return x == 0 and self.name != "sigmoid"

    def slope_range(self, lo: Fraction, hi: Fraction) -> tuple[Fraction, Fraction]:
        peak = _SWISH_PEAK / (self.gamma or 1)
        inside = [Fraction(), peak, -peak, (max(lo, Fraction()) + min(hi, self.top or hi)) / 2]
        slopes = [self.rate_and_slope(x)[1] for x in (lo, hi, *inside) if lo <= x <= hi]
        return min(slopes), max(slopes)


def _logistic(y: Fraction) -> Fraction:
    if abs(y) > 150:
        return Fraction(y > 0)
    fall = _DIGITS.exp(_DIGITS.divide(Decimal(-y.numerator), Decimal(y.denominator)))
    return Fraction(_DIGITS.divide(1, _DIGITS.add(1, fall)))
