"""Finding the column that gives signs, among a table's edges or cells."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from syncert.errors import InputError
from syncert.network.signs import stated_sign
from syncert.readers.cells.signs import SignRules, says_nothing
from syncert.readers.content import SignColumn
from syncert.readers.options import Options
from syncert.readers.tables.frame import Frame, TextColumn
from syncert.readers.tables.headers import is_about_the_target, key, tiers_for
from syncert.readers.tables.numbers import truth
from syncert.validation import listing

Reader = Callable[[int], TextColumn]
"""Reads a column, in the rows that are in use."""
_TICKS = {"x": True, "-1": False, "-1.0": False}
"""Further ways to say yes and no under the header "excitatory" or "inhibitory"."""


def find_sign_column(
    frame: Frame, text: Reader, of: str, options: Options, taken: set[Any]
) -> SignColumn | None:
    """The column that signs each "edge" or each "cell". One headed "type" counts only if it holds signs."""
    chosen, rules = options.sign_column if of == "edge" else options.cells_sign_column, options.rules
    flag = "--sign-column" if of == "edge" else "--cells-sign-column"
    if chosen is not None:
        return None if chosen == "none" else _sign_column(frame, text, frame.find(chosen, flag))
    tiers = [(tier, True) for tier in tiers_for(f"{of} sign", frame.aliases)]
    tiers += [(tier, False) for tier in tiers_for(f"{of} class", frame.aliases)]
    others = [k for k in frame.columns if k not in taken]
    tiers.append(([k for k in others if of == "cell" or _may_sign_edges(frame, k, rules)], False))
    for number, (tier, named) in enumerate(tiers):
        found = [_sign_column(frame, text, column) for column in tier if column not in taken]
        if named:
            found = [m for m in found if not all(map(says_nothing, m.labels.values))]
        else:
            found = [m for m in found if _gives_signs(m.labels, rules, strict=number == len(tiers) - 1)]
        if any(not np.array_equal(rules.signs(found[0].labels), rules.signs(m.labels)) for m in found[1:]):
            columns = " and ".join(repr(signs.title) for signs in found)
            raise InputError(f"the columns {columns} give different signs; choose one with {flag}")
        if found:
            lesser = [k for tier, named in tiers[number + 1 :] if named for k in tier if k not in taken]
            rivals = [_sign_column(frame, text, k) for k in lesser]
            opposed = [
                repr(m.title)
                for m in rivals
                if (rules.signs(m.labels) * rules.signs(found[0].labels) == -1).any()
            ]
            doubt = f"{found[0].title!r} was followed where {listing(opposed)} gives another sign"
            return replace(found[0], doubt=f"{doubt}; choose one with {flag}" if opposed else "")
    return None


def _may_sign_edges(frame: Frame, column: int, rules: SignRules) -> bool:
    """Whether a sample of the column holds a word for a sign. A single letter could mean anything."""
    if is_about_the_target(frame.names[column]):
        return False
    return any(
        len(value) > 2 and value[0].isalpha() and rules.understands(value) for value in frame.sample(column)
    )


def _sign_column(frame: Frame, text: Reader, column: int) -> SignColumn:
    labels = text(column)
    header = key(frame.names[column]).removeprefix("is")
    if header in ("excitatory", "inhibitory"):
        if header == "inhibitory" and {"-1", "-1.0"}.intersection(labels.values):
            raise InputError(
                f"-1 under {frame.titles[column]!r} may mean yes or no; "
                "write TRUE and FALSE, or head a column of signs with 'sign'"
            )
        words = {True: header, False: "inhibitory" if header == "excitatory" else "excitatory"}
        truths = [_TICKS.get(value.casefold(), truth(value)) for value in labels.values]
        values = [value if t is None else words[t] for value, t in zip(labels.values, truths, strict=True)]
        labels = TextColumn(labels.codes, values)
    return SignColumn(frame.titles[column], labels)


def _gives_signs(labels: TextColumn, rules: SignRules, strict: bool) -> bool:
    """Most of the rows that say anything must be signs; all of them, under a header that is not known."""
    if len(labels.values) > 5000:
        return False
    if rules.chosen and any(map(rules.chooses, labels.values)):
        return True
    # The 1 of a numbered class is no sign, unless a −1 stands beside it.
    signed = any(value.startswith(("-", "−")) and stated_sign(value) for value in labels.values)
    understood = labels.where(
        lambda value: rules.understands(value) and ((signed and not strict) or value[0].isalpha())
    )
    said = int(labels.where(lambda value: not says_nothing(value)).sum())
    return said > 0 and (understood.sum() == said if strict else 2 * int(understood.sum()) >= said)
