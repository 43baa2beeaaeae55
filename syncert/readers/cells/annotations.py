"""The columns of a cell table, as a network keeps them: text, with every number in one plain form."""

import re
from contextlib import suppress

import numpy as np

from syncert.errors import InputError
from syncert.network.selectors import BLANKS, plain_number
from syncert.readers.log import Log
from syncert.readers.tables.frame import Frame, as_text, letters
from syncert.readers.tables.numbers import decimal_mark, is_number, parse_numbers
from syncert.types import Indices

_COMMA = re.compile("[0-9],[0-9]")
_DIGITS = re.compile("[0-9]*")
_PLAIN = re.compile("[0-9.eE+-]*")


def annotations_of(
    frame: Frame, rows: Indices, names: int | None, decimal: str | None, log: Log
) -> dict[str, list[str]]:
    """Each column in these `rows`, where −1 is a blank. `names` is the column that names the cells."""
    columns = {k: frame.text(k).at(rows) for k in frame.columns}
    may_have_commas = decimal == "," or frame.semicolons
    may_have_commas |= any(_COMMA.search(" ".join(texts.values)) for texts in columns.values())
    # Most columns are in plain form already, and need no look at each value.
    plain_form = _DIGITS if may_have_commas else _PLAIN
    written = {
        k: [value for value in texts.values if is_number(value)]
        for k, texts in columns.items()
        if k != names and not plain_form.fullmatch("".join(texts.values)) and frame.typed_numbers(k) is None
    }
    log.use("decimal", when=frame.unit == "line" or any(written.values()))
    numeric = [k for k in written if set(columns[k].values) <= {*written[k], *BLANKS}]
    shared = None
    if frame.unit == "line":
        with suppress(InputError):
            shared = decimal_mark([text for k in numeric for text in written[k]], frame.semicolons)
    for k, values in written.items():
        try:
            plain = _plain_forms(values, decimal or shared, frame.semicolons)
            if k in numeric:
                columns[k] = columns[k].renamed(plain)
            elif misread := [text for text in plain if plain_number(text) is not None]:
                raise InputError(
                    f"it mixes words with numbers such as {misread[0]!r}; leave those rows blank"
                )
        except InputError as error:
            # Among words, the likes of "2,3" are labels, and cannot be taken for numbers later.
            if k in numeric or any("." in text for text in values):
                log.unclear[frame.titles[k]] = str(error)
    annotations: dict[str, list[str]] = {}
    for k, title in enumerate(frame.titles):
        if annotations.setdefault(title, texts := columns[k].tolist()) != texts:
            log.note(f"did not use column {letters(k)}, which is a second {title!r}")
            log.unclear[title] = "the cell table has two such columns; rename one"
    return annotations


def _plain_forms(values: list[str], mark: str | None, semicolons: bool) -> dict[str, str]:
    """The plain form of each number that is not written so already."""
    plain = {}
    for text, number in zip(values, parse_numbers(values, mark, semicolons=semicolons).tolist(), strict=True):
        if not np.isfinite(number):
            raise InputError(
                f"{text!r} is no number in range with the decimal mark {mark or '.'!r}; correct it"
            )
        if plain_number(text) != number:
            plain[text] = as_text(number)
    return plain
