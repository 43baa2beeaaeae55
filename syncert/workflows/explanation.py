"""Why a model is not certified and what would mend it, or how much room a certified one has."""

import builtins
from collections.abc import Mapping
from dataclasses import asdict, dataclass

from syncert import lazy
from syncert.types import Json

LISTED = 20
"""The most cells or edges in one ranking."""


@dataclass(frozen=True)
class Breach:
    """A hypothesis or a condition that some cells break."""

    claims: tuple[str, ...]
    reason: str
    count: int
    cells: tuple[tuple[str, float | None], ...]
    """The worst of the `count` cells, each with its excess where that has a size."""

    def to_json(self) -> Json:
        cells = [{"cell": cell, "excess": excess} for cell, excess in self.cells]
        return {"claims": list(self.claims), "reason": self.reason, "count": self.count, "cells": cells}


@dataclass(frozen=True)
class Loop:
    """What carries a claim's gain. A share is ∂ log gain / ∂ log weight, and all shares sum to 1."""

    claim: str
    cells: tuple[tuple[str, float], ...]
    """Each with the summed share of its incoming edges."""
    edges: tuple[tuple[str, str, float], ...]
    """The presynaptic cell, the postsynaptic cell and the share."""

    def to_json(self) -> Json:
        cells = [{"cell": cell, "share": share} for cell, share in self.cells]
        edges = [{"pre": pre, "post": post, "share": share} for pre, post, share in self.edges]
        return {"claim": self.claim, "cells": cells, "edges": edges}


@dataclass(frozen=True)
class Change:
    """Settings at which the checker found the goal met, with all others as they are."""

    values: Mapping[str, float]
    """For `model.with_values`."""
    claim: str
    property: str
    threshold: bool
    """Whether the goal was seen to fail just beyond. If not, the search stopped short of the threshold."""
    limit: str | None = None
    """What the cells then converge to."""
    method: str | None = None
    """The method to use in place of the one that was asked for."""
    replaces_range: bool = False
    """Whether one value takes the place of a family's range, so that the change speaks of fewer members."""

    @builtins.property
    def removes_input(self) -> bool:
        """Whether it takes away the drive of some cells."""
        return any(key.startswith("input") and value <= 0 for key, value in self.values.items())

    def to_json(self) -> Json:
        return asdict(self) | {"flags": lazy.render.explanation.flags(self)}


@dataclass(frozen=True)
class SingleLesion:
    """What the removal of one cell leaves in the way of a claim."""

    cell: str
    claim: str
    gain: float | None
    """The checker's upper bound, or an estimate if the lesion was not `checked`."""
    in_the_way: int | None
    """Where no gain is at fault: how many cells still break a hypothesis, or are not proven silent."""
    checked: bool
    certifies: bool
    """Whether the checker found the goal met."""


@dataclass(frozen=True)
class Ablation:
    """Cells without which the checker found the goal met."""

    cells: tuple[str, ...]
    """For `syncert.ablate`."""
    claim: str
    property: str
    limit: str | None
    choices: tuple[str, ...] | None
    """For `network.ablate`, with any cells that it has already. None if the flag cannot spell them."""

    def to_json(self) -> Json:
        shown = {"claim": self.claim, "property": self.property, "limit": self.limit}
        return {"cells": list(self.cells), **shown, "flags": lazy.render.explanation.ablate_flag(self)}


@dataclass(frozen=True)
class PinnedRange:
    """What the checker finds with one kind of unknown as in the centre, and the others as they are."""

    kind: str
    """One of "signs", "weights", "tau", "b" and "dose"."""
    gain: float | None
    """An upper bound for every member that is left."""
    in_the_way: int | None
    certifies: bool


@dataclass(frozen=True)
class Enough:
    """With these unknowns as in the centre, the checker found the goal met by every member that is left."""

    kinds: tuple[str, ...]
    """Each pinned throughout."""
    signs: tuple[str, ...]
    """Cells, taken as excitatory."""
    edges: tuple[tuple[str, str], ...]
    """The presynaptic and the postsynaptic cell."""
    claim: str

    def to_json(self) -> Json:
        edges = [{"pre": pre, "post": post} for pre, post in self.edges]
        return {"kinds": list(self.kinds), "signs": list(self.signs), "edges": edges, "claim": self.claim}


@dataclass(frozen=True)
class Measurements:
    """What to measure next, for a family that is not certified."""

    centre: str | None
    """The claim that certifies the family's centre. None if the centre is not certified either."""
    claim: str | None = None
    """The claim that the rankings are about. None if none that holds at the centre could for a family."""
    ranges: tuple[PinnedRange, ...] = ()
    """The kinds of unknown, if there are several, with the most telling first."""
    signs: tuple[tuple[str, float], ...] = ()
    """Cells of either sign, each with its estimated share of what all the unknown signs cost."""
    edges: tuple[tuple[str, str, float], ...] = ()
    """The same for the uncertain weights."""
    enough: Enough | None = None

    def to_json(self) -> Json:
        return {
            "centre": self.centre,
            "claim": self.claim,
            "ranges": [asdict(one) for one in self.ranges],
            "signs": [{"cell": cell, "share": share} for cell, share in self.signs],
            "edges": [{"pre": pre, "post": post, "share": share} for pre, post, share in self.edges],
            "enough": self.enough and self.enough.to_json(),
        }


@dataclass(frozen=True)
class Explanation:
    """Why a model is not certified and what would change that, or how much room a certified one has.

    >>> result = syncert.verify("example:hou-6cell", explain=True)
    >>> isinstance(result.explanation, syncert.Explanation)
    True
    """

    lines: tuple[str, ...]
    """The gist, in a few short sentences."""
    loop: Loop | None = None
    """The cells and edges that carry the gain of the claim nearest to holding, by estimate."""
    breaches: tuple[Breach, ...] = ()
    """The cells that break a hypothesis or a condition, worst first."""
    suggestions: tuple[Change, ...] = ()
    """The least changes found that certify a model which is not certified."""
    margins: tuple[Change, ...] = ()
    """The furthest changes found that a certified model withstands."""
    complete: bool = True
    """False if changes were left untried, for their cost or for the time limit."""
    lesions: tuple[SingleLesion, ...] = ()
    """Single lesions, the most helpful first."""
    ablation: Ablation | None = None
    """A few cells whose removal certifies a model which is not certified."""
    family: Measurements | None = None
    """For a family that is not certified. All the other findings hold for every member."""

    def __str__(self) -> str:
        return "\n".join(self.lines)

    def to_json(self) -> Json:
        """Its entry under "explanation" in the JSON."""
        return {
            "lines": list(self.lines),
            "loop": self.loop and self.loop.to_json(),
            "breaches": [breach.to_json() for breach in self.breaches],
            "suggestions": [change.to_json() for change in self.suggestions],
            "margins": [change.to_json() for change in self.margins],
            "complete": self.complete,
            "lesions": [asdict(lesion) for lesion in self.lesions],
            "ablation": self.ablation and self.ablation.to_json(),
            "family": self.family and self.family.to_json(),
        }
