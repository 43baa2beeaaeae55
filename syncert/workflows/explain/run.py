"""The explanation itself."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from syncert import lazy
from syncert.claims.conclusion import Conclusion, Limit
from syncert.claims.finding import Status
from syncert.claims.goal import Goal
from syncert.claims.registry import added_claims
from syncert.errors import InputError, Undecided
from syncert.models.rate import RateModel
from syncert.models.rate.family import RateFamily
from syncert.runtime.budget import Budget
from syncert.search.memo import Memo
from syncert.validation import positive
from syncert.workflows.claim_result import ClaimResult
from syncert.workflows.explain import changes
from syncert.workflows.explain.allowance import FOR_LESIONS, FOR_MARGINS, FOR_PINNING, TO_MEND, Allowance
from syncert.workflows.explain.breaches import breaches, kept_active
from syncert.workflows.explain.lesions import Lesions
from syncert.workflows.explain.loop import carriers, loop_gain
from syncert.workflows.explain.measurements import measurements
from syncert.workflows.explain.trials import Trials, over_all_members
from syncert.workflows.explanation import Explanation
from syncert.workflows.result import Result


def explain(
    result: Result,
    *,
    effort: float = 1.0,
    overrides: Mapping[str, Any] | None = None,
    budget: Budget | None = None,
    memo: Memo | None = None,
) -> Explanation | None:
    """What carries the gain or breaks a hypothesis, and what would certify; or how much room there is.

    The work is bounded, by size and never by the clock, and `effort` multiplies that bound.
    Each change is tried with the result's goal and method, and with the `overrides` that the model was loaded
    with. None leads to synchrony on a path that can grow without bound.
    For a family, each change holds for every member, and `family` says what to measure next.
    Only a rate model has cells to blame, so other kinds give None.

    >>> failing = syncert.verify(syncert.load_model("example:celegans", {"scale": 4}), "haddad-3")
    >>> syncert.explain(failing).suggestions[0].claim
    'haddad-3'
    """
    if not isinstance(result, Result):
        raise InputError(f"explain needs the result of syncert.verify, not a {type(result).__name__}")
    model, goal = result.model, result.goal
    if not isinstance(model, RateModel):
        return None
    budget, memo = budget or Budget(), {} if memo is None else memo
    bearing = [over_all_members(claim) for claim in result if _bears_on(goal, claim)]
    relevant = [claim for claim in bearing if _worth_the_work(goal, claim)]
    if result.certified:
        # A claim that adds nothing to the verdict here would only spend the allowance.
        spare = set(added_claims(model.kind)) - goal.named
        relevant = [claim for claim in relevant if claim.id not in spare or claim is result.headline]
    work = positive(effort, "the effort") * (FOR_MARGINS if result.certified else TO_MEND)
    allowance = Allowance(work, model.network, budget)
    trials = Trials(result, relevant, overrides or {}, allowance, memo)
    if result.certified:
        margins = () if goal.expect else tuple(changes.margins(trials, result))
        lines = lazy.render.explanation.room(margins, result)
        return Explanation(lines, margins=margins, complete=not allowance.refused)
    failing = [
        claim for claim in relevant if claim.status is not Status.CERTIFIED or claim.id not in goal.claims
    ]
    nearest = changes.nearest(failing)
    loop = None
    if nearest is not None and loop_gain(nearest) >= 1:
        with suppress(Undecided):
            loop = carriers(nearest, budget, memo)
    found = breaches(failing, model)
    suggestions = tuple(changes.suggestions(trials, nearest))
    facts = Explanation((), loop, found, suggestions, complete=not allowance.refused)
    if not any(change.method for change in suggestions):
        apart = Allowance(effort * FOR_LESIONS, model.network, budget)
        lesions = Lesions(Trials(result, relevant, overrides or {}, apart, {}), failing, loop, effort)
        singles = lesions.ranked()
        facts = replace(facts, lesions=singles, ablation=lesions.smallest_set(singles))
    if isinstance(model, RateFamily) and not goal.expect:
        apart = Allowance(effort * FOR_PINNING, model.network, budget)
        family = measurements(Trials(result, bearing, overrides or {}, apart, {}), result, bearing)
        facts = replace(facts, family=family)
    active = (
        model.network.names(kept_active(model)) if trials.to_silence is not None and trials.by_box else []
    )
    return replace(
        facts, lines=lazy.render.explanation.failure(facts, result, active, tried=bool(trials.claims))
    )


def _bears_on(goal: Goal, claim: ClaimResult) -> bool:
    """Whether the claim could count towards the goal, at some value of the parameters."""
    if claim.id in goal.claims or claim.id in goal.expect:
        return True
    if (goal.claims or goal.expect) and not goal.require:
        return False
    if claim.id in added_claims(goal.kind) and claim.conclusion and goal.serves(claim.conclusion):
        return True
    shown = (claim.claim.property, *claim.claim.may_show)
    return any(goal.serves(Conclusion(best, limit=Limit.SILENCE)) for best in shown)


def _worth_the_work(goal: Goal, claim: ClaimResult) -> bool:
    """Unasked, a claim added since the first release counts only where it already meets the goal."""
    if claim.id in (*goal.claims, *goal.expect, *goal.named) or claim.id not in added_claims(goal.kind):
        return True
    return claim.conclusion is not None and goal.serves(claim.conclusion)
