"""Running a batch's jobs. On whatever executor, each runs in a worker that is held to the file's limits."""

import time
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from contextlib import closing
from functools import partial

from syncert.errors import Undecided
from syncert.runtime import certificates
from syncert.runtime.budget import Budget
from syncert.runtime.files import OutputError
from syncert.runtime.pool import completed
from syncert.runtime.worker import Crash, thread_worker
from syncert.workflows.batch.job import Job, Stage, run
from syncert.workflows.batch.record import Record
from syncert.workflows.batch.store import Store

Progress = Callable[[Record, int, int], None]

_GRACE_SECONDS = 2


def run_jobs(jobs: Sequence[Job], executor: Executor, progress: Progress | None) -> list[Record | None]:
    """Each job's record, in order; None for a cell table."""
    records: list[Record | None] = [None] * len(jobs)
    with closing(completed(executor, (partial(_supervised, job) for job in jobs))) as finished:
        for done, (position, future) in enumerate(finished, 1):
            job = jobs[position]
            try:
                record = future.result()
            except OutputError:
                raise  # It is no fault of this file, and would strike the others too.
            except Exception as error:
                summary = f"the executor lost this file: {type(error).__name__}: {error}"
                record = Record(file=job.name, verdict="crashed", summary=summary)
            if record is None:
                continue
            records[position] = record = record if record.result else _store_failure(record, job.store)
            if progress:
                progress(record, done, len(jobs))
    return records


def _supervised(job: Job) -> Record | None:
    options, start = job.settings.options, time.monotonic()
    # The job stops itself at the limit and keeps what is decided. The kill is for what does not stop.
    limit = Budget()

    def on_stage(stage: Stage) -> None:
        nonlocal limit
        limit = Budget.of(options.time_limit).extended(_GRACE_SECONDS) if stage == "working" else Budget()

    try:
        record = thread_worker().call(
            partial(run, job), memory=options.memory_limit, check=lambda: limit.check(), listener=on_stage
        )
    except Undecided as why:
        record = Record(file=job.name, verdict="inconclusive", summary=str(why), cause=why.cause)
    except Crash as crash:
        record = Record(file=job.name, verdict="crashed", summary=str(crash))
    return record and record.model_copy(update={"seconds": round(time.monotonic() - start, 3)})


def _store_failure(record: Record, store: Store) -> Record:
    """Say what went wrong where the result would be, and leave no earlier certificate behind."""
    certificates.remove(store.certificate(record.file))
    head = {"format": "syncert-error/1", "file": record.file, "verdict": record.verdict}
    why = {"error": record.summary, "exit_code": record.exit_code, "cause": record.cause}
    store.write_result(record.file, head | why)
    return record.model_copy(update={"result": store.relative(store.result(record.file))})
