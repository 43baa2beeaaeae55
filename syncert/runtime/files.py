"""The one way to write a file, which never leaves it half-written."""

import csv
import json
import os
import shutil
import stat
import tempfile
import uuid
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from syncert.errors import InputError
from syncert.escaping import spreadsheet_text
from syncert.types import Json

PathLike = str | os.PathLike[str]


class OutputError(InputError):
    """An output cannot be written. No input is at fault."""


@contextmanager
def scratch_for(target: Path) -> Iterator[Path]:
    """A hidden, unused path beside `target` and with its suffix. Whatever is left there is removed."""
    scratch = _hidden_beside(target)
    with _writing(target), ExitStack() as cleanup:
        target.parent.mkdir(parents=True, exist_ok=True)
        cleanup.callback(_discard, scratch)
        yield scratch


@contextmanager
def replacing(path: PathLike) -> Iterator[Path]:
    """A scratch path, which replaces `path` only if the block finishes."""
    target = Path(path)
    _require_replaceable(target)
    with scratch_for(target) as scratch:
        yield scratch
        scratch.replace(target)


def replace_together(scratch_of: Mapping[Path, Path]) -> None:
    """Move finished scratch files onto their targets, in order. If one move fails, all are undone."""
    *others, last = scratch_of
    for target in scratch_of:
        _require_replaceable(target)
    backups = {target: _hidden_beside(target) for target in others}
    with _writing(last), ExitStack() as undo:
        for target, backup in backups.items():
            target.parent.mkdir(exist_ok=True)
            if os.path.lexists(target):
                target.replace(backup)
                undo.callback(backup.replace, target)
            scratch_of[target].replace(target)
            undo.callback(target.unlink)
        scratch_of[last].replace(last)
        undo.pop_all()
    for backup in backups.values():
        _discard(backup)


def write_text(path: PathLike, text: str) -> None:
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="")


def write_json(path: PathLike, document: Json) -> None:
    write_text(path, json.dumps(document, allow_nan=False) + "\n")


def write_csv(path: PathLike, rows: Iterable[Iterable[object]]) -> None:
    """Text stays text in a spreadsheet, and truth values are written as in JSON."""

    def field(value: object) -> object:
        if isinstance(value, bool):
            return str(value).lower()
        return spreadsheet_text(value) if isinstance(value, str) else value

    with replacing(path) as scratch, scratch.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(map(field, row) for row in rows)


def copy(source: Path, target: Path) -> None:
    with replacing(target) as scratch:
        shutil.copyfile(source, scratch)


def remove(path: Path) -> None:
    with _writing(path):
        path.unlink(missing_ok=True)


def real(path: PathLike) -> Path:
    """With links followed. Unlike `Path.resolve`, it does not raise at a link that leads to itself."""
    return Path(os.path.realpath(path))


def check_outputs(inputs: Iterable[PathLike], outputs: Iterable[PathLike | None]) -> None:
    """Refuse, before any work, an output that is an input, is named twice, or cannot be written."""
    taken = dict.fromkeys(map(_identity, inputs), "an input")
    for output in map(Path, filter(None, outputs)):
        if (identity := _identity(output)) in taken:
            raise OutputError(f"{output} is also {taken[identity]}; write to another place")
        taken[identity] = "another output"
        check_folder(output.parent)
        _require_replaceable(output)


def check_folder(folder: Path) -> None:
    """Refuse a folder in which no file can be made. The folder itself is not made yet."""
    nearest = next(filter(os.path.lexists, (folder, *folder.parents)), folder)
    if os.path.isfile(nearest):  # noqa: PTH113, since `Path.is_file` raises where it may not look
        raise OutputError(f"cannot write to {folder}: {nearest} is a file; choose another folder")
    with _writing(folder), tempfile.TemporaryFile(buffering=0, dir=nearest) as probe:
        probe.write(b"\n")


def _identity(path: PathLike) -> object:
    """Equal for two names of one file, even where the file system ignores case."""
    with suppress(OSError):
        if (status := Path(path).stat()).st_ino:
            return status.st_dev, status.st_ino
    return real(path)


def _require_replaceable(target: Path) -> None:
    with _writing(target), suppress(FileNotFoundError):
        if not stat.S_ISREG(mode := target.stat().st_mode):
            what = "a folder" if stat.S_ISDIR(mode) else "not an ordinary file"
            raise OutputError(f"cannot write {target}: it is {what}; give the name of a file")
        if not os.access(target, os.W_OK):
            raise OutputError(f"cannot write {target}: it is read-only; choose another path")


@contextmanager
def _writing(target: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise OutputError(f"cannot write {target}: {error.strerror or error}; choose another path") from None


def _hidden_beside(target: Path) -> Path:
    return target.parent / f".{uuid.uuid4().hex}{target.suffix}"


def _discard(scratch: Path) -> None:
    with suppress(OSError):
        shutil.rmtree(scratch) if scratch.is_dir() else scratch.unlink()
