"""One claim at one value: what is read from its result, and its certificate."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cache

from syncert.claims.certificate import Certificate, Entry
from syncert.claims.cluster_conclusions import ClusterAgreement
from syncert.claims.conclusion import Property
from syncert.claims.finding import Status
from syncert.claims.goal import Goal
from syncert.claims.rate.equilibria import Equilibria
from syncert.claims.rate.row_sums import runs_away
from syncert.errors import InputError
from syncert.proofs.proof import Proof
from syncert.search.memo import Memo
from syncert.workflows.claim_result import ClaimResult
from syncert.workflows.sweep.phase import phase_of
from syncert.workflows.sweep.plan import Plan, Values, silences_all
from syncert.workflows.sweep.point import Reading


@dataclass(frozen=True, eq=False)
class Sample:
    reading: Reading
    proof: Proof | None
    """Kept only where an interval may end."""

    @classmethod
    def of(cls, claim: ClaimResult, goal: Goal) -> "Sample":
        shown = claim.conclusion
        groups = shown if isinstance(shown, ClusterAgreement) else None
        # A row of near-sync is for any spread, but groups count as locked only within the tolerance.
        goals = _goals(goal.kind, goal.sync_tolerance if groups else math.inf)
        shows = frozenset(one.require[0] for one in goals if shown and one.serves(shown))
        refuted = frozenset(goal.refuted({claim.id: claim.finding}))
        certified = shows if claim.status is Status.CERTIFIED else frozenset()
        found = shown.found if isinstance(shown, Equilibria) else ()
        reading = Reading(
            claim.id,
            claim.status,
            claim.property,
            claim.gain,
            claim.reason,
            claim.cause,
            dict(claim.details),
            shows,
            margin=claim.margin,
            empty=shown.text if shown and (shown.vacuous or runs_away(shown)) else None,
            refuted=refuted,
            phase=phase_of(certified, refuted, all_silent=silences_all(claim)),
            equilibria=tuple(replace(one, basin=None) for one in found),
            partition=groups.clusters if groups else None,
            spread=groups.spread if groups else None,
        )
        return cls(reading, claim.proof if shows or refuted else None)

    def certificate(self, plan: Plan, values: Values) -> Certificate | None:
        """Of what the claim concludes."""
        conditional = self.reading.status is Status.CONDITIONAL
        goal = Goal(plan.goal.kind, (self.reading.claim,), accept_conditional=conditional)
        return self._for(goal, plan, values)

    def refutation(self, plan: Plan, values: Values) -> Certificate | None:
        """A certificate whose goal is all that the claim refutes."""
        false = tuple(wanted for wanted in Property if wanted in self.reading.refuted)
        goal = Goal(plan.goal.kind, require=false, sync_tolerance=plan.goal.sync_tolerance)
        return self._for(goal, plan, values)

    def _for(self, goal: Goal, plan: Plan, values: Values) -> Certificate | None:
        entry = Entry(self.reading.claim, self.reading.status, self.proof)
        return None if self.proof is None else Certificate(plan.model_at(values), goal, (entry,))


def probe(plan: Plan, claim: str, values: Values, memo: Memo) -> Sample | None:
    """One claim off the grid. None if the time is up, or if there is no such model."""
    try:
        result = None if plan.budget.expired else plan.decide(values, memo, [claim])
    except InputError:
        # A key that takes whole numbers has nothing between two of them.
        return None
    return None if result is None or plan.budget.expired else Sample.of(result.claims[0], plan.goal)


def starting_from(neighbours: Iterable[Reading], memo: Memo) -> Memo:
    """`memo`, with the neighbours' equilibria as the first guesses of the next search."""
    if states := [one.state for reading in neighbours for one in reading.equilibria]:
        from syncert.search.rate.equilibrium import start_from

        start_from(states, memo)
    return memo


@cache
def _goals(kind: str, tolerance: float) -> tuple[Goal, ...]:
    return tuple(Goal(kind, require=(wanted,), sync_tolerance=tolerance) for wanted in Property)
