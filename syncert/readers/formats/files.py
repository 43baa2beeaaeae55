"""Reading a file's bytes, within the limit and with its hash on record."""

import hashlib
from pathlib import Path

from syncert.errors import InputError
from syncert.readers import limits
from syncert.readers.log import Log


def read_bytes(path: Path, log: Log) -> bytes:
    try:
        if not path.is_file():
            found = "it is not an ordinary file" if path.exists() else "there is no such file"
            found = "it is a folder" if path.is_dir() else found
            raise InputError(f"{found}; give the path of a connectome file")
        limits.check_bytes(path.stat().st_size)
        data = path.read_bytes()
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read it: {getattr(error, 'strerror', error)}; check the path") from None
    log.files[str(path)] = hashlib.sha256(data).hexdigest()
    return data


def cut_short(evidence: str) -> InputError:
    return InputError(f"it is cut short: {evidence}; save or download it again")


def check_count(declared: str | None, found: int, what: str) -> None:
    """A file that says how many nodes or edges it holds must hold that many."""
    if declared is None or not (declared.isascii() and declared.isdigit()) or declared == str(found):
        return
    evidence = f"it declares {declared[:20]} {what} and holds {found:,}"
    raise cut_short(evidence) if float(declared) > found else InputError(f"{evidence}; correct the count")
