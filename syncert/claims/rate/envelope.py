"""An interval in which each cell ends up. For monotone f, the intervals of its inputs bound its own."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from syncert.claims.claim import Claim
from syncert.claims.finding import Conclusion, Finding, Property, Status
from syncert.claims.rate import hypotheses, phrases
from syncert.claims.rate.excitatory_loop import excitatory_loop
from syncert.claims.rate.inhibition import ceiling_drive
from syncert.claims.rate.quantities import Quantities
from syncert.errors import Undecided
from syncert.models.rate import RateModel
from syncert.proofs import rounding
from syncert.proofs.gain import Gain, enclose, upper_bound
from syncert.proofs.proof import Proof, count, part, parts, positions, require, vector
from syncert.proofs.real import Real
from syncert.types import Mask

MOST_SWEEPS = 100_000


@dataclass(frozen=True, eq=False)
class Sweeps:
    """The steps that narrow a box of limits. A proof lists them, and the checker takes them again."""

    exact: Quantities

    @cached_property
    def excitatory(self) -> Gain:
        return excitatory_loop(self.exact).K

    def first_box(self) -> Real:
        """The range of a bounded f, times bT."""
        exact, activation = self.exact, self.exact.model.activation
        hi = (exact.bT * activation.f_max).hi
        if activation.rectified:
            # Decided exactly, so that the envelope proves all that Hou's Theorems 3 and 5 do, even at a tie.
            hi = np.where(ceiling_drive(exact).positive(), hi, 0.0)
        return Real.between(np.zeros(len(hi)) if activation.non_negative else -hi, hi)

    def box_below(self, top: Real) -> Real:
        """For relu and an excitatory loop of gain below 1: [0, top], if top ≥ bT·f(A₊·top + v_max)."""
        exact, zero = self.exact, Real.of(np.zeros(len(top)))
        above = exact.f(exact.drive(low=zero, high=top)) * exact.bT - top
        require(not above.positive().any(), "the first upper bound is not above its own image")
        return Real.between(zero.lo, top.hi)

    def sweep(self, box: Real) -> Real:
        exact = self.exact
        x = (exact.model.network.synapses @ box) * exact.scale + self._input
        image = exact.f(x) * exact.bT
        return Real.between(np.fmax(box.lo, image.lo), np.fmin(box.hi, image.hi))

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
        require(
            upper_bound(self.excitatory.among(cells), proof) < 1, "the loop of a silenced set is too strong"
        )
        return Real.between(box.lo, np.where(cells, 0.0, box.hi))

    @cached_property
    def cancelled(self) -> Mask:
        """Where I₂'s floor cancels the input. Decided exactly, since intervals would lose a tie."""
        return ~self.exact.core_drive.positive()

    @cached_property
    def _input(self) -> Real:
        return Real.between(self.exact.v_min.lo, self.exact.v_max.hi)


@dataclass(frozen=True, kw_only=True)
class Envelope(Claim[RateModel, Sweeps]):
    def obligation(self, model: RateModel) -> Sweeps:
        hypotheses.need(model.activation.monotone, "it needs a monotone activation, which swish is not")
        hypotheses.noiseless(model)
        hypotheses.forgets_the_past(model)
        return Sweeps(Quantities(model))

    def judge(self, model: RateModel, obligation: Sweeps, proof: Proof) -> Finding:
        n = len(model.network)
        if model.activation.bounded:
            box = obligation.first_box()
        else:
            bounds = enclose(obligation.excitatory, part(proof, "gain"))
            if bounds.lo >= 1:
                return _cannot_start(model, bounds.lo, bounds.hi)
            if not bounds.hi < 1:
                raise Undecided("with relu it needs ρ(diag(bT)·A₊) < 1, which could not be told apart from 1")
            box = obligation.box_below(vector(proof, "top", n))
        sweeps = 0
        for step in parts(proof, "steps"):
            if "cells" in step:
                box = obligation.silence(box, np.isin(np.arange(n), positions(step, "cells", n)), step)
                continue
            more = count(step, "sweeps", MOST_SWEEPS - sweeps)
            sweeps += more
            for _ in range(more):
                box = obligation.sweep(box)
        return _finding(model, box, sweeps)

    def prospect(self, model: RateModel, obligation: Sweeps) -> Conclusion:
        zero = np.zeros(len(model.network))
        best = phrases.all_silent(model) if model.activation.rectified else Conclusion(Property.BOUNDED)
        return replace(best, interval=(zero, zero))


def _cannot_start(model: RateModel, lo: float, hi: float) -> Finding:
    scale = model.network.scale * 0.9 / hi
    reason = (
        f"with relu it needs ρ(diag(bT)·A₊) < 1, but that is {lo:.4g}; "
        f"try --scale {scale:.2g}, or --activation saturating with --f-max"
    )
    return Finding(Status.NOT_APPLICABLE, reason, details={"radius": [lo, hi]})


def _finding(model: RateModel, box: Real, sweeps: int) -> Finding:
    lo, hi = rounding.spelt(box.lo, rounding.DOWN) + 0.0, rounding.spelt(box.hi, rounding.UP) + 0.0
    with np.errstate(over="ignore"):
        widest = float((hi - lo).max())
    if not np.isfinite(widest):
        raise Undecided("the bounds on the cells overflow")
    silent, classes, n = (lo == 0) & (hi == 0), model.network.partition, len(lo)
    if silent.all():
        shown = phrases.all_silent(model)
    elif classes.core.any() and silent[classes.core].all():
        shown = phrases.core_silent(model)
    elif classes.E.any() and silent[classes.E].all():
        shown = phrases.excitatory_silent(model)
    else:
        shown = Conclusion(
            Property.BOUNDED,
            f"Every cell ends up in a proven interval, and {silent.sum():,} of {n:,} fall silent",
        )
    reason = f"{silent.sum():,} of {n:,} cells are silent"
    if not silent.all():
        reason += f"; the widest interval spans {widest:.2g}"
    details = {"sweeps": sweeps, "widest_interval": widest}
    return Finding(Status.CERTIFIED, reason, replace(shown, interval=(lo, hi)), details=details)


ENVELOPE = Envelope(
    id="envelope",
    property=Property.BOUNDED,
    source="syncert",
    hypotheses="monotone f; no noise; t − δ(t) → ∞; with relu, ρ(diag(bT)·A₊) < 1",
    condition="none: interval sweeps narrow a bound for each cell",
    conclusion="each cell ends up in its interval; if all, the core or E are silent, that property instead",
)
