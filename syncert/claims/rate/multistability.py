"""A continuum of stable equilibria: Haddad 2014, Theorem 2, with its assumption of stability made checkable.

Let L = diag(1/τ) and A₊ = max(A, 0). With relu and no input, ½‖S‖² falls at least as fast as SᵀΩ₁S, where
Ω₁ = L − (A₊ + A₊ᵀ)/2. A *block* is a set of cells that excitatory edges connect, in either direction. Ω₁ has
no positive entry off its diagonal. So it is semidefinite exactly when Ω₁x ≥ 0 for some x > 0, and its
singular blocks are then those on which Ω₁x = 0. Call such a block *steady* if x on it, and 0 elsewhere, is an
equilibrium: A₊x = Lx there, and the block does not inhibit itself.

Theorem (ours; the paper's is the case where all singular blocks are steady and none inhibits another). Let
Ω₁ ⪰ 0. Every run converges to one of a continuum of stable equilibria exactly when some block is steady, and
any two steady blocks inhibit each other both ways or not at all.

Proof. Blocks do not excite each other, so the norm of each never rises, and one that is not steady decays
exponentially. In a steady block xᵀS never rises either, so it converges to a multiple of x. Near a limit, the
blocks that are 0 there stay small. If one of them inhibits an active block, it is inhibited back, and decays
exponentially. So the active blocks lose only in proportion to the disturbance, and the limit is stable. But
if C inhibits B and B does not inhibit C, any small multiple of x on C lasts for ever, and drains B.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from syncert.claims.claim import Claim
from syncert.claims.conclusion import Continuum, Property
from syncert.claims.finding import Finding, Status
from syncert.claims.rate import hypotheses, inequalities
from syncert.claims.rate.quantities import Quantities
from syncert.frozen import Frozen, derived
from syncert.models import features
from syncert.models.rate import RateModel
from syncert.network import Weights
from syncert.proofs.ball import Ball, refuse_too_large
from syncert.proofs.gain import UPPER_BOUND, Gain, upper_bound
from syncert.proofs.lmi import Lmi, Unknown
from syncert.proofs.proof import Proof, part, positive_vector, require, vector
from syncert.proofs.real import Real
from syncert.proofs.schema import UNKNOWNS, VECTOR, either, table
from syncert.types import Indices, Mask


@dataclass(frozen=True, eq=False)
class SingularLoop(Frozen):
    """Ω₁ ⪰ 0, and it has steady blocks, of which none inhibits another one way only."""

    weights: Weights
    scale: Real
    leak: Real

    @property
    def K(self) -> Gain:
        """L⁻¹A₊. An equilibrium u ≠ 0 has Ku ≥ u, so there is none if its gain is below 1."""
        return Gain(self.weights.excitation, self.scale / self.leak)

    @derived
    def blocks(self) -> Indices:
        """Each cell's connected block of Ω₁."""
        from scipy.sparse.csgraph import connected_components

        return np.asarray(connected_components(self.weights.excitation.csr, directed=False)[1], np.int64)

    def Omega(self, x: Real) -> Real:
        excitation = self.weights.excitation
        return x * self.leak - (excitation @ x + excitation.T @ x) * self.scale / 2

    def singular_blocks(self, x: Real) -> Mask:
        """Check Ω₁x ≥ 0, and return the cells of the blocks on which it is 0."""
        rows = self.Omega(x)
        require(not rows.negative().any(), "Ω₁x ≥ 0 fails")
        slack = rows.positive()
        return ~slack if slack.all() else ~np.isin(self.blocks, self.blocks[slack])

    def moving(self, u: Real) -> Mask:
        """The cells that do not rest at u, even with all other blocks at 0."""
        inhibition, blocks = self.weights.inhibition, self.blocks
        post = inhibition.rows()
        within = np.isin(np.arange(len(u)), post[blocks[post] == blocks[inhibition.csr.indices]])
        unbalanced = ((self.weights.excitation @ u) * self.scale - u * self.leak).nonzero()
        return np.asarray(u.nonzero() & (within | unbalanced))

    def rivals(self, cells: Mask) -> set[tuple[int, int]]:
        """The pairs of blocks among `cells` in which the first inhibits the second."""
        pre, post = self.weights.inhibition.csr.indices, self.weights.inhibition.rows()
        among = cells[pre] & cells[post]
        return set(zip(self.blocks[pre[among]].tolist(), self.blocks[post[among]].tolist(), strict=True))

    def lmi(self) -> Lmi:
        """The paper's form, in H. If any H satisfies it, H = I does, since Ω₂ ≥ 0 says HL − H₊A₊ ≤ L − A₊."""
        n = len(self.weights)
        refuse_too_large(n)
        constants = {
            "L": Ball.diagonal(self.leak),
            "A+": Ball.weights(self.weights.excitation).scaled(self.scale),
            "half": Ball.diagonal(np.full(n, 0.5)),
        }
        return Lmi({"H": Unknown(n, "symmetric")}, constants, inequalities.multistable)


class Multistability(Claim[RateModel, SingularLoop]):
    def obligation(self, model: RateModel) -> SingularLoop:
        exact, unit = Quantities(model), "τ" if model.form == "rate" else "1"
        hypotheses.need_none((exact.b - 1).nonzero(), f"it needs b = {unit}, but these cells differ")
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
        if "printed" in proof:
            obligation.lmi().check(part(proof, "printed"))
        return self._by_blocks(obligation, positive_vector(proof, "x", n), printed="printed" in proof)

    def _by_blocks(self, obligation: SingularLoop, x: Real, *, printed: bool) -> Finding:
        singular = obligation.singular_blocks(x)
        if not singular.any():
            return Finding(Status.NOT_MET, "Ω₁ is definite, so 0 is the only equilibrium")
        blocks, moving = obligation.blocks, obligation.moving(x.where(singular, 0))
        steady = singular & ~np.isin(blocks, blocks[moving])
        if not steady.any():
            reason = "no null vector of Ω₁ is an equilibrium, since these cells move"
            return Finding(Status.NOT_MET, reason, culprits=moving)
        rivals = obligation.rivals(steady)
        if drained := [post for pre, post in rivals if (post, pre) not in rivals]:
            reason = "some equilibria are unstable, since a block that these cells do not inhibit drains them"
            return Finding(Status.NOT_MET, reason, culprits=np.isin(blocks, drained))
        u = x.where(blocks == blocks[steady.argmax()] if rivals else steady, 0).near
        form = "Ω₁ ⪰ 0 and Ω₂ ≥ 0 as printed" if printed else "with H = I, Ω₁ ⪰ 0"
        # Release 0.1 asked that all singular blocks rest at once.
        formerly = Status.NOT_MET if rivals or moving.any() else None
        reason = f"{form}, and a null vector is a stable equilibrium"
        return Finding(Status.CERTIFIED, reason, Continuum(self.property, u), direction=u, formerly=formerly)

    def lmis(self, model: RateModel, rate: float) -> Iterator[Lmi]:
        yield self.obligation(model).lmi()


HADDAD_2 = Multistability(
    id="haddad-2",
    property=Property.MULTISTABILITY,
    source="Haddad 2014, Theorem 2",
    hypotheses="exponential kernel; relu; b = 1; no input, delay or noise",
    condition="Ω₁ = L − (A₊ + A₊ᵀ)/2 ⪰ 0; some of its blocks have a null vector u ≠ 0 with f(Au) = Lu; "
    "and any two of those inhibit each other both ways or not at all",
    conclusion="every run converges to one of a continuum of stable equilibria",
    handles=features.EITHER_FORM
    | features.EXPONENTIAL
    | features.options("activation", "relu")
    | features.BOUNDED_INPUT,
    proof_schema=either(table(loop=UPPER_BOUND), table(y=VECTOR), table({"printed": UNKNOWNS}, x=VECTOR)),
)
CLAIMS = (HADDAD_2,)
