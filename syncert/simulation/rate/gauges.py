"""How far runs are from a conclusion. Each gauge names the nearest state at which the conclusion is true."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from syncert.claims.finding import Limit, Property
from syncert.integrators.rate import System
from syncert.simulation.contract import Promise
from syncert.simulation.rate.runs import Window
from syncert.simulation.rate.starts import Starts, along
from syncert.types import Floats, Mask

CLOSE = 1e-6
"""A cell has arrived when it is this near, as a share of its greatest size."""


class Gauge(ABC):
    failure: str
    """What a cell does that does not arrive. It takes the distance."""

    @abstractmethod
    def nearest(self, S: Floats) -> Floats:
        """For S by time, cell and run, something that broadcasts to it."""

    def gap(self, window: Window) -> Floats:
        """The greatest distance in the window, by cell and run."""
        return np.asarray(np.abs(window.S - self.nearest(window.S)).max(axis=0))

    def scale(self, window: Window) -> Floats:
        return window.peak

    def share(self, window: Window) -> Floats:
        return self.gap(window) / self.scale(window)


@dataclass(frozen=True, eq=False)
class Box(Gauge):
    lo: Floats
    hi: Floats
    failure: str = "stays {} outside its interval"

    @classmethod
    def silence(cls, cells: Mask) -> "Box":
        free = np.where(cells, 0.0, np.inf)[:, None]
        return cls(-free, free, "stays active, at up to {}")

    def nearest(self, S: Floats) -> Floats:
        return np.clip(S, self.lo, self.hi)

    def gap(self, window: Window) -> Floats:
        return np.maximum(np.maximum(window.hi - self.hi, self.lo - window.lo), 0)


@dataclass(frozen=True, eq=False)
class Agreement(Gauge):
    """No two of the cells differ by more than `spread`."""

    cells: Mask
    spread: float = 0.0
    failure = "stays up to {} too far from the middle of the cells"

    def nearest(self, S: Floats) -> Floats:
        among = S[:, self.cells]
        middle = (among.min(axis=1, keepdims=True) + among.max(axis=1, keepdims=True)) / 2
        return np.where(
            self.cells[:, None], np.clip(S, middle - self.spread / 2, middle + self.spread / 2), S
        )

    def scale(self, window: Window) -> Floats:
        return np.where(self.cells[:, None], window.peak[self.cells].max(axis=0), window.peak)


@dataclass(frozen=True, eq=False)
class Rest(Gauge):
    cells: Mask
    failure = "keeps swinging by {}"

    def nearest(self, S: Floats) -> Floats:
        return np.where(self.cells[:, None], (S.min(axis=0) + S.max(axis=0)) / 2, S)

    def gap(self, window: Window) -> Floats:
        return (window.hi - window.lo) / 2 * self.cells[:, None]


@dataclass(frozen=True, eq=False)
class Together(Gauge):
    """Every run follows one of them."""

    run: int
    failure = "stays up to {} from its path in another run"

    @classmethod
    def of(cls, starts: Starts) -> "Together":
        """The run from 0 leads: it may sit on an unstable equilibrium, and must not be pushed off."""
        return cls(int(np.abs(starts.state[0]).max(axis=0).argmin()))

    def nearest(self, S: Floats) -> Floats:
        return S[:, :, [self.run]]

    def scale(self, window: Window) -> Floats:
        return np.maximum(window.peak, window.peak[:, [self.run]])


def gauges_of(promise: Promise, system: System, starts: Starts) -> Iterator[Gauge]:
    """All that must close for the conclusion to be true."""
    shown, everyone = promise.conclusion, np.ones(system.n, bool)
    cells = everyone if shown.cells is None else shown.cells
    if shown.interval is not None:
        yield Box(shown.interval[0][:, None], shown.interval[1][:, None])
    # Where nothing varies in time, a run and the same run later are two runs, so entrainment means rest.
    entrained = shown.property is Property.ENTRAINMENT and system.autonomous
    if shown.limit is Limit.CONSTANT or shown.property is Property.MULTISTABILITY or entrained:
        yield Rest(cells)
    if shown.limit is Limit.SILENCE:
        yield Box.silence(cells)
    elif shown.limit is not None or shown.spread is not None:
        yield Agreement(cells, shown.spread or 0.0)
    elif (implied := gauge_of(shown.property, system, starts)) and shown.interval is None:
        yield implied
    if shown.property is Property.MULTISTABILITY and promise.direction is not None:
        yield from _equilibrium(along(system, promise.direction), starts)


def gauge_of(wanted: Property, system: System, starts: Starts) -> Gauge | None:
    """None if the property makes no sense here. A lone cell has none to agree with, and must fall silent."""
    parts, everyone = system.model.network.partition, np.ones(system.n, bool)
    if wanted is Property.ENTRAINMENT:
        return Together.of(starts)
    cells = {
        Property.FULL_SYNC: everyone,
        Property.NEAR_SYNC: everyone,
        Property.PARTIAL_SYNC: parts.core,
        Property.EXCITATORY_SILENCE: parts.E,
    }.get(wanted, ~everyone)
    if not cells.any():
        return None
    return (
        Box.silence(cells) if wanted is Property.EXCITATORY_SILENCE or cells.sum() == 1 else Agreement(cells)
    )


def _equilibrium(S: Floats | None, starts: Starts) -> Iterator[Gauge]:
    """The run that starts on the line of equilibria must not leave its place."""
    if S is not None:
        free = np.where((starts.state[0] == S[:, None]).all(axis=0), 0.0, np.inf)
        yield Box(S[:, None] - free, S[:, None] + free, "moves {} away from a supposed equilibrium")
