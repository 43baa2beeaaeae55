"""What counts as success."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, TypeVar

from syncert.claims.conclusion import Conclusion, Limit, Property
from syncert.claims.finding import Finding, Status
from syncert.claims.registry import THEORIES, added_claims, claim_id, claim_named, claims_of, success_of
from syncert.errors import Contradiction, InputError
from syncert.frozen import Frozen
from syncert.kinds import kind_named
from syncert.types import Json
from syncert.validation import non_negative, suggest

SYNC_TOLERANCE = 1e-9


class Verdict(StrEnum):
    """Whether the goal is met. It is inconclusive if undecided claims could still meet it.

    >>> verdict = syncert.verify("example:hou-6cell").verdict
    >>> verdict is syncert.Verdict.CERTIFIED, verdict.exit_code
    (True, 0)
    """

    CERTIFIED = "certified"
    NOT_CERTIFIED = "not-certified"
    INCONCLUSIVE = "inconclusive"

    @property
    def exit_code(self) -> int:
        return {"certified": 0, "not-certified": 1, "inconclusive": 3}[self]


@dataclass(frozen=True)
class Goal(Frozen):
    """All of `claims`, `require` and `expect` must hold. With none, any of the kind's successes will do."""

    kind: str
    claims: tuple[str, ...] = ()
    require: tuple[Property, ...] = ()
    expect: Mapping[str, Status] = field(default_factory=dict)
    accept_conditional: bool = False
    sync_tolerance: float = SYNC_TOLERANCE

    @classmethod
    def of(
        cls,
        kind: str,
        claims: str | Iterable[str] | None = None,
        require: str | Iterable[str] | None = None,
        expect: Mapping[str, Any] | None = None,
        accept_conditional: bool = False,
        sync_tolerance: float = SYNC_TOLERANCE,
    ) -> "Goal":
        """A goal from users' words. Naming claims sets `expect` aside, as a flag overrides the file."""
        named = tuple(dict.fromkeys(claim_id(kind, name) for name in _words(claims)))
        expected = {
            claim_id(kind, name): _member(Status, status, f"the status expected of {name}")
            for name, status in (expect or {}).items()
        }
        return cls(
            kind,
            named,
            tuple(_member(Property, name, "the required property") for name in _words(require)),
            {} if named else expected,
            accept_conditional,
            non_negative(sync_tolerance, "the sync tolerance"),
        )

    @property
    def wanted(self) -> tuple[Property, ...]:
        """The properties asked for: all of `require`, or else any one of the kind's successes."""
        return self.require or success_of(self.kind)

    @property
    def named(self) -> set[str]:
        """The claims that the user asked for: by their ids, or by a property that only they conclude."""
        named = {*self.claims, *self.expect}
        if new := [wanted for wanted in self.require if self._needs_added_claim(wanted)]:
            added = (claim_named(self.kind, name) for name in added_claims(self.kind))
            named |= {claim.id for claim in added if {claim.property, *claim.may_show} & {*new}}
        return named

    def verdict(self, findings: Mapping[str, Finding]) -> Verdict:
        proven = {Status.CERTIFIED, Status.CONDITIONAL} if self.accept_conditional else {Status.CERTIFIED}
        if self._met(findings, proven, set()):
            return Verdict.CERTIFIED
        could = self._met(findings, proven, {Status.INCONCLUSIVE})
        return Verdict.INCONCLUSIVE if could else Verdict.NOT_CERTIFIED

    def refuted(self, findings: Mapping[str, Finding]) -> list[Property]:
        """The properties that are proven false, whether or not the goal asks for them."""
        every = (refutation for finding in findings.values() for refutation in finding.refutations)
        false = {refutation.property for refutation in every if refutation.refutes(self._tolerance)}
        return sorted(false, key=list(Property).index)

    def is_refuted(self, findings: Mapping[str, Finding]) -> bool:
        """Whether no proof could ever meet the goal."""
        false = [wanted in self.refuted(findings) for wanted in self.wanted]
        return any(false) if self.require else all(false) and not (self.claims or self.expect)

    def require_consistent(self, findings: Mapping[str, Finding]) -> None:
        """Raises `Contradiction` if a property is both certified and refuted, at any tolerance."""
        certified = {name: f.conclusion for name, f in findings.items() if f.status is Status.CERTIFIED}
        for refuter, finding in findings.items():
            for false in finding.refutations:
                tolerance = math.inf if false.gap is None else math.nextafter(false.gap, 0)
                for name, shown in certified.items():
                    if shown and self._shows(shown, false.property, tolerance):
                        raise Contradiction(f"{name} certifies {false.property}, which {refuter} refutes")

    def serves(self, conclusion: Conclusion) -> bool:
        """Whether `conclusion` is one that the goal asks for."""
        return any(self._shows(conclusion, wanted, self._tolerance) for wanted in self.wanted)

    def _met(self, findings: Mapping[str, Finding], proven: set[Status], hoped: set[Status]) -> bool:
        """Whether the goal is met, if each claim with a `hoped` status turns out as well as it could."""
        statuses = {name: finding.status for name, finding in findings.items()}

        def has(wanted: Property) -> bool:
            return any(
                (f.status in proven or (f.status in hoped and self._may_hope(name, wanted, findings)))
                for name, f in findings.items()
                if f.conclusion and self._shows(f.conclusion, wanted, self._tolerance)
            )

        if not (self.claims or self.require or self.expect):
            return any(map(has, self.wanted))
        vacuous = {name for name, f in findings.items() if f.conclusion and f.conclusion.vacuous}
        return (
            all(statuses.get(name) in proven | hoped and name not in vacuous for name in self.claims)
            and all(statuses.get(name) in {status} | hoped for name, status in self.expect.items())
            and all(map(has, self.require))
        )

    def _may_hope(self, claim: str, wanted: Property, findings: Mapping[str, Finding]) -> bool:
        """An added claim that runs unasked leaves no goal open that the first release would have failed."""
        if wanted in self.refuted(findings):
            return False
        if claim not in added_claims(self.kind) or claim in self.claims or claim in self.expect:
            return True
        return wanted in self.require and self._needs_added_claim(wanted)

    def _needs_added_claim(self, wanted: Property) -> bool:
        added = added_claims(self.kind)
        return not any(
            self._shows(Conclusion(best, limit=Limit.SILENCE), wanted, math.inf)
            for claim in claims_of(self.kind)
            if claim.id not in added
            for best in (claim.property, *claim.may_show)
        )

    def _shows(self, conclusion: Conclusion, wanted: Property, tolerance: float) -> bool:
        stronger = THEORIES[kind_named(self.kind)].stronger.get(wanted, wanted)
        return conclusion.shows(wanted, tolerance) or conclusion.shows(stronger, tolerance)

    @property
    def _tolerance(self) -> float:
        # The tolerance lets near-sync stand in for exact synchrony, so a kind that has none needs none.
        return self.sync_tolerance if Property.FULL_SYNC in success_of(self.kind) else math.inf

    def __str__(self) -> str:
        parts = [f"{name} certified" for name in self.claims]
        parts += [f"{name} {status}" for name, status in self.expect.items()]
        return " and ".join([*parts, *self.require]) or " or ".join(success_of(self.kind))

    def to_json(self) -> Json:
        return {
            "claims": list(self.claims),
            "require": [str(wanted) for wanted in self.require],
            "expect": {name: str(status) for name, status in self.expect.items()},
            "accept_conditional": self.accept_conditional,
            "sync_tolerance": self.sync_tolerance,
        }


E = TypeVar("E", bound=StrEnum)


def _member(choices: type[E], word: object, what: str) -> E:
    if word not in list(choices):
        raise InputError(f"{what} is {word!r}; {suggest(str(word), map(str, choices))}")
    return choices(str(word))


def _words(words: str | Iterable[str] | None) -> list[str]:
    return [words] if isinstance(words, str) else list(words or ())
