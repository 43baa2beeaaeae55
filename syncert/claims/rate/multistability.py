"""A continuum of stable equilibria: Haddad 2014, Theorem 2, with H = I.

With relu and no input, ½‖S‖² falls at least as fast as SᵀΩ₁S, where Ω₁ = L − (A₊ + A₊ᵀ)/2. If Ω₁ ⪰ 0 has a
null vector u with f(Au) = Lu, every multiple of u is an equilibrium, and every run converges to one.

Ω₁ has no positive entry off its diagonal. So it is semidefinite exactly when Ω₁x ≥ 0 for some x > 0, and its
singular blocks are then those on which Ω₁x = 0.
"""

from dataclasses import dataclass

import numpy as np

from syncert.claims.claim import Claim
from syncert.claims.conclusion import Continuum, Property
from syncert.claims.finding import Finding, Status
from syncert.claims.rate import hypotheses
from syncert.claims.rate.quantities import Quantities
from syncert.frozen import Frozen
from syncert.models import features
from syncert.models.rate import RateModel
from syncert.network import Weights
from syncert.proofs.gain import UPPER_BOUND, Gain, upper_bound
from syncert.proofs.proof import Proof, part, positive_vector, require, vector
from syncert.proofs.real import Real
from syncert.proofs.schema import VECTOR, either, table
from syncert.types import Mask


@dataclass(frozen=True, eq=False)
class SingularLoop(Frozen):
    """Ω₁ ⪰ 0, it is singular, and its null vector is an equilibrium."""

    weights: Weights
    scale: Real
    leak: Real

    @property
    def K(self) -> Gain:
        """L⁻¹A₊. An equilibrium u ≠ 0 has Ku ≥ u, so there is none if its gain is below 1."""
        return Gain(self.weights.excitation, self.scale / self.leak)

    def Omega(self, x: Real) -> Real:
        excitation = self.weights.excitation
        return x * self.leak - (excitation @ x + excitation.T @ x) * self.scale / 2

    def singular_blocks(self, x: Real) -> Mask:
        from scipy.sparse.csgraph import connected_components

        rows = self.Omega(x)
        require(not rows.negative().any(), "Ω₁x ≥ 0 fails")
        slack = rows.positive()
        if slack.all():
            return ~slack
        blocks = connected_components(self.weights.excitation.csr, directed=False)[1]
        return ~np.isin(blocks, blocks[slack])


class Multistability(Claim[RateModel, SingularLoop]):
    def obligation(self, model: RateModel) -> SingularLoop:
        hypotheses.need_none(model.b != 1, "it needs b = 1, but these cells differ")
        exact = Quantities(model)
        hypotheses.no_input(exact)
        return SingularLoop(model.network.synapses, exact.scale, exact.tau.reciprocal())

    def judge(self, model: RateModel, obligation: SingularLoop, proof: Proof) -> Finding:
        n, weights, scale = len(model.network), obligation.weights, obligation.scale
        if "loop" in proof:
            require(upper_bound(obligation.K, part(proof, "loop")) < 1, "the excitatory loop is too strong")
            return Finding(Status.NOT_MET, "the excitatory loop is weak, so 0 is the only equilibrium")
        if "y" in proof:
            y = vector(proof, "y", n)
            form = (y * (y * obligation.leak - (weights.excitation @ y) * scale)).total()
            require(form.negative().all(), "yᵀΩ₁y < 0 fails")
            return Finding(Status.NOT_MET, "a witness shows that Ω₁ is not semidefinite")
        x = positive_vector(proof, "x", n)
        singular = obligation.singular_blocks(x)
        if not singular.any():
            return Finding(Status.NOT_MET, "Ω₁ is definite, so 0 is the only equilibrium")
        u = x.where(singular, 0)
        moving = (((weights @ u) * scale).maximum(0) - u * obligation.leak).nonzero()
        if moving.any():
            return Finding(
                Status.NOT_MET,
                "the null vector of Ω₁ is no equilibrium, since these cells move",
                culprits=moving,
            )
        reason = "with H = I, Ω₁ ⪰ 0 and its null vector is an equilibrium"
        return Finding(Status.CERTIFIED, reason, Continuum(self.property, u.near), direction=u.near)


HADDAD_2 = Multistability(
    id="haddad-2",
    property=Property.MULTISTABILITY,
    source="Haddad 2014, Theorem 2",
    hypotheses="exponential kernel; relu; b = 1; no input, delay or noise",
    condition="Ω₁ = L − (A₊ + A₊ᵀ)/2 ⪰ 0, with a null vector u ≠ 0 such that f(Au) = Lu",
    conclusion="every run converges to one of a continuum of stable equilibria",
    handles=features.EXPONENTIAL | features.options("activation", "relu") | features.BOUNDED_INPUT,
    proof_schema=either(table(loop=UPPER_BOUND), table(y=VECTOR), table(x=VECTOR)),
)
CLAIMS = (HADDAD_2,)
