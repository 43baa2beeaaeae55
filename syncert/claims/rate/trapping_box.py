"""A box of states that no run leaves.

Theorem (ours). Let f be monotone, with either kernel and any delays. Let lo ≤ hi, and

    lo ≤ bT·f(A₊lo + A₋hi + v_min),        hi ≥ bT·f(A₊hi + A₋lo + v_max).

1. A run whose history is constant and in [lo, hi] (with u = S/τ under the alpha kernel) stays in the box.
2. With constant input the box holds an equilibrium.

Proof. Clip S to the box inside f. Each b·f(x) then lies in [lo, hi]/T, and each kernel averages its past with
a positive weight of total T, so the clipped run stays in the box. The clip never acts, so that is the run
itself. The map S ↦ bT·f(AS + v) takes the box into itself, and has a fixed point by Brouwer's theorem.

The check takes four sparse products, and does not depend on how the box was found.
"""

from dataclasses import dataclass

from syncert.claims.rate.quantities import Quantities
from syncert.frozen import Frozen
from syncert.proofs.proof import Proof, require, vector
from syncert.proofs.real import Real
from syncert.proofs.schema import VECTOR, table

BOX = table(lo=VECTOR, hi=VECTOR)
"""The proof that `trapping_box` takes."""


@dataclass(frozen=True, eq=False)
class TrappingBox(Frozen):
    lo: Real
    hi: Real
    drive: Real
    """Bounds on x = AS + v for S in the box."""
    limits: Real
    """Bounds on bT·f(x). Runs in the box end up between them, so a cell below threshold gets exactly 0."""


def trapping_box(exact: Quantities, proof: Proof, inputs: Real | None = None) -> TrappingBox:
    """The proof's box, checked for the model's whole range of inputs, or else for these constant `inputs`."""
    lo, hi = faces(exact, proof)
    v_min, v_max = (exact.v_min, exact.v_max) if inputs is None else (inputs, inputs)
    least, most = _synaptic(exact, lo, hi) + v_min, _synaptic(exact, hi, lo) + v_max
    floor, ceiling = exact.f(least) * exact.bT, exact.f(most) * exact.bT
    require(not lo.exceeds(floor).any(), "a run can leave the box through a lower face")
    require(not ceiling.exceeds(hi).any(), "a run can leave the box through an upper face")
    return TrappingBox(lo, hi, Real.between(least.lo, most.hi), Real.between(floor.lo, ceiling.hi))


def faces(exact: Quantities, proof: Proof) -> tuple[Real, Real]:
    """lo and hi of a box of admissible states."""
    activation, n = exact.model.activation, len(exact.bT)
    require(activation.monotone, "a trapping box needs a monotone activation")
    lo, hi = vector(proof, "lo", n), vector(proof, "hi", n)
    require(not lo.exceeds(hi).any(), "the box is empty")
    require(not (activation.non_negative and lo.negative().any()), "the box holds states below 0")
    return lo, hi


def _synaptic(exact: Quantities, excited: Real, inhibited: Real) -> Real:
    """A₊·excited + A₋·inhibited."""
    synapses = exact.model.network.synapses
    return (synapses.excitation @ excited - synapses.inhibition @ inhibited) * exact.scale
