"""The Routh–Hurwitz test, for one polynomial of balls and for a family over a half-line.

Coefficients run from the constant term up. With a positive leading one, all roots have Re λ < 0 exactly when
every condition is positive. A polynomial whose roots have Re λ ≤ 0 is a limit of such ones, so its conditions
are at least 0: one negative condition proves a root with Re λ > 0.
"""

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Any, TypeAlias

from flint import arb, arb_poly

from syncert.proofs.ball import rational

Element: TypeAlias = Any
"""Of any commutative ring: a ball, a rational, or a polynomial in further unknowns."""


def conditions(coefficients: Sequence[Element]) -> list[Element]:
    """For degree n, the first n − 1 leading minors of the Hurwitz matrix, and then the constant term."""
    n = len(coefficients) - 1
    zero = coefficients[0] * 0
    # Laplace's expansion needs no division, so a pivot near 0 does no harm.
    minors: dict[tuple[int, ...], Element] = {(): zero + 1}
    leading = []
    for row in range(n - 1):
        larger: dict[tuple[int, ...], Element] = {}
        for used, minor in minors.items():
            for column in range(n - 1):
                power = n - 1 - 2 * column + row
                if column in used or not 0 <= power <= n:
                    continue
                key = tuple(sorted((*used, column)))
                sign = (-1) ** sum(other > column for other in used)
                larger[key] = larger.get(key, zero) + minor * coefficients[power] * sign
        minors = larger
        leading.append(minors[tuple(range(row + 1))])
    return [*leading, coefficients[0]]


def positive_between(coefficients: Sequence[arb], lo: Fraction, hi: Fraction | None) -> bool:
    """Whether Descartes' rule shows the polynomial to be positive on [lo, hi]. None stands for infinity."""
    moved = _substituted(coefficients, lo, Fraction(1) if hi is None else hi - lo)
    if hi is not None:
        # t → 1/(1 + t) takes [0, ∞] onto [0, 1].
        moved = _substituted(moved[::-1], Fraction(1), Fraction(1))
    return all(value >= 0 for value in moved) and bool(moved[0] > 0 and (hi is None or moved[-1] > 0))


def positive_on_half_line(coefficients: Sequence[arb], cuts: Sequence[Fraction]) -> bool:
    """Whether the polynomial is shown to be positive on [0, ∞), piece by piece between increasing `cuts`."""
    ends = [Fraction(), *cuts]
    pieces = all(lo < hi and positive_between(coefficients, lo, hi) for lo, hi in pairwise(ends))
    return pieces and positive_between(coefficients, ends[-1], None)


def _substituted(coefficients: Sequence[arb], offset: Fraction, slope: Fraction) -> list[arb]:
    """The coefficients of p(offset + slope·t), with as many entries as p has, and at least one."""
    line = arb_poly([arb(rational(offset)), arb(rational(slope))])
    composed = arb_poly(list(coefficients))(line)
    return [composed[power] for power in range(max(len(coefficients), 1))]
