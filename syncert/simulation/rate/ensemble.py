"""An ensemble of noisy paths that estimates E‖S‖².

Under multiplicative noise nearly every path may die out while rare ones make E‖S‖² grow, and a plain average
misses them. So large paths are split and small ones dropped, with weights that keep the estimate unbiased.
Independent groups of paths give the confidence interval.
"""

import numpy as np
from scipy.special import stdtrit

from syncert.integrators.rate import System
from syncert.simulation.contract import Options
from syncert.simulation.rate.recorder import Recorder
from syncert.simulation.rate.runs import Runs
from syncert.simulation.rate.starts import Starts
from syncert.types import Floats

CONFIDENCE = 0.99
SMALL = 1e-4
"""E‖S‖² has gone when it is under this share of its start."""
_GROUPS = 6
_T_QUANTILE = float(stdtrit(_GROUPS - 1, (1 + CONFIDENCE) / 2))


class Ensemble:
    """Each group has copies of every start. One more path per start is never split, for the plot."""

    def __init__(self, system: System, starts: Starts, rng: np.random.Generator, options: Options) -> None:
        affordable = 2400 // (_GROUPS * len(starts) * (system.n + system.A.nnz))
        copies = int(np.clip(affordable, 1 + (system.n < 1000), 24))
        self._shown, self._size, self._rng = len(starts), copies * len(starts), rng
        origin = np.arange(self._shown + _GROUPS * self._size) % self._shown
        self.runs = Runs(system, starts.state[:, :, origin], own=starts.own[origin], rng=rng, tolerance=1e-2)
        if report := options.progress:
            self.runs.on_step = lambda: report(min(self.runs.integrator.effort / self.runs.effort_limit, 1.0))
        squares = self._squares()
        self._weights = np.divide(1, squares, out=np.zeros_like(squares), where=squares > 1e-290)
        self._weights /= np.maximum((self._weights > 0).sum(axis=1, keepdims=True), 1)
        self.paths = _GROUPS * self._size
        self.times, self.moments = [0.0], [np.ones(_GROUPS)]
        """By time and group, E‖S(t)‖²/‖S(0)‖², averaged over the starts."""

    def advance(self, recorder: Recorder | None = None) -> None:
        """Advance by a time in which noise changes little, then split the paths that have grown."""
        system = self.runs.system
        pause = min(0.5 / (system.noise_rate or 1e-300), max(system.slowest / 2, self.runs.t / 20))
        window = self.runs.advance_to(self.runs.t + pause)
        if recorder:
            recorder.add(window.times, window.S[:, :, : self._shown])
        if self.runs.t > self.times[-1]:
            mass = self._weights * self._squares()
            self.times.append(self.runs.t)
            self.moments.append(np.maximum(mass.sum(axis=1), 1e-300))
            self._split(mass / self.moments[-1][:, None])

    def interval(self) -> Floats:
        """The estimate at each time, and the ends of its confidence interval."""
        return _interval(np.array(self.moments))

    @property
    def has_decayed(self) -> bool:
        late = self.runs.t >= 3 * self.runs.system.passage_time
        return bool(late and _interval(self.moments[-1])[2] < SMALL)

    def growth(self) -> float | None:
        """The growth rate of E‖S‖², if the growth is clearly exponential and no artefact of the steps."""
        system, times, logs = self.runs.system, np.array(self.times), np.log(self.moments)
        quarter, half = np.searchsorted(times, [times[-1] / 4, times[-1] / 2])
        # A feed-forward chain can amplify for as long as a signal takes to pass along it.
        if times[-1] < (5 + system.n) * system.passage_time or not quarter < half < len(times) - 1:
            return None
        early, late = ((logs[b] - logs[a]) / (times[b] - times[a]) for a, b in ((quarter, half), (half, -1)))
        least = late.mean() - _T_QUANTILE * late.std(ddof=1) / np.sqrt(_GROUPS)
        steady = least > 0.7 * early.mean() and system.longest_delay(times[-1]) < times[-1] / 3
        # A chain of nearly neutral cells grows like a polynomial, whose square has a degree below 2n.
        grown = (logs[-1] - logs[half]).mean() > 2 * system.n * np.log(2) + 3
        return float(late.mean()) if steady and grown and least > 0.08 * system.noise_rate else None

    def _squares(self) -> Floats:
        S = self.runs.integrator.state[0][:, self._shown :]
        return np.asarray((S * S).sum(axis=0).reshape(_GROUPS, self._size))

    def _split(self, shares: Floats) -> None:
        if (shares**2).sum(axis=1).max() * self._size < 2:
            return
        # A path that is small just now may still have a large past, so none is without a chance.
        chances = shares + 0.1 / self._size * (self._weights > 0) + 1e-300
        chances /= chances.sum(axis=1, keepdims=True)
        marks = (np.arange(self._size) + self._rng.random((_GROUPS, 1))) / self._size
        picks = (marks[:, :, None] > chances.cumsum(axis=1)[:, None, :-1]).sum(axis=2)
        self._weights = np.take_along_axis(self._weights / (self._size * chances), picks, axis=1)
        runs = self._shown + picks + self._size * np.arange(_GROUPS)[:, None]
        self.runs.integrator.select(np.concatenate([np.arange(self._shown), runs.ravel()]))


def _interval(moments: Floats) -> Floats:
    """Cox's interval for a log-normal mean. A group's estimate is a product of many factors."""
    variance, mean = np.log(moments).var(axis=-1, ddof=1), moments.mean(axis=-1)
    half = _T_QUANTILE * np.sqrt(variance / _GROUPS + variance**2 / (2 * _GROUPS - 2))
    factor = np.exp(np.minimum(half, 50))
    return np.array([mean, mean / factor, mean * factor])
