"""Records the chosen cells of a run, and the distance of all cells from synchrony."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from syncert.analysis.rhythm.groups import Grouping
from syncert.claims.conclusion import Agreement, Box, Entrainment, Limit, NearAgreement, Scope, Silence
from syncert.integrators.rate import System
from syncert.simulation.contract import Promise
from syncert.simulation.rate.decay import Bound
from syncert.simulation.rate.starts import Starts
from syncert.simulation.rate.trajectory import Curve, RateTrajectory
from syncert.types import Floats, Indices, Mask

_MOST_CELLS, _MOST_TIMES = 300, 60
_NEAR_ZERO = 1e-4


class Recorder:
    def __init__(
        self,
        system: System,
        starts: Starts,
        promises: Sequence[Promise],
        cells: Indices,
        most: int | None = None,
        grouping: Grouping | None = None,
    ) -> None:
        """Of each batch of times that is added, at most `most` are kept."""
        self._system, self._starts, self._cells, self._most = system, starts, cells, most
        self._grouping = grouping or Grouping.of(system.model.network)
        self._means: list[Floats] = []
        between_runs = [p for p in promises if isinstance(p.conclusion, Entrainment)]
        self._promise = _best_rated([p for p in promises if p not in between_runs])
        self._compares_runs = bool(between_runs) and self._promise is None and len(starts) > 1
        if self._compares_runs:
            self._promise = _best_rated(between_runs)
        self._measures = dict(
            _proven_to_shrink(promises, system.n) if self._compares_runs else self._chosen_measures()
        )
        self._times: list[Floats] = []
        self._values: list[Floats] = []
        self._errors: list[Floats] = []
        self._peak, self._last = system.unit[:, None], starts.state[0]
        self._keep(np.zeros(1), self._last[None])

    @classmethod
    def for_plot(
        cls, system: System, starts: Starts, promises: Sequence[Promise], grouping: Grouping | None = None
    ) -> "Recorder":
        """A recorder that keeps only as many cells and times as a plot can show."""
        cells = np.linspace(0, system.n - 1, min(system.n, _MOST_CELLS)).round().astype(int)
        return cls(system, starts, promises, cells, _MOST_TIMES, grouping)

    def add(self, times: Floats, S: Floats) -> None:
        """S is by time, cell and run."""
        new = np.flatnonzero(times > self._times[-1][-1])
        if len(new):
            kept = new[:: -(1 + (len(new) - 1) // (self._most or len(new)))][::-1]
            self._keep(times[kept], S[kept])

    def trajectory(self, stopped: str | None) -> RateTrajectory:
        network, times = self._system.model.network, np.concatenate(self._times)
        errors, classes = np.concatenate(self._errors, axis=1), network.partition.classes()
        curves = [Curve(name, times, error) for name, error in zip(self._measures, errors, strict=True)]
        names = self._grouping.groups or self._grouping.classes
        means = np.concatenate(self._means, axis=1)
        return RateTrajectory(
            self._system.model,
            times,
            np.concatenate(self._values).transpose(2, 0, 1),
            labels=tuple(network.labels[i] for i in self._cells),
            classes=tuple(classes[i] for i in self._cells),
            starts=self._starts.names,
            curves=(*curves, *self._certified(curves[0])),
            drawn=tuple(self._system.drawn),
            stopped=stopped,
            silent=int((np.abs(self._last) <= _NEAR_ZERO * self._peak).all(axis=1).sum()),
            spread=float(np.ptp(self._last, axis=0).max()),
            compares_runs=self._compares_runs,
            means=dict(zip(names, means[-len(names) :], strict=True)),
            mean=means[0],
        )

    def _keep(self, times: Floats, S: Floats) -> None:
        self._times.append(times)
        self._values.append(S[:, self._cells])
        self._means.append(self._grouping.averaging @ S[:, :, 0].T)
        self._errors.append(np.array([measure(S).max(axis=1) for measure in self._measures.values()]))
        self._peak, self._last = np.maximum(self._peak, np.abs(S).max(axis=0)), S[-1]

    def _chosen_measures(self) -> Iterator[tuple[str, Callable[[Floats], Floats]]]:
        """Named distances from synchrony, each by time and run. A certified rate refers to the first."""
        promise, parts = self._promise, self._system.model.network.partition
        if promise and promise.decay:
            y = {"cells": "S", "differences": "Sᵢ − Sᵢ₊₁", "deviations": "S − mean"}[promise.decay.of]
            bound = Bound(promise.decay, promise.cells, self._starts.state[0])
            yield f"P-norm of {y}, as a share of its start", bound.remaining
            return
        if promise and promise.conclusion.limit is Limit.SILENCE:
            cells = promise.conclusion.silent(self._system.n)
            yield "most active cell" if cells.all() else "most active core cell", _greatest(cells)
        if self._system.n > 1:
            yield "greatest difference between two cells", lambda S: np.ptp(S, axis=1)
        if parts.E.any() and not promise:
            yield "most active excitatory cell", _greatest(parts.E)
        elif self._system.n == 1:
            yield "most active cell", _greatest(np.ones(1, bool))

    def _certified(self, curve: Curve) -> Iterator[Curve]:
        if (promise := self._promise) is None:
            return
        rate, times = promise.conclusion.rate or 0.0, curve.times
        if promise.decay:
            yield Curve(f"bound certified by {promise.claim}", times, np.exp(-rate * times), certified=True)
            return
        # The constant is not certified, so the line is laid through the curve's peak.
        top = int(curve.values.argmax())
        line = curve.values[top] * np.exp(-rate * (times[top:] - times[top]))
        yield Curve(f"final slope certified by {promise.claim}", times[top:], line, certified=True)


def _proven_to_shrink(
    promises: Sequence[Promise], n: int
) -> Iterator[tuple[str, Callable[[Floats], Floats]]]:
    """Where runs approach each other, the cells need not, so only what is certified is drawn."""
    yield "greatest difference between two runs", lambda S: np.ptp(S, axis=2).max(axis=1, keepdims=True)
    shown = [promise.conclusion for promise in promises]
    silent = np.any(
        [each.silent(n) for each in shown if isinstance(each, Entrainment | Box | Silence)], axis=0
    )
    if silent.any():
        yield "most active of the cells proven silent", _greatest(silent)
    if agreeing := [each.cells for each in shown if isinstance(each, Agreement | NearAgreement)]:
        yield "greatest difference between two cells", lambda S: np.ptp(S[:, agreeing[0]], axis=1)


def _best_rated(promises: Sequence[Promise]) -> Promise | None:
    rated = [p for p in promises if p.conclusion.rate and p.conclusion.scope is not Scope.OWN_START]
    return max(rated, key=lambda p: (p.decay is not None, p.conclusion.rate), default=None)


def _greatest(cells: Mask) -> Callable[[Floats], Floats]:
    return lambda S: np.abs(S[:, cells]).max(axis=1)
