"""syncert inspect."""

import sys
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from syncert.cli import console, options
from syncert.errors import InputError
from syncert.readers.model_file import load_model
from syncert.types import Json


@options.with_model_flags
def inspect(
    source: options.Input,
    *,
    overrides: Json,
    export: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Write the cleaned network: .csv, .tsv, .graphml, .mat or .npz."),
    ] = None,
    quotient: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the network of the clusters, as --export does.")
    ] = None,
    plot: Annotated[
        Path | None,
        typer.Option(metavar="FILE.png|.svg|.pdf", help="Draw the matrix, sorted into E, I1 and I2."),
    ] = None,
    verbose: Annotated[
        bool, typer.Option("--verbose", "-v", help="Name every cell of each class and cluster.")
    ] = False,
    as_json: options.AsJson = False,
) -> int:
    """Show how a file was read, and what was dropped or assumed."""
    # The view lists the warnings itself, and a terminal should not show them twice.
    load = load_model if sys.stdout.isatty() and not as_json else options.load
    model = load(source, overrides)
    network = model.network
    if network is None:
        raise InputError(f"{source}: a {model.kind} model has no network to inspect; try syncert verify")
    options.protect(model, export, quotient, plot)
    found = None
    if quotient or "clusters" in overrides or getattr(model, "clusters", None) is not None:
        from syncert.workflows.quotient import quotient as partition

        found = partition(model)
    if found and quotient:
        from syncert.render.export import write_network

        console.save(quotient, partial(write_network, found.network))
    if export:
        from syncert.render.export import write_network

        console.save(export, partial(write_network, network))
    if plot:
        from syncert.render.plots import picture
        from syncert.render.plots.blocks import draw_blocks

        console.save(plot, partial(picture, partial(draw_blocks, network)))
    from syncert.render.network import network_json, network_view

    if as_json:
        console.answer(network_json(network) | ({"clusters": found.to_json()} if found else {}))
        return 0
    view = list(network_view(network, source, verbose=verbose))
    if found:
        from syncert.render.quotient import quotient_view

        view += quotient_view(found, verbose=verbose)
    console.answer(view)
    return 0
