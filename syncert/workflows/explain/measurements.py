"""What to measure next, when a family is not certified but its centre is.

Estimates rank the unknowns. That pinning some of them would be enough is found by the checker alone, for the
family that is left.
"""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from syncert.claims.conclusion import Box
from syncert.claims.finding import Status
from syncert.claims.rate.envelope import ENVELOPE
from syncert.claims.registry import claim_named
from syncert.errors import Undecided
from syncert.models.rate import RateModel
from syncert.models.rate.family import RateFamily
from syncert.types import Floats, Indices
from syncert.workflows.claim_result import ClaimResult
from syncert.workflows.decide import decide
from syncert.workflows.explain import sensitivity
from syncert.workflows.explain.allowance import SWEEP, Spent
from syncert.workflows.explain.breaches import in_the_way
from syncert.workflows.explain.changes import nearest
from syncert.workflows.explain.loop import largest, loop_gain, shares_among_cells
from syncert.workflows.explain.pinning import Pins, unknowns
from syncert.workflows.explain.sensitivity import Scores
from syncert.workflows.explain.trials import USUAL_SWEEPS, Trials
from syncert.workflows.explanation import Enough, Measurements, PinnedRange
from syncert.workflows.result import Result

_MOST_NAMED = 1000
"""More signs or edges than this are no list to work through, and are spoken of as all."""
_FEW = 6
"""In a set this small, each is tried without."""
_NO_CHANGE = 1e-3


def measurements(trials: Trials, result: Result, bearing: Sequence[ClaimResult]) -> Measurements | None:
    """`bearing` are the claims that could meet the goal. None if the time or the memory ran out."""
    family, goal = trials.model, trials.goal
    assert isinstance(family, RateFamily)
    found = decide(
        family.centre,
        [claim_named(family.kind, claim.id) for claim in bearing],
        named=goal.named,
        sdp=result.method == "sdp",
        tight=result.tight,
        rates=False,
        enough=lambda results: Result(family.centre, goal, results).certified,
        budget=trials.allowance.budget,
    )
    centre = Result(family.centre, goal, found)
    if centre.certified and centre.headline is not None:
        return _Pinning(trials, family, centre, bearing).measurements(centre.headline.id)
    cut_short = any(claim.cause in ("time-limit", "memory") for claim in centre)
    return None if centre.certified or cut_short else Measurements(None)


class _Pinning:
    def __init__(
        self, trials: Trials, family: RateFamily, centre: Result, bearing: Sequence[ClaimResult]
    ) -> None:
        self.trials, self.family, self.centre, self.bearing = trials, family, centre, bearing
        goal = centre.goal
        holding = {
            c.id for c in centre if c.conclusion and (c.id in goal.claims or goal.serves(c.conclusion))
        }
        failing = [c for c in bearing if c.status is not Status.CERTIFIED or c.id not in goal.claims]
        self.hopes = [c for c in failing if c.id in trials.claims and c.id in holding]
        """The claims that hold at the centre, and could for a family."""
        blocked = [claim for claim in self.hopes if in_the_way(claim).any()]
        by_gain = nearest([claim for claim in self.hopes if claim not in blocked])
        by_cells = min(blocked, key=lambda claim: in_the_way(claim).sum(), default=None)
        self.target = by_gain or by_cells or next(iter(self.hopes), None)
        self.kinds = unknowns(family)
        self._known: dict[Pins, Result | None] = {}

    def measurements(self, by: str) -> Measurements:
        if self.target is None:
            return Measurements(by)
        scores = self._scores(self.target)
        ranges: list[PinnedRange] = []
        with suppress(Spent):
            for kind in self.kinds if len(self.kinds) > 1 else ():
                ranges.append(self._range(kind, self.target))
        ranges.sort(key=lambda one: (not one.certifies, one.in_the_way or 0, one.gain or 0))
        # The checker's figure beats the estimate: a kind that leaves the gain as it is has no ranking.
        same = loop_gain(self.target) * (1 - _NO_CHANGE)
        idle = {one.kind for one in ranges if not one.certifies and one.gain and one.gain >= same}
        labels = self.family.network.labels
        signs = tuple((labels[k], share) for k, share in _ranked(scores.signs) if "signs" not in idle)
        edges = tuple((*self._ends(k), share) for k, share in _ranked(scores.edges) if "weights" not in idle)
        enough = None
        with suppress(Spent):
            enough = self._enough(ranges, scores)
        return Measurements(by, self.target.id, tuple(ranges), signs, edges, enough)

    def _scores(self, target: ClaimResult) -> Scores:
        family, way = self.family, in_the_way(target)
        scores = Scores(np.zeros(len(way)), np.zeros(family.weights.pattern.edges))
        with suppress(Undecided), np.errstate(all="ignore"):
            high = self._box(family, self.bearing)[1]
            if way.any():
                scores = sensitivity.of_bounds(
                    family, way, self._box(family.centre, self.centre.claims)[0], high
                )
            else:
                shares = shares_among_cells(target, high > 0, self.trials.allowance.budget)
                scores = sensitivity.of_gain(family, shares)
        return Scores(*(np.where(np.isfinite(values) & (values > 0), values, 0.0) for values in scores))

    def _box(self, model: RateModel, known: Sequence[ClaimResult]) -> tuple[Floats, Floats]:
        """Where the cells end up; or all alike, if that is not known or would cost too much."""
        found = [claim for claim in known if claim.id == ENVELOPE.id]
        with suppress(Spent):
            if not found:
                self.trials.allowance.require(SWEEP, USUAL_SWEEPS)
                found += decide(model, [ENVELOPE], costly_routes=False, budget=self.trials.allowance.budget)
        if found and isinstance(box := found[0].conclusion, Box) and model.activation.non_negative:
            return box.interval
        return np.ones(len(model.network)), np.ones(len(model.network))

    def _range(self, kind: str, target: ClaimResult) -> PinnedRange:
        pins = Pins(frozenset([kind]))
        certifies, result = self._as_asked(pins) is not None, self._known[pins]
        if result is None or target.id not in result:
            return PinnedRange(kind, None, None, certifies)
        found = result[target.id]
        if in_the_way(target).any():
            return PinnedRange(kind, None, 0 if certifies else int(in_the_way(found).sum()), certifies)
        return PinnedRange(kind, loop_gain(found) if loop_gain(found) < np.inf else None, None, certifies)

    def _enough(self, ranges: Sequence[PinnedRange], scores: Scores) -> Enough | None:
        """From all pinned, which is the centre, each kind is freed if it can be; then signs and edges are."""
        everything = pins = Pins(frozenset(self.kinds))
        with suppress(Spent):
            for kind in (one.kind for one in reversed(ranges)):
                fewer = Pins(pins.kinds - {kind})
                pins = fewer if fewer.kinds and self._certifier(fewer) else pins
        if "signs" in pins.kinds:
            freed = replace(pins, kinds=pins.kinds - {"signs"})
            pins = self._fewest(scores.signs, lambda cells: replace(freed, signs=cells)) or pins
        if "weights" in pins.kinds:
            loose = replace(pins, kinds=pins.kinds - {"weights"})
            pins = self._fewest(scores.edges, lambda edges: replace(loose, edges=edges)) or pins
        if pins == everything or (claim := self._as_asked(pins)) is None:
            return None
        labels = self.family.network.labels
        return Enough(
            tuple(kind for kind in self.kinds if kind in pins.kinds),
            tuple(labels[k] for k in sorted(pins.signs, key=lambda k: -scores.signs[k])),
            tuple(self._ends(k) for k in sorted(pins.edges, key=lambda k: -scores.edges[k])),
            claim,
        )

    def _fewest(self, scores: Floats, pinning: Callable[[frozenset[int]], Pins]) -> Pins | None:
        """The shortest start of the ranking that is enough, to a tenth; or None if none was found."""
        order: list[int] = _best_first(scores, _MOST_NAMED).tolist()
        best: list[int] = []
        with suppress(Spent):
            if not (order and self._certifier(pinning(frozenset(order)))):
                return None
            best, bad = order, 0
            while len(best) - bad > max(1, len(best) // 10):
                size = min(max(round(math.sqrt(max(bad, 1) * len(best))), bad + 1), len(best) - 1)
                best, bad = (
                    (order[:size], bad) if self._certifier(pinning(frozenset(order[:size]))) else (best, size)
                )
            for k in best[-2::-1] if len(best) <= _FEW else ():
                rest = [other for other in best if other != k]
                best = rest if self._certifier(pinning(frozenset(rest))) else best
        return pinning(frozenset(best)) if best else None

    def _certifier(self, pins: Pins) -> str | None:
        """The claim by which the checker finds the goal met in the narrowed family."""
        assert self.target is not None
        if pins not in self._known:
            names = [*dict.fromkeys([self.target.id, *self.trials.named])]
            self._known[pins] = self.trials.decide({"pin": pins}, names)
        result = self._known[pins]
        return result.claims[-1].id if result is not None and result.certified else None

    def _as_asked(self, pins: Pins) -> str | None:
        """The same, by the user's own method."""
        claim = self._certifier(pins)
        return claim if claim and self.trials.confirmed({"pin": pins}, claim) else None

    def _ends(self, edge: int) -> tuple[str, str]:
        csr, labels = self.family.weights.pattern.csr, self.family.network.labels
        return labels[csr.indices[edge]], labels[csr.indptr.searchsorted(edge, "right") - 1]


def _ranked(scores: Floats) -> list[tuple[int, float]]:
    """The greatest, each with its part of the whole."""
    return [(k, float(scores[k] / scores.sum())) for k in largest(scores).tolist()]


def _best_first(scores: Floats, most: int) -> Indices:
    places = np.flatnonzero(scores)
    if len(places) > most:
        places = np.sort(places[np.argpartition(-scores[places], most)[:most]])
    return places[np.argsort(-scores[places], kind="stable")]
