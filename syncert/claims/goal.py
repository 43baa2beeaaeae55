"""What counts as success."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, TypeVar

from syncert.claims.conclusion import Conclusion, Property
from syncert.claims.finding import Finding, Status
from syncert.claims.registry import claim_id, success_of
from syncert.errors import InputError
from syncert.frozen import Frozen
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

    def verdict(self, findings: Mapping[str, Finding]) -> Verdict:
        proven = {Status.CERTIFIED, Status.CONDITIONAL} if self.accept_conditional else {Status.CERTIFIED}
        if self._met(findings, proven, set()):
            return Verdict.CERTIFIED
        could = self._met(findings, proven, {Status.INCONCLUSIVE})
        return Verdict.INCONCLUSIVE if could else Verdict.NOT_CERTIFIED

    def _met(self, findings: Mapping[str, Finding], proven: set[Status], hoped: set[Status]) -> bool:
        """Whether the goal is met, if each claim with a `hoped` status turns out as well as it could."""
        statuses = {name: finding.status for name, finding in findings.items()}
        shown = [f.conclusion for f in findings.values() if f.conclusion and f.status in proven | hoped]
        if not (self.claims or self.require or self.expect):
            return any(self.serves(conclusion) for conclusion in shown)
        return (
            all(statuses.get(name) in proven | hoped for name in self.claims)
            and all(statuses.get(name) in {status} | hoped for name, status in self.expect.items())
            and all(any(self._shows(conclusion, wanted) for conclusion in shown) for wanted in self.require)
        )

    def serves(self, conclusion: Conclusion) -> bool:
        """Whether `conclusion` is one that the goal asks for."""
        return any(self._shows(conclusion, wanted) for wanted in self.require or success_of(self.kind))

    def _shows(self, conclusion: Conclusion, wanted: Property) -> bool:
        # The tolerance lets near-sync stand in for exact synchrony, so a kind that has none needs none.
        exact = Property.FULL_SYNC in success_of(self.kind)
        return conclusion.shows(wanted, self.sync_tolerance if exact else math.inf)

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
