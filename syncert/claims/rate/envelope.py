"""An interval in which each cell ends up.

Theorem (ours). Let f be monotone, with either kernel and any delays for which t − δ(t) → ∞. If every run ends
up in the box [lo, hi], it also ends up in

    [bT·f(A₊lo + A₋hi + v_min),  bT·f(A₊hi + A₋lo + v_max)].

Proof. The arguments bound the liminf and limsup of x, whatever the delays. f is monotone and continuous, and
each kernel averages its input with a positive weight of total T.

That step is a *sweep*. The first box is the range of a bounded f. For relu it is [0, top] with
top ≥ bT·f(A₊top + v_max), where ρ(diag(bT)·A₊) < 1: that map is then a monotone contraction, and the limsup
of a run lies below its own image, so below the fixed point, so below top. Sweeps bring a fading cell near 0
but never to it. So a set that gets no net drive from outside is silenced in one step, by `excitatory_loop`'s
theorem.

A *jump* takes the place of many sweeps. If the radius of `slopes` is below 1 over the box so far, all runs
approach each other. One of them stays in any given trapping box, so every run ends up in that box.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from syncert.claims.claim import Claim
from syncert.claims.conclusion import Box, Conclusion, Property
from syncert.claims.finding import Finding, Status
from syncert.claims.rate import conclusions, hypotheses, refutation, slopes
from syncert.claims.rate.excitatory_loop import excitatory_loop
from syncert.claims.rate.inhibition import ceiling_drive
from syncert.claims.rate.quantities import Quantities
from syncert.claims.rate.small_gain import SmallGain
from syncert.claims.rate.trapping_box import BOX, trapping_box
from syncert.errors import Undecided
from syncert.figures import at_least, at_most
from syncert.frozen import Frozen, derived
from syncert.models import features
from syncert.models.rate import RateModel
from syncert.proofs import rounding
from syncert.proofs.gain import ENCLOSURE, Gain, enclose, upper_bound
from syncert.proofs.proof import Proof, count, part, parts, positions, require, vector
from syncert.proofs.real import Real
from syncert.proofs.schema import NUMBER, VECTOR, either, list_of, table
from syncert.types import Floats, Mask

MOST_SWEEPS = 100_000


class Reached(NamedTuple):
    """The box that a proof's steps lead to."""

    box: Real
    sweeps: int
    spared: int


@dataclass(frozen=True, eq=False)
class EnvelopeIteration(Frozen):
    """The steps that narrow a box of limits. A proof lists them, and the checker takes them again."""

    exact: Quantities

    @cached_property
    def small_gain(self) -> SmallGain:
        """The excitatory loop."""
        exact = self.exact
        return SmallGain(lambda: excitatory_loop(exact), conclusions.everyone(exact.model), printed=False)

    @property
    def excitatory(self) -> Gain:
        return self.small_gain.loop.K

    def replay(self, proof: Proof) -> Reached | Finding:
        """The finding is that there is no first box."""
        model, n = self.exact.model, len(self.exact.bT)
        if model.activation.bounded:
            box = self.first_box()
        else:
            bounds = enclose(self.excitatory, part(proof, "gain"))
            if bounds.lo >= 1:
                return _cannot_start(model, bounds.lo, bounds.hi)
            if not bounds.hi < 1:
                raise Undecided("with relu it needs ρ(diag(bT)·A₊) < 1, which could not be told apart from 1")
            box = self.box_below(vector(proof, "top", n))
        sweeps = spared = 0
        for step in parts(proof, "steps"):
            if "box" in step:
                box, radius = self.jump(box, step)
                spared = _sweeps_spared(radius)
                continue
            if "cells" in step:
                box = self.silence(box, np.isin(np.arange(n), positions(step, "cells", n)), step)
                continue
            more = count(step, "sweeps", MOST_SWEEPS - sweeps)
            sweeps += more
            for _ in range(more):
                box = self.sweep(box)
        return Reached(box, sweeps, spared)

    def conclusion(self, reached: Reached) -> Box:
        return box_of(self.exact.model, *decimal_ends(reached.box), reached.sweeps, reached.spared)

    def first_box(self) -> Real:
        """The range of a bounded f, times bT."""
        exact, activation = self.exact, self.exact.model.activation
        hi = exact.ceiling.hi
        if activation.rectified:
            # Decided exactly, so that the envelope proves all that Hou's Theorems 3 and 5 do, even at a tie.
            hi = np.where(_may_be_positive(ceiling_drive(exact)), hi, 0.0)
        return Real.between(np.zeros(len(hi)) if activation.non_negative else -hi, hi)

    def box_below(self, top: Real) -> Real:
        """For relu and an excitatory loop of gain below 1: [0, top], if top ≥ bT·f(A₊·top + v_max)."""
        exact, zero = self.exact, Real.of(np.zeros(len(top)))
        above = exact.f(exact.drive(low=zero, high=top)) * exact.bT - top
        require(not above.positive().any(), "the first upper bound is not above its own image")
        return Real.between(zero.lo, top.hi)

    def drive(self, box: Real) -> Real:
        """Bounds on x = AS + v, for S in the box."""
        return (self.exact.model.network.synapses @ box) * self.exact.scale + self._input

    def image(self, box: Real, x: Real) -> Real:
        """The part of the box in which S ends up, if x ends up in this range."""
        return common(box, self.exact.f(x) * self.exact.bT)

    def sweep(self, box: Real) -> Real:
        return self.image(box, self.drive(box))

    def jump(self, box: Real, proof: Proof) -> tuple[Real, float]:
        """The narrower box, and the bound on the radius."""
        radius = self.radius(self.drive(box)).upper(part(proof, "radius"))
        require(radius < 1, "a jump needs a radius below 1")
        return common(box, self.trapped(part(proof, "box"))), radius

    def radius(self, x: Real) -> slopes.Radius:
        """With the slopes over this range of x."""
        return slopes.Radius.of(self.exact, slopes.over(self.exact, x))

    def trapped(self, proof: Proof) -> Real:
        """Where the runs in a trapping box end up."""
        return trapping_box(self.exact, proof).limits

    def undriven(self, box: Real, cells: Mask) -> Mask:
        """Those of `cells` that get no net drive from outside them."""
        others = np.where(cells, 0.0, box.hi)
        exact, synapses = self.exact, self.exact.model.network.synapses
        excited = synapses.excitation @ Real.between(others, others)
        drive = (excited - synapses.inhibition @ Real.between(box.lo, box.lo)) * exact.scale + exact.v_max
        return np.asarray(cells & ((drive.hi <= 0) | ((excited.hi == 0) & self.cancelled)))

    def silence(self, box: Real, cells: Mask, proof: Proof) -> Real:
        """For rectified f, cells that only each other can drive fall silent if their own loop is weak."""
        require(self.exact.model.activation.rectified and cells.any(), "no set can be silenced here")
        require(np.array_equal(self.undriven(box, cells), cells), "a cell of a silenced set is still driven")
        gain = upper_bound(self.excitatory.among(cells), proof)
        require(gain < 1, "the loop of a silenced set is too strong")
        return Real.between(box.lo, np.where(cells, 0.0, box.hi))

    @derived
    def cancelled(self) -> Mask:
        """Where I₂'s floor cancels the input. Decided exactly, since intervals would lose a tie."""
        return ~_may_be_positive(self.exact.core_drive)

    @cached_property
    def _input(self) -> Real:
        return Real.between(self.exact.v_min.lo, self.exact.v_max.hi)


class Envelope(Claim[RateModel, EnvelopeIteration]):
    def obligation(self, model: RateModel) -> EnvelopeIteration:
        hypotheses.forgets_the_past(model)
        return EnvelopeIteration(Quantities(model))

    def judge(self, model: RateModel, obligation: EnvelopeIteration, proof: Proof) -> Finding:
        reached = obligation.replay(proof)
        return _finding(model, obligation.conclusion(reached)) if isinstance(reached, Reached) else reached

    def strongest_conclusion(self, model: RateModel, obligation: EnvelopeIteration) -> Conclusion:
        zero = np.zeros(len(model.network))
        rectified = model.activation.rectified
        return box_of(model, zero, zero) if rectified else Box(Property.BOUNDED, (zero, zero))


def box_of(model: RateModel, lo: Floats, hi: Floats, sweeps: int = 0, spared: int = 0) -> Box:
    """The conclusion that every run ends up in [lo, hi], with the strongest property that follows."""
    silence = conclusions.strongest_silence(model, (lo == 0) & (hi == 0))
    if silence is None:
        return Box(Property.BOUNDED, (lo, hi), None, sweeps, spared)
    return Box(silence.property, (lo, hi), silence, sweeps, spared, limit=silence.limit)


def _may_be_positive(x: Real) -> Mask:
    """Exactly, but for a tie that an irrational floor leaves open."""
    try:
        return x.positive()
    except Undecided:
        return ~(x.hi <= 0)


def common(box: Real, other: Real) -> Real:
    return Real.between(np.fmax(box.lo, other.lo), np.fmin(box.hi, other.hi))


def _sweeps_spared(radius: float) -> int:
    """About how many sweeps a jump stands for. It only tells a simulation how long to run."""
    return min(math.ceil(math.log(1e-9) / math.log(radius)), 2000) if radius else 1


def _cannot_start(model: RateModel, lo: float, hi: float) -> Finding:
    reason = f"with relu it needs ρ(diag(bT)·A₊) < 1, but that is at least {at_least(lo)}"
    weaker = {"scale": float(f"{model.network.scale * 0.9 / hi:.2g}")}
    remedies = (weaker, {"activation": "saturating", "f_max": None})
    return Finding(Status.NOT_APPLICABLE, reason, radius=(lo, hi), remedies=remedies)


def decimal_ends(box: Real) -> tuple[Floats, Floats]:
    """Floats whose decimal spellings hold the box."""
    # Adding 0 turns −0 into 0.
    lo = rounding.decimal_bound(box.lo, rounding.DOWN) + 0.0
    hi = rounding.decimal_bound(box.hi, rounding.UP) + 0.0
    with np.errstate(over="ignore"):
        if not np.isfinite(hi - lo).all():
            raise Undecided("the bounds on the cells overflow")
    return lo, hi


def _finding(model: RateModel, shown: Box) -> Finding:
    lo, hi = shown.interval
    widest = float((hi - lo).max())
    silent = shown.silent(len(lo))
    reason = f"{silent.sum():,} of {len(lo):,} cells are proven silent"
    if not silent.all():
        reason += f"; no interval is wider than {at_most(widest * (1 + rounding.EPSILON))}"
    false = refutation.by_limits(model, shown)
    figures = {"sweeps": shown.sweeps, "widest_interval": widest}
    return Finding(Status.CERTIFIED, reason, shown, refutations=false, figures=figures)


_STEP = either(
    table(sweeps=NUMBER),
    table({"R": VECTOR, "u_exponents": VECTOR}, cells=VECTOR, upper=NUMBER, u=VECTOR),
    table(radius=slopes.RADIUS, box=BOX),
)

ENVELOPE = Envelope(
    id="envelope",
    property=Property.BOUNDED,
    source="syncert",
    hypotheses="monotone f; no noise; t − δ(t) → ∞; with relu, ρ(diag(bT)·A₊) < 1",
    condition="none: interval sweeps narrow a bound for each cell",
    conclusion="each cell ends up in its interval; if all, the core or E are silent, that property instead",
    handles=features.ANY_SHAPE
    | features.EXPONENTIAL
    | features.ALPHA
    | features.MONOTONE
    | features.BOUNDED_INPUT
    | {features.DELAYS},
    proof_schema=table({"gain": ENCLOSURE, "top": VECTOR, "steps": list_of(_STEP)}),
    may_show=(Property.FULL_SYNC, Property.PARTIAL_SYNC, Property.EXCITATORY_SILENCE),
)
CLAIMS = (ENVELOPE,)
