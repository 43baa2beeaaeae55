"""Check a certificate again, with no search and no solver."""

import os
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from syncert.claims import storage
from syncert.claims.certificate import Certificate
from syncert.claims.check import examine, goal_for
from syncert.claims.goal import SYNC_TOLERANCE, Goal
from syncert.errors import InputError, NoCertificate, ProofError
from syncert.models import Model, serial
from syncert.models.features import RANGES
from syncert.workflows.check_report import CheckReport
from syncert.workflows.claim_result import ClaimResult
from syncert.workflows.inputs import as_model
from syncert.workflows.result import Result

if TYPE_CHECKING:
    from syncert.claims.cover import Cover

__all__ = ["CheckReport", "check"]


def check(
    certificate: "Certificate | Cover | str | os.PathLike[str] | Mapping[str, Any]",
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

    def goal_of(stored: Certificate) -> Goal:
        return goal_for(stored, expected, claims, require, accept_conditional, sync_tolerance)

    if not isinstance(certificate, Certificate | str | os.PathLike | Mapping):
        from syncert.claims.cover import Cover

        if isinstance(certificate, Cover):
            return _check_cover(certificate, expected, goal_of)
        raise InputError(f"this needs a certificate or its path, not a {type(certificate).__name__}")
    try:
        stored = certificate if isinstance(certificate, Certificate) else Certificate.load(certificate)
    except NoCertificate as error:
        if not isinstance(certificate, Certificate) and _is_cover(certificate):
            return _check_cover(certificate, expected, goal_of)
        raise InputError(f"{error}; make one with verify --certificate FILE") from None
    except ProofError as error:
        return CheckReport((str(error),), None)

    findings, problems = examine(stored, expected)
    if problems:
        return CheckReport(tuple(problems), None)
    goal = goal_of(stored)
    results = (ClaimResult(e.id, stored.model, findings[e.id], e.proof) for e in stored.entries)
    part = expected and RANGES in stored.model.features and serial.difference(stored.model, expected)
    return CheckReport((), Result(stored.model, goal, tuple(results)), stored, expected if part else None)


def _is_cover(source: str | os.PathLike[str] | Mapping[str, Any]) -> bool:
    try:
        found = (source if isinstance(source, Mapping) else storage.read(Path(source))).get("format")
    except NoCertificate:
        return False
    return isinstance(found, str) and found.startswith("syncert-cover/")


def _check_cover(source: Any, expected: Model | None, goal_of: Callable[[Certificate], Goal]) -> CheckReport:
    """Imported here, since the check of a certificate should load no code for families."""
    from syncert.workflows.check_cover import check_cover

    return check_cover(source, expected, goal_of)
