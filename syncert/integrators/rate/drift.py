"""Weights that drift in time, each within its own interval."""

from dataclasses import dataclass

import numpy as np

from syncert.integrators.rate.draws import Swings
from syncert.types import Floats, Indices

_PHASES = 16


@dataclass(frozen=True, eq=False)
class Drift:
    """A factor on each stored entry of A. It swings across its range, and dwells at both ends."""

    middle: Floats
    half: Floats
    waves: Swings
    which: Indices
    """The wave that each entry follows. A few are shared, since a sine for each would cost more than A·S."""

    @classmethod
    def between(cls, one: Floats, other: Floats, period: float, rng: np.random.Generator) -> "Drift":
        phases = 2 * np.pi * np.arange(_PHASES) / _PHASES
        waves = Swings(np.zeros(_PHASES), np.ones(_PHASES), phases, 2 * np.pi / period)
        return cls((one + other) / 2, (other - one) / 2, waves, rng.integers(_PHASES, size=len(one)))

    @property
    def period(self) -> float:
        return 2 * np.pi / self.waves.omega

    def __call__(self, t: float) -> Floats:
        return self.middle + self.half * self.waves(t)[self.which]
