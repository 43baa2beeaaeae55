"""Any two runs under the same input approach each other. This is not synchrony between cells.

Theorem (ours). Let f have the Lipschitz constant ℓ, let s be the difference of two runs, and u that of their
f(x). Where cells differ in ℓ, it is a diagonal matrix. Then s tends to 0 under either condition.

1. ρ(K) < 1 for K = ℓ·diag(bT)·abs(A), with either kernel and any delays for which t − δ(t) → ∞.
   Proof. abs(u) ≤ ℓ·abs(A)·abs(s), so abs(s) stays bounded and its limsup m has m ≤ Km, as in
   `excitatory_loop`.
2. P ≻ 0 and a diagonal Λ make Ω = [[PL + LP, −PB − AᵀΛ], [−BP − ΛA, 2Λ/ℓ]] ≻ 0, for monotone f, the
   exponential kernel and no delay.
   Proof. Λ ≻ 0 by the lower block, and u_i·((As)_i − u_i/ℓ) ≥ 0 since the slopes lie in [0, ℓ]. Adding twice
   the Λ-weighted sum of those to the derivative of sᵀPs gives −(s, u)ᵀΩ(s, u).

Either gives abs(s) ≤ C·exp(−εt) if it holds with 1/τ − ε for 1/τ, and in the first with K multiplied by
exp(εh₂), where h₂ bounds the delays. For exp(εt)·s obeys the same inequalities with those changes.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

import numpy as np

from syncert.claims.claim import Claim
from syncert.claims.conclusion import Entrainment, Property
from syncert.claims.finding import Finding, Status
from syncert.claims.rate import conclusions, hypotheses, inequalities
from syncert.claims.rate.quantities import Quantities
from syncert.claims.rate.slopes import inverse_lipschitz
from syncert.claims.rate.small_gain import Loop, SmallGain
from syncert.frozen import Frozen
from syncert.models import features
from syncert.models.rate import RateModel
from syncert.proofs.ball import Ball, refuse_too_large
from syncert.proofs.definite import definite
from syncert.proofs.gain import ENCLOSURE, UPPER_BOUND, Gain
from syncert.proofs.lmi import Lmi, Unknown
from syncert.proofs.proof import Proof, array, number, part, positions, require, vector
from syncert.proofs.real import Real, summed
from syncert.proofs.schema import MATRIX, NUMBER, UNKNOWNS, VECTOR, table
from syncert.types import Mask


@dataclass(frozen=True, eq=False)
class Contraction(Frozen):
    """ρ(ℓ·diag(bT)·abs A) < 1, or, where it applies, an LMI that makes use of the signs."""

    exact: Quantities

    @cached_property
    def small_gain(self) -> SmallGain:
        model = self.exact.model
        lag = Fraction() if model.delays is None else model.delays.h2
        loop = Loop(
            model.network.synapses.magnitude, self._drive, self.exact.tau, model.order, lag or Fraction()
        )
        return SmallGain(
            lambda: loop, conclusions.everyone(model), "none" if lag is None else "optional", printed=False
        )

    @property
    def signed(self) -> Gain:
        """K = ℓ·diag(bT)·A."""
        return Gain(self.exact.model.network.synapses, self.small_gain.loop.K.factor)

    @property
    def has_lmi(self) -> bool:
        model = self.exact.model
        return model.activation.monotone and model.order == 1 and model.delays is None

    @property
    def _drive(self) -> Real:
        return self.exact.b * self.exact.scale * self.exact.lipschitz

    def lmi(self, cells: Mask | None = None, rate: float = 0.0) -> Lmi:
        """The LMI of the whole network, or of some cells alone, which is where search looks for a witness."""
        exact, network = self.exact, self.exact.model.network
        cells = conclusions.everyone(exact.model) if cells is None else cells
        n = int(cells.sum())
        refuse_too_large(2 * n)
        constants = {
            "L": Ball.diagonal(exact.tau[cells].reciprocal() - rate),
            "B": Ball.diagonal(exact.b[cells]),
            "A": Ball.weights(network.synapses.among(cells)).scaled(exact.scale),
            "two/l": Ball.diagonal((inverse_lipschitz(exact) * 2).broadcast(len(cells))[cells]),
        }
        unknowns = {"P": Unknown(n, "symmetric"), "Lambda": Unknown(n, "diagonal")}
        return Lmi(unknowns, constants, inequalities.incremental)

    def check_steady_witness(self, proof: Proof) -> None:
        """x ≠ 0 with x∘(Kx − x) ≥ 0. Then the form of Ω at (x, B⁻¹Lx) is at most 0, for every P and Λ."""
        x = vector(proof, "x", len(self.signed))
        require(x.nonzero().any(), "the witness is 0")
        rest = self.signed @ x - x
        wrong = (x.positive() & rest.negative()) | (x.negative() & rest.positive())
        require(not wrong.any(), f"the witness fails in {wrong.sum()} rows")

    def check_dual_witness(self, proof: Proof) -> None:
        """X and Y on some cells, at which the form of Ω, summed over columns, is at most 0 for every P and Λ.

        With Y in the units of S, that needs sym(L(Y − X)Xᵀ) ⪰ 0 and Y_i·((KX)_i − Y_i) ≥ 0 in every row.
        """
        n = len(self.signed)
        cells = np.isin(np.arange(n), positions(proof, "cells", n))
        X = array(proof, "X", int(cells.sum()), None)
        Y = array(proof, "Y", *X.shape)
        require(X.any(), "the witness is 0")
        K = self.signed.among(cells)
        pairs = [(Real.of(x), Real.of(y)) for x, y in zip(X.T, Y.T, strict=True)]
        rows = summed(y * (K @ x - y) for x, y in pairs)
        require(not rows.negative().any(), "the dual witness fails in a row")
        refuse_too_large(len(K))
        growth = (Ball.of(Y) - Ball.of(X)).scaled(self.exact.tau[cells].reciprocal()) @ Ball.of(X).T
        require(definite(growth + growth.T, strict=False), "the dual witness is not semidefinite")


class Entrains(Claim[RateModel, Contraction]):
    def obligation(self, model: RateModel) -> Contraction:
        hypotheses.forgets_the_past(model)
        return Contraction(Quantities(model))

    def judge(self, model: RateModel, obligation: Contraction, proof: Proof) -> Finding:
        shown = Entrainment(self.property)
        # A rate belongs to the LMI if there is one, and otherwise to the radius.
        keys = ("gain",) if "printed" in proof else ("gain", "rate", "at_rate")
        finding = obligation.small_gain.judge({key: proof[key] for key in keys if key in proof}, shown)
        require(obligation.has_lmi or proof.keys() <= set(keys), "the LMI does not apply to this model")
        if "steady" in proof:
            obligation.check_steady_witness(part(proof, "steady"))
        if "dual" in proof:
            obligation.check_dual_witness(part(proof, "dual"))
        if "printed" in proof:
            rate = number(proof, "rate") if "rate" in proof else None
            require(rate is None or rate > 0, "the rate should be above 0")
            obligation.lmi(rate=rate or 0.0).check(part(proof, "printed"))
            shown = replace(shown, rate=rate)
            if finding.status is Status.CERTIFIED:
                return replace(finding, reason="the LMI holds, and the gain is below 1", conclusion=shown)
            # The condition is no longer "gain < 1", so the radius is not given as the gain.
            reason = "the LMI holds, though the radius is not shown to be below 1"
            return Finding(Status.CERTIFIED, reason, shown, radius=finding.gain)
        if finding.status is not Status.NOT_MET or not obligation.has_lmi:
            return finding
        if "steady" in proof or "dual" in proof:
            return replace(finding, reason="witnesses show that neither the radius nor the LMI will do")
        reason = "the radius is not below 1, and the LMI is open"
        return replace(finding, status=Status.INCONCLUSIVE, reason=reason)

    def lmis(self, model: RateModel, rate: float) -> Iterator[Lmi]:
        obligation = self.obligation(model)
        hypotheses.need(obligation.has_lmi, "its LMI needs monotone f, the exponential kernel and no delay")
        yield obligation.lmi(rate=rate)


ENTRAINMENT = Entrains(
    id="entrainment",
    property=Property.ENTRAINMENT,
    source="syncert",
    hypotheses="no noise; t − δ(t) → ∞",
    condition="ρ(ℓ·diag(bT)·abs A) < 1; or an LMI in P and Λ (monotone f, exponential kernel, no delay)",
    conclusion="any two runs under the same input approach each other; with bounded delays, at a rate ε",
    handles=features.ANY_SHAPE
    | features.EXPONENTIAL
    | features.ALPHA
    | features.LIPSCHITZ
    | features.BOUNDED_INPUT
    | {features.DELAYS},
    proof_schema=table(
        {"steady": table(x=VECTOR), "dual": table(cells=VECTOR, X=MATRIX, Y=MATRIX), "printed": UNKNOWNS}
        | {"rate": NUMBER, "at_rate": UPPER_BOUND},
        gain=ENCLOSURE,
    ),
    takes_rate=True,
)
CLAIMS = (ENTRAINMENT,)
