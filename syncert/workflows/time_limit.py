"""Holding the work on a model to its time limit, whatever the routes that its claims take.

Search stops itself at the deadline wherever it can. But one dense factorisation, in search or in the checker,
can take minutes, and nothing but the end of its process interrupts it. So such work runs in a worker, checker
and all, and reports each finding as it is made. When the worker is killed, those findings are the result.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from syncert.errors import Undecided
from syncert.models import Model
from syncert.runtime.budget import Budget
from syncert.workflows.claim_result import ClaimResult
from syncert.workflows.explanation import Explanation
from syncert.workflows.result import Result

Report = Callable[[ClaimResult | Explanation | float | str], None]
"""Takes each finished part of a result, the share of a simulation that is done, and news of a search."""

MOST_CELLS_IN_PROCESS = 100
"""Up to this size no single step of algebra takes a second, which starting a worker would."""


def needs_worker(budget: Budget, model: Model, *, simulate: bool = False) -> bool:
    """A simulation of any size may have to wait for the compiler."""
    large = model.network is not None and len(model.network) > MOST_CELLS_IN_PROCESS
    return (
        budget.deadline is not None and not budget.expired and (budget.always_in_worker or large or simulate)
    )


def result_in_time(
    work: Callable[[Budget, Report], Result],
    model: Model,
    budget: Budget,
    *,
    simulate: bool = False,
    progress: Callable[[float], None] | None = None,
    announce: Callable[[str], None] | None = None,
) -> Result:
    """What `work` returns or, if it has to be killed, what it had reported by then."""
    claims: dict[str, ClaimResult] = {}
    explanations = [Explanation((), complete=False)]

    def keep(part: ClaimResult | Explanation | float | str) -> None:
        if isinstance(part, ClaimResult):
            claims[part.id] = part
        elif isinstance(part, Explanation):
            explanations.append(part)
        elif isinstance(part, str):
            if announce:
                announce(part)
        elif progress:
            progress(part)

    if not needs_worker(budget, model, simulate=simulate):
        return work(budget, keep)
    try:
        budget = budget.after_starting_worker("syncert.workflows.decide")
        return budget.follow(partial(work, budget), keep, shared=model)
    except Undecided as why:
        # With no time left the work does nothing, and says of each part that it is undecided.
        blank = work(budget.ended(why), lambda _: None)
        if why.cause != "time-limit":  # The worker died, so what it said in case of a time-out is not so.
            claims = {name: claim for name, claim in claims.items() if claim.cause != "time-limit"}
    found = tuple(claims.get(claim.id, claim) for claim in blank)
    return replace(blank, claims=found, explanation=blank.explanation and explanations[-1])
