"""Findings along the first axis: narrow down each change, then read off the stretches with none."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise
from typing import Generic, TypeVar

from syncert.workflows.decimals import short_middle

T = TypeVar("T")
Mark = tuple[float, T]
"""A value of the first axis, and what was found there."""

_MOST_INTERPOLATIONS = 8
"""If so many steps have not closed in, the excess is far from linear, and halving is surer."""


@dataclass(frozen=True, eq=False)
class Track(Generic[T]):
    """What one claim proves, or whether simulation sees one property, along the first axis."""

    name: str
    """Of the claim or the property."""
    rest: tuple[float, ...]
    """The value on the second axis, if there is one."""
    marks: tuple[Mark[T], ...]

    @property
    def at(self) -> float | None:
        return self.rest[0] if self.rest else None

    def gaps(self, changes: Callable[[T, T], bool]) -> Iterator["Track[T]"]:
        """Each pair of neighbours between which something changes."""
        return (replace(self, marks=(a, b)) for a, b in pairwise(self.marks) if changes(a[1], b[1]))


def narrow(
    left: Mark[T],
    right: Mark[T],
    probe: Callable[[float], T | None],
    changes: Callable[[T, T], bool],
    width: float,
    excess: Callable[[T], float | None] = lambda _: None,
    report: Callable[[Mark[T]], None] = lambda _: None,
) -> list[Mark[T]]:
    """The marks to put between two, so that neighbours that `changes` tells apart lie within `width`.

    A middle unlike both sides has both halves narrowed, which finds a window between two points of the grid.
    `probe` gives None where it cannot look. `excess` is a smooth figure that is 0 at a change, if known.
    `report` is told of each mark as it is found.
    """

    def between(a: Mark[T], b: Mark[T], depth: int) -> list[Mark[T]]:
        if b[0] - a[0] <= width or not changes(a[1], b[1]):
            return []
        linear = depth < _MOST_INTERPOLATIONS
        aim = _interpolated(a[0], b[0], excess(a[1]), excess(b[1]), width) if linear else None
        value = short_middle(a[0], b[0]) if aim is None else aim
        found = None if value is None else probe(value)
        if value is None or found is None:
            return []
        report(mark := (value, found))
        return [*between(a, mark, depth + 1), mark, *between(mark, b, depth + 1)]

    return between(left, right, 0)


def _interpolated(a: float, b: float, at_a: float | None, at_b: float | None, width: float) -> float | None:
    """False position, pushed a little towards the farther end so that both ends close in."""
    if at_a is None or at_b is None or not at_a * at_b < 0:
        return None
    root = a + (b - a) * at_a / (at_a - at_b)
    push = max(0.7 * width, 0.2 * (b - a) * ((b - a) / max(abs(a), abs(b))))
    value = short_middle(root, root + push if root - a < b - root else root - push)
    return value if value is not None and a < value < b else None


def finest(tolerance: float, a: float, b: float) -> float:
    """The tolerance between two values: relative below 1, since time constants may be given in seconds."""
    return tolerance * min(1, least_size(a, b))


def least_size(a: float, b: float) -> float:
    """The smaller magnitude of two different values, leaving out 0."""
    return min(abs(value) for value in (a, b) if value)


def runs(flags: Sequence[object]) -> Iterator[tuple[int, int]]:
    """The first and last position of each run of equal, true entries."""
    for flag, group in groupby(range(len(flags)), flags.__getitem__):
        if flag:
            positions = list(group)
            yield positions[0], positions[-1]
