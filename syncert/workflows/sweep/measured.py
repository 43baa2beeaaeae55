"""The measured side of a sweep: where simulation sees each property, to set beside where it is proven."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from operator import ne

from syncert.claims.conclusion import Property
from syncert.claims.registry import claim_named, success_of
from syncert.errors import InputError, Undecided
from syncert.models import Model
from syncert.simulation.contract import Options, Outcome
from syncert.simulation.kinds import simulator
from syncert.workflows.simulate import confirm
from syncert.workflows.sweep.plan import Plan
from syncert.workflows.sweep.point import CONVERGENCE, SIMULATION, End, Interval, Point
from syncert.workflows.sweep.tracks import Mark, Track, least_size, narrow, runs

TOLERANCE = 0.005
"""Relative. Runs grow long near a threshold, and cannot place it much better."""

_CONVERGED = {Outcome.CONVERGED: True, Outcome.NOT_CONVERGED: False}


def properties(plan: Plan, proven: Sequence[Interval]) -> tuple[str, ...]:
    """What to look for: what is required, what the named claims are about, or else the kind's successes."""
    goal, kind = plan.goal, plan.model.kind
    if simulator(plan.model.kind).holds is None:
        return (CONVERGENCE,)
    shown = {interval.property for interval in proven}
    named = {*shown, *(claim_named(kind, name).property for name in goal.claims)} if goal.claims else set()
    wanted = {*goal.require, *named} - {Property.BOUNDED}
    if not wanted:
        wanted = set(success_of(kind))
        # A run cannot tell near-sync, at its usual tolerance, from full-sync.
        if Property.FULL_SYNC in wanted and Property.NEAR_SYNC not in shown:
            wanted.discard(Property.NEAR_SYNC)
    return tuple(name for name in Property if name in wanted)


def measure(plan: Plan, job: tuple[Point, tuple[str, ...]], _: object) -> list[Point]:
    """The point with what simulation says of its certificates, and of each property."""
    point, wanted = job
    result = plan.decide(point.values, {})
    evidence = confirm(result, seed=plan.seed, budget=plan.budget)
    # A kind may say, with its evidence, what the same runs showed. That saves running them again.
    told = evidence.details if "holds" in evidence.details else {}
    known = dict(told.get("holds", {}))
    if evidence.outcome in _CONVERGED:
        known[CONVERGENCE] = _CONVERGED[evidence.outcome]
    holds = {name: known[name] if name in known else _seen(plan, result.model, name) for name in wanted}
    observed = told.get("observed") or _observed(plan, result.model)
    return [replace(point, outcome=evidence.outcome, holds=holds, observed=observed)]


def unmeasured(point: Point, wanted: tuple[str, ...]) -> Point:
    return replace(point, outcome=Outcome.UNDECIDED, holds=dict.fromkeys(wanted))


def tracks(row: Sequence[Point]) -> list[Track[bool]]:
    """Whether each property was seen along one row. Where simulation cannot tell, it was not."""
    return [
        Track(name, row[0].values[1:], tuple((point.value, bool(point.holds[name])) for point in row))
        for name in row[0].holds
    ]


def refine(plan: Plan, gap: Track[bool], report: Callable[[Mark[bool]], None]) -> list[Mark[bool]]:
    def probe(value: float) -> bool | None:
        try:
            return _seen(plan, plan.model_at((value, *gap.rest)), gap.name)
        except InputError:
            return None

    left, right = gap.marks
    return narrow(left, right, probe, ne, TOLERANCE * least_size(left[0], right[0]), report=report)


def intervals(track: Track[bool]) -> Iterator[Interval]:
    values = [None, *(value for value, _ in track.marks), None]
    for first, last in runs([seen for _, seen in track.marks]):
        lo, hi = End(track.marks[first][0], values[first]), End(track.marks[last][0], values[last + 2])
        yield Interval(SIMULATION, track.name, None, lo, hi, *track.rest)


def _options(plan: Plan) -> Options:
    budget = plan.budget
    budget.check()
    return Options(seed=plan.seed, progress=lambda _: budget.check())


def _seen(plan: Plan, model: Model, wanted: str) -> bool | None:
    try:
        if wanted == CONVERGENCE:
            return _CONVERGED.get(simulator(model.kind).confirm(model, (), _options(plan)).outcome)
        holds = simulator(model.kind).holds
        seen = holds(model, Property(wanted), _options(plan)) if holds else None
    except Undecided:
        return None
    return None if seen is None else bool(seen)


def _observed(plan: Plan, model: Model) -> Mapping[str, float]:
    try:
        return dict(simulator(model.kind).observe(model, _options(plan)))
    except Undecided:
        return {}
