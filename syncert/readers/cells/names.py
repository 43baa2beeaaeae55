"""Names of cells. They stay text, so "007", "NA" and 18-digit ids survive."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence
from decimal import Decimal
from itertools import filterfalse

from syncert.errors import InputError
from syncert.network.spelling import (
    GROUPED,
    INVISIBLE,
    SHORT_EXPONENT,
    half_width,
    matched_by_spelling,
    spelling_key,
    ungrouped,
)
from syncert.readers.log import Log
from syncert.validation import brief, listing

_DIGITS = re.compile(r"([0-9]+)")
_ROUNDED = re.compile(
    r"[1-9]([.,][0-9]+)?[eE]\+(0[5-9]|[1-9][0-9])|[1-9]\.[0-9]+[eE]1[5-9]|[0-9]{17,}\.0+|[0-9]{14,}e[0-9]"
)
_WHOLE_FLOAT = re.compile(r"[0-9]{1,15}\.0+")
_SCIENTIFIC = re.compile(r"[0-9]\.(?P<decimals>[0-9]{1,20})e\+(?P<exponent>0[0-9]|1[0-4])|[1-9]e\+0[5-9]")
_ODD_SPACE = re.compile("[\xa0\u202f\u2007\u2009]|^[\ufeff\u200b]+|[\ufeff\u200b]+$")
_POINT_GROUPED = re.compile(r"[1-9][0-9]{0,2}(?:\.[0-9]{3})+")
_EXPONENT = re.compile(r"[0-9]{1,15}(\.[0-9]+)?[eE]\+?[0-9]{1,2}")
_FORMULA_ERROR = re.compile(r"#(N/A|NAME\?|(REF|VALUE|DIV/0|NUM|NULL|SPILL|ERROR)!|UNCALCULATED)")
_HEADERS = (("pre", "post"), ("source", "target"), ("Source", "Target"), ("from", "to"))
_ID_PREFIX = re.compile(r"root.?id.?([0-9]{9})$", re.IGNORECASE)
"""FlyWire Codex moves the digits that all ids share into the header: pre_root_id_720575940."""
_GUARDED_FORMULA = re.compile(r"'[' ]*[=+@-]")


def clean(name: str) -> str:
    """`name` without padding, or the guards that keep a spreadsheet from changing it."""
    if name.isdigit():
        return name
    name = name.strip()
    if not name.isascii():
        name = unicodedata.normalize("NFC", _ODD_SPACE.sub(" ", name).strip())
    if name.startswith('="') and name[2:-1].isalnum() and name.endswith('"'):
        return name[2:-1]
    if "e+" in name and _shows_every_digit(name):
        return str(int(Decimal(name)))
    return name[1:] if _GUARDED_FORMULA.match(name) else name


def _shows_every_digit(name: str) -> bool:
    """numpy's 1.2000e+01 and R's 1e+05 are whole numbers. MATLAB's 5.8131e+09 has lost digits."""
    parts = _SCIENTIFIC.fullmatch(name)
    if not parts or not float(name).is_integer():
        return False
    return len(parts["decimals"] or "") >= int(parts["exponent"] or 0)


def are_long_ids(texts: Iterable[str]) -> bool:
    return all(text.isdigit() and len(text) > 4 for text in texts)


def is_rounded_id(name: str) -> bool:
    """Whether a long id was stored as a float, and so lost digits, as 7.20576E+17 has."""
    is_long = SHORT_EXPONENT.fullmatch(name) and len(name) > 9 and not _is_short_id(name)
    return not name.isdigit() and bool(is_long or _ROUNDED.fullmatch(name))


def read(texts: Sequence[str], place: Callable[[int], str], header: str = "") -> list[str]:
    """The names that these texts stand for. `place` says where the k-th is, should it name no cell."""
    found = tidied(texts, header)
    for k, name in enumerate(() if all(map(str.isdigit, found)) else found):
        if fault := fault_of(name):
            raise InputError(f"{place(k)}: {fault}")
    return found


def tidied(texts: Sequence[str], header: str = "") -> list[str]:
    """A column of names, without what its program did to them. Some may still be blank, or no names."""
    found = list(texts)
    if not all(map(str.isdigit, found)):
        found = [clean(text) for text in texts]
        # pandas prints a column of whole numbers as 12.0 once it has held a blank, and readr 3000 as 3e3.
        words = [name for name in found if name and not name.isdigit()]
        if all(_WHOLE_FLOAT.fullmatch(name) for name in found if name) or all(map(_is_short_id, words)):
            found = [name if name.isdigit() else name and str(int(Decimal(name))) for name in found]
    if prefix := _ID_PREFIX.search(header):
        found = [prefix[1] + name.zfill(9) if name.isdigit() and len(name) < 10 else name for name in found]
    return found


def _is_short_id(name: str) -> bool:
    return SHORT_EXPONENT.fullmatch(name) is not None and float(name) < 1e15


def fault_of(name: str) -> str | None:
    """Why `name` cannot name a cell, and the mend."""
    if is_rounded_id(name):
        return (
            f"the id {name} was rounded by being stored as a floating-point number, so different cells "
            "may now share it; export the ids again as text or as 64-bit integers"
        )
    if _FORMULA_ERROR.fullmatch(name):
        return (
            f"{name} is a formula that failed or was never calculated, and names no cell; "
            "calculate it in a spreadsheet, or type the name"
        )
    return None if name else "the cell's name is missing; add it, or remove the row"


def grouped_ids(names: Collection[str], decimal: str | None) -> dict[str, str]:
    """From 1,001 to 1001 for every id, if all the names are numbers and one is spelt both ways."""
    plain = {}
    for name in filterfalse(str.isdigit, names):
        if not (grouped := GROUPED.fullmatch(name)) or grouped[1] == decimal:
            return {}
        plain[name] = ungrouped(name)
    return plain if any(name in names for name in plain.values()) else {}


def retyped_names(names: Collection[str]) -> dict[str, str]:
    """From １２ to 12, for each name that also occurs without its full-width or invisible characters."""
    plain = {name: half_width(name).translate(INVISIBLE) for name in filterfalse(str.isascii, names)}
    counts = Counter(plain.values())
    return {old: new for old, new in plain.items() if old != new and (new in names or counts[new] > 1)}


def natural_key(name: str) -> tuple[list[str | tuple[int, str]], str]:
    """Sorts E2 before E10."""
    parts = _DIGITS.split(name.casefold())
    return [(len(p.lstrip("0")), p.lstrip("0")) if k % 2 else p for k, p in enumerate(parts)], name


def natural_order(names: Iterable[str]) -> list[str]:
    ordered = sorted(names)
    padded = next((name for name in ordered if name != "0"), "").startswith("0")
    if all(map(str.isdigit, ordered)) and all(map(str.isascii, ordered)) and not padded:
        return sorted(ordered, key=len)
    return sorted(ordered, key=natural_key)


def as_r_writes(name: str) -> str:
    """R's header for a column of this name: L2/3 as L2.3, and 5HT as X5HT."""
    return re.sub(r"[^\w.]", ".", name if name[:1].isalpha() else f"X{name}")


def respelt(names: Sequence[str], known: Sequence[str], log: Log) -> list[str]:
    """`names`, with each that is not known replaced by the one unmatched known name that is spelt like it."""
    matched = matched_by_spelling(names, known)
    note_respellings(matched, log)
    return [matched.get(name, name) for name in names]


def note_respellings(matched: dict[str, str], log: Log) -> None:
    if matched:
        pairs = [f"{name} as {known}" for name, known in matched.items()]
        log.note(f"matched names that differ only in spelling: {listing(pairs, 3)}")


def refuse_repeats(names: Sequence[str], what: str, hint: str = "") -> None:
    if len(set(names)) < len(names):
        name = Counter(names).most_common(1)[0][0]
        raise InputError(f"the name {brief(name)} is used twice among the {what}; rename or remove one{hint}")


def _same_numbers(words: Sequence[str], names: Sequence[str]) -> list[str]:
    """Groups of names that may be one number: 1,001, 1.001, 1001.0, 1.001E+03, 01001 or １００１ and 1001."""
    spelt: defaultdict[str, list[str]] = defaultdict(list)
    for word in (word for word in words if word[:1].isdigit()):
        if (digits := spelling_key(word) if not word.isascii() else word).isdigit():
            spelt[digits.lstrip("0") or "0"].append(word)
            continue
        if _POINT_GROUPED.fullmatch(word):
            spelt[word.replace(".", "")].append(word)
        if (plain := ungrouped(re.sub(r"[.,]0{1,2}$|\.0+$", "", word))).isdigit():
            spelt[plain].append(word)
        if _EXPONENT.fullmatch(word) and float(word).is_integer():
            spelt[str(int(float(word)))].append(word)
    for name in filter(spelt.__contains__, names if spelt else ()):
        spelt[name].append(name)
    return [" and ".join(map(repr, alike)) for alike in spelt.values() if len(alike) > 1]


def _unusual_ids(names: Sequence[str]) -> list[str]:
    """The ids with leading zeros, or with digits of another script."""
    joined = "\n" + "\n".join(names)
    if joined.isascii() and "\n0" not in joined:
        return []
    return [
        name for name in names if name.isdigit() and name != "0" and (name[0] == "0" or not name.isascii())
    ]


def _garbled(name: str) -> str | None:
    """What a name turns into when its UTF-8 is taken for Windows-1252, as é into Ã©."""
    return None if name.isascii() else name.encode(errors="replace").decode("cp1252", "replace")


def warn_of_doubtful(names: Sequence[str], log: Log) -> None:
    words = [name for name in names if not name.isdigit()]
    counts = Counter(map(spelling_key, words))
    if len(counts) < len(words):
        alike = sorted((name for name in words if counts[spelling_key(name)] > 1), key=spelling_key)
        log.warn(
            f"names that differ only in case, padding or punctuation are different cells: {listing(alike)}"
        )
    if pairs := _same_numbers(words + _unusual_ids(names), names):
        log.warn(f"ids that may be one number are different cells: {listing(pairs, 3)}; spell each one way")
    if garbled := sorted({*filter(None, map(_garbled, words))}.intersection(words)):
        log.warn(f"{listing(garbled, 3)} may be other cells' names in the wrong encoding; spell each one way")
    if hashed := [name for name in words if name.startswith("#") and not name.startswith("# ")]:
        log.warn(f"{listing(hashed, 3)} read as names of cells; a comment begins with '# '")
    missing = {"nan", "NaN", "None", "NULL", "null", "<NA>", *(["NA"] if len(words) == 1 else [])}
    if absent := sorted(missing.intersection(words)):
        log.warn(f"{listing(absent)} read as a cell's name; if it stands for no cell, remove its rows")
    for pair in (pair for pair in _HEADERS if set(pair).issubset(words)):
        log.warn(f"{' and '.join(map(repr, pair))} were read as cells; remove them if they are a header")
    long_ids = [name for name in names if len(name) >= 18 and name.isdigit()]
    if len(long_ids) > 2 and all(name.endswith("000") for name in long_ids):
        log.warn("every long id ends in 000, as if a spreadsheet had rounded it; cells may have been merged")
