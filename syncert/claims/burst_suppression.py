"""Two theorems of ours about bursting columns. The equations are in `syncert.models.burst_suppression`.

Call r_j = k_r·β − k_c·e²/(h + e²) the supply of column j, and let m = max(1/4, exp(−2·a_e·θ_e)).

Lemma. From any start, r_j ends up between k_r/2 − k_c·m/(h + m) and k_r·σ(1).
Proof. e' = F_e − (1 + F_e)·e with F_e in (−ε, 1 − ε), ε = σ(−a_e·θ_e). So e ends up in [−ε/(1 − ε), 1/2],
where e² ≤ m. φ filters a value in (0, 1), and β filters σ(φ), so β ends up in [1/2, σ(1)].

burst-gates. Let D be the width of a range that holds all the supplies, and η the least over pairs j ≠ k of
A_jk + A_kj + Σ_l min(A_jl, A_kl). Then in the limit no two gates differ by more than κ·D/(4·η·k_s).
Proof. Let M_j be the greatest substrate, M_k the least, and s their difference. Their link closes s at the
rate k_s·(A_jk + A_kj)·s. A third column l lowers M_j and raises M_k, together by k_s·min(A_jl, A_kl)·s or
more. So s' ≤ D − η·k_s·s. All gates filter σ(κM) alike, and that has a slope of at most κ/4.

burst-stuck. If k_c·m/(h + m) < k_r/2 in every column, then every M grows without bound and every φ tends
to 1. Proof. Diffusion never lowers the least substrate, and every supply ends up above a positive number.
"""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from flint import arb

from syncert.claims.claim import Claim, NotApplicable
from syncert.claims.conclusion import Property
from syncert.claims.finding import Finding, Status
from syncert.claims.population_conclusions import CloseGates, StuckGates
from syncert.errors import Undecided
from syncert.figures import at_most
from syncert.frozen import Frozen
from syncert.models import features
from syncert.models.burst_suppression import WEIGHTED_COUPLING, BurstSuppressionModel
from syncert.network.decimals import exact
from syncert.proofs.intervals import above, ball, below, bounds, sigmoid
from syncert.proofs.proof import Proof, require
from syncert.proofs.rounding import EPSILON, TINY
from syncert.proofs.schema import table


@dataclass(frozen=True)
class Ratio(Frozen):
    """To show: `gain` < 1. The checker evaluates it, so the proof is an empty table."""

    gain: arb
    size: arb
    """The bound on the gates' difference, or the least supply."""

    def holds(self, proof: Proof) -> bool:
        require(not proof, "this claim is decided by one evaluation, so its proof should be empty")
        if not all(map(math.isfinite, (*bounds(self.gain), *bounds(self.size)))):
            raise Undecided("the bound is beyond the range of floating point")
        if not (self.gain < 1 or self.gain >= 1):
            raise Undecided("the gain is 1 to within rounding")
        return bool(self.gain < 1)


class GateBound(Claim[BurstSuppressionModel, Ratio]):
    """burst-gates."""

    def obligation(self, model: BurstSuppressionModel) -> Ratio:
        c = model.constants
        if model.columns < 2:
            raise NotApplicable("there is only one column")
        if c.k_s == 0:
            raise NotApplicable("the columns do not share their substrate: k_s is 0")
        mixing = _mixing(model)
        most = ball(model.k_r.max()) * sigmoid(arb(1))
        least = ball(model.k_r.min()) / 2 - ball(model.k_c.max()) * _most_drain(model)
        bound = ball(c.kappa) * (most - least) / (4 * mixing * ball(c.k_s))
        return Ratio(bound / ball(c.gate_tolerance), bound)

    def judge(self, model: BurstSuppressionModel, obligation: Ratio, proof: Proof) -> Finding:
        holds, c = obligation.holds(proof), model.constants
        bound, gain = above(obligation.size), bounds(obligation.gain)
        enough = above(obligation.gain * ball(c.k_s))
        details = {"gate_bound": bound, "k_s_needed": enough if math.isfinite(enough) else None}
        if not holds:
            reason = (
                f"the bound on the gates' difference, {at_most(bound)}, is not below {c.gate_tolerance:g}; "
                f"that needs k_s above {at_most(enough)}"
            )
            return Finding(Status.NOT_MET, reason, gain=gain, figures=details)
        reason = f"the gates end up within {at_most(bound)}; this proves neither exact synchrony nor bursts"
        conclusion = CloseGates(self.property, model.columns, bound)
        return Finding(Status.CERTIFIED, reason, conclusion, gain, figures=details)


class Oversupply(Claim[BurstSuppressionModel, Ratio]):
    """burst-stuck."""

    def obligation(self, model: BurstSuppressionModel) -> Ratio:
        if not model.k_r.all():
            raise NotApplicable("a column never recovers: its k_r is 0")
        drain = _most_drain(model)
        columns = [(exact(k_r), exact(k_c)) for k_r, k_c in zip(model.k_r, model.k_c, strict=True)]
        supply = arb.pos_inf()
        for k_r, k_c in columns:
            supply = supply.min(ball(k_r / 2) - ball(k_c) * drain)
        return Ratio(ball(max(2 * k_c / k_r for k_r, k_c in columns)) * drain, supply)

    def judge(self, model: BurstSuppressionModel, obligation: Ratio, proof: Proof) -> Finding:
        holds, gain = obligation.holds(proof), bounds(obligation.gain)
        if not holds:
            return Finding(Status.NOT_MET, "consumption may match recovery, as bursting needs", gain=gain)
        reason = "recovery always outruns consumption; lower h or k_r, or raise k_c, for bursts"
        shown = StuckGates(self.property, below(obligation.size))
        return Finding(Status.CERTIFIED, reason, shown, gain, figures={"least_supply": shown.least_supply})


def _most_drain(model: BurstSuppressionModel) -> arb:
    """A bound on e²/(h + e²) in the limit. ε/(1 − ε) is exp(−a_e·θ_e)."""
    c = model.constants
    inverse = arb(4).min(ball(min(2 * exact(c.a_e) * exact(c.theta_e), Fraction(2))).exp())
    return 1 / (1 + ball(c.h) * inverse)


def _mixing(model: BurstSuppressionModel) -> arb:
    """η, the least over pairs j ≠ k of A_jk + A_kj + Σ_l min(A_jl, A_kl), with l neither j nor k."""
    if model.network is None:
        return arb(model.columns)
    A = model.network.synapses.csr.toarray()
    np.fill_diagonal(A, 0)
    with np.errstate(over="ignore"):
        shared = np.array([np.minimum(row, A).sum(axis=1) for row in A]) + A + A.T
    np.fill_diagonal(shared, np.inf)
    least = float(shared.min())
    if least == 0:
        j, k = (model.labels[index] for index in np.argwhere(shared == 0)[0])
        raise NotApplicable(f"the columns {j} and {k} are not coupled and have no source in common")
    if not math.isfinite(least):
        raise Undecided("the weights overflow when summed")
    # Each of these sums has fewer than n + 2 terms, none negative, and each rounded from its decimal.
    error = (model.columns + 4) * (arb(least) * EPSILON + TINY)
    return (least + error * arb(0, 1)) * ball(model.network.scale)


_HANDLES = features.options("refractory variable", "e", "i") | {WEIGHTED_COUPLING}

CLAIMS = (
    GateBound(
        id="burst-gates",
        property=Property.NEAR_SYNC,
        source="syncert",
        hypotheses="k_s > 0, and any two columns are coupled or have a source in common",
        condition="κ·D/(4·η·k_s) < gate_tolerance, where D bounds the spread of the supplies and η is the "
        "number of columns when all are coupled",
        conclusion="in the limit no two gates differ by more than κ·D/(4·η·k_s)",
        handles=_HANDLES,
        proof_schema=table(),
    ),
    Oversupply(
        id="burst-stuck",
        property=Property.INSTABILITY,
        source="syncert",
        hypotheses="k_r > 0 in every column",
        condition="k_c·m/(h + m) < k_r/2 in every column, where m = max(1/4, exp(−2·a_e·θ_e)) bounds e²",
        conclusion="the substrates grow without bound and the gates tend to 1, so they make no bursts",
        handles=_HANDLES,
        proof_schema=table(),
    ),
)
