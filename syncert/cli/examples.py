"""syncert examples."""

import os
from pathlib import Path
from typing import Annotated

import typer
from rich.console import RenderableType

from syncert import readers
from syncert.cli import console, options
from syncert.errors import InputError
from syncert.readers import examples as bundled
from syncert.readers.model_file import read_model_file
from syncert.render.terminal import table, text
from syncert.runtime.files import check_outputs, copy
from syncert.workflows.outputs import sha256

FORMAT = "syncert-examples/1"


def examples(
    name: Annotated[
        str | None, typer.Argument(metavar="[NAME]", help="Copy this example out, to edit.")
    ] = None,
    folder: Annotated[Path, typer.Argument(metavar="[FOLDER]", help="Where to put the copy.")] = Path(),
    as_json: options.AsJson = False,
) -> int:
    """List the bundled inputs, or copy one out to edit."""
    if name is not None:
        written = [str(path) for path in _copy(name, folder)]
        document = {"format": FORMAT, "written": written}
        console.answer(document if as_json else (text(f"wrote {path}") for path in written))
        return 0
    kinds = {name: read_model_file(bundled.PREFIX + name).kind for name in bundled.names()}
    listed = [{"name": name, "kind": kinds[name], "description": bundled.description(name)} for name in kinds]
    grid = table("input", "what it is")
    for entry in listed:
        grid.add_row(bundled.PREFIX + entry["name"], entry["description"])
    view: list[RenderableType] = [grid, "", "To edit one, copy it out: syncert examples NAME [FOLDER]"]
    console.answer({"format": FORMAT, "examples": listed} if as_json else view)
    return 0


def _copy(name: str, folder: Path) -> list[Path]:
    path = bundled.path_of(name)
    network = read_model_file(path).network
    data = readers.referenced_files(network, path.parent) if "file" in network else []
    # Data sit in a folder of their own, with the credits that must travel with them.
    files = [path, *sorted({file for source in data for file in source.parent.iterdir()})]
    targets = [folder / file.resolve().relative_to(path.parent.resolve()) for file in files]
    for file, target in zip(files, targets, strict=True):
        if os.path.lexists(target) and sha256(target) != sha256(file):
            raise InputError(f"{target} exists already and differs; move it, or give another folder")
    check_outputs((), targets)
    for file, target in zip(files, targets, strict=True):
        copy(file, target)
    return targets
