"""haddad-example-1: from any start (x₀, y₀) ≥ 0, x and y tend to a common value (Haddad 2014, Example 1).

The equation is linear in each of three sectors of the positive quadrant, which gives that value:

y < x:        x and y decay freely, and y/x falls, so both tend to 0.
x ≤ y ≤ 2x:   4x − y is conserved, y − x decays as exp(−3t/2), and 2x − y does not fall.
y > 2x:       both decay freely until y = 2x, which happens at x = 2x₀²/y₀.

On the diagonal a solution may rest, or at any time drop below it. Either way x − y tends to 0.
"""

from dataclasses import dataclass
from fractions import Fraction

from syncert.claims.claim import Claim
from syncert.claims.conclusion import Limit, Property
from syncert.claims.finding import Finding, Status
from syncert.claims.population_conclusions import CommonLimit
from syncert.claims.stochastic_mean_field.drift import limit_json, require_limit
from syncert.frozen import Frozen
from syncert.models import features
from syncert.models.mean_field.populations import Pair
from syncert.models.stochastic_mean_field import StochasticMeanFieldModel
from syncert.proofs.proof import Proof
from syncert.proofs.schema import FRACTION, list_of, table


@dataclass(frozen=True)
class Start(Frozen):
    x: Fraction
    y: Fraction

    @property
    def limit(self) -> Pair:
        x, y = self.x, self.y
        common = Fraction(0) if y < x else (4 * x - y) / 3 if y <= 2 * x else 4 * x * x / (3 * y)
        return common, common


class Example1(Claim[StochasticMeanFieldModel, Start]):
    def obligation(self, model: StochasticMeanFieldModel) -> Start:
        return Start(*model.initial)

    def judge(self, model: StochasticMeanFieldModel, obligation: Start, proof: Proof) -> Finding:
        limit = obligation.limit
        require_limit(proof, limit)
        may_drop, ending = obligation.x == obligation.y != 0, Limit.CONSTANT if limit[0] else Limit.SILENCE
        conclusion = CommonLimit(self.property, limit, may_drop, limit=ending)
        details = limit_json(limit) | {"may_drop_to_0": may_drop}
        return Finding(Status.CERTIFIED, "by the closed form", conclusion, figures=details)


EXAMPLE_1 = Example1(
    id="haddad-example-1",
    property=Property.FULL_SYNC,
    source="Haddad 2014, Example 1",
    hypotheses="the discontinuous equation",
    condition="the start is not negative",
    conclusion="E and I tend to a common value, known in closed form",
    handles=features.options("equation", "discontinuous"),
    proof_schema=table(limit=list_of(FRACTION)),
)
