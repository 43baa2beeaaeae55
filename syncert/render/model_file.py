"""An exact rate model as a model file, with its network in a file beside it."""

import os
import shutil
import tempfile
import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import tomli_w

from syncert.claims.storage import plain
from syncert.errors import InputError
from syncert.models import Model, serial
from syncert.models.rate import RateModel
from syncert.network import Network
from syncert.readers.model_file import load_model
from syncert.readers.saved_arrays import MARK
from syncert.render.export import write_network
from syncert.runtime.files import OutputError, replace_together, scratch_for
from syncert.types import Json

_PER_CELL = ("tau", "leak", "b", "input", "f_max", "gamma", "initial", "initial_slope", "history")


def write_model(model: Model, path: str | os.PathLike[str]) -> None:
    """Write an exact rate model, such as a family's member, to NAME.toml and NAME.network.npz.

    Nothing is written unless the two files read back as exactly this model.

    >>> model = syncert.load_model("example:hou-6cell", {"dose": 2})
    >>> syncert.write_model(model, "dosed.toml")
    >>> syncert.load_model("dosed.toml").dose
    2.0
    """
    path, beside = Path(path), network_file_of(Path(path))
    if not isinstance(model, RateModel) or model.centre is not model:
        raise InputError("only an exact rate model can be written; of a family, write its centre or a member")
    network = model.network
    dynamics = {key: _short(network, key, plain(value)) for key, value in model.settings().items()}
    table: Json = {"file": beside.name, "scale": network.scale}
    text = tomli_w.dumps({"kind": "rate", "network": table, "dynamics": dynamics})
    with tempfile.TemporaryDirectory() as folder, scratch_for(path) as toml, scratch_for(beside) as arrays:
        trial = Path(folder, path.name)
        trial.write_text(text, encoding="utf-8")
        write_network(network.with_scale(1.0), network_file_of(trial))
        if place := serial.difference(model, load_model(trial)):
            raise InputError(f"cannot write {path}: {place} would not read back as it is")
        shutil.copyfile(trial, toml)
        shutil.copyfile(network_file_of(trial), arrays)
        replace_together({beside: arrays, path: toml})


def network_file_of(path: Path) -> Path:
    """The name is syncert's choice, so a file of that name is replaced only if syncert wrote it."""
    if path.suffix.lower() != ".toml":
        raise InputError(f"cannot write a model to {path}; end its name in .toml")
    beside = path.with_suffix(".network.npz")
    if beside.is_file() and not _is_ours(beside):
        raise OutputError(f"{beside} is in the way of {path}'s network; move it, or choose another name")
    return beside


def _is_ours(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as archive:
            return f"{MARK}.npy" in archive.namelist()
    except (OSError, zipfile.BadZipFile):
        return False


def _short(network: Network, key: str, values: Any) -> Any:
    """One value, or one for each class, in place of a list that says no more."""
    if key not in _PER_CELL or not isinstance(values, list) or any(isinstance(x, Mapping) for x in values):
        return values
    if len(set(values)) == 1:
        return values[0]
    classes = {name: set(np.array(values)[network.partition[name]].tolist()) for name in ("E", "I", "mixed")}
    if all(len(found) < 2 for found in classes.values()):
        return {name: found.pop() for name, found in classes.items() if found}
    return values
