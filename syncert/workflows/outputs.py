"""Telling the files that batches and sweeps wrote from a user's own, which may share their names and folders.

Only the former may be replaced unasked, or be passed over in a search for inputs.
"""

import json
import os
import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path

from syncert.claims.storage import digest
from syncert.runtime.files import OutputError
from syncert.types import Json

SWEEP_DOCUMENT = "sweep.json"

_FORMAT = re.compile(rb'\s*\{\s*"format":\s*"(syncert-[a-z-]+)/')
_SHARD = re.compile(r"\.\d+-of-\d+(?=\.)")
_SUMMARY_OPENINGS = {
    "batch.json": re.compile(rb'\s*\{\s*"format":\s*"syncert-batch/'),
    "results.jsonl": re.compile(rb'\Z|\{"file": ".*", "passed": (true|false), "exit_code": '),
    "summary.csv": re.compile(rb"file,passed,verdict,exit_code,kind,cells,edges,claim,"),
    "summary.md": re.compile(rb"## syncert: (PASSED|FAILED)\r?\n"),
}
_STORED = re.compile(r"(?:results|certificates)/([\w.-]+-[0-9a-f]{16})\.(json|(\d+\.)?arrays\.npz)")
_OF_SWEEP = re.compile(r"[\w-]+\.(csv|png)|(certificates|refutations|covers)/[\w.+-]+\.(json|npz)")


def is_batch_summary(path: Path) -> bool:
    """Known by its name and by how it opens."""
    opening = _SUMMARY_OPENINGS.get(_SHARD.sub("", path.name))
    return opening is not None and (start := _first_bytes(path)) is not None and bool(opening.match(start))


def is_batch_result(path: Path) -> bool:
    """A result, a certificate or its companion, known by the hash in its name and by its format."""
    stored = _STORED.fullmatch(f"{path.parent.name}/{path.name}")
    return stored is not None and stated_format(path.with_name(f"{stored[1]}.json")) is not None


def written_by_sweep(folder: Path) -> set[Path]:
    """The files of the last sweep into `folder`, as far as they are still what its sweep.json records."""
    document = read_json(folder / SWEEP_DOCUMENT)
    if not str(document.get("format")).startswith("syncert-sweep/"):
        return set()
    names, hashes = document.get("files"), document.get("sha256")
    if isinstance(hashes, dict):
        names = [
            name
            for name, recorded in hashes.items()
            if _OF_SWEEP.fullmatch(name) and sha256(folder / name) == recorded
        ]
    elif isinstance(names, list):  # Version 0.1.0 recorded neither hashes nor companions.
        names = [name for name in map(str, names) if _OF_SWEEP.fullmatch(name)]
        names += [name.removesuffix("json") + "arrays.npz" for name in names if name.endswith(".json")]
    else:
        names = []
    return {folder / name for name in (SWEEP_DOCUMENT, *names)}


def refuse_foreign(paths: Iterable[Path], is_ours: Callable[[Path], bool]) -> None:
    """For outputs whose names the user did not choose."""
    for path in paths:
        if os.path.lexists(path) and not is_ours(path):
            raise OutputError(
                f"{path} is in the way, and is not as syncert wrote it; move it, or choose another folder"
            )


def read_json(path: Path) -> Json:
    """Empty unless the file holds a JSON object."""
    with suppress(OSError, ValueError, RecursionError):
        if path.is_file() and isinstance(document := json.loads(path.read_bytes()), dict):
            return document
    return {}


def sha256(path: Path) -> str | None:
    """None if there is no such ordinary file."""
    with suppress(OSError, ValueError):
        if path.is_file():
            return digest(path)
    return None


def stated_format(path: Path) -> str | None:
    """What a JSON file of syncert's says that it is, such as "syncert-result"."""
    match = path.suffix.lower() == ".json" and _FORMAT.match(_first_bytes(path) or b"")
    return match[1].decode() if match else None


def _first_bytes(path: Path) -> bytes | None:
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return file.read(8192)
    return None
