"""Convergence of the linear equation dS = ÃS(dt + ν dw), Ã = A − L (Haddad 2014, section 8).

Every start tends to an equilibrium in the sense named if a zero eigenvalue of Ã is simple and, for each
other eigenvalue μ, the condition holds. `drift.py` proves the first three, which are also necessary.

    semistable           the mean path    Re μ < 0                            Theorem 7
    mean-square          in mean square   2 Re μ + ν²|μ|² < 0                 ours
    almost-sure          almost surely    Re μ − ν² Re(μ²)/2 < 0              ours
    haddad-7             almost surely    det Ã = 0 and tr Ã < 0, at any ν    Theorem 7
    haddad-noise-bound   in mean square   the same, and ν²ρ²‖Ã‖² < 2r         Proposition 3

In the last, ‖exp(Ãt) − its limit‖ ≤ ρ·exp(−rt). A proof holds the trace and determinant as `invariants`,
and the `limit` of the model's start.
"""

import math
from abc import abstractmethod
from collections.abc import Set
from dataclasses import dataclass, field
from fractions import Fraction

from flint import arb

from syncert.claims.claim import Claim, NotApplicable
from syncert.claims.conclusion import Limit, Property
from syncert.claims.finding import Finding, Status
from syncert.claims.population_conclusions import Convergence, Sense
from syncert.claims.stochastic_mean_field.drift import Drift, NoiseRange, limit_json, require_limit
from syncert.models.features import NOISE, Feature, options
from syncert.models.stochastic_mean_field import StochasticMeanFieldModel
from syncert.proofs.intervals import ball, bounds
from syncert.proofs.proof import Proof, fractions, require
from syncert.proofs.schema import FRACTION, list_of, table
from syncert.types import Json

_LINEAR = options("equation", "linear") | {NOISE}
_PROOF = table({"limit": list_of(FRACTION)}, invariants=list_of(FRACTION))


@dataclass(frozen=True, kw_only=True)
class _Converges(Claim[StochasticMeanFieldModel, Drift]):
    sense: Sense
    hypotheses: str = "the linear equation"
    handles: Set[Feature] = _LINEAR
    proof_schema: Json = field(default_factory=lambda: _PROOF, compare=False)

    def obligation(self, model: StochasticMeanFieldModel) -> Drift:
        return Drift.of(model)

    def judge(self, model: StochasticMeanFieldModel, obligation: Drift, proof: Proof) -> Finding:
        drift = obligation
        given = fractions(proof, "invariants", 2)
        require(given == [drift.T, drift.D], "the trace and determinant are not those of A − L")
        holds, reason, details = self._test(drift, model.nu)
        details |= {"trace": str(drift.T), "determinant": str(drift.D), "reduction": model.reduction_json()}
        if not holds:
            return Finding(Status.NOT_MET, reason, figures=details)
        limit = drift.limit
        require_limit(proof, limit)
        details |= limit_json(limit)
        if not drift.D:
            details["null_vector"] = [str(entry) for entry in drift.null_vector]
        # Silence would be read as a statement about the cells of a reduced network.
        kind = Limit.SILENCE if drift.D and model.network is None else Limit.CONSTANT
        conclusion = Convergence(self.property, limit, self.sense, unique=drift.D != 0, limit=kind)
        return Finding(Status.CERTIFIED, reason, conclusion, figures=details)

    @abstractmethod
    def _test(self, drift: Drift, nu: Fraction) -> tuple[bool, str, Json]:
        """Whether the condition holds, why, and figures to report."""


def _spectrum(drift: Drift) -> str:
    return f"A − L has trace {float(drift.T):.4g} and determinant {float(drift.D):.4g}"


def _within(holds: bool, nu: Fraction, allowed: NoiseRange | None, drift: Drift) -> tuple[bool, str, Json]:
    if allowed is None:
        return holds, f"it holds for no ν: {_spectrum(drift)}", {"nu_range": None}
    ends = {"above": allowed.above, "below": allowed.below}
    needs = [f"{side} {float(end.sqrt()):.5g}" for side, end in ends.items() if end is not None]
    reason = f"|ν| = {abs(float(nu)):g} is {'' if holds else 'not '}{needs[0]}" if needs else "for every ν"
    return holds, reason, {"nu_range": {side: _root(end) for side, end in ends.items()}}


def _root(square: arb | None) -> list[float | None] | None:
    if square is None:
        return None
    return [end if math.isfinite(end) else None for end in bounds(square.sqrt())]


class Semistable(_Converges):
    def _test(self, drift: Drift, nu: Fraction) -> tuple[bool, str, Json]:
        return drift.semistable, _spectrum(drift), {}


class MeanSquare(_Converges):
    def _test(self, drift: Drift, nu: Fraction) -> tuple[bool, str, Json]:
        return _within(drift.mean_square(nu), nu, drift.mean_square_range(), drift)


class AlmostSure(_Converges):
    def _test(self, drift: Drift, nu: Fraction) -> tuple[bool, str, Json]:
        return _within(drift.almost_sure(nu), nu, drift.almost_sure_range(), drift)


class Multistable(_Converges):
    """The eigenvalues are 0 and T < 0. So paths converge at any ν, and not only at the paper's small ones."""

    def _test(self, drift: Drift, nu: Fraction) -> tuple[bool, str, Json]:
        if drift.D:
            return False, f"0 is the only equilibrium: {_spectrum(drift)}", {}
        if not drift.semistable:
            return False, f"{_spectrum(drift)}, so it is not semistable", {}
        return True, "A − L is singular and semistable, which suffices for every ν", {}


class NoiseBound(_Converges):
    def obligation(self, model: StochasticMeanFieldModel) -> Drift:
        drift = super().obligation(model)
        if drift.D or not drift.semistable:
            raise NotApplicable("A − L is not both singular and semistable")
        return drift

    def _test(self, drift: Drift, nu: Fraction) -> tuple[bool, str, Json]:
        return _within(nu * nu < drift.paper_bound, nu, NoiseRange(below=ball(drift.paper_bound)), drift)


SEMISTABLE = Semistable(
    id="semistable",
    # Not a success by itself, since noise may yet drive the paths apart.
    property=Property.EQUILIBRIA,
    source="Haddad 2014, Theorem 7",
    condition="tr(A − L) < 0 and det(A − L) ≥ 0",
    conclusion="the noise-free path, which is also the mean path, tends to an equilibrium",
    sense="in the mean",
)
MEAN_SQUARE = MeanSquare(
    id="mean-square",
    property=Property.SEMISTABILITY,
    source="syncert",
    condition="2 Re μ + ν²|μ|² < 0 for each eigenvalue μ of A − L, but for a simple 0 (exact)",
    conclusion="every start tends to an equilibrium in mean square",
    sense="in mean square",
)
ALMOST_SURE = AlmostSure(
    id="almost-sure",
    property=Property.SEMISTABILITY,
    source="syncert",
    condition="Re μ − ν² Re(μ²)/2 < 0 for each eigenvalue μ of A − L, but for a simple 0 (exact)",
    conclusion="every start tends to an equilibrium with probability 1",
    sense="almost surely",
)
HADDAD_7 = Multistable(
    id="haddad-7",
    property=Property.MULTISTABILITY,
    source="Haddad 2014, Theorem 7",
    condition="det(A − L) = 0 and tr(A − L) < 0",
    conclusion="there is a line of equilibria, and every start tends to one of them with probability 1",
    sense="almost surely",
)
NOISE_BOUND = NoiseBound(
    id="haddad-noise-bound",
    property=Property.SEMISTABILITY,
    source="Haddad 2014, Proposition 3",
    hypotheses="the linear equation, with A − L singular and semistable",
    condition="ν²ρ²‖A − L‖² < 2r, with the best constants ρ and r (sufficient only)",
    conclusion="every start tends to an equilibrium in mean square",
    sense="in mean square",
)


CLAIMS = (SEMISTABLE, MEAN_SQUARE, ALMOST_SURE, HADDAD_7, NOISE_BOUND)
