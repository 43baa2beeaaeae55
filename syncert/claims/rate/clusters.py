"""The cells of each cluster approach each other, whatever the clusters' means do.

Theorem (ours). Let the cells of each cluster share τ, b and f, with either kernel and no delay. Let f have
the Lipschitz constant ℓ, let H and Π be as in `proofs.blocks`, and let

    N_cd ≥ ℓ·b_c·T_c·‖Π_c·A_cd·Π_d‖₂,        δ_c ≥ ℓ·b_c·T_c·limsup ‖Π_c(AH·m + v)‖,

where m holds the cluster means of S. δ is 0 if the partition is equitable and each cluster shares its input.

1. If ρ(N) < 1 and Ne + δ ≤ e, then limsup ‖Π_c·S‖ ≤ e_c, so no two cells of c end more than √2·e_c apart.
2. With δ = 0 and the exponential kernel, ΠS tends to 0 if ‖DKD⁻¹‖₂ < 1 for K = ℓ·diag(bτ)·ΠAΠ and some D > 0
   that is constant on each cluster. The least such norm is at most ρ(N).
3. With δ = 0, ΠS also tends to 0 if any two runs approach each other.

Proof. n_c·‖Π_c·x‖² is the sum of (x_i − x_j)² over the pairs in c, so ‖Π_c·f(x)‖ ≤ ℓ‖Π_c·x‖. Also
Πx = ΠAΠ·ΠS + Π(AH·m + v). Each kernel is the same positive average, of total weight T_c, on all of a cluster.
So the norms y_c = ‖Π_c·S‖ stay bounded and limsup y ≤ N·limsup y + δ, which gives 1. For 2, V = Σ
τ_c·d_c²·y_c² has V′ ≤ −2(1 − ‖DKD⁻¹‖₂)·‖DΠS‖². For 3, a run that starts with each cluster in step stays in
step.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from syncert.claims.checker import Case, open_case
from syncert.claims.claim import Claim
from syncert.claims.cluster_conclusions import ClusterAgreement
from syncert.claims.conclusion import Box, Conclusion, Property
from syncert.claims.finding import Finding, Status
from syncert.claims.rate import hypotheses
from syncert.claims.rate.quantities import Quantities
from syncert.claims.registry import claim_named
from syncert.errors import ProofError, Undecided
from syncert.frozen import Frozen, derived
from syncert.models import features
from syncert.models.rate import RateModel
from syncert.models.rate.forms import Range
from syncert.network import Weights
from syncert.network.clusters import Clustering
from syncert.network.equitable import coarsest_equitable, unequal_rows
from syncert.proofs import blocks, rounding
from syncert.proofs.ball import Ball
from syncert.proofs.definite import definite
from syncert.proofs.gain import ENCLOSURE, Gain, enclose
from syncert.proofs.proof import (
    Proof,
    array,
    count,
    field,
    number,
    part,
    parts,
    positive_vector,
    require,
    vector,
)
from syncert.proofs.real import Real, summed
from syncert.proofs.schema import MATRIX, NUMBER, VECTOR, list_of, table
from syncert.types import Floats, Mask

ENTRAINING = ("entrainment", "sector")
"""The claims whose proof shows that any two runs approach each other."""


@dataclass(frozen=True, eq=False)
class ClusterLoop(Frozen):
    """The loop that the deviations from the cluster means form, under one partition."""

    exact: Quantities
    clusters: Clustering
    same_input: Clustering

    @property
    def weights(self) -> Weights:
        return self.exact.model.network.synapses

    @cached_property
    def factor(self) -> Real:
        """ℓbT·scale, for each cell."""
        return self.exact.bT * self.exact.scale * self.exact.lipschitz

    @derived
    def out_of_step(self) -> Mask:
        """The cells whose input, or total weight from some cluster, is not that of their cluster's first."""
        return np.asarray(
            self.clusters.differing(self.same_input) | unequal_rows(self.weights, self.clusters)
        )

    def N(self, sharper: list[Proof]) -> Gain:
        """With the bounds that cost O(edges), but for the blocks whose norm the proof bounds better."""
        clusters, norms = self.clusters, blocks.block_norms(self.weights, self.clusters)
        if sharper:
            csr, members = sparse.csr_array(norms.csr, copy=True), clusters.members()
            for block in sharper:
                c, d = (count(block, key, clusters.count - 1) for key in ("to", "from"))
                bound, X = (
                    number(block, "norm"),
                    blocks.centred_matrix(self.weights, clusters, members[c], members[d]),
                )
                require(0 < bound < csr[c, d], "a block's bound is not positive, or is no sharper")
                slack = Ball.diagonal((Real.of(bound) * bound).broadcast(len(members[d]))) - X.T @ X
                require(
                    definite(slack, strict=False), f"a block's norm is not shown to be at most {bound:.6g}"
                )
                csr[c, d] = bound
            norms = Weights(csr)
        return Gain(norms, self.factor[clusters.first[: clusters.count]])

    def dense(self) -> Ball:
        """K, on the cells that are not alone."""
        cells = np.flatnonzero(self.clusters.grouped)
        return blocks.centred_matrix(self.weights, self.clusters, cells, cells).scaled(self.factor[cells])

    def scaled_norm(self, proof: Proof) -> float:
        """Check γ²R − KᵀRK ≻ 0, for R = D² given by cluster."""
        gamma, K = number(proof, "upper"), self.dense()
        R = positive_vector(proof, "R", self.clusters.count)[self.clusters.labels[self.clusters.grouped]]
        slack = Ball.diagonal(R * gamma * gamma) - K.T @ K.scaled(R)
        require(gamma >= 0 and definite(slack), f"the scaled norm is not shown to be below {gamma:.6g}")
        return gamma

    def witness(self, proof: Proof) -> float:
        """Check ‖(KV)_c‖ ≥ γ‖(ΠV)_c‖ in every cluster, with ΠV ≠ 0. Then no D brings the norm below γ."""
        gamma, clusters = number(proof, "lower"), self.clusters
        V = [blocks.centred(clusters, Real.of(v)) for v in array(proof, "V", None, len(self.weights))]
        require(gamma >= 0 and len(V), "the witness is empty, or its bound is negative")
        images = (blocks.centred(clusters, self.weights @ v) * self.factor for v in V)
        sizes, reach = (summed(blocks.squared_norms(clusters, x) for x in X) for X in (V, images))
        require(sizes.positive().any(), "the witness is constant on every cluster")
        require(not (sizes * gamma * gamma).exceeds(reach).any(), f"the witness falls short of {gamma:.6g}")
        return gamma

    def forcing(self, box: Box) -> Real:
        """δ, with each row's terms bounded by a midpoint and a radius."""
        exact, clusters = self.exact, self.clusters
        lo, hi = (blocks.cluster_means(clusters, Real.of(end)) for end in box.interval)
        m, radius = _midpoint(lo, hi)
        own_inputs = np.isin(clusters.labels, clusters.labels[clusters.differing(self.same_input)])
        v, swing = _midpoint(exact.v_min.where(own_inputs, 0), exact.v_max.where(own_inputs, 0))
        # Row i of abs(Π) has 1 − 1/n at i, and 1/n elsewhere in the cluster.
        sizes = Real.of(clusters.sizes[clusters.labels].astype(float))
        swing = swing * (sizes - 2).maximum(0) / sizes + blocks.cluster_means(clusters, swing)
        uneven = blocks.imbalance(self.weights, clusters, radius.hi[clusters.first])
        rows = abs(blocks.centred(clusters, (self.weights @ m) * exact.scale + v))
        rows = rows + Real.between(uneven, uneven) * exact.scale + swing
        factor = (exact.bT * exact.lipschitz)[clusters.first[: clusters.count]]
        return blocks.squared_norms(clusters, rows).sqrt() * factor


def _midpoint(lo: Real, hi: Real) -> tuple[Real, Real]:
    """A decimal near the middle of each interval, and a bound on its distance from either end."""
    if not np.isfinite([lo.lo, hi.hi]).all():
        raise Undecided("the bounds on the cells overflow")
    middle = Real.of(lo.near / 2 + hi.near / 2)
    return middle, (hi - middle).maximum(middle - lo)


@dataclass(frozen=True, eq=False)
class Grouping(Frozen):
    """To show: the cells of the model's clusters agree, or else those of any partition into like cells."""

    exact: Quantities

    @cached_property
    def same_cell(self) -> Clustering:
        """Cells that share τ, b and f."""
        model = self.exact.model
        # τ may be stated in two ways and then dosed. So compare one cell of each sort with its neighbour.
        sorts = Clustering.of(
            model.stated_tau, model.stated_as_leak, model.network.partition.I & (model.dose != 1)
        )
        order = self.exact.tau.near[sorts.first].argsort()
        tau = self.exact.tau[sorts.first[order]]
        steps = np.arange(len(order))
        ranks = np.r_[0, (tau[steps[1:]] - tau[steps[:-1]]).nonzero().cumsum()]
        shapes = (value for value in model.activation.parameters.values() if isinstance(value, np.ndarray))
        return Clustering.of(ranks[order.argsort()][sorts.labels], model.stated_b, *shapes)

    @cached_property
    def same_input(self) -> Clustering:
        """Inputs in one range may still differ, so such a cell is alone."""
        signals = self.exact.model.input
        ranged = np.array([*(isinstance(form, Range) for form in signals.forms), False])[signals.which]
        return Clustering.of(signals.constants, signals.which, np.where(ranged, np.arange(len(ranged)), -1))

    @property
    def alike(self) -> Clustering:
        """Where the search for an equitable partition starts."""
        return Clustering.of(self.same_cell.labels, self.same_input.labels)

    def own_clusters(self) -> Clustering:
        model = self.exact.model
        return model.clusters or coarsest_equitable([model.network.synapses], self.alike)

    def loop(self, clusters: Clustering) -> ClusterLoop:
        require(not clusters.differing(self.same_cell).any(), "the cells of a cluster differ in τ, b or f")
        return ClusterLoop(self.exact, clusters, self.same_input)


@dataclass(frozen=True, kw_only=True)
class ClusterSync(Claim[RateModel, Grouping]):
    def obligation(self, model: RateModel) -> Grouping:
        obligation = Grouping(Quantities(model))
        require_alike(obligation)
        return obligation

    def judge(self, model: RateModel, obligation: Grouping, proof: Proof) -> Finding:
        chosen = "partition" in proof
        require(
            not (chosen and model.clusters), "the model states its clusters, so the proof cannot choose them"
        )
        clusters = (
            Clustering.of(array(proof, "partition", len(model.network)))
            if chosen
            else obligation.own_clusters()
        )
        if not clusters.count:
            require(not chosen, "no cluster has two or more cells")
            reason = (
                "no two cells share their parameters, their input and their total weight from each cluster"
            )
            return Finding(
                Status.NOT_APPLICABLE, reason, remedies=({"clusters": "mirror"}, {"clusters": "class"})
            )
        finding = _judge(obligation.loop(clusters), proof)
        # A proof may choose a partition to certify, but a failure says something only of the model's own.
        require(
            finding.status is not Status.NOT_MET or not chosen, "a witness is for the model's own clusters"
        )
        return finding

    def strongest_conclusion(self, model: RateModel, obligation: Grouping) -> Conclusion:
        return Conclusion(Property.CLUSTER_SYNC)


def require_alike(obligation: Grouping) -> None:
    """The hypothesis on the clusters that a model states."""
    model = obligation.exact.model
    if model.clusters is not None:
        hypotheses.need(model.clusters.count, "no cluster has two or more cells")
        shared = "one τ, one b and one f" if model.activation.by_cell else "one τ and one b"
        failure = f"it needs {shared} in each cluster, but these cells differ from their cluster's first"
        hypotheses.need_none(model.clusters.differing(obligation.same_cell), failure)


def _judge(loop: ClusterLoop, proof: Proof) -> Finding:
    model, clusters = loop.exact.model, loop.clusters
    N = loop.N(parts(proof, "blocks") if "blocks" in proof else [])
    radius = enclose(N, part(proof, "gain")).ends
    box = _proven(model, "envelope", part(proof, "envelope")) if "envelope" in proof else None
    if not isinstance(box, Box | None):
        raise ProofError("the envelope gives no intervals")
    shown = ClusterAgreement(
        Property.CLUSTER_SYNC, clusters, np.zeros(clusters.count), levels=_levels(loop, box)
    )
    shown = shown if box is None else replace(shown, sweeps=box.sweeps)
    lower = loop.witness(part(proof, "witness")) if "witness" in proof else 0.0
    if "e" in proof:
        if box is None or not radius[1] < 1:
            raise ProofError("a spread needs an envelope, and ρ(N) < 1")
        return _nearly(N, loop.forcing(box), vector(proof, "e", clusters.count), shown, radius)
    if not loop.out_of_step.any():
        if radius[1] < 1:
            return Finding(Status.CERTIFIED, "the partition is equitable, and ρ(N) is below 1", shown, radius)
        if (
            "scaling" in proof
            and model.order == 1
            and (upper := loop.scaled_norm(part(proof, "scaling"))) < 1
        ):
            reason = "the partition is equitable, and the scaled norm is below 1"
            return Finding(Status.CERTIFIED, reason, shown, (lower, upper), radius=radius)
        if "by" in proof:
            claim = field(proof, "by")
            require(isinstance(claim, str) and claim in ENTRAINING, "that claim does not show entrainment")
            _proven(model, claim, part(proof, "entrained"))
            reason = f"the partition is equitable, and any two runs approach each other, by {claim}"
            return Finding(Status.CERTIFIED, reason, shown, radius=radius)
    if lower >= 1:
        reason = "a checked witness shows that neither ρ(N) nor the scaled norm is below 1"
        return Finding(Status.NOT_MET, reason, gain=(lower, radius[1]))
    if radius[1] < 1:
        reason = (
            "a spread needs an envelope, since these cells receive other totals or inputs than their cluster"
        )
        return Finding(Status.INCONCLUSIVE, reason, gain=radius, culprits=loop.out_of_step)
    return Finding(
        Status.INCONCLUSIVE, "the gain is not shown to be below 1, nor above", gain=(lower, radius[1])
    )


def _nearly(N: Gain, forcing: Real, e: Real, shown: ClusterAgreement, gain: tuple[float, float]) -> Finding:
    require(not e.negative().any() and not (N @ e + forcing).exceeds(e).any(), "Ne + δ ≤ e fails")
    spreads = rounding.decimal_bound((e * Real.of(2).sqrt()).hi, rounding.UP)
    if not np.isfinite(spreads).all():
        raise Undecided("the bound on the distance between cells overflows")
    near = Property.NEAR_CLUSTER_SYNC if spreads.any() else Property.CLUSTER_SYNC
    shown = replace(shown, property=near, spreads=spreads)
    if not shown.informative.any():
        return Finding(Status.INCONCLUSIVE, "no cluster's spread is narrower than its envelope", gain=gain)
    return Finding(Status.CERTIFIED, "ρ(N) is below 1, and Ne + δ ≤ e", shown, gain)


def _proven(model: RateModel, claim: str, proof: Proof) -> Conclusion | None:
    """What another claim concludes from this proof, which must certify it."""
    case = open_case(claim_named(model.kind, claim), model)
    finding = case.judge(proof) if isinstance(case, Case) else case
    require(finding.status is Status.CERTIFIED, f"the proof of {claim} does not certify it: {finding.reason}")
    return finding.conclusion


def _levels(loop: ClusterLoop, box: Box | None) -> tuple[Floats, Floats] | None:
    """The hull of each cluster's intervals, or of the range of a bounded f."""
    clusters, activation = loop.clusters, loop.exact.model.activation
    if box is not None:
        lo, hi = box.interval
    elif activation.bounded:
        hi = rounding.decimal_bound((loop.exact.bT * activation.f_max).hi, rounding.UP)
        lo = np.zeros(len(hi)) if activation.non_negative else -hi
    else:
        return None
    ends = (
        clusters.reduce(np.minimum, lo)[: clusters.count],
        clusters.reduce(np.maximum, hi)[: clusters.count],
    )
    return ends if np.isfinite(ends).all() else None


CLUSTERS = ClusterSync(
    id="clusters",
    property=Property.CLUSTER_SYNC,
    source="syncert",
    hypotheses="no delay or noise; the cells of each cluster share τ, b and f",
    condition="ρ(N) < 1 for N_cd ≥ ℓbT‖Π_c·A_cd·Π_d‖₂, or a scaled norm of ℓbτ·ΠAΠ below 1. "
    "A proof of entrainment serves too, and not-met says nothing of that",
    conclusion="the cells of each cluster approach each other; where the partition is not equitable, "
    "or inputs differ, they end within a proven spread (near-cluster-sync)",
    handles=features.ANY_SHAPE
    | features.EXPONENTIAL
    | features.ALPHA
    | features.LIPSCHITZ
    | features.BOUNDED_INPUT,
    may_show=(Property.NEAR_CLUSTER_SYNC,),
    proof_schema=table(
        {
            "partition": VECTOR,
            "blocks": list_of(table(**{"to": NUMBER, "from": NUMBER, "norm": NUMBER})),
            "gain": ENCLOSURE,
            "envelope": {"type": "object"},
            "e": VECTOR,
            "scaling": table(upper=NUMBER, R=VECTOR),
            "witness": table(lower=NUMBER, V=MATRIX),
            "by": {"enum": list(ENTRAINING)},
            "entrained": {"type": "object"},
        }
    ),
)
CLAIMS = (CLUSTERS,)
