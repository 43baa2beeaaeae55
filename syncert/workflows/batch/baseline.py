"""What got worse since an earlier run."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal

from syncert.claims.conclusion import Property
from syncert.claims.finding import Status
from syncert.errors import InputError
from syncert.figures import at_least
from syncert.validation import non_negative
from syncert.workflows.batch.record import ClaimRecord, Record

MARGIN_DROP = 0.1

_STRENGTH = {Status.CERTIFIED: 2, Status.CONDITIONAL: 1}
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Regression:
    file: str
    kind: Literal["lost-file", "lost-claim", "margin"]
    claim: str | None
    text: str


def checked_margin_drop(margin_drop: float) -> float:
    if non_negative(margin_drop, "--margin-drop") > 1:
        raise InputError(f"--margin-drop is {margin_drop:g}, but should be from 0 to 1, such as 0.1 for 10%")
    return margin_drop


def compare(before: Iterable[Record], after: Iterable[Record], margin_drop: float) -> tuple[Regression, ...]:
    now = {record.file: record for record in after}
    return tuple(found for old in before for found in _of_file(old, now.get(old.file), margin_drop))


def _of_file(old: Record, new: Record | None, margin_drop: float) -> Iterator[Regression]:
    if new is None:
        yield Regression(old.file, "lost-file", None, "The file is in the baseline, but not in this run.")
        return
    claims = {claim.id: claim for claim in new.claims}
    for was in old.claims:
        if was.status not in _STRENGTH:
            continue
        now = claims.get(was.id)
        if loss := _loss(was, now):
            yield Regression(old.file, "lost-claim", was.id, f"{was.id} {loss}.")
        elif now and (shrinkage := _shrinkage(_margin(was), _margin(now), margin_drop)):
            yield Regression(old.file, "margin", was.id, f"The margin of {was.id} {shrinkage}.")


def _loss(was: ClaimRecord, now: ClaimRecord | None) -> str | None:
    if now is None:
        return f"was {was.status}, and now has no result"
    if _STRENGTH.get(now.status, 0) < _STRENGTH[was.status]:
        return f"was {was.status}, and is now {now.status}"
    if _rank(now.property) > _rank(was.property):
        return f"showed {was.property}, and now only {now.property}"
    return None


def _rank(shown: Property) -> int:
    """0 for the strongest property. Being bounded follows from all the others, so it comes last."""
    return len(Property) if shown is Property.BOUNDED else list(Property).index(shown)


def _margin(claim: ClaimRecord) -> float | None:
    """A claim whose gain is not proportional to the weights still has 1/gain to lose."""
    if claim.status is Status.CERTIFIED and claim.gain_margin() is None and claim.gain:
        return 1 / claim.gain[1]
    return claim.gain_margin()


def _shrinkage(was: float | None, now: float | None, margin_drop: float) -> str | None:
    if was is None or now is None or margin_drop == 1:
        return None
    # What counts is the room above 1: from 1.01 to 1.001 nine tenths of it are gone.
    if now * (1 + _ROUNDING) - 1 >= (was - 1) * (1 - margin_drop):
        return None
    before = "unlimited" if was == math.inf else f"×{at_least(was)}"
    return f"shrank from {before} to ×{at_least(now)}, losing more than {margin_drop * 100:g}% of its room"
