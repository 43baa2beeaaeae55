"""What the theorems for a family share.

A bound over all members can only certify. Where it fails, the claim is `not-met` only if the proof names a
member, and the checker finds the claim `not-met` for that exact model. A refutation names its member too.
"""

from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, fields, replace
from typing import Any, Self

import numpy as np

from syncert.claims.checker import Case, open_case
from syncert.claims.claim import AnyClaim, Claim, O
from syncert.claims.conclusion import Property, Refutation
from syncert.claims.finding import Finding, Status
from syncert.claims.rate import refutation
from syncert.claims.rate.family.membership import outside
from syncert.claims.rate.refutation import CounterExample
from syncert.claims.registry import claim_named
from syncert.errors import InputError, ProofError
from syncert.models import features
from syncert.models.rate import RateModel
from syncert.models.rate.family import Choice, RateFamily
from syncert.proofs.proof import Proof, array, field, part, parts, positions, positives, require
from syncert.proofs.schema import NUMBER, VECTOR, list_of, table
from syncert.types import Json

_ALLOWED = (
    features.ANY_SHAPE
    | features.EXPONENTIAL
    | features.ALPHA
    | features.LIPSCHITZ
    | features.BOUNDED_INPUT
    | {features.DELAYS}
)
"""What the bounds allow for. A feature that an exact claim gains later is not taken on trust."""

_CHOICE = table(
    dict.fromkeys(("weights", "inhibitory", "tau", "b"), VECTOR) | {"scale": NUMBER, "dose": NUMBER}
)
_MEMBERS = list_of(table(member=_CHOICE, claim={"type": "string"}, proof={"type": "object"}))


@dataclass(frozen=True, kw_only=True)
class ForEveryMember(Claim[RateFamily, O]):
    @classmethod
    def of(cls, exact: AnyClaim, schema: Json | None = None) -> Self:
        """The version of a claim for families, with the same name and words."""
        schema = schema or exact.proof_schema
        own: dict[str, Any] = {
            "handles": (exact.handles & _ALLOWED) | {features.RANGES},
            "proof_schema": schema | {"properties": schema["properties"] | {"members": _MEMBERS}},
        }
        return cls(**{item.name: getattr(exact, item.name) for item in fields(Claim)} | own)

    @abstractmethod
    def bound(self, model: RateFamily, obligation: O, proof: Proof) -> Finding:
        """What the proof shows of all members at once. `not-met` here says only that the bound fails."""

    def judge(self, model: RateFamily, obligation: O, proof: Proof) -> Finding:
        finding = self.bound(model, obligation, {key: proof[key] for key in proof if key != "members"})
        if finding.status is Status.NOT_MET:
            reason = f"no member is known to fail, but at the worst of all ranges {finding.reason}"
            finding = replace(finding, status=Status.INCONCLUSIVE, reason=reason, cause="solver")
        # What holds of every member holds of the centre.
        false = [*_about(model, model.centre, finding.refutations)]
        for witness in parts(proof, "members") if "members" in proof else ():
            member, name = member_of(model, part(witness, "member")), field(witness, "claim")
            found = _judged(member, name, part(witness, "proof"))
            false += _about(model, member, found.refutations)
            if name == self.id and found.status is Status.NOT_MET and finding.status is Status.INCONCLUSIVE:
                finding = replace(found, reason=f"in one member, {found.reason}", member=member)
        return replace(finding, refutations=refutation.strongest(false))


def member_of(family: RateFamily, stated: Proof) -> RateModel:
    """The model that a proof names, which must lie within the family."""
    n, edges = len(family.network), family.weights.pattern.edges
    read: dict[str, Any] = {
        "scale": lambda key: float(positives(stated, key)),
        "dose": lambda key: float(positives(stated, key)),
        "tau": lambda key: positives(stated, key, n),
        "b": lambda key: positives(stated, key, n),
        "weights": lambda key: array(stated, key, edges),
        "inhibitory": lambda key: positions(stated, key, n),
    }
    require(stated.keys() <= read.keys(), "a member has a key that means nothing")
    try:
        member = family.member(Choice(**{key: read[key](key) for key in stated}))
    except InputError as error:
        raise ProofError(f"a member is no model: {error}") from None
    if member is not family.centre and (fault := outside(family, member)):
        raise ProofError(f"a member lies outside the family: {fault}")
    return member


def _judged(member: RateModel, name: object, proof: Proof) -> Finding:
    try:
        case = open_case(claim_named(member.kind, str(name)), member)
    except InputError as error:
        raise ProofError(str(error)) from None
    if not isinstance(case, Case):
        raise ProofError(f"{name} does not apply to its member: {case.reason}")
    return case.judge(proof)


def _about(family: RateFamily, member: RateModel, found: tuple[Refutation, ...]) -> Iterator[CounterExample]:
    """A member may class its cells otherwise, and a property of the family is about the family's classes."""
    parts = family.network.partition
    within = {Property.PARTIAL_SYNC: parts.core, Property.EXCITATORY_SILENCE: parts.E}
    for false in found:
        cells = within.get(false.property, np.ones(len(parts.E), bool))
        if isinstance(false, CounterExample) and cells[list(false.cells)].all():
            yield replace(false, member=member)
