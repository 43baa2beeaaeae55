"""The output folder of a batch."""

import hashlib
import json
import os
import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from syncert.claims.storage import digest
from syncert.runtime.files import remove, write_json, write_text
from syncert.types import Json

DEFAULT_FOLDER = "reports/batch"

_MARKER = ".syncert-batch"
_DIRECTORY = "directory_sha256"
_FORMAT = re.compile(rb'\s*\{\s*"format":\s*"(syncert-[a-z-]+)/')


@dataclass(frozen=True)
class Store:
    """A result and a certificate for each file. Each is replaced whole, so shards can share the folder."""

    folder: Path

    def exists(self) -> bool:
        return os.path.isfile(self.folder / _MARKER)  # noqa: PTH113

    def create(self) -> None:
        write_text(self.folder / _MARKER, "syncert batch looks for no inputs in this folder.\n")

    @property
    def results_folder(self) -> Path:
        return self.folder / "results"

    def result(self, name: str) -> Path:
        return self.results_folder / f"{_stem(name)}.json"

    def certificate(self, name: str) -> Path:
        return self.folder / "certificates" / f"{_stem(name)}.json"

    def arrays(self, name: str) -> Path:
        """The companion of a large certificate."""
        return self.certificate(name).with_suffix(".arrays.npz")

    def relative(self, path: Path) -> str:
        return path.relative_to(self.folder).as_posix()

    def read_result(self, name: str) -> Json:
        """What an earlier run wrote; empty if that is missing or damaged."""
        return read_json(self.result(name))

    def write_result(self, name: str, document: Json) -> None:
        write_json(self.result(name), document | {_DIRECTORY: _working_directory()})

    def drop_certificate(self, name: str) -> None:
        remove(self.certificate(name))
        remove(self.arrays(name))


def _stem(name: str) -> str:
    """Safe on any file system. The hash separates names that differ only in folder, case or symbols."""
    readable = re.sub(r"[^A-Za-z0-9_.]+", "-", name.rpartition("/")[2])[:80].strip(".-")
    return f"{readable or 'file'}-{hashlib.sha256(name.encode(errors='surrogatepass')).hexdigest()[:16]}"


def written_from_here(result: Json) -> bool:
    """Whether the result's batch ran in this working directory. Its input's path means nothing elsewhere."""
    with suppress(OSError):
        return result.get(_DIRECTORY) == _working_directory()
    return False


def _working_directory() -> str:
    """A digest, since results are passed on and a path may be private."""
    return hashlib.sha256(os.fsencode(Path.cwd())).hexdigest()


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
    """What a JSON file of syncert's says that it is, such as "syncert-result", from its first bytes."""
    with suppress(OSError):
        if path.suffix.lower() == ".json" and path.is_file():
            with path.open("rb") as file:
                match = _FORMAT.match(file.read(200))
            return match[1].decode() if match else None
    return None
