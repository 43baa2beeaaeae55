"""Writing a certificate: JSON, with its large arrays in a companion .npz file."""

import json
import os
import re
import shutil
from contextlib import ExitStack, suppress
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np

from syncert.claims.storage import REFERENCE, digest, plain
from syncert.runtime import files
from syncert.types import Json

LARGEST_INLINE = 50_000
"""An array with more entries goes to the companion file."""

_LAST_KEY = re.compile(rb'"arrays": (\{"file": "[^"/]+\.arrays\.npz", "sha256": "[0-9a-f]{64}"\})\}\s*\Z')


def write(path: Path, document: Json) -> None:
    """If it fails, the earlier certificate at `path` and its companion are left as they were."""
    arrays: dict[str, Any] = {}

    def stored(array: Any) -> Any:
        if array.size <= LARGEST_INLINE:
            return array.tolist()
        name = next((name for name, known in arrays.items() if known is array), f"a{len(arrays)}")
        arrays[name] = array
        return {REFERENCE: name}

    document, earlier = plain(document, stored), companion_of(path)
    scratch_of = {}
    with ExitStack() as stack:
        if arrays:
            companion = earlier or _free_companion(path)
            archive = stack.enter_context(files.scratch_for(companion))
            np.savez(archive, **arrays)
            scratch_of[companion] = archive
            document["arrays"] = {"file": companion.name, "sha256": digest(archive)}
        scratch_of[path] = stack.enter_context(files.scratch_for(path))
        scratch_of[path].write_text(json.dumps(document, allow_nan=False) + "\n", "utf-8", newline="")
        files.replace_together(scratch_of)
    if earlier and not arrays:
        files.remove(earlier)


def copy(source: Path, target: Path) -> None:
    """Copy a certificate and its companion to another folder."""
    earlier, companion = companion_of(target), companion_of(source)
    sources = {target.with_name(companion.name): companion} if companion else {}
    sources[target] = source
    with ExitStack() as stack:
        scratch_of = {place: stack.enter_context(files.scratch_for(place)) for place in sources}
        for place, file in sources.items():
            shutil.copyfile(file, scratch_of[place])
        files.replace_together(scratch_of)
    if earlier and earlier not in sources:
        files.remove(earlier)


def remove(path: Path) -> None:
    for file in filter(None, (companion_of(path), path)):
        files.remove(file)


def companion_of(path: Path) -> Path | None:
    """The file that `write` made for the certificate at `path`, if it is still there and unchanged."""
    with suppress(OSError, ValueError):
        if not path.is_file():
            return None
        with path.open("rb") as file:
            file.seek(max(0, path.stat().st_size - 2000))
            last_key = _LAST_KEY.search(file.read())
        entry = json.loads(last_key[1]) if last_key else None
        # A renamed copy of a certificate does not own the companion of the original.
        if entry and entry["file"].startswith(path.name.removesuffix(".json") + "."):
            companion = path.with_name(entry["file"])
            return companion if companion.is_file() and digest(companion) == entry["sha256"] else None
    return None


def _free_companion(path: Path) -> Path:
    """NAME.arrays.npz or, where some other file has that name, NAME.2.arrays.npz and so on."""
    stem = path.name.removesuffix(".json")
    names = (f"{stem}.{k}.arrays.npz" if k > 1 else f"{stem}.arrays.npz" for k in count(1))
    return next(companion for companion in map(path.with_name, names) if not os.path.lexists(companion))
