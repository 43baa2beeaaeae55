"""Check a sweep's cover again, with no search and no solver."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from syncert import lazy
from syncert.claims import storage
from syncert.claims.certificate import Certificate, Entry
from syncert.claims.check import goal_for
from syncert.claims.cover import Cover, Covered, examine, finding_for
from syncert.claims.finding import Status
from syncert.claims.goal import Goal, Verdict
from syncert.errors import AbsentError, InputError, NoCertificate, ProofError
from syncert.models import Model
from syncert.types import Json
from syncert.workflows.check import CheckReport
from syncert.workflows.claim_result import ClaimResult

_WORST_FIRST = (Verdict.NOT_CERTIFIED, Verdict.INCONCLUSIVE, Verdict.CERTIFIED)


@dataclass(frozen=True, eq=False, kw_only=True)
class CoverReport(CheckReport):
    """Of a valid cover. It is about many models, and so has no `result`."""

    covered: Covered
    goal: Goal
    met: Verdict

    @property
    def verdict(self) -> Verdict:
        return self.met

    @property
    def summary(self) -> str:
        return lazy.render.cover.sentence(self.covered)

    @property
    def notes(self) -> tuple[str, ...]:
        return () if self.within is None else (lazy.render.cover.WITHIN,)

    def __getitem__(self, claim: str) -> ClaimResult:
        raise AbsentError("a cover has a finding for each stretch; see covered.findings")

    def to_json(self) -> Json:
        cover = self.covered.cover
        network = cover.line.model.network
        stretches = [
            {"lo": one.lo, "hi": one.hi, "silent": int(self.covered.silent_in(k).sum())}
            for k, one in enumerate(cover.stretches)
        ]
        stated = {"setting": cover.line.setting, "lo": cover.lo, "hi": cover.hi, "claim": cover.claim}
        stated |= {"property": str(cover.property), "silent": network.names(cover.silent)}
        moved = [[network.labels[cell] for cell in one.cells] for one in cover.line.moved]
        stated |= {"moved": moved, "drive": cover.line.driven}
        return super().to_json() | {
            "summary": self.summary,
            "caveats": lazy.render.cover.caveats(self),
            "goal": self.goal.to_json(),
            "network": network.to_json(),
            "cover": stated | {"stretches": stretches},
        }


def check_cover(source: Any, refusal: NoCertificate, expected: Model | None, *asked: Any) -> CheckReport:
    """`source` is no certificate, for the reason `refusal`, but may be a cover. `asked` is as for `goal_for`.

    With `expected`, the verdict is for that model, which must lie within one of the stretches.
    """
    if not isinstance(source, Cover | str | os.PathLike | Mapping):
        raise InputError(str(refusal)) from None
    if not (isinstance(source, Cover) or _says_cover(source)):
        raise InputError(f"{refusal}; make one with verify --certificate FILE") from None
    try:
        cover = source if isinstance(source, Cover) else Cover.load(source)
        covered = examine(cover)
        findings = covered.findings if expected is None else (finding_for(covered, expected),)
    except ProofError as error:
        return CheckReport((str(error),), None)
    own, entry = Goal("rate", (cover.claim,), (cover.property,)), Entry(cover.claim, Status.CERTIFIED, None)
    goal = goal_for(Certificate(cover.line.model, own, (entry,)), expected, *asked)
    verdicts = {goal.verdict({cover.claim: finding}) for finding in findings}
    met = next(one for one in _WORST_FIRST if one in verdicts)
    return CoverReport((), None, within=expected, covered=covered, goal=goal, met=met)


def _says_cover(source: str | os.PathLike[str] | Mapping[str, Any]) -> bool:
    try:
        found = (source if isinstance(source, Mapping) else storage.read(Path(source))).get("format")
    except NoCertificate:
        return False
    return isinstance(found, str) and found.startswith("syncert-cover/")
