"""White noise on the input of every cell. It belongs to a run and not to the model, so no claim covers it.

Noise that is white at all frequencies has no meaning inside a nonlinear f. This is drawn at short intervals Δ
with the variance σ²/Δ and joined by straight lines, so its two-sided density is σ²·sinc⁴(frequency·Δ).
"""

from functools import cached_property, lru_cache

import numpy as np

from syncert.errors import InputError
from syncert.integrators.rate.drift import Drift
from syncert.integrators.rate.system import System
from syncert.models.rate import RateModel
from syncert.types import Floats

_MOST_DRAWS = 10**7
_BLOCK_VALUES = 4096


class NoisySystem(System):
    """Cells get independent noise. Runs that advance side by side get the same."""

    def __init__(
        self, model: RateModel, rng: np.random.Generator, sigma: float, drift: Drift | None = None
    ) -> None:
        super().__init__(model, rng, drift)
        self.sigma, self.interval = sigma, 0.1 * max(float(self.tau.min()), self.slowest / 100)
        self._rows = max(_BLOCK_VALUES // self.n, 1)
        # Each block has a seed of its own, so the noise is a function of time alone, whatever the steps.
        seed, shape = int(rng.integers(2**63)), (self._rows, self.n)
        self._block = lru_cache(4)(lambda k: np.random.default_rng([seed, k]).standard_normal(shape))

    def draw_until(self, end: float) -> None:
        """Make each draw up to the time `end` a corner, at which a step must end."""
        if not end / self.interval <= _MOST_DRAWS:
            raise InputError(
                f"a run of {end:g} needs over {_MOST_DRAWS:,} draws of input noise; give a shorter duration"
            )
        self.corners = np.union1d(self.corners, np.arange(0, end + self.interval, self.interval))

    def input(self, t: float) -> Floats:
        k, share = divmod(t / self.interval, 1)
        noise = (1 - share) * self._draw(int(k)) + share * self._draw(int(k) + 1)
        return np.asarray(super().input(t) + self.sigma / np.sqrt(self.interval) * noise)

    @cached_property
    def omegas(self) -> list[float]:
        return [*super().omegas, 1 / self.interval]

    def _draw(self, k: int) -> Floats:
        return np.asarray(self._block(k // self._rows)[k % self._rows])
