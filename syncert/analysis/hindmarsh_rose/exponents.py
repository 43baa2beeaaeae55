"""Lyapunov exponents: of the synchronous equation, and of its transverse modes."""

import math
from collections.abc import Sequence
from functools import lru_cache, partial

import numpy as np
from numpy.typing import ArrayLike

from syncert.analysis.hindmarsh_rose import scales
from syncert.claims.hindmarsh_rose.coupling import Coupling
from syncert.claims.hindmarsh_rose.global_sync import electrical_threshold
from syncert.claims.hindmarsh_rose.profile import slope_bound
from syncert.errors import InputError
from syncert.integrators.hindmarsh_rose_modes import log_growths
from syncert.models.hindmarsh_rose import THESIS, HindmarshRoseModel, Neuron
from syncert.network.assembly import real_numbers
from syncert.search.hindmarsh_rose import spectrum
from syncert.types import Floats, Json
from syncert.validation import non_negative, number, positive

START = (-1.0, -5.0, 4.0)
"""With the thesis's constants, this leads to bursting wherever there is any."""
DISCARD, DURATION = 5000.0, 20_000.0


def master_stability(
    gamma: ArrayLike,
    kappa: float = 0.0,
    alpha: ArrayLike = 0.0,
    *,
    neuron: Neuron = THESIS,
    start: Sequence[float] = START,
    discard: float = DISCARD,
    duration: float = DURATION,
) -> Floats:
    """The master stability function: the largest Lyapunov exponent of one mode of the coupling.

    The mode has the eigenvalue −`gamma` of σG and `alpha` of A = C/k. Arrays of them share one run.
    `kappa` is the synaptic strength k·g_s. The synchronous orbit begins at `start` = (x, y, z). Its first
    `discard` units of time are dropped, and the exponent is averaged over the next `duration`.

    >>> import syncert
    >>> (syncert.master_stability([0.5, 2.0]) > 0).tolist()
    [True, False]
    """
    gammas, alphas = real_numbers(gamma, "gamma"), real_numbers(alpha, "alpha")
    try:
        gammas, alphas = np.broadcast_arrays(gammas, alphas)
    except ValueError:
        shapes = f"gamma has the shape {gammas.shape} and alpha {alphas.shape}"
        raise InputError(f"{shapes}; make them agree") from None
    kappa, state = non_negative(kappa, "kappa"), real_numbers(start, "the entries of start").copy()
    if state.shape != (3,) or not all(np.isfinite(values).all() for values in (gammas, alphas, state)):
        raise InputError("gamma and alpha should be finite, and start should be a finite (x, y, z)")
    neuron = Neuron(*map(float, neuron))
    rate = scales.fastest_rate(neuron, kappa * np.abs(alphas).max(initial=1), scales.x_bound(neuron, state))
    stride = math.ceil(1 / min(scales.LONGEST_STEP, 2 / (rate + np.abs(gammas).max(initial=0))))
    skipped, kept = math.ceil(non_negative(discard, "discard")), math.ceil(positive(duration, "duration")) + 1
    if (skipped + kept) * stride > scales.MOST_STEPS:
        raise InputError("the run needs too many steps; lower gamma, kappa or the duration")
    logs = np.empty((skipped + kept, gammas.size))
    log_growths((neuron, kappa, gammas.flatten(), alphas.flatten()), state, stride, logs)
    return fitted_rate(logs[skipped:], 1.0).reshape(gammas.shape)[()]


def lyapunov_exponent(
    kappa: float = 0.0,
    *,
    neuron: Neuron = THESIS,
    start: Sequence[float] = START,
    discard: float = DISCARD,
    duration: float = DURATION,
) -> float:
    """The largest Lyapunov exponent of the synchronous equation: positive for chaos, negative at rest.

    The arguments are those of `master_stability`.

    >>> import syncert
    >>> round(syncert.lyapunov_exponent(kappa=0.87), 2)
    -0.15
    """
    along = master_stability(0.0, kappa, 1.0, neuron=neuron, start=start, discard=discard, duration=duration)
    return float(along)


def stability_threshold(
    kappa: float = 0.0,
    alpha: float = 0.0,
    *,
    neuron: Neuron = THESIS,
    start: Sequence[float] = START,
    discard: float = DISCARD,
    duration: float = DURATION,
) -> float:
    """The γ at the last zero of `master_stability`, whose arguments it takes; 0 if that is never positive.

    The function may dip below 0 earlier, so a scan comes first, up to where hr-local proves it negative.

    >>> import syncert
    >>> round(syncert.stability_threshold(discard=1000, duration=4000), 1)
    0.9
    """
    exponent = partial(master_stability, neuron=neuron, start=start, discard=discard, duration=duration)
    chemical = non_negative(kappa, "kappa") * abs(number(alpha, "alpha")) * slope_bound(neuron)
    lo, hi = 0.0, float(electrical_threshold(neuron)) + chemical
    for points in (64, 16):
        gammas = np.linspace(lo, hi, points)
        exponents = exponent(gammas, kappa, alpha)
        unstable = np.flatnonzero(exponents[:-1] > 0)
        if not len(unstable):
            return lo
        last = unstable[-1]
        lo, hi = float(gammas[last]), float(gammas[last + 1])
    return float(np.interp(0, -exponents[last : last + 2], (lo, hi)))


def synchronous_figures(coupling: Coupling) -> dict[str, float]:
    """The largest exponent on the manifold and, if one mode decides it, the least σ of stable synchrony."""
    model, mode = coupling.model, _deciding_mode(coupling)
    alpha = mode and round(mode[1], 9)
    largest, gamma = _figures(model.neuron, start_of(model), float(coupling.kappa), alpha)
    return {"largest_exponent": largest} | ({"measured_sigma": gamma / mode[0]} if mode else {})


@lru_cache(maxsize=256)
def _figures(
    neuron: Neuron, start: tuple[float, ...], kappa: float, alpha: float | None
) -> tuple[float, float]:
    """The largest exponent and the threshold in γ. Cached, since neither depends on the σ of a sweep."""
    span = scales.default_duration(neuron)
    settings: Json = {"neuron": neuron, "start": start, "discard": span / 2, "duration": span}
    gamma = math.nan if alpha is None else stability_threshold(kappa, alpha, **settings)
    return lyapunov_exponent(kappa, **settings), gamma


def _deciding_mode(coupling: Coupling) -> tuple[float, float] | None:
    """abs(λ₂) and α₊, if they belong to one eigenvector, as they do where both couplings share a graph."""
    if coupling.components > 1 or (coupling.k and not coupling.symmetric):
        return None
    gaps = coupling.extreme("lambda_2")
    if spectrum.costly(gaps):
        return None
    u = spectrum.eigenvector(gaps)
    connectivity = coupling.model.network.scale * spectrum.quotient(gaps, u)
    if not coupling.k:
        return connectivity, 0.0
    synapses = coupling.extreme("alpha_max")
    alpha = -spectrum.quotient(synapses, spectrum.eigenvector(synapses))
    return (connectivity, alpha) if np.abs(coupling.A @ u - alpha * u).max() < 1e-7 else None


def start_of(model: HindmarshRoseModel) -> tuple[float, ...]:
    """The state whose attractor is studied: the first cell's initial state, or else `START`."""
    return START if model.initial is None else tuple(model.initial[0].tolist())


def fitted_rate(logs: Floats, interval: float) -> Floats:
    """The slope of a line fitted to the running sum of `logs`. A spike sways it less than an end point."""
    times = np.arange(len(logs)) * interval
    times -= times.mean()
    return np.asarray(times @ np.cumsum(logs, axis=0) / (times @ times))
