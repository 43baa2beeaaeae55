"""One file, from reading it to writing its result. This runs in a worker's own process."""

import os
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Literal

from syncert import lazy, readers
from syncert.errors import InputError, Undecided
from syncert.models import Model
from syncert.readers.model_file import read_model_file
from syncert.runtime.budget import Budget
from syncert.runtime.files import OutputError
from syncert.types import Json
from syncert.version import VERSION
from syncert.workflows.batch import cache
from syncert.workflows.batch.paths import name_of
from syncert.workflows.batch.record import ClaimRecord, Outcome, Record
from syncert.workflows.batch.settings import Options, Settings, digest_of
from syncert.workflows.batch.store import Store
from syncert.workflows.outputs import sha256
from syncert.workflows.result import Result
from syncert.workflows.time_limit import Report, needs_worker, result_in_time
from syncert.workflows.verify import verify

Stage = Literal["working", "writing"]
"""What is decided in time is written out, however long that takes."""


@dataclass(frozen=True)
class Job:
    name: str
    settings: Settings
    store: Store
    directory: Path
    """The working directory of the batch, which a cluster's workers need not share."""
    reuse: bool
    version: str


def run(job: Job, announce: Callable[[Stage], None]) -> Record | None:
    """None if the file turns out to be a cell table."""
    try:
        if (budget := Budget.of(job.settings.options.time_limit)).deadline:
            announce("working")
        _enter(job)
        return None if _is_cell_table(job.name) else _verified(job, budget, announce)
    except OutputError:
        raise
    except InputError as error:
        return Record(file=job.name, verdict="error", summary=str(error))
    except MemoryError:
        return Record(file=job.name, verdict="inconclusive", summary="it ran out of memory", cause="memory")
    except Exception as error:
        fault = f"internal error: {type(error).__name__}: {error}"
        return Record(file=job.name, verdict="crashed", summary=fault)


def _enter(job: Job) -> None:
    if job.version != VERSION:
        raise InputError(f"a worker has syncert {VERSION}, not {job.version}; install one version everywhere")
    try:
        os.chdir(job.directory)
    except OSError:
        raise InputError(f"a worker cannot see {job.directory}; run from a shared file system") from None


def _is_cell_table(name: str) -> bool:
    path = Path(name)
    return path.suffix.lower() != ".toml" and os.path.isfile(path) and readers.is_cell_table(path)  # noqa: PTH113


def _verified(job: Job, budget: Budget, announce: Callable[[Stage], None]) -> Record:
    name, store, options = job.name, job.store, job.settings.options
    model = _load(job)
    read = [name, *map(name_of, model.network.provenance.files if model.network else ())]
    inputs = {file: sha256(Path(file)) for file in dict.fromkeys(read)}
    key = digest_of([job.settings.digest, inputs])
    recalled = _recalled(job, key, model, budget) if job.reuse else None
    if recalled is None:
        result = verify(model, **options.for_verify(), time_limit=budget)
    else:
        result = cache.retried(recalled, options, budget)
    searched = result is not recalled
    result = replace(result, method=options.method)
    # A search that is cut short may settle a claim, but at a poorer rate than the next run would find.
    cut_short = searched and budget.expired
    if options.simulates:
        result = result_in_time(partial(_simulated, result, options), model, budget, simulate=True)
    if budget.deadline:
        announce("writing")
    if searched:
        result.certificate.save(store.certificate(name))
    record = _record(job, result, inputs, cached=recalled is not None)
    entry = None if cut_short else cache.entry(key, result, record.certificate_sha256)
    store.write_result(name, result.to_json() | {"file": name, "cache": entry})
    return record


def _recalled(job: Job, key: str, model: Model, budget: Budget) -> Result | None:
    """Checking a stored proof can take as long as finding it did."""
    recall = partial(cache.recall, job.store, job.name, key, model, job.settings.options.goal(model))
    if not job.store.certificate(job.name).is_file() or not needs_worker(budget, model):
        return recall()
    with suppress(Undecided):
        return budget.after_starting_worker(cache.__name__).call(recall)
    return None


def _simulated(result: Result, options: Options, budget: Budget, _: Report) -> Result:
    from syncert.workflows.simulate import check_measuring, confirm

    group_by, noise = options.group_by, options.input_noise
    check_measuring(result.model, group_by, noise)
    evidence = confirm(result, seed=options.seed, group_by=group_by, input_noise=noise, budget=budget)
    return replace(result, simulation=evidence)


def _load(job: Job) -> Model:
    overrides = job.settings.overrides
    file = read_model_file(job.name, overrides)
    dynamics = {key: value for key, value in overrides.items() if not key.startswith("network.")}
    if dynamics.keys() != overrides.keys() and not (bare := read_model_file(job.name, dynamics)).network:
        # How to read the batch's connectomes does not concern a model that has none.
        file = file if "network.file" in overrides else bare
    model = file.load()
    if model.network and model.network.provenance.unsigned:
        raise InputError(
            f"{job.name}: nothing gives any cell a sign; give signs with --cells or --inhibitory, "
            "or state that there are none with --all-excitatory"
        )
    return model


def _record(job: Job, result: Result, inputs: Json, *, cached: bool) -> Record:
    network, store = result.model.network, job.store
    verdict: Outcome = "contradicted" if result.contradicted else result.verdict.value
    return Record(
        file=job.name,
        verdict=verdict,
        summary=lazy.render.batch_record.summary(result),
        problems=tuple(lazy.render.batch_record.problems(result)),
        refuted=tuple(result.refuted),
        warnings=(
            *lazy.render.caveats.of_model(result.model),
            *(network.provenance.warnings if network else ()),
        ),
        cause=next((claim.cause for claim in result if claim.cause in ("time-limit", "memory")), None),
        kind=result.model.kind,
        cells=len(network) if network else None,
        edges=network.edges if network else None,
        headline=result.headline.id if result.headline else None,
        claims=tuple(ClaimRecord.of(claim.id, claim) for claim in result),
        simulation=str(result.simulation.outcome) if result.simulation else None,
        seed=job.settings.options.seed if result.simulation else None,
        inputs=inputs,
        result=store.relative(store.result(job.name)),
        certificate=store.relative(store.certificate(job.name)),
        certificate_sha256=sha256(store.certificate(job.name)),
        cached=cached,
    )
