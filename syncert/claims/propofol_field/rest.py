"""The uniform resting states, V = a_e·S_E(V) − u·S_I(V) with u = a_i·f(p), in ball arithmetic."""

from dataclasses import dataclass
from fractions import Fraction

from flint import arb

from syncert.claims.claim import NotApplicable
from syncert.claims.population_conclusions import RestingState
from syncert.frozen import Frozen
from syncert.models.propofol_field import Pathway, PropofolFieldModel
from syncert.network.decimals import exact
from syncert.proofs import roots
from syncert.proofs.intervals import above, ball, below, bounds, sigmoid, sigmoid_slope
from syncert.proofs.proof import Proof, array, require
from syncert.types import Json


@dataclass(frozen=True)
class Drive:
    """What a population adds to the potential at rest: height·σ(slope·(V − threshold))."""

    height: arb
    slope: arb
    threshold: arb

    @classmethod
    def of(cls, pathway: Pathway, factor: arb) -> "Drive":
        return cls(ball(pathway.weight) * factor, ball(pathway.slope), ball(pathway.threshold))

    def argument(self, V: arb) -> arb:
        return self.slope * (V - self.threshold)

    def __call__(self, V: arb) -> arb:
        return self.height * sigmoid(self.argument(V))

    def gain(self, V: arb) -> arb:
        return self.height * self.slope * sigmoid_slope(self.argument(V))

    def bend(self, V: arb) -> arb:
        """The derivative of the gain."""
        return -self.gain(V) * self.slope * (self.argument(V) / 2).tanh()


@dataclass(frozen=True)
class State:
    V: arb
    g_e: arb
    g_i: arb
    branch: str

    @property
    def located(self) -> RestingState:
        return RestingState(bounds(self.V), self.branch)

    def to_json(self) -> Json:
        return {name: list(bounds(getattr(self, name))) for name in ("V", "g_e", "g_i")}


class Rest(Frozen):
    """The equation of the resting states. A proof's "cuts" isolate all of its roots."""

    branch: str
    excitation: Drive
    inhibition: Drive

    def __init__(self, model: PropofolFieldModel) -> None:
        s_max = ball(model.parameters.s_max)
        E, I = Drive.of(model.excitation, s_max), Drive.of(model.inhibition, s_max * dose_factor(model))
        vars(self).update(branch=model.parameters.branch, excitation=E, inhibition=I)

    def excess(self, V: arb) -> arb:
        return self.excitation(V) - self.inhibition(V) - V

    def excess_slope(self, V: arb) -> arb:
        return self.excitation.gain(V) - self.inhibition.gain(V) - 1

    @property
    def span(self) -> tuple[float, float]:
        """No resting state lies outside it."""
        return below(-self.inhibition.height), above(self.excitation.height)

    def states(self, proof: Proof) -> list[State]:
        """All resting states, from the bottom up."""
        cuts, (lo, hi) = array(proof, "cuts", None).tolist(), self.span
        require(cuts and cuts[0] <= lo and hi <= cuts[-1], f"the cuts should cover {lo:g} to {hi:g} mV")
        found = roots.enclose(self.excess, self.excess_slope, cuts)
        names = {0: ""} if len(found) == 1 else {0: "bottom", len(found) - 1: "top"}
        return [
            State(V, self.excitation.gain(V), self.inhibition.gain(V), names.get(index, "middle"))
            for index, V in enumerate(found)
        ]

    def chosen(self, proof: Proof) -> State:
        """The resting state on the model's branch."""
        states = self.states(proof)
        if self.branch == "middle" and len(states) == 1:
            raise NotApplicable("there is one resting state, and so no middle branch")
        return states[{"bottom": 0, "middle": len(states) // 2, "top": -1}[self.branch]]


def dose_factor(model: PropofolFieldModel) -> arb:
    """f(p). It rises with p, since ρ·ln(ρ)/(ρ − 1) has the derivative (ρ − 1 − ln ρ)/(ρ − 1)² > 0."""

    def exponent(ratio: Fraction) -> arb:
        return ball(ratio / (ratio - 1)) * ball(ratio - 1).log1p()

    ratio = model.inhibition.rise / model.inhibition.decay
    return (exponent(ratio) - exponent(ratio / exact(model.parameters.dose))).exp()
