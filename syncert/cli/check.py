"""syncert check."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, cast

import typer

from syncert.claims.goal import SYNC_TOLERANCE
from syncert.cli import console, options
from syncert.errors import InputError
from syncert.render.terminal import check_view, matrices_view
from syncert.types import Json
from syncert.workflows import check as workflow

if TYPE_CHECKING:
    from syncert.workflows.check_cover import CoverReport


@options.with_model_flags
def check(
    certificate: Annotated[
        Path,
        typer.Argument(
            metavar="CERTIFICATE",
            help="A certificate or a cover, a folder of them, or matrices (.npz or .mat) with --model and "
            "--claim.",
        ),
    ],
    *,
    overrides: Json,
    model: Annotated[
        str | None, typer.Option(metavar="INPUT", help="Also prove that the certificate is about this model.")
    ] = None,
    goal: options.GoalFlags,
    valid_only: Annotated[
        bool, typer.Option("--valid-only", help="Exit 0 if valid, whatever the verdict.")
    ] = False,
    rate: Annotated[
        float | None, typer.Option(metavar="EPS", help="The rate that your own matrices prove.")
    ] = None,
    verbose: options.Verbose = False,
    as_json: options.AsJson = False,
) -> int:
    """Check a saved certificate again, with no solver."""
    if overrides and model is None:
        raise InputError(
            "flags that set a model's keys need --model INPUT; a certificate holds its own model"
        )
    expected = None if model is None else options.load(model, overrides)
    if certificate.suffix.lower() in (".npz", ".mat") and not certificate.is_dir():
        from syncert.workflows.own_matrices import check_matrices

        if expected is None or len(claims := goal.get("claims", [])) != 1:
            raise InputError(f"{certificate}: to check matrices, name one --model INPUT and one --claim ID")
        require, tolerance = goal.get("require"), goal.get("sync_tolerance", SYNC_TOLERANCE)
        own = check_matrices(
            expected, claims[0], certificate, rate=rate, require=require, sync_tolerance=tolerance
        )
        console.answer(own.to_json() if as_json else matrices_view(own))
        return 0 if own and valid_only else own.verdict.exit_code
    if rate is not None:
        raise InputError("--rate is for your own matrices; a certificate states its own rates")
    checked = partial(workflow.check, model=expected, **goal)
    if certificate.is_dir():
        from syncert.cli.check_folder import check_folder

        return check_folder(certificate, checked, valid_only=valid_only, as_json=as_json)
    report = checked(certificate)
    if report.valid and report.result is None and not as_json:
        from syncert.render.cover import cover_view

        console.answer(cover_view(cast("CoverReport", report), verbose=verbose))
    else:
        console.answer(report.to_json() if as_json else check_view(report, verbose=verbose))
    return report.exit_code(valid_only=valid_only)
