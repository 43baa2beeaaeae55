"""The test of one certified conclusion against each new window of the runs."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from syncert.claims.conclusion import Box, Property, Scope
from syncert.simulation.contract import Outcome, Promise
from syncert.simulation.rate import replay
from syncert.simulation.rate.decay import SLACK, Bound
from syncert.simulation.rate.runs import Runs, Window
from syncert.simulation.rate.starts import Starts
from syncert.simulation.rate.targets import CLOSE, SamePath, Target, targets_of
from syncert.types import Json, Mask

_FEWEST_PASSAGES = 3
"""A shorter run confirms nothing: it may lie in a wide interval only because it started there."""
_PASSAGES = 30
"""No run is suspected before signals have had time to pass this many of the slowest cells."""
_OVERDUE = 50
"""After this many e-foldings at the certified rate, slowness is no excuse."""


@dataclass(eq=False)
class ReplayCache:
    """The runs that all conclusions are tested on, with the results of the replays made so far."""

    runs: Runs
    starts: Starts
    cleared: set[tuple[bytes, bool]] = field(default_factory=set)

    def recurring(self, target: Target, window: Window, suspects: Mask, overdue: bool) -> Mask:
        """As `replay.recurring`, but claims with the same conclusion share one replay."""
        key = (target.distance(window).tobytes(), overdue)
        if key not in self.cleared:
            suspects = replay.recurring(self.runs, target, window, suspects, pushed=not overdue)
            if suspects.any():
                return suspects
            self.cleared.add(key)
        return np.zeros_like(suspects)

    @cached_property
    def keeps_growing(self) -> bool:
        return replay.keeps_growing(self.runs)


class Trial:
    """Tracks the distance from one conclusion, and sets `violation` once a replay confirms one."""

    def __init__(self, promise: Promise, replays: ReplayCache) -> None:
        self.promise, self._replays, self._system = promise, replays, replays.runs.system
        self._targets = tuple(targets_of(promise, self._system, replays.starts))
        start, cells = replays.starts.state[0], promise.cells
        self.bound = promise.decay and Bound(promise.decay, cells, start)
        self.violation: str | None = None
        self.distance = 1.0
        """The greatest distance from the conclusion in the newest window, relative to the cell's size."""
        self.share_of_bound = 0.0
        """The greatest share of the decay bound that was seen."""
        self._long_enough = False
        self._gaps: list[tuple[float, float]] = []
        self._replayed: set[object] = set()

    @property
    def outcome(self) -> Outcome:
        if self.violation:
            return Outcome.CONTRADICTED
        return Outcome.CONFIRMED if self.distance <= CLOSE and self._long_enough else Outcome.UNDECIDED

    @property
    def rate(self) -> float:
        """The rate that the finding states, or that follows from its margin; 0 if it gives neither."""
        shown, system = self.promise.conclusion, self._system
        if shown.rate and shown.scope is Scope.ALWAYS:
            return shown.rate
        passage = system.order * system.slowest + system.longest_delay(self._replays.runs.t)
        return float(1 - 1 / (self.promise.weight_margin or 1.0)) / passage

    def see(self, before: Window | None, window: Window) -> None:
        runs = self._replays.runs
        if self.bound:
            self._check_bound(self.bound, window)
        if runs.stopped in ("effort", "stalled") or not self._targets:
            return
        shares = [target.relative_distance(window) for target in self._targets]
        self.distance = max(float(share.max()) for share in shares)
        self._long_enough = bool(runs.stopped) or runs.t >= _FEWEST_PASSAGES * self._system.passage_time
        if self.promise.conclusion.property is Property.MULTISTABILITY:
            apart = SamePath.of(self._replays.starts).relative_distance(window)
            self._long_enough &= bool(apart.max() > 10 * CLOSE)
        if not runs.stopped:
            self._check_rate(self._targets[0], window)
        for target, share in zip(self._targets, shares, strict=True):
            if runs.stopped:
                self._check_growth(target, window)
            elif before and share.max() > CLOSE and self._is_late(window):
                self._check_persistence(target, before, window)

    def to_json(self) -> Json:
        found: Json = {"outcome": str(self.outcome), "distance": self.distance}
        return found | ({"share_of_bound": min(self.share_of_bound, 1e300)} if self.bound else {})

    def _is_late(self, window: Window) -> bool:
        system, t = self._system, window.times[-1]
        shown = self.promise.conclusion
        passages = max(_PASSAGES, shown.sweeps + shown.spared if isinstance(shown, Box) else 0)
        shortest = max(system.longest_delay(t), 1.5 * system.input_span)
        late = t >= passages * system.passage_time and t - window.times[0] >= shortest
        return bool(system.N is None and late)

    def _check_bound(self, bound: Bound, window: Window) -> None:
        used = bound.share_used(window.times, window.S)
        at, run = np.unravel_index(used.argmax(), used.shape)
        worst, t = float(used[at, run]), float(window.times[at])
        # A replay is worth its cost only for an excess well beyond the last one that was cleared.
        suspect = worst > max(1 + 2 * SLACK, 2 * self.share_of_bound - 1 if bound in self._replayed else 0)
        self.share_of_bound = max(self.share_of_bound, worst)
        if suspect and not self.violation:
            self._replayed.add(bound)
            if replay.exceeds_again(self._replays.runs, self._replays.starts, bound, t, int(run), worst):
                start = self._replays.starts.names[run]
                self.violation = f"from {start}, the norm is {worst:.3g} times its bound at t = {t:.3g}"

    def _check_rate(self, target: Target, window: Window) -> None:
        """Without P, the C in C·exp(−εt) is unknown, so only a steady, far slower decay refutes ε."""
        shown, system, t = self.promise.conclusion, self._system, float(window.times[0])
        if not shown.rate or shown.scope is not Scope.ALWAYS or self.violation or "rate" in self._replayed:
            return
        self._gaps.append((t, float(target.distance(window).max())))
        # Along a chain, a pulse outlives every cell that it passes.
        late = shown.rate * t >= _OVERDUE + 5 * system.n and t >= system.n * system.longest_delay(t)
        if len(self._gaps) < 3 or not late or self.distance < 1e-3 * CLOSE or system.N is not None:
            return
        times, gaps = np.array(self._gaps[-3:]).T
        earlier, rate = -np.diff(np.log(gaps + 1e-300)) / np.diff(times)
        if 2 / t < rate < shown.rate / 2 and abs(earlier - rate) < 0.05 * rate:
            self._replayed.add("rate")
            if replay.equally_slow(self._replays.runs, self._replays.starts, target, window):
                self.violation = f"the distance shrinks at the rate {rate:.3g}, not at {shown.rate:.3g}"

    def _check_growth(self, target: Target, window: Window) -> None:
        distance = target.distance(window)
        far = (target.relative_distance(window) > 1e-3) & (distance > 1e-20 * self._replays.runs.ceiling)
        if far.any() and self._replays.keeps_growing:
            start = self._replays.starts.names[int(distance.max(axis=0).argmax())]
            self.violation = f"from {start}, activity grows without bound"

    def _check_persistence(self, target: Target, before: Window, window: Window) -> None:
        overdue = bool(self.rate * window.times[-1] >= _OVERDUE)
        if self.violation or (target, overdue) in self._replayed:
            return
        suspects = replay.same_violation(self._system, target, window, before)
        if not suspects.any():
            return
        self._replayed.add((target, overdue))
        violating = self._replays.recurring(target, window, suspects, overdue)
        if violating.any():
            share = target.relative_distance(window) * violating
            cell, run = np.unravel_index(share.argmax(), share.shape)
            fault = target.failure.format(f"{target.distance(window)[cell, run]:.3g}")
            label = self._system.model.network.labels[cell]
            self.violation = f"from {self._replays.starts.names[run]}, cell {label} {fault}"
