"""Welch's spectrum of a signal that is sampled at equal intervals, and its peak."""

from dataclasses import dataclass

import numpy as np

from syncert.types import Floats

_PADDING = 4
_FEWEST_CYCLES = 2
"""In a segment. Hann's window cannot tell a slower rhythm from a drift."""
_PROMINENCE = 2.5
"""How far a broad peak must rise above the slowest frequencies."""


@dataclass(frozen=True, eq=False)
class Spectrum:
    """A one-sided density: its integral over the frequencies is the signal's variance."""

    frequencies: Floats
    """In cycles per unit of time."""
    power: Floats

    @property
    def resolution(self) -> float:
        return float(self.frequencies[1])


def welch(signal: Floats, interval: float, pieces: int, padding: int = 1) -> Spectrum:
    """Hann segments of 1/`pieces` of the signal, which overlap by half. The signal's mean is taken out."""
    from scipy import fft
    from scipy import signal as signals

    size = max(len(signal) // pieces, 2)
    length = size if padding == 1 else fft.next_fast_len(padding * size, real=True)
    centred = signal - signal.mean()
    return Spectrum(*signals.welch(centred, 1 / interval, nperseg=size, nfft=length, detrend=False))


def strongest_line(signal: Floats) -> tuple[int, float]:
    """How many cycles the signal holds of its strongest frequency, and that one's share of the variance."""
    power = welch(signal / (np.abs(signal).max() or 1.0), 1.0, 1).power
    top = int(power.argmax())
    return top, float(power[max(top - 1, 0) : top + 2].sum() / (power.sum() or 1.0))


def peak(signal: Floats, interval: float, pieces: int) -> float | None:
    """The frequency of the greatest power. None if power only falls with frequency, as a drift's does."""
    scaled = signal / (np.abs(signal).max() or 1.0)
    fine = welch(scaled, interval, pieces, _PADDING)
    top, slowest = int(fine.power.argmax()), _FEWEST_CYCLES * pieces / (len(signal) * interval)
    if fine.frequencies[top] < 0.9 * slowest or top == len(fine.power) - 1:
        return None
    if fine.power[top] <= _PROMINENCE * fine.power[: top // 2 + 1].mean():
        return None
    # Near its top, Hann's main lobe is a parabola on a log scale.
    left, middle, right = np.log(fine.power[top - 1 : top + 2])
    return float((top + (left - right) / (2 * (left - 2 * middle + right))) * fine.resolution)
