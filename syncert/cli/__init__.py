"""The command line. Each command is a function in the module of its name.

This module imports next to nothing, so that Ctrl-C is in hand before the slow imports begin.
"""

import gc
import os
import sys
import warnings
from collections.abc import Sequence
from contextlib import suppress

from syncert.cli import interrupts, launch, memory, streams
from syncert.threads import ONE_THREAD


def main() -> None:
    launch.record()
    arguments = sys.argv[1:]
    command = arguments[0] if arguments else ""
    streams.make_safe(as_json="--json" in arguments)
    interrupts.exit_at_once()
    if command == "batch":
        os.environ.update(ONE_THREAD)  # before numpy loads, since the workers are forks of this process
    if not os.environ.get("SYNCERT_TRACEBACK"):
        # Of overflow with extreme numbers. Proofs allow for it, and it would tell a user nothing.
        warnings.simplefilter("ignore", RuntimeWarning)
    if not memory.prepare_for_cap():
        streams.abort("memory is capped too low for the numerical libraries to load; allow 1 GB", 3)
    # The collector would walk the modules many times as they load. Afterwards it must run, to free cycles.
    gc.disable()
    with suppress(Exception):  # `run` meets the same error, and reports it
        from syncert.cli.app import application

        application(arguments)
    gc.freeze()
    gc.enable()
    if command in ("verify", "sweep") and any(word.startswith("--time-limit") for word in arguments):
        from syncert.runtime.worker import fork_thread_worker

        fork_thread_worker()
    with interrupts.unwinding(patient=command in ("batch", "sweep")):
        code = run(arguments)
    memory.exit_with(code)


def run(arguments: Sequence[str]) -> int:
    """Run one command in this process, and return its exit code."""
    from syncert.cli import app

    return app.run(arguments)
