"""The columns of a cell table, as a network keeps them: text, with every number in one plain form."""

from contextlib import suppress

import numpy as np

from syncert.errors import InputError
from syncert.network.selectors import BLANKS, plain_number
from syncert.readers.log import Log
from syncert.readers.tables.frame import Frame, TextColumn, as_text, letters
from syncert.readers.tables.numbers import decimal_mark, is_number, parse_numbers
from syncert.types import Indices


def annotations_of(
    frame: Frame, rows: Indices, names: int | None, decimal: str | None, log: Log
) -> dict[str, list[str]]:
    """Each column in these `rows`, where −1 is a blank. `names` is the column that names the cells."""
    columns = {k: frame.text(k).at(rows) for k in frame.columns}
    written = {
        k: [value for value in columns[k].values if value not in BLANKS] for k in columns if k != names
    }
    # Whole numbers read the same under either mark, and long ones are ids, which must stay as they are.
    numeric = {
        k: values
        for k, values in written.items()
        if not all(value.isascii() and value.isdigit() for value in values) and all(map(is_number, values))
        if frame.typed_numbers(k) is None
    }
    log.use("decimal", when=numeric)
    shared = None
    if frame.unit == "line":
        with suppress(InputError):
            shared = decimal_mark([text for values in numeric.values() for text in values], frame.semicolons)
    for k, values in numeric.items():
        try:
            columns[k] = _in_plain_form(columns[k], values, decimal or shared, frame.semicolons)
        except InputError as error:
            log.unclear[frame.titles[k]] = str(error)
    annotations: dict[str, list[str]] = {}
    for k, title in enumerate(frame.titles):
        if annotations.setdefault(title, texts := columns[k].tolist()) != texts:
            log.note(f"did not use column {letters(k)}, which is a second {title!r}")
            log.unclear[title] = "the cell table has two such columns; rename one"
    return annotations


def _in_plain_form(column: TextColumn, values: list[str], mark: str | None, semicolons: bool) -> TextColumn:
    numbers = parse_numbers(values, mark, semicolons=semicolons)
    plain = {}
    for text, number in zip(values, numbers.tolist(), strict=True):
        if not np.isfinite(number):
            raise InputError(
                f"{text!r} is no number in range with the decimal mark {mark or '.'!r}; correct it"
            )
        if plain_number(text) != number:
            plain[text] = as_text(number)
    return column.renamed(plain)
