"""The one way to write a file, which never leaves it half-written."""

import csv
import json
import os
import shutil
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from syncert.errors import InputError
from syncert.escaping import spreadsheet_text
from syncert.types import Json

PathLike = str | os.PathLike[str]


@contextmanager
def replacing(path: PathLike) -> Iterator[Path]:
    """A scratch path with the same suffix, which replaces `path` only if the block finishes."""
    target = Path(path)
    scratch = target.parent / f".{uuid.uuid4().hex}{target.suffix}"
    try:
        if target.exists() and not target.is_file():
            raise InputError(f"cannot write {target}: it is not an ordinary file; give the name of a file")
        target.parent.mkdir(parents=True, exist_ok=True)
        yield scratch
        scratch.replace(target)
    except OSError as error:
        raise InputError(f"cannot write {target}: {error.strerror or error}; choose another path") from None
    finally:
        with suppress(OSError):
            scratch.unlink()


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
    try:
        path.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot replace {path}: {error.strerror}; choose another folder") from None


def real(path: PathLike) -> Path:
    """With links followed. Unlike `Path.resolve`, it does not raise at a link that leads to itself."""
    return Path(os.path.realpath(path))


def check_outputs(inputs: Iterable[PathLike], outputs: Iterable[PathLike | None]) -> None:
    """Refuse, before any work, to write over an input or a folder, or to write two outputs to one file."""
    taken = dict.fromkeys(map(real, inputs), "an input")
    for output in map(Path, filter(None, outputs)):
        if real(output) in taken:
            raise InputError(f"{output} is also {taken[real(output)]}; write to another place")
        if output.is_dir():
            raise InputError(f"cannot write {output}: it is a folder; give the name of a file")
        if blocking := next(filter(os.path.isfile, output.parents), None):
            raise InputError(f"cannot write {output}: {blocking} is a file; choose another folder")
        taken[real(output)] = "another output"
