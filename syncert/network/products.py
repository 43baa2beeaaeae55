"""Products of decimals, exact where a float can hold them, so that 0.1 × 3 is 0.3."""

import numpy as np

from syncert.types import Floats, Indices

_UNIQUE_BELOW = 1e15
"""Two decimals of at most 15 digits never round to the same float."""
_POWERS = np.array([float(10**places) for places in range(23)])
"""The powers of ten that are floats."""


def product(*factors: Floats) -> Floats:
    """Entry by entry: exact up to 15 digits and 22 decimal places, and otherwise in floating point."""
    digits, places = zip(*map(_digits, factors), strict=True)
    with np.errstate(over="ignore", invalid="ignore"):
        whole, shift, rounded = np.prod(digits, axis=0), np.sum(places, axis=0), np.prod(factors, axis=0)
    fits = (np.abs(whole) < _UNIQUE_BELOW) & (shift < len(_POWERS))
    return np.asarray(np.where(fits, whole / _POWERS[np.where(fits, shift, 0)], rounded))


def _digits(values: Floats) -> tuple[Floats, Indices]:
    """Whole numbers m and the least k with values = m/10^k. Where there is no short m, it is NaN."""
    distinct, which = np.unique(values, return_inverse=True)
    digits, places = np.full(len(distinct), np.nan), np.zeros(len(distinct), int)
    for k, power in enumerate(_POWERS):
        left = np.flatnonzero(np.isnan(digits) & (np.abs(distinct) < _UNIQUE_BELOW / power))
        whole = np.rint(distinct[left] * power)
        found = whole / power == distinct[left]
        digits[left[found]], places[left[found]] = whole[found], k
    return digits[which], places[which]
