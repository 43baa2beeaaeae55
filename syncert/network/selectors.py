"""The one language in which cells, or the rows of a table, are chosen.

AVAL, DD1-6, VD*        a name, a range, a pattern
type=PV,SST             a column holds one of these values, which may be patterns; != for none of them
depth>=200              a comparison: <, <=, > or >=
type=PV & side=left     both
VD*, !VD13              a comma joins choices, and ! takes one away
"""

import fnmatch
import operator
import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from decimal import Decimal
from functools import cached_property

import numpy as np

from syncert.errors import InputError
from syncert.network.spelling import header_key, spelling_key
from syncert.types import Floats, Indices, Mask
from syncert.validation import suggest

_CONDITION = re.compile(r"([^=<>]+?)\s*([!~^$*|+]*[=<>][=<>!~]*)\s*(.*)", re.DOTALL)
_AND = re.compile(r"\s+&&?\s+|&&?(?=[^&=<>]+[=<>])")
_RANGE = re.compile(r"(.*?)([0-9]{1,9})(?:-|–|\.\.)(?:\1)?([0-9]{1,9})")
_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,3})?")
_COMPARISONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_EQUALITIES = ("=", "==", "!=")
BLANKS = ("", "NA", "N/A", "nan", "NaN")


def plain_number(text: str) -> float | None:
    """The number in a selector or in a network's annotations, where the decimal mark is always a point."""
    text = text.replace("−", "-")
    return float(text) if _NUMBER.fullmatch(text) else None


class Selector(ABC):
    """Chooses among `size` things. `flag` names the option in errors, and `warn` is told of doubts."""

    def __init__(self, size: int, flag: str, warn: Callable[[str], None]) -> None:
        self.size, self.flag, self.warn = size, flag, warn

    @abstractmethod
    def column(self, name: str) -> tuple[Sequence[str], Indices]:
        """The column's values, and the position among them of each thing's own."""

    @abstractmethod
    def numbers(self, name: str) -> Floats:
        """The column as numbers, with NaN for a blank."""

    @abstractmethod
    def equals(self, name: str, value: str) -> Mask:
        """The things that have `value` in that column."""

    @abstractmethod
    def named(self, word: str) -> Mask:
        """The things that a word chooses, which is no condition."""

    def is_name(self, word: str) -> bool:
        return False

    def is_further_value(self, name: str, word: str) -> bool:
        """Whether the SST of "type=PV,SST" is a second value, and not a choice of its own."""
        return True

    def undecided(self, name: str, relation: str, values: str) -> Mask:
        """The things of which a condition cannot be sure, because they are blank in its column."""
        return np.zeros(self.size, dtype=bool)

    def choose(self, items: Iterable[str]) -> Mask:
        terms = self.terms(items)
        taken_away = [term for term in terms if term.startswith("!") and not self.is_name(term)]
        chosen = np.full(self.size, bool(terms) and terms == taken_away)
        for term in (term for term in terms if term not in taken_away):
            chosen |= self._term(term)
        before = chosen.copy()
        for term in taken_away:
            unwanted = self._term(term[1:].strip())
            if not (unwanted & before).any():
                self.warn(f"{term!r} in {self.flag} takes nothing away")
            chosen &= ~unwanted
        return chosen

    def terms(self, items: Iterable[str]) -> list[str]:
        """The choices between the commas, with each condition's list of values kept whole."""
        terms: list[str] = []
        for word in (w for item in items for w in ([item] if self.is_name(item) else item.split(","))):
            word = word if self.is_name(word) else word.strip()
            if terms and self._continues(terms[-1], _AND.split(word)[0]):
                terms[-1] += f",{word}"
            elif word:
                terms.append(word)
        return terms

    def _continues(self, term: str, word: str) -> bool:
        condition = _CONDITION.fullmatch(_AND.split(term.removeprefix("!"))[-1])
        if not condition or self.is_name(term) or word.startswith("!") or _CONDITION.fullmatch(word):
            return False
        # The 5 of "weight>0,5" stays with its comparison, which then refuses it.
        return self.is_further_value(condition[1], word) if condition[2] in _EQUALITIES else word.isdigit()

    def _term(self, term: str) -> Mask:
        clauses = [term] if self.is_name(term) else [clause.strip() for clause in _AND.split(term)]
        conditions = [None if self.is_name(clause) else _CONDITION.fullmatch(clause) for clause in clauses]
        masks = [
            self._condition(*condition.groups()) if condition else self.named(clause)
            for clause, condition in zip(clauses, conditions, strict=True)
        ]
        for k, condition in enumerate(conditions):
            if condition:
                name = condition[1]
                blank = np.logical_and.reduce(
                    [self.undecided(*condition.groups()), *masks[:k], *masks[k + 1 :]]
                )
                if blank.any():
                    self.warn(
                        f"{term!r} in {self.flag} {'takes in' if masks[k][blank].any() else 'passes over'} "
                        f"the {blank.sum():,} with no {name!r}; add ' & {name}!=' to leave them out"
                    )
        chosen: Mask = np.logical_and.reduce(masks)
        return chosen

    def _condition(self, name: str, relation: str, values: str) -> Mask:
        written = f"{self.flag} {name + relation + values!r}"
        if relation in _COMPARISONS:
            if (bound := plain_number(values)) is None:
                raise InputError(f"{written} should compare with a number, with a point for decimals")
            passes: Mask = _COMPARISONS[relation](self.numbers(name), bound)
            return passes
        if relation not in _EQUALITIES:
            raise InputError(f"{written} has the unknown relation {relation}; use =, !=, <, <=, > or >=")
        wanted = [values] if values in self.column(name)[0] else values.split(",")
        holds: Mask = np.logical_or.reduce([self.equals(name, value.strip()) for value in wanted])
        return ~holds if relation == "!=" else holds

    def matching(self, name: str, value: str, *, any_case: bool) -> Mask:
        """The things with that value, that number, or else a value that fits it as a pattern."""
        values, codes = self.column(name)
        fold = str.casefold if any_case else str
        found = [fold(text) == fold(value) or _same_number(text, value) for text in values]
        if not any(found):
            found = _fitting(fold(value), map(fold, values))
        return np.array(found, dtype=bool)[codes]


def _same_number(a: str, b: str) -> bool:
    """5 and 5.0, but not 007 and 7, which are ids."""
    are_numbers = _NUMBER.fullmatch(b) and _NUMBER.fullmatch(a) and not (a.isdigit() and b.isdigit())
    return bool(are_numbers) and Decimal(a) == Decimal(b)


def _as_whole(text: str) -> str:
    """1.000e+00, as numpy saves a mask, as 1."""
    number = None if text.isdigit() else plain_number(text)
    return f"{number:.0f}" if number is not None and number.is_integer() else text


def _fitting(pattern: str, texts: Iterable[str]) -> list[bool]:
    fits = re.compile(fnmatch.translate(pattern)).match
    return [fits(text) is not None for text in texts]


class Cells(Selector):
    """A choice that matches no cell is an error, since it is most likely misspelt."""

    def __init__(
        self,
        labels: Sequence[str],
        annotations: Mapping[str, Sequence[str]],
        unclear: Iterable[tuple[str, str]],
        flag: str,
        warn: Callable[[str], None],
    ) -> None:
        """`unclear` pairs the columns that must not be used with the reason."""
        super().__init__(len(labels), flag, warn)
        self.labels, self.annotations, self.unclear = labels, annotations, dict(unclear)

    @cached_property
    def _positions(self) -> dict[str, int]:
        return {label: k for k, label in enumerate(self.labels)}

    @cached_property
    def _spellings(self) -> list[str]:
        return [spelling_key(label) for label in self.labels]

    def is_name(self, word: str) -> bool:
        return word in self._positions

    def texts(self, name: str) -> Sequence[str]:
        """A column of the cell table. Unless it has one so called, "name" is the cells' names."""
        alike = [title for title in self.annotations if header_key(title) == header_key(name) != ""]
        found = [name] if name in self.annotations else alike
        if not found and name == "name":
            return self.labels
        if len(found) != 1:
            mend = suggest(name, found or self.annotations) if self.annotations else "pass one with --cells"
            left_out = (t for t in self.unclear if t not in self.annotations and name.lower() in t.lower())
            mend = self.unclear.get(next(left_out, ""), mend)
            raise InputError(f"the cell table has no column {name!r} for {self.flag}; {mend}")
        if found[0] in self.unclear:
            raise InputError(f"{self.flag} uses the column {found[0]!r}, but {self.unclear[found[0]]}")
        return self.annotations[found[0]]

    def column(self, name: str) -> tuple[Sequence[str], Indices]:
        seen: dict[str, int] = {}
        codes = np.array([seen.setdefault(text, len(seen)) for text in self.texts(name)])
        return list(seen), codes

    def numbers(self, name: str) -> Floats:
        values, codes = self.column(name)
        for text in (text for text in values if text not in BLANKS and plain_number(text) is None):
            raise InputError(f"{self.flag} compares {name!r} with a number, but that column holds {text!r}")
        return np.array(list(map(plain_number, values)), dtype=np.float64)[codes]

    def equals(self, name: str, value: str) -> Mask:
        if not value:
            return np.isin(self.texts(name), BLANKS)
        exact, loose = (self.matching(name, value, any_case=any_case) for any_case in (False, True))
        if not loose.any():
            held = sorted(filter(None, self.column(name)[0]))[:5000]
            raise InputError(f"{self.flag}: {value!r} under {name!r} matches no cell; {suggest(value, held)}")
        if value in self.texts(name) and (others := np.flatnonzero(loose & ~exact)).size:
            other = self.texts(name)[others[0]]
            self.warn(f"'{name}={value}' in {self.flag} does not match {other!r}, which differs in case")
        return exact if exact.any() else loose

    def is_further_value(self, name: str, word: str) -> bool:
        found = self.matching(name, word, any_case=True)
        if found.any() and self.is_name(word) and not found[self._positions[word]]:
            self.warn(f"{word!r} in {self.flag} was taken as a value of {name!r}; for the cell, put it first")
        return bool(found.any())

    def undecided(self, name: str, relation: str, values: str) -> Mask:
        if relation in ("=", "==") or not values or values in BLANKS:
            return super().undecided(name, relation, values)
        return np.isin(self.texts(name), BLANKS)

    def choose(self, items: Iterable[str]) -> Mask:
        words = list(items)
        self._refuse_names_that_are_values(words)
        return super().choose(words)

    def _refuse_names_that_are_values(self, words: list[str]) -> None:
        """Among numbered cells with a column of 0 and 1, a bare 1 could be either."""
        if not words or not all(map(self.is_name, words)):
            return
        wanted = set(words)
        facts = {title: texts for title, texts in self.annotations.items() if len(set(texts)) < self.size}
        for title, texts in facts.items():
            same = {text for text in set(texts) if _as_whole(text) in wanted}
            holders = {label for label, text in zip(self.labels, texts, strict=True) if text in same}
            if holders != wanted and len(same) >= len(wanted):
                listed = ",".join(words[:6])
                doubt = (
                    f"{self.flag} {listed} may name cells, or values in the cell table; "
                    f"write 'name={listed}' for those cells, or '{title}={listed}' for cells with that value"
                )
                if len(facts) == 1 and all(map(str.isdigit, words)):
                    raise InputError(doubt)
                self.warn(f"{doubt}. The names were taken")

    def named(self, word: str) -> Mask:
        found = np.zeros(self.size, dtype=bool)
        found[[self._positions[word]] if self.is_name(word) else self._find(word)] = True
        if not found.any():
            mend = suggest(word, self.labels[:5000])
            raise InputError(
                f"{self.flag}: there is no cell {word!r}, and as a pattern it matches no cell; {mend}"
            )
        return found

    def _find(self, word: str) -> list[int]:
        """A pattern, another spelling, a range, or a value that only one column holds."""
        if any(sign in word for sign in "*?["):
            return [k for k, fits in enumerate(_fitting(word, self.labels)) if fits]
        if self._spellings.count(spelling_key(word)) == 1:
            return [self._spellings.index(spelling_key(word))]
        if (span := _RANGE.fullmatch(word)) and int(span[3]) - int(span[2]) < self.size:
            wanted = {spelling_key(f"{span[1]}{number}") for number in range(int(span[2]), int(span[3]) + 1)}
            if wanted <= set(self._spellings):
                return [k for k, spelling in enumerate(self._spellings) if spelling in wanted]
        holding = [title for title, texts in self.annotations.items() if word in texts]
        if len(holding) > 1:
            choices = " or ".join(f"'{title}={word}'" for title in holding[:4])
            raise InputError(f"{self.flag} names {word!r}, which several columns hold; write {choices}")
        return [k for title in holding for k, text in enumerate(self.texts(title)) if text == word]
