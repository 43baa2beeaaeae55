"""From files, folders and globs to the files that they stand for."""

import glob
import os
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from syncert import readers
from syncert.errors import InputError
from syncert.readers import examples
from syncert.runtime.files import real
from syncert.workflows.batch.store import MARKER
from syncert.workflows.outputs import is_batch_result, is_batch_summary, written_by_sweep

_MAGIC = re.compile(r"[*?[]")


def name_of(path: str | os.PathLike[str]) -> str:
    """How a batch knows a file: from the working directory if it lies below it, else by its full path."""
    full = os.path.abspath(path)  # noqa: PTH100, since a link keeps its own name
    if ".." in Path(path).parts:
        full = str(real(Path(path).parent) / Path(path).name)
    return full.removeprefix(os.path.join(Path.cwd(), "")).replace(os.sep, "/")  # noqa: PTH118


def is_glob(pattern: str, base: Path) -> bool:
    return bool(_MAGIC.search(pattern)) and not os.path.lexists(base / pattern)


def matches(pattern: str, base: Path) -> list[Path]:
    """What exists of a file, a folder or a glob."""
    if not is_glob(pattern, base):
        return [base / pattern] if os.path.lexists(base / pattern) else []
    return [base / match for match in sorted(glob.glob(pattern, root_dir=base, recursive=True))]  # noqa: PTH207


def covered(names: list[str], pattern: str, base: Path) -> list[str]:
    """Those of `names` that `pattern` matches, or that lie in a folder that it matches."""
    found = {Path(name_of(path)).absolute() for path in matches(pattern, base)}
    here = Path.cwd()
    return [
        name
        for name in names
        if name == pattern or (here / name) in found or not found.isdisjoint((here / name).parents)
    ]


@dataclass
class Finder:
    """Finds files, and notes what it passes over."""

    output: Path
    skipped: dict[str, str] = field(default_factory=dict)
    output_folders: set[str] = field(default_factory=set)
    _of_sweep: Callable[[Path], set[Path]] = field(default_factory=lambda: cache(written_by_sweep))

    def find(self, pattern: str, base: Path) -> list[str]:
        if pattern.startswith(examples.PREFIX):
            examples.path_of(pattern)
            return [pattern]
        found = matches(pattern, base) if pattern else []
        if not found:
            raise InputError(
                f"{str(base / pattern) if pattern else pattern!r} matches no file; check the path"
            )
        if is_glob(pattern, base):
            seen: set[Path] = set()
            # A glob such as *.txt asks for its ending, whatever that is.
            by_name = not pattern.endswith("*")
            return [name for path in found for name in self._visit(path, seen, by_name)]
        path = found[0]
        if not path.is_dir():
            return [name_of(path)]
        if real(path) == real(self.output):
            raise InputError(f"{path} is also the output folder; choose another with --out")
        return list(self._walk(path, set()))

    def _visit(self, path: Path, seen: set[Path], by_name: bool = False) -> Iterator[str]:
        if folder := self._output_folder_of(path):
            self.output_folders.add(name_of(folder))
        elif path.name.startswith("."):
            self.skipped[name_of(path)] = "hidden"
        elif path.is_dir():
            yield from self._walk(path, seen)
        elif by_name or path.name.lower().endswith(".toml") or readers.is_connectome(path):
            yield name_of(path)
        else:
            self.skipped[name_of(path)] = "not a model or connectome file"

    def _walk(self, folder: Path, seen: set[Path]) -> Iterator[str]:
        # A link may lead back to a folder above it.
        if real(folder) in seen:
            return
        seen.add(real(folder))
        try:
            entries = sorted(folder.iterdir())
        except OSError as error:
            raise InputError(f"{folder}: cannot list it: {error.strerror}; check its permissions") from None
        for entry in entries:
            yield from self._visit(entry, seen)

    def _output_folder_of(self, path: Path) -> Path | None:
        """The folder that a batch or a sweep wrote `path` to, if one did. A user's files there are inputs."""
        if path.name == MARKER or is_batch_summary(path):
            return path.parent
        if is_batch_result(path):
            return path.parent.parent
        return next((folder for folder in path.parents[:2] if path in self._of_sweep(folder)), None)
