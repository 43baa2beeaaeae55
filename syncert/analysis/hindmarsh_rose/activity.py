"""The firing pattern of one neuron, classified from its x over time."""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np
from scipy.interpolate import CubicSpline

from syncert.types import Floats, Json

_STILL = 1e-5
_SPIKE = 0.5
"""A cycle of less height has no spikes."""


class Activity(StrEnum):
    BURSTING = "bursting"
    SPIKING = "spiking"
    SMALL_CYCLE = "small-cycle"
    REST = "rest"
    TRANSIENT = "transient"


_WORDS = {
    Activity.BURSTING: "bursting",
    Activity.SPIKING: "spiking steadily",
    Activity.SMALL_CYCLE: "on a small cycle",
    Activity.TRANSIENT: "not yet settled",
}


@dataclass(frozen=True)
class State:
    activity: Activity
    lowest: float
    highest: float
    period: float | None = None
    """None if the pattern was not seen to repeat."""

    def __str__(self) -> str:
        if self.activity is Activity.REST:
            return f"at rest at x = {(self.lowest + self.highest) / 2:.5g}"
        period = "" if self.period is None else f"period {self.period:.5g}, "
        return f"{_WORDS[self.activity]} ({period}x from {self.lowest:.4g} to {self.highest:.4g})"

    def to_json(self) -> Json:
        return {"state": str(self.activity), "period": self.period, "x_range": [self.lowest, self.highest]}


def classify(x: Floats, interval: float) -> State:
    """From samples `interval` apart, close enough to resolve a spike."""
    lowest, highest = float(x.min()), float(x.max())
    if len(x) < 8:
        return State(Activity.TRANSIENT, lowest, highest)
    early, late = (float(np.ptp(half)) for half in np.array_split(x, 2))
    # Rest is also a small swing that is dying fast. A run too short to show a spike shows nothing.
    if len(x) * interval > 1 and (early + late < _STILL or late < min(100 * _STILL, early / 4)):
        return State(Activity.REST, float(x[-1]), float(x[-1]))
    curve = CubicSpline(np.arange(len(x)) * interval, x)
    turns = curve(curve.derivative().roots(extrapolate=False))
    lowest = float(np.fmin.reduce(turns, initial=lowest))
    highest = float(np.fmax.reduce(turns, initial=highest))
    crossings = curve.solve(highest - 0.3 * (highest - lowest), extrapolate=False)
    onsets = crossings[curve(crossings, 1) > 0]
    gaps, small = np.diff(onsets), highest - lowest < _SPIKE
    if len(gaps) < 2 or (small and abs(late - early) > 0.02 * early):
        return State(Activity.TRANSIENT, lowest, highest)
    spiking = Activity.BURSTING if gaps.max() > 2.5 * gaps.min() else Activity.SPIKING
    return State(Activity.SMALL_CYCLE if small else spiking, lowest, highest, _period(onsets))


def _period(onsets: Floats) -> float | None:
    """The least time after which the gaps between spikes repeat."""
    gaps = np.diff(onsets)
    for spikes in range(1, len(gaps) // 2 + 1):
        if np.allclose(gaps[spikes:], gaps[:-spikes], rtol=2e-3, atol=0):
            return float(np.median(onsets[spikes:] - onsets[:-spikes]))
    return None
