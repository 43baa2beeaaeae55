"""Why a file passes or fails, in the few lines that a batch keeps."""

from collections import defaultdict

from syncert.claims.finding import Status
from syncert.claims.goal import Verdict
from syncert.figures import enclosure
from syncert.render import caveats, refutation
from syncert.workflows.claim_result import ClaimResult
from syncert.workflows.result import Result


def summary(result: Result) -> str:
    """What is proven may fall short of the goal, and a file that expects to fail may prove nothing."""
    if not result.certified:
        met = "is not met" if result.verdict is Verdict.NOT_CERTIFIED else "is undecided"
        return f"The goal ({result.goal}) {'is refuted' if result.goal_refuted else met}."
    expected = [f"As expected: {result.goal}."] if result.goal.expect else []
    return " ".join([*expected, result.summary, *caveats.of_result(result), *caveats.other_routes(result)])


def problems(result: Result) -> list[str]:
    if result.contradicted and result.simulation:
        return [f"The simulation contradicts the certificate: {result.simulation.summary}"]
    if result.certified:
        return []
    goal = result.goal
    wanted = dict.fromkeys(goal.claims, Status.CERTIFIED) | dict(goal.expect)
    missed = [claim for claim in result if wanted.get(claim.id, claim.status) is not claim.status]
    if not missed:
        unproven = [claim for claim in result if claim.status is not Status.CERTIFIED]
        missed = [claim for claim in unproven if claim.status is not Status.NOT_APPLICABLE] or unproven
    alike = defaultdict(list)
    for claim in () if result.goal_refuted else missed:
        alike[f"{claim.status}{_gain(claim)}: {claim.reason}"].append(claim.id)
    lines = [f"{', '.join(ids)} {'is' if len(ids) == 1 else 'are'} {found}." for found, ids in alike.items()]
    lines = [*refutation.lines(result), *lines]
    return [*lines, f"Still shown: {result.summary}"] if result.headline else lines


def _gain(claim: ClaimResult) -> str:
    if claim.gain is None or claim.status is Status.CERTIFIED:
        return ""
    return f" (gain {enclosure(*claim.gain)})"
