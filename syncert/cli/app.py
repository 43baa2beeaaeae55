"""The table of commands, and the exit code of each way in which one can end."""

import errno
from collections.abc import Sequence
from importlib import import_module
from typing import Annotated

import typer

from syncert.cli import console, interrupts, memory
from syncert.errors import InputError, Undecided, UnsafeArithmetic
from syncert.version import VERSION

COMMANDS = ("verify", "check", "inspect", "simulate", "sweep", "batch", "examples", "claims")


def run(arguments: Sequence[str]) -> int:
    as_json = "--json" in arguments
    with console.answering(only_json=as_json and "--help" not in arguments):
        try:
            words = list(arguments) or ["--help"]
            code = int(application(arguments)(words, prog_name="syncert", standalone_mode=False) or 0)
        except KeyboardInterrupt:
            code = interrupts.EXIT_CODE
        except Exception as error:
            # A library that is interrupted while it loads may raise anything.
            code = (
                interrupts.EXIT_CODE if interrupts.received() else console.fail(*_diagnosis(error), as_json)
            )
        if code == interrupts.EXIT_CODE or interrupts.received():
            return console.fail("interrupted", interrupts.EXIT_CODE, as_json)
        return console.fail(lost, 2, as_json) if (lost := console.lost_answer()) else code


def _diagnosis(error: Exception) -> tuple[str, int]:
    """The message and the exit code."""
    if isinstance(error, InputError):
        return f"{error}, or pass --{error.key.replace('_', '-')}" if error.key else str(error), 2
    if isinstance(error, UnsafeArithmetic):
        return str(error), 2
    if isinstance(error, Undecided):
        return str(error), 3
    # typer does not export the base class of its usage errors.
    if hasattr(error, "format_message"):
        if "command 'explain'" in (message := error.format_message()):
            return "explain is no command: verify explains a goal that is not met, and --verbose says more", 2
        return f"{message} See --help.", 2
    if isinstance(error, MemoryError) or getattr(error, "errno", None) == errno.ENOMEM:
        return "it ran out of memory; allow more, or try a smaller network or run", 3
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}" if error.filename else error.strerror, 2
    console.show_traceback(error)
    if memory.is_capped() and isinstance(error, ImportError | OSError | RuntimeError | SystemError):
        return (
            f"it seems to have run out of memory, which is capped here ({type(error).__name__}); allow more",
            3,
        )
    fault = f"{type(error).__name__}: {error}"
    return f"internal error: {fault}. This is a fault in syncert; SYNCERT_TRACEBACK=1 shows where.", 4


def application(arguments: Sequence[str] = ()) -> typer.Typer:
    app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
    app.callback()(_root)
    # Only the command that is asked for is imported, to start quickly.
    asked = [name for name in COMMANDS if name in arguments[:1]]
    for name in () if "--version" in arguments[:1] else asked or COMMANDS:
        app.command(name)(getattr(import_module(f"{__package__}.{name}"), name))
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
