"""syncert simulate."""

import os
from itertools import count
from pathlib import Path
from typing import Annotated, TypedDict

import typer

from syncert.cli import console, options
from syncert.models import Model
from syncert.render import measures, plots
from syncert.render.measures_terminal import measures_view
from syncert.render.terminal import text
from syncert.simulation import recording
from syncert.simulation.contract import Outcome
from syncert.types import Json
from syncert.workflows import simulate as workflow

FORMAT = "syncert-simulation/1"


class _SizeFlags(TypedDict, total=False):
    duration: Annotated[float, typer.Option(metavar="T", help="How long to run.")]
    step: Annotated[float, typer.Option(metavar="H", help="Fix the integrator's step.")]
    starts: Annotated[int, typer.Option(metavar="N", help="How many initial states to run.")]
    samples: Annotated[int, typer.Option(metavar="N", help="How many times to record.")]


@options.with_model_flags
def simulate(
    source: options.Input,
    *,
    overrides: Json,
    out: Annotated[
        Path | None,
        typer.Option("--out", "--output", "-o", metavar="FILE.csv|.npz", help="Write the trajectories."),
    ] = None,
    plot: Annotated[Path | None, typer.Option(metavar="FILE.png|.svg|.pdf", help="Write the plot.")] = None,
    size: _SizeFlags,
    record: Annotated[
        list[str] | None, typer.Option(metavar="A,B,...", help="Record only these (repeatable).")
    ] = None,
    seed: options.Seed = 0,
    group_by: options.GroupBy = None,
    input_noise: options.InputNoise = 0.0,
    as_json: options.AsJson = False,
) -> int:
    """Integrate the model; save the trajectories and a plot.

    With neither --out nor --plot, both go to new files in this folder, named after the input.
    """
    model = options.load(source, overrides)
    if out is None and plot is None:
        out, plot = _free_names(source)
    _refuse_unknown_formats(out, plot)
    options.protect(model, out, plot)
    with console.progress("simulating") as progress:
        labels = _labels(model, record) if record else None
        trajectory = workflow.simulate(
            model,
            seed=seed,
            record=labels,
            group_by=group_by,
            input_noise=input_noise,
            progress=progress,
            **size,
        )
    console.save(out, trajectory.save)
    console.save(plot, trajectory.plot)
    document, evidence = trajectory.to_json(), trajectory.evidence
    if as_json:
        files = {"trajectory": out and str(out), "plot": plot and str(plot)}
        console.show_json({"format": FORMAT, "kind": model.kind, **document, "files": files})
    else:
        defaults = [f"Defaults used: {', '.join(model.defaults)}."] if model.defaults else []
        found = trajectory.measures
        table = (
            measures_view(*measures.of_groups(found))
            if found and model.kind in workflow.NETWORK_KINDS
            else ()
        )
        members = measures_view(*measures.of_members(document["members"])) if "members" in document else ()
        notes = (text(note, "dim") for note in (*model.notes, *defaults))
        tested = (
            [text(""), text(f"The family's claims: {evidence.outcome}. {evidence.summary}")]
            if evidence
            else []
        )
        console.show([text(document["summary"]), *table, *members, *tested, *notes])
    return 4 if evidence and evidence.outcome is Outcome.CONTRADICTED else 0


def _free_names(source: str) -> tuple[Path, Path]:
    """Names that no file has yet, because the user did not ask for anything to be replaced."""
    stem = Path(source.removeprefix("example:")).stem
    names = (f"{stem}-simulation" + (f"-{k}" if k > 1 else "") for k in count(1))
    pairs = ((Path(f"{name}.csv"), Path(f"{name}.png")) for name in names)
    return next(pair for pair in pairs if not any(map(os.path.lexists, pair)))


def _refuse_unknown_formats(out: Path | None, plot: Path | None) -> None:
    """Before the run, so that a long one is not wasted."""
    if out:
        recording.suffix_of(out)
    plots.check_plot_name(plot)


def _labels(model: Model, given: list[str]) -> list[str]:
    """Commas separate names, unless a cell's own name has one."""
    known = set(model.network.labels) if model.network else set()
    return [name.strip() for item in given for name in ([item] if item in known else item.split(","))]
