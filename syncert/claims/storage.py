"""JSON with arrays in it. Large arrays sit in a companion .npz file, bound to the JSON by its hash."""

import hashlib
import json
import zipfile
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from syncert.errors import InputError, NoCertificate, ProofError
from syncert.proofs.proof import require
from syncert.types import Json

REFERENCE = "$array"
_UNREADABLE = (OSError, EOFError, MemoryError, zipfile.BadZipFile)
_MALFORMED = (ValueError, KeyError, TypeError, AttributeError, RecursionError)


def plain(value: Any, array: Callable[[Any], Any] = np.ndarray.tolist) -> Any:
    """`value` in JSON's own types."""
    if isinstance(value, Mapping):
        return {key: plain(item, array) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item, array) for item in value]
    if isinstance(value, np.ndarray):
        return array(value)
    return value.item() if isinstance(value, np.generic) else value


def read(path: Path) -> Json:
    try:
        document = json.loads(path.read_bytes(), object_pairs_hook=_unrepeated)
    except OSError as error:
        raise InputError(f"{path}: cannot read it: {error.strerror}; check the path") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: this is not a JSON certificate: {error}") from None
    if not isinstance(document, dict):
        raise NoCertificate(f"{path}: this is not a certificate")
    return document


def with_arrays(document: Mapping[str, Any], path: Path) -> Json:
    """`document` with the arrays of its companion file put back."""
    rest = {key: value for key, value in document.items() if key != "arrays"}
    if "arrays" not in document:
        return rest
    entry = document["arrays"]
    name = entry.get("file") if isinstance(entry, dict) else None
    if not isinstance(name, str) or Path(name).name != name or "\0" in name:
        raise ProofError("the companion file should be named without a folder")
    companion = path.parent / name
    try:
        require(companion.is_file(), f"the companion file {name} is missing; keep it beside the certificate")
        require(digest(companion) == entry.get("sha256"), f"the companion file {name} has another hash")
        with np.load(companion, allow_pickle=False) as archive:
            # Stored uncompressed, the arrays cannot take more memory than the file takes disk.
            kinds = {item.compress_type for item in archive.zip.infolist()}
            require(kinds <= {zipfile.ZIP_STORED}, f"the companion file {name} should not be compressed")
            restored: Json = _restored(rest, dict(archive))
    except (*_UNREADABLE, *_MALFORMED) as error:
        raise ProofError(f"the companion file {name} cannot be read: {error}") from None
    return restored


def _restored(value: Any, arrays: Mapping[str, Any]) -> Any:
    if isinstance(value, dict):
        if value.keys() == {REFERENCE} and isinstance(value[REFERENCE], str):  # or a cell has that label
            return arrays[value[REFERENCE]]
        return {key: _restored(item, arrays) for key, item in value.items()}
    return [_restored(item, arrays) for item in value] if isinstance(value, list) else value


def _unrepeated(pairs: list[tuple[str, Any]]) -> Json:
    # With a repeated key, a person and the checker could read different certificates.
    table = dict(pairs)
    if len(table) < len(pairs):
        raise ValueError("a key is repeated")
    return table


def digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
