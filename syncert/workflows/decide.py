"""Search proposes, and the checker decides."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

import numpy as np

from syncert.claims.checker import Case, Examination, open_case, unexamined
from syncert.claims.claim import AnyClaim
from syncert.claims.conclusion import Entrainment, Property
from syncert.claims.finding import Status
from syncert.claims.registry import added_claims
from syncert.errors import ProofError, Undecided
from syncert.models import Model
from syncert.proofs.proof import Proof
from syncert.runtime.budget import Budget
from syncert.search.attempt import Attempt, Deferred
from syncert.search.kinds import searcher
from syncert.search.memo import Memo
from syncert.workflows.claim_result import ClaimResult


def decide(
    model: Model,
    claims: Sequence[AnyClaim],
    *,
    named: Iterable[str] = (),
    sdp: bool = False,
    tight: bool = False,
    rates: bool = True,
    costly_routes: bool = True,
    members: bool = True,
    enough: Callable[[tuple[ClaimResult, ...]], bool] = lambda _: False,
    budget: Budget | None = None,
    memo: Memo | None = None,
    announce: Callable[[str], None] | None = None,
    report: Callable[[ClaimResult], None] = lambda _: None,
) -> tuple[ClaimResult, ...]:
    """Each claim's result. Every claim has its cheap routes before any has a costly one.

    If the cheap routes prove `enough`, only the claims that are named, or were released first, go on.
    Passing one `memo` for many similar models, as along a sweep, starts each search near its answer.
    `report` is told, whenever it changes, what a claim's result would be if the time ran out.
    """
    budget, memo, named = budget or Budget(), {} if memo is None else memo, set(named)
    results: dict[str, ClaimResult] = {}
    waiting = []
    for claim in claims:
        try:
            budget.check()
            case = open_case(claim, model)
            # Search gets an obligation of its own, so that nothing it does can alter the checker's.
            obligation = case.claim.obligation(model) if isinstance(case, Case) else None
        except Undecided as why:
            case = unexamined(claim, why)
        except MemoryError:
            case = unexamined(claim, _out_of_memory())
        if not isinstance(case, Case):
            results[claim.id] = ClaimResult(claim.id, model, case, None)
            report(results[claim.id])
            continue
        own, examination = replace(case, obligation=obligation), _ReportedExamination(case, budget, report)
        attempt = Attempt(
            own,
            budget,
            sdp,
            claim.id in named,
            tight,
            rates,
            costly_routes=False,
            memo=memo,
            announce=announce,
            members=members,
        )
        try:
            stopped = _search(attempt, examination)
        except Deferred:
            waiting.append((claim, attempt, examination))
            stopped = Undecided("only the cheap routes were tried", "skipped")
        results[claim.id] = ClaimResult(claim.id, model, *examination.outcome(stopped))
        if not (waiting and waiting[-1][0] is claim):
            report(results[claim.id])
    if waiting and enough(tuple(results.values())):
        spared = set(added_claims(model.kind)) - named
        waiting = [entry for entry in waiting if entry[0].id not in spared]
    for claim, attempt, examination in waiting if costly_routes else ():
        attempt.costly_routes = True
        results[claim.id] = ClaimResult(claim.id, model, *examination.outcome(_search(attempt, examination)))
        report(results[claim.id])
    every = (false for result in results.values() for false in result.finding.refutations)
    refuted = {false.property for false in every if false.gap is None}
    return tuple(_without_vain_advice(result, refuted) for result in results.values())


def _without_vain_advice(result: ClaimResult, refuted: set[Property]) -> ClaimResult:
    """A route that was skipped is not worth naming, if all that it could show is refuted."""
    if result.cause != "skipped":
        return result
    settling = isinstance(result.finding.conclusion, Entrainment)
    hoped = {Property.ENTRAINMENT} if settling else {result.claim.property, *result.claim.may_show}
    if not hoped <= refuted:
        return result
    reason = f"its costly routes were skipped, and none could succeed, since {min(hoped)} is refuted"
    return replace(result, finding=replace(result.finding, reason=reason))


class _ReportedExamination(Examination):
    """It reports each accepted proof at once, since search may be killed while it looks for a better."""

    def __init__(self, case: Case, budget: Budget, report: Callable[[ClaimResult], None]) -> None:
        super().__init__(case)
        self._budget, self._report = budget, report

    def judge(self, offered: Proof) -> Status:
        status = super().judge(offered)
        if self._budget.deadline is not None:
            claim, model = self._case.claim, self._case.model
            self._report(ClaimResult(claim.id, model, *self.outcome(self._budget.reason)))
        return status


def _out_of_memory() -> Undecided:
    return Undecided("the search ran out of memory", "memory")


def _search(attempt: Attempt, examination: Examination) -> Undecided | None:
    """Run the search, and return why it fell short, if it did."""
    try:
        # An overflow in search costs at most a proposal, which the checker then refuses.
        with examination.receiving(), np.errstate(all="ignore"):
            searcher(attempt.case.model.kind).search(attempt.case.obligation, attempt)
    except Undecided as why:
        return why
    except MemoryError:
        return _out_of_memory()
    except ProofError as error:  # search may try a step of its proof on the obligation before it submits
        rejection = str(error)
    else:
        rejection = attempt.rejection or ""
    return Undecided(f"the proposed proof did not check: {rejection}", "unchecked") if rejection else None
