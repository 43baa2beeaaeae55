"""Reuse of an earlier run. It supplies proofs, as a search would, and the checker judges them afresh."""

from dataclasses import replace
from functools import partial

from syncert.claims.certificate import Certificate
from syncert.claims.finding import Status
from syncert.claims.goal import Goal, Verdict
from syncert.claims.registry import claims_of
from syncert.errors import SyncertError
from syncert.models import Model, serial
from syncert.runtime.budget import Budget
from syncert.types import Json
from syncert.workflows.batch.settings import Options
from syncert.workflows.batch.store import Store
from syncert.workflows.check import check
from syncert.workflows.claim_result import ClaimResult
from syncert.workflows.decide import decide
from syncert.workflows.outputs import sha256
from syncert.workflows.result import Result
from syncert.workflows.time_limit import Report, result_in_time

_PASSING_CAUSES = ("memory", "solver")
"""Causes of `inconclusive` that may be gone in the next run, so such a claim is searched again."""


def entry(key: str, result: Result, certificate_sha256: str | None) -> Json | None:
    """What the result file holds for the next run; None if trying again might end otherwise."""
    causes = {claim.cause for claim in result}
    may_pass = result.verdict is Verdict.INCONCLUSIVE and not causes.isdisjoint(_PASSING_CAUSES)
    if "time-limit" in causes or may_pass:
        return None
    return {"key": key, "certificate_sha256": certificate_sha256}


def recall(store: Store, name: str, key: str, model: Model, goal: Goal) -> Result | None:
    """The result of checking the stored proofs against `model`, if they were made for it and all check."""
    earlier, path = store.read_result(name), store.certificate(name)
    if earlier.get("cache") != {"key": key, "certificate_sha256": sha256(path)}:
        return None
    try:
        stored = Certificate.load(path)
    except SyncertError:
        return None
    wanted = [c.id for c in claims_of(model.kind) if goal.require or not goal.claims or c.id in goal.claims]
    if [entry.id for entry in stored.entries] != wanted or stored.goal != goal:
        return None
    if serial.difference(stored.model, model):
        return None
    result = check(Certificate(model, goal, stored.entries)).result
    if result is None:
        return None
    return Result(model, goal, tuple(_with_earlier_reason(claim, earlier) for claim in result))


def retried(result: Result, options: Options, budget: Budget) -> Result:
    """`result`, with a new search for each claim that a solver or a lack of memory left open."""
    if not any(claim.cause in _PASSING_CAUSES for claim in result):
        return result
    return result_in_time(partial(_search_again, result, options), result.model, budget)


def _search_again(result: Result, options: Options, budget: Budget, report: Report) -> Result:
    unsettled = [claim.claim for claim in result if claim.cause in _PASSING_CAUSES]
    named, sdp = result.goal.named, options.method == "sdp"
    found = decide(
        result.model, unsettled, named=named, sdp=sdp, tight=options.tight, budget=budget, report=report
    )
    fresh = {claim.id: claim for claim in found}
    return replace(result, claims=tuple(fresh.get(claim.id, claim) for claim in result))


def _with_earlier_reason(claim: ClaimResult, earlier: Json) -> ClaimResult:
    """A certificate does not say why a search gave up. Only those words are taken from the earlier result."""
    claims = earlier.get("claims")
    if claim.status is not Status.INCONCLUSIVE or not isinstance(claims, list):
        return claim
    for old in claims:
        if isinstance(old, dict) and old.get("id") == claim.id and "cause" in old:
            finding = replace(claim.finding, reason=str(old.get("reason")), cause=str(old["cause"]))
            return replace(claim, finding=finding)
    return claim
