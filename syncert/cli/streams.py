"""Standard output and error that cannot fail a command, though closed, full or in a narrow encoding."""

import codecs
import io
import json
import os
import sys
import time
import unicodedata
from contextlib import suppress
from typing import Any, NoReturn, TextIO

SPELL_OUT = "syncert.spell-out"
"""The name of a handler for encoding errors, which writes ρ ≤ 1 as rho <= 1."""

_SPELLINGS = {"≤": "<=", "≥": ">=", "≠": "!=", "−": "-", "→": "->", "×": "x", "·": "*", "∞": "inf", "‖": "||"}
_SPELLINGS |= {
    "√": "sqrt",
    "±": "+/-",
    "≈": "~",
    "–": "-",
    "²": "^2",
    "⁻": "^-",
    "≺": "<",
    "≻": ">",
    "∈": "in",
    "\u0303": "~",
}

document_owed_to: TextIO | None = None
"""Under --json, the real standard output, until it has had its one document."""


class Forgiving(io.FileIO):
    """It notes why a write failed, and drops all that follows."""

    failure: OSError | None = None

    def write(self, data: Any) -> int:
        while self.failure is None:
            try:
                if (written := super().write(data)) is not None:
                    return written
                time.sleep(0.01)  # A pipe that does not block is full for now.
            except OSError as error:
                self.failure = error
        return len(data)


def make_safe(*, as_json: bool) -> None:
    """With `as_json`, what C libraries print goes to standard error."""
    global document_owed_to
    # The next file to be opened would take a closed stream's number, and be written to in its stead.
    while (spare := os.open(os.devnull, os.O_RDWR)) <= 2:
        os.set_inheritable(spare, True)
    os.close(spare)
    sys.stdout, sys.stderr = _safe(sys.stdout, 1), _safe(sys.stderr, 2)
    if as_json and not sys.stdout.isatty():
        sys.stdout = _safe(sys.stdout, os.dup(1))
        os.dup2(2, 1)
    document_owed_to = sys.stdout if as_json else None


def abort(message: str, code: int) -> NoReturn:
    """Report an error and exit at once, from any thread or signal handler."""
    with suppress(Exception):
        os.write(2, f"error: {message}\n".encode())
    with suppress(Exception):
        if document_owed_to:
            print(json.dumps(error_document(message, code)), file=document_owed_to, flush=True)
    os._exit(code)


def error_document(message: str, code: int) -> dict[str, object]:
    return {"format": "syncert-error/1", "error": message, "exit_code": code}


def _safe(stream: TextIO | None, number: int) -> TextIO:
    if isinstance(stream, io.TextIOWrapper) and stream.isatty():
        stream.reconfigure(errors=SPELL_OUT)
        return stream
    raw = Forgiving(number, "w", closefd=False)
    encoding = stream.encoding if stream else "utf-8"
    return io.TextIOWrapper(io.BufferedWriter(raw), encoding, SPELL_OUT, line_buffering=True)


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(map(_in_ascii, error.object[error.start : error.end])), error.end


def _in_ascii(character: str) -> str:
    name, plain = unicodedata.name(character, ""), unicodedata.normalize("NFKC", character)
    if name.startswith("GREEK ") and " LETTER " in name:
        letter = name.partition(" LETTER ")[2].replace("LAMDA", "LAMBDA")
        return letter.lower() if character.islower() else letter.capitalize()
    return _SPELLINGS.get(character) or plain.encode("ascii", "backslashreplace").decode()


codecs.register_error(SPELL_OUT, _spell_out)
