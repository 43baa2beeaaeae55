"""The interval of each weight in a family.

An edge of size w, before the scale, may have any size from (1 − share)·max(w − count, 0) to
(1 + share)·(w + count). So an error neither changes a sign nor adds an edge; only a hull, or a cell of either
sign, does. In a hull the least and the greatest weight are each widened in that way.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from syncert.errors import InputError
from syncert.frozen import Frozen
from syncert.models.rate.family.hull import Hull
from syncert.network import Weights
from syncert.network.decimals import as_integers
from syncert.types import Floats, Mask


class Sizes(NamedTuple):
    """Bounds on the magnitudes of the weights of one sign, before the share and the scale."""

    least: Weights
    most: Weights


@dataclass(frozen=True, eq=False)
class WeightRanges(Frozen):
    stated: Weights
    """A cell of either sign is excitatory here."""
    either: Mask
    share: float = 0.0
    count: float = 0.0
    hull: Hull | None = None

    @property
    def pattern(self) -> Weights:
        """It has a stored entry for each edge that some member has."""
        return self.stated if self.hull is None else self.hull.largest

    @property
    def ends(self) -> tuple[Floats, Floats]:
        """The least and greatest weight of each such edge, before the errors."""
        return (self.stated.csr.data,) * 2 if self.hull is None else (self.hull.lo, self.hull.hi)

    @cached_property
    def excitation(self) -> Sizes:
        if self._by_share_alone:
            return Sizes(self.stated.excitation, self.stated.excitation)
        lo, hi = self.ends
        return Sizes(self._sizes(np.where(self._unsigned, 0.0, lo), -1), self._sizes(hi, 1))

    @cached_property
    def inhibition(self) -> Sizes:
        if self._by_share_alone:
            return Sizes(self.stated.inhibition, self.stated.inhibition)
        lo, hi = self.ends
        return Sizes(self._sizes(-hi, -1), self._sizes(np.where(self._unsigned, hi, -lo), 1))

    @cached_property
    def magnitude(self) -> Weights:
        """The greatest of either sign."""
        return self._sizes(self.pattern.magnitude.csr.data, 1) if self.count else self.pattern.magnitude

    @property
    def _by_share_alone(self) -> bool:
        return self.hull is None and not self.count and not self.either.any()

    @property
    def _unsigned(self) -> Mask:
        return np.asarray(self.either[self.pattern.csr.indices])

    def _sizes(self, weights: Floats, way: int) -> Weights:
        """The positive `weights`, each moved up or down by the count."""
        sizes = np.where(weights > 0, np.maximum(_moved(weights, way * self.count), 0.0), 0.0)
        if not np.isfinite(sizes).all():
            raise InputError("uncertainty.counts makes a weight overflow; use smaller units")
        csr = self.pattern.csr
        matrix = sparse.csr_array((sizes, csr.indices.copy(), csr.indptr.copy()), csr.shape)
        matrix.eliminate_zeros()
        return Weights(matrix)


def _moved(values: Floats, step: float) -> Floats:
    """values + step as decimals: exact for short ones, such as counts, and else a little further."""
    if not step:
        return values
    scaled = as_integers(np.append(values, step))
    if scaled is not None and np.abs(scaled[0]).max() < 1e14:
        whole, power = scaled
        return np.asarray((whole[:-1] + whole[-1]) / power)
    with np.errstate(over="ignore"):
        return np.asarray(values + step + np.copysign(2.0**-50 * (np.abs(values) + abs(step)) + 2e-323, step))
