"""A sweep in words and rows, which the terminal, the notebook and the report share."""

from collections import defaultdict
from collections.abc import Iterator
from html import escape

from syncert.claims.conclusion import Property
from syncert.claims.finding import Status
from syncert.claims.goal import Verdict
from syncert.claims.registry import claim_named
from syncert.figures import span
from syncert.render import caveats
from syncert.render.notebook import html_table
from syncert.simulation.contract import Outcome
from syncert.workflows.decimals import format_exact
from syncert.workflows.sweep import End, Interval, Point, Sweep
from syncert.workflows.sweep.measured import TOLERANCE
from syncert.workflows.sweep.point import SIMULATION

HEADINGS = ("claim", "status", "property", "where")
OWN = "* syncert's own claim, not one of the papers'"
_SAMPLED = "An interval is proven at its ends and its points of the grid; a gap between two can be missed."
_LISTED = 4


def name(sweep: Sweep, claim: str) -> str:
    """The claim's id, with an asterisk if it is syncert's own."""
    own = claim != SIMULATION and claim_named(sweep.model.kind, claim).source == "syncert"
    return claim + "*" * own


def grouped(sweep: Sweep) -> dict[tuple[str, str, str], list[Interval]]:
    """The intervals by claim, status and property: the proven ones, then the measured."""
    groups = defaultdict(list)
    for interval in (*sweep.intervals, *sweep.measured):
        groups[interval.claim, str(interval.status or "measured"), str(interval.property)].append(interval)
    return groups


def headline(sweep: Sweep) -> str:
    spans = " and ".join(f"{a.key} from {a.values[0]:g} to {a.values[-1]:g}" for a in sweep.axes)
    met = sum(point.verdict is Verdict.CERTIFIED for point in sweep.points)
    return f"Swept {spans}. The goal ({sweep.goal}) is met at {met:,} of {len(sweep.points):,} points."


def rows(sweep: Sweep) -> list[tuple[str, ...]]:
    """Under `HEADINGS`."""
    where = _spans if len(sweep.axes) == 1 else _region
    return [
        (name(sweep, claim), status, shown, where(sweep, intervals))
        for (claim, status, shown), intervals in grouped(sweep).items()
    ]


def nowhere(sweep: Sweep) -> dict[str, list[str]]:
    """The claims that hold at no point, by what they are instead."""
    claims = defaultdict(list)
    for k, claim in enumerate(sweep.claims):
        if not sweep[claim]:
            found = {point.readings[k].status for point in sweep.points}
            statuses = (f"{s} but empty" if s is Status.CERTIFIED else s for s in Status if s in found)
            claims[" or ".join(statuses)].append(claim)
    return claims


def remarks(sweep: Sweep) -> list[str]:
    """Sentences on the silent cells, the simulation, and why nothing changes."""
    caveat = [_SAMPLED] if sweep.intervals else []
    return [*_empty(sweep), *_silence(sweep), *_undecided(sweep), *_simulation(sweep), *sweep.notes, *caveat]


def notebook_table(sweep: Sweep) -> str:
    table = html_table(HEADINGS, rows(sweep))
    return f"<p>{escape(headline(sweep))}</p>{table}<p>{escape(' '.join(remarks(sweep)))}</p>"


def _spans(sweep: Sweep, intervals: list[Interval]) -> str:
    key = sweep.axes[0].key
    spans = [_span(key, interval) for interval in intervals[:_LISTED]]
    more = f"; {len(intervals) - _LISTED:,} more" if len(intervals) > _LISTED else ""
    return "; ".join(spans) + more


def _span(key: str, interval: Interval) -> str:
    lo, hi = interval.lo, interval.hi
    if lo.beyond is None and hi.beyond is None:
        return "at every point"
    if lo.value == hi.value:
        return f"{key} = {format_exact(lo.value)}"
    return f"{_end(lo)} ≤ {key} ≤ {_end(hi)}"


def _end(end: End) -> str:
    return format_exact(end.value) + (" (edge)" if end.beyond is None else "")


def _region(sweep: Sweep, intervals: list[Interval]) -> str:
    first, second = sweep.axes
    count = sum(value in interval for interval in intervals for value in first.values)
    if count == len(sweep.points):
        return "at every point"
    levels = [interval.at for interval in intervals if interval.at is not None]
    lo, hi = min(i.lo.value for i in intervals), max(i.hi.value for i in intervals)
    return (
        f"{count:,} of {len(sweep.points):,} points, within {first.key} {span(lo, hi)} "
        f"and {second.key} {span(min(levels), max(levels))}"
    )


def _place(sweep: Sweep, point: Point) -> str:
    return ", ".join(
        f"{axis.key} = {format_exact(value)}" for axis, value in zip(sweep.axes, point.values, strict=True)
    )


def _empty(sweep: Sweep) -> Iterator[str]:
    """What is proven at some points, but says less than the table suggests."""
    yield from (f"Warning: {warning}." for warning in caveats.of_model(sweep.model))
    yield from caveats.of_goal(sweep.goal)
    if points := [point for point in sweep.points if any(reading.empty for reading in point.readings)]:
        claims = dict.fromkeys(r.claim for point in points for r in point.readings if r.empty)
        first = next(reading.empty for reading in points[0].readings if reading.empty)
        yield (
            f"At {len(points):,} of the points, what is certified by {', '.join(claims)} is true but empty. "
            f"At {_place(sweep, points[0])}: {first}."
        )
    if sweep.model.kind == "rate" and any(i.property == Property.NEAR_SYNC for i in sweep.intervals):
        yield (
            "A row of near-sync is for any spread narrower than the cells' range; "
            f"as a goal it counts only within --sync-tolerance, which is {sweep.goal.sync_tolerance:g}."
        )


def _silence(sweep: Sweep) -> Iterator[str]:
    counts, network = sweep.silent_counts, sweep.model.network
    if not counts or network is None or not max(counts):
        return
    if min(counts) == max(counts):
        yield f"Proven silent: {counts[0]:,} of {len(network):,} cells, at every point."
        return
    peak = counts.index(max(counts))
    shown = sorted({0, len(counts) - 1, *([peak] if counts[peak] > max(counts[0], counts[-1]) else [])})
    parts = "; ".join(f"{counts[k]:,} at {_place(sweep, sweep.points[k])}" for k in shown)
    yield f"Proven silent, of {len(network):,} cells: {parts}."


def _undecided(sweep: Sweep) -> Iterator[str]:
    """Where a claim is inconclusive, the end of its interval need not be its threshold."""
    for k, claim in enumerate(sweep.claims if sweep.finished else ()):
        readings = [point.readings[k] for point in sweep.points]
        open_ = [r for r in readings if r.status is Status.INCONCLUSIVE and r.cause != "boundary"]
        if open_ and sweep[claim]:
            count = f"{len(open_):,} of the points"
            yield f"{claim} may hold more widely: it is inconclusive at {count} ({open_[0].reason})."


def _simulation(sweep: Sweep) -> Iterator[str]:
    if not sweep.simulated:
        return
    if broken := [point for point in sweep.points if point.outcome is Outcome.CONTRADICTED]:
        yield f"Simulation CONTRADICTS a certificate at {_place(sweep, broken[0])}; do not rely on it."
    outcomes = [point.outcome for point in sweep.points]
    tally = ", ".join(f"{seen} at {outcomes.count(seen):,}" for seen in Outcome if seen in outcomes)
    yield f"Simulation: {tally} of the points. What is measured is evidence from a few starts, not proof."
    seen = {interval.property for interval in sweep.measured}
    if unseen := [wanted for wanted in sweep.points[0].holds if wanted not in seen]:
        yield f"Not seen in the runs at any point: {', '.join(unseen)}."
    if len(sweep.axes) == 1:
        yield from _proven_against_measured(sweep)


def _proven_against_measured(sweep: Sweep) -> Iterator[str]:
    """Each proven threshold against the measured one on the same side."""
    key = sweep.axes[0].key
    for proven in sweep.intervals:
        for seen in sweep.measured:
            if seen.property != proven.property or not (proven.lo.value in seen or proven.hi.value in seen):
                continue
            for sign, ours, real in (("≥", proven.lo, seen.lo), ("≤", proven.hi, seen.hi)):
                if ours.beyond is not None and real.beyond is not None:
                    needs = f"{proven.claim} needs {key} {sign} {format_exact(ours.value)}"
                    yield f"For {proven.property}, {needs}: {_compared(ours.value, real.value, real.beyond)}."


def _compared(proven: float, seen: float, unseen: float) -> str:
    lo, hi = sorted((seen, unseen))
    slack = 2 * TOLERANCE * abs(seen)
    # Near a threshold runs may be too slow to tell, and then the bracket stays wide.
    where = f"about {seen:.3g}" if hi - lo <= slack else f"between {lo:.3g} and {hi:.3g}"
    if lo - slack <= proven <= hi + slack:
        return f"that agrees with the measured threshold, {where}"
    if proven * seen > 0 and hi - lo <= slack:
        return f"{proven / seen:.3g} times the measured threshold of {seen:.3g}"
    return f"the measured threshold is {where}"
