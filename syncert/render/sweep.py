"""A sweep in words and rows, which the terminal, the notebook and the report share."""

from collections import defaultdict
from collections.abc import Iterator
from html import escape

from syncert.claims.conclusion import Property
from syncert.claims.finding import Status
from syncert.claims.goal import Verdict
from syncert.claims.registry import claim_named
from syncert.figures import at_most
from syncert.models.rate.family import RateFamily
from syncert.render import caveats, family, measures, sweep_covers, sweep_phases
from syncert.render.notebook import html_table
from syncert.render.sweep_places import place, where
from syncert.simulation.contract import Outcome
from syncert.workflows.decimals import format_exact
from syncert.workflows.sweep import Interval, Reading, Sweep
from syncert.workflows.sweep.measured import TOLERANCE
from syncert.workflows.sweep.point import SIMULATION

HEADINGS = ("claim", "status", "property", "where", "proven")
OWN = "* syncert's own claim, not one of the papers'"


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
    goal = f"The goal ({sweep.goal}) is met at {met:,} of {len(sweep.points):,} points."
    return f"Swept {spans}. {goal}{_members(sweep)}"


def _members(sweep: Sweep) -> str:
    """`sweep.model` is that of the first point, so its errors are given only if no axis moves them."""
    if not isinstance(sweep.model, RateFamily):
        return ""
    if any(axis.key.startswith("uncertainty.") for axis in sweep.axes):
        return " Each point is a family of networks."
    return f" What is certified holds in each network with {family.ranges(sweep.model)}."


def rows(sweep: Sweep) -> list[tuple[str, ...]]:
    """Under `HEADINGS`."""
    held = [
        (name(sweep, claim), status, shown, where(sweep, intervals), _extent(sweep, claim, intervals))
        for (claim, status, shown), intervals in grouped(sweep).items()
    ]
    for false, spans in sweep_phases.refuted(sweep).items():
        claims = ", ".join(name(sweep, claim) for claim in sweep_phases.claims_behind(spans))
        held.append((claims, "refuted", str(false), where(sweep, spans), sweep_covers.AT_POINTS))
    return sorted(held, key=lambda row: row[0] == SIMULATION)


def _extent(sweep: Sweep, claim: str, intervals: list[Interval]) -> str:
    return "no" if claim == SIMULATION else sweep_covers.extent(sweep, intervals)


def nowhere(sweep: Sweep) -> dict[str, list[str]]:
    """The claims that hold at no point, by what they are instead."""
    claims = defaultdict(list)
    for k, claim in enumerate(sweep.claims):
        if not sweep[claim]:
            found = {point.readings[k].status for point in sweep.points}
            wide = any(_too_wide(sweep, point.readings[k]) for point in sweep.points)
            flaw = "not within --sync-tolerance" if wide else "empty"
            statuses = (f"{s} but {flaw}" if s is Status.CERTIFIED else s for s in Status if s in found)
            claims[" or ".join(statuses)].append(claim)
    return claims


def remarks(sweep: Sweep) -> list[str]:
    """Sentences on the silent cells, the clusters, the simulation, and why nothing changes."""
    topics = (_empty, _silence, _clusters, _undecided, _simulation, measures.remarks)
    return [*(line for topic in topics for line in topic(sweep)), *sweep.notes, *sweep_covers.remarks(sweep)]


def notebook_table(sweep: Sweep) -> str:
    table = html_table(HEADINGS, rows(sweep))
    if phases := sweep_phases.rows(sweep):
        lines = "<br>".join(map(escape, [*sweep_phases.legend(sweep), *sweep_phases.changes(sweep)]))
        table = f"{html_table(sweep_phases.HEADINGS, phases)}<p>{lines}</p>{table}"
    if simulated := measures.of_sweep(sweep):
        table += html_table(simulated[0], simulated[1:])
    return f"<p>{escape(headline(sweep))}</p>{table}<p>{escape(' '.join(remarks(sweep)))}</p>"


def _empty(sweep: Sweep) -> Iterator[str]:
    """What is proven at some points, but says less than the table suggests."""
    yield from (f"Warning: {warning}." for warning in caveats.of_model(sweep.model))
    yield from caveats.of_goal(sweep.goal)
    if points := [point for point in sweep.points if any(reading.empty for reading in point.readings)]:
        claims = dict.fromkeys(r.claim for point in points for r in point.readings if r.empty)
        first = next(reading.empty for reading in points[0].readings if reading.empty)
        yield (
            f"At {len(points):,} of the points, what is certified by {', '.join(claims)} is true but empty. "
            f"At {place(sweep, points[0])}: {first}."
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
    parts = "; ".join(f"{counts[k]:,} at {place(sweep, sweep.points[k])}" for k in shown)
    yield f"Proven silent, of {len(network):,} cells: {parts}."


def _clusters(sweep: Sweep) -> Iterator[str]:
    readings = [reading for point in sweep.points for reading in point.readings]
    if wide := [reading.spread for reading in readings if reading.spread and _too_wide(sweep, reading)]:
        yield (
            f"At {len(wide):,} of the points, clusters are proven to agree only within a spread, "
            f"{at_most(min(wide))} at the narrowest. That counts as near-cluster-sync only within "
            f"--sync-tolerance, which is {sweep.goal.sync_tolerance:g}."
        )
    if not sweep.partitions or getattr(sweep.model, "clusters", None) is not None:
        return
    chosen, counts = "The clusters are chosen anew at each point", [one.count for one in sweep.partitions]
    if len(counts) == 1:
        cells = f"{sweep.partitions[0].grouped.sum():,} cells in {counts[0]:,} cluster" + "s" * (
            counts[0] > 1
        )
        yield f"{chosen}, and are the same wherever they are proven to agree: {cells}."
    else:
        yield (
            f"{chosen}, and DIFFER between points: there are {len(counts):,} partitions, so an interval need "
            "not be about the same cells throughout. sweep.json lists them; --clusters can fix one."
        )


def _too_wide(sweep: Sweep, reading: Reading) -> bool:
    return (reading.spread or 0) > sweep.goal.sync_tolerance


def _undecided(sweep: Sweep) -> Iterator[str]:
    """Where a claim is inconclusive, the end of its interval need not be its threshold."""
    for k, claim in enumerate(sweep.claims if sweep.finished else ()):
        shown = {interval.property for interval in sweep[claim]}
        readings = [point.readings[k] for point in sweep.points if shown.difference(point.refuted)]
        open_ = [r for r in readings if r.status is Status.INCONCLUSIVE and r.cause != "boundary"]
        if open_ and sweep[claim]:
            count = f"{len(open_):,} of the points"
            yield f"{claim} may hold more widely: it is inconclusive at {count} ({open_[0].reason})."


def _simulation(sweep: Sweep) -> Iterator[str]:
    if not sweep.simulated:
        return
    if broken := [point for point in sweep.points if point.outcome is Outcome.CONTRADICTED]:
        yield f"Simulation CONTRADICTS a certificate at {place(sweep, broken[0])}; do not rely on it."
    outcomes = [point.outcome for point in sweep.points]
    tally = ", ".join(f"{seen} at {outcomes.count(seen):,}" for seen in Outcome if seen in outcomes)
    yield f"Simulation: {tally} of the points. What is measured is evidence from a few starts, not proof."
    seen = {interval.property for interval in sweep.measured}
    unseen = [wanted for wanted in sweep.points[0].holds if wanted not in seen]
    untold = [wanted for wanted in unseen if all(point.holds[wanted] is None for point in sweep.points)]
    if absent := [wanted for wanted in unseen if wanted not in untold]:
        yield f"Not seen in the runs at any point: {', '.join(absent)}."
    if untold:
        yield f"The runs could not tell at any point: {', '.join(untold)}."
    if sweep.unmeasurable:
        hint = " For cluster-sync, state the clusters with --clusters."
        yield (
            f"Simulation cannot measure where these hold, and only tries to break what is proven of them: "
            f"{', '.join(sweep.unmeasurable)}." + hint * (Property.CLUSTER_SYNC in sweep.unmeasurable)
        )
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
