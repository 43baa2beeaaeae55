"""Every run approaches every other, even where inhibition is what holds the network in check.

The envelope is a box in which every run ends up, and so it confines each cell's drive x = AS + v. ℓ is the
Lipschitz constant of f, and a constant firing rate f leads to S = bT·f.

Theorem (ours). Let the slopes of f lie in the sector [k₁, k₂] over that range of x, or in [0, ℓ] if there is
no envelope. Any two runs under the same input approach each other under either condition.

1. The spectral radius of diag(k₂·bT)·abs(A) is below 1, with either kernel and any delays with t − δ(t) → ∞.
   With the exponential kernel and no delay, ε is a rate if that still holds with T = 1/(1/τ − ε).
2. The LMI of `sector_lmi` holds.

With constant input there is then one equilibrium, which is stable and which every run approaches. In 2, the
secants through it may then replace [k₁, k₂].

Proof. Every run ends up strictly inside the range over which the slopes hold, so `slopes` gives 1, and
`sector_lmi` gives 2. An equilibrium is a run, so it lies in the envelope, and the slopes hold all round it:
that makes it stable. One exists by Brouwer's theorem where there is an envelope, and otherwise in 1 by
Banach's. In 2, the form at ṡ = 0 shows that I − KATB is regular for every diagonal K in [0, ℓ]. So the
solutions of x = t·ATB(f(x) − f(0)) + c are bounded for t in [0, 1], and there is one at t = 1 by degree.

To use the secants through the equilibrium, a proof names a box that it claims to hold the equilibrium. That
is not circular. The sector must hold the secants from every point of the box to every point of the envelope,
and so those from the box's centre to the equilibrium. The lemma of `sector_lmi` then bounds the distance
between the two, and that bound must fit in the box. If f is rectified, a cell with x ≤ 0 over it is silent.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar, Literal, NamedTuple

import numpy as np

from syncert.claims.claim import Claim
from syncert.claims.conclusion import Box, Conclusion, Property, Scope
from syncert.claims.finding import Finding, Status
from syncert.claims.rate import hypotheses, refutation, slopes
from syncert.claims.rate.entrainment import Contraction
from syncert.claims.rate.envelope import ENVELOPE, EnvelopeIteration, box_of, decimal_ends
from syncert.claims.rate.quantities import Quantities
from syncert.claims.rate.sector_lmi import SectorLmi
from syncert.claims.rate.settling import Settling, settling
from syncert.claims.rate.slopes import RADIUS, Radius, Slopes
from syncert.claims.rate.small_gain import weight_margin
from syncert.frozen import Frozen
from syncert.models import features
from syncert.models.rate import RateModel
from syncert.proofs.lmi import Lmi
from syncert.proofs.proof import Proof, array, number, part, require
from syncert.proofs.real import Real
from syncert.proofs.schema import MATRIX, NUMBER, VECTOR, either, table

LMI = table(dict.fromkeys(("Theta", "K1", "K2"), VECTOR), P=either(VECTOR, MATRIX), Lambda=VECTOR)
"""The proof that `SectorLmi` takes."""
_LARGEST_SHOWN = 2000


class Limits(NamedTuple):
    """Where every run ends up, if that is known."""

    envelope: Box | None
    x: Real | None
    """The range of x over the envelope."""
    none_exists: bool
    """Whether it is proven that the model has no envelope."""


@dataclass(frozen=True, eq=False)
class SectorCondition(Frozen):
    """To show: the radius is below 1, or the LMI holds, over the slopes that the envelope leaves."""

    exact: Quantities

    @cached_property
    def envelope(self) -> EnvelopeIteration:
        return EnvelopeIteration(self.exact)

    @cached_property
    def contraction(self) -> Contraction:
        """The same question over the slopes [0, ℓ]."""
        return Contraction(self.exact)

    @property
    def constant_input(self) -> bool:
        return not self.exact.model.input.forms

    @property
    def has_rate(self) -> bool:
        return self.exact.model.order == 1 and self.exact.model.delays is None

    def limits(self, proof: Proof) -> Limits:
        """What the proof's envelope shows, if it has one."""
        model = self.exact.model
        if "envelope" not in proof:
            return Limits(None, None, not model.activation.monotone)
        require(model.activation.monotone, "an envelope needs a monotone activation")
        found = ENVELOPE.judge(model, self.envelope, part(proof, "envelope"))
        if not isinstance(box := found.conclusion, Box):
            return Limits(None, None, found.status is Status.NOT_APPLICABLE)
        return Limits(box, self.envelope.drive(Real.between(*box.interval)), False)

    def stated(self, values: Proof) -> Slopes:
        """The K₁ and K₂ for which an LMI was solved. Left out, they are 0 and ℓ."""
        n, widest = len(self.exact.model.network), slopes.anywhere(self.exact)
        return Slopes(
            Real.of(array(values, "K1", n)) if "K1" in values else widest.k1,
            Real.of(array(values, "K2", n)) if "K2" in values else widest.k2,
        )

    def slopes_over(self, x: Real | None, centre: Real | None = None) -> Slopes:
        """Over the range of x, if there is one. With the range `centre`, only the secants through that."""
        if x is None:
            return slopes.anywhere(self.exact)
        return slopes.over(self.exact, x) if centre is None else slopes.through(self.exact, centre, x)

    def hold_anywhere(self, used: Slopes) -> bool:
        """Whether this sector holds for every x, and not only once a run is near the envelope."""
        return used.contain(slopes.anywhere(self.exact))

    def at_rate(self, radius: Radius, rate: float) -> Radius:
        """The radius with each leak 1/τ lowered by `rate`."""
        left = Real.of(1) - self.exact.tau * rate
        require(self.has_rate, "a rate needs the exponential kernel and no delay")
        # A cell that does not respond still forgets its start no faster than 1/τ.
        require(rate > 0 and left.positive().all(), "the rate should lie in (0, min 1/τ)")
        return Radius(self.exact, radius.factor / left)


@dataclass(frozen=True, kw_only=True)
class Sector(Claim[RateModel, SectorCondition]):
    diagonals: ClassVar[tuple[str, ...]] = ("Lambda", "Theta", "K1", "K2")

    def obligation(self, model: RateModel) -> SectorCondition:
        hypotheses.forgets_the_past(model)
        return SectorCondition(Quantities(model))

    def judge(self, model: RateModel, obligation: SectorCondition, proof: Proof) -> Finding:
        envelope, x, none_exists = obligation.limits(proof)
        used = obligation.slopes_over(x)
        radius = Radius.of(obligation.exact, used)
        bounds = radius.lower(part(proof, "radius")), radius.upper(part(proof, "radius"))
        rate = number(proof, "rate") if "rate" in proof else None
        require(rate is None or rate > 0, "the rate should be positive")
        if "lmi" in proof:
            return replace(_by_lmi(obligation, proof, envelope, x, rate), radius=bounds)
        require("equilibrium" not in proof, "only the LMI can locate the equilibrium")
        if rate is not None:
            below = obligation.at_rate(radius, rate).upper(part(proof, "at_rate")) < 1
            require(below, f"the radius at the rate {rate:.6g} is not shown to be below 1")
        if bounds[1] < 1:
            anywhere = obligation.hold_anywhere(Slopes(used.k1 * 0, used.k2))
            shown = _settling(obligation, envelope, rate, anywhere)
            # The envelope moves with the weights, and so do the slopes and the silent cells that it gives.
            rests_on_envelope = not anywhere or shown.silent(len(model.network)).any()
            margin = None if rests_on_envelope else weight_margin(bounds[1])
            reason = f"the radius{'' if anywhere else ' over the envelope'} is below 1"
            refuted = refutation.by_limits(model, shown)
            return Finding(Status.CERTIFIED, reason, shown, bounds, weight_margin=margin, refutations=refuted)
        if "steady" in proof:
            obligation.contraction.check_steady_witness(part(proof, "steady"))
        # A failure over an envelope settles nothing, since a narrower one may exist.
        if none_exists and bounds[0] >= 1 and ("steady" in proof or not obligation.contraction.has_lmi):
            reason = "there is no envelope, and over all slopes a checked witness defeats every route"
            return Finding(Status.NOT_MET, reason, gain=bounds)
        return Finding(Status.INCONCLUSIVE, "the radius is not shown to be below 1", radius=bounds)

    def strongest_conclusion(self, model: RateModel, obligation: SectorCondition) -> Conclusion:
        zero = np.zeros(len(model.network))
        may_fall_silent = model.activation.rectified and obligation.constant_input
        return _settling(obligation, box_of(model, zero, zero) if may_fall_silent else None, None, True)

    def lmi_of(self, model: RateModel, values: Proof) -> Lmi | None:
        """The LMI that a user's `values` are meant to solve; None if only the lean check can hold it."""
        stated, diagonal = self.obligation(model).stated(values), np.ndim(values["P"]) == 1
        if diagonal and 2 * len(model.network) > _LARGEST_SHOWN:
            return None
        shape: Literal["symmetric", "diagonal"] = "diagonal" if diagonal else "symmetric"
        return SectorLmi(Quantities(model), stated).lmi(popov="Theta" in values, shape=shape)


def _by_lmi(
    obligation: SectorCondition, proof: Proof, box: Box | None, x: Real | None, rate: float | None
) -> Finding:
    exact, model, values = obligation.exact, obligation.exact.model, part(proof, "lmi")
    require(obligation.contraction.has_lmi, "the LMI needs monotone f, the exponential kernel and no delay")
    at_rest = "Theta" in values or "equilibrium" in proof
    require(obligation.constant_input or not at_rest, "Θ and an equilibrium need constant input")
    n, stated = len(model.network), obligation.stated(values)
    lmi, located = SectorLmi(exact, stated, rate or 0.0), None
    if "equilibrium" in proof:
        centre, width = (array(part(proof, "equilibrium"), key, n) for key in ("centre", "width"))
        require(width.min() >= 0, "a width is negative")
        around = Real.between((Real.of(centre) - width).lo, (Real.of(centre) + width).hi)
        located = obligation.envelope.drive(around)
    require(stated.contain(obligation.slopes_over(x, located)), "f has slopes outside the stated K1 and K2")
    lmi.check(values)
    if located is not None:
        lmi.check_enclosure(values, Real.of(centre), width)
        lo, hi = decimal_ends(obligation.envelope.image(around, located))
        if box is not None:
            lo, hi = np.maximum(lo, box.interval[0]), np.minimum(hi, box.interval[1])
        box = box_of(model, lo, hi)
    shown = _settling(obligation, box, rate, obligation.hold_anywhere(stated))
    reason = f"the {'Popov' if 'Theta' in values else 'circle'} LMI holds"
    return Finding(Status.CERTIFIED, reason, shown, refutations=refutation.by_limits(model, shown))


def _settling(obligation: SectorCondition, box: Box | None, rate: float | None, anywhere: bool) -> Settling:
    return settling(box, rate, Scope.ALWAYS if anywhere else Scope.EVENTUALLY, obligation.constant_input)


SECTOR = Sector(
    id="sector",
    property=Property.ENTRAINMENT,
    source="syncert",
    hypotheses="no noise; t − δ(t) → ∞",
    condition="over the envelope's slopes, ρ(diag(k₂·bT)·abs A) < 1; "
    "or an LMI in P, Λ and Θ (monotone f, exponential kernel, no delay)",
    conclusion="any two runs approach each other; with constant input, all settle at one stable equilibrium",
    handles=features.ANY_SHAPE
    | features.EXPONENTIAL
    | features.ALPHA
    | features.LIPSCHITZ
    | features.BOUNDED_INPUT
    | {features.DELAYS},
    proof_schema=table(
        {
            "envelope": ENVELOPE.proof_schema,
            "rate": NUMBER,
            "at_rate": RADIUS,
            "lmi": LMI,
            "equilibrium": table(centre=VECTOR, width=VECTOR),
            "steady": table(x=VECTOR),
        },
        radius=RADIUS,
    ),
    may_show=(
        Property.GLOBAL_STABILITY,
        Property.FULL_SYNC,
        Property.PARTIAL_SYNC,
        Property.EXCITATORY_SILENCE,
    ),
)
CLAIMS = (SECTOR,)
