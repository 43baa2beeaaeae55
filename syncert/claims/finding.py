"""What the checker says about one claim."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, TypeAlias

from syncert.claims.conclusion import Conclusion, Refutation
from syncert.frozen import Frozen
from syncert.models import Model
from syncert.types import Floats, Mask

Remedy: TypeAlias = Mapping[str, Any]
"""Keys of the model file to set together, such as {"scale": 0.5}. None leaves the value to the user."""


class Status(StrEnum):
    """The checker's judgement of one claim.

    `not-met` says that the claim's condition fails. It does not say that its conclusion is false.

    >>> syncert.verify("example:hou-6cell")["hou-2"].status is syncert.Status.CERTIFIED
    True
    """

    CERTIFIED = "certified"
    CONDITIONAL = "conditional"
    NOT_MET = "not-met"
    NOT_APPLICABLE = "not-applicable"
    INCONCLUSIVE = "inconclusive"


@dataclass(frozen=True, eq=False)
class Finding(Frozen):
    """Only the checker and the claims make one."""

    status: Status
    reason: str
    """The step that decided it, as a clause with no capital and no full stop."""
    conclusion: Conclusion | None = None
    """What holds, if certified or conditional; what could at best be shown, if inconclusive."""
    gain: tuple[float, float] | None = None
    """Bounds on the number that the claim's condition needs below 1."""
    cause: str | None = None
    """Why it is inconclusive: boundary, skipped, time-limit, memory, solver or unchecked."""
    culprits: Mask | None = None
    """The cells that break a hypothesis or a condition."""
    excess: Floats | None = None
    """By how much each cell breaks it, roughly, where that has a size."""
    direction: Floats | None = None
    """The state that the loop amplifies most: the Perron vector or the witness, over all cells."""
    radius: tuple[float, float] | None = None
    """Bounds on the gain of a loop that matters to the claim, though it is not the claim's condition."""
    weight_margin: float | None = None
    """The conclusion's property holds with all weights multiplied by any factor from 1 up to this."""
    formerly: Status | None = None
    """The weaker status that release 0.1 gave the same proof, and that its certificates state."""
    remedies: tuple[Remedy, ...] = ()
    """Changes that might let the claim apply. They are untried."""
    refutations: tuple[Refutation, ...] = ()
    """What the proof shows to be false, whatever the claim's own status."""
    member: Model | None = None
    """Of a family: the member for which the claim is not met."""
    figures: Mapping[str, Any] = field(default_factory=dict)
    """More JSON values to show in the result. They are for display: no decision may read them."""
