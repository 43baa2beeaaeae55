"""In every member of a family, every run approaches every other.

This is `sector`'s radius, with the slopes over the family's envelope and the largest magnitudes. Each
member's own radius is no greater, by the argument of `gains`. With constant input each member has an
equilibrium of its own.

Theorem (ours). Let the members differ only in their dose and their input, and let `sector`'s LMI apply. If
the same P, Λ and Θ solve it at the least and the greatest dose, for a sector that holds the slopes over the
family's envelope, then `sector` holds for every member.

Proof. The input enters only through the slopes, and the dose only through ṡ = −Ls + Bu, in which the form is
affine. L is affine in 1/dose, and so is B, which in the rate form is b/τ. So the form at any dose between is
a convex combination of two that are negative definite.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from syncert.claims.conclusion import Box, Conclusion, Scope
from syncert.claims.finding import Finding, Status
from syncert.claims.rate import hypotheses, refutation
from syncert.claims.rate.envelope import ENVELOPE, Reached, box_of
from syncert.claims.rate.family.bounds import Selves
from syncert.claims.rate.family.claim import ForEveryMember
from syncert.claims.rate.family.envelope import FamilyIteration, LargestRadius
from syncert.claims.rate.quantities import Quantities
from syncert.claims.rate.sector import LMI, SECTOR, SectorCondition
from syncert.claims.rate.sector_lmi import SectorLmi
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

    @cached_property
    def centre(self) -> SectorCondition:
        return SectorCondition(Quantities(self.exact.model.centre))

    @property
    def has_lmi(self) -> bool:
        """Whether the centre has one, and only the dose and the input tell the members apart."""
        family = self.exact.model
        weights, role = family.weights, family.roles[0]
        uncertain = (
            weights.share or weights.count or weights.hull is not None or weights.either.any(),
            family.tau_error or (role.least.stated_tau != role.most.stated_tau).any(),
            (role.least.stated_b != role.most.stated_b).any(),
        )
        return self.centre.contraction.has_lmi and not any(uncertain)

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
        if "lmi" in proof:
            return replace(_by_lmi(obligation, proof, box, x), radius=bounds)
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


def _by_lmi(obligation: FamilySlopes, proof: Proof, box: Box | None, x: Real | None) -> Finding:
    family, centre, values = obligation.exact.model, obligation.centre, part(proof, "lmi")
    require(
        obligation.has_lmi,
        "a family's LMI needs monotone f, the exponential kernel, no delay, "
        "and no range but of the dose or the input",
    )
    require("rate" not in proof, "a family's LMI shows no rate")
    require(obligation.constant_input or "Theta" not in values, "Θ needs constant input")
    stated = centre.stated(values)
    require(stated.contain(centre.slopes_over(x)), "f has slopes outside the stated K1 and K2")
    for end in (family.roles[0].least, family.roles[0].most):
        SectorLmi(Quantities(end), stated).check(values)
    scope = Scope.ALWAYS if centre.hold_anywhere(stated) else Scope.EVENTUALLY
    shown = settling(box, None, scope, obligation.constant_input)
    reason = f"the {'Popov' if 'Theta' in values else 'circle'} LMI holds for every member"
    return Finding(Status.CERTIFIED, reason, shown, refutations=refutation.by_limits(family, shown))


_PROOF = table(
    {"envelope": ENVELOPE.proof_schema, "rate": NUMBER, "at_rate": RADIUS, "lmi": LMI}, radius=RADIUS
)
CLAIMS = (FamilySector.of(SECTOR, _PROOF),)
