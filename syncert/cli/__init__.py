"""The command line. Each command is a function in the module of its name."""

import gc
import os
import signal
import sys
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module
from typing import Annotated

import typer

from syncert.cli import console
from syncert.errors import InputError, UnsafeArithmetic
from syncert.threads import ONE_THREAD
from syncert.version import VERSION

COMMANDS = ("verify", "check", "inspect", "simulate", "sweep", "batch", "examples", "claims")


def main() -> None:
    if sys.argv[1:2] == ["batch"]:
        os.environ.update(ONE_THREAD)  # before numpy loads, since the workers are forks of this process
    # SLURM and CI services stop a job with SIGTERM, which should end it as tidily as Ctrl-C does.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    # The collector would walk the modules many times as they load. Afterwards it must run, to free cycles.
    gc.disable()
    with suppress(Exception):  # `run` meets the same error, and reports it
        application(sys.argv[1:])
    gc.freeze()
    gc.enable()
    sys.exit(run(sys.argv[1:]))


def run(arguments: Sequence[str]) -> int:
    """Run one command, and return its exit code."""
    as_json = "--json" in arguments
    try:
        code = application(arguments)(
            list(arguments) or ["--help"], prog_name="syncert", standalone_mode=False
        )
    except InputError as error:
        flag = f", or pass --{error.key.replace('_', '-')}" if error.key else ""
        return console.fail(f"{error}{flag}", 2, as_json)
    except UnsafeArithmetic as error:
        return console.fail(str(error), 2, as_json)
    except (KeyboardInterrupt, typer.Abort):
        return console.fail("interrupted", 130, as_json)
    except Exception as error:
        # typer does not export the base class of its usage errors.
        if hasattr(error, "format_message"):
            return console.fail(f"{error.format_message()} See --help.", 2, as_json)
        return console.crash(error, as_json)
    return int(code or 0)


def application(arguments: Sequence[str] = ()) -> typer.Typer:
    app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
    app.callback()(_root)
    # Only the command that is asked for is imported, to start quickly.
    asked = [name for name in COMMANDS if name in arguments[:1]]
    for name in () if "--version" in arguments[:1] else asked or COMMANDS:
        app.command(name)(getattr(import_module(f"{__name__}.{name}"), name))
    return app


def _show_version(asked: bool) -> None:
    if asked:
        typer.echo(f"syncert {VERSION}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Prove whether a neural network's activity synchronizes. Try: syncert verify example:celegans"""
