"""The output folder of a batch."""

import hashlib
import os
import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from syncert.runtime.files import write_json, write_text
from syncert.types import Json
from syncert.workflows.outputs import read_json

DEFAULT_FOLDER = "reports/batch"

MARKER = ".syncert-batch"
_DIRECTORY = "directory_sha256"


@dataclass(frozen=True)
class Store:
    """A result and a certificate for each file. Each is replaced whole, so shards can share the folder."""

    folder: Path

    def create(self) -> None:
        write_text(self.folder / MARKER, "syncert batch writes its outputs to this folder.\n")

    @property
    def results_folder(self) -> Path:
        return self.folder / "results"

    @property
    def certificates_folder(self) -> Path:
        return self.folder / "certificates"

    def result(self, name: str) -> Path:
        return self.results_folder / f"{_stem(name)}.json"

    def certificate(self, name: str) -> Path:
        return self.certificates_folder / f"{_stem(name)}.json"

    def relative(self, path: Path) -> str:
        return path.relative_to(self.folder).as_posix()

    def read_result(self, name: str) -> Json:
        """What an earlier run wrote; empty if that is missing or damaged."""
        return read_json(self.result(name))

    def write_result(self, name: str, document: Json) -> None:
        write_json(self.result(name), document | {_DIRECTORY: _working_directory()})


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
