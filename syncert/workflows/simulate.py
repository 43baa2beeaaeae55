"""Integrate a model of any kind, and try to break what was certified about it."""

import math
import os
from collections.abc import Callable, Iterable
from dataclasses import replace
from numbers import Integral
from typing import Any

from syncert.analysis.rhythm.groups import Grouping
from syncert.claims.conclusion import Conclusion, Property
from syncert.claims.finding import Status
from syncert.claims.goal import SYNC_TOLERANCE, Goal
from syncert.claims.registry import claims_of
from syncert.errors import InputError, Undecided
from syncert.models import Model
from syncert.models.rate.family import RateFamily
from syncert.runtime.budget import Budget
from syncert.simulation.contract import Decay, Evidence, Options, Outcome, Promise, Trajectory
from syncert.simulation.kinds import simulator
from syncert.validation import brief, non_negative, positive
from syncert.workflows.claim_result import ClaimResult
from syncert.workflows.decide import decide
from syncert.workflows.inputs import as_model
from syncert.workflows.result import Result

NETWORK_KINDS = ("rate", "hindmarsh-rose")
"""Those of single cells, which can be grouped and given input noise."""
_OUT_OF_RANGE = "its numbers leave the range of floating point"
_SHORTEST, _LONGEST = 1e-50, 1e50
_MOST_SAMPLES = 10**9


def simulate(
    model: Model | str | os.PathLike[str],
    *,
    seed: int = 0,
    duration: float | None = None,
    step: float | None = None,
    starts: int | None = None,
    samples: int | None = None,
    record: str | Iterable[str] | None = None,
    group_by: str | None = None,
    input_noise: float = 0.0,
    progress: Callable[[float], None] | None = None,
) -> Trajectory:
    """A labelled run of the model. What is left as None is chosen to suit it.

    `step` fixes the integrator's step. `starts` initial states run side by side, the model's own first.
    `samples` times are recorded, for the labels in `record`. `progress` is told the share that is done.
    The run's `measures` are also taken for each value of the cell table's column `group_by`.
    `input_noise` is the intensity of white noise on each cell's input, which no claim covers.
    Of a family it also runs other members, and its `evidence` says whether they break a certified conclusion.

    >>> syncert.simulate("example:hou-6cell", duration=1).save("run.csv")
    """
    model = as_model(model)
    check_measuring(model, group_by, input_noise)
    options = Options(
        seed=_count(seed, "the seed", 0),
        duration=None if duration is None else _time_span(duration, "the duration"),
        step=None if step is None else _time_span(step, "the step"),
        starts=None if starts is None else _count(starts, "the number of starts", 1),
        samples=None if samples is None else _count(samples, "the number of samples", 2),
        record=None if record is None else _labels(record),
        progress=progress,
        group_by=group_by,
        input_noise=float(input_noise),
    )
    if (options.samples or 0) > _MOST_SAMPLES:
        raise InputError(f"the number of samples is {samples:,}, but should be at most {_MOST_SAMPLES:,}")
    kind = simulator(model.kind)
    # Clusters are drawn only if the model states them, so that no run waits for a search for them.
    grouped = [Property.CLUSTER_SYNC] * (getattr(model, "clusters", None) is not None)
    drawn = [c for c in claims_of(model.kind) if c.id in kind.plotted or c.property in grouped]
    plotted = () if input_noise else decide(model, drawn)
    parts = 2 if isinstance(model, RateFamily) else 1
    own = replace(options, promises=_promises(plotted), progress=progress and options.reporter(0, parts))
    try:
        run = kind.simulate(model, own)
    except ArithmeticError:
        raise InputError(f"cannot simulate: {_OUT_OF_RANGE}; use less extreme values") from None
    if isinstance(model, RateFamily):
        from syncert.simulation.rate.trajectory import RateTrajectory

        claims = decide(model, claims_of(model.kind), costly_routes=False, members=False)
        result = Result(model, Goal.of(model.kind, None, None, model.expect, False, SYNC_TOLERANCE), claims)
        evidence = confirm(result, seed=options.seed, measure=False, progress=options.reporter(1, parts))
        assert isinstance(run, RateTrajectory)
        return replace(run, evidence=evidence)
    return run


def confirm(
    result: Result,
    *,
    seed: int = 0,
    group_by: str | None = None,
    input_noise: float = 0.0,
    measure: bool = True,
    budget: Budget | None = None,
    progress: Callable[[float], None] | None = None,
) -> Evidence:
    """What simulation says of each certified conclusion or, where there is none, of the model."""
    limit = budget or Budget()

    def report(share: float) -> None:
        limit.check()
        if progress:
            progress(share)

    try:
        limit.check()
        options = Options(
            seed=_count(seed, "the seed", 0),
            directions=tuple(claim.direction for claim in result if claim.direction is not None),
            failing=tuple((claim.id, claim.finding.member) for claim in result if claim.finding.member),
            progress=report,
            group_by=group_by,
            input_noise=input_noise,
            measure=measure,
        )
        refuted = (Promise(claim.id, false) for claim in result for false in claim.finding.refutations)
        return simulator(result.model.kind).confirm(result.model, (*_promises(result), *refuted), options)
    except Undecided as why:
        return Evidence(Outcome.UNDECIDED, f"The simulation stopped: {why}.", {"cause": why.cause})
    except ArithmeticError:
        return Evidence(Outcome.UNDECIDED, f"The simulation stopped: {_OUT_OF_RANGE}.", {"cause": "solver"})
    except MemoryError:
        return Evidence(Outcome.UNDECIDED, "The simulation ran out of memory.", {"cause": "memory"})


def check_measuring(model: Model, group_by: str | None, input_noise: float) -> None:
    """Refuse, before any work, a grouping or a noise that runs of this model cannot have."""
    if non_negative(input_noise, "the input noise") and model.kind not in NETWORK_KINDS:
        raise InputError(
            f"input noise is for networks of cells, and this is a {model.kind} model; leave it out"
        )
    if group_by is not None:
        if model.network is None or model.kind not in NETWORK_KINDS:
            raise InputError(
                f"a {model.kind} model has no cells to group by {brief(group_by)}; leave that out"
            )
        Grouping.of(model.network, group_by)


def _promises(claims: Iterable[ClaimResult]) -> tuple[Promise, ...]:
    certified = (claim for claim in claims if claim.status is Status.CERTIFIED)
    return tuple(_promise(claim, claim.conclusion) for claim in certified if claim.conclusion)


def _promise(claim: ClaimResult, conclusion: Conclusion) -> Promise:
    decay = None
    if conclusion.norm and (P := claim.matrices.get("P")) is not None:
        decay = Decay(conclusion.rate or 0.0, P, conclusion.norm)
    # A gain of 0 says nothing of how long a signal takes to cross the network.
    margin = None if claim.finding.weight_margin == math.inf else claim.finding.weight_margin
    return Promise(claim.id, conclusion, decay, claim.direction, margin)


def _time_span(value: float, what: str) -> float:
    if not _SHORTEST <= positive(value, what) <= _LONGEST:
        raise InputError(f"{what} is {value:g}, but should be from {_SHORTEST:g} to {_LONGEST:g}")
    return float(value)


def _count(value: Any, what: str, least: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{what} is {brief(value)}, but should be a whole number, {least} or more")
    return int(value)


def _labels(record: str | Iterable[str]) -> tuple[str, ...]:
    labels = tuple(map(str, record)) if isinstance(record, Iterable) and not isinstance(record, str) else None
    if labels == ():
        raise InputError("the list of what to record is empty; name something, or leave it out to record all")
    return labels or (str(record),)
