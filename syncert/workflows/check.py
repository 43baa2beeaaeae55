"""Check a certificate again, with no search and no solver."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from importlib import import_module
from typing import Any, cast

import syncert
from syncert import lazy
from syncert.claims.certificate import Certificate
from syncert.claims.check import examine, goal_for
from syncert.claims.conclusion import Property
from syncert.claims.goal import SYNC_TOLERANCE, Verdict
from syncert.errors import AbsentError, NoCertificate, ProofError
from syncert.models import Model, serial
from syncert.models.features import RANGES
from syncert.types import Json
from syncert.workflows.claim_result import ClaimResult
from syncert.workflows.inputs import as_model
from syncert.workflows.result import Result

FORMAT = "syncert-check/1"


@dataclass(frozen=True, eq=False)
class CheckReport:
    """Falsy when the certificate is invalid. A valid one may still fall short of its goal: see `verdict`.

    >>> report = syncert.check(syncert.verify("example:hou-6cell").certificate, "example:celegans")
    >>> bool(report), len(report.problems)
    (False, 1)
    """

    problems: tuple[str, ...]
    """Why the certificate is invalid; empty if it is valid."""
    result: Result | None
    """What the checker found; None unless the certificate is valid."""
    certificate: Certificate | None = None
    within: Model | None = None
    """The model that was given, if it is not the certificate's own but lies within its family."""

    @property
    def notes(self) -> tuple[str, ...]:
        """Where the result departs from what the file states."""
        if self.result is None or self.certificate is None:
            return ()
        if self.within is not None:
            return (lazy.render.conclusions.WITHIN,)
        return lazy.render.caveats.of_certificate(self.certificate, self.result)

    @property
    def valid(self) -> bool:
        """Whether every claim checks with the status that it states."""
        return not self.problems

    def __bool__(self) -> bool:
        return self.valid

    def __getitem__(self, claim: str) -> ClaimResult:
        if self.result is None:
            raise AbsentError(f"the certificate is invalid: {self.problems[0]}")
        return self.result[claim]

    @property
    def verdict(self) -> Verdict:
        """Whether the goal is met. An invalid certificate meets none."""
        return Verdict.NOT_CERTIFIED if self.result is None else self.result.verdict

    @property
    def refuted(self) -> list[Property]:
        """The properties that the certificate proves false; none if it is invalid."""
        return [] if self.result is None else self.result.refuted

    def exit_code(self, *, valid_only: bool = False) -> int:
        """That of the command. With `valid_only`, a valid certificate gives 0 whatever its verdict."""
        return 0 if self.valid and valid_only else self.verdict.exit_code

    def to_json(self) -> Json:
        """What `check --json` prints."""
        found = self.result.to_json() if self.result is not None else {}
        shared = {key: found.get(key) for key in ("summary", "caveats", "goal", "network")}
        head = {
            "format": FORMAT,
            "valid": self.valid,
            "verdict": str(self.verdict),
            "problems": list(self.problems),
            "notes": list(self.notes),
        }
        return head | shared | {key: found.get(key, []) for key in ("refuted", "claims")}


def check(
    certificate: "Certificate | syncert.Cover | str | os.PathLike[str] | Mapping[str, Any]",
    model: Model | str | os.PathLike[str] | None = None,
    *,
    claims: str | Iterable[str] | None = None,
    require: str | Iterable[str] | None = None,
    accept_conditional: bool = False,
    sync_tolerance: float = SYNC_TOLERANCE,
) -> CheckReport:
    """Rebuild every obligation from the certificate's model, and check every proof against it.

    With `model`, the certificate must also be about that model, or about a family that holds it. The goal is
    `claims` and `require`, else that model's [expect] table, else the one that the certificate was made for.
    The file cannot relax it with `accept_conditional` or `sync_tolerance`, nor with expected statuses of its
    own if a model is given or if they ask for no proof.

    A sweep's cover is checked stretch by stretch, and `model` must then lie within one of them.

    >>> certificate = syncert.verify("example:hou-6cell").certificate
    >>> str(syncert.check(certificate, "example:hou-6cell", require="partial-sync").verdict)
    'certified'
    """
    expected = None if model is None else as_model(model)
    asked = expected, claims, require, accept_conditional, sync_tolerance
    try:
        if not isinstance(certificate, Certificate | str | os.PathLike | Mapping):
            raise NoCertificate(f"this needs a certificate or its path, not a {type(certificate).__name__}")
        stored = certificate if isinstance(certificate, Certificate) else Certificate.load(certificate)
    except NoCertificate as error:
        # Loaded only now, since most checks need no code for families.
        covers = import_module("syncert.workflows.check_cover")
        return cast(CheckReport, covers.check_cover(certificate, error, *asked))
    except ProofError as error:
        return CheckReport((str(error),), None)

    findings, problems = examine(stored, expected)
    if problems:
        return CheckReport(tuple(problems), None)
    goal = goal_for(stored, *asked)
    results = (ClaimResult(e.id, stored.model, findings[e.id], e.proof) for e in stored.entries)
    part = expected and RANGES in stored.model.features and serial.difference(stored.model, expected)
    return CheckReport((), Result(stored.model, goal, tuple(results)), stored, expected if part else None)
