"""How a run ends, judged from a few signals over its last stretch. Signals are by time and signal."""

from enum import StrEnum

import numpy as np

from syncert.types import Floats

PARTS = 6
"""A stretch is cut into this many parts, whose swings show whether the motion grows or fades."""
_REPEATS = 0.01
"""The squared difference between a signal and its shifted self, as a share of their squares."""
_UNLIKE = 0.2
_TREND = 1.02
_DECISIVE = 30


class Ending(StrEnum):
    """How a run ends. It is evidence about that run, and no proof.

    >>> syncert.simulate("example:hou-6cell").measures.ending is syncert.Ending.RESTS
    True
    """

    RESTS = "rests"
    RELAXES = "relaxes"
    """Still moving, but ever less or only one way."""
    OSCILLATES = "oscillates"
    """It repeats itself."""
    IRREGULAR = "irregular"
    """It keeps moving, and was not seen to repeat: chaos, unrelated rhythms, or noise."""
    BLOWS_UP = "blows-up"

    @property
    def keeps_moving(self) -> bool:
        return self in (Ending.OSCILLATES, Ending.IRREGULAR)


def swings(signals: Floats) -> Floats:
    """The range of the signals in each part of the stretch."""
    return np.array([np.ptp(part, axis=0).sum() for part in np.array_split(signals, PARTS)])


def grows(swing: Floats) -> bool:
    """Whether the motion is greater in each part than in the last, or far greater at the end."""
    steadily = (np.diff(swing) > 0).all() and swing[-1] > _TREND * swing[0]
    return bool(steadily or swing[-2:].min() > _DECISIVE * swing[:2].max())


def fades(swing: Floats) -> bool:
    return grows(swing[::-1])


def levels_off(swing: Floats) -> bool:
    """Whether a fading motion is near a limit other than 0, if its decline goes on slowing as it has."""
    first, middle, last = swing.reshape(3, -1).mean(axis=1)
    slowing = (middle - last) / max(first - middle, 1e-300)
    return bool(slowing < 0.8 and (middle - last) * slowing / (1 - slowing) < 0.15 * last)


def is_one_way(signals: Floats) -> bool:
    """Whether the signals hardly turn back."""
    return bool(np.abs(np.diff(signals, axis=0)).sum() < 1.5 * np.ptp(signals, axis=0).sum())


def period(signals: Floats, interval: float) -> float | None:
    """The least shift that maps the signals onto themselves, if its multiples up to half the stretch do."""
    mismatch = _mismatch(signals)
    lags = np.flatnonzero((mismatch[1:-1] < mismatch[:-2]) & (mismatch[1:-1] <= mismatch[2:])) + 1
    # A slow signal resembles itself at any short shift.
    lags = lags[np.maximum.accumulate(mismatch)[lags] > _UNLIKE]
    left, middle, right = mismatch[lags - 1], mismatch[lags], mismatch[lags + 1]
    offsets = (left - right) / (2 * (left - 2 * middle + right))
    shifts = (lags + offsets)[middle - (left - right) * offsets / 4 < _REPEATS]
    if not len(shifts):
        return None
    each = shifts[-1] / len(shifts)
    regular = np.abs(shifts - each * np.arange(1, len(shifts) + 1)).max() < 0.05 * each
    return float(each * interval) if regular and shifts[-1] + 1.1 * each > len(mismatch) - 2 else None


def _mismatch(signals: Floats) -> Floats:
    """Σ|y(t + lag) − y(t)|² ÷ Σ(|y(t + lag)|² + |y(t)|²), at each lag up to half the stretch."""
    from scipy import fft

    y, count = signals - signals.mean(axis=0), len(signals)
    y /= np.abs(y).max() or 1.0
    size, lags = fft.next_fast_len(2 * count, real=True), np.arange(count // 2 + 1)
    products = fft.irfft((np.abs(fft.rfft(y, size, axis=0)) ** 2).sum(axis=1), size)[lags]
    squares = np.append(0, (y * y).sum(axis=1).cumsum())
    return np.asarray(1 - 2 * products / (squares[count - lags] + squares[-1] - squares[lags] + 1e-300))
