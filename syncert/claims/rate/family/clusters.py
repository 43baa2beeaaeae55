"""The cells of each cluster agree, or nearly, in every member of a family.

Theorem (ours). Let the cells of each cluster have one τ, b and f in every member; a range of doses allows
that, but equal ranges of τ do not. Write a member's weights as A + Δ, with A the centre's and abs(Δ) ≤ R.
Then `clusters` holds for every member with the largest bT in N and δ, once ℓ·b_c·T_c·‖(R·s)_c‖ is added to
δ_c, where s bounds abs(S) over the family's envelope.

Proof. ΔS is one more term of the drive, ‖Π_c·ΔS‖ ≤ ‖(ΔS)_c‖, and limsup abs(ΔS) ≤ R·s. N and δ only grow
with bT.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from syncert.claims.conclusion import Box, Conclusion, Property
from syncert.claims.finding import Finding
from syncert.claims.rate.clusters import CLUSTERS, ClusterLoop, Grouping, require_alike
from syncert.claims.rate.family.bounds import Largest
from syncert.claims.rate.family.claim import ForEveryMember
from syncert.claims.rate.quantities import Quantities
from syncert.frozen import derived
from syncert.models.rate.family import RateFamily
from syncert.network import Weights
from syncert.network.clusters import Clustering
from syncert.proofs import blocks, rounding
from syncert.proofs.proof import Proof
from syncert.proofs.real import Real
from syncert.types import Mask


@dataclass(frozen=True, eq=False)
class FamilyLoop(ClusterLoop):
    exact: Largest

    @cached_property
    def doubt(self) -> Weights:
        """R, before the scale. A cell that is alone enters no δ_c, so its row is left empty."""
        ranges, grouped = self.exact.model.weights, self.clusters.grouped
        pattern, stated, lengths = ranges.pattern.csr, ranges.stated.csr, ranges.pattern.row_lengths
        entries = np.flatnonzero(np.repeat(grouped, lengths))
        if not len(entries):
            return Weights(sparse.csr_array(pattern.shape))
        columns = pattern.indices[entries]
        centre = (
            stated.data[entries] if ranges.hull is None else stated[ranges.pattern.rows()[entries], columns]
        )
        lo, hi = (end[entries] for end in ranges.ends)
        lo = np.where(ranges.either[columns], -hi, lo)
        apart = (
            (Real.of(hi) - centre)
            .where(hi != centre, 0)
            .maximum((Real.of(centre) - lo).where(lo != centre, 0))
        )
        R = apart + ranges.count + (Real.of(np.maximum(hi, -lo)) + ranges.count) * ranges.share
        sizes = rounding.decimal_bound(R.hi, rounding.UP).copy()
        matrix = sparse.csr_array((sizes, columns, entries.searchsorted(pattern.indptr)), pattern.shape)
        matrix.eliminate_zeros()
        return Weights(matrix)

    @derived
    def out_of_step(self) -> Mask:
        uncertain = self.clusters.grouped & (self.doubt.row_lengths > 0)
        return np.asarray(ClusterLoop(self.exact, self.clusters, self.same_input).out_of_step | uncertain)

    def forcing(self, box: Box) -> Real:
        exact, clusters = self.exact, self.clusters
        rows = (self.doubt @ Real.of(np.abs(box.interval).max(axis=0))) * exact.scale
        factor = (exact.bT * exact.lipschitz)[clusters.first[: clusters.count]]
        return super().forcing(box) + blocks.squared_norms(clusters, rows).sqrt() * factor


@dataclass(frozen=True, eq=False)
class FamilyGrouping(Grouping):
    exact: Largest

    @cached_property
    def same_cell(self) -> Clustering:
        """τ is linear in the dose, so cells that agree at both ends of its range agree throughout."""
        family = self.exact.model
        role = family.roles[0]
        free = (role.least.stated_tau != role.most.stated_tau) | (role.least.stated_b != role.most.stated_b)
        free |= family.weights.either | bool(family.tau_error)
        ends = (Grouping(Quantities(model)).same_cell.labels for model in (role.least, role.most))
        return Clustering.of(*ends, np.where(free, np.arange(len(free)), -1))

    def loop(self, clusters: Clustering) -> FamilyLoop:
        return FamilyLoop(self.exact, clusters, super().loop(clusters).same_input)


class FamilyClusters(ForEveryMember[FamilyGrouping]):
    def obligation(self, model: RateFamily) -> FamilyGrouping:
        obligation = FamilyGrouping(Largest(model))
        require_alike(obligation)
        return obligation

    def bound(self, model: RateFamily, obligation: FamilyGrouping, proof: Proof) -> Finding:
        return CLUSTERS.judge(model, obligation, proof)

    def strongest_conclusion(self, model: RateFamily, obligation: FamilyGrouping) -> Conclusion:
        return Conclusion(Property.CLUSTER_SYNC)


CLAIMS = (FamilyClusters.of(CLUSTERS),)
