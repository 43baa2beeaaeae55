"""A family's sweep in plain floats. Its boxes are over selves, and its radius over cells."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from syncert.claims.rate.family.bounds import Selves
from syncert.claims.rate.family.envelope import LargestRadius
from syncert.network import Weights
from syncert.proofs.real import Real
from syncert.search.rate.sweeps import FloatSweeps, Times
from syncert.types import Floats, Indices


@dataclass(frozen=True, eq=False)
class FamilySweeps(FloatSweeps):
    exact: Selves

    @cached_property
    def bT(self) -> Floats:
        return np.array([self.exact.least_bT.near, self.exact.bT.near]).T

    @cached_property
    def cell(self) -> Indices | slice:
        return self.exact.cell if self._has_either else slice(None)

    @property
    def closes(self) -> bool:
        return False

    @property
    def magnitude(self) -> Weights:
        return self.exact.model.weights.magnitude

    def radius(self, x: Real | None = None) -> LargestRadius:
        return LargestRadius.over(self.exact, x)

    def excited(self, S: Floats, end: int, times: Times) -> Floats:
        W = self.exact.model.weights.excitation[end]
        return times(W, S[: len(W)])[self.cell] * self.exact.scales[end].near

    def inhibited(self, S: Floats, end: int, times: Times) -> Floats:
        W = self.exact.model.weights.inhibition[end]
        own = S[self.exact.inhibiting] if self._has_either else S
        return times(W, own)[self.cell] * self.exact.scales[end].near

    def synaptic(self, ends: Floats) -> Floats:
        if self.exact.model.activation.non_negative:
            return super().synaptic(ends)
        # Below 0 it is the other end of a weight that gives the most.
        below = super().synaptic(np.maximum(-ends[:, ::-1], 0))
        return super().synaptic(np.maximum(ends, 0)) - below[:, ::-1]

    def response(self, x: Floats) -> Floats:
        activations, n = [role.most.activation for role in self.exact.model.roles], len(self.magnitude)
        f = activations[0](x[:n])
        if self._has_either:
            f = np.concatenate([f, activations[1](x[self.exact.inhibiting])[self.exact.cell[n:]]])
        return f * (self.bT if activations[0].non_negative else np.where(f < 0, self.bT[:, ::-1], self.bT))

    @property
    def _has_either(self) -> bool:
        return len(self.exact.model.roles) > 1
