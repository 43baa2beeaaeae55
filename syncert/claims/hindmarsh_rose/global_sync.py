"""hr-global: every solution synchronizes, at a proven rate. The package's docstring has the symbols.

Theorem (ours). Let γ₀ = γ − κρK, w > 0 and 0 < ε ≤ μ. For the differences e between cells i and j, put
V = ½·Σ_{i<j} [e_x² + w·e_y² + e_z²/(μb)]. Then V(t) ≤ V(0)·exp(−2εt) from every start, provided that

        ⎡ γ₀ − ε    −1/2       −a/2 ⎤
    M = ⎢ −1/2     w(1 − ε)    wD/2 ⎥ ≻ 0.
        ⎣ −a/2      wD/2       3/4  ⎦

If v ≥ θ and each cell hears all the others equally, γ₀ = γ will do.

Proof. Put s = x_i + x_j. Leaving the coupling aside, a pair obeys

    e_x' = (as − ¾s² − ¼e_x²)·e_x + e_y − e_z,    e_y' = −Ds·e_x − e_y,    e_z' = μ(b·e_x − e_z).

In V' the products e_x·e_z cancel, and ε ≤ μ covers e_z². With u = Πx, a current g into the cells adds n·uᵀg
to V', and Σe_x² = n‖u‖². For the gap junctions uᵀg ≤ −γ‖u‖². For the synapses, split v − x_i at the mean x̄:

    uᵀg = κ(v − x̄)·uᵀΠA(p(x) − p(x̄)·1) − κ·Σ u_i²·(Ap)_i ≤ κρK‖u‖²,

by the bound K of `profile.slope_bound`. So V' + 2εV ≤ −Σ ξᵀMξ ≤ 0, with ξ = (e_x, e_y, s·e_x). With equal
all-to-all synapses, e_x·(g_i − g_j) is a term ≤ 0 plus a positive multiple of e_x·(h(x_i) − h(x_j)), where
h = (v − x)/p. That is ≤ 0 too: h' has the sign of λ(x − v)(1 − p) − 1, which is negative if v ≥ θ.

A proof holds `w`, `epsilon`, and enclosures of λ₂ and ρ.
"""

from fractions import Fraction

from syncert.claims.conclusion import Limit, Property
from syncert.claims.finding import Finding, Status
from syncert.claims.hindmarsh_rose.coupling import Coupling
from syncert.claims.hindmarsh_rose.profile import slope_bound
from syncert.claims.hindmarsh_rose.threshold import Figures, Threshold, ThresholdClaim, enclosures
from syncert.claims.neuron_conclusions import Synchrony
from syncert.models.hindmarsh_rose import Neuron
from syncert.network.decimals import exact
from syncert.proofs.intervals import above, ball, below
from syncert.proofs.proof import Proof, number, require
from syncert.proofs.schema import NUMBER, table
from syncert.proofs.spectrum import Enclosure


def contracts(neuron: Neuron, gamma: Fraction, w: Fraction, epsilon: Fraction) -> bool:
    """Whether M ≻ 0, by its leading minors."""
    a, D = exact(neuron.a), exact(neuron.D)
    xx, xy, xs = gamma - epsilon, Fraction(-1, 2), -a / 2
    yy, ys, ss = w * (1 - epsilon), w * D / 2, Fraction(3, 4)
    minor = xx * yy - xy**2
    return min(xx, minor, minor * ss - xx * ys**2 + 2 * xy * ys * xs - yy * xs**2) > 0


def electrical_threshold(neuron: Neuron) -> Fraction:
    """Some w and ε > 0 give M ≻ 0 exactly when γ₀ exceeds this."""
    return max(exact(neuron.a), exact(neuron.D) - exact(neuron.a)) ** 2 / 3


def net_gamma(obligation: Threshold, figures: Figures) -> Fraction:
    """γ₀: what is proven to be left of γ after the chemical synapses."""
    return obligation.gamma(figures)[0] - _chemical_cost(obligation.coupling, figures)[1]


def _chemical_cost(coupling: Coupling, figures: Figures) -> tuple[Fraction, Fraction]:
    lo, hi = figures.get("rho", (0.0, 0.0))
    factor = coupling.kappa * slope_bound(coupling.model.neuron)
    return factor * exact(max(lo, 0.0)), factor * exact(hi)


class GlobalSync(ThresholdClaim):
    def chemical_figures(self, coupling: Coupling) -> tuple[str, ...]:
        # Among cells that all hear each other alike, the synapses only help: (v − x)/p(x) decreases.
        neuron = coupling.model.neuron
        return () if coupling.uniform and neuron.v >= neuron.theta else ("rho",)

    def needed(self, coupling: Coupling, figures: Figures, proof: Proof) -> Enclosure:
        base, (lo, hi) = electrical_threshold(coupling.model.neuron), _chemical_cost(coupling, figures)
        return below(ball(base + lo)), above(ball(base + hi))

    def met(self, obligation: Threshold, figures: Figures, proof: Proof, reason: str) -> Finding:
        model, w, epsilon = obligation.coupling.model, number(proof, "w"), number(proof, "epsilon")
        require(0 < epsilon <= model.neuron.mu, "ε should be above 0 and at most μ")
        # With ε > 1 a negative w can give M ≻ 0, but V then bounds nothing.
        require(w > 0, "w should be above 0")
        holds = contracts(model.neuron, net_gamma(obligation, figures), exact(w), exact(epsilon))
        require(holds, "the matrix M is not positive definite")
        conclusion = Synchrony(self.property, len(model.network), w, limit=Limit.PATH, rate=epsilon)
        return Finding(Status.CERTIFIED, reason, conclusion, figures={"w": w})


GLOBAL = GlobalSync(
    id="hr-global",
    property=Property.FULL_SYNC,
    source="syncert",
    condition="σ·abs(λ₂) > max(a, D − a)²/3 + κρK, with κ = k·g_s, ρ = ‖ΠA‖ and K = 1 + λ|v − θ|/4; "
    "the last term is dropped for uniform all-to-all synapses with v ≥ θ",
    conclusion="the differences between neurons decay as exp(−εt) from every start",
    proof_schema=table(enclosures("rho") | {"w": NUMBER, "epsilon": NUMBER}),
)
