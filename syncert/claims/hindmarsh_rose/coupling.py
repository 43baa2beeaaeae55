"""The hypotheses on the synapses, and the spectral figures that the claims are stated in.

With every row of C summing to k: κ = k·g_s, A = C/k, and Π projects out the vector 1.
"""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeVar

import numpy as np
from scipy import sparse

from syncert.claims.claim import NotApplicable
from syncert.errors import Undecided
from syncert.frozen import Frozen, freeze
from syncert.models.hindmarsh_rose import CHEMICAL_SYNAPSES, HindmarshRoseModel, by_row_sums, laplacian
from syncert.network import Weights, decimals
from syncert.network.decimals import exact
from syncert.proofs.ball import Ball
from syncert.proofs.real import Real
from syncert.proofs.spectrum import Extreme
from syncert.types import Mask, Sparse

T = TypeVar("T")

SYNAPSES = "if chemical synapses act, none inhibits or is delayed, and all cells have one in-degree k"

HANDLES = frozenset({CHEMICAL_SYNAPSES})

_GAPS_ALONE = {"g_s": 0}
_WIDEST = 1e100
_MOST_FILL = 5_000_000


@dataclass(frozen=True, eq=False)
class Coupling(Frozen):
    """The coupling of a model whose synchronous manifold is invariant."""

    model: HindmarshRoseModel
    k: Fraction
    """The weighted in-degree; 0 if no chemical synapse acts."""

    @classmethod
    def of(cls, model: HindmarshRoseModel) -> "Coupling":
        require_excitatory(model)
        require_moderate(model.network.gaps)
        if not model.chemical:
            return cls(model, Fraction())
        if model.delayed:  # for the analyses, which do not come through the checker
            raise NotApplicable("the chemical synapses have delays")
        require_moderate(model.network.synapses)
        return cls(model, _in_degree(model) * exact(model.network.scale))

    @property
    def kappa(self) -> Fraction:
        return self.k * exact(self.model.g_s)

    @property
    def components(self) -> int:
        """How many components the gap junctions have."""
        return int(self.model.network.gaps.components.max()) + 1

    @property
    def A(self) -> Sparse:
        return by_row_sums(self.model.network.synapses.csr)

    @property
    def symmetric(self) -> bool:
        """Whether A is symmetric because C is, and has equal row sums even before normalising."""
        W = self.model.network.synapses
        return bool((W.csr != W.csr.T).nnz == 0 and not _unequal(W).any())

    @property
    def uniform(self) -> bool:
        """Whether each cell hears all the others alike, and not itself."""
        W = self.model.network.synapses
        if (W.row_lengths != len(W) - 1).any() or W.csr.diagonal().any():
            return False
        rows = W.csr.data.reshape(len(W), -1)
        return bool((rows == rows[:, :1]).all())

    def extreme(self, name: str) -> Extreme:
        """`lambda_2` of the unscaled gap junctions, or `alpha_min`, `alpha_max`, `rho` or `norm` of A."""
        network = self.model.network
        W = network.gaps if name == "lambda_2" else network.synapses
        # A row's sum, a division by it, and the weight's own spelling.
        roundings = int(W.row_lengths.max()) + 4
        makers = {
            "lambda_2": lambda: Extreme.least(laplacian(W.csr), roundings, laplacian=True),
            "alpha_min": lambda: Extreme.least(self.A, roundings),
            "alpha_max": lambda: Extreme.greatest(self.A, roundings),
            "rho": lambda: Extreme.norm(self.A, roundings, projected=True),
            "norm": lambda: _relative_to_first(self.A, roundings + 2),
        }
        return remembered(W, f"extreme {name}", makers[name])


def remembered(W: Weights, key: str, make: Callable[[], T]) -> T:
    """What depends on `W` alone is worked out once, for all claims and all points of a sweep."""
    known = vars(W)
    if key not in known:
        known[key] = freeze(make())
    value: T = known[key]
    return value


def require_excitatory(model: HindmarshRoseModel) -> None:
    if model.chemical and model.network.synapses.has_negative:
        cells = model.network.synapses.column_signs[1]
        raise NotApplicable("the proof needs C ≥ 0, but these cells inhibit", cells, None, _GAPS_ALONE)


def require_moderate(W: Weights) -> None:
    """So that nothing overflows, and the rounding of every weight is relative."""
    if W.edges and not (W.smallest >= 1 / _WIDEST and W.csr.data.max() <= _WIDEST):
        raise Undecided(f"the weights should lie between {1 / _WIDEST:g} and {_WIDEST:g}; change the units")


def _in_degree(model: HindmarshRoseModel) -> Fraction:
    W = model.network.synapses
    failure = "cells in one state receive different currents and cannot stay in step"
    if (unfed := W.row_lengths == 0).any():
        raise NotApplicable(f"{failure}, as no chemical synapse reaches these", unfed, None, _GAPS_ALONE)
    if model.normalise_inputs:
        return Fraction(1)
    if (unequal := _unequal(W)).any():
        sums = W.csr.sum(axis=1)
        lo, hi = sums.min(), sums.max()
        span = f"from {lo:.4g} to {hi:.4g}" if hi > 1.001 * lo else f"near {lo:.4g}, but not exactly equal"
        reason = f"the chemical in-degrees are unequal ({span}), so {failure}; these differ from the median"
        excess = np.abs(sums - np.median(sums))
        raise NotApplicable(reason, unequal, excess, {"normalise_inputs": True}, _GAPS_ALONE)
    return sum((weight for _, weight in W.exact_row(0)), Fraction())


def _unequal(W: Weights) -> Mask:
    """Exactly which rows, none of them empty, have another sum than the median row."""

    def compare() -> Mask:
        usual = int(np.argsort(W.csr.sum(axis=1))[len(W) // 2])
        # Whole numbers spare us a fraction for every weight.
        if (whole := decimals.as_integers(W.csr.data)) is not None:
            totals = np.add.reduceat(whole[0], W.csr.indptr[:-1])
            return np.asarray(totals != totals[usual])
        sums = W @ Real.of(np.ones(len(W)))
        return (sums - sums.exact(usual)).nonzero()

    return remembered(W, "unequal rows", compare)


def _relative_to_first(A: Sparse, roundings: int) -> Extreme:
    """The norm of A − I in the coordinates x_i − x_1."""
    if A.shape[0] * int(A.indptr[1]) > A.nnz + _MOST_FILL:
        raise Undecided("the first cell has too many inputs to take coordinates relative to it", "memory")
    identity, ones = sparse.eye_array(A.shape[0] - 1), sparse.csr_array(np.ones((A.shape[0] - 1, 1)))
    rest, first = A[1:, 1:], ones @ A[[0], 1:]
    return Extreme.norm(rest - identity - first, roundings, projected=False, size=rest + identity + first)


def synapse_matrix(coupling: Coupling) -> Ball:
    """A, whose rows sum to 1."""
    W = coupling.model.network.synapses
    return Ball.weights(W).scaled((W @ Real.of(np.ones(len(W)))).reciprocal())


def gap_matrix(coupling: Coupling) -> Ball:
    """G with the scale applied, whose rows sum to 0."""
    network = coupling.model.network
    degrees = network.gaps @ Real.of(np.ones(len(network)))
    return (Ball.weights(network.gaps) - Ball.diagonal(degrees)).scaled(network.scale)
