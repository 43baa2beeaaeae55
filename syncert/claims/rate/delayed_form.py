"""A quadratic form that shows stability or instability whatever the delays are, if only weak edges have them.

The symbols are those of `neighbourhood`. Write A = A₀ + D, where D holds the edges that may be delayed, and
let J and c_i be those of A₀ alone. The delays are bounded, and grow at most at h₁ < 1. Let k̄ = max abs(k),
take any α, β > 0, and put

    a_i = k̄_i·β_i·Σ_j abs(D_ij)·α_j,          e_j = Σ_i k̄_i·abs(D_ij)/(β_i·α_j·(1 − h₁)).

**Theorem** (ours). Suppose that the matrix of `neighbourhood`, at ε = 0, stays negative definite when
Σ a_i·P·d_i·d_iᵀ·P and diag(e), on the rows of S, are added. If P ≻ 0 the equilibrium is stable, and attracts
the runs whose whole history is near it. If yᵀPy < 0 it is unstable: some arbitrarily near runs leave.

Proof. For the difference s of two runs within reach, let

    V = sᵀPs + Σ_ij k̄_i·abs(D_ij)/(β_i·α_j·(1 − h₁)) · ∫ s_j², from t − δ_ij(t) to t.

A delayed edge adds 2·(sᵀP·d_i)·k_i·D_ij·s_j(t − δ_ij) to V′, and 2pq ≤ θp² + q²/θ with θ = β_i·α_j splits
that into a share of a_i and a term that the lower end of the integral cancels. So V′ ≤ −2‖s‖². If P ≻ 0, V
bounds ‖s‖², so a run with a near history stays within reach; s is then square integrable with a bounded
derivative, and tends to 0. If yᵀPy < 0, take two histories that differ by a small multiple of y at t = 0, and
only just before it, so that V < 0. Then sᵀPs ≤ V keeps s away from 0, and V falls without bound, so they
cannot both stay near. The inequality holds with every delay 0 too, so the bound ‖P·F(ẑ)‖ stands. ∎

Unlike the theorem without delays, this does not say that few runs return to an unstable equilibrium: distinct
histories may merge. So it refutes nothing about where runs end.
"""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from syncert.claims.rate.quantities import Quantities
from syncert.frozen import Frozen
from syncert.models.rate import RateModel
from syncert.network import Weights
from syncert.proofs.real import Real
from syncert.types import Mask


@dataclass(frozen=True, eq=False)
class Split(Frozen):
    """A = A₀ + D, before scaling."""

    instant: Weights
    delayed: Weights
    """abs(D)."""
    slack: Fraction
    """1 − h₁."""

    @classmethod
    def of(cls, model: RateModel) -> "Split | None":
        """None if the model has no delays, or has some that the theorem does not cover."""
        delays, W = model.delays, model.network.synapses
        if delays is None or delays.h2 is None or (h1 := delays.h1) is None or h1 >= 1:
            return None
        late = np.ones(W.edges, bool)
        # Stated bounds stand for every delay within them, on any edge.
        if delays.declared is not None and delays.max is None and delays.slope is None:
            late = delays.declared.varying | (delays.declared.constants > 0)
        return cls(_only(W, ~late), _only(W, late).magnitude, 1 - h1)

    def costs(self, exact: Quantities, steepest: Real, alpha: Real, beta: Real) -> tuple[Real, Real]:
        """The theorem's a and e."""
        k = steepest * exact.scale
        return k * beta * (self.delayed @ alpha), (self.delayed.T @ (k / beta)) / (alpha * self.slack)


def _only(W: Weights, entries: Mask) -> Weights:
    matrix = W.csr.copy()
    matrix.data = matrix.data * entries
    matrix.eliminate_zeros()
    return Weights(matrix)
