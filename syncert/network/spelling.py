"""When two spellings of a name, or of a header, are the same."""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Iterable

FULL_WIDTH = {code: chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)} | {0x3000: " "}
INVISIBLE = dict.fromkeys(map(ord, "\xad\u200b\u200e\u200f\u202a\u202c\u2060\ufeff"))
GROUPED = re.compile(r"[1-9][0-9]{0,2}([,'’ ])[0-9]{3}(?:\1[0-9]{3})*")
SHORT_EXPONENT = re.compile(r"[1-9][0-9]*e([3-9]|1[0-9])")
"""R's readr writes the id 3000 as 3e3."""
_DASHES = dict.fromkeys(map(ord, "‐‑‒–—−"), "-")
_NO_PART_OF_A_KEY = re.compile(r"[(\[](?!(pre|post)(-?synaptic)?[)\]]|electrical|gap).*?[)\]]|[\W_]")


def half_width(text: str) -> str:
    """`text` with ASCII for the full-width letters, digits and signs that East Asian keyboards type."""
    return text if text.isascii() else text.translate(FULL_WIDTH)


def header_key(header: str) -> str:
    """A header without its case, spacing, punctuation and unit. A "(post)" or "(electrical)" is no unit."""
    return _NO_PART_OF_A_KEY.sub("", half_width(header[:200]).casefold())


def ungrouped(name: str) -> str:
    """1,001 as 1001. A point may be a decimal one, so 1.001 is left alone."""
    return name.replace(grouped[1], "") if (grouped := GROUPED.fullmatch(name)) else name


def unpadded(name: str) -> str:
    """VA02 as VA2. A name that is all digits keeps its zeros."""
    return re.sub(r"(?<=[A-Za-z])0+(?=[0-9])", "", name)


def spelling_key(name: str) -> str:
    """What the spellings of one name share.

    It ignores case, zero padding (VA02), thousands separators, a final dot, and the "/3" of the worm's DB1/3.
    """
    if not name.isascii():
        name = unicodedata.normalize("NFKC", name).translate(INVISIBLE | _DASHES)
        name = re.sub(r"\d", lambda digit: str(int(digit[0])), name)
    if name.isdigit():
        return name
    if SHORT_EXPONENT.fullmatch(name):
        return str(int(float(name)))
    plain = unpadded(ungrouped(name)).casefold()
    return re.sub(r"(?<=[0-9])(/[0-9]|\.0)$|(?<=\w)\.$", "", plain)


def matched_by_spelling(names: Iterable[str], known: Collection[str]) -> dict[str, str]:
    """For each name that is not known, the one unmatched known name that is spelt like it, if any."""
    given = set(names)
    strays = _unique_by_spelling(given.difference(known))
    spare = _unique_by_spelling(name for name in known if name not in given) if strays else {}
    return {name: spare[key] for key, name in sorted(strays.items()) if key in spare}


def _unique_by_spelling(names: Iterable[str]) -> dict[str, str]:
    keyed = [(spelling_key(name), name) for name in names]
    counts = Counter(key for key, _ in keyed)
    return {key: name for key, name in keyed if counts[key] == 1}
