"""Where a goal is not met: what is proven false, and what would be accepted instead."""

from collections import defaultdict
from dataclasses import replace

from syncert.claims.conclusion import Property
from syncert.claims.finding import Status
from syncert.claims.goal import Goal
from syncert.claims.rate.row_sums import runs_away
from syncert.workflows.claim_result import ClaimResult
from syncert.workflows.result import Result

_UNSETTLED = (Property.MULTISTABILITY, Property.INSTABILITY)


def acceptable(best: ClaimResult | None, goal: Goal) -> Property | None:
    """What to require instead, where the most that is proven is not what the goal asks for."""
    if best is None or best.conclusion is None or goal.claims or goal.expect or goal.serves(best.conclusion):
        return None
    accepted = replace(goal, require=(best.property,)).serves(best.conclusion)
    return best.property if accepted and not runs_away(best.conclusion) else None


def lines(result: Result, *, brief: bool = False) -> list[str]:
    """Each counter-example to the goal (the first, if `brief`) with what it refutes; then what stays open."""
    goal, refuted = result.goal, result.refuted
    shown = defaultdict(list)
    for wanted in refuted:
        if wanted in goal.wanted:
            every = ((claim, false) for claim in result for false in claim.finding.refutations)
            claim, false = next(
                (claim, false)
                for claim, false in every
                if false.property is wanted and false.refutes(goal.sync_tolerance)
            )
            shown[f"{false.text} (by {claim.id})."].append(wanted)
    examples = list(shown.items())[: 1 if brief else None]
    found = [f"Proven false: {', '.join(names)}. {why}" for why, names in examples]
    if others := [false for false in refuted if not any(false in names for _, names in examples)]:
        found.append(f"{'Also proven' if found else 'Proven'} false: {', '.join(others)}.")
    if refuted and not (result.goal_refuted or goal.claims):
        proven = [claim.conclusion for claim in result if claim.conclusion]
        left = [
            wanted
            for wanted in goal.wanted
            if wanted not in refuted and not any(map(replace(goal, require=(wanted,)).serves, proven))
        ]
        settles = any(
            c.status is Status.CERTIFIED and c.property is Property.GLOBAL_STABILITY for c in result
        )
        if excluded := [wanted for wanted in left if settles and wanted in _UNSETTLED]:
            found.append(f"Global stability, which is proven, rules out {' and '.join(excluded)}.")
        left = [wanted for wanted in left if wanted not in excluded]
        found += [f"Neither proven nor refuted: {', '.join(left)}."] if left else []
    return found
