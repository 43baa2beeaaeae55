"""Cells chosen by name, range, pattern or a value in the cell table."""

import fnmatch
import re
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from syncert.errors import InputError
from syncert.readers.cells.names import spelling_key
from syncert.readers.tables.headers import key
from syncert.types import Mask
from syncert.validation import suggest

_RANGE = re.compile(r"(.*?)([0-9]{1,9})(?:-|–|\.\.)(?:\1)?([0-9]{1,9})")


def choose_cells(
    patterns: Iterable[str], labels: Sequence[str], annotations: Mapping[str, Sequence[str]], flag: str
) -> Mask:
    """A pattern that chooses no cell is an error, since it is most likely misspelt."""
    index = {label: k for k, label in enumerate(labels)}
    chosen = np.zeros(len(labels), dtype=bool)
    for pattern in patterns:
        found = [index[pattern]] if pattern in index else _matches(pattern.strip(), labels, annotations, flag)
        if not found:
            raise InputError(
                f"{flag} names {pattern!r}, which matches no cell; {suggest(pattern, labels[:5000])}"
            )
        chosen[found] = True
    return chosen


def _matches(
    pattern: str, labels: Sequence[str], annotations: Mapping[str, Sequence[str]], flag: str
) -> list[int]:
    column, equals, value = pattern.partition("=")
    if equals and annotations:
        named = [name for name in annotations if key(name) == key(column)]
        if not named:
            raise InputError(
                f"the cell table has no column {column!r} for {flag}; {suggest(column, annotations)}"
            )
        return _glob(value.strip(), annotations[named[0]])
    if any(sign in pattern for sign in "*?["):
        return _glob(pattern, labels)
    spellings = [spelling_key(label) for label in labels]
    if spellings.count(spelling_key(pattern)) == 1:
        return [spellings.index(spelling_key(pattern))]
    if (span := _RANGE.fullmatch(pattern)) and int(span[3]) - int(span[2]) < len(labels):
        wanted = {spelling_key(f"{span[1]}{number}") for number in range(int(span[2]), int(span[3]) + 1)}
        if wanted <= set(spellings):
            return [k for k, spelling in enumerate(spellings) if spelling in wanted]
    holding = [column for column in annotations.values() if pattern in column]
    return [k for k, value in enumerate(holding[0]) if value == pattern] if len(holding) == 1 else []


def _glob(pattern: str, texts: Sequence[str]) -> list[int]:
    matches = re.compile(fnmatch.translate(pattern)).match
    return [k for k, text in enumerate(texts) if text == pattern or matches(text)]
