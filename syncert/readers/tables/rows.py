"""The rows of a table that count: not blank, no footnote, and let through by the user's filters."""

import operator
from collections.abc import Callable

import numpy as np

from syncert.errors import InputError
from syncert.network.selectors import BLANKS, Selector
from syncert.readers.log import Log, count
from syncert.readers.options import Options
from syncert.readers.tables.columns import Columns
from syncert.readers.tables.edge_totals import summary_rows
from syncert.readers.tables.frame import HEAD, Frame, TextColumn, first_true
from syncert.readers.tables.numbers import decimal_mark, is_number, not_a_number, parse_numbers
from syncert.readers.tables.sheets import is_prose
from syncert.readers.tables.summaries import is_summary
from syncert.types import Floats, Indices, Mask
from syncert.validation import brief, listing


class Rows:
    """The rows of an edge list that are still in use, with the columns and options to read them by."""

    def __init__(self, frame: Frame, options: Options, log: Log) -> None:
        self.frame, self.options, self.log = frame, options, log
        self.columns = Columns(frame, options)
        self._decimal: str | None = options.decimal
        self._kept: Indices | None = None
        self.filtered: list[int] = []
        """The columns that --where has looked at."""

    def __len__(self) -> int:
        return self.frame.length if self._kept is None else len(self._kept)

    def drop(self, rows: Mask, why: str | None = None) -> None:
        if rows.any():
            self._kept = np.flatnonzero(~rows) if self._kept is None else self._kept[~rows]
            if why:
                self.log.note(f"dropped {count(rows.sum(), 'row')} {why}")

    def drop_if(self, column: int, test: Callable[[str], bool], why: str) -> None:
        self.drop(self.text(column).where(test), why)

    def text(self, column: int) -> TextColumn:
        coded = self.frame.text(column)
        return coded if self._kept is None else coded.take(self._kept)

    def place(self, row: int, column: int | None = None) -> str:
        return self.frame.place(row if self._kept is None else int(self._kept[row]), column)

    def numbers(self, column: int) -> Floats:
        """NaN where there is no number."""
        if (typed := self.frame.typed_numbers(column)) is not None:
            return typed if self._kept is None else typed[self._kept]
        coded = self.text(column)
        self.log.use("decimal")
        return parse_numbers(coded.values, self._decimal, semicolons=self.frame.semicolons)[coded.codes]

    def share_decimal_mark(self) -> None:
        """In text, 1.700 is a whole number if another column has decimal commas."""
        if self._decimal is None and self.frame.unit == "line" and len(self.columns.numeric) > 1:
            texts = [value for column in self.columns.numeric for value in self.text(column).values]
            if any("," in text for text in texts):
                self._decimal = decimal_mark(texts, self.frame.semicolons)

    def finite(self, column: int, what: str, may_be_blank: Mask | None = None) -> Floats:
        values = self.numbers(column)
        if np.isfinite(values).all():
            return values
        text = self.text(column)
        if may_be_blank is not None:
            values = np.where(may_be_blank & text.where(BLANKS.__contains__), 0.0, values)
        if (row := first_true(~np.isfinite(values))) is not None:
            error = not_a_number(text[row], self.place(row, column), what)
            is_loop = self.text(self.columns.pre)[row] == self.text(self.columns.post)[row]
            if is_loop and column == self.columns.weight and text[row] in BLANKS:
                raise InputError(f"{error}, or pass --drop-self-loops")
            raise error
        return values

    def drop_clutter(self) -> None:
        """Drop footnotes, blank rows and repeated headers. Call this first."""
        frame, ends, weight = self.frame, (self.columns.pre, self.columns.post), self.columns.weight
        pre, post = map(frame.text, ends)
        clutter = np.zeros(frame.length, dtype=bool)
        summaries = summary_rows(frame, ends, weight, self.log)
        if footnotes := self._footnotes(pre, post, weight, summaries):
            clutter[footnotes] = True
            first = pre[footnotes[-1]] or post[footnotes[-1]]
            self.log.note(f"skipped {count(len(footnotes), 'row')} below the table, from {brief(first)}")
            self._warn_of_lost_edges(set(footnotes) - summaries)
        self._account_for_strays([row for row in frame.strays if not clutter[row]])
        for row in frame.overlong if not self._are_strays_harmless() else ():
            if not clutter[row]:
                raise InputError(
                    f"{frame.place(row)} has more fields than the {len(frame.names)} columns; "
                    "quote any name or number that holds the separator"
                )
        if "" in pre.values and "" in post.values:
            blank = pre.where(operator.not_) & post.where(operator.not_)
            clutter |= blank if weight is None else blank & ~frame.text(weight).where(is_number)
            if weight is not None and (worded := clutter & blank & frame.text(weight).where(bool)).any():
                self.log.note(f"skipped {count(worded.sum(), 'row')} of text that names no cell")
        self.drop(clutter)
        headers = frame.names[ends[0]], frame.names[ends[1]]
        if headers[1] in pre.values and headers[0] in post.values:
            swapped = pre.where(headers[1].__eq__) & post.where(headers[0].__eq__)
            if (again := first_true(swapped)) is not None:
                raise InputError(
                    f"{frame.place(again)} repeats the header in another order; give all rows one order"
                )
        if frame.names[ends[0]] in pre.values and frame.names[ends[1]] in post.values:
            # Another heading over the weights begins another table, which must not pass for more of this one.
            same = [self.text(k).where(frame.names[k].__eq__) for k in (*ends, weight) if k is not None]
            self.drop(np.logical_and.reduce(same), "that repeat the header")

    def _warn_of_lost_edges(self, footnotes: set[int]) -> None:
        """Where cells have names such as "left V1", a row that was cut short passes for a footnote."""
        frame, weight = self.frame, self.columns.weight
        pre, post = frame.text(self.columns.pre), frame.text(self.columns.post)
        for row in sorted(row for row in footnotes if not (is_summary(pre[row]) or is_summary(post[row]))):
            spaced = " " in pre[0] and " " in post[0] and self._is_edge(row, pre, post, None)
            if spaced or (weight is not None and is_number(frame.text(weight)[row])):
                self.log.warn(
                    f"{frame.place(row)} was skipped as a footnote, but may be an edge; complete or remove it"
                )

    def _are_strays_harmless(self) -> bool:
        """A further field may have shifted its row, unless no name or number would hold the separator."""
        named = self.options.pre_column and self.options.post_column and self.options.weight_column
        return bool(named) and not self.frame.may_split

    def _account_for_strays(self, strays: list[int]) -> None:
        if strays := sorted([*strays, *(self.frame.overlong if self._are_strays_harmless() else ())]):
            places = listing([self.frame.place(row) for row in strays], 3)
            self.log.note(f"skipped text to the right of the table: {places}")

    def _footnotes(
        self, pre: TextColumn, post: TextColumn, weight: int | None, summaries: set[int]
    ) -> list[int]:
        """The last rows, last first, if they are words that name no cell."""
        found: list[int] = []
        for row in range(self.frame.length - 1, max(0, self.frame.length - HEAD), -1):
            names = [name for name in (pre[row], post[row]) if name]
            if not names:
                if is_prose(self.frame.text(0)[row]):
                    found.append(row)
                continue
            if row in summaries:
                found.append(row)
                continue
            alone_after_blank = len(names) == 1 and not (pre[row - 1] or post[row - 1])
            if not any(map(is_prose, names)) and not alone_after_blank:
                break
            if len(names) == 2 and row not in self.frame.overlong and self._is_edge(row, pre, post, weight):
                break
            earlier = {*pre.take(np.arange(row)).values, *post.take(np.arange(row)).values}
            if any(name in earlier and not name.endswith(":") for name in names):
                break
            found.append(row)
        return sorted(summaries.union(found), reverse=True)

    def _is_edge(self, row: int, pre: TextColumn, post: TextColumn, weight: int | None) -> bool:
        if weight is not None:
            return is_number(self.frame.text(weight)[row])
        return not any(
            ": " in name or name.endswith((":", ".")) or name.startswith(("#", "*", "†", "‡"))
            for name in (pre[row], post[row])
        )

    def refuse_negative(self, column: int | None, values: Floats, what: str) -> None:
        if (row := first_true(values < 0)) is not None:
            raise InputError(f"{self.place(row, column)}: the {what} is {values[row]:g}; give 0 or more")

    def keep_where(self, condition: str) -> None:
        selector = _RowSelector(self)
        if sum(not term.startswith("!") for term in selector.terms([condition])) > 1:
            self.log.warn(
                f"--where {condition!r} keeps rows that pass any condition; join them with & for all"
            )
        passes = selector.choose([condition])
        if len(passes) and not passes.any():
            held = sorted({value for column in self.filtered[-1:] for value in self.text(column).values})
            raise InputError(f"no row passes --where {condition!r}; that column holds {listing(held)}")
        if passes.all():
            self.log.note(f"--where {condition!r} had no effect: every row passes")
        self.drop(~passes, f"that fail {condition!r}")


class _RowSelector(Selector):
    def __init__(self, rows: Rows) -> None:
        super().__init__(len(rows), "--where", rows.log.warn)
        self.rows = rows

    def _find(self, name: str) -> int:
        self.rows.filtered.append(self.rows.frame.find(name, self.flag))
        return self.rows.filtered[-1]

    def column(self, name: str) -> tuple[list[str], Indices]:
        texts = self.rows.text(self._find(name))
        return texts.values, texts.codes

    def numbers(self, name: str) -> Floats:
        return self.rows.finite(self._find(name), "value")

    def equals(self, name: str, value: str) -> Mask:
        found = self.matching(name, value, any_case=True)
        if not found.any():
            self.warn(f"no row has {value!r} as {self.rows.frame.titles[self._find(name)]}")
        return found

    def named(self, word: str) -> Mask:
        raise InputError(f"--where {word!r} should be like type=chemical, roi!=EB,PB or weight>=5")
