"""Which parts of a result earn a place on the first screen. `--verbose` shows them all."""

import math
import re
from collections import Counter
from collections.abc import Iterable

from syncert.claims.conclusion import Property
from syncert.claims.finding import Status
from syncert.claims.goal import Verdict
from syncert.claims.rate.equilibria import Equilibria
from syncert.render import cluster_results, equilibria, words
from syncert.render.conclusions import gist
from syncert.render.explanation import details, what_to_measure
from syncert.workflows.claim_result import ClaimResult
from syncert.workflows.result import Result

_ROUTINE = re.compile(
    r"(^|: )(the SHA-256 of |joined by the names in |did not use [\d,]+ (column|variable)"
    r"|skipped [\d,]+ comment line|kept [\d,]+ gap junctions? apart from the synapses$)"
)


def reading(notes: Iterable[str]) -> list[str]:
    """The notes on how a file was read, less those that leave the network as the user would expect it."""
    return [note for note in notes if not _ROUTINE.search(note)]


def deciding(result: Result) -> list[ClaimResult]:
    """The claims that the verdict rests on.

    They are those named, one for each required property and, of those that fail, the nearest. The headline
    joins them if it meets the goal or stands alone.
    """
    goal = result.goal
    named = [result[name] for name in (*goal.claims, *goal.expect) if name in result]
    headline, chosen = [*filter(None, [result.headline])], list(named)
    for wanted in goal.require:
        candidates = (*headline, *chosen, *result)
        chosen += [claim for claim in candidates if _proves(claim, wanted, goal.sync_tolerance)][:1]
    if result.verdict is Verdict.INCONCLUSIVE and not any(c.status is Status.INCONCLUSIVE for c in named):
        chosen += [claim for claim in _bearing(result) if claim.status is Status.INCONCLUSIVE][:1]
    elif not (result.certified or result.goal_refuted or named):
        failed = [claim for claim in _bearing(result) if claim.status is Status.NOT_MET]
        loop = result.explanation and result.explanation.loop
        explained = [claim for claim in failed if loop and claim.id == loop.claim]
        chosen += explained or sorted(failed, key=lambda claim: claim.gain[0] if claim.gain else math.inf)[:1]
    leads = result.certified or result.goal_refuted or not chosen or result.headline in chosen
    return list(dict.fromkeys([*headline, *chosen] if leads else chosen))


def further(result: Result) -> list[ClaimResult]:
    """The other claims that add something, the most telling first: each says what no earlier one does."""
    shown, added = deciding(result), list[ClaimResult]()
    open_goal = [] if result.certified or result.goal_refuted else _bearing(result)
    ran = [claim for claim in open_goal if claim.status is not Status.NOT_APPLICABLE]
    proven = [claim for claim in result if claim.conclusion and not claim.conclusion.trivial]
    for claim in dict.fromkeys([*ran, *open_goal, *proven]):
        if not any(_repeats(claim, earlier) for earlier in (*shown, *added)):
            added.append(claim)
    return added


def _proves(claim: ClaimResult, wanted: Property, tolerance: float) -> bool:
    return claim.conclusion is not None and claim.conclusion.shows(wanted, tolerance)


def _bearing(result: Result) -> list[ClaimResult]:
    """The claims that could have met the goal, in the order of its properties."""
    return list(
        dict.fromkeys(
            claim
            for wanted in result.goal.wanted
            for claim in result
            if wanted in (claim.property, claim.claim.property, *claim.claim.may_show)
            or _proves(claim, wanted, math.inf)
        )
    )


def _repeats(claim: ClaimResult, earlier: ClaimResult) -> bool:
    if claim.status is not earlier.status:
        return False
    same_property = claim.property is earlier.property and claim.conclusion is not None
    return same_property or claim.reason == earlier.reason


def left_out(result: Result, shown: Iterable[ClaimResult]) -> str:
    """A count of the claims that have no row, by status."""
    listed = set(shown)
    counts = Counter(claim.status for claim in result if claim not in listed)
    return ", ".join(f"{counts[status]} {status}" for status in Status if counts[status])


def rate(result: Result) -> list[str]:
    """Where the headline's claim gives no rate, that of another claim which concludes the same."""
    best = result.headline.conclusion if result.headline else None
    if best is None or best.rate is not None:
        return []
    for claim in result:
        shown = claim.conclusion
        if shown and shown.rate and claim.status is Status.CERTIFIED and shown.text == best.text:
            kept = gist(shown.property, shown.limit)
            return [f"For {kept}, the proven rate is {words.rate(claim)} (by {claim.id})."]
    return []


def advice(result: Result) -> list[str]:
    """One margin, and of the explanation of a refuted goal only what offers a flag or a measurement."""
    spare = set(words.margins(result)[1:])
    if result.goal_refuted and result.explanation:
        spare |= {line for line in result.explanation.lines if " --" not in line}
        if (family := result.explanation.family) and family.centre:
            spare -= set(what_to_measure(family, result))
    return [*rate(result), *(line for line in words.advice(result) if line not in spare)]


def dispensable(result: Result) -> list[list[str]]:
    """The passages that are shown only while there is room, the most telling first."""
    if result.certified:
        return []
    best = result.headline and result.headline.conclusion
    passages = [
        *([line] for line in (details(result.explanation, result) if result.explanation else ())),
        [*cluster_results.advice(result)],
        equilibria.table(best) if isinstance(best, Equilibria) else [],
        cluster_results.beside_failure(result),
        words.margins(result),
    ]
    plain = {*advice(result), *words.verdict(result, brief=True)}
    return [passage for passage in passages if plain.intersection(passage)]
