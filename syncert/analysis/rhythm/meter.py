"""Takes the measures while a run goes on, at every step of its integrator, and stores no single cell."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from syncert.analysis.rhythm import ending, spectrum
from syncert.analysis.rhythm.ending import Ending
from syncert.analysis.rhythm.groups import Grouping
from syncert.analysis.rhythm.measures import Measures, Population
from syncert.types import Floats

STILL = 1e-5
"""A cell rests if it moves by less than this share of its size."""
_ROUNDING = 1e-12
_FLAT = 1e-4
"""Below this χ the cells cancel, and what is left in their mean is the error of integration."""
_FEWEST_SAMPLES, _MOST_VALUES = 240, 20_000_000
_PIECES, _NOISY_PIECES, _FEWEST_CYCLES = 8, 16, 8
_LINE = 0.35
_SLOWING = 1 / 3
"""In a true decay, speed and swing fall alike. On a log scale, the speed must fall by this share as much."""
_SETTLED_CYCLES = {Ending.OSCILLATES: 3, Ending.IRREGULAR: 40}


class Meter:
    """Shown the cells over one stretch of a run, in pieces whose times need not be equally spaced."""

    def __init__(self, grouping: Grouping, size: Floats | float = 0.0) -> None:
        """`size` is each cell's natural size, or the greatest that it had before the stretch."""
        self.grouping, self.size = grouping, np.zeros(grouping.n) + size
        averaging = grouping.averaging
        # Cells in antiphase leave their mean still, so a sum with arbitrary weights is followed too.
        weights = np.random.default_rng(0).standard_normal(grouping.n)
        self._sums = sparse.vstack([averaging, averaging.sqrt() * weights], format="csr")
        self._times: list[Floats] = []
        self._signals: list[Floats] = []
        self._steps: list[Floats] = []
        self._origin = self._last = np.zeros(grouping.n)
        self.lo, self.hi = np.full(grouping.n, np.inf), np.full(grouping.n, -np.inf)
        self._integrals = np.zeros((2, grouping.n))

    def add(self, times: Floats, values: Floats) -> None:
        """`values` is by time and cell. The times increase, from one piece to the next too."""
        if not len(times):
            return
        if not self._times:
            self._origin = values[0].copy()
        # The variances are taken about the first value, so that a high level does not swallow a small swing.
        moved = np.vstack([self._last, values - self._origin])
        weights = _trapezoid(np.append(self._times[-1][-1] if self._times else times[0], times))
        with np.errstate(over="ignore", invalid="ignore"):
            self._integrals += weights @ moved, weights @ (moved * moved)
            self._steps.append((self.grouping.averaging @ np.abs(np.diff(moved, axis=0)).T).T)
        self.lo, self.hi = np.minimum(self.lo, values.min(axis=0)), np.maximum(self.hi, values.max(axis=0))
        self.size = np.maximum(self.size, np.maximum(self.hi, -self.lo))
        self._times.append(np.array(times))
        self._signals.append((self._sums @ values.T).T)
        self._last = moved[-1]

    def read(self, *, bounded: bool = True, noisy: bool = False) -> "Reading | None":
        """None if too little was shown. Unless the model is `bounded`, steady growth counts as blow-up."""
        if sum(map(len, self._times)) < 2:
            return None
        times, signals = np.concatenate(self._times), np.concatenate(self._signals)
        first, second = self._integrals / (times[-1] - times[0])
        with np.errstate(over="ignore", invalid="ignore"):
            variances = second - first * first
            travel = np.concatenate(self._steps).cumsum(axis=0)
        motion = (self.hi - self.lo) / np.maximum(self.size, 1e-300)
        return Reading(self.grouping, times, signals, travel, variances, motion, bounded, noisy)


@dataclass(frozen=True, eq=False)
class Reading:
    """One stretch of a run. Each population is judged when it is first asked for."""

    grouping: Grouping
    times: Floats
    signals: Floats
    """By time: the mean of each population, then the arbitrary sum of each."""
    travel: Floats
    """By time and population: how far a cell has moved so far, on average."""
    variances: Floats
    motion: Floats
    """Each cell's swing, as a share of its size."""
    bounded: bool
    noisy: bool

    @property
    def length(self) -> float:
        return float(self.times[-1] - self.times[0])

    @cached_property
    def whole(self) -> Population:
        return self._population(0)

    @cached_property
    def cycles(self) -> float:
        """How many the stretch holds: of the period, or else of the peak, or else crossings of the mean."""
        whole, signal = self.whole, self.signals[:, len(self.grouping.members)]
        if whole.period:
            return self.length / whole.period
        crossings = np.count_nonzero(np.diff(signal > signal.mean())) / 2
        return self.length * whole.peak_frequency if whole.peak_frequency else crossings

    @cached_property
    def settled(self) -> bool:
        if not self.whole.ending.keeps_moving:
            return self.whole.ending is Ending.RESTS
        swing = ending.swings(self._evenly(0, smooth=False))
        steady = self.noisy or not (ending.grows(swing) or ending.fades(swing))
        return steady and bool(self.cycles >= _SETTLED_CYCLES[self.whole.ending])

    def measures(self, variable: str, start: str | None = None, input_noise: float = 0.0) -> Measures:
        grouping = self.grouping
        each = iter(self._populations()[1:])
        return Measures(
            **vars(self.whole),
            variable=variable,
            window=(float(self.times[0]), float(self.times[-1])),
            settled=self.settled,
            start=start,
            input_noise=input_noise,
            classes={name: next(each) for name in grouping.classes},
            group_by=grouping.column,
            groups={name: next(each) for name in grouping.groups},
            times=self._grid,
        )

    def _populations(self) -> list[Population]:
        """A class often holds all cells, or a group a whole class. The same cells are judged only once."""
        keys = [cells.tobytes() for cells in self.grouping.members]
        judged = {keys[0]: self.whole}
        for k, key in enumerate(keys):
            if key not in judged:
                judged[key] = self._population(k)
        return [judged[key] for key in keys]

    @cached_property
    def _grid(self) -> Floats:
        """Equal intervals, as short as all but the shortest tenth of the steps."""
        count = round(self.length / np.quantile(np.diff(self.times), 0.1)) + 1
        most = min(4 * len(self.times), max(len(self.times), _MOST_VALUES // self.signals.shape[1]))
        return np.linspace(self.times[0], self.times[-1], max(min(count, most), _FEWEST_SAMPLES))

    def _evenly(self, k: int, *, smooth: bool) -> Floats:
        """The two signals of a population on the grid. A spline would ring over the long steps of a decay."""
        pair = self.signals[:, k :: len(self.grouping.members)]
        if not smooth:
            return np.column_stack([np.interp(self._grid, self.times, signal) for signal in pair.T])
        from scipy.interpolate import CubicSpline

        return np.asarray(CubicSpline(self.times, pair)(self._grid))

    def _population(self, k: int) -> Population:
        cells, signals = self.grouping.members[k], self._evenly(k, smooth=False)
        how, period = self._calm_ending(k, signals), None
        if how is None:
            signals, interval = self._evenly(k, smooth=True), self.length / (len(self._grid) - 1)
            period = ending.period(signals, interval)
            how = Ending.OSCILLATES if period else Ending.IRREGULAR
        mean = signals[:, 0].copy()
        chi, estimate, peak = None, None, None
        if how.keeps_moving:
            chi, pieces = self._chi(k), self._pieces(mean, period)
            estimate = spectrum.welch(mean, interval, pieces)
            peak = spectrum.peak(mean, interval, pieces) if chi and chi > _FLAT else None
        # Part of a cycle would bias the average.
        counted = round(len(mean) * (1 - self.length % period / self.length)) if period else len(mean)
        return Population(
            cells=len(cells),
            ending=how,
            mean=float(mean[-1] if how is Ending.RESTS else mean[-counted:].mean()),
            range=(float(mean.min()), float(mean.max())),
            peak_frequency=peak,
            period=period,
            chi=chi,
            signal=mean,
            spectrum=estimate,
        )

    def _calm_ending(self, k: int, signals: Floats) -> Ending | None:
        """None if the cells keep moving."""
        motion, swing = float(self.motion[self.grouping.members[k]].max()), ending.swings(signals)
        growing = ending.grows(swing)
        if motion <= (_ROUNDING if growing or (self.noisy and not ending.fades(swing)) else STILL):
            return Ending.RESTS
        if not self.bounded and _runs_away(signals, swing):
            return Ending.BLOWS_UP
        # By chance, noise gives swings that fall from part to part, but hardly by half.
        fading = ending.fades(swing) and not (self.noisy and 2 * swing[-1] > swing[0])
        fading = fading and (
            swing[-1] < swing[0] / 4 or (not ending.levels_off(swing) and self._slows(k, swing))
        )
        return Ending.RELAXES if fading or ending.is_one_way(signals) else None

    def _slows(self, k: int, swing: Floats) -> bool:
        """Whether the cells slow down as their sums fade. Sums also fade when cells drift out of step."""
        ends = np.linspace(self.times[0], self.times[-1], 3)
        first, second = np.diff(np.interp(ends, self.times, self.travel[:, k]))
        before, after = swing.reshape(2, -1).sum(axis=1)
        return self.noisy or bool(second <= first * (after / before) ** _SLOWING)

    def _pieces(self, mean: Floats, period: float | None) -> int:
        """Into how many to cut the stretch. More give a steadier spectrum, but each must hold some cycles."""
        cycles, share = (self.length / period, 1.0) if period else spectrum.strongest_line(mean)
        most = _NOISY_PIECES if self.noisy else _PIECES
        # In broad noise the strongest line falls anywhere.
        return most if self.noisy and share < _LINE else int(np.clip(cycles / _FEWEST_CYCLES, 1, most))

    def _chi(self, k: int) -> float | None:
        weights, mean = _trapezoid(self.times) / self.length, self.signals[:, k]
        with np.errstate(all="ignore"):
            share = weights @ (mean - weights @ mean) ** 2 / self.variances[self.grouping.members[k]].mean()
        return min(float(np.sqrt(share)), 1.0) if 0 <= share < np.inf else None


def blown_up(grouping: Grouping, variable: str, time: float, start: str | None, noise: float) -> Measures:
    """The measures of a run that left all bounds at `time`. No population was followed any further."""
    return Measures(
        cells=grouping.n,
        ending=Ending.BLOWS_UP,
        variable=variable,
        window=(time, time),
        settled=True,
        start=start,
        input_noise=noise,
        group_by=grouping.column,
    )


def _runs_away(signals: Floats, swing: Floats) -> bool:
    """Whether the motion does not slow, and takes the signals far beyond their size at first."""
    first, *_, last = (np.abs(part).max() for part in np.array_split(signals, ending.PARTS))
    steady_climb = ending.is_one_way(signals) and not ending.fades(swing)
    return bool((ending.grows(swing) or steady_climb) and last > 1.5 * first)


def _trapezoid(times: Floats) -> Floats:
    """The weights of the trapezoid rule."""
    halves = np.diff(times) / 2
    return np.asarray(np.append(halves, 0) + np.append(0, halves))
