"""The sentences and figures that every rendering of a result shares."""

import math

from syncert.claims.cluster_conclusions import ClusterAgreement
from syncert.claims.conclusion import NearAgreement, Property, Scope
from syncert.claims.finding import Status
from syncert.claims.goal import Goal, Verdict
from syncert.claims.rate.equilibria import Equilibria
from syncert.claims.rate.row_sums import runs_away
from syncert.figures import at_least, at_most, enclosure
from syncert.network import Network
from syncert.render import caveats, cluster_results, equilibria, refutation
from syncert.render.conclusions import gist
from syncert.workflows.claim_result import ClaimResult
from syncert.workflows.result import Result

TITLES = {
    Verdict.CERTIFIED: "CERTIFIED",
    Verdict.NOT_CERTIFIED: "NOT CERTIFIED",
    Verdict.INCONCLUSIVE: "INCONCLUSIVE",
}
_OF_MANY_CELLS = ("rate", "hindmarsh-rose", "burst-suppression")
ROUNDING = "Gains are rounded up, and rates and margins down."
_SCOPES = {
    Scope.ALWAYS: "",
    Scope.EVENTUALLY: " eventually",
    Scope.OWN_START: " from the given start only",
    Scope.LOCALLY: " locally",
}


def title(result: Result) -> str:
    """A goal that only expects failures is met without anything being certified."""
    goal = result.goal
    if result.goal_refuted:
        return "GOAL REFUTED"
    failing = goal.expect and not goal.require and Status.CERTIFIED not in goal.expect.values()
    return "AS EXPECTED" if result.certified and failing else TITLES[result.verdict]


def gain(claim: ClaimResult) -> str:
    return "" if claim.gain is None else enclosure(*claim.gain)


def rate(claim: ClaimResult) -> str:
    """With its scope, unless it holds at all times and from every start."""
    shown = claim.conclusion
    return "" if shown is None or shown.rate is None else at_least(shown.rate) + _SCOPES[shown.scope]


def shows(claim: ClaimResult) -> str:
    """The property, marked where it is true but empty."""
    if claim.conclusion and claim.conclusion.vacuous:
        return f"nothing, since its bound for {claim.property} is wider than the cells' range"
    return f"{claim.property}{', on a path with no bound' * runs_away(claim.conclusion)}"


def name(claim: ClaimResult) -> str:
    """The claim's id, with an asterisk if it is syncert's own and not a paper's."""
    return claim.id + ("*" if claim.claim.source == "syncert" else "")


def census(network: Network) -> str:
    parts = network.partition
    either = 0 if network.either is None else network.either.sum()
    classes = f"E {parts.E.sum() - either:,}, I₁ {parts.I1.sum():,}, I₂ {parts.I2.sum():,}"
    classes += f", either sign {either:,}" if either else ""
    mixed = "" if network.dale else f", mixed {parts.mixed.sum():,}"
    scale = "" if network.scale == 1 else f"; weights scaled by {network.scale:g}"
    return f"{len(network):,} cells, {network.edges:,} edges; {classes}{mixed}{scale}"


def verdict(result: Result, *, brief: bool = False) -> list[str]:
    """What is proven, and how that stands to the goal."""
    goal = result.goal
    # After NOT CERTIFIED, a bare conclusion would read as the thing that is not.
    beside = result.headline and (
        result.goal_refuted or (not result.certified and result.headline.status is Status.CERTIFIED)
    )
    first = f"What does hold: {result.summary}" if beside else result.summary
    lines = [first, *caveats.of_result(result)]
    lines += [] if result.certified else cluster_results.beside_failure(result)
    for claim, expected in goal.expect.items():
        found = result[claim].status if claim in result else "absent"
        if found != expected:
            lines.append(f"{claim} was expected to be {expected}, but is {found}.")
    if result.certified and goal.expect:
        lines.append(f"The goal is met: {goal}.")
    elif not result.certified and (result.goal_refuted or not goal.expect):
        lines.append(f"The goal is {goal}.")
        if best := result.headline:
            lines += _leniency(best, goal)
        lines += refutation.lines(result, brief=brief)
        unstable = any(claim.conclusion and claim.property is Property.INSTABILITY for claim in result)
        if any(claim.conclusion and claim.conclusion.vacuous for claim in result if claim.id in goal.claims):
            lines.append("A claim that is certified, but says nothing, does not meet it.")
        elif result.verdict is Verdict.NOT_CERTIFIED and not (unstable or result.refuted):
            lines.append("A condition that is not met does not show that the property is false.")
    return lines


def _leniency(best: ClaimResult, goal: Goal) -> list[str]:
    """The flag that would let the best claim count."""
    if best.status is Status.CONDITIONAL and not goal.accept_conditional:
        return ["A conditional claim counts only with --accept-conditional."]
    if (
        isinstance(best.conclusion, NearAgreement)
        and best.conclusion.spread > goal.sync_tolerance
        and not (goal.claims or best.conclusion.vacuous)
    ):
        return [f"Near-sync counts only within --sync-tolerance, which is {goal.sync_tolerance:g}."]
    shown = best.conclusion
    if isinstance(shown, ClusterAgreement) and shown.spread > goal.sync_tolerance and not goal.claims:
        flags = f"--require {shown.property} " * (shown.property not in goal.wanted)
        instead = " in place of your own --require" * bool(flags and goal.require)
        return [f"To accept what is proven, pass {flags}--sync-tolerance {at_most(shown.spread)}{instead}."]
    wanted = refutation.acceptable(best, goal)
    instead = " in place of your own --require" if goal.require else ""
    return [f"To accept what is proven, pass --require {wanted}{instead}."] if wanted else []


def advice(result: Result) -> list[str]:
    """The lines under the table of claims."""
    explained = result.explanation.lines if result.explanation else ()
    best = result.headline and result.headline.conclusion
    listed = equilibria.table(best) if isinstance(best, Equilibria) else []
    return [
        *listed,
        *cluster_results.advice(result),
        *caveats.other_routes(result),
        *margins(result),
        *explained,
    ]


def margins(result: Result) -> list[str]:
    """How far all weights may grow, by the headline claim and by any that allows more, and for what."""
    network, lines, best = result.model.network, [], 1.0
    for claim in sorted(result.claims, key=lambda claim: claim is not result.headline):
        if network and network.edges and claim.conclusion and claim.margin and claim.margin > best * 1.001:
            best, kept = claim.margin, gist(claim.property, claim.conclusion.limit)
            far = "by any factor" if best == math.inf else f"{at_least(best)}-fold"
            lines.append(f"For {kept}{_alone(claim, result)}, all weights may grow {far} (by {claim.id}).")
    return lines


def _alone(claim: ClaimResult, result: Result) -> str:
    """Under a headline, a margin for something else must not be taken for the headline's."""
    ours, best = claim.conclusion, result.headline and result.headline.conclusion
    return "" if ours and best and (ours.property, ours.limit) == (best.property, best.limit) else " alone"


def simulated(result: Result) -> str:
    """What a simulation's outcome is about, to follow that word."""
    outcome = result.simulation and result.simulation.outcome
    if outcome == "confirmed" and not result.certified:
        proven = dict.fromkeys(str(claim.property) for claim in result if claim.status is Status.CERTIFIED)
        return f" only what is proven ({', '.join(proven)}), and not the goal"
    if outcome in ("converged", "not-converged"):
        return " to synchrony" if result.model.kind in _OF_MANY_CELLS else " to rest"
    return ""
