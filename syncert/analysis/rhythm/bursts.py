"""The spikes of bursting neurons, the onsets of their bursts, and how far those keep in step."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from syncert.types import Floats, Indices

_LEAST_HEIGHT = 0.5
"""A cell that swings less has no spikes."""
_BELOW_TOP = 0.3
_PAUSE = 2.5
"""A cell bursts if its longest gap between spikes is this many times its shortest."""
_TIMES = 1000


@dataclass(frozen=True, eq=False)
class Spikes:
    times: tuple[Floats, ...]
    """For each cell."""

    def onsets(self, cell: int) -> Floats:
        """The first spike after each pause. There are none unless the cell bursts."""
        gaps = np.diff(times := self.times[cell])
        return times[1:][gaps > max(_PAUSE * gaps.min(), gaps.max() / 2)] if len(gaps) else gaps


class SpikeFinder:
    """Finds where x rises through a level near the top of the range that it had before."""

    def __init__(self, n: int) -> None:
        self._lo, self._hi = np.full(n, np.inf), np.full(n, -np.inf)
        self._last: tuple[Floats, Floats] = np.zeros(0), np.zeros((0, n))
        self._cells: list[Indices] = [np.zeros(0, int)]
        self._times: list[Floats] = [np.zeros(0)]

    def calibrate(self, x: Floats) -> None:
        """x is by time and cell."""
        self._lo = np.minimum(self._lo, x.min(axis=0, initial=np.inf))
        self._hi = np.maximum(self._hi, x.max(axis=0, initial=-np.inf))

    def add(self, times: Floats, x: Floats) -> None:
        height = self._hi - self._lo
        level = np.where(height > _LEAST_HEIGHT, self._hi - _BELOW_TOP * np.maximum(height, 0), np.inf)
        times, x = np.append(self._last[0], times), np.vstack([self._last[1], x])
        before, cells = np.nonzero((x[:-1] < level) & (x[1:] >= level))
        share = (level[cells] - x[before, cells]) / (x[before + 1, cells] - x[before, cells])
        self._cells.append(cells)
        self._times.append(times[before] + share * np.diff(times)[before])
        self._last = times[-1:], x[-1:]

    def spikes(self) -> Spikes:
        cells, times = np.concatenate(self._cells), np.concatenate(self._times)
        ends = np.bincount(cells, minlength=len(self._lo)).cumsum()
        return Spikes(tuple(np.split(times[np.argsort(cells, kind="stable")], ends[:-1])))


def burst_synchrony(onsets: Sequence[Floats]) -> float | None:
    """The mean length of the order parameter of phases that advance by 2π from each onset to the next.

    It is taken over the cells with two onsets or more, while all have a phase. None for fewer than two.
    """
    bursting = [times for times in onsets if len(times) > 1]
    if len(bursting) < 2:
        return None
    first, last = max(times[0] for times in bursting), min(times[-1] for times in bursting)
    if first >= last:
        return None
    at, total = first + (np.arange(_TIMES) + 0.5) * (last - first) / _TIMES, np.zeros(_TIMES, complex)
    for times in bursting:
        total += np.exp(2j * np.pi * np.interp(at, times, np.arange(len(times))))
    return min(float(np.abs(total).mean()) / len(bursting), 1.0)
