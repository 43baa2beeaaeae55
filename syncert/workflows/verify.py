"""Decide every claim that fits a model, and explain or simulate the result if asked."""

import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from syncert.claims.goal import SYNC_TOLERANCE, Goal
from syncert.claims.registry import claims_of
from syncert.errors import InputError
from syncert.models import Model
from syncert.runtime.budget import Budget
from syncert.search.memo import Memo
from syncert.validation import suggest
from syncert.workflows.decide import decide
from syncert.workflows.explanation import Explanation
from syncert.workflows.inputs import as_model
from syncert.workflows.result import Result
from syncert.workflows.time_limit import Report, result_in_time

__all__ = ["METHODS", "decide", "verify"]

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
    time_limit: float | Budget | None = None,
    simulate: bool = False,
    seed: int = 0,
    group_by: str | None = None,
    input_noise: float = 0.0,
    explain: bool = False,
    strict: bool = False,
    overrides: Mapping[str, Any] | None = None,
    progress: Callable[[float], None] | None = None,
    announce: Callable[[str], None] | None = None,
) -> Result:
    """Decide `claims`, or every claim of the model's kind.

    Args:
        model: A model, a model file, a connectome file or "example:NAME".
        claims: The ids of the claims that must be certified.
        require: The properties that some claim must prove.
        method: "auto", or "sdp" to have cvxpy solve the papers' LMIs as printed.
        tight: Narrow mixed-sign gains to 0.1% even when the verdict is settled.
        accept_conditional: Count a claim that rests on an unproven assumption.
        sync_tolerance: The widest spread at which near-sync counts as success.
        time_limit: Seconds after which undecided claims are inconclusive; or a `Budget` that is running.
        simulate: Try to break what was certified, with random starts from `seed`.
        group_by: Also measure a run for each value of this column of the cell table. It implies `simulate`.
        input_noise: Measure a further run, with white noise of this intensity on each input. It implies
            `simulate`, and no claim covers it.
        explain: Work out what carries the gain, and what change would certify.
        strict: Raise InputError in place of any warning about how the network was read.
        overrides: Those that the model was loaded with. Each suggested change is tried together with them.
        progress: Told the share of the simulation that is done.
        announce: Told, a line at a time, how much memory a long search needs and how far it has got.

    >>> result = syncert.verify("example:celegans", "haddad-3")
    >>> result.certified, result.summary
    (True, 'All 279 cells fall silent (by haddad-3).')
    """
    model = as_model(model, strict=strict)
    if method not in METHODS:
        raise InputError(f"the method is {method!r}; {suggest(str(method), METHODS)}")
    goal = Goal.of(model.kind, claims, require, model.expect, accept_conditional, sync_tolerance)
    if group_by is not None or input_noise != 0:
        from syncert.workflows.simulate import check_measuring

        check_measuring(model, group_by, input_noise)
        simulate = True
    job = _Job(model, goal, method, tight, explain, overrides, simulate, seed, group_by, input_noise)
    return result_in_time(
        job.run, model, Budget.of(time_limit), simulate=simulate, progress=progress, announce=announce
    )


@dataclass(frozen=True)
class _Job:
    """All the work of one `verify`, in a form that can be sent to a worker."""

    model: Model
    goal: Goal
    method: str
    tight: bool
    explain: bool
    overrides: Mapping[str, Any] | None
    simulate: bool
    seed: int
    group_by: str | None
    input_noise: float

    def run(self, budget: Budget, report: Report) -> Result:
        model, goal = self.model, self.goal
        memo: Memo = {}
        # --require may be met by a claim other than those named.
        only = goal.claims if not goal.require else ()
        chosen = [claim for claim in claims_of(model.kind) if not only or claim.id in only]
        results = decide(
            model,
            chosen,
            named=goal.named,
            sdp=self.method == "sdp",
            tight=self.tight,
            budget=budget,
            memo=memo,
            announce=lambda line: report(str(line)),
            report=report,
        )
        result = Result(model, goal, results, method=self.method, tight=self.tight)
        if self.explain:
            from syncert.workflows.explain import explain

            try:
                explanation = explain(result, overrides=self.overrides, budget=budget, memo=memo)
            except MemoryError:
                explanation = Explanation((), complete=False)
            if explanation:
                report(explanation)
            result = replace(result, explanation=explanation)
        if self.simulate:
            from syncert.workflows.simulate import confirm

            evidence = confirm(
                result,
                seed=self.seed,
                group_by=self.group_by,
                input_noise=self.input_noise,
                budget=budget,
                progress=report,
            )
            result = replace(result, simulation=evidence)
        return result
