"""The measured side of a sweep: where simulation sees each property, to set beside where it is proven."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from operator import ne
from typing import NamedTuple

from syncert.claims.conclusion import Property
from syncert.claims.registry import claim_named, success_of
from syncert.errors import InputError, Undecided
from syncert.models import Model
from syncert.models.rate import RateModel
from syncert.simulation.contract import Options, Outcome
from syncert.simulation.kinds import simulator
from syncert.types import Floats
from syncert.workflows.simulate import confirm
from syncert.workflows.sweep.plan import Plan
from syncert.workflows.sweep.point import CONVERGENCE, SIMULATION, End, Interval, Point
from syncert.workflows.sweep.result import Sweep
from syncert.workflows.sweep.sample import starting_from
from syncert.workflows.sweep.tracks import Mark, Track, least_size, narrow, runs

TOLERANCE = 0.005
"""Relative. Runs grow long near a threshold, and cannot place it much better."""

_CONVERGED = {Outcome.CONVERGED: True, Outcome.NOT_CONVERGED: False}
_OF_ONE_STATE = {Property.LOCAL_STABILITY, Property.INSTABILITY, Property.MULTISTABILITY}
"""Runs of a rate model from far starts cannot look for these, so each equilibrium that is found is pushed."""
_OF_CLUSTERS = {Property.CLUSTER_SYNC, Property.NEAR_CLUSTER_SYNC}
_OF_SETTLING = {Property.GLOBAL_STABILITY, Property.ENTRAINMENT}


class Wanted(NamedTuple):
    names: tuple[str, ...]
    clusters: list[list[str]] | None = None
    """Those to measure, for a model that states none."""
    guesses: tuple[Floats, ...] = ()
    """States from which to look for equilibria."""

    def near(self, points: Iterable[Point]) -> "Wanted":
        """With the equilibria that are proven at these points as its guesses."""
        return self._replace(guesses=tuple(one.state for point in points for one in point.equilibria))

    def stated(self, model: Model, name: str) -> Model:
        """The model in which to look for one of the properties."""
        needed = self.clusters and name in _OF_CLUSTERS
        return model.with_values({"clusters": self.clusters}) if needed else model


def properties(found: Sweep) -> tuple[Wanted, tuple[str, ...]]:
    """What to look for, and what is in question but cannot be looked for."""
    model = found.model
    if simulator(model.kind).holds is None:
        return Wanted((CONVERGENCE,)), ()
    wanted, beyond, clusters = _in_question(found), set[Property](), None
    if isinstance(model, RateModel):
        # Runs are judged by exact agreement, not within a tolerance.
        beyond = {Property.NEAR_CLUSTER_SYNC}
        if model.clusters is None and len(found.partitions) == 1:
            clusters = found.partitions[0].names(model.network.labels)
        elif model.clusters is None:
            beyond |= _OF_CLUSTERS
    names = tuple(name for name in Property if name in wanted - beyond)
    return Wanted(names, clusters), tuple(name for name in Property if name in wanted & beyond)


def _in_question(found: Sweep) -> set[str]:
    """What is required, or what the named claims are about; or else the kind's successes and the phases."""
    goal, kind = found.goal, found.model.kind
    shown = {interval.property for interval in found.intervals}
    named = {*shown, *(claim_named(kind, name).property for name in goal.claims)} if goal.claims else set()
    if wanted := {*goal.require, *named} - {Property.BOUNDED}:
        return wanted
    wanted = set(success_of(kind))
    # A run cannot tell near-sync, at its usual tolerance, from full-sync.
    if Property.FULL_SYNC in wanted and Property.NEAR_SYNC not in shown:
        wanted.discard(Property.NEAR_SYNC)
    if isinstance(found.model, RateModel):
        wanted |= shown & (_OF_ONE_STATE | _OF_CLUSTERS)
        if _OF_SETTLING & {*shown, *(span.name for span in found.refuted)}:
            wanted.add(Property.ENTRAINMENT if found.model.input.forms else Property.GLOBAL_STABILITY)
    return wanted


def measure(plan: Plan, job: tuple[Point, Wanted], _: object) -> list[Point]:
    """The point with what simulation says of its certificates, and of each property."""
    point, wanted = job
    result = plan.decide(point.values, starting_from(point.readings, {}))
    evidence = confirm(
        result, seed=plan.seed, group_by=plan.group_by, input_noise=plan.input_noise, budget=plan.budget
    )
    # A kind may say, with its evidence, what the same runs showed. That saves running them again.
    told = evidence.details if "holds" in evidence.details else {}
    known = dict(told.get("holds", {}))
    if evidence.outcome in _CONVERGED:
        known[CONVERGENCE] = _CONVERGED[evidence.outcome]
    if isinstance(result.model, RateModel) and _OF_ONE_STATE & set(wanted.names):
        known |= _seen_of_equilibria(plan, result.model, wanted)
    holds = {
        name: known[name] if name in known else _seen(plan, wanted.stated(result.model, name), name)
        for name in wanted.names
    }
    observed = told.get("observed") or _observed(plan, result.model)
    measures = evidence.measures and evidence.measures.without_arrays()
    return [replace(point, outcome=evidence.outcome, holds=holds, observed=observed, measures=measures)]


def jobs(rows: Iterable[Sequence[Point]], wanted: Wanted) -> list[tuple[Point, Wanted]]:
    """Each point, with its own and its neighbours' equilibria to start from."""
    return [
        (point, wanted.near([point, *row[max(k - 1, 0) : k], *row[k + 1 : k + 2]]))
        for row in rows
        for k, point in enumerate(row)
    ]


def gaps(rows: Iterable[Sequence[Point]], wanted: Wanted) -> Iterator[tuple[Track[bool], Wanted]]:
    """Each pair of neighbours of which one shows a property and the other does not."""
    for row in rows:
        for gap in (gap for track in tracks(row) for gap in track.gaps(ne)):
            yield gap, wanted.near(point for point in row if point.value in dict(gap.marks))


def unmeasured(point: Point, wanted: Wanted) -> Point:
    return replace(point, outcome=Outcome.UNDECIDED, holds=dict.fromkeys(wanted.names))


def tracks(row: Sequence[Point]) -> list[Track[bool]]:
    """Whether each property was seen along one row. Where simulation cannot tell, it was not."""
    return [
        Track(name, row[0].values[1:], tuple((point.value, bool(point.holds[name])) for point in row))
        for name in row[0].holds
    ]


def refine(
    plan: Plan, job: tuple[Track[bool], Wanted], report: Callable[[Mark[bool]], None]
) -> list[Mark[bool]]:
    gap, wanted = job

    def probe(value: float) -> bool | None:
        try:
            model = wanted.stated(plan.model_at((value, *gap.rest)), gap.name)
        except InputError:
            return None
        if isinstance(model, RateModel) and gap.name in _OF_ONE_STATE:
            return _seen_of_equilibria(plan, model, wanted)[gap.name]
        with suppress(InputError):
            return _seen(plan, model, gap.name)
        return None

    left, right = gap.marks
    return narrow(left, right, probe, ne, TOLERANCE * least_size(left[0], right[0]), report=report)


def intervals(track: Track[bool]) -> Iterator[Interval]:
    values = [None, *(value for value, _ in track.marks), None]
    for first, last in runs([seen for _, seen in track.marks]):
        lo, hi = End(track.marks[first][0], values[first]), End(track.marks[last][0], values[last + 2])
        yield Interval(SIMULATION, track.name, None, lo, hi, track.at)


def _options(plan: Plan) -> Options:
    budget = plan.budget
    budget.check()
    return Options(seed=plan.seed, progress=lambda _: budget.check(), measure=False)


def _seen(plan: Plan, model: Model, wanted: str) -> bool | None:
    try:
        if wanted == CONVERGENCE:
            return _CONVERGED.get(simulator(model.kind).confirm(model, (), _options(plan)).outcome)
        holds = simulator(model.kind).holds
        seen = holds(model, Property(wanted), _options(plan)) if holds else None
    except Undecided:
        return None
    return None if seen is None else bool(seen)


def _seen_of_equilibria(plan: Plan, model: RateModel, wanted: Wanted) -> Mapping[str, bool | None]:
    from syncert.simulation.rate import stability

    try:
        return stability.seen(model, wanted.guesses, _options(plan))
    except Undecided:
        return dict.fromkeys(_OF_ONE_STATE)


def _observed(plan: Plan, model: Model) -> Mapping[str, float]:
    try:
        return dict(simulator(model.kind).observe(model, _options(plan)))
    except Undecided:
        return {}
