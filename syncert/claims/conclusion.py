"""What a claim says will happen. Each sort of conclusion is a type that holds data and no words.

`render` puts it into a sentence, `simulation` tries to break it, and the goal asks what it `shows`.
"""

import builtins
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from enum import StrEnum
from typing import TYPE_CHECKING, Literal, TypeAlias

import numpy as np

from syncert import lazy
from syncert.frozen import Frozen
from syncert.models import Model
from syncert.types import Floats, Json, Mask


class Property(StrEnum):
    """What a user may require of a model, in the order in which they head a result.

    >>> syncert.verify("example:hou-6cell", require=syncert.Property.PARTIAL_SYNC).certified
    True
    """

    FULL_SYNC = "full-sync"
    PARTIAL_SYNC = "partial-sync"
    EXCITATORY_SILENCE = "excitatory-silence"
    LOCAL_SYNC = "local-sync"
    GLOBAL_STABILITY = "global-stability"
    MULTISTABILITY = "multistability"
    NEAR_SYNC = "near-sync"
    ENTRAINMENT = "entrainment"
    CLUSTER_SYNC = "cluster-sync"
    NEAR_CLUSTER_SYNC = "near-cluster-sync"
    SEMISTABILITY = "semistability"
    OSCILLATION = "oscillation"
    LOCAL_STABILITY = "local-stability"
    INSTABILITY = "instability"
    BOUNDED = "bounded"
    EQUILIBRIA = "equilibria"
    DOSE_RESPONSE = "dose-response"


_IMPLIED = {
    Property.CLUSTER_SYNC: (Property.NEAR_CLUSTER_SYNC,),
    Property.FULL_SYNC: (Property.PARTIAL_SYNC, Property.LOCAL_SYNC, Property.NEAR_SYNC),
    Property.GLOBAL_STABILITY: (Property.LOCAL_STABILITY,),
}


class Limit(StrEnum):
    """What the cells converge to."""

    SILENCE = "silence"
    CONSTANT = "constant"
    PATH = "common-path"


class Scope(StrEnum):
    """When a rate holds."""

    ALWAYS = "always"
    EVENTUALLY = "eventually"
    OWN_START = "from-the-initial-state"
    LOCALLY = "near-an-equilibrium"


Norm: TypeAlias = Literal["cells", "differences", "deviations"]
"""With the claim's P, ‖y(t)‖_P ≤ exp(−εt)·‖y(0)‖_P for y = S, S_i − S_(i+1), or S less its mean."""


@dataclass(frozen=True, eq=False)
class Conclusion(Frozen):
    """A property with no particulars. That is all that is known of what an undecided claim might show."""

    property: Property
    _: KW_ONLY
    limit: Limit | None = None
    rate: float | None = None
    """ε: the distance to the limit is at most C·exp(−εt); in mean square, its square has the rate 2ε."""
    scope: Scope = Scope.ALWAYS
    norm: Norm | None = None

    @builtins.property
    def text(self) -> str:
        """A sentence, such as "All 279 cells fall silent"."""
        return lazy.render.conclusions.sentence(self)

    @builtins.property
    def vacuous(self) -> bool:
        """Whether it would hold with no theorem at all. It then meets no goal."""
        return False

    @builtins.property
    def trivial(self) -> bool:
        """Whether it should not lead a result, as when clusters agree only by falling silent."""
        return self.vacuous

    def shows(self, wanted: Property, tolerance: float) -> bool:
        """Whether `wanted` follows. Cells within `tolerance` of each other count as nearly synchronous."""
        synchrony = self.property in (Property.FULL_SYNC, Property.PARTIAL_SYNC)
        if wanted is Property.EXCITATORY_SILENCE and synchrony:
            return self.limit is Limit.SILENCE
        return wanted is self.property or wanted in _IMPLIED.get(self.property, ())

    def silent(self, n: int) -> Mask:
        """Which of the network's n cells tend to 0."""
        return np.full(n, self.limit is Limit.SILENCE)

    def to_json(self, labels: Sequence[str]) -> Json:
        """Its part of a claim's entry in a result."""
        scope = {} if self.rate is None else {"rate_holds": str(self.scope)}
        return {"limit": self.limit and str(self.limit), **scope}

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> object:
            # Programs written for 0.1 read these of any conclusion. Our own code asks for the type instead.
            if name in _OF_ANY_CONCLUSION:
                return _OF_ANY_CONCLUSION[name]
            return object.__getattribute__(self, name)


_OF_ANY_CONCLUSION = {"cells": None, "spread": None, "interval": None, "mean_square": False, "covers_E": True}


@dataclass(frozen=True, eq=False)
class Refutation(Conclusion):
    """`property` is false: some admissible run lacks it."""

    _: KW_ONLY
    gap: float | None = None
    """Of a property that has a tolerance: the run keeps two cells this far apart."""
    member: Model | None = None
    """Of a family: the member that has the run."""

    def shows(self, wanted: Property, tolerance: float) -> bool:
        return False

    def refutes(self, tolerance: float) -> bool:
        return self.gap is None or self.gap > tolerance


@dataclass(frozen=True, eq=False)
class Silence(Conclusion):
    """These cells tend to 0."""

    cells: Mask
    _: KW_ONLY
    limit: Limit | None = Limit.SILENCE
    covers_E: bool = True
    """False in a network with no excitatory cell, of whose silence nothing is then claimed."""
    mixed: tuple[str, ...] = ()
    """The cells that also excite, and of which `excitatory-silence` says nothing."""
    mean_square: bool = False

    def shows(self, wanted: Property, tolerance: float) -> bool:
        covered = self.covers_E or wanted is not Property.EXCITATORY_SILENCE
        return covered and super().shows(wanted, tolerance)

    def silent(self, n: int) -> Mask:
        return self.cells


@dataclass(frozen=True, eq=False)
class Agreement(Conclusion):
    """These cells approach each other, on a constant or on a common path."""

    cells: Mask
    _: KW_ONLY
    limit: Limit | None = Limit.PATH


@dataclass(frozen=True, eq=False)
class NearAgreement(Conclusion):
    """In the limit no two of these cells differ by more than `spread`."""

    cells: Mask
    spread: float
    width: float = np.inf
    """Of the range that the activation confines each cell to."""

    @property
    def vacuous(self) -> bool:
        return self.spread >= self.width

    def shows(self, wanted: Property, tolerance: float) -> bool:
        return super().shows(wanted, tolerance) and self.spread <= tolerance and not self.vacuous

    def to_json(self, labels: Sequence[str]) -> Json:
        return super().to_json(labels) | {"spread": self.spread, "vacuous": self.vacuous}


@dataclass(frozen=True, eq=False)
class Box(Conclusion):
    """Each cell ends up between two bounds."""

    interval: tuple[Floats, Floats]
    silence: Silence | None = None
    """If all cells, the core or E are silent, that conclusion. The box then has its property and limit."""
    sweeps: int = 0
    """How many times the bounds were narrowed. A run needs about as many time constants to get there."""
    spared: int = 0
    """About how many more sweeps a jump stood for."""

    @property
    def cells(self) -> Mask | None:
        """The cells that reach the limit."""
        return None if self.silence is None else self.silence.cells

    def shows(self, wanted: Property, tolerance: float) -> bool:
        return wanted is Property.BOUNDED or bool(self.silence and self.silence.shows(wanted, tolerance))

    def silent(self, n: int) -> Mask:
        return np.asarray((self.interval[0] == 0) & (self.interval[1] == 0))

    def to_json(self, labels: Sequence[str]) -> Json:
        ends = np.column_stack(self.interval).tolist()
        silent = [label for label, both in zip(labels, ends, strict=True) if both == [0, 0]]
        return super().to_json(labels) | {"silent": silent, "intervals": dict(zip(labels, ends, strict=True))}


@dataclass(frozen=True, eq=False)
class Entrainment(Conclusion):
    """Any two runs under the same input approach each other."""


@dataclass(frozen=True, eq=False)
class Continuum(Conclusion):
    """Every run settles at one of a continuum of stable equilibria, which holds each multiple of `state`."""

    state: Floats
