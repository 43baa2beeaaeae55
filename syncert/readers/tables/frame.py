"""A Frame is a table of named columns, each held as codes into its distinct values."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from syncert.errors import InputError
from syncert.readers import limits
from syncert.readers.tables.headers import columns_for, key
from syncert.types import Floats, Indices, Mask
from syncert.validation import suggest

HEAD = 100
"""The number of rows from which a layout is recognised."""


def as_text(value: object, mark: str = ".") -> str:
    """A typed value as text. A float too large to be an exact id keeps its exponent, and so is noticed."""
    if isinstance(value, float | np.floating):
        number = float(value)
        if abs(number) >= 1e15 and number.is_integer():
            return np.format_float_scientific(number, trim="-")
        return str(int(number)) if number.is_integer() else repr(number).replace(".", mark)
    if isinstance(value, bytes):
        return value.decode(errors="replace")
    return "" if value is None else str(value)


def letters(column: int) -> str:
    """A column's name in a spreadsheet."""
    return (letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def is_numbered(names: Sequence[str], length: int) -> bool:
    """Whether a table is square with the columns 0 to n − 1, so that its row numbers name cells too."""
    return len(names) == length and set(names) == set(map(str, range(length)))


def first_true(mask: Mask) -> int | None:
    return int(np.argmax(mask)) if mask.any() else None


@dataclass(frozen=True)
class TextColumn:
    """A column of text: row k holds values[codes[k]]."""

    codes: Indices
    values: list[str]

    @classmethod
    def of(cls, texts: Iterable[str]) -> "TextColumn":
        seen: dict[str, int] = {}
        codes = np.fromiter((seen.setdefault(text, len(seen)) for text in texts), np.int32)
        return cls(codes, [text.strip() for text in seen])

    def __getitem__(self, row: int) -> str:
        return self.values[int(self.codes[row])]

    def where(self, test: Callable[[str], object]) -> Mask:
        passes = np.array([bool(test(value)) for value in self.values], dtype=bool)
        return passes[self.codes] if passes.any() else np.zeros(len(self.codes), dtype=bool)

    def renamed(self, new: Mapping[str, str]) -> "TextColumn":
        return TextColumn(self.codes, [new.get(value, value) for value in self.values])

    def take(self, rows: Indices | Mask | slice) -> "TextColumn":
        """Those rows, with only the values that they use."""
        codes = self.codes[rows]
        used = np.zeros(len(self.values), dtype=bool)
        used[codes] = True
        if used.all():
            return TextColumn(codes, self.values)
        renumbered = (np.cumsum(used) - 1).astype(np.int32)
        return TextColumn(renumbered[codes], [self.values[k] for k in np.flatnonzero(used).tolist()])

    def at(self, rows: Indices) -> "TextColumn":
        """Those rows, with a blank for row −1."""
        return TextColumn(np.append(self.codes, len(self.values)), [*self.values, ""]).take(rows)

    def positions_in(self, labels: list[str]) -> Indices:
        if self.values == labels:
            return self.codes
        index = dict(zip(labels, range(len(labels)), strict=True))
        return np.fromiter(map(index.__getitem__, self.values), np.int32)[self.codes]

    def tolist(self) -> list[str]:
        return [self.values[code] for code in self.codes.tolist()]


class Frame:
    """Named columns. Subclasses fetch a column only when it is asked for."""

    unit = "row"
    first = 1
    """The number, in the file, of the first row."""
    semicolons = False
    overlong: Sequence[int] = ()
    """The rows that go on past the header's last field."""
    strays: Sequence[int] = ()
    """The rows that have text further to the right, after a blank field."""
    may_split = False
    """The separator is one that a name or a number may hold: a comma or a space."""

    def __init__(self, names: Sequence[str], length: int, columns: Sequence[TextColumn] = ()) -> None:
        limits.check_edges(length)
        self.names = [name.strip() for name in names]
        self.aliases: list[tuple[str, ...]] = [(name,) for name in self.names]
        self.titles = [name or letters(k) for k, name in enumerate(self.names)]
        self.columns = range(len(names))
        self.length = length
        self._fetched = dict(enumerate(columns))

    def text(self, column: int) -> TextColumn:
        if column not in self._fetched:
            self._fetched[column] = self._fetch(column)
        return self._fetched[column]

    def _fetch(self, column: int) -> TextColumn:
        return TextColumn(np.zeros(self.length, dtype=np.int32), [""])

    def prefetch(self, columns: Sequence[int]) -> None:
        """A hint of the columns that will be read as text."""

    def typed_numbers(self, column: int) -> Floats | None:
        """The column, if it is stored as numbers; NaN where it is blank."""
        return None

    def sample(self, column: int) -> list[str]:
        """Some values that are not blank."""
        return [value for value in self.text(column).values[:HEAD] if value]

    def with_role(self, *roles: str) -> list[int]:
        """The columns whose headers fit each of these roles best."""
        return [column for role in roles for column in columns_for(role, self.aliases)]

    def place(self, row: int, column: int | None = None) -> str:
        place = f"{self.unit} {self.first + row:,}"
        return place if column is None else f"{place}, column {self.titles[column]!r}"

    def find(self, reference: str, flag: str) -> int:
        """The column with that name, spreadsheet letter or number."""
        for found in (
            [k for k in self.columns if reference in self.aliases[k]],
            [k for k in self.columns if key(reference) and key(reference) in map(key, self.aliases[k])],
            [k for k in self.columns if reference in (letters(k), str(k + 1))],
        ):
            if len(found) > 1:
                choices = " or ".join(map(letters, found))
                raise InputError(f"several columns are called {reference!r}; give {flag} a letter: {choices}")
            if found:
                return found[0]
        raise InputError(f"there is no column {reference!r} for {flag}; {suggest(reference, self.titles)}")
