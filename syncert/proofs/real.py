"""Vectors of exact numbers, whose signs are decided by intervals first and by rationals if need be."""

import math
import operator
from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import lru_cache, reduce

import numpy as np

from syncert.errors import Undecided
from syncert.frozen import Frozen, freeze
from syncert.network import Weights, decimals
from syncert.proofs import rounding
from syncert.proofs.rounding import DOWN, UP
from syncert.types import Floats, Indices, Mask

MOST_TIES = 50_000
"""How many entries one comparison may settle in rationals."""


class Real(Frozen):
    """An exact vector x, held as floats lo ≤ x ≤ hi and a recipe that gives entry i as a fraction.

    A vector of length 1 serves as a scalar.
    """

    __array_ufunc__ = None  # so that numpy never treats it as an object to broadcast

    lo: Floats
    hi: Floats
    exact: Callable[[int], Fraction]

    def __init__(self, lo: Floats, hi: Floats, exact: Callable[[int], Fraction]) -> None:
        lo.setflags(write=False)
        hi.setflags(write=False)
        only = _remembered(exact) if len(lo) == 1 else None
        vars(self).update(lo=lo, hi=hi, exact=(lambda _: only(0)) if only else exact)

    @classmethod
    def of(cls, value: "Operand") -> "Real":
        """Floats stand for their shortest decimal spelling."""
        if isinstance(value, Real):
            return value
        if isinstance(value, int | float):
            return _scalar(float(value))
        return _fraction(value) if isinstance(value, Fraction) else _decimals(value)

    @classmethod
    def fractions(cls, values: Iterable[Fraction]) -> "Real":
        exact = list(values)
        near = np.array([decimals.nearest(value) for value in exact], np.float64)
        same = np.array([x == value for x, value in zip(near.tolist(), exact, strict=True)], bool)
        with np.errstate(over="ignore", under="ignore"):
            lo, hi = (np.where(same, near, np.nextafter(near, way)) for way in (DOWN, UP))
        return cls(lo, hi, exact.__getitem__)

    @classmethod
    def between(cls, lo: Floats, hi: Floats) -> "Real":
        """An unknown vector, of which only bounds are known."""

        def unknown(_: int) -> Fraction:
            raise Undecided("an inequality is a tie to within rounding")

        return cls(lo, hi, unknown)

    def __len__(self) -> int:
        return len(self.lo)

    @property
    def near(self) -> Floats:
        """An approximation, for search and for messages."""
        return self.lo.copy() if self.lo is self.hi else self.lo / 2 + self.hi / 2

    def __getitem__(self, cells: Mask | Indices) -> "Real":
        chosen = np.flatnonzero(cells) if cells.dtype == bool else cells
        return Real(self.lo[chosen], self.hi[chosen], lambda i: self.exact(int(chosen[i])))

    def broadcast(self, n: int) -> "Real":
        """A scalar as a vector of n entries."""
        return self[np.zeros(n, int)] if len(self) != n else self

    def where(self, cells: Mask, other: "Operand") -> "Real":
        """Self on `cells`, and `other` elsewhere."""
        rest = Real.of(other)
        lo, hi = np.where(cells, self.lo, rest.lo), np.where(cells, self.hi, rest.hi)
        return Real(lo, hi, lambda i: self.exact(i) if cells[i] else rest.exact(i))

    def __neg__(self) -> "Real":
        return Real(0.0 - self.hi, 0.0 - self.lo, lambda i: -self.exact(i))

    def __abs__(self) -> "Real":
        lo, hi = 0.0 - self.hi, 0.0 - self.lo
        lo, hi = np.maximum(np.maximum(self.lo, lo), 0.0), np.maximum(self.hi, hi)
        return Real(lo, hi, lambda i: abs(self.exact(i)))

    def __add__(self, other: "Operand") -> "Real":
        y = Real.of(other)
        lo, hi = rounding.add(self.lo, y.lo, DOWN), rounding.add(self.hi, y.hi, UP)
        return self._combined(y, lo, hi, operator.add)

    def __sub__(self, other: "Operand") -> "Real":
        return self + -Real.of(other)

    def __mul__(self, other: "Operand") -> "Real":
        y = Real.of(other)
        if len(y) == 1 and y.lo[0] == y.hi[0] == 1:
            return self
        least = rounding.least(y.lo)
        if least > 0 and rounding.least(self.lo) > 0:
            lo, hi = rounding.multiply_positive((self.lo, self.hi), (y.lo, y.hi))
            return self._combined(y, lo, hi, operator.mul)
        if least >= 0:
            lo = rounding.multiply(self.lo, np.where(self.lo < 0, y.hi, y.lo), DOWN)
            hi = rounding.multiply(self.hi, np.where(self.hi < 0, y.lo, y.hi), UP)
            return self._combined(y, lo, hi, operator.mul)
        corners = [(a, b) for a in (self.lo, self.hi) for b in (y.lo, y.hi)]
        lo = reduce(np.minimum, (rounding.multiply(a, b, DOWN) for a, b in corners))
        hi = reduce(np.maximum, (rounding.multiply(a, b, UP) for a, b in corners))
        return self._combined(y, lo, hi, operator.mul)

    def __truediv__(self, other: "Operand") -> "Real":
        return self * Real.of(other).reciprocal()

    @rounding.quiet
    def reciprocal(self) -> "Real":
        """1/x, for x > 0."""
        if not (self.hi > 0).all():
            raise ZeroDivisionError("the reciprocal is defined for positive numbers only")
        hi = np.where(self.lo > 0, np.nextafter(1 / self.lo, UP), np.inf)
        return Real(np.maximum(np.nextafter(1 / self.hi, DOWN), 0.0), hi, lambda i: 1 / self.exact(i))

    @rounding.quiet
    def sqrt(self) -> "Real":
        """√x, for x ≥ 0. An irrational entry has bounds but no fraction."""

        def exact(i: int) -> Fraction:
            square = self.exact(i)
            root = Fraction(math.isqrt(square.numerator), math.isqrt(square.denominator))
            if root * root != square:
                raise Undecided("an irrational number lies too near the boundary to be compared")
            return root

        lo = np.maximum(np.nextafter(np.sqrt(np.maximum(self.lo, 0.0)), DOWN), 0.0)
        return Real(lo, np.where(self.hi == 0, 0.0, np.nextafter(np.sqrt(self.hi), UP)), exact)

    def maximum(self, other: "Operand") -> "Real":
        y = Real.of(other)
        return self._combined(y, np.maximum(self.lo, y.lo), np.maximum(self.hi, y.hi), max)

    def minimum(self, other: "Operand") -> "Real":
        return -(-self).maximum(-Real.of(other))

    def total(self) -> "Real":
        """The sum of the entries, as a scalar."""
        lo, hi = self.lo, self.hi
        while len(lo) != 1:
            pad = (0, len(lo) % 2 if len(lo) else 2)
            lo, hi = np.pad(lo, pad), np.pad(hi, pad)
            lo, hi = rounding.add(lo[::2], lo[1::2], DOWN), rounding.add(hi[::2], hi[1::2], UP)
        return Real(lo, hi, lambda _: sum(map(self.exact, range(len(self))), Fraction()))

    def __rmatmul__(self, W: Weights) -> "Real":
        if W.has_negative:
            return W.excitation @ self - W.inhibition @ self
        entry = _remembered(self.exact)
        return Real(*self._product(W), lambda i: sum((w * entry(j) for j, w in W.exact_row(i)), Fraction()))

    @rounding.quiet
    def _product(self, W: Weights) -> tuple[Floats, Floats]:
        # Where lo ≥ share·hi with share near 1, one sparse product gives both bounds.
        share = math.nextafter(min(rounding.least((self.lo / self.hi)[self.hi > 0]), 1.0), DOWN)
        if rounding.least(self.lo) >= 0 and share > 1 - 2.0**-46:
            lo, hi = rounding.sums(W, self.hi)
            return np.maximum(rounding.multiply(lo, share, DOWN), 0.0), hi
        return rounding.product(W, self.lo, DOWN), rounding.product(W, self.hi, UP)

    def exceeds(self, other: "Operand") -> Mask:
        """Exactly which entries are above those of `other`."""
        y = Real.of(other)
        result = self.lo > y.hi
        # Written so that a NaN bound, should one arise, counts as a tie.
        decided = result | (self.hi <= y.lo)
        if np.count_nonzero(decided) == len(decided):
            return result
        ties = np.flatnonzero(~decided)
        if len(ties) > MOST_TIES:
            raise Undecided(
                f"{len(ties):,} inequalities are ties to within rounding, too many to settle exactly"
            )
        result[ties] = [self.exact(i) > y.exact(i) for i in ties.tolist()]
        return result

    def positive(self) -> Mask:
        return self.exceeds(_ZERO)

    def negative(self) -> Mask:
        return _ZERO.exceeds(self)

    def nonzero(self) -> Mask:
        return self.positive() | self.negative()

    def _combined(
        self, y: "Real", lo: Floats, hi: Floats, rule: Callable[[Fraction, Fraction], Fraction]
    ) -> "Real":
        return Real(lo, hi, lambda i: rule(self.exact(i), y.exact(i)))


Operand = Real | Fraction | float | Floats


def _remembered(exact: Callable[[int], Fraction]) -> Callable[[int], Fraction]:
    """`exact` with a cache. functools.cache takes longer to set up than most vectors take to compute."""
    known: dict[int, Fraction] = {}
    return lambda i: known[i] if i in known else known.setdefault(i, exact(i))


def _decimals(values: Floats) -> Real:
    x = np.array(values, np.float64, ndmin=1)
    return Real(*rounding.around(x), lambda i: decimals.exact(x[i]))


@lru_cache(maxsize=256)
def _scalar(value: float) -> Real:
    # Every obligation shares these, so their flags must not be set back either.
    return Real(*freeze(rounding.around(np.array([value]))), lambda _: decimals.exact(value))


_ZERO = _scalar(0.0)


def _fraction(value: Fraction) -> Real:
    whole = value.denominator == 1 and abs(value.numerator) < 2**53
    return _scalar(float(value.numerator)) if whole else Real.fractions([value])


def summed(terms: Iterable[Real]) -> Real:
    """Of at least one vector. Unlike a chain of additions, its recipe does not recurse."""
    kept = list(terms)
    bounds = reduce(Real.__add__, kept)
    return Real(bounds.lo, bounds.hi, lambda i: sum((term.exact(i) for term in kept), Fraction()))


def tiled(values: Real, x: Real) -> Real:
    """A scalar as it is, or else `values` repeated for each of the vectors that lie end to end in `x`."""
    if len(values) in (1, len(x)):
        return values
    return values[np.tile(np.arange(len(values)), len(x) // len(values))]


def above(x: Real) -> float:
    """A float whose decimal spelling is no less than any entry of `x`."""
    return float(rounding.decimal_bound(x.hi, UP).max())


def below(x: Real) -> float:
    """A float whose decimal spelling is no more than any entry of `x`."""
    return float(rounding.decimal_bound(x.lo, DOWN).min())
