"""Decide every claim that fits a model: search proposes, and the checker decides."""

import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from syncert import kinds
from syncert.claims.checker import Case, open_case, unexamined
from syncert.claims.claim import AnyClaim, claims_of
from syncert.claims.goal import SYNC_TOLERANCE, Goal
from syncert.errors import InputError, Undecided
from syncert.models import Model
from syncert.readers.model_file import load_model
from syncert.runtime.budget import Budget
from syncert.search.attempt import Attempt, Deferred
from syncert.validation import suggest
from syncert.workflows.result import ClaimResult, Result

METHODS = ("auto", "sdp")


def verify(
    model: Model | str | os.PathLike[str],
    claims: str | Iterable[str] | None = None,
    *,
    require: str | Iterable[str] | None = None,
    method: str = "auto",
    tight: bool = False,
    accept_conditional: bool = False,
    sync_tolerance: float = SYNC_TOLERANCE,
    time_limit: float | None = None,
    simulate: bool = False,
    seed: int = 0,
    explain: bool = False,
    progress: Callable[[float], None] | None = None,
) -> Result:
    """Decide `claims`, or every claim of the model's kind.

    `method="sdp"` has cvxpy solve the papers' LMIs as printed. `tight` narrows mixed-sign gains to 0.1% even
    when the verdict is settled. `simulate` tries to break what was certified, and reports to `progress`.
    `explain` works out what carries the gain and what change would certify.
    """
    model = as_model(model)
    if method not in METHODS:
        raise InputError(f"the method is {method!r}; {suggest(str(method), METHODS)}")
    goal = Goal.of(model.kind, claims, require, model.expect, accept_conditional, sync_tolerance)
    budget = Budget.of(time_limit)
    memo: dict[Any, Any] = {}
    # --require may be met by a claim other than those named.
    only = goal.claims if not goal.require else ()
    chosen = [claim for claim in claims_of(model.kind) if not only or claim.id in only]
    named = {*goal.claims, *goal.expect}
    results = decide(model, chosen, named=named, sdp=method == "sdp", tight=tight, budget=budget, memo=memo)
    result = Result(model, goal, results)
    if explain:
        from syncert.workflows.explain import explain as explained

        result = replace(result, explanation=explained(result, budget=budget, memo=memo))
    if simulate:
        from syncert.workflows.simulate import confirm

        result = replace(result, simulation=confirm(result, seed=seed, budget=budget, progress=progress))
    return result


def as_model(model: Model | str | os.PathLike[str]) -> Model:
    if isinstance(model, str | os.PathLike):
        return load_model(model)
    if not isinstance(model, Model):
        raise InputError(f"this needs a model, not a {type(model).__name__}; try syncert.RateModel(network)")
    return model


def decide(
    model: Model,
    claims: Sequence[AnyClaim],
    *,
    named: Iterable[str] = (),
    sdp: bool = False,
    tight: bool = False,
    rates: bool = True,
    budget: Budget | None = None,
    memo: dict[Any, Any] | None = None,
) -> tuple[ClaimResult, ...]:
    """Each claim's result. Every claim has its cheap routes before any has a costly one.

    Passing one `memo` for many similar models, as along a sweep, starts each search near its answer.
    """
    budget, memo, named = budget or Budget(), {} if memo is None else memo, set(named)
    results: dict[str, ClaimResult] = {}
    waiting = []
    for claim in claims:
        try:
            budget.check()
            case = open_case(claim, model)
        except Undecided as why:
            case = unexamined(claim, why)
        if not isinstance(case, Case):
            results[claim.id] = ClaimResult(claim.id, model, case, None)
            continue
        attempt = Attempt(case, budget, sdp, claim.id in named, tight, rates, patient=False, memo=memo)
        try:
            results[claim.id] = _run(attempt)
        except Deferred:
            waiting.append(attempt)
    for attempt in waiting:
        attempt.patient = True
        results[attempt.case.claim.id] = _run(attempt)
    return tuple(results[claim.id] for claim in claims)


def _run(attempt: Attempt) -> ClaimResult:
    case, stopped = attempt.case, None
    try:
        # An overflow in search costs at most a proposal, which the checker then refuses.
        with np.errstate(all="ignore"):
            kinds.module_of("syncert.search", case.model.kind).search(case.obligation, attempt)
    except Undecided as why:
        stopped = why
    except MemoryError:
        stopped = Undecided("the search ran out of memory", "memory")
    return ClaimResult(case.claim.id, case.model, *attempt.outcome(stopped))
