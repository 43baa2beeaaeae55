"""hr-local: nearby starts synchronize, on any attractor. The package's docstring has the symbols.

Theorem (ours, in place of Jhou 2010, Theorem 5). If for some 0 < w < 3/D², γ exceeds the supremum over x of

    Φ(x, w) = f'(x) + (1 − 2wDx)²/(4w) − κ·p(x) + κ·p'(x)·max(α₋(v − x), α₊(v − x)),

then starts close enough to a bounded part of the synchronous manifold synchronize exponentially.

Proof. Linearize about the mean state, whose first entry is x, and let u, u_y, u_z ⊥ 1 be the deviations from
it. V = ½·[‖u‖² + w‖u_y‖² + ‖u_z‖²/(μb)] has

    V' = (f' − κp)‖u‖² + κ(v − x)p'·uᵀAu + σ·uᵀGu + (1 − 2wDx)·uᵀu_y − w‖u_y‖² − ‖u_z‖²/b
       ≤ (Φ − γ)‖u‖² − w‖u_y − (1 − 2wDx)/(2w)·u‖² − ‖u_z‖²/b.

By hr-bounded x stays bounded, so V' ≤ −cV for one c > 0, and the terms of higher order are uniformly small.

A proof holds enclosures of λ₂, α₋ and α₊, and a `w`, which bounds the threshold from above. Its two `points`,
averaged with the weights `share` and 1 − `share`, bound the threshold from below for every w at once.
"""

from flint import arb

from syncert.claims.conclusion import Limit, Property
from syncert.claims.finding import Finding, Status
from syncert.claims.hindmarsh_rose.coupling import Coupling
from syncert.claims.hindmarsh_rose.profile import Profile
from syncert.claims.hindmarsh_rose.threshold import Figures, Threshold, ThresholdClaim, enclosures
from syncert.claims.neuron_conclusions import Synchrony
from syncert.network.decimals import exact
from syncert.proofs.intervals import ball, below
from syncert.proofs.proof import Proof, array, number, require
from syncert.proofs.schema import NUMBER, VECTOR, table
from syncert.proofs.spectrum import Enclosure

_NONE = (0.0, 0.0)


def _for_one_weight(coupling: Coupling, figures: Figures, w: float) -> float:
    neuron = coupling.model.neuron
    require(0 < exact(w) * exact(neuron.D) ** 2 < 3, "w should lie between 0 and 3/D²")
    outermost = {figures.get("alpha_min", _NONE)[0], figures.get("alpha_max", _NONE)[1]}
    return max(Profile(neuron, coupling.kappa, alpha, w).supremum()[0] for alpha in outermost)


def _for_every_weight(coupling: Coupling, figures: Figures, points: list[float], share: float) -> float:
    """sup Φ is at least the mean of Φ over the points, in which w enters as 1/(4w) + w·D²·mean(x²)."""
    require(0 <= share <= 1, "the share should lie between 0 and 1")
    neuron = coupling.model.neuron
    D, shares = exact(neuron.D), (exact(share), 1 - exact(share))
    mean = arb(0)
    for x, weight in zip(points, shares, strict=True):
        alpha = figures.get("alpha_max", _NONE)[0] if x < neuron.v else figures.get("alpha_min", _NONE)[1]
        mean += ball(weight) * (Profile(neuron, coupling.kappa, alpha).value(ball(x)) - ball(D * exact(x)))
    square = sum(weight * exact(x) ** 2 for x, weight in zip(points, shares, strict=True))
    # For small x the best w would lie past its limit 3/D².
    least = ball(D * D / 12 + 3 * square) if 36 * square <= D * D else ball(D * D * square).sqrt()
    return below(mean + least)


class LocalSync(ThresholdClaim):
    def chemical_figures(self, coupling: Coupling) -> tuple[str, ...]:
        return "alpha_min", "alpha_max"

    def needed(self, coupling: Coupling, figures: Figures, proof: Proof) -> Enclosure:
        points, share = array(proof, "points", 2).tolist(), number(proof, "share")
        least = _for_every_weight(coupling, figures, points, share)
        return least, _for_one_weight(coupling, figures, number(proof, "w"))

    def met(self, obligation: Threshold, figures: Figures, proof: Proof, reason: str) -> Finding:
        w = number(proof, "w")
        conclusion = Synchrony(self.property, len(obligation.coupling.model.network), w, limit=Limit.PATH)
        return Finding(Status.CERTIFIED, reason, conclusion, figures={"w": w})


LOCAL = LocalSync(
    id="hr-local",
    property=Property.LOCAL_SYNC,
    source="syncert",
    condition="for some 0 < w < 3/D² and all x, σ·abs(λ₂) exceeds "
    "f'(x) + (1 − 2wDx)²/(4w) − κp(x) + κp'(x)·max(α₋(v − x), α₊(v − x))",
    conclusion="starts close enough to a bounded part of the synchronous manifold synchronize exponentially",
    proof_schema=table(enclosures("alpha_min", "alpha_max"), w=NUMBER, points=VECTOR, share=NUMBER),
)
