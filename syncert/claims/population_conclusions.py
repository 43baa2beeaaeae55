"""What the claims about mean fields, the propofol field and bursting columns conclude.

An `Ends` holds a proven lower and upper bound.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal, NamedTuple, TypeAlias

from syncert.claims.conclusion import Conclusion, Property
from syncert.types import Json

Ends: TypeAlias = tuple[float, float]
Sense: TypeAlias = Literal["in the mean", "in mean square", "almost surely"]


class LocatedState(NamedTuple):
    """An equilibrium of the sigmoid mean field. `stable` is None if that could not be told."""

    type: str
    stable: bool | None
    E: Ends
    I: Ends


@dataclass(frozen=True, eq=False)
class InvariantBox(Conclusion):
    """Every orbit tends to the box from the origin to `corner`, an (E, I)."""

    corner: tuple[Fraction, ...]


@dataclass(frozen=True, eq=False)
class Equilibria(Conclusion):
    """Of exactly `total` equilibria, those that the property is about: the stable ones, or else all."""

    states: tuple[LocatedState, ...]
    total: int


@dataclass(frozen=True, eq=False)
class HopfPoints(Conclusion):
    """For each pair, the equilibrium has a Hopf point while the parameter `key` is within the bracket."""

    key: str
    points: tuple[tuple[Ends, LocatedState], ...]


@dataclass(frozen=True, eq=False)
class Convergence(Conclusion):
    """Every start tends to an equilibrium, and the model's own to `point`. There is one, or a line."""

    point: tuple[Fraction, Fraction]
    sense: Sense
    unique: bool


@dataclass(frozen=True, eq=False)
class CommonLimit(Conclusion):
    """E and I tend to one value. The model's start tends to `point`, or if it `may_drop`, perhaps to 0."""

    point: tuple[Fraction, Fraction]
    may_drop: bool


class RestingState(NamedTuple):
    """Of the propofol field. `branch` is top, middle or bottom, or empty if there is no other state."""

    V: Ends
    branch: str


@dataclass(frozen=True, eq=False)
class RestingStates(Conclusion):
    """The field has exactly `count` uniform resting states: at these `potentials`, if they were located."""

    count: int
    potentials: tuple[Ends, ...] = ()


@dataclass(frozen=True, eq=False)
class DecayingModes(Conclusion):
    """The linearized field decays at the model's listed wave numbers, at all, or at all for any delays."""

    state: RestingState
    modes: Literal["listed", "all", "any-delay"]


@dataclass(frozen=True, eq=False)
class GrowingMode(Conclusion):
    """The linearized field grows at this wave number. `oscillatory` is None if that could not be told."""

    state: RestingState
    wave_number: float
    oscillatory: bool | None


@dataclass(frozen=True, eq=False)
class RisingPower(Conclusion):
    """The EEG power at 0 Hz rises with the dose."""

    state: RestingState


@dataclass(frozen=True, eq=False)
class CloseGates(Conclusion):
    """In the limit no two gates differ by more than `spread`."""

    columns: int
    spread: float

    @property
    def vacuous(self) -> bool:
        return self.spread >= 1

    def shows(self, wanted: Property, tolerance: float) -> bool:
        return super().shows(wanted, tolerance) and self.spread <= tolerance and not self.vacuous

    def to_json(self, labels: Sequence[str]) -> Json:
        return super().to_json(labels) | {"spread": self.spread}


@dataclass(frozen=True, eq=False)
class StuckGates(Conclusion):
    """In the limit the least substrate grows at `least_supply` or faster, so every gate tends to 1."""

    least_supply: float
