"""Silence in mean square despite varying delays and Itô noise: Haddad 2014, Theorems 8 and 9, and ours.

Let the delays grow at a slope of at most h₁ < 1, be at most h₂, and let c = (1 − h₁)·exp(−2εh₂). The
functional is V = SᵀPS plus, for each edge, the integral of SᵀQ_m·S over that edge's delay. The paper's LMI
makes exp(2εt)·V a supermartingale. It needs ρ(kB·abs(A)·(L − εI)⁻¹) < √c, and without noise that is enough.

`delay-noise` is ours. Cell i receives (NS)_i·dw_i with independent w_i, so Itô's formula adds exactly
SᵀNᵀdiag(P)N·S to the drift of V. The paper bounds that by k₁r‖MS‖², which needs noise that vanishes in
synchrony. Keeping the exact term allows any N, and the rest of the proof is unchanged.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

import numpy as np

from syncert.claims.claim import Claim, NotApplicable
from syncert.claims.conclusion import Conclusion, Property
from syncert.claims.finding import Finding, Status
from syncert.claims.rate import conclusions, hypotheses, inequalities
from syncert.claims.rate.noise_bound import check_noise_witness, laplacian, least_noise_bound, noise_bound
from syncert.claims.rate.quantities import Quantities
from syncert.claims.rate.small_gain import NOT_BELOW, OPTIONAL_PARTS, Loop, SmallGain
from syncert.frozen import Frozen
from syncert.models import features
from syncert.models.rate import RateModel
from syncert.network import Weights
from syncert.proofs.ball import Ball, refuse_too_large
from syncert.proofs.gain import ENCLOSURE, enclose
from syncert.proofs.lmi import Lmi, Unknown
from syncert.proofs.proof import Proof, number, part, positive_vector, require
from syncert.proofs.real import Real, above
from syncert.proofs.schema import MATRIX, UNKNOWNS, VECTOR, table


@dataclass(frozen=True, eq=False)
class MeanSquare(Frozen):
    """To show: the LMI for delays and noise is feasible. k bounds abs(f(x)/x) in each cell."""

    exact: Quantities
    k: Real
    h1: Fraction
    h2: Fraction | None
    """None if the claim states no rate."""
    noise: float | Weights
    """The bound r, or the matrix N."""

    @property
    def noiseless(self) -> bool:
        return not (self.noise.edges if isinstance(self.noise, Weights) else self.noise)

    @cached_property
    def small_gain(self) -> SmallGain:
        """The condition without the noise."""
        exact, model = self.exact, self.exact.model
        drive = exact.b * exact.scale * self.k / Real.of(1 - self.h1).sqrt()
        loop = Loop(model.network.synapses.magnitude, drive, exact.tau, lag=self.h2 or Fraction())
        cells = conclusions.everyone(model)
        return SmallGain(lambda: loop, cells, "none" if self.h2 is None else "required", printed=False)

    def check_rows(self, rate: float, proof: Proof) -> None:
        """p∘(Cu)/u + Cᵀ(p∘u)/u + noise < 2p∘(1/τ − ε), with C = kB·abs(A)/√c. Then P = diag(p) serves."""
        loop = self.small_gain.loop
        p, u = (positive_vector(proof, name, len(loop)) for name in "pu")
        drive = loop.drive * loop.delay_factor(rate)
        coupling = ((loop.weights @ u) * drive * p + loop.weights.T @ (p * u * drive)) / u
        if isinstance(self.noise, Weights):
            N = self.noise.magnitude
            noise = N.T @ ((N @ Real.of(np.ones(len(N)))) * p)
        else:
            require(np.isfinite(above(p)), "p is too large")
            noise = Real.of(self.noise) * above(p) * 4
        holds = ((loop.tau.reciprocal() - rate) * p * 2 - coupling - noise).positive()
        require(holds.all(), f"the row condition fails in {(~holds).sum()} rows")

    def reduced(self, rate: float = 0.0) -> Lmi:
        n, synapses = len(self.exact.model.network), self.exact.model.network.synapses
        refuse_too_large(2 * n)
        unknowns, constants = self._shared(rate)
        constants["C"] = Ball.weights(synapses.magnitude).scaled(self.exact.scale * self.k)
        return Lmi(unknowns | {"q": Unknown(n, "diagonal")}, constants, inequalities.delay_noise_reduced)

    def check_witness(self, proof: Proof) -> None:
        """The LMI fails at ε = 0, and so at every rate."""
        model, constants = self.exact.model, dict(self.reduced().constants)
        if not isinstance(self.noise, Weights):
            constants["rMM"] = laplacian(len(model.network)).scaled(least_noise_bound(model, self.noise))
        check_noise_witness(constants, proof)

    def lmi(self, rate: float = 0.0) -> Lmi:
        """As printed, with the edges in row-major order. The claim that uses N has only the reduced form."""
        if isinstance(self.noise, Weights):
            return self.reduced(rate)
        n, synapses = len(self.exact.model.network), self.exact.model.network.synapses
        refuse_too_large(n * max(2, synapses.edges))
        edges = np.zeros((n, n * synapses.edges))
        edges[synapses.rows(), n * np.arange(synapses.edges) + synapses.csr.indices] = synapses.csr.data
        unknowns, constants = self._shared(rate)
        names = ["R", *(f"Q{m + 1}" for m in range(synapses.edges))]
        unknowns |= dict.fromkeys(names, Unknown(n, "symmetric"))
        constants["edges"] = Ball.of(edges).scaled(self.exact.scale * self.k)
        constants["zero"] = Ball.of(np.zeros((n, n)))
        return Lmi(unknowns, constants, inequalities.delay_noise_printed)

    def _shared(self, rate: float) -> tuple[dict[str, Unknown], dict[str, Ball]]:
        n, late = len(self.exact.model.network), Real.of(self.small_gain.loop.delay_factor(rate))
        unknowns = {"P": Unknown(n, "symmetric"), "Lambda": Unknown(n, "diagonal")}
        constants = {
            "L": Ball.diagonal(self.exact.tau.reciprocal() - rate),
            "B": Ball.diagonal(self.exact.b),
            "c": Ball.diagonal((Real.of(1 - self.h1) / late / late).broadcast(n)),
        }
        if isinstance(self.noise, Weights):
            return unknowns, constants | {"N": Ball.weights(self.noise)}
        return unknowns | {"k1": Unknown(n, "scalar")}, constants | {"rMM": laplacian(n).scaled(self.noise)}


@dataclass(frozen=True, kw_only=True)
class DelayNoise(Claim[RateModel, MeanSquare]):
    uses_N: bool = False

    def obligation(self, model: RateModel) -> MeanSquare:
        exact = Quantities(model)
        k = exact.sector
        hypotheses.no_input(exact)
        return MeanSquare(exact, k, *delay_bounds(model, rated=self.rated), self._noise(model))

    def _noise(self, model: RateModel) -> float | Weights:
        if not self.uses_N or model.noise is None:
            return noise_bound(model)
        if model.noise.N is None:
            raise NotApplicable("it needs the noise matrix N, and only the bound r is given")
        return model.noise.N

    def judge(self, model: RateModel, obligation: MeanSquare, proof: Proof) -> Finding:
        figures = {"h1": float(obligation.h1)}
        if not isinstance(obligation.noise, Weights):
            figures["r"] = obligation.noise
        finding = self._judge(obligation, proof, self.strongest_conclusion(model, obligation))
        # With noise, a gain below 1 is not enough, so it gives no margin.
        margin = finding.weight_margin if obligation.noiseless else None
        return replace(finding, weight_margin=margin, figures=figures)

    def lmis(self, model: RateModel, rate: float) -> Iterator[Lmi]:
        """The reduced form, in which one diagonal Q stands for ΣQ_m, and then the printed one."""
        obligation = self.obligation(model)
        yield obligation.reduced(rate)
        yield obligation.lmi(rate)

    def _judge(self, obligation: MeanSquare, proof: Proof, shown: Conclusion) -> Finding:
        necessary, forms = obligation.small_gain, [key for key in _FORMS if key in proof]
        if obligation.noiseless and not forms:
            return necessary.judge(proof, shown)
        bounds = enclose(necessary.loop.K, part(proof, "gain"))
        require(("rate" in proof) == (self.rated and bool(forms)), "a rate is missing, or out of place")
        if not forms:
            if bounds.lo >= 1:
                return necessary.finding(Status.NOT_MET, NOT_BELOW, bounds)
            if "dual" in proof:
                obligation.check_witness(part(proof, "dual"))
                reason = "a checked witness shows that the noise is too strong for the LMI"
                return necessary.finding(Status.NOT_MET, reason, bounds)
            reason = "nothing shows that the decay outweighs the noise"
            return necessary.finding(Status.INCONCLUSIVE, reason, bounds)
        rate = number(proof, "rate") if self.rated else 0.0
        if self.rated:
            necessary.loop.growth(rate)
        for form in forms:
            if form == "rows":
                obligation.check_rows(rate, part(proof, form))
            else:
                (obligation.lmi if form == "printed" else obligation.reduced)(rate).check(part(proof, form))
        shown = replace(shown, rate=rate or None)
        return necessary.finding(Status.CERTIFIED, _FORMS[forms[0]], bounds, shown)

    def strongest_conclusion(self, model: RateModel, obligation: MeanSquare) -> Conclusion:
        return replace(conclusions.all_silent(model), mean_square=not obligation.noiseless)


def delay_bounds(model: RateModel, *, rated: bool) -> tuple[Fraction, Fraction | None]:
    """h₁, and h₂ for a claim that states a rate."""
    h1, h2 = (Fraction(), Fraction()) if model.delays is None else (model.delays.h1, model.delays.h2)
    if h1 is None or h1 >= 1:
        raise NotApplicable("it needs delays that grow at a slope below 1", None, None, {"delay.slope": None})
    hypotheses.need(h2 is not None or not rated, "it needs bounded delays", {"delay.max": None})
    return h1, h2 if rated else None


_FORMS = {
    "printed": "the LMI holds as printed",
    "reduced": "the reduced LMI holds",
    "rows": "in every row the decay outweighs coupling and noise",
}
_HYPOTHESES = "exponential kernel; f(0) = 0; no input; delays with slope at most h₁ < 1"
_HANDLES = (
    features.ANY_SHAPE
    | features.EXPONENTIAL
    | features.ZERO_AT_ZERO
    | features.BOUNDED_INPUT
    | {features.DELAYS, features.NOISE}
)
_WITNESS = table({"T": MATRIX}, X=MATRIX, Y=MATRIX, U=MATRIX)
_PROOF = table(
    OPTIONAL_PARTS | {"reduced": UNKNOWNS, "rows": table(p=VECTOR, u=VECTOR), "dual": _WITNESS},
    gain=ENCLOSURE,
)

HADDAD_8 = DelayNoise(
    id="haddad-8",
    property=Property.FULL_SYNC,
    source="Haddad 2014, Theorem 8",
    hypotheses=f"{_HYPOTHESES}; noise with ‖NS‖² ≤ r‖MS‖²",
    handles=_HANDLES,
    proof_schema=_PROOF,
    condition="the LMI in P, R, Λ and one Q for each edge; with r = 0, ρ(kB·abs(A)·L⁻¹) < √(1 − h₁)",
    conclusion="all cells fall silent in mean square",
)
HADDAD_9 = replace(
    HADDAD_8,
    id="haddad-9",
    source="Haddad 2014, Theorem 9 and Corollary 1",
    hypotheses=f"{_HYPOTHESES} and size at most h₂; noise with ‖NS‖² ≤ r‖MS‖²",
    condition="the LMI of haddad-8 with some ε > 0",
    conclusion="all cells fall silent in mean square, with E‖S‖² at the rate 2ε",
    rated=True,
)
DELAY_NOISE = replace(
    HADDAD_8,
    id="delay-noise",
    source="syncert",
    hypotheses=f"{_HYPOTHESES}; any known noise matrix N",
    condition="the reduced LMI of haddad-8, with Nᵀdiag(P)N for the noise",
    uses_N=True,
)
CLAIMS = (HADDAD_8, HADDAD_9, DELAY_NOISE)
