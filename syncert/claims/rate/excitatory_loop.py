"""Where no input gets through, only the excitatory loop can keep activity alive.

Theorem (ours). Let 0 ≤ f(x) ≤ k·max(x, 0), with either kernel and any delays for which t − δ(t) → ∞. If
v_max ≤ 0 and ρ(K) < 1 for K = diag(k·bT)·A₊, all cells fall silent. If instead v_max + B̃φ ≤ 0 on the core,
the core does.

Proof. S ≥ 0, so f(x) ≤ k·A₊S up to a term that is bounded and, on the cells in question, tends to 0. Take
u > 0 with Ku < u. No run can leave a large enough multiple of [0, u], so s = limsup S is finite. Each kernel
averages its input with the weight T, and delays do not change a limsup. So s ≤ Ks, and ρ(K) < 1 forces s = 0.
"""

from syncert.claims.claim import Claim
from syncert.claims.conclusion import Conclusion, Property
from syncert.claims.finding import Finding
from syncert.claims.rate import conclusions, hypotheses
from syncert.claims.rate.quantities import Quantities
from syncert.claims.rate.small_gain import Loop, SmallGain
from syncert.models import features
from syncert.models.rate import RateModel
from syncert.proofs.gain import ENCLOSURE
from syncert.proofs.proof import Proof
from syncert.proofs.schema import table


class ExcitatoryLoop(Claim[RateModel, SmallGain]):
    def obligation(self, model: RateModel) -> SmallGain:
        hypotheses.forgets_the_past(model)
        exact = Quantities(model)
        if exact.v_max.positive().any():
            hypotheses.inhibited_core(exact)
        # I₂ excites nobody, so it lies on no loop of A₊, and the core's radius is the whole network's.
        return SmallGain(lambda: excitatory_loop(exact), conclusions.everyone(model), printed=False)

    def judge(self, model: RateModel, obligation: SmallGain, proof: Proof) -> Finding:
        return obligation.judge(proof, self.strongest_conclusion(model, obligation))

    def strongest_conclusion(self, model: RateModel, obligation: SmallGain) -> Conclusion:
        driven = Quantities(model).v_max.positive().any()
        return conclusions.core_silent(model) if driven else conclusions.all_silent(model)


def excitatory_loop(exact: Quantities) -> Loop:
    """The loop with K = diag(k·bT)·A₊."""
    model = exact.model
    k = exact.sector if model.activation.rectified else 1
    return Loop(model.network.synapses.excitation, exact.b * exact.scale * k, exact.tau, model.order)


_KERNELS = features.EXPONENTIAL | features.ALPHA

EXCITATORY_LOOP = ExcitatoryLoop(
    id="excitatory-loop",
    property=Property.FULL_SYNC,
    source="syncert",
    hypotheses="rectified f; no noise; t − δ(t) → ∞; no positive input, or v_max + B̃φ ≤ 0 on the core",
    condition="ρ(diag(k·bT)·A₊) < 1",
    conclusion="all cells fall silent; with positive input, the core does (partial-sync)",
    handles=features.ANY_SHAPE | _KERNELS | features.RECTIFIED | features.BOUNDED_INPUT | {features.DELAYS},
    proof_schema=table(gain=ENCLOSURE),
    may_show=(Property.PARTIAL_SYNC,),
)
CLAIMS = (EXCITATORY_LOOP,)
