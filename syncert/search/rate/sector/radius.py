"""Bounds on `sector`'s radius, and the rate that it gives."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from syncert.claims.rate.quantities import Quantities
from syncert.claims.rate.slopes import Radius
from syncert.claims.rate.small_gain import Loop
from syncert.proofs.gain import Gain
from syncert.proofs.real import Real
from syncert.search import gain, giant
from syncert.search.attempt import Attempt
from syncert.search.gain import Bounds
from syncert.search.memo import Memo
from syncert.search.perron import Enough
from syncert.search.rate import rates
from syncert.types import Floats, Json

_BEST_RATE_CELLS, _BEST_RATE_EDGES = 120, 100_000


def roomy(box: Real, exact: Quantities) -> Real:
    """The box, wider by what a plan in plain floats may be out."""
    room = 1e-9 * np.maximum(np.abs(box.lo), np.abs(box.hi))
    floor = 0.0 if exact.model.activation.non_negative else -np.inf
    return Real.between(np.maximum(box.lo - room, floor), box.hi + room)


@dataclass(eq=False)
class RadiusSearch:
    radius: Radius
    tau: Real
    attempt: Attempt

    @cached_property
    def bounds(self) -> Bounds:
        """On the radius, with vectors over the responsive cells."""
        if not self.radius.responsive.any():
            return Bounds(0.0, 0.0, np.zeros(0), np.zeros((0, 1)), np.zeros(0))
        if found := self._among_all_cells():
            return found
        loop = self.radius.loop
        return self._bracket(loop, gain.usual(loop) if self.attempt.rates else gain.settled)

    def _among_all_cells(self) -> Bounds | None:
        """Rows of zeros cost a large network less than cutting out the cells that do not respond."""
        attempt, cells = self.attempt, self.radius.responsive
        K = Gain(self.radius.magnitude, self.radius.factor)
        if cells.all() or not giant.is_likely(K.weights):
            return None
        enough = gain.usual(K) if attempt.rates else gain.settled
        found = giant.perron(
            K.weights, K.factor.near, cells.astype(float), enough, attempt.budget, attempt.memo
        )
        if not enough(found.lo, found.hi):
            return None
        return Bounds(found.lo, found.hi, found.u[cells], found.witness[cells, None], found.tops)

    def enclosure(self, least: Radius) -> Json:
        """The proof of both bounds. The checker's slopes may be as small as those of `least`."""
        proof = self._spread(self.bounds.upper())
        if not self.bounds.lo or self.bounds.wide_witness:
            return proof
        v, lower = self._placed(np.abs(self.bounds.V[:, 0]), 0.0), self.bounds.lo
        if least is not self.radius:
            lower *= float((least.factor.lo / self.radius.factor.hi)[v > 0].min(initial=1)) * (1 - 1e-11)
        return proof | ({"lower": lower, "v": v} if lower > 0 else {})

    @property
    def fastest(self) -> float:
        """No rate of ours reaches min 1/τ."""
        return (1 - rates.ACCURACY) / float(self.tau.near.max())

    def rate(self) -> Json:
        """The rate's part of a proof by the radius, which is empty if there is no rate."""
        cells, hi = self.radius.responsive, self.bounds.hi
        if not cells.any():
            return {"rate": self.fastest, "at_rate": self._spread(self.bounds.upper())}
        tau, edges = self.tau[cells], self.radius.magnitude.edges
        # Where every cell responds, other claims' searches for a rate have left their vectors in the memo.
        cheap = len(tau) <= _BEST_RATE_CELLS or (cells.all() and edges <= _BEST_RATE_EDGES)
        worthwhile = cheap or self.attempt.named or self.attempt.tight
        found = rates.from_gain(hi, float(tau.near.max()))
        if found and found["rate"] < self.fastest and self.attempt.rates and worthwhile and np.ptp(tau.near):
            K = self.radius.loop
            found = rates.best(Loop(K.weights, K.factor / tau, tau), hi, self._bracket)
        if not found:
            return {}
        at_rate = found.get("at_rate") or self.bounds.upper() | {"upper": 1 - rates.ACCURACY / 100 * (1 - hi)}
        return {"rate": min(found["rate"], self.fastest), "at_rate": self._spread(at_rate)}

    def _bracket(self, K: Gain, enough: Enough) -> Bounds:
        # Only the whole matrix is met again, and the memo would keep every part of it alive.
        memo = self.attempt.memo if self.radius.responsive.all() else self._own_memo
        return gain.bracket(K, enough, self.attempt.budget, memo)

    @cached_property
    def _own_memo(self) -> Memo:
        return {}

    def _spread(self, upper: Json) -> Json:
        return {key: x if key == "upper" else self._placed(x, 1.0) for key, x in upper.items()}

    def _placed(self, values: Floats, elsewhere: float) -> Floats:
        whole = np.full(len(self.radius.responsive), elsewhere)
        whole[self.radius.responsive] = values
        return whole
