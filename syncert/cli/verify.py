"""syncert verify."""

from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from syncert.cli import console, options
from syncert.errors import InputError, Undecided
from syncert.models import Model
from syncert.models.features import RANGES
from syncert.render.intervals import write_intervals
from syncert.render.matrices import check_matrices_name
from syncert.render.plots import check_plot_name
from syncert.render.terminal import result_view
from syncert.runtime.budget import Budget
from syncert.types import Json
from syncert.workflows import verify as workflow
from syncert.workflows.result import Result

_BEARS_ON_GOAL = 2
"""The last rank of a failing member that says something of the goal."""
_MATRICES_GRACE_SECONDS = 1


@options.with_model_flags
def verify(
    source: options.Input,
    *,
    overrides: Json,
    goal: options.GoalFlags,
    search: options.SearchFlags,
    run: options.RunFlags,
    certificate: Annotated[Path | None, typer.Option(metavar="FILE", help="Write the certificate.")] = None,
    intervals: Annotated[
        Path | None, typer.Option(metavar="FILE.csv", help="Write each cell's proven interval.")
    ] = None,
    matrices: Annotated[
        Path | None,
        typer.Option(metavar="FILE.npz|.mat|.tex", help="Write the claim's P, Q, R, Lambda and Omega."),
    ] = None,
    member: Annotated[
        Path | None,
        typer.Option(metavar="FILE.toml", help="Write the member of a family that fails, as a model file."),
    ] = None,
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE.png|.svg|.pdf", help="Simulate, and plot the run.")
    ] = None,
    report: options.Report = None,
    verbose: options.Verbose = False,
    as_json: options.AsJson = False,
) -> int:
    """Decide every claim that fits the model."""
    budget = options.start_clock(run)
    model = options.load(source, overrides, budget)
    options.protect(model, certificate, intervals, matrices, plot, report)
    if matrices:
        check_matrices_name(matrices)
    if member:
        _check_member(model, member)
    if plot:
        check_plot_name(plot)
        run["simulate"] = True
    settings: Json = {**goal, **search, **run, "time_limit": budget, "overrides": overrides}
    with console.progress("simulating") as progress:
        result = workflow.verify(model, **settings, explain=True, progress=progress, announce=console.note)
    console.save(certificate, lambda path: result.certificate.save(path))
    console.save(intervals, partial(write_intervals, result))
    if matrices:
        _save_matrices(result, matrices, budget)
    if member:
        _save_member(result, member)
    if result.simulation and result.simulation.trajectory:
        console.save(plot, result.simulation.trajectory.plot)
    console.save_report(report, result)
    console.answer(result.to_json() if as_json else result_view(result, verbose=verbose))
    return result.exit_code


def _check_member(model: Model, path: Path) -> None:
    from syncert.render.model_file import network_file_of

    if RANGES not in model.features:
        raise InputError(
            "--member needs a family, and this model is exact; give a range, such as --weight-error"
        )
    options.protect(model, path, network_file_of(path))


def _save_member(result: Result, path: Path) -> None:
    from syncert.render.model_file import write_model

    if found := _failing_member(result):
        rank, deed, member = found
        write_model(member, path)
        console.note(f"wrote the member that {deed} to {path}")
        if rank > _BEARS_ON_GOAL:
            console.warn([f"no member is known to fail the goal itself, so {path} is about another question"])
    else:
        console.warn([f"{path} was not written: no member is known to fail"])


def _failing_member(result: Result) -> tuple[int, str, Model] | None:
    """Its rank, what it does, and the member.

    First comes one that fails a named claim, then one that refutes the goal, then one that fails a claim
    that could meet the goal.
    """
    goal = result.goal
    wanted, named = goal.wanted, goal.named
    found = []
    for claim in result:
        if member := claim.finding.member:
            bears = claim.id in named or claim.property in wanted
            rank = 0 if claim.id in goal.claims else _BEARS_ON_GOAL if bears else 3
            found.append((rank, f"does not meet {claim.id}", member))
        for false in claim.finding.refutations:
            if false.member:
                found.append(
                    (1 if false.property in wanted else 4, f"refutes {false.property}", false.member)
                )
    return min(found, key=lambda item: item[0]) if found else None


def _save_matrices(result: Result, path: Path, budget: Budget) -> None:
    # Working them out may take dense algebra, so the time limit still applies.
    try:
        written, why = budget.extended(_MATRICES_GRACE_SECONDS).call(_write_matrices, result, path)
    except Undecided as stopped:
        console.warn([f"{path} was not written: {stopped}"])
        return
    if written:
        console.note(f"wrote the matrices of {written} to {path}")
    elif result.certified:
        raise InputError(f"there are no matrices to write to {path}: {why}")
    else:
        console.warn([f"{path} was not written: {why}"])


def _write_matrices(result: Result, path: Path) -> tuple[str | None, str | None]:
    """The claim whose matrices were written, or else why there are none.

    It is the first claim that was named, or else the headline or the first other that has any.
    """
    order = [result[name] for name in result.goal.claims] or [*filter(None, [result.headline]), *result]
    if chosen := next((claim for claim in order if claim.matrices), None):
        chosen.matrices.save(path)
        return chosen.id, None
    return None, order[0].matrices.absence
