"""What the claims of the form "γ = σ·abs(λ₂) exceeds a threshold" share."""

import math
import sys
from abc import abstractmethod
from collections.abc import Mapping, Set
from dataclasses import dataclass, replace
from decimal import ROUND_FLOOR, Context
from fractions import Fraction

from syncert.claims.claim import Claim, NotApplicable
from syncert.claims.finding import Finding, Status
from syncert.claims.hindmarsh_rose.coupling import HANDLES, SYNAPSES, Coupling
from syncert.errors import Undecided
from syncert.figures import span
from syncert.frozen import Frozen
from syncert.models.features import Feature
from syncert.models.hindmarsh_rose import HindmarshRoseModel
from syncert.network.decimals import exact
from syncert.proofs.intervals import above, ball, below
from syncert.proofs.proof import Proof, part
from syncert.proofs.schema import NUMBER, VECTOR, table
from syncert.proofs.spectrum import Enclosure, Extreme
from syncert.types import Json

Figures = Mapping[str, Enclosure]

HYPOTHESES = f"two or more cells; {SYNAPSES}"


def enclosures(*names: str) -> Json:
    """The schemas of the eigenvalue enclosures in a proof. Each is there only if the model needs it."""
    return dict.fromkeys(("lambda_2", *names), table(bound=NUMBER, vector=VECTOR))


@dataclass(frozen=True, eq=False)
class Threshold(Frozen):
    coupling: Coupling
    extremes: Mapping[str, Extreme]
    """What the proof must enclose, each under its own name."""

    def figures(self, proof: Proof) -> Figures:
        """The proven enclosures. Gap junctions that do not connect all cells have λ₂ = 0 exactly."""
        found = {name: extreme.enclose(part(proof, name), name) for name, extreme in self.extremes.items()}
        lo, hi = found.get("lambda_2", (0.0, 0.0))
        return found | {"lambda_2": (max(lo, 0.0), hi)}

    def gamma(self, figures: Figures) -> tuple[Fraction, Fraction]:
        model = self.coupling.model
        strength, (lo, hi) = exact(model.sigma) * exact(model.network.scale), figures["lambda_2"]
        return strength * exact(lo), strength * exact(hi)


@dataclass(frozen=True, kw_only=True)
class ThresholdClaim(Claim[HindmarshRoseModel, Threshold]):
    hypotheses: str = HYPOTHESES
    handles: Set[Feature] = HANDLES

    @abstractmethod
    def chemical_figures(self, coupling: Coupling) -> tuple[str, ...]:
        """The figures of A that the threshold depends on, when κ > 0."""

    @abstractmethod
    def needed(self, coupling: Coupling, figures: Figures, proof: Proof) -> Enclosure:
        """Any γ above the upper end meets the condition, and none up to the lower end does."""

    @abstractmethod
    def met(self, obligation: Threshold, figures: Figures, proof: Proof, reason: str) -> Finding:
        """The finding where γ exceeds the threshold."""

    def obligation(self, model: HindmarshRoseModel) -> Threshold:
        if len(model.network) < 2:
            raise NotApplicable("one cell has no other to synchronize with")
        coupling = Coupling.of(model)
        chemical = self.chemical_figures(coupling) if coupling.k else ()
        names = ("lambda_2",) * (coupling.components == 1) + chemical
        return Threshold(coupling, {name: coupling.extreme(name) for name in names})

    def judge(self, model: HindmarshRoseModel, obligation: Threshold, proof: Proof) -> Finding:
        coupling, figures = obligation.coupling, obligation.figures(proof)
        (weakest, strongest), (lo, hi) = obligation.gamma(figures), self.needed(coupling, figures, proof)
        gamma = below(ball(weakest)), above(ball(strongest))
        connectivity = [exact(model.network.scale) * exact(end) for end in figures["lambda_2"]]
        lambda_2 = [below(ball(connectivity[0])), above(ball(connectivity[1]))]
        kappa = float(ball(coupling.kappa))
        if not all(map(math.isfinite, (lo, hi, kappa, *gamma, *lambda_2))):
            raise Undecided("the threshold or the coupling is beyond the range of floating point")

        least = _least_sigma(exact(hi), connectivity[0])
        enough = "" if least is None else f"met from σ = {least:g}"
        if weakest > exact(hi):
            reason = "; ".join(filter(None, (_compared(gamma[0], "exceeds", hi), enough)))
            finding = self.met(obligation, figures, proof, reason)
        elif strongest <= exact(lo):
            finding = _not_met(coupling, _compared(gamma[1], "does not exceed", lo), enough)
        else:
            reason = f"γ is {span(*gamma)} and the threshold {span(lo, hi)}, too near to tell apart"
            finding = Finding(Status.INCONCLUSIVE, f"{reason}; {enough}" if enough else reason)
        details = {name: list(ends) for name, ends in figures.items()} | {
            "lambda_2": lambda_2,
            "kappa": kappa,
            "gamma": list(gamma),
            "threshold": [lo, hi],
            "least_sigma": least,
        }
        gain = _gain(lo, hi, weakest, strongest)
        return replace(finding, gain=gain, figures=details | dict(finding.figures))


def _least_sigma(needed: Fraction, connectivity: Fraction) -> float | None:
    """The least σ of six digits with σ·connectivity > needed."""
    if needed < 0 or not connectivity:
        return 0.0 if needed < 0 else None
    ratio, digits = needed / connectivity, Context(prec=6, rounding=ROUND_FLOOR)
    least = float(digits.next_plus(digits.divide(ratio.numerator, ratio.denominator)))
    # A subnormal float may not hold six digits, and could round down.
    return least if sys.float_info.min <= least < math.inf else None


def _gain(lo: float, hi: float, weakest: Fraction, strongest: Fraction) -> Enclosure | None:
    if not weakest:
        return None
    least, most = (max(exact(end), Fraction()) for end in (lo, hi))
    gain = below(ball(least / strongest)), above(ball(most / weakest))
    return gain if math.isfinite(gain[1]) else None


def _compared(gamma: float, relation: str, needed: float) -> str:
    digits = next((d for d in range(5, 12) if f"{gamma:.{d}g}" != f"{needed:.{d}g}"), 5)
    return f"γ = {gamma:.{digits}g} {relation} {needed:.{digits}g}"


def _not_met(coupling: Coupling, shortfall: str, enough: str) -> Finding:
    if enough or coupling.components == 1:
        return Finding(Status.NOT_MET, f"{shortfall}; {enough or 'raise σ'}")
    why, remedy = "the network has no gap junctions", dict[str, str | None]({"network.gap_file": None})
    if coupling.model.network.gaps.edges:
        why = f"the gap junctions fall into {coupling.components:,} components"
        remedy = {"network.largest_component": "gap"}
    return Finding(Status.NOT_MET, f"{shortfall}; {why}, so no σ helps", remedies=(remedy,))
