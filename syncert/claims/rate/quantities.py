"""A rate model's parameters as exact vectors, with scale and dose applied without rounding."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from syncert.claims.claim import NotApplicable
from syncert.frozen import Frozen
from syncert.models.rate import RateModel
from syncert.proofs.real import Real, tiled


@dataclass(frozen=True, eq=False)
class Quantities(Frozen):
    """The symbols of the theorems. T is τ under the exponential kernel, and τ² under the alpha kernel."""

    model: RateModel

    @cached_property
    def tau(self) -> Real:
        model = self.model
        tau = Real.of(model.stated_tau)
        if np.count_nonzero(model.stated_as_leak):
            tau = tau.reciprocal().where(model.stated_as_leak, tau)
        return tau if model.dose == 1 else (tau * model.dose).where(model.network.partition.I, tau)

    @cached_property
    def b(self) -> Real:
        """The factor on f(x) in the synaptic form."""
        stated = Real.of(self.model.stated_b)
        if self.model.form == "synaptic":
            return stated
        return stated / (self.tau if self.model.order == 1 else self.tau * self.tau)

    @cached_property
    def scale(self) -> Real:
        return Real.of(self.model.network.scale)

    @cached_property
    def bT(self) -> Real:
        """A constant firing rate f leads to S = bT·f."""
        if self.model.form == "rate":
            return Real.of(self.model.stated_b)
        once = self.b * self.tau
        return once if self.model.order == 1 else once * self.tau

    @cached_property
    def lipschitz(self) -> Real:
        """ℓ ≥ sup abs(f′), for each cell or as a scalar."""
        activation = self.model.activation
        if not activation.by_cell:
            return Real.of(activation.lipschitz)
        constant, factors = activation.slope_factors
        return math.prod(map(Real.of, factors), start=Real.of(constant))

    @property
    def sector(self) -> Real:
        """k with abs(f(x)) ≤ k·abs(x), for each cell or as a scalar."""
        if self.model.activation.sector is None:
            raise NotApplicable("it needs f(0) = 0, which the sigmoid breaks")
        return self.lipschitz if self.model.activation.monotone else Real.of(1)

    @cached_property
    def ceiling(self) -> Real:
        """bT·f_max, for a bounded f."""
        return self.bT * self.model.activation.f_max

    @cached_property
    def v_min(self) -> Real:
        return self._input(0)

    @cached_property
    def v_max(self) -> Real:
        return self._input(1)

    @cached_property
    def floor(self) -> Real:
        """φ: nothing inhibits an I₂ cell, so for rectified f it ends up at or above this. 0 off I₂."""
        return (self.f(self.v_min) * self.bT).where(self.model.network.partition.I2, 0)

    @cached_property
    def core_drive(self) -> Real:
        """v_max + B̃φ: the most that reaches each cell from outside the core, in the limit."""
        return self.drive(low=self.floor)

    @cached_property
    def initial_drive(self) -> Real:
        """u(0) = Ṡ(0) + S(0)/τ of the alpha kernel. What the model leaves out is 0."""
        start, slope = self.model.initial, self.model.initial_slope
        return Real.of(0.0 if start is None else start) / self.tau + (0.0 if slope is None else slope)

    def drive(self, low: Real, high: Real | None = None) -> Real:
        """A₊·high + A₋·low + v_max."""
        synapses = self.model.network.synapses
        total = -(synapses.inhibition @ low)
        return (total if high is None else total + synapses.excitation @ high) * self.scale + self.v_max

    def f(self, x: Real) -> Real:
        """A monotone f on all cells, or on several such vectors end to end. A smooth f gives bounds alone."""
        activation = self.model.activation
        if not activation.piecewise_linear:
            from syncert.claims.rate import smooth

            return smooth.value(activation, x)
        return (
            x.maximum(0).minimum(tiled(Real.of(activation.f_max), x)) if activation.bounded else x.maximum(0)
        )

    def _input(self, end: int) -> Real:
        signals = self.model.input
        constants = Real.of(signals.constants)
        if not signals.forms:
            return constants
        ends = Real.fractions(Fraction(form.bounds()[end] or 0) for form in signals.forms)
        return ends[np.maximum(signals.which, 0)].where(signals.varying, constants)
