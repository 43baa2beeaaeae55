"""What reading has to report, and how its errors are worded."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import SupportsIndex

from syncert.errors import InputError
from syncert.escaping import printable


@dataclass
class Log:
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    files: dict[str, str] = field(default_factory=dict)
    """The SHA-256 of each file that was read."""

    used: set[str] = field(default_factory=set)
    """The options that had an effect. Any other that the user gave is reported."""
    unclear: dict[str, str] = field(default_factory=dict)
    """Why a column of the cell table cannot be used. It is an error only if something asks for it."""

    def use(self, *options: str, when: object = True) -> None:
        if when:
            self.used.update(options)

    def note(self, text: str) -> None:
        self.notes.append(printable(text))

    def warn(self, text: str) -> None:
        self.warnings.append(printable(text))

    def adopt(self, other: "Log", prefix: str) -> None:
        self.notes += [printable(prefix) + text for text in other.notes]
        self.warnings += [printable(prefix) + text for text in other.warnings]
        self.files |= other.files
        self.unclear |= other.unclear


def count(number: SupportsIndex, noun: str) -> str:
    """Such as "1 cell" or "1,200 cells"."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


class PlacedError(InputError):
    """An error that already begins with its file's name."""


@contextmanager
def naming(source: str) -> Iterator[None]:
    """Begin any error with the name of the file."""
    try:
        yield
    except PlacedError:
        raise
    except InputError as error:
        raise PlacedError(printable(f"{source}: {error}")) from None
    except MemoryError:
        raise PlacedError(printable(f"{source}: it does not fit in memory; read a part of it")) from None


@contextmanager
def parsing(kind: str) -> Iterator[None]:
    """Turn whatever another library's parser raises, even a Rust panic, into an InputError."""
    try:
        yield
    except (InputError, MemoryError):
        raise
    except BaseException as error:
        if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
            raise
        cause = " ".join(str(error).split())[:200] or "it is damaged"
        raise InputError(f"cannot be read as {kind} ({cause}); save or download it again") from None
