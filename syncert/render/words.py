"""The sentences and figures that every rendering of a result shares."""

from dataclasses import replace
from decimal import ROUND_FLOOR, Context, Decimal

from syncert.claims.conclusion import NearAgreement, Property
from syncert.claims.finding import Status
from syncert.claims.goal import Goal, Verdict
from syncert.network import Network
from syncert.render import refutation
from syncert.workflows.claim_result import ClaimResult
from syncert.workflows.result import Result

TITLES = {
    Verdict.CERTIFIED: "CERTIFIED",
    Verdict.NOT_CERTIFIED: "NOT CERTIFIED",
    Verdict.INCONCLUSIVE: "INCONCLUSIVE",
}


def title(result: Result) -> str:
    """A goal that only expects failures is met without anything being certified."""
    goal = result.goal
    if result.goal_refuted:
        return "GOAL REFUTED"
    failing = goal.expect and not goal.require and Status.CERTIFIED not in goal.expect.values()
    return "AS EXPECTED" if result.certified and failing else TITLES[result.verdict]


def at_least(value: float, digits: int = 4) -> str:
    """`value` rounded down, so that a proven lower bound stays one."""
    return f"{float(Context(prec=digits, rounding=ROUND_FLOOR).plus(Decimal(repr(value)))):g}"


def gain(claim: ClaimResult) -> str:
    if claim.gain is None:
        return ""
    lo, hi = claim.gain
    # More digits near 1, where four would hide which side the gain is on.
    digits = next((d for d in range(4, 13) if "1" not in (f"{lo:.{d}g}", f"{hi:.{d}g}")), 4)
    if hi - lo <= 10.0 ** -(digits + 1) * hi or f"{lo:.{digits}g}" == f"{hi:.{digits}g}":
        return f"{hi:.{digits}g}"
    return f"{lo:.{digits}g} to {hi:.{digits}g}"


def rate(claim: ClaimResult) -> str:
    return "" if claim.rate is None else at_least(claim.rate)


def name(claim: ClaimResult) -> str:
    """The claim's id, with an asterisk if it is syncert's own and not a paper's."""
    return claim.id + ("*" if claim.claim.source == "syncert" else "")


def census(network: Network) -> str:
    parts = network.partition
    classes = f"E {parts.E.sum():,}, I₁ {parts.I1.sum():,}, I₂ {parts.I2.sum():,}"
    mixed = "" if network.dale else f", mixed {parts.mixed.sum():,}"
    scale = "" if network.scale == 1 else f"; weights scaled by {network.scale:g}"
    return f"{len(network):,} cells, {network.edges:,} edges; {classes}{mixed}{scale}"


def verdict(result: Result) -> list[str]:
    """What is proven, and how that stands to the goal."""
    goal = result.goal
    lines = [
        f"What does hold: {result.summary}" if result.goal_refuted and result.headline else result.summary
    ]
    for claim, expected in goal.expect.items():
        found = result[claim].status if claim in result else "absent"
        if found != expected:
            lines.append(f"{claim} was expected to be {expected}, but is {found}.")
    if result.certified and goal.expect:
        lines.append(f"The goal is met: {goal}.")
    elif not result.certified and not goal.expect:
        lines.append(f"The goal is {goal}.")
        if best := result.headline:
            lines += _leniency(best, goal)
        lines += refutation.lines(result)
        unstable = any(claim.conclusion and claim.property is Property.INSTABILITY for claim in result)
        if result.verdict is Verdict.NOT_CERTIFIED and not (unstable or result.refuted):
            lines.append("A condition that is not met does not show that the property is false.")
    return lines


def _leniency(best: ClaimResult, goal: Goal) -> list[str]:
    """The flag that would let the best claim count."""
    if best.status is Status.CONDITIONAL and not goal.accept_conditional:
        return ["A conditional claim counts only with --accept-conditional."]
    if (
        isinstance(best.conclusion, NearAgreement)
        and best.conclusion.spread > goal.sync_tolerance
        and not goal.claims
    ):
        return [f"Near-sync counts only within --sync-tolerance, which is {goal.sync_tolerance:g}."]
    accepting = replace(goal, require=(best.property,))
    if (
        best.conclusion
        and not goal.claims
        and not goal.serves(best.conclusion)
        and accepting.serves(best.conclusion)
    ):
        return [f"To accept what is proven, pass --require {best.property}."]
    return []


def margins(result: Result) -> list[str]:
    """How far all weights may grow, by the headline claim and by any that allows more."""
    lines, best = [], 1.0
    for claim in sorted(result.claims, key=lambda claim: claim is not result.headline):
        margin = claim.finding.weight_margin
        if claim.status is Status.CERTIFIED and margin and margin > best * 1.001:
            shown = "" if claim.id == claim.property else f" ({claim.property})"
            lines.append(f"All weights may grow {at_least(margin, 3)}-fold, by {claim.id}{shown}.")
            best = margin
    return lines
