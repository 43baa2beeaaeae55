"""syncert sweep."""

import threading
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Annotated

import typer

from syncert.cli import console, interrupts, options
from syncert.render import sweep_files
from syncert.render.plots import check_plot_name
from syncert.render.sweep_terminal import sweep_view
from syncert.types import Json
from syncert.workflows.sweep import run as workflow
from syncert.workflows.sweep.axis import axes_of
from syncert.workflows.sweep.result import Interrupted

_VARY = "KEY=LO:HI[:POINTS][:log] or KEY=A,B,C. Give it twice for a region; ends are refined along the first."
_COVER = "Prove intervals between their points too, or skip that. By default, for a small network."


@options.with_model_flags
def sweep(
    source: options.Input,
    *,
    overrides: Json,
    vary: Annotated[list[str], typer.Option(metavar="KEY=LO:HI", help=_VARY)],
    goal: options.GoalFlags,
    tolerance: Annotated[
        float, typer.Option(metavar="X", help="How finely ends are refined; relative below 1.")
    ] = workflow.TOLERANCE,
    cover: Annotated[bool | None, typer.Option("--cover/--no-cover", help=_COVER, show_default=False)] = None,
    run: options.RunFlags,
    jobs: Annotated[int, typer.Option("--jobs", "-j", min=1, metavar="N", help="Worker processes.")] = 1,
    scheduler: options.Scheduler = None,
    out: Annotated[
        Path, typer.Option(metavar="DIR", help="Where the tables, the plot and the certificates go.")
    ] = Path("reports/sweep"),
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE.png|.svg|.pdf", help="Also write the plot here.")
    ] = None,
    report: options.Report = None,
    verbose: options.Verbose = False,
    as_json: options.AsJson = False,
) -> int:
    """Find where along one or two parameters each claim holds."""
    budget, axes = options.start_clock(run), axes_of(vary)
    check_plot_name(plot)
    first = workflow.first_values(axes)
    model = options.load(source, overrides | first, budget)
    options.protect(model, plot, report, *(out / name for name in sweep_files.FILES))
    sweep_files.check_destination(model, out)
    if budget.deadline:
        # A worker does the sweep, so the second that matplotlib takes to load need not come after the limit.
        threading.Thread(target=_load_matplotlib).start()
    settings: Json = {**goal, **run, "fixed": _more_specific(overrides, first), "tolerance": tolerance}
    settings["cover"] = cover
    with options.executor_on(scheduler, jobs_given=jobs > 1) as executor, console.progress("sweeping") as bar:
        try:
            result = workflow.sweep(
                model, axes, **settings, time_limit=budget, jobs=jobs, executor=executor, progress=bar
            )
            code = result.exit_code
        except Interrupted as interrupt:
            result, code = interrupt.sweep, interrupts.EXIT_CODE
    written = result.save(out)
    files = [path.name for path in written if path.parent == out]
    console.note(f"wrote {', '.join(files)} and {len(written) - len(files):,} certificates to {out}")
    console.save(plot, result.plot)
    console.save_report(report, result)
    console.answer(sweep_files.document(result, out) if as_json else sweep_view(result, verbose=verbose))
    return code


def _load_matplotlib() -> None:
    with suppress(Exception):  # The plot meets the same error, and reports it.
        import_module("matplotlib.figure")


def _more_specific(overrides: Json, varied: Json) -> Json:
    """--tau-i beats --tau, and so it beats --vary tau too."""
    flags = {key.removeprefix("dynamics."): value for key, value in overrides.items()}
    under = tuple(f"{key}." for key in varied)
    return {key: value for key, value in flags.items() if key.startswith(under) and key not in varied}
