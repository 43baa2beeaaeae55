"""Synchrony on a common path, measured against the mean, so that the order of the cells does not matter.

Theorem (ours). Let the cells share τ, b, the input and an f with the Lipschitz constant ℓ, and let
Π = I − eeᵀ/n. If γ = ℓbτ‖ΠAΠ‖₂ < 1 and A has equal row sums, ‖ΠS‖ shrinks at the rate (1 − γ)/τ. With unequal
row sums and abs(f) ≤ f_max, limsup ‖ΠS‖ ≤ ℓ(bτ)²·f_max·‖ΠAe‖/(1 − γ).

Proof. n‖Πx‖² is the sum of (x_i − x_j)² over all pairs, so ‖Πf(x)‖ ≤ ℓ‖Πx‖. With m the mean of S, the common
input cancels and Πx = ΠAΠ·ΠS + m·ΠAe. Hence d‖ΠS‖/dt ≤ −(1 − γ)‖ΠS‖/τ + ℓb·abs(m)·‖ΠAe‖. The last term is 0
with equal row sums, and otherwise limsup abs(m) ≤ bτ·f_max.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from syncert.claims.claim import Claim
from syncert.claims.conclusion import Conclusion, Property
from syncert.claims.finding import Finding, Status
from syncert.claims.rate import inequalities, row_sums
from syncert.claims.rate.small_gain import NOT_BELOW, TOO_NEAR, weight_margin
from syncert.frozen import Frozen
from syncert.models.rate import RateModel
from syncert.proofs.ball import Ball
from syncert.proofs.definite import definite
from syncert.proofs.gain import Gain
from syncert.proofs.lmi import Lmi, Unknown
from syncert.proofs.proof import Proof, number, positive_vector, require, vector
from syncert.proofs.real import Real, below
from syncert.proofs.schema import NUMBER, VECTOR, table


@dataclass(frozen=True, eq=False)
class CentredNorm(Frozen):
    """‖ΠKΠ‖₂ < 1."""

    K: Gain
    cells: row_sums.Identical

    def enclose(self, proof: Proof) -> tuple[float, float]:
        lo, hi = number(proof, "lower"), number(proof, "upper")
        require(lo >= 0 and hi >= 0, "a norm is not negative")
        x = centred(vector(proof, "x", len(self.K)))
        if lo > 0:
            require(_squared(x).positive().all(), "the witness is constant")
            short = _squared(x) * lo * lo - _squared(centred(self.K @ x))
            require(not short.positive().any(), f"the witness falls short of the norm {lo:.6g}")
        if "u" in proof:
            self._check_schur(hi, proof)
        else:
            self._check_dense(hi)
        return lo, hi

    def _check_schur(self, gamma: float, proof: Proof) -> None:
        """abs(K)u ≤ γw and abs(K)ᵀw ≤ γu give ‖ΠKΠ‖₂ ≤ ‖abs K‖₂ ≤ γ."""
        u, w = (positive_vector(proof, name, len(self.K)) for name in "uw")
        magnitude, factor = self.K.weights.magnitude, self.K.factor
        require(not ((magnitude @ u) * factor - w * gamma).positive().any(), "abs(K)u ≤ γw fails")
        require(not (magnitude.T @ (w * factor) - u * gamma).positive().any(), "abs(K)ᵀw ≤ γu fails")

    def dense(self) -> Ball:
        """ΠKΠ."""
        n, X = len(self.K), self.K.dense()
        e = Ball.of(np.ones((n, 1)))
        for _ in range(2):
            X = (X - e @ (e.T @ X).scaled(Fraction(1, n))).T
        return X

    def _check_dense(self, gamma: float) -> None:
        X = self.dense()
        bound = Ball.diagonal((Real.of(gamma) * gamma).broadcast(len(X)))
        require(definite(bound - X.T @ X, strict=False), f"‖ΠKΠ‖₂ ≤ {gamma:.6g} cannot be shown")


def centred(x: Real) -> Real:
    return x - x.total() * Fraction(1, len(x))


def _squared(x: Real) -> Real:
    return (abs(x) * abs(x)).total()


class AllPairs(Claim[RateModel, CentredNorm]):
    def obligation(self, model: RateModel) -> CentredNorm:
        cells = row_sums.Identical.of(model)
        factor = (cells.drive * cells.tau).broadcast(len(model.network))
        return CentredNorm(Gain(model.network.synapses, factor), cells)

    def judge(self, model: RateModel, obligation: CentredNorm, proof: Proof) -> Finding:
        lo, hi = obligation.enclose(proof)
        if not hi < 1:
            status, reason = (Status.NOT_MET, NOT_BELOW) if lo >= 1 else (Status.INCONCLUSIVE, TOO_NEAR)
            direction = vector(proof, "x", len(model.network)).near
            return Finding(status, reason, gain=(lo, hi), direction=direction)
        cells, room, reason = obligation.cells, Real.of(1) - hi, "the gain is below 1"
        if cells.forcing is None:
            shown = replace(row_sums.common_path(model), rate=below(room / cells.tau), norm="deviations")
            return Finding(Status.CERTIFIED, reason, shown, (lo, hi), weight_margin=weight_margin(hi))
        # limsup ‖ΠS‖ ≤ ‖Π·forcing‖/(1 − gain), and two cells differ by at most √2·‖ΠS‖.
        spread = (_squared(centred(cells.forcing)) * 2).sqrt() / room
        return Finding(Status.CERTIFIED, reason, row_sums.nearly_common_path(model, spread), (lo, hi))

    def strongest_conclusion(self, model: RateModel, obligation: CentredNorm) -> Conclusion:
        return row_sums.at_best(model, obligation.cells.forcing)

    def lmis(self, model: RateModel, rate: float) -> Iterator[Lmi]:
        K = self.obligation(model).dense()
        yield Lmi({"P": Unknown(len(K), "scalar")}, {"centred K": K}, inequalities.centred)


ALL_PAIRS = AllPairs(
    id="all-pairs",
    property=Property.FULL_SYNC,
    source="syncert",
    hypotheses=row_sums.HYPOTHESES,
    condition="ℓbτ‖ΠAΠ‖₂ < 1, with Π = I − eeᵀ/n",
    conclusion="all cells converge to a common path; with unequal row sums, to a band around one (near-sync)",
    handles=row_sums.HANDLES,
    proof_schema=table({"u": VECTOR, "w": VECTOR}, lower=NUMBER, upper=NUMBER, x=VECTOR),
    may_show=(Property.NEAR_SYNC,),
)
CLAIMS = (ALL_PAIRS,)
