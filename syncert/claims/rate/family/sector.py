"""In every member of a family, every run approaches every other.

This is `sector`'s radius, with the slopes over the family's envelope and the largest magnitudes. Each
member's own radius is no greater, by the argument of `gains`. With constant input each member has an
equilibrium of its own.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from syncert.claims.conclusion import Conclusion, Scope
from syncert.claims.finding import Finding, Status
from syncert.claims.rate import hypotheses, refutation
from syncert.claims.rate.envelope import ENVELOPE, Reached, box_of
from syncert.claims.rate.family.bounds import Selves
from syncert.claims.rate.family.claim import ForEveryMember
from syncert.claims.rate.family.envelope import FamilyIteration, LargestRadius
from syncert.claims.rate.sector import SECTOR
from syncert.claims.rate.settling import settling
from syncert.claims.rate.slopes import RADIUS
from syncert.frozen import Frozen
from syncert.models import features
from syncert.models.rate.family import RateFamily
from syncert.proofs.proof import Proof, number, part, require
from syncert.proofs.real import Real
from syncert.proofs.schema import NUMBER, table


@dataclass(frozen=True, eq=False)
class FamilySlopes(Frozen):
    """To show: the radius of the largest magnitudes is below 1, over the slopes that the envelope leaves."""

    exact: Selves

    @cached_property
    def envelope(self) -> FamilyIteration:
        return FamilyIteration(self.exact)

    @cached_property
    def tau(self) -> Real:
        return self.exact.by_cell(self.exact.tau)

    @property
    def constant_input(self) -> bool:
        return not self.exact.model.features & features.BOUNDED_INPUT

    @property
    def has_rate(self) -> bool:
        return self.exact.model.order == 1 and self.exact.model.delays is None

    def at_rate(self, radius: LargestRadius, rate: float) -> LargestRadius:
        left = Real.of(1) - self.tau * rate
        require(self.has_rate, "a rate needs the exponential kernel and no delay")
        require(rate > 0 and left.positive().all(), "the rate should lie in (0, min 1/τ)")
        return LargestRadius(self.exact, radius.factor / left)


class FamilySector(ForEveryMember[FamilySlopes]):
    def obligation(self, model: RateFamily) -> FamilySlopes:
        hypotheses.forgets_the_past(model)
        return FamilySlopes(Selves(model))

    def bound(self, model: RateFamily, obligation: FamilySlopes, proof: Proof) -> Finding:
        x, box = None, None
        if "envelope" in proof:
            require(model.activation.monotone, "an envelope needs a monotone activation")
            if isinstance(reached := obligation.envelope.replay(part(proof, "envelope")), Reached):
                x, box = obligation.envelope.drive(reached.box), obligation.envelope.conclusion(reached)
        radius = LargestRadius.over(obligation.exact, x)
        bounds = radius.lower(part(proof, "radius")), radius.upper(part(proof, "radius"))
        rate = number(proof, "rate") if "rate" in proof else None
        if rate is not None:
            below = obligation.at_rate(radius, rate).upper(part(proof, "at_rate")) < 1
            require(below, f"the radius at the rate {rate:.6g} is not shown to be below 1")
        over = "" if x is None else " over the envelope"
        if not bounds[1] < 1:
            reason = f"the radius of the largest weights{over} is not shown to be below 1"
            return Finding(Status.INCONCLUSIVE, reason, radius=bounds, cause="solver")
        shown = settling(
            box, rate, Scope.ALWAYS if x is None else Scope.EVENTUALLY, obligation.constant_input
        )
        reason = f"the radius of the largest weights{over} is below 1"
        return Finding(
            Status.CERTIFIED, reason, shown, bounds, refutations=refutation.by_limits(model, shown)
        )

    def strongest_conclusion(self, model: RateFamily, obligation: FamilySlopes) -> Conclusion:
        zero, at_rest = np.zeros(len(model.network)), obligation.constant_input
        box = box_of(model, zero, zero) if model.activation.rectified and at_rest else None
        return settling(box, None, Scope.ALWAYS, at_rest)


_PROOF = table({"envelope": ENVELOPE.proof_schema, "rate": NUMBER, "at_rate": RADIUS}, radius=RADIUS)
CLAIMS = (FamilySector.of(SECTOR, _PROOF),)
