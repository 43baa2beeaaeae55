"""jhou-4 and jhou-5: the matrix-measure bounds (26) and (23c) of Jhou 2010, evaluated as printed.

With d = 4D, which assumes |x| ≤ 2, and the symbols of the package's docstring:

    Theorem 4   γ > d + b + a²/3 + g_s·c·(λ/4)·[k(e_c + v)‖C̄†‖ + 2e_c‖C*‖]   every start synchronizes
    Theorem 5   γ > d + b + sup [f'(x) − κp(x) + κα(v − x)p'(x)]              nearby starts synchronize

Here α is the `density` and e_c the `ball_radius`. C̄† and C* are blocks of the synapses in the coordinates
x_i − x_1, and c is the condition number of that change. The printed proofs have gaps, which
docs/hindmarsh-rose.md lists, so where a bound holds the claim is only conditional.
"""

from fractions import Fraction

from flint import arb

from syncert.claims.claim import NotApplicable
from syncert.claims.conclusion import Limit, Property
from syncert.claims.finding import Finding, Status
from syncert.claims.hindmarsh_rose.coupling import Coupling, remembered, synapse_matrix
from syncert.claims.hindmarsh_rose.profile import Profile
from syncert.claims.hindmarsh_rose.threshold import HYPOTHESES, Figures, Threshold, ThresholdClaim, enclosures
from syncert.claims.neuron_conclusions import Synchrony
from syncert.models.hindmarsh_rose import THESIS, HindmarshRoseModel, Neuron
from syncert.network.decimals import exact
from syncert.proofs.intervals import above, ball, below
from syncert.proofs.proof import Proof
from syncert.proofs.schema import table
from syncert.proofs.spectrum import Enclosure

LARGEST_EXACT = 48
"""Up to this many cells, the eigenvalues of an unsymmetric A come from its characteristic polynomial."""


def slow_terms(neuron: Neuron) -> Fraction:
    """d + b, with d = 2D·max|x| and the thesis's |x| ≤ 2."""
    return 4 * exact(neuron.D) + exact(neuron.b)


def ball_radius(n: int, growth: int = 1375) -> arb:
    """e_c of Proposition 7. `growth` is the coefficient of √n in m₃."""
    root = arb(n).sqrt()
    m1 = 53 * root.sqrt()
    m2 = (5 * m1 * m1 + 7 * m1) / 2 + 16 + 1375 * root
    m3 = 348 * m1 + 711 + growth * root
    return arb(3 * n).sqrt() * (m1.max(m2).max(m3) + 19) + 2


def density(coupling: Coupling, alpha_max: Enclosure) -> Enclosure:
    """α = 1 + r₂/k: the greatest real part among the eigenvalues of A, once its 1 is set aside."""
    network = coupling.model.network
    if coupling.symmetric:
        return alpha_max
    if len(network) <= LARGEST_EXACT:
        return remembered(network.synapses, "density", lambda: _exact_density(coupling))
    # The greatest is no less than the mean, and no more than the matrix measure.
    return below(arb(-1) / (len(network) - 1)), min(alpha_max[1], 1.0)


def _exact_density(coupling: Coupling) -> Enclosure:
    from flint import fmpq_poly

    rest = synapse_matrix(coupling).exact().charpoly() // fmpq_poly([-1, 1])
    parts = [root.real for root, _ in rest.complex_roots()]
    return max(map(below, parts)), max(map(above, parts))


def _conditional(claim: ThresholdClaim, obligation: Threshold, reason: str, gap: str) -> Finding:
    conclusion = Synchrony(claim.property, len(obligation.coupling.model.network), limit=Limit.PATH)
    return Finding(Status.CONDITIONAL, f"{reason}; it assumes {gap}", conclusion, figures={"assumption": gap})


class Theorem4(ThresholdClaim):
    def obligation(self, model: HindmarshRoseModel) -> Threshold:
        obligation = super().obligation(model)
        if model.chemical and model.neuron != THESIS:
            raise NotApplicable("the radius e_c in (26) is printed only for the thesis's own constants")
        return obligation

    def chemical_figures(self, coupling: Coupling) -> tuple[str, ...]:
        return ("norm",)

    def needed(self, coupling: Coupling, figures: Figures, proof: Proof) -> Enclosure:
        neuron = coupling.model.neuron
        base = ball(slow_terms(neuron) + exact(neuron.a) ** 2 / 3)
        lo, hi = (base + self._chemical_term(coupling, end) for end in figures.get("norm", (0.0, 0.0)))
        return below(lo), above(hi)

    def _chemical_term(self, coupling: Coupling, norm: float) -> arb:
        """g_s·c·(λ/4)·[k(e_c + v)‖C̄†‖ + 2e_c‖C*‖]. The stray factor r₃ of the print is left out."""
        if not coupling.k:
            return arb(0)
        neuron, network = coupling.model.neuron, coupling.model.network
        n, first = len(network), network.synapses.exact_row(0)
        squares = sum((weight**2 for j, weight in first if j), Fraction())
        star = ball((n - 1) * squares / sum(weight for _, weight in first) ** 2).sqrt()
        condition, radius = arb(n if n > 2 else 1).sqrt(), ball_radius(n)
        bracket = ball(coupling.k) * (radius + ball(neuron.v)) * ball(norm) + 2 * radius * star
        return ball(coupling.kappa * exact(neuron.lambda_) / 4) * condition * bracket

    def met(self, obligation: Threshold, figures: Figures, proof: Proof, reason: str) -> Finding:
        gap = "|x| ≤ 2, and that matrix measures survive a non-orthogonal change of coordinates"
        return _conditional(self, obligation, reason, gap)


class Theorem5(ThresholdClaim):
    def chemical_figures(self, coupling: Coupling) -> tuple[str, ...]:
        return ("alpha_max",)

    def needed(self, coupling: Coupling, figures: Figures, proof: Proof) -> Enclosure:
        neuron = coupling.model.neuron
        ends = density(coupling, figures["alpha_max"]) if coupling.k else (0.0,)
        profiles = [Profile(neuron, coupling.kappa, alpha) for alpha in ends]
        suprema = [profile.supremum() for profile in profiles]
        # The profile is affine in α, so at any x it lies between its values for the two ends.
        lo = min(below(profile.value(ball(suprema[0][1]))) for profile in profiles)
        base = ball(slow_terms(neuron))
        return below(base + lo), above(base + max(suprema)[0])

    def met(self, obligation: Threshold, figures: Figures, proof: Proof, reason: str) -> Finding:
        gap = "|x| ≤ 2 on the synchronous orbit"
        if obligation.coupling.k:
            gap += ", and that the eigenvalue r₂ bounds a matrix measure"
        return _conditional(self, obligation, reason, gap)


JHOU_4 = Theorem4(
    id="jhou-4",
    property=Property.FULL_SYNC,
    source="Jhou 2010, Theorem 4 and (26)",
    hypotheses=f"{HYPOTHESES}; with chemical synapses, the thesis's constants",
    condition="σ·abs(λ₂) − g_s·c·(λ/4)·[k(e_c + v)‖C̄†‖ + 2e_c‖C*‖] > d + b + d₁, in coordinates "
    "relative to the first cell",
    conclusion="every solution synchronizes; conditional, because the proof has gaps",
    proof_schema=table(enclosures("norm")),
)
JHOU_5 = Theorem5(
    id="jhou-5",
    property=Property.LOCAL_SYNC,
    source="Jhou 2010, Theorem 5",
    condition="σ·abs(λ₂) > d + b + sup [f'(x) − κp(x) + κα(v − x)p'(x)], with d = 4D and α = 1 + r₂/k",
    conclusion="starts near the synchronous manifold synchronize; conditional, because the proof has gaps",
    proof_schema=table(enclosures("alpha_max")),
)
