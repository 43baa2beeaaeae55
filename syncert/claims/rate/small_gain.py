"""The obligation that most claims reduce to: a feedback loop has gain below 1.

Let Ṡ = −LS + w, with L = diag(1/τ) and abs(w) ≤ abs(WS) in every entry. The papers' LMI in P, Q and R is
feasible exactly when K = (L − εI)⁻¹W has gain below 1, and then S tends to 0 at the rate ε.

Proof. Write L for L − εI. By a Schur complement the LMI is PL + LP ≻ PR⁻¹P + WᵀRW. Completing the square,
PL + LP − PR⁻¹P ⪯ LRL, with equality at P = RL. So it is feasible exactly when LRL ≻ WᵀRW for a diagonal R ≻
0, which says ‖DKD⁻¹‖₂ < 1 for D = L√R. Under the alpha kernel each cell is two such lags, and L² replaces L.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Literal, Protocol, runtime_checkable

import numpy as np

from syncert.claims.conclusion import Conclusion
from syncert.claims.finding import Finding, Status
from syncert.frozen import Frozen
from syncert.network import Weights
from syncert.network.decimals import exact
from syncert.proofs.exponential import exp
from syncert.proofs.gain import (
    ENCLOSURE,
    UPPER_BOUND,
    Enclosure,
    Gain,
    check_consensus,
    enclose,
    excludes_consensus,
    upper_bound,
)
from syncert.proofs.proof import Proof, number, part, require
from syncert.proofs.real import Real, above
from syncert.proofs.rounding import decimal_below
from syncert.proofs.schema import NUMBER, UNKNOWNS, VECTOR, table
from syncert.types import Mask

if TYPE_CHECKING:
    from syncert.proofs.lmi import Lmi


@dataclass(frozen=True, eq=False)
class Loop(Frozen):
    """The feedback W = diag(drive)·weights, closed around cells with time constants `tau`."""

    weights: Weights
    drive: Real
    tau: Real
    order: int = 1
    """2 for the alpha kernel."""
    lag: Fraction = Fraction()
    """h₂, the longest delay. At the rate ε, a delayed signal is up to exp(εh₂) times the present one."""

    def __len__(self) -> int:
        return len(self.weights)

    @cached_property
    def K(self) -> Gain:
        once = self.drive * self.tau
        return Gain(self.weights, once if self.order == 1 else once * self.tau)

    def at(self, rate: float) -> Gain:
        """K at the rate ε."""
        return Gain(self.weights, self.K.factor * self.growth(rate)) if rate else self.K

    def growth(self, rate: float) -> Real:
        """By how much a rate ε multiplies each row of K."""
        left = Real.of(1) - self.tau * rate
        require(rate > 0 and left.positive().all(), "the rate should lie in (0, min 1/τ)")
        return (left if self.order == 1 else left * left).reciprocal() * self.delay_factor(rate)

    def delay_factor(self, rate: float) -> float:
        """A decimal no less than exp(εh₂)."""
        bound = above(exp(Real.of(self.lag) * rate)) if self.lag else 1.0
        require(np.isfinite(bound), "the rate is too high for the longest delay")
        return bound

    def lmi(self, rate: float = 0.0) -> "Lmi":
        from syncert.claims.rate.inequalities import loop_lmi

        return loop_lmi(self.weights, self.drive, self.tau, self.order, rate)


@dataclass(frozen=True, eq=False)
class SmallGain(Frozen):
    """To show: the gain of a loop is below 1, at some rate if the claim states one."""

    build: Callable[[], Loop]
    """Put off until it is needed, because some loops are large and dense."""
    cells: Mask | None = None
    """The cells of the network that the loop runs through; None if its states are not cells."""
    rate: Literal["none", "optional", "required"] = "none"
    consensus: bool = False
    """Whether the theorem also covers gain 1, with Ω ⪰ 0 and the null space span(e)."""
    printed: bool = True
    """Whether the claim has an LMI of a paper behind it."""

    @cached_property
    def loop(self) -> Loop:
        return self.build()

    @property
    def small_gain(self) -> "SmallGain":
        return self

    def lmi(self, rate: float = 0.0) -> "Lmi":
        return self.loop.lmi(rate)

    def judge(self, proof: Proof, conclusion: Conclusion, agreement: Conclusion | None = None) -> Finding:
        """`conclusion` if the gain is below 1, and `agreement` if the semidefinite branch holds."""
        bounds = enclose(self.loop.K, part(proof, "gain"))
        rate = number(proof, "rate") if "rate" in proof else None
        require(rate is None or self.rate != "none", "this claim states no rate here")
        in_lmi = "printed" in proof and rate is not None and self.rate == "required"
        if "printed" in proof:
            require(self.printed, "this claim has no LMI")
            self.lmi(rate if rate and in_lmi else 0.0).check(part(proof, "printed"))
            bounds = replace(bounds, hi=min(bounds.hi, 1.0))
        if rate is not None:
            check_rate(self.loop, bounds, rate, proof, proven=in_lmi)
        if "consensus" in proof:
            require(self.consensus and agreement and rate is None, "this claim has no semidefinite branch")
            check_consensus(self.loop.K, part(proof, "consensus"))
            reason = "Ω ⪰ 0 with the null space span(e), in exact arithmetic"
            return self.finding(Status.CERTIFIED, reason, replace(bounds, hi=min(bounds.hi, 1.0)), agreement)
        if bounds.hi < 1 or "printed" in proof or rate is not None:
            if rate is None and self.rate == "required":
                return self.finding(Status.INCONCLUSIVE, "no positive rate is proven", bounds)
            reason = "the LMI holds as printed" if "printed" in proof else "the gain is below 1"
            return self.finding(Status.CERTIFIED, reason, bounds, replace(conclusion, rate=rate))
        if bounds.lo >= 1 and (not self.consensus or excludes_consensus(bounds)):
            return self.finding(Status.NOT_MET, NOT_BELOW, bounds)
        return self.finding(Status.INCONCLUSIVE, TOO_NEAR, bounds)

    def finding(
        self, status: Status, reason: str, bounds: Enclosure, shown: Conclusion | None = None
    ) -> Finding:
        direction = None
        if self.cells is not None and bounds.witness:
            direction = np.zeros(len(self.cells))
            direction[self.cells] = bounds.direction
        margin = weight_margin(bounds.hi) if status is Status.CERTIFIED else None
        return Finding(status, reason, shown, bounds.ends, direction=direction, weight_margin=margin)


@runtime_checkable
class HasLoop(Protocol):
    """An obligation that turns on the gain of one loop, even if it asks for more."""

    @property
    def small_gain(self) -> SmallGain: ...


OPTIONAL_PARTS = {"rate": NUMBER, "at_rate": UPPER_BOUND, "printed": UNKNOWNS, "consensus": table(R=VECTOR)}
PROOF = table(OPTIONAL_PARTS, gain=ENCLOSURE)
"""What `SmallGain.judge` takes."""


NOT_BELOW = "a checked witness shows that the gain is not below 1"
TOO_NEAR = "the gain could not be told apart from 1"


def check_rate(loop: Loop, bounds: Enclosure, rate: float, proof: Proof, *, proven: bool = False) -> None:
    """Check that ε is admissible and, unless an LMI has `proven` it, that the gain stays below 1 there."""
    growth = loop.growth(rate)
    if proven:
        return
    if "at_rate" in proof:
        holds = upper_bound(loop.at(rate), part(proof, "at_rate")) < 1
    else:
        # Multiplying rows by at most g multiplies the gain by at most g.
        holds = above(growth * bounds.hi) < 1
    require(holds, f"the gain at the rate {rate:.6g} is not shown to be below 1")


def weight_margin(gain: float) -> float | None:
    """The gain is proportional to the weights, so they may grow by any factor below 1/gain."""
    return decimal_below(1 / exact(gain)) if 1e-300 < gain < 1 else None if gain else np.inf
