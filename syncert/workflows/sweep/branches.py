"""Branches of equilibria along the first axis, and where one changes its stability or ends.

Each equilibrium, and its stability, is proven. That two of them lie on one branch is only evidence: they are
joined because they are near each other.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum
from itertools import pairwise

import numpy as np

from syncert.claims.certificate import Certificate
from syncert.claims.finding import Status
from syncert.claims.rate.equilibria import Equilibrium
from syncert.models.rate import RateModel
from syncert.types import Floats, Json
from syncert.workflows.sweep.plan import Plan
from syncert.workflows.sweep.point import Census, equilibrium_json
from syncert.workflows.sweep.sample import Sample
from syncert.workflows.sweep.tracks import Track

_NARROW = 1e-3
"""Two values within this share of the swept range are close, so a branch can hardly move between them."""
_NEAR = 0.1
"""States are near if they differ by at most this share of their size."""
_APART = 1e6

Chain = list[tuple[int, Equilibrium]]
"""A branch, by the positions of its marks in the track."""


@dataclass(frozen=True, eq=False)
class Branch:
    values: tuple[float, ...]
    equilibria: tuple[Equilibrium, ...]
    """One for each value."""
    at: float | None = None

    def to_json(self) -> Json:
        pairs = zip(self.values, self.equilibria, strict=True)
        return {"at": self.at, "equilibria": [{"value": v} | equilibrium_json(one) for v, one in pairs]}


class Event(StrEnum):
    STABILITY = "stability"
    """The branch is stable on one side and unstable on the other."""
    FOLD = "fold"
    """Two branches end, near each other."""
    END = "end"
    """One or more branches are not found on the other side."""


@dataclass(frozen=True, eq=False)
class Side:
    value: float
    census: Census
    """All the equilibria that are proven there."""
    branch: Equilibrium | None
    """None on the side on which it is not found."""
    certificate: Certificate | None

    def to_json(self) -> Json:
        branch = self.branch and equilibrium_json(self.branch)
        return {"value": self.value, **self.census._asdict(), "branch": branch}


@dataclass(frozen=True, eq=False)
class Change:
    """Something happens to a branch between two values. What each side holds is proven."""

    event: Event
    claim: str
    lo: Side
    hi: Side
    at: float | None = None

    def __repr__(self) -> str:
        return f"<{self.event} between {self.lo.value!r} and {self.hi.value!r}>"

    @property
    def frequency(self) -> float | None:
        """Evidence, where stability changes: that of the mode which grows, in cycles per unit of time."""
        sides = (self.lo.branch, self.hi.branch) if self.event is Event.STABILITY else ()
        return next((one.frequency for one in sides if one and one.stable is False), None)

    def to_json(self) -> Json:
        return {
            "event": str(self.event),
            "claim": self.claim,
            "lo": self.lo.value,
            "hi": self.hi.value,
            "at": self.at,
            "ends": [self.lo.to_json(), self.hi.to_json()],
            "evidence": {"frequency": self.frequency},
        }


class Diagram:
    """The equilibria of one track, joined into branches."""

    def __init__(self, plan: Plan, track: Track[Sample]) -> None:
        self._plan, self._track = plan, track
        self._values = [value for value, _ in track.marks]
        self._found = [sample.reading.equilibria for _, sample in track.marks]
        sizes = [np.abs(one.state).max() for found in self._found for one in found]
        # A branch that leaves 0 must count as near it.
        self._least = 0.01 * float(np.median([size for size in sizes if size] or [1.0]))
        self._chains: list[Chain] = []
        for k, found in enumerate(self._found):
            if found:
                self._extend(k, found)

    def branches(self) -> Iterator[Branch]:
        for chain in self._chains:
            values = tuple(self._values[k] for k, _ in chain)
            yield Branch(values, tuple(one for _, one in chain), self._track.at)

    def changes(self) -> list[Change]:
        # Branches that end together, as symmetric ones do, make one event.
        ends = {(one.event, one.lo.value): one for way in (-1, 1) for one in self._ends(way)}
        return sorted([*self._of_stability(), *ends.values()], key=lambda change: change.lo.value)

    def _extend(self, k: int, found: Sequence[Equilibrium]) -> None:
        latest = max((chain[-1][0] for chain in self._chains), default=0)
        open_ = [c for c in self._chains if c[-1][0] == latest or self._close(c[-1][0], k)]
        costs = np.array([[self._cost(chain, k, one) for one in found] for chain in open_])
        pairs = _cheapest_pairs(costs.reshape(len(open_), len(found)))
        joined = {j: open_[i] for i, j in pairs if costs[i, j] < _APART}
        for j, one in enumerate(found):
            if j in joined:
                joined[j].append((k, one))
            else:
                self._chains.append([(k, one)])

    def _cost(self, chain: Chain, k: int, one: Equilibrium) -> float:
        last, other = chain[-1]
        distance = self._distance(one, other)
        may_move = last == k - 1 and (not self._close(last, k) or self._on_one_piece(one, other))
        # Of two branches that are both near, the one that was not broken off goes on.
        return distance**2 + _NEAR**2 * (last < k - 1) if may_move or distance <= _NEAR else _APART

    def _on_one_piece(self, one: Equilibrium, other: Equilibrium) -> bool:
        """Under ReLU one set of active cells has one equilibrium, however fast it grows near a runaway."""
        model = self._plan.model
        relu = isinstance(model, RateModel) and model.activation.name == "relu"
        return relu and one.stable == other.stable and np.array_equal(one.state > 0, other.state > 0)

    def _close(self, j: int, k: int) -> bool:
        a, b, values = self._values[j], self._values[k], self._values
        # On a log scale, neighbours of the grid can be a tiny share of the range apart.
        reach = min(values[-1] - values[0], 10 * max(abs(a), abs(b)) if values[0] > 0 else np.inf)
        return abs(b - a) <= _NARROW * reach

    def _distance(self, one: Equilibrium, other: Equilibrium) -> float:
        size = max(np.abs(one.state).max(), np.abs(other.state).max(), self._least)
        return float(np.abs(one.state - other.state).max() / size)

    def _of_stability(self) -> Iterator[Change]:
        for chain in self._chains:
            known = [(k, one) for k, one in chain if one.stable is not None]
            for before, after in pairwise(known):
                if before[1].stable != after[1].stable:
                    yield self._change(Event.STABILITY, before, after)

    def _ends(self, way: int) -> Iterator[Change]:
        """Where branches are lost on the way up the axis (1) or down it (−1), the outermost first."""
        tips = sorted((chain[-1 if way > 0 else 0] for chain in self._chains), key=lambda tip: -way * tip[0])
        tips = [tip for tip in tips if self._was_searched(tip[0] + way)]
        while tips:
            k, one = tips.pop(0)
            twins = [tip for tip in tips if self._close(tip[0], k) and self._distance(tip[1], one) <= _NEAR]
            if twins:
                tips.remove(min(twins, key=lambda tip: self._distance(tip[1], one)))
            sides: list[tuple[int, Equilibrium | None]] = [(k, one), (k + way, None)]
            yield self._change(Event.FOLD if twins else Event.END, *sides[::way])

    def _was_searched(self, k: int) -> bool:
        if not 0 <= k < len(self._values):
            return False
        reading = self._track.marks[k][1].reading
        return reading.status is not Status.NOT_APPLICABLE and reading.cause in (None, "boundary")

    def _change(self, event: Event, *sides: tuple[int, Equilibrium | None]) -> Change:
        lo, hi = (self._side(*side) for side in sides)
        return Change(event, self._track.name, lo, hi, self._track.at)

    def _side(self, k: int, branch: Equilibrium | None) -> Side:
        value, sample = self._track.marks[k]
        certificate = sample.certificate(self._plan, (value, *self._track.rest)) if self._found[k] else None
        return Side(value, sample.reading.census, branch, certificate)


def _cheapest_pairs(costs: Floats) -> list[tuple[int, int]]:
    if costs.size <= 1:  # A single branch should not pay for the import.
        return [(0, 0)] * costs.size
    from scipy.optimize import linear_sum_assignment

    return list(zip(*linear_sum_assignment(costs), strict=True))
