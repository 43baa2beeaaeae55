"""The rows of a table that count: not blank, no footnote, and let through by the user's filters."""

import math
import operator
import re
from collections.abc import Sequence

import numpy as np

from syncert.errors import InputError
from syncert.readers.frame import HEAD, Coded, Frame
from syncert.readers.log import Log, count
from syncert.readers.numbers import decimal_mark, is_number, not_a_number, parse_numbers
from syncert.readers.sheets import is_prose, is_total
from syncert.types import Floats, Indices, Mask
from syncert.validation import brief, listing

_FILTER = re.compile(r"(.+?)(!=|<=|>=|==|=|<|>)(.*)", re.DOTALL)
_ORDER = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_SHOWN_ROUNDED = 0.01
"""A spreadsheet adds up its exact values, and saves them as it shows them."""


def _adds_up(column: Coded, row: int, tolerance: float = 1e-12) -> bool:
    """Whether that row holds the sum of those above it, with either decimal mark."""
    readings = (parse_numbers(column.values, mark)[column.codes[: row + 1]] for mark in ".,")
    return any(math.isclose(values[-1], np.nansum(values[:-1]), rel_tol=tolerance) for values in readings)


class Rows:
    """A shrinking selection of a frame's rows."""

    def __init__(self, frame: Frame, decimal: str | None, log: Log) -> None:
        self.frame, self._decimal, self._log = frame, decimal, log
        self._kept: Indices | None = None

    def __len__(self) -> int:
        return self.frame.length if self._kept is None else len(self._kept)

    def drop(self, rows: Mask, why: str | None = None) -> None:
        if rows.any():
            self._kept = np.flatnonzero(~rows) if self._kept is None else self._kept[~rows]
            if why:
                self._log.note(f"dropped {count(int(rows.sum()), 'row')} {why}")

    def text(self, column: int) -> Coded:
        coded = self.frame.text(column)
        return coded if self._kept is None else coded.take(self._kept)

    def place(self, row: int, column: int | None = None) -> str:
        return self.frame.place(row if self._kept is None else int(self._kept[row]), column)

    def numbers(self, column: int) -> Floats:
        """NaN where there is no number."""
        if (typed := self.frame.typed_numbers(column)) is not None:
            return typed if self._kept is None else typed[self._kept]
        coded = self.text(column)
        return parse_numbers(coded.values, self._decimal, semicolons=self.frame.semicolons)[coded.codes]

    def share_decimal_mark(self, columns: Sequence[int]) -> None:
        """In text, 1.700 is a whole number if another column has decimal commas."""
        if self._decimal is None and self.frame.unit == "line" and len(columns) > 1:
            texts = [value for column in columns for value in self.text(column).values]
            if any("," in text for text in texts):
                self._decimal = decimal_mark(texts, self.frame.semicolons)

    def finite(self, column: int, what: str, may_be_blank: Mask | None = None) -> Floats:
        values = self.numbers(column)
        if np.isfinite(values).all():
            return values
        text = self.text(column)
        if may_be_blank is not None:
            values = np.where(may_be_blank & text.where(lambda v: v in ("", "NA", "nan", "NaN")), 0.0, values)
        for row in np.flatnonzero(~np.isfinite(values))[:1].tolist():
            raise not_a_number(text[row], self.place(row, column), what)
        return values

    def drop_clutter(self, ends: Sequence[int], weight: int | None) -> None:
        """Drop footnotes, blank rows and repeated headers. Call this first."""
        frame = self.frame
        pre, post = map(frame.text, ends)
        clutter = np.zeros(frame.length, dtype=bool)
        if footnotes := self._footnotes(pre, post, weight):
            clutter[footnotes] = True
            first = pre[footnotes[-1]] or post[footnotes[-1]]
            self._log.note(f"skipped {count(len(footnotes), 'row')} below the table, from {brief(first)}")
        for row in frame.overlong:
            if not clutter[row]:
                raise InputError(
                    f"{frame.place(row)} has more fields than the {len(frame.names)} columns; "
                    "quote any name or number that holds the separator"
                )
        if "" in pre.values and "" in post.values:
            blank = pre.where(operator.not_) & post.where(operator.not_)
            clutter |= (
                blank if weight is None else blank & frame.text(weight).where(lambda v: not is_number(v))
            )
        self.drop(clutter)
        if frame.names[ends[0]] in pre.values and frame.names[ends[1]] in post.values:
            # Another heading over the weights begins another table, which must not pass for more of this one.
            again = [self.text(k).where(frame.names[k].__eq__) for k in (*ends, weight) if k is not None]
            self.drop(np.logical_and.reduce(again), "that repeat the header")

    def _footnotes(self, pre: Coded, post: Coded, weight: int | None) -> list[int]:
        """The last rows, last first, if they are words that name no cell."""
        found: list[int] = []
        for row in range(self.frame.length - 1, max(0, self.frame.length - HEAD), -1):
            names = [name for name in (pre[row], post[row]) if name]
            if not names:
                if self._is_remark(row):
                    found.append(row)
                continue
            if self._is_totals(row, pre, post, weight):
                found.append(row)
                continue
            if not any(map(is_prose, names)) and not self._after_gap(row, pre, post):
                break
            if len(names) == 2 and row not in self.frame.overlong and self._is_edge(row, pre, post, weight):
                break
            earlier = {*pre.take(np.arange(row)).values, *post.take(np.arange(row)).values}
            if any(name in earlier and not name.endswith(":") for name in names):
                break
            found.append(row)
        return found

    def _is_totals(self, row: int, pre: Coded, post: Coded, weight: int | None) -> bool:
        """A spreadsheet's totals add up numbered cells too. Only the sums tell them from an edge."""
        if not (is_total(pre[row]) and is_number(post[row])):
            return False
        if not all(is_number(name) for end in (pre, post) for name in end.take(slice(row)).values if name):
            return False
        weights = None if weight is None else self.frame.text(weight)
        if weights is None or not is_number(weights[row]):
            return _adds_up(post, row)
        sums = _adds_up(post, row), _adds_up(weights, row, _SHOWN_ROUNDED)
        if any(sums) and not all(sums):
            place = self.frame.place(row)
            self._log.warn(f"{place} was read as an edge, but may be a row of totals; remove it if so")
        return all(sums)

    def _is_remark(self, row: int) -> bool:
        return is_prose(self.frame.text(0)[row])

    def _after_gap(self, row: int, pre: Coded, post: Coded) -> bool:
        return not (pre[row - 1] or post[row - 1]) and not (pre[row] and post[row])

    def _is_edge(self, row: int, pre: Coded, post: Coded, weight: int | None) -> bool:
        if weight is not None:
            return is_number(self.frame.text(weight)[row])
        return not any(
            ": " in name or name.endswith((":", ".")) or name[0] in "#*†‡" for name in (pre[row], post[row])
        )

    def keep_where(self, condition: str) -> None:
        match = _FILTER.fullmatch(condition)
        if not match:
            raise InputError(f"--where {condition!r} should be like type=chemical, roi!=EB,PB or weight>=5")
        name, relation, wanted = (part.strip() for part in match.groups())
        column = self.frame.find(name, "--where")
        if relation in _ORDER:
            bound = parse_numbers([wanted], ".")[0]
            if not np.isfinite(bound):
                raise InputError(f"--where {condition!r} should compare with a number")
            passes = _ORDER[relation](self.finite(column, "value"), bound)
        else:
            passes = self._among(column, [part.strip() for part in wanted.split(",")]) != (relation == "!=")
        if len(passes) and not passes.any():
            held = listing(sorted(set(self.text(column).values)))
            raise InputError(f"no row passes --where {condition!r}; that column holds {held}")
        self.drop(~passes, f"that fail {condition!r}")

    def _among(self, column: int, wanted: list[str]) -> Mask:
        text = self.text(column)
        held = {value.casefold() for value in text.values}
        if absent := [value for value in wanted if value.casefold() not in held]:
            self._log.warn(f"no row has {listing(list(map(repr, absent)))} as {self.frame.title(column)}")
        folded = {value.casefold() for value in wanted}
        return text.where(lambda value: value.casefold() in folded)
