"""Replays that tell a false conclusion from slow convergence, a long transient or integration error.

An apparent violation is run again with finer steps, on two copies of the network whose weights are changed
in the twelfth digit, in opposite directions. It counts only if it appears in both.
"""

import numpy as np

from syncert.integrators.rate import System
from syncert.simulation.rate.decay import SLACK, Bound
from syncert.simulation.rate.runs import TOLERANCE, Runs, Window
from syncert.simulation.rate.starts import Starts, at_rest
from syncert.simulation.rate.targets import CLOSE, Target
from syncert.types import Floats, Mask

_WEIGHT_CHANGES = (1e-12, -1e-12)
_SAME = 0.05
_PUSH = 0.25
_EXTRA_EFFORT = 6


def same_violation(system: System, target: Target, first: Window, second: Window) -> Mask:
    """The runs that miss the target in both windows, by the same distance and over the same range."""
    one, other, scale = target.distance(first), target.distance(second), target.scale(first)
    same_gap = np.abs(one - other) <= _SAME * one + 1e-3 * CLOSE * scale
    size = np.maximum(first.size, second.size)
    moved = np.maximum(np.abs(first.lo - second.lo), np.abs(first.hi - second.hi)) > _SAME * size
    # A cell that is fading away may change, unless a strong synapse still makes it felt.
    fading = size * moved
    felt = fading + (system.steepest * system.gain)[:, None] * (abs(system.A) @ fading) > CLOSE * first.peak
    return np.asarray((one > 10 * CLOSE * scale).any(axis=0) & (same_gap & ~felt).all(axis=0))


def recurring(runs: Runs, target: Target, window: Window, suspects: Mask, *, pushed: bool) -> Mask:
    """The suspect runs that miss the target again when replayed, after a push towards it if `pushed`.

    A run that merely converges slowly stays closer after the push, and so is cleared.
    """
    system, state = runs.system, runs.integrator.state
    towards = np.broadcast_to(target.nearest(window.S), window.S.shape)[-1] - state[0]
    for nudge, push in zip(_WEIGHT_CHANGES, (at_rest(system, towards), state), strict=True):
        again = _rerun(runs, state + _PUSH * pushed * push, nudge)
        again.advance_to(window.times[0])
        seen = again.advance_to(window.times[-1])
        suspects = suspects & (not again.stopped) & same_violation(system, target, window, seen)
        if not suspects.any():
            break
    return suspects


def keeps_growing(runs: Runs) -> bool:
    """After a blow-up: whether the same cells, scaled down, twice grow back at the same rate.

    A feed-forward chain also amplifies without limit, but its growth slows, or passes on to other cells.
    """
    state = runs.integrator.state
    leader, run = np.unravel_index(np.abs(state[0]).argmax(), state[0].shape)
    state, rates = state[:, :, [run]], []
    for nudge in _WEIGHT_CHANGES:
        again = _rerun(runs, 1e-12 * state, nudge)
        before = np.abs(again.integrator.state[0]).max()
        again.advance_to(3 * runs.t)
        state = again.integrator.state
        size = np.abs(state[0, :, 0])
        if again.stopped != "blow-up" or not again.t or size[leader] < 1e-3 * size.max():
            return False
        rates.append(np.log(size.max() / before) / again.t)
    return bool(abs(rates[1] - rates[0]) < min(0.2, 10 / runs.system.n) * rates[0])


def exceeds_again(runs: Runs, starts: Starts, bound: Bound, t: float, run: int, used: float) -> bool:
    """Whether a run that was above its bound at time t is there again."""
    for nudge in _WEIGHT_CHANGES:
        again = _rerun(runs, starts.state, nudge, starts.own)
        window = again.advance_to(t)
        found = bound.share_used(window.times[-1:], window.S[-1:])[0, run]
        if again.stopped or found <= 1 + SLACK or abs(found - used) > 0.2 * (used - 1):
            return False
    return True


def equally_slow(runs: Runs, starts: Starts, target: Target, window: Window) -> bool:
    """Whether finer runs are as far from the conclusion in this window."""
    for nudge in _WEIGHT_CHANGES:
        again = _rerun(runs, starts.state, nudge, starts.own)
        again.advance_to(window.times[0])
        ratio = target.distance(again.advance_to(window.times[-1])).max() / target.distance(window).max()
        if again.stopped or abs(ratio - 1) > 0.2:
            return False
    return True


def _rerun(runs: Runs, state: Floats, nudge: float, own: Mask | None = None) -> Runs:
    system, finer = runs.system.nudged(nudge), TOLERANCE / 10
    again = Runs(system, state, own=own, tolerance=finer, ceiling=runs.ceiling, on_step=runs.on_step)
    again.effort_limit *= _EXTRA_EFFORT
    return again
