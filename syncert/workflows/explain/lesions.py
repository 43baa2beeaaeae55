"""The single lesions that help most, and a few cells whose removal meets the goal.

Estimates only choose which cells to try. Each figure is then the checker's, on the model without those cells.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np

from syncert.claims.conclusion import Box
from syncert.errors import InputError, Undecided
from syncert.models.rate import RateModel
from syncert.network.selectors import Cells
from syncert.types import Floats
from syncert.workflows.claim_result import ClaimResult
from syncert.workflows.explain.allowance import GAIN, Spent
from syncert.workflows.explain.breaches import in_the_way, kept_active
from syncert.workflows.explain.loop import carriers, largest, loop_gain
from syncert.workflows.explain.trials import Trials
from syncert.workflows.explanation import Ablation, Change, Loop, SingleLesion
from syncert.workflows.result import Result

_SINGLES, _MOST_CELLS = 6, 10
"""At an effort of 1: how many single lesions go to the checker, and the largest set that counts as small."""

Removed = tuple[str, ...]


class Lesions:
    """`loop` is what carries the gain of the claim nearest to holding."""

    def __init__(
        self, trials: Trials, failing: Sequence[ClaimResult], loop: Loop | None, effort: float
    ) -> None:
        self.trials, self.loop, self.network = trials, loop, trials.model.network
        n = len(self.network)
        # A lone cell is in step with itself, and half a network is another network.
        self.most = min(math.ceil(_MOST_CELLS * effort), n // 2, n - 2)
        self._singles = math.ceil(_SINGLES * effort)
        tried = [claim for claim in failing if claim.id in trials.claims and self.most > 0]
        by_loop = [claim for claim in tried if loop and claim.id == loop.claim]
        by_cells = [c for c in tried if in_the_way(c).any() and _within_reach(c, self.most)]
        by_cells.sort(key=lambda claim: int(in_the_way(claim).sum()))
        self.targets = list(dict.fromkeys(by_loop + by_cells))
        """The claims that a lesion may mend, the likeliest first."""
        self._known: dict[tuple[str, frozenset[str]], Result | None] = {}
        self._confirmed: dict[tuple[str, frozenset[str]], Change | None] = {}

    def ranked(self) -> tuple[SingleLesion, ...]:
        """The lesions that were checked, best first; then any others, by their estimate."""
        if not self.targets:
            return ()
        target, estimated = self.targets[0], []
        checked: list[SingleLesion] = []
        shares = dict(self.loop.cells) if self.loop and self.loop.claim == target.id else {}
        candidates = [*shares] or self._suspects(target)
        with suppress(Spent):
            for cell in candidates[: self._singles]:
                checked += self._single(target, cell, by_gain=bool(shares))
        for cell in (cell for cell in shares if (target.id, frozenset([cell])) not in self._known):
            gain = loop_gain(target) * (1 - min(shares[cell], 1))
            estimated.append(SingleLesion(cell, target.id, gain, None, checked=False, certifies=False))
        checked.sort(key=lambda one: (not one.certifies, one.gain or 0, one.in_the_way or 0))
        return (*checked, *estimated)

    def _single(self, target: ClaimResult, cell: str, *, by_gain: bool) -> Iterator[SingleLesion]:
        result = self._without((cell,), target)
        if result is None or target.id not in result:
            return
        found, certifies = result[target.id], self._ablation((cell,), target) is not None
        if by_gain and loop_gain(found) < np.inf:
            yield SingleLesion(cell, target.id, loop_gain(found), None, True, certifies)
        elif certifies or (not by_gain and in_the_way(found).any()):
            left = 0 if certifies else int(in_the_way(found).sum())
            yield SingleLesion(cell, target.id, None, left, True, certifies)

    def smallest_set(self, singles: Sequence[SingleLesion]) -> Ablation | None:
        """Cells are removed greedily, and then each is put back if it can be."""
        for target in self.targets:
            enough: Removed | None = next(((one.cell,) for one in singles if one.certifies), None)
            try:
                enough = enough or self._greedy(target)
            except Spent:
                return self._by_estimate(target)
            if enough:
                return self._ablation(self._pruned(enough, target), target)
        return None

    def _greedy(self, target: ClaimResult) -> Removed | None:
        removed: Removed = ()
        found = target
        while cells := self._next(found, self.most - len(removed), self.loop if found is target else None):
            removed += cells
            result = self._without(removed, target)
            if result is None or target.id not in result:
                return None
            if self._ablation(removed, target):
                return removed
            found = result[target.id]
        return None

    def _next(self, found: ClaimResult, room: int, loop: Loop | None) -> Removed:
        """All the cells in the way if they are few, or else the one that carries most."""
        if room <= 0 or not _within_reach(found, room):
            return ()
        if (way := in_the_way(found)).any():
            cells = np.flatnonzero(way)
            cells = cells[np.argsort(-_blame(found)[cells], kind="stable")]
            labels = _model(found).network.labels
            return tuple(labels[k] for k in cells[: room if len(cells) <= room else 1].tolist())
        if not 1 <= loop_gain(found) < np.inf:
            return ()
        if loop is None or loop.claim != found.id:
            self.trials.allowance.require(GAIN)
            self.trials.allowance.charge(GAIN)
            try:
                loop = carriers(found, self.trials.allowance.budget, {})
            except Undecided:
                return ()
        return (loop.cells[0][0],) if loop and loop.cells else ()

    def _pruned(self, removed: Removed, target: ClaimResult) -> Removed:
        with suppress(Spent):
            for cell in reversed(removed):
                fewer = tuple(other for other in removed if other != cell)
                if fewer and self._without(fewer, target) is not None and self._ablation(fewer, target):
                    removed = fewer
        return removed

    def _by_estimate(self, target: ClaimResult) -> Ablation | None:
        """A large network is worth one trial, if a few hubs carry enough of the gain."""
        if self.loop is None or self.loop.claim != target.id or self._known or in_the_way(target).any():
            return None
        cells, shares = zip(*self.loop.cells[: self.most], strict=True)
        enough = loop_gain(target) * (1 - np.cumsum(shares)) < 1
        with suppress(Spent):
            hubs = cells[: enough.argmax() + 1]
            if enough.any() and self._without(hubs, target, free=True) is not None:
                return self._ablation(hubs, target)
        return None

    def _suspects(self, target: ClaimResult) -> list[str]:
        return [self.network.labels[k] for k in largest(_blame(target)).tolist()]

    def _without(self, cells: Removed, target: ClaimResult, *, free: bool = False) -> Result | None:
        key = target.id, frozenset(cells)
        if key not in self._known:
            names = [*dict.fromkeys([target.id, *self.trials.named])]
            self._known[key] = self.trials.decide({"ablate": key[1]}, names, free=free)
        return self._known[key]

    def _ablation(self, cells: Removed, target: ClaimResult) -> Ablation | None:
        """The lesion that was tried, if it meets the goal and leaves something for the goal to be about."""
        result = self._known[key := (target.id, frozenset(cells))]
        if result is None or not result.certified:
            return None
        if self.network.partition.E.any() and not _model(result.claims[-1]).network.partition.E.any():
            return None
        # Confirming may cost work, which could run out when the chosen set is asked for again.
        if key not in self._confirmed:
            self._confirmed[key] = self.trials.confirmed({"ablate": key[1]}, target.id)
        if (change := self._confirmed[key]) is None:
            return None
        return Ablation(
            cells, change.claim, change.property, change.limit, _choices(self.trials.model, cells)
        )


def _model(claim: ClaimResult) -> RateModel:
    assert isinstance(claim.model, RateModel)
    return claim.model


def _within_reach(claim: ClaimResult, room: int) -> bool:
    """One lesion may silence many cells, but a cell that breaks a hypothesis mostly has to go itself."""
    must_go = kept_active(_model(claim)) if isinstance(claim.conclusion, Box) else in_the_way(claim)
    return bool(must_go.sum() <= room)


def _blame(claim: ClaimResult) -> Floats:
    """How much each cell adds to what is in the way. An active cell answers for those that it excites."""
    way, excess = in_the_way(claim), claim.finding.excess
    if isinstance(claim.conclusion, Box):
        network = _model(claim).network
        with np.errstate(all="ignore"):
            onto = network.synapses.excitation.csr.T @ (way * network.scale)
            excess = claim.conclusion.interval[1] * (1 + onto)
    sizes = np.ones(len(way)) if excess is None else np.nan_to_num(excess, nan=0.0)
    return np.where(way, np.maximum(sizes, np.finfo(float).tiny), 0.0)


def _choices(model: RateModel, cells: Removed) -> Removed | None:
    """Words for `network.ablate` that choose these cells and those already ablated, if there are any."""
    earlier: Removed = ()
    intact = model
    while intact.lesion is not None:
        earlier, intact = (*intact.lesion.choices, *earlier), intact.lesion.intact
    network, wanted = intact.network, {*cells, *(model.lesion.cells if model.lesion else ())}
    for words in (cells, tuple(f"name={cell}" for cell in cells)):
        doubts: list[str] = []
        selector = Cells(network.labels, network.annotations, network.provenance.unclear, "", doubts.append)
        with suppress(InputError):
            if set(network.names(selector.choose([",".join(earlier + words)]))) == wanted and not doubts:
                return earlier + words
    return None
