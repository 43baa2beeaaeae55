"""Runs that prove a property false.

A property is said of every admissible run, so one run that lacks it refutes it.

- A run that ends up in a box refutes `excitatory-silence` if the box keeps an excitatory cell away from 0.
  It refutes `full-sync` if the box keeps two cells apart, `partial-sync` if both are in the core, and
  `near-sync` at every tolerance below their distance. An equilibrium, stable or not, is such a run.
- Two runs in disjoint boxes, under one input, never approach each other. Nor, with no delays, do most runs
  approach an unstable equilibrium, as `neighbourhood` proves. Either refutes `entrainment` and
  `global-stability`.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

import numpy as np

from syncert.claims.conclusion import Box, Conclusion, Property, Refutation
from syncert.models.rate import RateModel
from syncert.proofs.real import Real, below
from syncert.types import Floats, Mask

Bounds: TypeAlias = tuple[Floats, Floats]
"""A lower and an upper bound on each cell's S."""
Witness: TypeAlias = Literal["envelope", "box", "equilibrium", "unstable equilibrium"]
"""Every run ends up in an envelope; one that starts in a box, or at an equilibrium, stays there."""


@dataclass(frozen=True, eq=False)
class CounterExample(Refutation):
    witness: Witness
    boxes: tuple[Bounds, ...]
    """Bounds on one run, or on each of two that stay apart."""
    cells: tuple[int, ...] = ()
    """The cell that stays away from 0 or from its other run, or the two that stay apart."""
    labels: tuple[str, ...] = ()
    distance: float = 0.0
    """They stay at least this far apart."""
    input: Floats | None = None
    """The constants chosen for the cells whose input is a range."""


def by_one_run(model: RateModel, witness: Witness, box: Bounds) -> Iterator[CounterExample]:
    """What is false, given a run that ends up in `box`."""
    (lo, hi), network = box, model.network
    parts = network.partition

    def example(false: Property, distance: float, *cells: int) -> CounterExample:
        return CounterExample(
            false, witness, (box,), cells, tuple(network.labels[i] for i in cells), distance
        )

    if pair := _furthest_apart(box, np.ones(len(lo), bool)):
        yield example(Property.FULL_SYNC, *pair)
        yield replace(example(Property.NEAR_SYNC, *pair), gap=pair[0])
    if pair := _furthest_apart(box, parts.core):
        yield example(Property.PARTIAL_SYNC, *pair)
    clearance = np.where(parts.E, np.maximum(lo, -hi), 0.0)
    if clearance.max() > 0:
        yield example(Property.EXCITATORY_SILENCE, float(clearance.max()), int(clearance.argmax()))


def by_limits(model: RateModel, shown: Conclusion) -> tuple[CounterExample, ...]:
    """What is false, if `shown` bounds where every run ends up."""
    return strongest(by_one_run(model, "envelope", shown.interval)) if isinstance(shown, Box) else ()


def by_two_runs(model: RateModel, witness: Witness, one: Bounds, other: Bounds) -> list[CounterExample]:
    """What is false, given a run in each box under one input. Nothing is, if the boxes meet."""
    gaps = np.maximum(one[0] - other[1], other[0] - one[1])
    cell = int(gaps.argmax())
    distance = max(_gap(one[0][cell], other[1][cell]), _gap(other[0][cell], one[1][cell]))
    if not distance > 0:
        return []
    labels = (model.network.labels[cell],)
    return [CounterExample(false, witness, (one, other), (cell,), labels, distance) for false in _SETTLING]


def by_instability(box: Bounds) -> list[CounterExample]:
    """What is false, given an unstable equilibrium in `box`."""
    return [CounterExample(false, "unstable equilibrium", (box,)) for false in _SETTLING]


def strongest(examples: Iterable[CounterExample]) -> tuple[CounterExample, ...]:
    """One for each property: that with the greatest distance."""
    ranked = sorted(examples, key=lambda example: example.distance)
    best = {example.property: example for example in ranked}
    return tuple(best[false] for false in Property if false in best)


_SETTLING = (Property.GLOBAL_STABILITY, Property.ENTRAINMENT)


def _furthest_apart(box: Bounds, cells: Mask) -> tuple[float, int, int] | None:
    """The widest proven gap among `cells`, with the cell above it and the one below; None if all may meet."""
    lo, hi = np.where(cells, box[0], -np.inf), np.where(cells, box[1], np.inf)
    high, low = int(lo.argmax()), int(hi.argmin())
    gap = _gap(lo[high], hi[low]) if lo[high] > hi[low] else 0.0
    return (gap, high, low) if gap > 0 else None


def _gap(larger: float, smaller: float) -> float:
    return below(Real.of(float(larger)) - float(smaller))
