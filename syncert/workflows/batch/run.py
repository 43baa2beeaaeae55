"""Verify many files."""

import inspect
import os
from collections.abc import Iterable, Mapping, Sequence
from concurrent.futures import Executor
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path
from typing import Any, Never

from syncert.errors import InputError
from syncert.runtime import pool
from syncert.runtime.files import PathLike, check_folder, check_outputs, remove
from syncert.validation import brief, listing, refuse_unknown
from syncert.version import VERSION
from syncert.workflows.batch.baseline import MARGIN_DROP, checked_margin_drop, compare
from syncert.workflows.batch.discovery import discover
from syncert.workflows.batch.job import Job
from syncert.workflows.batch.leftovers import mark_leftovers
from syncert.workflows.batch.merging import finished_shards, merged
from syncert.workflows.batch.record import Record
from syncert.workflows.batch.result import DOCUMENT, SUMMARIES, Batch, Shard, summary_path
from syncert.workflows.batch.settings import Options, Settings
from syncert.workflows.batch.store import DEFAULT_FOLDER, Store
from syncert.workflows.batch.supervision import Progress, run_jobs
from syncert.workflows.outputs import is_batch_summary, refuse_foreign


def batch(
    paths: PathLike | Iterable[PathLike],
    *,
    out: PathLike = DEFAULT_FOLDER,
    overrides: Mapping[str, Any] | None = None,
    all_excitatory: bool = False,
    strict: bool = False,
    exclude: str | Iterable[str] = (),
    claims: str | Iterable[str] | None = None,
    require: str | Iterable[str] | None = None,
    method: str | None = None,
    tight: bool | None = None,
    accept_conditional: bool | None = None,
    sync_tolerance: float | None = None,
    simulate: bool | None = None,
    seed: int | None = None,
    group_by: str | None = None,
    input_noise: float | None = None,
    time_limit: float | None = None,
    memory_limit: float | str | None = None,
    jobs: int | None = None,
    executor: Executor | None = None,
    shard: str | tuple[int, int] | None = None,
    cache: bool = True,
    baseline: Batch | PathLike | None = None,
    margin_drop: float = MARGIN_DROP,
    progress: Progress | None = None,
    also_writing: Iterable[PathLike] = (),
    fork: bool = False,
    **misspelt: Never,
) -> Batch:
    """Verify files, folders, globs and manifests, each file in a worker process.

    Args:
        out: The folder for results, certificates and summaries.
        overrides: Keys of the model file, set for every file, as in `load_model`.
        all_excitatory: Accept connectome files that give no cell a sign.
        strict: Fail a file on any warning about how it was read.
        exclude: Files, folders or globs to skip.
        claims, require, method, tight, accept_conditional, sync_tolerance, simulate, seed: As in `verify`.
            None leaves the manifest's setting, or else the default of `verify`.
        group_by, input_noise: Likewise.
        time_limit: Seconds for each file.
        memory_limit: For each file: megabytes, or a size such as "4G".
        jobs: How many workers; by default one for each CPU.
        executor: Run on this `concurrent.futures` executor instead.
        shard: "K/N" or (K, N), to run only every Nth file from the Kth. `merge` joins the shards.
        cache: Check the proofs that an earlier run left in `out`, and search only where they fail.
        baseline: An earlier run, or its folder. Whatever got worse since fails the batch.
        margin_drop: The share of a margin that may be lost since the baseline.
        progress: Called with each finished record, the number of files done, and their total.
        also_writing: Files that the caller will write, to be refused at once if one is an input.
        fork: Start the workers as copies of this process where that is safe, which spares their imports.

    >>> import syncert
    >>> syncert.batch(["example:hou-6cell", "example:hr-pair"], out="checked", time_limit=60)
    <Batch: 2 of 2 files passed.>
    """
    refuse_unknown(misspelt, inspect.signature(batch).parameters, "the keywords of batch")
    given = {key: value for key, value in locals().items() if key in Options.model_fields}
    names, store = _names(paths), Store(Path(out))
    pool.check_workers(jobs, executor)
    part = None if shard is None else Shard.of(shard)
    margin_drop, before = checked_margin_drop(margin_drop), _baseline_records(baseline)
    flags = {"network.all_excitatory": all_excitatory, "network.strict": strict}
    reading = {key: True for key, on in flags.items() if on}
    settings = Settings.of(
        {**(overrides or {}), **reading}, {k: v for k, v in given.items() if v is not None}
    )
    plan = discover(names, settings, [exclude] if isinstance(exclude, str) else list(exclude), store.folder)
    _require_files(plan.files, plan.skipped, names)
    _check_outputs(plan.inputs, store, part, also_writing)

    mine = part.select(plan.files) if part else list(plan.files)
    store.create()
    if part:
        remove(summary_path(store.folder, DOCUMENT, part))
    work = [Job(name, plan.files[name], store, Path.cwd(), cache, VERSION) for name in mine]
    count = max(1, min(jobs or pool.available_cpus(), len(work)))
    # A fork would count this process's memory against a file's limit.
    fork = fork and all(job.settings.options.memory_limit is None for job in work)
    with pool.local_pool(count, fork=fork) if executor is None else nullcontext(executor) as running:
        outcomes = run_jobs(work, running, progress)

    records = tuple(filter(None, outcomes))
    tables = {name: "a cell table" for name, record in zip(mine, outcomes, strict=True) if record is None}
    skipped = dict(sorted({**plan.skipped, **tables}.items()))
    if not part:
        _require_files(records, skipped, names)
    elsewhere = plan.files.keys() - set(mine)
    regressions = compare((old for old in before if old.file not in elsewhere), records, margin_drop)
    return _saved(Batch(records, skipped, store.folder, plan.digest(), part, regressions), plan.files)


def merge(
    paths: PathLike | Iterable[PathLike],
    *,
    out: PathLike = DEFAULT_FOLDER,
    baseline: Batch | PathLike | None = None,
    margin_drop: float = MARGIN_DROP,
    also_writing: Iterable[PathLike] = (),
) -> Batch:
    """Join all shards of a batch, from the folders that they were written to. The keywords are as in `batch`.

    >>> import syncert
    >>> for k in (1, 2):
    ...     _ = syncert.batch(["example:hou-6cell", "example:hr-pair"], shard=(k, 2), out="parts")
    >>> syncert.merge("parts", out="whole")
    <Batch: 2 of 2 files passed.>
    """
    names, margin_drop, before = _names(paths), checked_margin_drop(margin_drop), _baseline_records(baseline)
    shards, store = finished_shards(names), Store(Path(out))
    inputs = (name for shard in shards for record in shard for name in (record.file, *record.inputs))
    _check_outputs(inputs, store, None, also_writing)
    result = merged(shards, store)
    _require_files(result.files, result.skipped, names)
    if baseline is not None:
        result = replace(result, regressions=compare(before, result, margin_drop))
    return _saved(result, (record.file for record in result))


def _check_outputs(
    inputs: Iterable[PathLike], store: Store, shard: Shard | None, also_writing: Iterable[PathLike]
) -> None:
    summaries = [summary_path(store.folder, summary, shard) for summary in SUMMARIES]
    check_outputs(inputs, [*summaries, *also_writing])
    refuse_foreign(summaries, is_batch_summary)
    check_folder(store.results_folder)
    check_folder(store.certificates_folder)


def _saved(result: Batch, inputs: Iterable[str]) -> Batch:
    result = replace(result, leftovers=mark_leftovers(Store(result.folder), inputs))
    result.save()
    return result


def _names(paths: PathLike | Iterable[PathLike]) -> list[str]:
    try:
        names = [os.fspath(path) for path in ([paths] if isinstance(paths, str | os.PathLike) else paths)]
    except TypeError:
        raise InputError(f"a batch takes files, folders and globs, not {brief(paths)}") from None
    if not names:
        raise InputError("a batch needs at least one file, folder, glob or manifest")
    return names


def _baseline_records(baseline: Batch | PathLike | None) -> tuple[Record, ...]:
    if baseline is None:
        return ()
    files = (baseline if isinstance(baseline, Batch) else Batch.load(Path(baseline))).files
    if not files:
        raise InputError(f"the baseline {baseline} holds no file; give the output of a finished run")
    return files


def _require_files(files: object, skipped: Mapping[str, str], paths: Sequence[str]) -> None:
    if not files:
        passed_over = listing([f"{name} ({why})" for name, why in skipped.items()])
        mend = f"it skipped {passed_over}" if skipped else "check the path"
        raise InputError(f"the batch found no model or connectome file in {listing(paths)}; {mend}")
