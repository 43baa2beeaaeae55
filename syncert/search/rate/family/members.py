"""Members for which a claim is not met, or which refute what the family's bounds leave open."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from syncert.claims.conclusion import Property
from syncert.claims.finding import Status
from syncert.claims.rate.envelope import EnvelopeIteration, box_of
from syncert.claims.rate.family.sector import FamilySlopes
from syncert.claims.rate.inhibition import NoPositiveRow
from syncert.claims.rate.refutation import by_limits
from syncert.errors import InputError
from syncert.models.rate.family import Choice, RateFamily, corners
from syncert.search.attempt import Attempt
from syncert.search.rate.envelope import accepted
from syncert.search.rate.nested import Search, other_claim
from syncert.types import Json

_EDGES_BY_DEFAULT = 1e6
"""A member costs about what the family did, so a larger network tries only the likeliest."""
_EQUILIBRIA_BY_DEFAULT = 400
_SILENCES = {Property.FULL_SYNC, Property.PARTIAL_SYNC, Property.EXCITATORY_SILENCE}


def search(obligation: object, attempt: Attempt, search_other: Search) -> None:
    family = attempt.case.model
    if attempt.proof is None or not attempt.members or not isinstance(family, RateFamily):
        return
    if isinstance(obligation, EnvelopeIteration):
        _refute(family, "envelope", _left_open(family, attempt), attempt, search_other)
    elif not attempt.settled:
        _fail(family, isinstance(obligation, NoPositiveRow), attempt, search_other)
        if isinstance(obligation, FamilySlopes) and not attempt.settled and obligation.constant_input:
            n = len(family.network)
            attempt.afford(f"members' equilibria on {n:,} cells", by_default=n <= _EQUILIBRIA_BY_DEFAULT)
            _refute(family, "equilibrium", {Property.ENTRAINMENT}, attempt, search_other)


def _fail(family: RateFamily, by_drive: bool, attempt: Attempt, search_other: Search) -> None:
    name, proof = attempt.case.claim.id, dict(attempt.proof or {})
    for choice in _choices(family, attempt, by_drive=by_drive):
        witness = _tried(family, choice, name, attempt, search_other)
        if witness and witness[0] is Status.NOT_MET and attempt.submit(proof | {"members": [witness[2]]}):
            break
    attempt.rejection = None


def _refute(
    family: RateFamily, name: str, open_: set[Property], attempt: Attempt, search_other: Search
) -> None:
    proof, kept = dict(attempt.proof or {}), list[object]()
    for choice in _choices(family, attempt, by_drive=True, centre_first=True) if open_ else ():
        witness = _tried(family, choice, name, attempt, search_other)
        if witness and witness[1] & open_:
            attempt.rejection = None
            attempt.submit(proof | {"members": [*kept, witness[2]]})
            if attempt.rejection is None:
                kept.append(witness[2])
                open_ = open_ - witness[1]
        if not open_:
            break
    attempt.rejection = None


def _left_open(family: RateFamily, attempt: Attempt) -> set[Property]:
    """The silences that the family's envelope neither proves nor refutes."""
    found, n = accepted(family, attempt), len(family.network)
    if found is None or found.box is None:
        return set(_SILENCES) if len(family.network) > 1 else set()
    shown = box_of(family, found.box.lo[:n], found.box.hi[:n])
    false = {example.property for example in by_limits(family, shown)}
    return {wanted for wanted in _SILENCES - false if not shown.shows(wanted, 0.0)}


def _tried(
    family: RateFamily, choice: Choice, name: str, attempt: Attempt, search_other: Search
) -> tuple[Status, set[Property], Json] | None:
    """The member's status, what it refutes, and its part of the family's proof."""
    attempt.budget.check()
    try:
        member = family.member(choice)
    except InputError:
        return None
    finding, proof = other_claim(name, replace(attempt, rates=False, tight=False), search_other, member)
    false = {example.property for example in finding.refutations}
    return (
        None
        if proof is None
        else (finding.status, false, {"member": choice.to_json(), "claim": name, "proof": proof})
    )


def _choices(
    family: RateFamily, attempt: Attempt, *, by_drive: bool, centre_first: bool = False
) -> Iterator[Choice]:
    """The likeliest first, and none twice."""
    either = family.weights.either
    loops = [lambda: corners.strongest(family), lambda: corners.strongest(family, either)]
    drives = [lambda: corners.most_excited(family), lambda: corners.most_inhibited(family)]
    makers: list[Callable[[], Choice]] = [*drives, *loops] if by_drive else [*loops, *drives]
    makers = [Choice, *makers] if centre_first else [*makers, Choice]
    seen: list[Json] = []
    for make in makers if attempt.named or family.network.edges <= _EDGES_BY_DEFAULT else makers[:1]:
        stated = (choice := make()).to_json()
        if not any(
            stated.keys() == s.keys() and all(np.array_equal(stated[k], s[k]) for k in s) for s in seen
        ):
            seen.append(stated)
            yield choice
