"""syncert batch."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Annotated, TypedDict

import typer

from syncert.cli import console, options
from syncert.errors import InputError
from syncert.render.batch_terminal import batch_view
from syncert.render.junit import write_junit
from syncert.render.markdown import write_markdown
from syncert.types import Json
from syncert.validation import listing
from syncert.workflows.batch import Record
from syncert.workflows.batch import run as workflow
from syncert.workflows.batch.baseline import MARGIN_DROP
from syncert.workflows.batch.result import MARKDOWN
from syncert.workflows.batch.store import DEFAULT_FOLDER
from syncert.workflows.batch.supervision import Progress


class _WorkFlags(TypedDict, total=False):
    exclude: Annotated[
        list[str], typer.Option(metavar="GLOB", help="Skip these files or folders (repeatable).")
    ]
    memory_limit: Annotated[
        str, typer.Option(metavar="SIZE", help="Memory for each file, such as 500M or 4G.")
    ]
    jobs: Annotated[
        int, typer.Option("--jobs", "-j", min=1, metavar="N", help="Workers. [default: one per CPU]")
    ]
    shard: Annotated[str, typer.Option(metavar="K/N", help="Run only part K of N, from 1.")]


@options.with_model_flags
def batch(
    paths: Annotated[
        list[str], typer.Argument(metavar="PATH...", help="Files, folders, globs or TOML manifests.")
    ],
    *,
    overrides: Json,
    goal: options.GoalFlags,
    search: options.SearchFlags,
    run: options.RunFlags,
    work: _WorkFlags,
    scheduler: options.Scheduler = None,
    merge: Annotated[
        bool, typer.Option("--merge", help="Join the shards that were written to the folders PATH.")
    ] = False,
    no_cache: Annotated[bool, typer.Option("--no-cache", help="Search again for every proof.")] = False,
    baseline: Annotated[
        Path | None, typer.Option(metavar="PATH", help="Fail on what got worse since this run's output.")
    ] = None,
    margin_drop: Annotated[
        float, typer.Option(metavar="SHARE", help="How much of a margin may be lost since the baseline.")
    ] = MARGIN_DROP,
    out: Annotated[Path, typer.Option(metavar="DIR", help="The output folder.")] = Path(DEFAULT_FOLDER),
    junit: Annotated[Path | None, typer.Option(metavar="FILE", help="Write JUnit XML.")] = None,
    report: options.Report = None,
    verbose: Annotated[bool, typer.Option("--verbose", "-v", help="List every file in full.")] = False,
    as_json: options.AsJson = False,
) -> int:
    """Verify files, folders and globs, for CI."""
    given: Json = {**goal, **search, **run, **work}
    extras = [path for path in (junit, report) if path]
    common: Json = {"out": out, "baseline": baseline, "margin_drop": margin_drop, "also_writing": extras}
    if not merge:
        with (
            options.executor_on(scheduler, jobs_given="jobs" in work) as executor,
            _progress(out) as progress,
        ):
            given |= {"overrides": overrides, "cache": not no_cache, "executor": executor}
            result = workflow.batch(paths, progress=progress, fork=True, **given, **common)
    elif given or overrides or no_cache or scheduler is not None:
        raise InputError("--merge verifies nothing, so it takes only flags for outputs and the baseline")
    else:
        result = workflow.merge(paths, **common)
    write_markdown(result, result.path(MARKDOWN))
    console.note(f"wrote results, certificates and summaries to {result.folder}")
    if result.leftovers:
        kept = f"{result.folder} still holds results of deleted inputs ({listing(result.leftovers)})"
        console.warn([f"{kept}; syncert check does not count them"])
    console.save(junit, partial(write_junit, result))
    console.save_report(report, result)
    console.answer(result.to_json() if as_json else batch_view(result, verbose=verbose))
    return result.exit_code


@contextmanager
def _progress(out: Path) -> Iterator[Progress]:
    """A bar on a terminal, and elsewhere a line for each file."""
    warnings: list[str] = []
    with console.progress("verifying") as bar:
        bar(0)

        def finished(record: Record, done: int, total: int) -> None:
            warnings.extend(f"{record.file}: {warning}" for warning in record.warnings)
            if sys.stderr.isatty():
                bar(done / total)
            else:
                console.note(f"[{done}/{total}] {record.verdict}{' (cached)' * record.cached}: {record.file}")

        try:
            yield finished
        except KeyboardInterrupt:
            console.note(f"what finished is kept in {out}; the same command takes up from there")
            raise
    console.warn(sorted(warnings))
