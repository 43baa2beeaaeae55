"""The stored past of S, and the delayed synaptic input Σ_j A_ij S_j(t − δ_ij(t))."""

import numpy as np

from syncert.integrators.rate.loops import Loops, lagrange
from syncert.integrators.rate.system import System
from syncert.models.rate import forms
from syncert.models.rate.signals import Signals
from syncert.types import Floats, Indices, Mask

MOST_VALUES = 1 << 25
"""How many numbers are stored before the older past is thinned."""
_LEAST_NODES = 16


class Past:
    """S at the end of each step, interpolated by cubics, or by straight lines on a noisy path.

    Before time 0, the runs marked `own` follow the model's history, and the others rest at their start.
    """

    def __init__(self, system: System, delays: Signals, start: Floats, own: Mask, loops: Loops) -> None:
        self._system, self._own, self._loops = system, own, loops
        self._has_history = bool(own.any() and system.model.history and system.model.history.forms)
        self._known: tuple[float, Floats] | None = None
        """The last reading, if it rests on the settled past alone. Two stages of a step share each time."""
        self._width = 4 if system.N is None else 2
        self._forms = [form for form in delays.forms if not isinstance(form, forms.Range)]
        # Edges with one delay share the work of interpolation.
        self._constants, among = np.unique(delays.constants, return_inverse=True)
        if 4 * len(self._constants) > len(among) > 10_000:
            # Too little is shared to repay reading out of order.
            self._constants, among = delays.constants, np.arange(len(among))
        self._kind = np.where(delays.varying, len(self._constants) + delays.which, among)
        self._times, self._values = np.zeros(_LEAST_NODES), np.zeros((_LEAST_NODES, *start.shape))
        self._values[0], self._count = start, 1

    def synaptic(self, t: float, S: Floats) -> Floats:
        """The delayed input at t, where the value S at t itself is still tentative."""
        if self._known is not None and self._known[0] == t:
            return self._known[1].copy()
        count, newest = self._count, self._times[self._count - 1]
        when = t - np.concatenate([self._constants, [form(t) for form in self._forms]])
        self._times[count], self._values[count] = t, S
        # Only a delay shorter than the step reads the tentative value.
        width = min(self._width, count + int(t > newest))
        first, weights = self._loops.stencils(self._times[: count + 1], when, width)
        total = self._loops.delayed(self._system, self._kind, first, weights, self._values)
        if self._has_history and when.min() < 0:
            total[:, self._own] += self._history_less_start(when[self._kind])[:, None]
        self._known = (t, total.copy()) if first.max() + width <= count and when.max() < newest else None
        return total

    def _history_less_start(self, when: Floats) -> Floats:
        """What the model's history adds to each cell's input, beyond a rest at the start."""
        A, model = self._system.A, self._system.model
        assert model.history is not None
        change, which = np.zeros(A.nnz), model.history.which[A.indices]
        for k, form in enumerate(model.history.forms):
            if not isinstance(form, forms.Range):
                edges = (which == k) & (when < 0)
                change[edges] = form(when[edges]) - form(0.0)
        return np.asarray(np.bincount(self._system.rows, A.data * change, A.shape[0]), float)

    def interpolation_error(self, t: float, S: Floats) -> Floats | float:
        """An estimate of the error in reading between the newest node and a new one, S at t."""
        if self._width == 2:
            return 0.0
        nodes = slice(max(self._count - self._width, 0), self._count)
        times = self._times[nodes]
        foreseen = np.einsum("k,knm->nm", lagrange(times[None], np.array([t]))[0], self._values[nodes])
        return np.asarray(np.abs(S - foreseen) * ((t - times[-1]) / (t - times[0]) / 4))

    def add(self, t: float, S: Floats) -> None:
        """Store S at t, in place of the newest node if that is as good as at t."""
        if t == 0:
            return
        before, newest = self._times[max(self._count - 2, 0)], self._times[self._count - 1]
        self._count += t - newest > 1e-6 * (newest - before)
        self._times[self._count - 1], self._values[self._count - 1] = t, S
        if self._count == len(self._times):
            self._make_room(t)

    def select(self, runs: Indices) -> None:
        """Make each run a copy of the one that `runs` names."""
        moved = np.flatnonzero(runs != np.arange(len(runs)))
        self._values[: self._count, :, moved] = self._values[: self._count, :, runs[moved]]
        self._own, self._known = self._own[runs], None

    def _make_room(self, t: float) -> None:
        oldest = int(self._times.searchsorted(t - self._system.longest_delay(t)))
        kept = np.arange(max(oldest - self._width, 0), self._count)
        most = max(MOST_VALUES // self._values[0].size, _LEAST_NODES)
        if len(kept) > 0.8 * most:
            recent = len(kept) // 4
            kept = np.concatenate([kept[:-recent:2], kept[-recent:]])
        self._count = len(kept)
        rows = np.resize(kept, min(max(2 * len(kept), _LEAST_NODES), most))
        self._times, self._values = self._times[rows], self._values[rows]
