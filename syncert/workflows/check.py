"""Check a certificate again, with no search and no solver."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from syncert.claims.certificate import Certificate
from syncert.claims.checker import confirm
from syncert.claims.claim import claim_named
from syncert.claims.goal import SYNC_TOLERANCE, Goal, Verdict
from syncert.errors import AbsentError, InputError, ProofError
from syncert.models import Model, serial
from syncert.readers.model_file import load_model
from syncert.types import Json
from syncert.workflows.result import ClaimResult, Result

FORMAT = "syncert-check/1"


@dataclass(frozen=True, eq=False)
class CheckReport:
    """Falsy when the certificate is invalid. A valid one may still fall short of its goal: see `verdict`."""

    problems: tuple[str, ...]
    result: Result | None
    """What the checker found; None unless the certificate is valid."""

    @property
    def valid(self) -> bool:
        return not self.problems

    def __bool__(self) -> bool:
        return self.valid

    def __getitem__(self, claim: str) -> ClaimResult:
        if self.result is None:
            raise AbsentError(f"the certificate is invalid: {self.problems[0]}")
        return self.result[claim]

    @property
    def verdict(self) -> Verdict:
        return Verdict.NOT_CERTIFIED if self.result is None else self.result.verdict

    def exit_code(self, *, valid_only: bool = False) -> int:
        return 0 if self.valid and valid_only else self.verdict.exit_code

    def to_json(self) -> Json:
        found = self.result.to_json() if self.result is not None else {}
        shared = {key: found.get(key) for key in ("summary", "goal", "network")}
        head = {
            "format": FORMAT,
            "valid": self.valid,
            "verdict": str(self.verdict),
            "problems": list(self.problems),
        }
        return head | shared | {"claims": found.get("claims", [])}


def check(
    certificate: Certificate | str | os.PathLike[str] | Mapping[str, Any],
    model: Model | str | os.PathLike[str] | None = None,
    *,
    claims: str | Iterable[str] | None = None,
    require: str | Iterable[str] | None = None,
    accept_conditional: bool = False,
    sync_tolerance: float = SYNC_TOLERANCE,
) -> CheckReport:
    """Rebuild every obligation from the certificate's model, and check every proof against it.

    With `model`, the certificate must also be about that model. The goal is `claims` and `require`, else that
    model's [expect] table, else the one that the certificate was made for. The file cannot relax it with
    `accept_conditional` or `sync_tolerance`, nor, given a model, with expected statuses of its own.
    """
    expected = load_model(model) if isinstance(model, str | os.PathLike) else model
    if not isinstance(certificate, Certificate | str | os.PathLike | Mapping):
        raise InputError(f"this needs a certificate or its path, not a {type(certificate).__name__}")
    try:
        stored = certificate if isinstance(certificate, Certificate) else Certificate.load(certificate)
    except ProofError as error:
        return CheckReport((str(error),), None)

    results, problems = _confirmed(stored)
    if expected is not None and (place := serial.difference(stored.model, expected)):
        problems.insert(0, f"the certificate is about another model, or one written another way: see {place}")
    if problems:
        return CheckReport(tuple(problems), None)
    expect = stored.goal.expect if expected is None else expected.expect
    if claims or require:
        expect = {}
    elif expected is None or not expect:
        claims, require = stored.goal.claims, stored.goal.require
    goal = Goal.of(stored.model.kind, claims, require, expect, accept_conditional, sync_tolerance)
    return CheckReport((), Result(stored.model, goal, tuple(results)))


def _confirmed(certificate: Certificate) -> tuple[list[ClaimResult], list[str]]:
    model, results, problems = certificate.model, [], []
    if len({entry.id for entry in certificate.entries}) < max(1, len(certificate.entries)):
        problems.append("a certificate should hold at least one claim, and none twice")
    for entry in certificate.entries:
        try:
            finding = confirm(claim_named(model.kind, entry.id), model, entry.status, entry.proof)
        except (ProofError, InputError) as error:
            problems.append(f"{entry.id}: {error}")
        else:
            results.append(ClaimResult(entry.id, model, finding, entry.proof))
    return results, problems
