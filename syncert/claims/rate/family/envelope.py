"""An interval in which each cell ends up, in every member of a family.

Theorem (ours). `envelope`'s sweep holds for all members at once if each term takes the worst end of its
range. For f ≥ 0 that is

    hi ← (bT)_hi·f(A_hi₊·hi + A_hi₋·lo + v_max),
    lo ← (bT)_lo·f(A_lo₊·lo + A_lo₋·hi + v_min),

and where f takes both signs each product is one of intervals. The same goes for the first box, the silencing
of a set, the trapping box and a jump, with the largest magnitudes in every radius.

Proof. Each of those proofs uses the weights only through bounds on x = AS + v, and on the size of a change in
it. The bounds here hold for every A in the family at each instant, so the weights may even drift.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from syncert.claims.conclusion import Box, Conclusion
from syncert.claims.finding import Finding
from syncert.claims.rate import hypotheses, slopes
from syncert.claims.rate.envelope import ENVELOPE, EnvelopeIteration, Reached, common
from syncert.claims.rate.family.bounds import Selves
from syncert.claims.rate.family.claim import ForEveryMember
from syncert.claims.rate.small_gain import Loop, SmallGain
from syncert.claims.rate.trapping_box import faces
from syncert.models.rate.family import RateFamily
from syncert.network import Weights
from syncert.proofs.proof import Proof, require
from syncert.proofs.real import Real
from syncert.types import Mask


@dataclass(frozen=True, eq=False)
class LargestRadius(slopes.Radius):
    """With the largest magnitudes. A cell of either sign is one cell here, since it is never both."""

    exact: Selves

    @classmethod
    def over(cls, exact: Selves, x: Real | None) -> "LargestRadius":
        """With the slopes over a range of x for each self, or else over all x."""
        k2 = exact.lipschitz if x is None else exact.apply(lambda own, x: slopes.over(own, x).k2, x)
        return cls(exact, exact.by_cell(k2 * exact.bT) * exact.scales[1])

    @property
    def magnitude(self) -> Weights:
        return self.exact.model.weights.magnitude


@dataclass(frozen=True, eq=False)
class FamilyIteration(EnvelopeIteration):
    """Its boxes are over selves."""

    exact: Selves

    @cached_property
    def small_gain(self) -> SmallGain:
        exact, weights = self.exact, self.exact.model.weights.excitation.most
        if (m := len(exact.cell)) > len(weights):
            rows = weights.csr[exact.cell]
            weights = Weights(sparse.csr_array((rows.data, rows.indices, rows.indptr), (m, m)))
        k = exact.lipschitz if exact.model.activation.rectified else 1
        return SmallGain(
            lambda: Loop(weights, exact.b * exact.scales[1] * k, exact.tau, exact.model.order), printed=False
        )

    def drive(self, box: Real) -> Real:
        return self._drive(Real.between(box.lo, box.lo), Real.between(box.hi, box.hi))

    def image(self, box: Real, x: Real) -> Real:
        return common(box, self._limits(x))

    def radius(self, x: Real) -> LargestRadius:
        return LargestRadius.over(self.exact, x)

    def trapped(self, proof: Proof) -> Real:
        lo, hi = faces(self.exact, proof)
        limits = self._limits(self._drive(lo, hi))
        require((lo.hi <= limits.lo).all(), "a run can leave the box through a lower face")
        require((limits.hi <= hi.lo).all(), "a run can leave the box through an upper face")
        return limits

    def undriven(self, box: Real, cells: Mask) -> Mask:
        exact, others = self.exact, np.where(cells, 0.0, box.hi)
        drive = exact.drive(Real.between(box.lo, box.lo), Real.between(others, others))
        excited = self.excitatory.weights.csr @ (others > 0).astype(float) > 0
        return np.asarray(cells & ((drive.hi <= 0) | (~excited & self.cancelled)))

    def conclusion(self, reached: Reached) -> Box:
        lo, hi = -self.exact.by_cell(-reached.box).hi, self.exact.by_cell(reached.box).hi
        return super().conclusion(reached._replace(box=Real.between(lo, hi)))

    def _drive(self, lo: Real, hi: Real) -> Real:
        exact = self.exact
        return Real.between((exact.v_min - exact.synaptic(-hi, -lo)).lo, exact.drive(lo, hi).hi)

    def _limits(self, x: Real) -> Real:
        return self.exact.f(x) * Real.between(self.exact.least_bT.lo, self.exact.bT.hi)


class FamilyEnvelope(ForEveryMember[FamilyIteration]):
    def obligation(self, model: RateFamily) -> FamilyIteration:
        hypotheses.forgets_the_past(model)
        return FamilyIteration(Selves(model))

    def bound(self, model: RateFamily, obligation: FamilyIteration, proof: Proof) -> Finding:
        return ENVELOPE.judge(model, obligation, proof)

    def strongest_conclusion(self, model: RateFamily, obligation: FamilyIteration) -> Conclusion:
        return ENVELOPE.strongest_conclusion(model, obligation)


CLAIMS = (FamilyEnvelope.of(ENVELOPE),)
