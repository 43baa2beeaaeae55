"""What earlier batches wrote for inputs that were since deleted.

It is marked and kept, since a certificate may hold the last copy of its network. A mark is made and heeded
only in the working directory that the result was written from. The next result for that input has no mark.
"""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from syncert.readers import examples
from syncert.types import Json
from syncert.workflows.batch.store import Store, written_from_here
from syncert.workflows.outputs import read_json, sha256

_MARK = "leftover"


@dataclass(frozen=True)
class Absent:
    """A certificate's input that is not to be found from the working directory."""

    input: str
    leftover: bool
    """A batch found it deleted too, and the certificate is still the one that it saw."""


def mark_leftovers(store: Store, current: Iterable[str]) -> tuple[str, ...]:
    """Mark the results of inputs that no longer exist, and name those inputs."""
    files = [name for name in current if not name.startswith(examples.PREFIX)]
    if files and not any(map(os.path.lexists, files)):
        return ()  # --merge may run with no inputs at hand, and then all would seem deleted.
    own = {store.result(name).name for name in files}
    found = []
    for path in store.results_folder.glob("*.json"):
        result = {} if path.name in own else read_json(path)
        if (name := _absent_input(store, path.name, result)) is not None:
            found.append(name)
            if _MARK not in result:
                store.write_result(name, result | {_MARK: _mark(store.certificate(name))})
    return tuple(sorted(found))


def absent_input(certificate: Path) -> Absent | None:
    """None if the input is there, or no batch wrote this certificate from the working directory."""
    store = Store(certificate.absolute().parent.parent)
    result = read_json(store.results_folder / certificate.name)
    name = _absent_input(store, certificate.name, result)
    if name is None or store.certificate(name) != certificate.absolute():
        return None
    return Absent(name, _MARK in result and result[_MARK] == _mark(certificate))


def _mark(certificate: Path) -> Json:
    return {"certificate_sha256": sha256(certificate)}


def _absent_input(store: Store, file_name: str, result: Json) -> str | None:
    name = result.get("file")
    # The hash in its file's name shows that a batch wrote the result.
    if not isinstance(name, str) or store.result(name).name != file_name or name.startswith(examples.PREFIX):
        return None
    if not written_from_here(result):
        return None
    try:
        os.lstat(name)
    except (OSError, ValueError) as error:
        # Out of reach is not deleted.
        return name if isinstance(error, FileNotFoundError | NotADirectoryError) else None
    return None
