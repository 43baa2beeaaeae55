"""Initial states: the model's own, the ones likeliest to break a claim, and random ones."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, count, islice

import numpy as np

from syncert.integrators.rate import System
from syncert.network.clusters import Clustering
from syncert.simulation.clusters import splits
from syncert.types import Floats, Mask

OWN = "the model's own state"
_MOST_DIRECTIONS = 3
_RANDOM = 3


@dataclass(frozen=True, eq=False)
class Starts:
    names: tuple[str, ...]
    state: Floats
    """By row of the state, cell and run."""

    def __len__(self) -> int:
        return len(self.names)

    @property
    def own(self) -> Mask:
        return np.array([name == OWN for name in self.names])

    @classmethod
    def typical(cls, system: System, rng: np.random.Generator, wanted: int) -> "Starts":
        """The model's own state or a random one, then the extreme ones, then more random ones."""
        random = _random(system, rng)
        first = list(_own(system)) or [next(random)]
        return cls._of(system, list(islice(chain(first, _extreme(system), random), wanted)))

    @classmethod
    def adversarial(
        cls,
        system: System,
        rng: np.random.Generator,
        directions: Sequence[Floats],
        wanted: int | None = None,
        clusters: Clustering | None = None,
    ) -> "Starts":
        chosen = [*_own(system), *_extreme(system), *_along(system, directions), *_apart(system, clusters)]
        every = chain(chosen, _random(system, rng))
        return cls._of(system, list(islice(every, wanted or len(chosen) + _RANDOM)))

    @classmethod
    def _of(cls, system: System, named: Sequence[tuple[str, Floats]]) -> "Starts":
        starts = cls(tuple(name for name, _ in named), at_rest(system, np.array([S for _, S in named]).T))
        if system.model.initial_slope is not None:
            starts.state[1][:, starts.own] += system.model.initial_slope[:, None]
        return starts


def at_rest(system: System, S: Floats) -> Floats:
    """The state with this S and, for the alpha kernel, Ṡ = 0."""
    return np.array([S / system.tau[:, None] ** k for k in range(system.order)])


def state_along(system: System, direction: Floats) -> Floats | None:
    """The admissible state in `direction`, scaled until one cell reaches its ceiling."""
    S = np.abs(direction) if system.model.activation.non_negative else direction
    with np.errstate(all="ignore"):
        S = S / np.abs(S).max()
        S = S / np.abs(S / _ceiling(system)).max()
    return S if np.isfinite(S).all() else None


def _ceiling(system: System) -> Floats:
    """The most that a cell can sustain or, if f is unbounded, well above what the input calls for."""
    f = system.model.activation
    return np.minimum(system.gain * f.f_max, 1e120) if f.bounded else 3 * system.unit


def _own(system: System) -> Iterator[tuple[str, Floats]]:
    if system.model.initial is not None:
        yield OWN, system.model.initial


def _extreme(system: System) -> Iterator[tuple[str, Floats]]:
    top, inhibitory = _ceiling(system), system.model.network.partition.I
    high = "at its ceiling" if system.model.activation.bounded else "high"
    if inhibitory.any() and not inhibitory.all():
        yield f"E {high} and I at 0", top * ~inhibitory
        yield f"I {high} and E at 0", top * inhibitory
    else:
        yield f"every cell {high}", top
    yield "every cell at 0", 0 * top


def _apart(system: System, clusters: Clustering | None) -> Iterator[tuple[str, Floats]]:
    top, lowest = _ceiling(system), 0 if system.model.activation.non_negative else -1
    for name, cells in splits(clusters) if clusters else ():
        yield f"{name} high", top * np.where(cells, 1, lowest)


def _along(system: System, directions: Sequence[Floats]) -> Iterator[tuple[str, Floats]]:
    seen: list[Floats] = []
    for direction in directions:
        S = state_along(system, direction)
        if S is not None and not any(np.allclose(S, other, rtol=1e-3, atol=0) for other in seen):
            seen.append(S)
            yield f"most amplified direction {len(seen)}", S
        if len(seen) == _MOST_DIRECTIONS:
            return


def _random(system: System, rng: np.random.Generator) -> Iterator[tuple[str, Floats]]:
    lowest = 0 if system.model.activation.non_negative else -1
    for k in count(1):
        size = system.unit if k % 2 else _ceiling(system)
        yield f"random state {k}", size * rng.uniform(lowest, 1, system.n)
