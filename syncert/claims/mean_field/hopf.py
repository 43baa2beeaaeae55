"""hopf: a pair of eigenvalues crosses the imaginary axis between two values of one parameter.

Theorem (ours, from the Routh–Hurwitz criterion). Take the `constant`, `damping` and ω² of `Equilibrium`.
If along a branch of equilibria the constant and ω² stay positive while the damping changes sign, then
somewhere on it the Jacobian has the eigenvalues ±iω, and any others lie to their left.

Proof. The damping is continuous, so it has a zero. There the characteristic polynomial is s² + ω² in the
plane. With the alpha kernel it is (s² + ω²)(s² + a₃s + a₀/ω²), where a₃ = 2/τ_E + 2/τ_I and a₀ are positive.

A proof lists `brackets`. The `cuts` of each isolate the equilibria for all values `between` its ends at once,
so the equilibria form continuous branches.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

from syncert.claims.claim import Claim, NotApplicable
from syncert.claims.conclusion import Property
from syncert.claims.finding import Finding, Status
from syncert.claims.mean_field.equilibria import KERNELS, Equilibrium, Field, proven_equilibria
from syncert.claims.population_conclusions import HopfPoints
from syncert.errors import ProofError
from syncert.frozen import Frozen
from syncert.models.mean_field import MeanFieldModel
from syncert.proofs.intervals import bounds, sign
from syncert.proofs.proof import Proof, array, parts, require
from syncert.proofs.schema import VECTOR, list_of, table
from syncert.types import Json


@dataclass(frozen=True)
class Family(Frozen):
    """Models along one key, of which every parameter is a continuous and monotone function."""

    key: str
    at: Callable[[float], MeanFieldModel]
    lo: float
    hi: float


@dataclass(frozen=True)
class HopfPoint:
    lo: float
    hi: float
    equilibrium: Equilibrium
    """Enclosed for the whole bracket."""
    stable_below: bool

    def to_json(self) -> Json:
        state, side = self.equilibrium, "below" if self.stable_below else "above"
        figures = {"angular_frequency": state.frequency_squared.sqrt(), "E": state.x, "I": state.y}
        enclosures = {name: list(bounds(value)) for name, value in figures.items()}
        return {"between": [self.lo, self.hi], **enclosures, "stable_side": side}


def proven_hopf(family: Family, proof: Proof) -> HopfPoint:
    lo, hi = array(proof, "between", 2).tolist()
    require(family.lo <= lo < hi <= family.hi, "a bracket should be increasing, and within the range")
    first, last = Field.of(family.at(lo)), Field.of(family.at(hi))
    fields = first.hull(last), first, last
    branches = zip(*(proven_equilibria(field, proof) for field in fields), strict=True)
    for throughout, before, after in branches:
        crosses = sign(before.damping) * sign(after.damping) < 0
        if crosses and throughout.constant > 0 and throughout.frequency_squared > 0:
            return HopfPoint(lo, hi, throughout, before.damping > 0)
    raise ProofError(f"no pair of eigenvalues is shown to cross between {lo!r} and {hi!r}")


class Hopf(Claim[MeanFieldModel, Family]):
    def obligation(self, model: MeanFieldModel) -> Family:
        if model.hopf is None:
            raise NotApplicable('it needs a range, such as hopf = { vary = "dose", between = [0.5, 3] }')
        key = model.hopf.vary
        return Family(key, lambda value: model.along(key, value), *model.hopf.between)

    def judge(self, model: MeanFieldModel, obligation: Family, proof: Proof) -> Finding:
        points = [proven_hopf(obligation, bracket) for bracket in parts(proof, "brackets")]
        require(points, "the proof has no bracket")
        # Otherwise one Hopf point could be counted twice.
        apart = all(one.hi <= other.lo for one, other in pairwise(points))
        require(apart, "the brackets should increase, and not overlap")
        where = " and ".join(f"[{point.lo!r}, {point.hi!r}]" for point in points)
        reason = f"a pair of eigenvalues crosses at {obligation.key} in {where}"
        located = tuple(((point.lo, point.hi), point.equilibrium.located) for point in points)
        shown = HopfPoints(self.property, obligation.key, located)
        figures = {"vary": obligation.key, "hopf_points": [point.to_json() for point in points]}
        return Finding(Status.CERTIFIED, reason, shown, figures=figures)


HOPF = Hopf(
    id="hopf",
    property=Property.EQUILIBRIA,
    source="syncert",
    hypotheses="the key hopf names a parameter and a range",
    condition="along a branch of equilibria det J > 0, while tr J (or the Hurwitz determinant) changes sign",
    conclusion="each bracket holds a Hopf point, where an equilibrium loses its stability",
    handles=KERNELS,
    proof_schema=table(brackets=list_of(table(between=VECTOR, cuts=VECTOR))),
)
