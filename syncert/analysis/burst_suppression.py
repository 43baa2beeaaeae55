"""The durations of bursts and suppressions, and the differences between columns, in a run."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from syncert.models.burst_suppression import VARIABLES
from syncert.types import Floats, Json

ACTIVE = 0.1
SHORTEST_SUPPRESSION = 20.0
"""A suppression is a longer stretch in which e stays at or below `ACTIVE`."""
E, I, PHI, M, BETA = range(len(VARIABLES))


@dataclass(frozen=True, eq=False)
class Rhythm:
    """One column over the second half of a run."""

    suppressions: Floats
    """The start and end of each one that lies wholly within it."""
    active: tuple[float, float] | None
    """The first and last time with e above `ACTIVE`."""
    window: tuple[float, float]
    ranges: Floats
    """The least and greatest value of each variable."""

    @property
    def pattern(self) -> str:
        if len(self.suppressions) >= 2:
            return "bursting"
        if self.active is None:
            return "silent"
        idle = max(self.active[0] - self.window[0], self.window[1] - self.active[1])
        return "unsettled" if len(self.suppressions) or idle > SHORTEST_SUPPRESSION else "continuous"

    @property
    def burst(self) -> float | None:
        """The mean duration."""
        return _mean(self.suppressions[1:, 0] - self.suppressions[:-1, 1])

    @property
    def suppression(self) -> float | None:
        """The mean duration."""
        return _mean(self.suppressions[:, 1] - self.suppressions[:, 0])

    def to_json(self) -> Json:
        return {
            "pattern": self.pattern,
            "burst": self.burst,
            "suppression": self.suppression,
            "suppressions": len(self.suppressions),
            "ranges": dict(zip(VARIABLES, self.ranges.tolist(), strict=True)),
        }


@dataclass(frozen=True, eq=False)
class Measures:
    rhythms: tuple[Rhythm, ...]
    gate_gap: float
    """The widest difference of two gates over the last quarter."""
    beta_gap: float
    """Likewise of β."""
    least_supply: float
    """How fast the least substrate grew over the last quarter."""
    least_gate: float
    """At the end."""


class RhythmMeter:
    """Reads a run chunk by chunk, so that every step counts although few are recorded."""

    def __init__(self, columns: int, duration: float) -> None:
        self._duration = duration
        self._suppressions: list[list[Floats]] = [[np.empty((0, 2))] for _ in range(columns)]
        self._active: list[tuple[float, float] | None] = [None] * columns
        self._lo, self._hi = (np.full((columns, len(VARIABLES)), end) for end in (np.inf, -np.inf))
        self._gaps = np.zeros(2)
        self._ends: list[tuple[float, Floats]] = []

    def reading(self, chunks: Iterable[tuple[int, Floats]], step: float) -> Iterator[tuple[int, Floats]]:
        """An integrator's chunks, each read as it passes."""
        for done, chunk in chunks:
            yield done, chunk
            self._read((done + 1 + np.arange(len(chunk), dtype=np.float64)) * step, chunk)

    def _read(self, times: Floats, states: Floats) -> None:
        half, quarter = np.searchsorted(times, np.array([0.5, 0.75]) * self._duration)
        if half < len(times):
            self._lo = np.minimum(self._lo, states[half:].min(axis=0))
            self._hi = np.maximum(self._hi, states[half:].max(axis=0))
            for j, active in enumerate(states[half:, :, E].T > ACTIVE):
                self._note_activity(j, times[half:][active])
        if quarter < len(times):
            spreads = np.ptp(states[quarter:, :, [PHI, BETA]], axis=1)
            self._gaps = np.maximum(self._gaps, spreads.max(axis=0))
            first = self._ends[0] if self._ends else (float(times[quarter]), states[quarter].copy())
            self._ends = [first, (float(times[-1]), states[-1].copy())]

    def finish(self) -> Measures:
        window, ranges = (self._duration / 2, self._duration), np.stack([self._lo, self._hi], axis=-1)
        rhythms = tuple(
            Rhythm(np.concatenate(found), active, window, span)
            for found, active, span in zip(self._suppressions, self._active, ranges, strict=True)
        )
        (then, before), (now, after) = self._ends
        supply = float(after[:, M].min() - before[:, M].min()) / (now - then) if now > then else 0.0
        gate_gap, beta_gap = self._gaps.tolist()
        return Measures(rhythms, gate_gap, beta_gap, supply, float(after[:, PHI].min()))

    def _note_activity(self, j: int, times: Floats) -> None:
        if not len(times):
            return
        first, last = self._active[j] or (float(times[0]), float(times[0]))
        pairs = np.column_stack([np.concatenate([[last], times[:-1]]), times])
        self._suppressions[j].append(pairs[pairs[:, 1] - pairs[:, 0] > SHORTEST_SUPPRESSION])
        self._active[j] = first, float(times[-1])


def _mean(values: Floats) -> float | None:
    return float(values.mean()) if len(values) else None
