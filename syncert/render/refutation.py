"""What a result proves to be false, in words."""

from collections import defaultdict
from dataclasses import replace

from syncert.workflows.result import Result


def lines(result: Result) -> list[str]:
    """Each counter-example to the goal once, with the properties that it refutes; then what stays open."""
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
    found = [f"Proven false: {', '.join(names)}. {why}" for why, names in shown.items()]
    if others := [false for false in refuted if false not in goal.wanted]:
        found.append(f"{'Also proven' if found else 'Proven'} false: {', '.join(others)}.")
    if refuted and not (result.goal_refuted or goal.claims):
        proven = [claim.conclusion for claim in result if claim.conclusion]
        left = [
            wanted
            for wanted in goal.wanted
            if wanted not in refuted and not any(map(replace(goal, require=(wanted,)).serves, proven))
        ]
        found += [f"Neither proven nor refuted: {', '.join(left)}."] if left else []
    return found
