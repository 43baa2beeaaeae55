"""box: the mean field is bounded (Hou 2015, Propositions 1 and 2).

Theorem. Every orbit tends to the box 0 ≤ x ≤ f_max·τ_E^k, 0 ≤ y ≤ f_max·τ_I^k, where k is 1 for the
exponential kernel and 2 for the alpha kernel.

Proof. Since 0 < f < f_max, ẋ = −x/τ + f draws x into [0, f_max·τ]. The alpha kernel is two such stages in a
row: ẋ + x/τ is drawn into [0, f_max·τ], and so x into [0, f_max·τ²].

A proof holds the box's upper `corner`.
"""

from fractions import Fraction

from syncert.claims.claim import Claim
from syncert.claims.conclusion import Property
from syncert.claims.finding import Finding, Status
from syncert.claims.mean_field.equilibria import KERNELS
from syncert.claims.population_conclusions import InvariantBox
from syncert.figures import at_most
from syncert.models.mean_field import MeanFieldModel
from syncert.proofs.intervals import above, ball
from syncert.proofs.proof import Proof, fractions, require
from syncert.proofs.schema import FRACTION, list_of, table


class Ceiling(tuple[Fraction, ...]):
    """The least upper corner of an invariant box."""


class Box(Claim[MeanFieldModel, Ceiling]):
    def obligation(self, model: MeanFieldModel) -> Ceiling:
        return Ceiling(model.ceiling)

    def judge(self, model: MeanFieldModel, obligation: Ceiling, proof: Proof) -> Finding:
        corner = tuple(fractions(proof, "corner", 2))
        require(corner == obligation, "the corner is not that of the model's box")
        box = " × ".join(f"[0, {at_most(top)}]" for top in corner)
        figures = {"box": {label: [0.0, above(ball(top))] for label, top in zip("EI", corner, strict=True)}}
        shown = InvariantBox(self.property, corner)
        return Finding(Status.CERTIFIED, f"every orbit tends to {box}", shown, figures=figures)


BOX = Box(
    id="box",
    property=Property.BOUNDED,
    source="Hou 2015, Proposition 2",
    hypotheses="none",
    condition="0 < f < f_max",
    conclusion="every orbit tends to the box from 0 to f_max·τ (f_max·τ² with the alpha kernel)",
    handles=KERNELS,
    proof_schema=table(corner=list_of(FRACTION)),
)
