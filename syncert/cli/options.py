"""The flags that commands share."""

import functools
import inspect
import tomllib
from collections.abc import Callable
from concurrent.futures import Executor
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from itertools import starmap
from pathlib import Path
from typing import Annotated, Any, TypedDict, is_typeddict

import typer

from syncert.claims.goal import SYNC_TOLERANCE
from syncert.cli import console, launch
from syncert.cli.read_flags import READ_FLAGS, Flag
from syncert.errors import InputError, Undecided
from syncert.models import Model
from syncert.readers.model_file import load_model
from syncert.render import caveats
from syncert.runtime.budget import Budget
from syncert.runtime.files import check_outputs
from syncert.types import Json
from syncert.workflows.inputs import files_read

Input = Annotated[
    str, typer.Argument(metavar="INPUT", help="A model file, a connectome file or example:NAME.")
]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON document and nothing else.")]
Verbose = Annotated[bool, typer.Option("--verbose", "-v", help="Say why claims do not apply, and more.")]
Report = Annotated[Path | None, typer.Option(metavar="FILE.html", help="Write a self-contained report.")]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on a Dask cluster.")]
Seed = Annotated[int, typer.Option(min=0, metavar="N", help="The seed of the simulation.")]
GroupBy = Annotated[
    str | None,
    typer.Option(metavar="COLUMN", help="Group a run's plots and measures by this column of cells."),
]
InputNoise = Annotated[
    float,
    typer.Option(
        metavar="SIGMA", help="Add white noise to the input of the measured run. No claim covers it."
    ),
]


# A command takes a whole group by naming it as a parameter's type. It gets only the flags that were given,
# under the library's keywords, so the defaults are the library's or a manifest's.
class GoalFlags(TypedDict, total=False):
    claims: Annotated[list[str], typer.Option("--claim", metavar="ID", help="Only this claim (repeatable).")]
    require: Annotated[
        list[str], typer.Option(metavar="PROPERTY", help="What counts as success (repeatable).")
    ]
    accept_conditional: Annotated[
        bool, typer.Option("--accept-conditional", help="Count conditional claims towards the goal.")
    ]
    sync_tolerance: Annotated[
        float,
        typer.Option(metavar="X", help=f"The widest near-sync that counts. [default: {SYNC_TOLERANCE}]"),
    ]


class SearchFlags(TypedDict, total=False):
    method: Annotated[
        str, typer.Option(metavar="auto|sdp", help="The fastest exact route, or the paper's LMI.")
    ]
    tight: Annotated[bool, typer.Option("--tight", help="Narrow mixed-sign gains to 0.1%.")]


class RunFlags(TypedDict, total=False):
    simulate: Annotated[bool, typer.Option("--simulate", help="Set simulations beside the proofs.")]
    seed: Seed
    group_by: GroupBy
    input_noise: InputNoise
    time_limit: Annotated[
        float,
        typer.Option(metavar="S", help="Stop after S seconds (in a batch, a file), keeping what is decided."),
    ]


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
        "--activation",
        "activation",
        str,
        "relu (the default), saturating, sigmoid, swish, tanh or rectified-tanh.",
        "NAME",
    ),
    Flag("--f-max", "f_max", float, "The greatest firing rate.", "X"),
    Flag("--gamma", "gamma", float, "The steepness of a smooth activation.", "X"),
    Flag("--form", "form", str, "Whether tau also divides the firing term (rate) or not.", "synaptic|rate"),
    Flag("--kernel", "kernel", str, "The synaptic kernel.", "exponential|alpha"),
    Flag("--delay-max", "delay.max", float, "A bound on all delays.", "H2"),
    Flag("--delay-slope", "delay.slope", float, "A bound on how fast delays grow.", "H1"),
    Flag("--noise-r", "noise.r", float, "A bound on the noise: |NS|^2 <= r |MS|^2.", "R"),
    Flag(
        "--weight-error",
        "uncertainty.weights",
        float,
        "Prove it for each weight within +-X: 0.2 is 20%.",
        "X",
    ),
    Flag("--count-error", "uncertainty.counts", float, "The same, within +-N before the scale.", "N"),
    Flag("--tau-error", "uncertainty.tau", float, "The same, for each time constant within +-X.", "X"),
    Flag(
        "--hull",
        "uncertainty.hull",
        list[str],
        "The same, for all weights between the input's and this animal's (repeatable).",
        "FILE",
        lambda names: [name if name.startswith("example:") else str(Path(name).absolute()) for name in names],
    ),
    Flag("--clusters", "clusters", str, "The groups to test for synchrony.", "auto|all|class|mirror|COLUMN"),
    Flag("--sigma", "sigma", float, "Hindmarsh-Rose: the strength of gap junctions.", "X"),
    Flag(
        "--v-inhibitory", "v_inhibitory", float, "Hindmarsh-Rose: the reversal potential of inhibition.", "V"
    ),
    Flag("--g-s", "g_s", float, "Hindmarsh-Rose: the strength of chemical synapses.", "X"),
)
_SET = Flag("--set", "", list[str], "Any key of the model file, with a TOML value (repeatable).", "KEY=VALUE")
_READING_GRACE_SECONDS = 1
_FLAGS = (*READ_FLAGS, *MODEL_FLAGS, _SET)


def with_model_flags(command: Callable[..., int]) -> Callable[..., int]:
    """Expand a command's groups of flags, and add the model file's flags as `overrides`, by dotted key."""
    own = inspect.signature(command, eval_str=True).parameters
    groups = {name: p.annotation.__annotations__ for name, p in own.items() if is_typeddict(p.annotation)}

    @functools.wraps(command)
    def wrapper(**arguments: Any) -> int:
        for name, group in groups.items():
            arguments[name] = {key: value for key in group if (value := arguments.pop(key)) not in (None, [])}
        values = {flag.name: arguments.pop(_parameter_name(flag)) for flag in _FLAGS}
        return command(overrides=_overrides(values), **arguments)

    parameters: list[inspect.Parameter] = []
    for name, parameter in own.items():
        if name != "overrides":
            parameters += starmap(_optional, groups[name].items()) if name in groups else [parameter]
    parameters += map(_parameter, _FLAGS)
    vars(wrapper)["__signature__"] = inspect.Signature(parameters)
    wrapper.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return wrapper


def _optional(name: str, annotation: object) -> inspect.Parameter:
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation)


def _parameter_name(flag: Flag) -> str:
    return "flag" + flag.name.replace("-", "_")


def _parameter(flag: Flag) -> inspect.Parameter:
    option = typer.Option(flag.name, help=flag.help, metavar=flag.metavar, show_default=False)
    return _optional(_parameter_name(flag), Annotated[flag.type | None, option])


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


def start_clock(run: RunFlags) -> Budget:
    """The time limit, taken out of the flags. The imports count, but may use at most half of it."""
    budget = replace(Budget.of(run.pop("time_limit", None)), always_in_worker=True)
    return budget.extended(-min(launch.seconds_since(), (budget.seconds or 0) / 2))


def load(source: str, overrides: Json, budget: Budget | None = None) -> Model:
    """The model, with the warnings from reading it on standard error."""
    # Names such as /dev/stdin mean another file in another process.
    private = any(
        str(name).startswith(("/dev/std", "/dev/fd/", "/proc/")) for name in (source, *overrides.values())
    )
    if budget is None or budget.deadline is None or private:
        model = load_model(source, overrides)
    else:
        try:
            reading = budget.extended(_READING_GRACE_SECONDS).after_starting_worker(load_model.__module__)
            model = reading.call(load_model, source, overrides)
        except Undecided as why:
            raise Undecided(f"{source} was not read to its end: {why}", why.cause) from None
    console.warn([*caveats.of_model(model), *(model.network.provenance.warnings if model.network else ())])
    return model


def protect(model: Model, *outputs: Path | None) -> None:
    check_outputs(files_read(model), outputs)


def executor_on(scheduler: str | None, *, jobs_given: bool) -> AbstractContextManager[Executor | None]:
    if scheduler is None:
        return nullcontext()
    if jobs_given:
        raise InputError("--jobs and --scheduler both say where to run; keep one")
    from syncert.workflows.cluster import scheduler_executor

    return scheduler_executor(scheduler)
