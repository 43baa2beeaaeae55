"""hr-bounded: every solution ends up in a box.

Theorem (ours, in place of Jhou 2010, Theorem 3). Let C ≥ 0 and c = 1 + q + b·x₀. If R ≥ |v|, and

    r³ − a·r² − b·r − c > 0    and    r³ + (a − D)·r² − b·r + c > 0    for all r ≥ R,

then every solution exists for all time, and limsup |x_i| ≤ R, whatever σ and g_s.

Proof. y and z are stable filters of x, so while all |x_i| ≤ r they are drawn into, and stay within,
1 − Dr² ≤ y ≤ 1 and |z + b·x₀| ≤ b·r. Take a cell with the largest |x_i| = r ≥ |v|. Its gap junctions pull it
towards smaller cells and its synapses towards v, so neither pushes outwards. With y and z in their ranges,
the rest of x' is at most minus the first cubic at x = r, and at least the second at x = −r. For large r the
r³ also absorbs any initial excess of y over 1, so every solution is bounded. If r = limsup max |x_i| were
above R, then y and z would approach their ranges for that r, and x would be driven below r: a contradiction.

A proof holds the radius `R`.
"""

from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

from syncert.claims.claim import Claim
from syncert.claims.conclusion import Property
from syncert.claims.finding import Finding, Status
from syncert.claims.hindmarsh_rose.coupling import HANDLES, require_excitatory
from syncert.claims.neuron_conclusions import VoltageBound
from syncert.frozen import Frozen
from syncert.models import features
from syncert.models.hindmarsh_rose import HindmarshRoseModel, Neuron
from syncert.network.decimals import exact
from syncert.proofs.proof import Proof, number, require
from syncert.proofs.schema import NUMBER, table


@dataclass(frozen=True)
class Box(Frozen):
    neuron: Neuron

    def traps(self, radius: float) -> bool:
        """Whether radius ≥ |v|, and both cubics have positive coefficients in powers of r − radius."""
        a, D, q, b, x0, _, v, _, _ = map(exact, self.neuron)
        R, drive = exact(radius), 1 + q + b * x0
        return R >= abs(v) and _positive_beyond(R, -a, -b, -drive) and _positive_beyond(R, a - D, -b, drive)

    @property
    def radius(self) -> float:
        """The least radius of three digits that traps."""
        return _least_radius(self)


@lru_cache(maxsize=64)
def _least_radius(box: Box) -> float:
    lo, hi = 0.0, 1.0
    while not box.traps(hi):
        lo, hi = hi, float(f"{2 * hi:.3g}")
    while lo < (middle := float(f"{(lo + hi) / 2:.3g}")) < hi:
        lo, hi = (lo, middle) if box.traps(middle) else (middle, hi)
    return hi


def _positive_beyond(R: Fraction, c2: Fraction, c1: Fraction, c0: Fraction) -> bool:
    """Whether r³ + c₂r² + c₁r + c₀ and its derivatives are positive at R, and so for all r ≥ R."""
    return min(R**3 + c2 * R**2 + c1 * R + c0, 3 * R**2 + 2 * c2 * R + c1, 3 * R + c2) > 0


class Bounded(Claim[HindmarshRoseModel, Box]):
    def obligation(self, model: HindmarshRoseModel) -> Box:
        require_excitatory(model)
        return Box(model.neuron)

    def judge(self, model: HindmarshRoseModel, obligation: Box, proof: Proof) -> Finding:
        radius = number(proof, "R")
        require(obligation.traps(radius), f"the box of radius {radius} is not shown to trap solutions")
        # Inhibitory synapses are admitted only while g_s = 0.
        free = "σ" if model.network.synapses.has_negative else "σ and g_s"
        reason = f"|x| ends up at most {radius!r}, whatever {free}"
        shown = VoltageBound(self.property, radius)
        return Finding(Status.CERTIFIED, reason, shown, figures={"radius": radius, "least_sigma": 0.0})


BOUNDED = Bounded(
    id="hr-bounded",
    property=Property.BOUNDED,
    source="syncert",
    hypotheses="no inhibitory synapse acts",
    condition="R ≥ |v|, and r³ − ar² − br − c and r³ + (a − D)r² − br + c, with c = 1 + q + b·x₀, "
    "are positive for r ≥ R",
    conclusion="every solution exists for all time, and limsup |x_i| ≤ R",
    handles=HANDLES | {features.DELAYS},
    proof_schema=table(R=NUMBER),
)
