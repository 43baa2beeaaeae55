"""The same loops in numba, for large networks. Each makes one pass over memory."""

import numpy as np

from syncert.integrators.jit import compiled
from syncert.integrators.rate.lanes import greater, lesser, load, prefetch, size, store, zeros
from syncert.integrators.rate.loops import Loops
from syncert.integrators.rate.system import System
from syncert.types import Floats, Indices

Runs = tuple[int, ...]
_AHEAD = 10
"""By how many synapses a row of S is asked for before it is needed."""


class CompiledLoops(Loops):
    def fire(self, system: System, t: float, S: Floats, out: Floats) -> None:
        A, f, v = system.A, system.model.activation, system.input(t)
        if f.piecewise_linear and isinstance(f.f_max, float):
            _clipped((A.indptr, A.indices, A.data), S, v, (0.0, f.f_max), system.model.b, out, _runs(S))
            return
        _clipped((A.indptr, A.indices, A.data), S, v, (-np.inf, np.inf), np.ones(len(S)), out, _runs(S))
        np.multiply(system.model.b[:, None], f(out), out)

    def mix(self, weights: Floats, cells: Indices, terms: Floats, out: Floats) -> None:
        _mix(np.ascontiguousarray(weights), cells, terms, out, _runs(terms))

    def extremes(self, before: Floats, S: Floats, error: Floats, unit: Floats) -> Floats:
        return _extremes(before, S, error, unit, _runs(S))

    def scaled_error(
        self, S: Floats, error: Floats, unit: Floats, floor: Floats, floor_in_units: Floats, least: Floats
    ) -> float:
        return float(_scaled_error(S, error, unit, np.array([floor, floor_in_units, least]), _runs(S)).max())

    def stencils(self, times: Floats, when: Floats, width: int) -> tuple[Indices, Floats]:
        return _stencils(times, when, (0,) * width)

    def delayed(
        self, system: System, kinds: Indices, first: Indices, weights: Floats, past: Floats
    ) -> Floats:
        A = system.A
        return _delayed((A.indptr, A.indices, A.data), kinds, first, weights, past, _runs(past))


def _runs(array: Floats) -> Runs:
    return (0,) * int(array.shape[-1])


@compiled
def _clipped(
    csr: tuple[Indices, Indices, Floats],
    S: Floats,
    v: Floats,
    ends: tuple[float, float],
    b: Floats,
    out: Floats,
    runs: Runs,
) -> None:
    """Write b·clip(A S + v). Unsigned positions spare numba its test for negative ones."""
    starts, pre, A = csr
    ahead, last = np.uintp(_AHEAD), np.uintp(len(pre) - 1)
    for i in range(len(S)):
        x = zeros(runs)
        for e in range(np.uintp(starts[i]), np.uintp(starts[i + 1])):
            prefetch(S, pre[min(e + ahead, last)], runs)
            x = x + load(S, pre[e], runs) * A[e]
        store(out, i, lesser(greater(x + v[i], ends[0]), ends[1]) * b[i])


@compiled
def _stencils(times: Floats, when: Floats, nodes: tuple[int, ...]) -> tuple[Indices, Floats]:
    settled, width = len(times) - 1, len(nodes)
    first, weights = np.empty(len(when), np.intp), np.empty((len(when), width))
    for k, t in enumerate(when):
        # A bisection with no branch to mispredict.
        place, left = 0, settled
        while left > 1:
            place, left = place + (left >> 1) * (times[np.uintp(place + (left >> 1))] < t), left - (left >> 1)
        place += times[place] < t
        start = first[k] = min(max(place - width // 2, 0), max(settled + (place == settled), width) - width)
        at, around = max(t, times[0]), np.uintp(start)
        # In units of the stencil, so that no product leaves the range of floats.
        unit = 1 / (times[around + np.uintp(width - 1)] - times[around])
        for a in range(width):
            own, above, below = times[around + np.uintp(a)], 1.0, 1.0
            for b in range(width):
                if b != a:
                    other = times[around + np.uintp(b)]
                    above, below = above * ((at - other) * unit), below * ((own - other) * unit)
            weights[k, a] = above / below
    return first, weights


@compiled
def _delayed(
    csr: tuple[Indices, Indices, Floats],
    kinds: Indices,
    first: Indices,
    weights: Floats,
    past: Floats,
    runs: Runs,
) -> Floats:
    (starts, pre, A), n = csr, past.shape[1]
    ahead, last, out = np.uintp(_AHEAD), np.uintp(len(pre) - 1), np.empty(past.shape[1:])
    for i in range(n):
        x = zeros(runs)
        for e in range(np.uintp(starts[i]), np.uintp(starts[i + 1])):
            soon, kind = min(e + ahead, last), kinds[e]
            row, later = first[kind] * n + pre[e], first[kinds[soon]] * n + pre[soon]
            for k in range(weights.shape[1]):
                prefetch(past, later + k * n, runs)
                x = x + load(past, row + k * n, runs) * (weights[kind, k] * A[e])
        store(out, i, x)
    return out


@compiled
def _mix(weights: Floats, cells: Indices, terms: Floats, out: Floats, runs: Runs) -> None:
    (sums, used, _), n = weights.shape, len(cells)
    for i in range(n):
        kind = np.uintp(cells[i])
        for s in range(sums):
            total = zeros(runs)
            for k in range(used):
                total = total + load(terms, k * n + i, runs) * weights[s, k, kind]
            store(out, s * n + i, total)


@compiled
def _extremes(before: Floats, S: Floats, error: Floats, unit: Floats, runs: Runs) -> Floats:
    largest = relative = motion = worst = zeros(runs)
    for i in range(len(S)):
        old, new = load(before, i, runs), load(S, i, runs)
        own = greater(size(old), size(new))
        largest, relative = greater(largest, own), greater(relative, own * (1 / unit[i]))
        motion, worst = greater(motion, size(new - old)), greater(worst, size(load(error, i, runs)))
    out = np.empty((4, len(runs)))
    store(out, 0, largest)
    store(out, 1, relative)
    store(out, 2, motion)
    store(out, 3, worst)
    return out


@compiled
def _scaled_error(S: Floats, error: Floats, unit: Floats, floors: Floats, runs: Runs) -> Floats:
    floor, in_units, least = load(floors, 0, runs), load(floors, 1, runs), load(floors, 2, runs)
    worst = unknown = zeros(runs)
    for i in range(len(S)):
        allowed = size(load(S, i, runs)) + lesser(floor, in_units * unit[i]) + least * unit[i]
        share = size(load(error, i, runs)) / allowed
        # `greater` would drop a NaN, which must fail the step.
        worst, unknown = greater(worst, share), unknown + share * 0.0
    out = np.empty(len(runs))
    store(out, 0, worst + unknown)
    return out
