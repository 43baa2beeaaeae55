"""Folds, onsets of instability and peaks of band power along a sweep, found in floating point."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import pairwise

import numpy as np

from syncert.analysis.propofol_field.spectra import SYMBOLS, dose_response
from syncert.errors import InputError
from syncert.models.propofol_field import PropofolFieldModel
from syncert.runtime.budget import Budget
from syncert.search.bisection import bisect, halving
from syncert.search.propofol_field.linear import Linearised, Mode, resting_states

ModelAt = Callable[[float], PropofolFieldModel]

_MOST_VALUES = 100
_NEUTRAL = 1e-3
_HALVINGS = 30


def landmarks(model_at: ModelAt, key: str, values: Sequence[float], budget: Budget) -> Iterator[str]:
    values = sorted({*values[:: len(values) // _MOST_VALUES + 1], values[-1]})
    for value, V in folds(model_at, values, budget):
        yield f"Evidence: two resting states meet at {V:.4g} mV, in a fold at {key} = {value:.5g}."
    for value, mode in onsets(model_at, values, budget):
        kind = f"a Hopf point of {mode.frequency:.4g} Hz" if mode.frequency else "a stationary instability"
        yield f"Evidence: stability changes at {key} = {value:.5g}, in {kind} at k = {mode.wave_number:g}."
    if key != "dose":
        return
    budget.check()
    with suppress(InputError):
        peaks = dose_response(model_at(values[0]), values).peaks
        found = [f"{SYMBOLS[band]} at {at[0]:.4g} ({at[1]:+.3g} dB)" for band, at in peaks.items() if at]
        if found:
            yield f"Evidence: against the dose, EEG band power peaks for {', '.join(found)}."


def folds(model_at: ModelAt, values: Sequence[float], budget: Budget) -> Iterator[tuple[float, float]]:
    """Each value at which the number of resting states changes, with the potential at which two meet."""

    def states(value: float) -> list[float]:
        budget.check()
        return resting_states(model_at(value))

    def has_states(count: float, value: float) -> bool:
        return len(states(value)) >= count

    counts = _sampled(lambda value: len(states(value)), values)
    for ends in pairwise(counts):
        few, many = sorted(ends, key=counts.__getitem__)
        if (most := counts[many]) == counts[few]:
            continue
        with suppress(InputError):
            many, _ = bisect(partial(has_states, most), many, few, halving(_HALVINGS))
            V = states(many)
            nearest = int(np.argmin(np.diff(V)))
            yield many, (V[nearest] + V[nearest + 1]) / 2


def onsets(model_at: ModelAt, values: Sequence[float], budget: Budget) -> Iterator[tuple[float, Mode]]:
    """Each value at which the least stable mode crosses from decay to growth or back, with that mode."""
    from scipy.optimize import brentq

    def leading(value: float) -> Mode:
        budget.check()
        model = model_at(value)
        return Linearised.at_rest(model).leading(model.parameters.wave_numbers)

    growths = _sampled(lambda value: leading(value).growth, values)
    for (lo, before), (hi, after) in pairwise(growths.items()):
        with suppress(InputError):
            if before * after < 0:
                value = brentq(lambda at: leading(at).growth, lo, hi, xtol=1e-10 * (hi - lo), disp=False)
                # At a fold the state jumps, and the growth with it.
                if abs((mode := leading(value)).growth) < _NEUTRAL:
                    yield value, mode


def _sampled(measure: Callable[[float], float], values: Sequence[float]) -> dict[float, float]:
    """At the values that the model accepts."""
    found = {}
    for value in values:
        with suppress(InputError):
            found[value] = measure(value)
    return found
