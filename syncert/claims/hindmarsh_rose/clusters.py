"""hr-clusters: the neurons of each cluster agree, exactly or nearly, whatever their in-degrees.

Theorem (ours). Let each type t of synapse have a matrix C_t ≥ 0 and a reversal potential v_t, with no delay.
H and Π are as in `proofs.blocks`, u = Πx, R is the radius of `hr-bounded` with R ≥ every |v_t|, and γ is the
least eigenvalue of −σG on the range of Π. Put

    κ′ = g_s·Σ_t K_t·‖ΠC_t‖₂,        F = g_s·Σ_t W_t·sup ‖ΠC_t·H·p‖ + σ·sup ‖ΠG·H·m‖,

over 0 ≤ p ≤ 1 and |m| ≤ R, with W_t = |v_t| + R and K_t = λW_t/4. For one cluster of all cells, K_t is the K
of `hr-global` and W_t = sup |v_t − x|·p(x) over |x| ≤ R.

1. If γ₀, w and ε give M ≻ 0 as in `hr-global`, and η = γ − κ′ − γ₀ > 0, then limsup ‖u‖ ≤ F/(2√(εη)).
2. If η′ = γ − κ′ − a²/3 − 2DR − b > 0, then limsup ‖u‖ ≤ F/η′.

No two cells of a cluster differ in x by more than √2·‖u‖. With F = 0, they approach each other in y and z
too.

Proof. Let x̄ hold each cell's cluster mean. A synaptic current adds g_s·Σ_i u_i·(v − x̄_i − u_i)·(Cp)_i to
uᵀu′, and its u_i² term only helps. u∘(v − x̄) lies in the range of Π, and p(x) = p(x̄) + (p(x) − p(x̄)). So
in the limit all couplings add at most −(γ − κ′)‖u‖² + F‖u‖. For 1, sum the V of `hr-global` over the pairs of
each cluster, divided by its size: V′ ≤ −2εV − η‖u‖² + F‖u‖ ≤ −2εV + F²/(4η), and ‖u‖² ≤ 2V. For 2, f′ ≤ a²/3,
and y and z are stable filters, so limsup ‖Πy‖ ≤ 2DR·limsup ‖u‖ and limsup ‖Πz‖ ≤ b·limsup ‖u‖.
"""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache

import numpy as np
from flint import arb

from syncert.claims.claim import Claim, NotApplicable
from syncert.claims.cluster_conclusions import NeuronClusters, SpreadLaw
from syncert.claims.conclusion import Conclusion, Limit, Property
from syncert.claims.finding import Finding, Status
from syncert.claims.hindmarsh_rose.bounded import Box
from syncert.claims.hindmarsh_rose.cluster_coupling import ClusterCoupling, auto_clusters
from syncert.claims.hindmarsh_rose.global_sync import contracts, electrical_threshold
from syncert.claims.hindmarsh_rose.profile import slope_bound
from syncert.errors import Undecided
from syncert.frozen import Frozen
from syncert.models.hindmarsh_rose import CHEMICAL_SYNAPSES, INHIBITORY_REVERSAL, HindmarshRoseModel, Neuron
from syncert.network.decimals import exact
from syncert.proofs.intervals import above, ball, below, sigmoid
from syncert.proofs.proof import Proof, number, part, parts, require
from syncert.proofs.schema import NUMBER, VECTOR, list_of, table
from syncert.types import Json

_HALVINGS, _MOST_PIECES = 20, 2000
_USUAL_SPREADS = (1.0, 0.1, 0.01, 0.001)


@dataclass(frozen=True, eq=False)
class ClusterThreshold(Frozen):
    """To show: γ outweighs κ′ and the neurons' own instability."""

    coupling: ClusterCoupling

    @cached_property
    def radius(self) -> float:
        neuron = self.coupling.model.neuron
        widest = max(abs(v) for v in (neuron.v, *self.coupling.reversals))
        return Box(neuron._replace(v=widest)).radius

    @property
    def least_needed(self) -> Fraction:
        """Neither condition can hold unless γ − κ′ is above this."""
        return min(electrical_threshold(self.coupling.model.neuron), self.drain)

    @property
    def drain(self) -> Fraction:
        """a²/3 + 2DR + b."""
        neuron = self.coupling.model.neuron
        return exact(neuron.a) ** 2 / 3 + 2 * exact(neuron.D) * exact(self.radius) + exact(neuron.b)

    def cost(self, norms: list[float]) -> Fraction:
        """κ′, from ‖ΠC_t‖₂ for each type."""
        model, whole = self.coupling.model, len(self.coupling.clusters.sizes) == 1
        slopes = (
            slope_bound(model.neuron._replace(v=v))
            if whole
            else exact(model.neuron.lambda_) * (abs(exact(v)) + exact(self.radius)) / 4
            for v in self.coupling.reversals
        )
        return exact(model.g_s) * sum(
            (K * exact(norm) for K, norm in zip(slopes, norms, strict=True)), Fraction()
        )

    @cached_property
    def forcing(self) -> tuple[float, float]:
        """F₀ and F₁, with F ≤ F₀ + σ·F₁."""
        synaptic, gaps = self.coupling.imbalances
        if not np.isfinite([*synaptic, gaps]).all():
            raise Undecided("the unequal currents overflow")
        sizes = (
            self._current(v) * ball(size)
            for v, size in zip(self.coupling.reversals, synaptic, strict=True)
            if size
        )
        return above(sum(sizes, arb(0)) * ball(self.coupling.model.g_s)), above(
            ball(gaps) * ball(self.radius)
        )

    def _current(self, v: float) -> arb:
        """W_t."""
        if len(self.coupling.clusters.sizes) > 1:
            return abs(ball(v)) + ball(self.radius)
        return ball(_greatest_current(self.coupling.model.neuron._replace(v=v), self.radius))


@lru_cache(maxsize=64)
def _greatest_current(neuron: Neuron, radius: float) -> float:
    """A bound on |v − x|·p(x) over |x| ≤ radius, by halving the pieces that may hold the maximum."""
    v, slope, theta = map(ball, (neuron.v, neuron.lambda_, neuron.theta))

    def bound(left: arb, right: arb) -> arb:
        # p is greatest at the right end, and |v − x| at one of the two.
        return abs(v - left).max(abs(v - right)) * sigmoid(slope * (right - theta))

    pieces = [(-ball(radius), ball(radius))]
    for _ in range(_HALVINGS):
        halves = [half for a, b in pieces for half in ((a, (a + b) / 2), ((a + b) / 2, b))]
        reached = max(below(bound(b, b)) for _, b in halves)
        pieces = [half for half in halves if not bound(*half) < reached]
        if len(pieces) > _MOST_PIECES:
            break
    return max(above(bound(*piece)) for piece in pieces)


class ClusterSync(Claim[HindmarshRoseModel, ClusterThreshold]):
    def obligation(self, model: HindmarshRoseModel) -> ClusterThreshold:
        if model.chemical and model.network.synapses.has_negative and model.v_inhibitory is None:
            reason = "it needs the reversal potential of the synapses of these inhibitory cells"
            raise NotApplicable(reason, model.network.synapses.column_signs[1], None, {"v_inhibitory": None})
        clusters = model.clusters or auto_clusters(model)
        if not clusters.count:
            if model.clusters or len(model.network) == 1:
                raise NotApplicable("no cluster has two or more cells")
            reason = "no two cells receive equal totals from each cluster"
            raise NotApplicable(reason, None, None, {"clusters": "all"}, {"clusters": "mirror"})
        return ClusterThreshold(ClusterCoupling(model, clusters))

    def judge(self, model: HindmarshRoseModel, obligation: ClusterThreshold, proof: Proof) -> Finding:
        coupling, sigma = obligation.coupling, exact(model.sigma)
        weakest, strongest = coupling.connectivity(part(proof, "connectivity"))
        norms = parts(proof, "norms")
        require(
            len(norms) == len(coupling.reversals), "the proof should bound one norm for each type of synapse"
        )
        ends = [coupling.norm(t, bounds) for t, bounds in enumerate(norms)]
        least, most = (obligation.cost([pair[end] for pair in ends]) for end in (0, 1))
        needed = obligation.least_needed
        gain = _ratio(needed + least, strongest, sigma, needed + most, weakest)
        figures: Json = {
            "least_sigma": _finite(above(ball(needed + most) / ball(weakest))) if weakest else None
        }
        if sigma * exact(strongest) <= needed + least:
            reason = (
                "σ is too weak within these clusters"
                if strongest
                else "gap junctions do not hold each cluster together"
            )
            return Finding(Status.NOT_MET, reason, gain=gain, figures=figures)

        lyapunov = None
        if "epsilon" in proof:
            gamma_0, w, epsilon = (number(proof, key) for key in ("gamma_0", "w", "epsilon"))
            require(0 < epsilon <= model.neuron.mu and w > 0, "w should be above 0, and ε in (0, μ]")
            require(
                contracts(model.neuron, exact(gamma_0), exact(w), exact(epsilon)),
                "M is not positive definite",
            )
            lyapunov = above(ball(exact(gamma_0) + most)), epsilon
        law = SpreadLaw(weakest, obligation.forcing, above(ball(obligation.drain + most)), lyapunov)
        spread = _spread(law, model.sigma)
        if not spread < 2 * obligation.radius:
            reason = "no spread is proven that is narrower than the range of x"
            return Finding(Status.INCONCLUSIVE, reason, gain=gain, figures=figures)
        whole, k = len(coupling.clusters.sizes) == 1, coupling.clusters.count
        if spread:
            shown = Property.NEAR_SYNC if whole else Property.NEAR_CLUSTER_SYNC
            figures["least_sigma_for_spread"] = {f"{s:g}": law.least_sigma(s) for s in _USUAL_SPREADS}
        else:
            shown = Property.FULL_SYNC if whole else Property.CLUSTER_SYNC
        levels = np.full(k, -obligation.radius), np.full(k, obligation.radius)
        limit = Limit.PATH if shown is Property.FULL_SYNC else None
        conclusion = NeuronClusters(
            shown, coupling.clusters, np.full(k, spread), law, levels=levels, limit=limit
        )
        return Finding(
            Status.CERTIFIED,
            "σ outweighs the synapses within these clusters",
            conclusion,
            gain,
            figures=figures,
        )

    def strongest_conclusion(self, model: HindmarshRoseModel, obligation: ClusterThreshold) -> Conclusion:
        clusters = obligation.coupling.clusters
        return NeuronClusters(Property.CLUSTER_SYNC, clusters, np.zeros(clusters.count), None)


def _spread(law: SpreadLaw, sigma: float) -> float:
    """The lesser of the two bounds on √2·‖u‖, or ∞ if neither condition holds."""
    gamma = exact(sigma) * exact(law.connectivity)
    F, bounds = ball(exact(law.forcing[0]) + exact(sigma) * exact(law.forcing[1])), [math.inf]
    if not np.isfinite(law.drain):
        return math.inf
    if gamma > exact(law.drain):
        bounds.append(above(arb(2).sqrt() * F / ball(gamma - exact(law.drain))))
    if law.lyapunov and np.isfinite(law.lyapunov[0]) and gamma > exact(law.lyapunov[0]):
        bounds.append(above(F / ball(2 * exact(law.lyapunov[1]) * (gamma - exact(law.lyapunov[0]))).sqrt()))
    return min(bounds)


def _ratio(
    least: Fraction, strongest: float, sigma: Fraction, most: Fraction, weakest: float
) -> tuple[float, float] | None:
    """Bounds on what γ must exceed, divided by γ."""
    if not (sigma and weakest):
        return None
    ends = below(ball(least / sigma / exact(strongest))), above(ball(most / sigma / exact(weakest)))
    return ends if np.isfinite(ends).all() else None


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None


_EXTREME = table(bound=NUMBER, vector=VECTOR)

CLUSTERS = ClusterSync(
    id="hr-clusters",
    property=Property.CLUSTER_SYNC,
    source="syncert",
    hypotheses="no synapse that acts is delayed, and inhibitory ones have a reversal potential",
    condition="γ − κ′ > max(a, D − a)²/3, where γ is σ times the connectivity of the gap junctions within "
    "the clusters and κ′ bounds the synapses; or γ − κ′ > a²/3 + 2DR + b",
    conclusion="the neurons of each cluster approach each other; if they receive unequal totals, their x end "
    "within a proven spread. With one cluster of all cells, that is full-sync or near-sync",
    handles=frozenset({CHEMICAL_SYNAPSES, INHIBITORY_REVERSAL}),
    may_show=(Property.NEAR_CLUSTER_SYNC, Property.FULL_SYNC, Property.NEAR_SYNC),
    proof_schema=table(
        {"gamma_0": NUMBER, "w": NUMBER, "epsilon": NUMBER}, connectivity=_EXTREME, norms=list_of(_EXTREME)
    ),
)
CLAIMS = (CLUSTERS,)
