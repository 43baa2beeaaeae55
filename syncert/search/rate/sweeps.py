"""An envelope's sweep in plain floats, with which search plans what the checker will do in bounds."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from syncert.claims.rate import slopes
from syncert.claims.rate.quantities import Quantities
from syncert.network import Weights
from syncert.proofs.real import Real
from syncert.search.memo import Memo
from syncert.search.strong_edges import strong_edges
from syncert.types import Floats, Indices

Times = Callable[[Weights, Floats], Floats]
"""A product with all of a matrix, or with some of its entries."""
LEAST, MOST = 0, 1


@dataclass(frozen=True, eq=False)
class FloatSweeps:
    """A box is the columns lo and hi, and a single column is a point."""

    exact: Quantities

    @cached_property
    def inputs(self) -> Floats:
        return np.array([self.exact.v_min.lo, self.exact.v_max.hi]).T

    @cached_property
    def bT(self) -> Floats:
        return self.exact.bT.near[:, None]

    @property
    def cell(self) -> Indices | slice:
        """The cell of each row of a box."""
        return slice(None)

    @property
    def closes(self) -> bool:
        """Whether sweeps of a radius below 1 lead to a point."""
        return not self.exact.model.input.forms

    @property
    def magnitude(self) -> Weights:
        return self.exact.model.network.synapses.magnitude

    def radius(self, x: Real | None = None) -> slopes.Radius:
        """With the slopes over this range of x, or else the steepest."""
        exact = self.exact
        return slopes.Radius.of(exact, slopes.anywhere(exact) if x is None else slopes.over(exact, x))

    def excited(self, S: Floats, end: int, times: Times) -> Floats:
        """A₊S, with each weight at that end of its range."""
        network = self.exact.model.network
        return times(network.synapses.excitation, S) * network.scale

    def inhibited(self, S: Floats, end: int, times: Times) -> Floats:
        """The same of −A₋S."""
        network = self.exact.model.network
        return times(network.synapses.inhibition, S) * network.scale

    def synaptic(self, ends: Floats) -> Floats:
        """The range of AS."""
        return self._linear(ends, Weights.times)

    def by_strong_edges(self, memo: Memo) -> Callable[[Floats], Floats] | None:
        """What those edges make of a change in the ends."""

        def times(W: Weights, change: Floats) -> Floats:
            strong = strong_edges(W, memo)
            return np.zeros(len(W)) if strong is None else strong @ change

        return None if strong_edges(self.magnitude, memo) is None else partial(self._linear, times=times)

    def drive(self, ends: Floats) -> Floats:
        return self.synaptic(ends) + self.inputs[:, : ends.shape[1]]

    def response(self, x: Floats) -> Floats:
        return self.bT * self.exact.model.activation(x)

    def image(self, ends: Floats) -> Floats:
        return self.response(self.drive(ends))

    def sweep(self, box: Real) -> Real:
        return within(box, self.image(ends_of(box)))

    def drive_range(self, box: Real) -> Real:
        """The range of x over the box, widened by more than the checker's rounding is likely to."""
        x = self.drive(ends_of(box))
        room = 1e-9 * (np.abs(x).max(axis=1) + np.abs(self.inputs).max(axis=1))
        return Real.between(x[:, 0] - room, x[:, 1] + room)

    def _linear(self, ends: Floats, times: Times) -> Floats:
        """scipy is faster with one column at a time."""
        if ends.shape[1] == 1:
            network = self.exact.model.network
            return (times(network.synapses, ends[:, 0]) * network.scale)[:, None]
        lo, hi = ends.T
        least = self.excited(lo, LEAST, times) - self.inhibited(hi, MOST, times)
        return np.array([least, self.excited(hi, MOST, times) - self.inhibited(lo, LEAST, times)]).T


def ends_of(box: Real) -> Floats:
    """Each column lies in one piece."""
    return np.array([box.lo, box.hi]).T


def within(box: Real, ends: Floats) -> Real:
    return Real.between(np.fmax(box.lo, ends[:, 0]), np.fmin(box.hi, ends[:, 1]))
