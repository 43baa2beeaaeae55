"""Admissible inputs, delays and noise, for a model that states only their bounds."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from syncert.models.rate import forms
from syncert.models.rate.delays import Delays
from syncert.models.rate.signals import Signals
from syncert.types import Floats, Sparse

_KINDS_OF_DELAY = 8
_PERIOD = 12
"""Of a drawn input, in units of the longest time constant: slow enough for cells to follow it."""


@dataclass(frozen=True, eq=False)
class Swings:
    """Inputs that swing across their ranges and dwell at both ends, each cell with its own phase."""

    middle: Floats
    half: Floats
    phase: Floats
    omega: float

    def __call__(self, t: float) -> Floats:
        return self.middle + self.half * np.sin(np.pi / 2 * np.sin(self.omega * t + self.phase))


def swings(inputs: Signals, slowest: float, rng: np.random.Generator) -> tuple[Swings, str] | None:
    if not any(isinstance(form, forms.Range) for form in inputs.forms):
        return None
    ranges = [(form.min, form.max) if isinstance(form, forms.Range) else (0, 0) for form in inputs.forms]
    lo, hi = np.array([*ranges, (0.0, 0.0)])[inputs.which].T
    period = _PERIOD * slowest
    drawn = Swings((lo + hi) / 2, (hi - lo) / 2, rng.uniform(0, 2 * np.pi, len(lo)), 2 * np.pi / period)
    return drawn, f"inputs that swing across their ranges with period {period:.3g} and random phases"


def delays(bounds: Delays, edges: int, slowest: float, rng: np.random.Generator) -> tuple[Signals, str]:
    """A few delays within the bounds, the first of them extreme, dealt out to the edges at random."""
    shares = [1.0, *rng.uniform(0.25, 1, _KINDS_OF_DELAY - 1).tolist()]
    which = rng.permutation(edges) % _KINDS_OF_DELAY
    longest = slowest if bounds.max is None else bounds.max
    kinds: list[forms.Form]
    if bounds.slope == 0:
        return Signals.constant(longest * np.array(shares)[which]), f"constant delays of up to {longest:.3g}"
    if bounds.max is None and bounds.slope is not None:
        kinds = [forms.Ramp(offset=share * longest, slope=share * bounds.slope) for share in shares]
        text = f"delays that start at up to {longest:.3g} and grow at up to {bounds.slope:.3g}"
    else:
        # No faster than the cells, which could not feel it and would only make the steps short.
        omega = min(1 / slowest, 4 * (bounds.slope or 1.0) / longest)
        tops, phases = longest * np.array(shares), rng.uniform(0, 2 * np.pi, len(shares))
        kinds = [
            forms.Sinusoid(offset=0.75 * top, amplitude=0.25 * top, omega=omega, phase=phase)
            for top, phase in zip(tops.tolist(), phases.tolist(), strict=True)
        ]
        text = f"sinusoidal delays of up to {longest:.3g}, with slopes of up to {omega * longest / 4:.3g}"
    return Signals(np.zeros(edges), tuple(kinds), which), text


def noise(r: float, n: int, rng: np.random.Generator) -> tuple[Sparse, str]:
    """An N with ‖NS‖² = r‖MS‖² for every S: the rows of √r·M, dealt out to the cells."""
    M = sparse.eye_array(n) - sparse.eye_array(n, k=1)
    N = sparse.csr_array(sparse.diags_array(np.sqrt(r) * (np.arange(n) < n - 1)) @ M)[rng.permutation(n)]
    return N, f"noise at its bound r = {r:.3g}, from the differences of neighbouring cells"
