"""syncert check, on a folder of certificates."""

import json
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from syncert.claims import certificate
from syncert.cli import console
from syncert.errors import InputError
from syncert.render.terminal import folder_view
from syncert.types import Json
from syncert.validation import listing
from syncert.workflows.batch.leftovers import absent_input
from syncert.workflows.batch.record import worst_exit_code, worst_outcome
from syncert.workflows.check import CheckReport
from syncert.workflows.outputs import stated_format

FORMAT = "syncert-check-folder/1"


def check_folder(
    folder: Path, checked: Callable[[Path], CheckReport], *, valid_only: bool, as_json: bool
) -> int:
    """Check every certificate in or below `folder`, and return the worst of their exit codes."""
    files = [path for path in sorted(folder.rglob("*.json")) if _visible(path, folder)]
    others = dict.fromkeys(path for path in files if _is_something_else(path, folder))
    paths = [path for path in files if path not in others]
    if not paths:
        raise InputError(f"{folder} holds no certificate; make some with syncert batch")
    leftovers = _leftovers(paths)
    if not (paths := [path for path in paths if path not in leftovers]):
        raise InputError(f"{folder} holds only certificates of deleted inputs; name one to check it alone")
    entries = []
    with console.progress("checking") as progress:
        for path in paths:
            entries.append(_entry(path, checked, valid_only))
            progress(len(entries) / len(paths))
    code = worst_exit_code(entry["exit_code"] for entry in entries)
    skipped = [str(path) for path in others if not stated_format(path)]
    document = {
        "format": FORMAT,
        "valid": all(entry["valid"] for entry in entries),
        "verdict": worst_outcome(entry["verdict"] for entry in entries),
        "exit_code": code,
        "certificates": entries,
        "skipped": skipped,
        "leftovers": [{"file": str(path), "input": name} for path, name in leftovers.items()],
    }
    console.answer(document if as_json else folder_view(entries, skipped, len(leftovers)))
    return code


def _leftovers(paths: list[Path]) -> dict[Path, str]:
    """The certificates whose inputs a batch found deleted. Warns of every input that is absent."""
    absent = {path: found for path in paths if (found := absent_input(path))}
    leftovers = {path: found.input for path, found in absent.items() if found.leftover}
    if leftovers:
        console.warn([f"left out the certificates of deleted inputs: {listing(list(leftovers.values()))}"])
    if unseen := [found.input for found in absent.values() if not found.leftover]:
        counted = f"counted certificates whose inputs are not found from here ({listing(unseen)})"
        console.warn([f"{counted}; if those were deleted, run the batch again"])
    return leftovers


def _visible(path: Path, folder: Path) -> bool:
    return not path.is_dir() and not any(part.startswith(".") for part in path.relative_to(folder).parts)


def _is_something_else(path: Path, folder: Path) -> bool:
    """Only what is plainly not a certificate is passed over, so that a damaged one cannot hide."""
    if {"certificates", "covers"} & {folder.name, *path.relative_to(folder).parts}:
        return False
    if stated := stated_format(path):
        return not certificate.FORMAT.startswith(stated) and stated != "syncert-cover"
    with suppress(OSError, ValueError, RecursionError):
        if path.is_file() and (document := json.loads(path.read_bytes())):
            return not isinstance(document, dict) or not {"model", "goal", "claims"} & document.keys()
    return False


def _entry(path: Path, checked: Callable[[Path], CheckReport], valid_only: bool) -> Json:
    try:
        if not path.is_file():
            raise InputError(f"{path}: this is not an ordinary file; remove it")
        report = checked(path)
        code = report.exit_code(valid_only=valid_only)
    except InputError as error:
        report, code = CheckReport((str(error),), None), 2
    return {
        "file": str(path),
        "valid": report.valid,
        "verdict": str(report.verdict),
        "exit_code": code,
        "summary": report.to_json()["summary"] if report.result is None else report.result.summary,
        "refuted": [str(false) for false in report.refuted],
        "problems": list(report.problems),
    }
