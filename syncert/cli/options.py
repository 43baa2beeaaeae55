"""The flags that commands share."""

import functools
import inspect
import tomllib
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

from syncert.cli import console
from syncert.cli.flag import Flag
from syncert.cli.read_flags import READ_FLAGS
from syncert.errors import InputError
from syncert.models import Model
from syncert.readers.model_file import load_model
from syncert.types import Json

Input = Annotated[
    str, typer.Argument(metavar="INPUT", help="A model file, a connectome file or example:NAME.")
]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON document and nothing else.")]
Verbose = Annotated[bool, typer.Option("--verbose", "-v", help="Say why claims do not apply, and more.")]
Claims = Annotated[
    list[str] | None, typer.Option("--claim", metavar="ID", help="Only this claim (repeatable).")
]
Require = Annotated[
    list[str] | None,
    typer.Option("--require", metavar="PROPERTY", help="What counts as success (repeatable)."),
]
AcceptConditional = Annotated[
    bool, typer.Option("--accept-conditional", help="Count conditional claims towards the goal.")
]
SyncTolerance = Annotated[
    float, typer.Option(metavar="X", help="The widest near-sync that counts as success.")
]
Method = Annotated[
    str, typer.Option(metavar="auto|sdp", help="The fastest exact route, or the paper's LMI in cvxpy.")
]
Simulate = Annotated[bool, typer.Option("--simulate", help="Confirm by simulation.")]
Seed = Annotated[int, typer.Option(min=0, metavar="N", help="The seed of the simulation.")]
TimeLimit = Annotated[
    float | None, typer.Option(metavar="S", help="Stop after S seconds, keeping what is decided.")
]
Report = Annotated[Path | None, typer.Option(metavar="FILE.html", help="Write a self-contained report.")]

MODEL_FLAGS = (
    Flag("--kind", "kind", str, "The kind of model, such as hindmarsh-rose.", "NAME"),
    Flag("--tau", "tau", float, "The time constant of all cells. [default: 1]", "X"),
    Flag("--tau-e", "tau.E", float, "The time constant of excitatory cells.", "X"),
    Flag("--tau-i", "tau.I", float, "The time constant of inhibitory cells.", "X"),
    Flag("--dose", "dose", float, "Multiply every inhibitory time constant by P.", "P"),
    Flag("--input", "input", float, "The input to all cells. [default: 0]", "X"),
    Flag("--input-e", "input.E", float, "The input to excitatory cells.", "X"),
    Flag("--input-i", "input.I", float, "The input to inhibitory cells.", "X"),
    Flag(
        "--activation", "activation", str, "relu (the default), saturating, sigmoid, swish or tanh.", "NAME"
    ),
    Flag("--f-max", "f_max", float, "The greatest firing rate.", "X"),
    Flag("--gamma", "gamma", float, "The steepness of a smooth activation.", "X"),
    Flag("--kernel", "kernel", str, "The synaptic kernel.", "exponential|alpha"),
    Flag("--delay-max", "delay.max", float, "A bound on all delays.", "H2"),
    Flag("--delay-slope", "delay.slope", float, "A bound on how fast delays grow.", "H1"),
    Flag("--noise-r", "noise.r", float, "A bound on the noise: |NS|^2 <= r |MS|^2.", "R"),
    Flag("--sigma", "sigma", float, "Hindmarsh-Rose: the strength of gap junctions.", "X"),
    Flag("--g-s", "g_s", float, "Hindmarsh-Rose: the strength of chemical synapses.", "X"),
)
_SET = Flag("--set", "", list[str], "Any key of the model file, with a TOML value (repeatable).", "KEY=VALUE")
_FLAGS = (*READ_FLAGS, *MODEL_FLAGS, _SET)


def with_model_flags(command: Callable[..., int]) -> Callable[..., int]:
    """Give a command every flag of the model file. It receives them as `overrides`, by dotted key."""

    @functools.wraps(command)
    def wrapper(**arguments: Any) -> int:
        values = {flag.name: arguments.pop(_parameter_name(flag)) for flag in _FLAGS}
        return command(overrides=_overrides(values), **arguments)

    own = [p for p in inspect.signature(command, eval_str=True).parameters.values() if p.name != "overrides"]
    parameters = [*own, *map(_parameter, _FLAGS)]
    vars(wrapper)["__signature__"] = inspect.Signature(parameters)
    wrapper.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return wrapper


def _parameter_name(flag: Flag) -> str:
    return "flag" + flag.name.replace("-", "_")


def _parameter(flag: Flag) -> inspect.Parameter:
    option = typer.Option(flag.name, help=flag.help, metavar=flag.metavar, show_default=False)
    annotation = Annotated[flag.type | None, option]  # type: ignore[name-defined]
    return inspect.Parameter(
        _parameter_name(flag), inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation
    )


def _overrides(values: Json) -> Json:
    overrides = dict(map(assignment, values[_SET.name] or ()))
    for flag in _FLAGS[:-1]:
        value = values[flag.name]
        if value is None or value is False or value == []:
            continue
        if isinstance(value, Path):
            # Paths in a model file are relative to it; those on the command line are not.
            value = str(value.absolute())
        overrides[flag.key] = flag.convert(value) if flag.convert else value
    return overrides


def assignment(text: str) -> tuple[str, Any]:
    key, equals, value = (part.strip() for part in text.partition("="))
    if not (key and equals and value):
        raise InputError(f"--set {text!r} should be KEY=VALUE, such as --set dose=2")
    try:
        return key, tomllib.loads(f"value = {value}")["value"]
    except tomllib.TOMLDecodeError:
        pass
    try:
        return key, float(value)
    except ValueError:
        return key, value


def load(source: str, overrides: Json) -> Model:
    """The model, with the warnings from reading it on standard error."""
    model = load_model(source, overrides)
    console.warn(model.network.provenance.warnings if model.network else ())
    return model


def protect(model: Model, *outputs: Path | None) -> None:
    """Refuse to write over a file that the model was read from, or two outputs to one file."""
    read = [model.source or "", *(model.network.provenance.files if model.network else ())]
    taken = dict.fromkeys((Path(name).resolve() for name in read), "an input")
    for output in filter(None, outputs):
        if output.resolve() in taken:
            raise InputError(f"{output} is also {taken[output.resolve()]}; write to another file")
        taken[output.resolve()] = "another output"
