"""Equal steps with equally spaced records, for the integrators of fixed step."""

import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np

from syncert.errors import InputError, Undecided
from syncert.types import Floats

MOST_VALUES = 100_000_000


@dataclass(frozen=True)
class TimeGrid:
    duration: float
    intervals: int
    stride: int
    """The steps from one record to the next."""

    @classmethod
    def of(cls, duration: float, step: float, samples: int, *, width: int, most_steps: float) -> "TimeGrid":
        """Steps of at most `step`, with up to `samples` records of `width` values each."""
        if not duration / step <= most_steps:
            raise InputError(
                f"a run of {duration:g} needs steps of {step:.3g}, more than {most_steps:.2g} of them; "
                "give a shorter duration"
            )
        # Rounding must not add a step.
        steps = max(1, math.ceil(duration / step - 1e-6))
        intervals = min(samples - 1, steps)
        if intervals * width > MOST_VALUES:
            raise InputError(f"the run would record {intervals * width:,} values; ask for fewer samples")
        return cls(duration, intervals, math.ceil(steps / intervals))

    @property
    def steps(self) -> int:
        return self.intervals * self.stride

    @property
    def step(self) -> float:
        return self.duration / self.steps

    @property
    def times(self) -> Floats:
        return np.arange(self.intervals + 1) * self.duration / self.intervals

    def chunks(self, size: int) -> Iterator[tuple[int, int]]:
        """How many steps are done, and how many to take next."""
        return ((done, min(size, self.steps - done)) for done in range(0, self.steps, size))

    def record(
        self, start: Floats, chunks: Iterable[tuple[int, Floats]], progress: Callable[[float], None]
    ) -> Floats:
        """The states at `times`, from an integrator's chunks: the steps done, and the next states."""
        records = [start[None]]
        for done, chunk in chunks:
            if not np.isfinite(chunk[-1]).all():
                raise InputError(f"the run overflowed with steps of {self.step:g}; give a shorter step")
            records.append(chunk[(-done - 1) % self.stride :: self.stride].copy())
            progress((done + len(chunk)) / self.steps)
        return np.concatenate(records)


@contextmanager
def refusal_is_undecided() -> Iterator[None]:
    """Turn an `InputError` into `Undecided`: a confirming run that cannot be made is not the user's error."""
    try:
        yield
    except InputError as error:
        raise Undecided(str(error).partition("; ")[0], "skipped") from None
