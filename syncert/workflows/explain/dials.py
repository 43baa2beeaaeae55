"""The settings that an explanation may turn, and the values to try for each."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from syncert.claims.rate.quantities import Quantities
from syncert.models.rate import RateModel
from syncert.models.rate.family import RateFamily
from syncert.types import Floats
from syncert.workflows.explain.breaches import out_of_reach

DIGITS = 4
_FURTHEST = 1000
_STEPS = (2, 4, 8, 16, 64, _FURTHEST)


@dataclass(frozen=True)
class Dial:
    key: str
    start: float
    """The present value; if the cells differ, one of theirs."""
    ladder: tuple[float, ...]
    """The values to try, in order."""
    guess: float | None = None
    """Where the threshold most likely is."""


def short(value: float) -> float:
    return float(f"{value:.{DIGITS}g}")


def to_mend(model: RateModel, guess: float | None) -> Iterator[Dial]:
    """`guess` is the scale that would bring a gain just below 1."""
    inputs = Quantities(model).v_max.near
    driven = bool((inputs > 0).any())
    # Weaker loops only lower the gains, so one far value tells. Inhibition may win in a window alone.
    inhibiting = driven and model.activation.rectified and model.network.partition.I.any()
    opposed = bool(inhibiting and not out_of_reach(model).any())
    factors = [f for step in _STEPS for f in (step, 1 / step)] if opposed else [1 / _FURTHEST]

    def ladder(start: float) -> tuple[float, ...]:
        return tuple(short(start * factor) for factor in factors)

    if isinstance(model, RateFamily):
        yield from _errors(model)
    scale = model.network.scale
    yield Dial("scale", scale, ladder(scale) if guess is None else (guess, *ladder(scale)), guess)
    yield from (Dial(key, start, ladder(start)) for key, start in _inhibitory_times(model))
    yield from _inputs(model, inputs, opposed)


def _errors(family: RateFamily) -> Iterator[Dial]:
    """Each stated error, towards 0."""
    errors = {"weights": family.weights.share, "counts": family.weights.count, "tau": family.tau_error}
    yield from (Dial(f"uncertainty.{name}", error, (0.0,)) for name, error in errors.items() if error)


def to_strain(model: RateModel, *, scale: bool) -> Iterator[Dial]:
    """A family's weight error, upward; then τ_I, and the scale if it is asked for, each both ways."""
    if isinstance(model, RateFamily) and model.network.edges and 0 < (share := model.weights.share) < 1:
        yield Dial("uncertainty.weights", share, (1.0,))
    settings = [*_inhibitory_times(model)][-1:] + [("scale", model.network.scale)] * scale
    for key, start in settings if model.network.edges else ():
        for sign in (-1, 1):
            yield Dial(key, start, tuple(short(start * step**sign) for step in (2, 10, _FURTHEST)))


def _inhibitory_times(model: RateModel) -> Iterator[tuple[str, float]]:
    """One τ for all inhibitory cells; and the dose, if it is in use or they differ."""
    tau = model.tau[model.network.partition.I]
    if len(tau) and model.dose == 1:
        yield "tau.I", float(np.median(tau))
    if len(tau) and (model.dose != 1 or np.ptp(tau) > 0):
        yield "dose", model.dose


def _inputs(model: RateModel, inputs: Floats, opposed: bool) -> Iterator[Dial]:
    parts = model.network.partition
    size = float(np.abs(inputs).max()) or 1.0
    # Only with a ceiling on the firing rate can a negative input make up for a strong loop.
    steps = (1, 30, _FURTHEST) if model.activation.rectified and model.activation.bounded else ()
    negative = tuple(short(-size * step) for step in steps)
    apart = parts.E.any() and np.ptp(inputs) > 0 and model.activation.rectified
    top = float(inputs[parts.E].max() if apart else inputs.max())
    ladder = tuple(value for value in (0.0, *negative) if value < top or not model.activation.rectified)
    yield Dial("input.E" if apart else "input", top, ladder, 0.0)
    if opposed:
        start = float(inputs[parts.I].min())
        yield Dial("input.I", start, tuple(short(max(start, size) * step) for step in _STEPS))
