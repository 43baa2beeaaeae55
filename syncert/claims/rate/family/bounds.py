"""Bounds that hold in every member of a family.

A cell of either sign is bounded as two *selves* with the same incoming weights: one that may only excite,
with the constants of E, and one that may only inhibit, with those of I. In a member the cell is one of them,
and the other is a bystander whose outgoing weights are 0. Every other cell is its only self. Vectors over
selves have the cells first, and then the inhibitory selves of the cells of either sign.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from syncert.claims.rate.quantities import Quantities
from syncert.frozen import derived
from syncert.models.rate.family import RateFamily
from syncert.models.rate.family.weights import Sizes
from syncert.network import Weights
from syncert.proofs.real import Real
from syncert.types import Indices, Mask


@dataclass(frozen=True, eq=False)
class Selves(Quantities):
    """Over selves. τ, b, bT and ℓ are the largest in any member, and `drive` the most that any gives."""

    model: RateFamily

    @derived
    def cell(self) -> Indices:
        """The cell of each self."""
        return np.append(np.arange(len(self.model.network)), np.flatnonzero(self.model.weights.either))

    @derived
    def inhibiting(self) -> Indices:
        """The self through which each cell inhibits."""
        n, selves = len(self.model.network), np.arange(len(self.cell))
        last = selves[:n].copy()
        last[self.cell[n:]] = selves[n:]
        return last

    @cached_property
    def tau(self) -> Real:
        return self._each(self._most, lambda exact: exact.tau) * (Real.of(1) + self.model.tau_error)

    @cached_property
    def b(self) -> Real:
        """Such that b and τ give the largest bT. In the rate form it is no member's b."""
        return self.bT / (self.tau if self.model.order == 1 else self.tau * self.tau)

    @cached_property
    def bT(self) -> Real:
        return self._bT(self._most, Real.of(1) + self.model.tau_error)

    @cached_property
    def least_bT(self) -> Real:
        return self._bT(self._least, Real.of(1) - self.model.tau_error)

    @cached_property
    def scales(self) -> tuple[Real, Real]:
        """The least and the greatest factor on the `Sizes` of the weights."""
        share = self.model.weights.share
        return self.scale * (Real.of(1) - share), self.scale * (Real.of(1) + share)

    @cached_property
    def lipschitz(self) -> Real:
        return self._each(self._most, lambda exact: exact.lipschitz)

    @cached_property
    def ceiling(self) -> Real:
        """bT·f_max, for a bounded f."""
        return self.bT * self._each(self._most, lambda exact: Real.of(exact.model.activation.f_max))

    @cached_property
    def v_min(self) -> Real:
        return self._each(self._most, lambda exact: exact.v_min)

    @cached_property
    def v_max(self) -> Real:
        return self._each(self._most, lambda exact: exact.v_max)

    @derived
    def may_excite(self) -> Mask:
        """The cells that excite in some member."""
        return self.model.weights.excitation.most.column_signs[0]

    @cached_property
    def floor(self) -> Real:
        """φ, for the cells that are in I₂ in every member."""
        uninhibited = self.model.weights.inhibition.most.row_lengths == 0
        surely = self.model.network.partition.I2 & uninhibited & ~self.may_excite
        return (self.f(self.v_min) * self.least_bT).where(surely[self.cell], 0)

    def drive(self, low: Real, high: Real | None = None) -> Real:
        return self.synaptic(low, Real.of(np.zeros(len(low))) if high is None else high) + self.v_max

    def synaptic(self, low: Real, high: Real) -> Real:
        """The most that AS can be, with each self that inhibits at `low` and each that excites at `high`."""
        weights, n = self.model.weights, len(self.model.network)
        if len(self.cell) == n:
            return self._largest(weights.excitation, high) + self._largest(weights.inhibition, -low)
        excited = self._largest(weights.excitation, high[self.cell[:n]])
        return (excited + self._largest(weights.inhibition, -low[self.inhibiting]))[self.cell]

    def f(self, x: Real) -> Real:
        return self.apply(Quantities.f, x)

    def apply(self, rule: Callable[[Quantities, Real], Real], x: Real) -> Real:
        """A rule about the activation, with each self's own."""
        if len(self._most) == 1:
            return rule(self._most[0], x)
        places = self.cell[: len(self.model.network)], self.inhibiting
        return self._joined(*(rule(exact, x[at]) for exact, at in zip(self._most, places, strict=True)))

    def by_cell(self, x: Real) -> Real:
        """The greater value of each cell's selves."""
        n = len(self.model.network)
        return x if len(x) == n else x[self.cell[:n]].maximum(x[self.inhibiting])

    @cached_property
    def _least(self) -> list[Quantities]:
        return [Quantities(role.least) for role in self.model.roles]

    @cached_property
    def _most(self) -> list[Quantities]:
        return [Quantities(role.most) for role in self.model.roles]

    def _bT(self, ends: list[Quantities], stretch: Real) -> Real:
        bT = self._each(ends, lambda exact: exact.bT)
        for _ in range(self.model.order if self.model.form == "synaptic" else 0):
            bT = bT * stretch
        return bT

    def _largest(self, sizes: Sizes, y: Real) -> Real:
        """The most that Wy can be, for W between the sizes."""
        least, most = self.scales
        return _product(sizes.most, y.maximum(0), most) - _product(sizes.least, (-y).maximum(0), least)

    def _each(self, roles: list[Quantities], read: Callable[[Quantities], Real]) -> Real:
        values = [read(exact).broadcast(len(self.model.network)) for exact in roles]
        return values[0] if len(values) == 1 else self._joined(*values)

    def _joined(self, stated: Real, inhibitory: Real) -> Real:
        first = np.arange(len(self.cell)) < len(self.model.network)
        return stated[self.cell].where(first, inhibitory[self.cell])


def _product(W: Weights, x: Real, scale: Real) -> Real:
    """For x ≥ 0. Under a non-negative f, half of these products are with 0."""
    return (W @ x) * scale if x.hi.any() else x


@dataclass(frozen=True, eq=False)
class Largest(Quantities):
    """Over cells, each at the worse of its selves."""

    model: RateFamily

    @cached_property
    def selves(self) -> Selves:
        return Selves(self.model)

    @cached_property
    def tau(self) -> Real:
        return self.selves.by_cell(self.selves.tau)

    @cached_property
    def b(self) -> Real:
        return self.bT / (self.tau if self.model.order == 1 else self.tau * self.tau)

    @cached_property
    def bT(self) -> Real:
        return self.selves.by_cell(self.selves.bT)

    @cached_property
    def lipschitz(self) -> Real:
        return self.selves.by_cell(self.selves.lipschitz)

    @cached_property
    def v_min(self) -> Real:
        return -self.selves.by_cell(-self.selves.v_min)

    @cached_property
    def v_max(self) -> Real:
        return self.selves.by_cell(self.selves.v_max)

    @cached_property
    def core_drive(self) -> Real:
        return self.selves.by_cell(self.selves.core_drive)
