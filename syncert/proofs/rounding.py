"""Directed rounding, assuming only IEEE 754 doubles that round to nearest. Exact zeros stay exact.

An `envelope` proof is replayed in these bounds, so their last bit is part of the certificate format.
"""

import math
from fractions import Fraction

import numpy as np

from syncert.errors import Undecided, UnsafeArithmetic
from syncert.network import Weights
from syncert.types import Floats, Indices

UP, DOWN = np.inf, -np.inf
EPSILON = 2.0**-52
"""Twice the relative error of one rounding."""
TINY = 2.0**-1000
"""Far more than any one underflow can lose."""
_MODERATE = 1e-90
"""A product of three numbers above this cannot underflow."""
_LARGEST, _SMALLEST_NORMAL = np.finfo(np.float64).max, 2.0**-1022

quiet = np.errstate(over="ignore", under="ignore", invalid="ignore", divide="ignore")


def require_standard_arithmetic() -> None:
    """A library built with -ffast-math can make the whole process flush tiny numbers to zero."""
    if _SMALLEST_NORMAL / 4 * 4 != _SMALLEST_NORMAL:
        fault = "flushes subnormal numbers to zero"
    elif not 1 - EPSILON / 8 == 1 + EPSILON / 8 == 1:
        fault = "does not round to the nearest number"
    else:
        return
    raise UnsafeArithmetic(
        f"this process {fault}, so no proof can be checked; a library that was loaded earlier may have set "
        "that mode, so run syncert in a process of its own"
    )


def least(x: Floats) -> float:
    """The least entry, or NaN if there is one. On a short vector `min` takes several times as long."""
    return float(x[x.argmin()]) if len(x) else np.inf


def adjacent(x: Floats, way: float) -> Floats:
    """`np.nextafter` towards UP or DOWN, to the last bit, and several times as fast on a long vector.

    Read as an integer, the bits of a finite double count its magnitude in steps. So the next one up has
    1 more from +0 on, and 1 less below 0. Adding 0 turns −0 into +0, and a step down mirrors one up.
    """
    if np.size(x) < 2000 or x.dtype != np.float64 or not np.isfinite(x).all():
        return np.nextafter(x, way)
    moved = x + 0.0 if way > 0 else 0.0 - x
    bits = moved.view(np.int64)
    bits += (bits >> 63) | 1
    return moved if way > 0 else np.negative(moved, moved)


@quiet
def around(x: Floats) -> tuple[Floats, Floats]:
    """Bounds on the decimals that the floats `x` stand for."""
    whole = (x == np.rint(x)) & (np.abs(x) < 2.0**53)
    if np.count_nonzero(whole) == whole.size:
        return x, x
    return np.where(whole, x, adjacent(x, DOWN)), np.where(whole, x, adjacent(x, UP))


def decimal_bound(x: Floats, way: float) -> Floats:
    """A bound on the decimals that the floats `x` stand for, on the side `way`, which is UP or DOWN."""
    return around(x)[int(way > 0)]


def decimal_below(value: Fraction) -> float:
    """A float whose shortest decimal is no more than `value`. That decimal is within half a step of it."""
    return math.nextafter(float(value), DOWN)


@quiet
def add(a: Floats, b: Floats, way: float) -> Floats:
    total = a + b
    return np.where((a == 0) | (b == 0) | (total == 0), total, adjacent(total, way))


@quiet
def multiply(a: Floats, b: Floats | float, way: float) -> Floats:
    return np.where(np.logical_and(a, b), adjacent(a * b, way), 0.0)


@quiet
def multiply_positive(a: tuple[Floats, Floats], b: tuple[Floats, Floats]) -> tuple[Floats, Floats]:
    """Bounds on the product of two intervals above 0, which has no exact zero to keep."""
    return adjacent(a[0] * b[0], DOWN), adjacent(a[1] * b[1], UP)


def sums(W: Weights, x: Floats) -> tuple[Floats, Floats]:
    """Bounds on W·x, for W ≥ 0 and x ≥ 0, from one floating-point product.

    In a row of m terms each passes through at most m + 1 roundings, that of its weight included, in whatever
    order they are summed. No term is negative, so the relative error is below (m + 2)·EPSILON.
    """
    y = W.times(x)
    return _bound(W, x, y, DOWN), _bound(W, x, y, UP)


@quiet
def _bound(W: Weights, x: Floats, y: Floats, way: float) -> Floats:
    """One of the bounds of `sums`, from the product y."""
    error = (W.row_lengths + 2) * EPSILON
    bound = multiply(y, 1 + error, UP) if way > 0 else multiply(np.minimum(y, _LARGEST), 1 - error, DOWN)
    if W.smallest * min(1.0, least(x[x > 0])) < TINY:
        # Each term may have underflowed, or its weight may have. A row with no such term is exactly 0.
        fed = W.csr @ (x > 0).astype(float) > 0
        lost = np.where(fed, W.row_lengths * 2.0**-1070 * max(1.0, x.max()), 0.0)
        bound = add(bound, lost, UP) if way > 0 else add(bound, -lost, DOWN)
    return bound if way > 0 else np.maximum(bound, 0.0)


@quiet
def row_ratio(W: Weights, factor: Floats, x: tuple[Floats, Floats], way: float) -> float:
    """A bound on factor∘(W·x)/x in every row where x ≠ 0, for W ≥ 0 and x between two vectors.

    It is the trivial one, 0 or ∞, unless x is surely ≥ 0, is not 0, and nothing underflows or overflows.
    Beyond those of `sums` there are then four roundings, of which the last is that of the bound's spelling.
    """
    (lo, hi), trivial = x, max(way, 0.0)
    rows = np.logical_or(lo, hi)
    if not (least(lo[rows]) > _MODERATE and least(factor) > _MODERATE and W.smallest > _MODERATE):
        return trivial
    above, below = (hi, lo) if way > 0 else (lo, hi)
    quotients = (W.times(above) * factor / below)[rows]
    greatest = -least(-quotients)
    bound = greatest if way > 0 else least(quotients)
    if not _MODERATE < bound <= greatest < np.inf:
        return trivial
    return bound * (1 + math.copysign((W.longest_row + 3) * EPSILON, way))


def product(W: Weights, x: Floats, way: float) -> Floats:
    """A bound on W·x, for W ≥ 0 and x of either sign."""
    if not (W.edges and x.any()):
        return np.zeros(len(W))
    if least(x) >= 0:
        return _bound(W, x, W.times(x), way)
    above, below = np.maximum(x, 0), np.maximum(-x, 0)
    return add(_bound(W, above, W.times(above), way), -_bound(W, below, W.times(below), -way), way)


@quiet
def rescaled(W: Weights, exponents: Indices, way: float) -> Weights:
    """A bound on each entry of D⁻¹WD, for W ≥ 0 and D = diag(2^exponents). D⁻¹WD has the radius of W.

    One step covers the decimal that a weight stands for, and one that of the result. Scaling by a power of 2
    is exact in between, unless it leaves the range of floats.
    """
    csr, towards = W.csr.copy(), max(way, 0.0)
    shifts = (exponents[csr.indices] - exponents[W.rows()]).clip(-4000, 4000)
    entries = np.nextafter(np.ldexp(np.nextafter(csr.data, towards), shifts), towards)
    if not np.isfinite(entries).all():
        raise Undecided("the exponents of the proof make a weight overflow")
    csr.data = np.where(entries < TINY, TINY if way > 0 else 0.0, entries)
    csr.eliminate_zeros()
    return Weights(csr)
