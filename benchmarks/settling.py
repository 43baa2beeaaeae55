"""Plain simulation of a rate model, sharing no integrator with syncert: do several starts end alike?"""

from collections.abc import Callable

import numpy as np
from scipy.integrate import odeint
from scipy.linalg import block_diag

from syncert import RateModel
from syncert.types import Floats, Mask

TOLERANCE, RUNAWAY, SAMPLES = 1e-4, 1e12, 37
FIRST_SPAN, STEP = 25, 0.1
"""In units of the slowest and of the fastest time constant."""
DENSE_CELLS = 1000

Advance = Callable[[Floats, float], Floats]
"""From states in columns and a span of time, the states at `SAMPLES` even times up to its end."""


def resting_state(model: RateModel, cells: Mask | None = None) -> Floats | None:
    """The one state at which `cells`, or all cells, come to rest in every run; None if there is none.

    Time passes in spans that double. The runs have settled once they differ by less than `TOLERANCE` over
    the second half of a span, and have failed to once a span past the third narrows that by under a tenth.
    """
    n = len(model.network)
    advance, runs, spans = (_heun(model), 4, 5) if n > DENSE_CELLS else (_lsoda(model), 6, 9)
    states, before = _starts(model)[:, :runs], np.inf
    size, watched = states.max(), np.arange(n) if cells is None else np.flatnonzero(cells)
    for doubling in range(spans):
        try:
            path = advance(states, FIRST_SPAN * 2**doubling * model.tau.max())
        except OverflowError:
            return None
        states, late = path[-1], path[SAMPLES // 2 :, watched]
        spread = np.ptp(late, axis=(0, 2)).max()
        if spread < TOLERANCE * (np.abs(late).max() + TOLERANCE * size):
            return states[watched, 0]
        if doubling > 2 and spread > 0.9 * before:
            return None
        before = spread
    return None


def _starts(model: RateModel) -> Floats:
    """All cells low, the inhibitory ones low and the rest high, the reverse, and three at random."""
    f, inhibitory, tau = model.activation, model.network.partition.I, model.tau
    rate = f.f_max if f.bounded else np.abs(model.input.constants).max() or 1.0
    shares = np.random.default_rng(0).random((len(tau), 6))
    shares[:, :3] = np.column_stack([0.01 * shares[:, 0], ~inhibitory, inhibitory])
    S = (model.b * tau**model.order * rate)[:, None] * shares
    return np.vstack([S] * model.order)  # the alpha kernel's second state is τu, which equals S at rest


def _stop_runaway(states: Floats) -> None:
    if not np.abs(states).max() < RUNAWAY:
        raise OverflowError("a run grows without bound")


def _heun(model: RateModel) -> Advance:
    """Fixed steps on sparse products, for the exponential kernel."""
    A, f = model.network.A, model.activation
    tau, b, v = (x[:, None] for x in (model.tau, model.b, model.input.constants))

    def field(S: Floats) -> Floats:
        return b * f(A @ S + v) - S / tau

    def advance(S: Floats, span: float) -> Floats:
        steps = int(np.ceil(span / SAMPLES / (STEP * tau.min())))
        h, path = span / SAMPLES / steps, []
        for _ in range(SAMPLES):
            for _ in range(steps):
                slope = field(S)
                S = S + h / 2 * (slope + field(S + h * slope))
                _stop_runaway(S)
            path.append(S)
        return np.array(path)

    return advance


def _lsoda(model: RateModel) -> Advance:
    """A high dose makes a network stiff, and a Hopf point needs more accuracy than fixed steps give."""
    A, f, v, n = model.network.A, model.activation, model.input.constants, len(model.network)
    dense, gain, tau = A.toarray(), model.b * model.tau**model.order, np.tile(model.tau, model.order)

    def field(flat: Floats, _: float) -> Floats:
        _stop_runaway(z := flat.reshape(-1, len(tau)))
        return ((np.hstack([z[:, n:], gain * f((A @ z[:, :n].T).T + v)]) - z) / tau).ravel()

    def jacobian(z: Floats) -> Floats:
        x, J = A @ z[:n] + v, np.eye(len(z), k=n) - np.eye(len(z))
        J[-n:, :n] += (gain * (f(x + 1e-7) - f(x - 1e-7)) / 2e-7)[:, None] * dense
        return J / tau[:, None]

    def jacobians(flat: Floats, _: float) -> Floats:
        return block_diag(*map(jacobian, flat.reshape(-1, len(tau))))

    def advance(states: Floats, span: float) -> Floats:
        # Smooth runs share their steps. Under a rectified f each has kinks of its own, and goes alone.
        groups = states.T if f.rectified else [states.T.ravel()]
        times = np.linspace(0, span, SAMPLES + 1)
        paths = [odeint(field, z, times, Dfun=jacobians, rtol=1e-6, atol=1e-11, mxstep=10**6) for z in groups]
        return np.hstack(paths)[1:].reshape(SAMPLES, -1, len(tau)).transpose(0, 2, 1)

    return advance
