"""The components that a NeuroML network refers to, and the sign and strength of its synapses."""

import re
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple
from xml.etree.ElementTree import Element

from syncert.errors import InputError
from syncert.readers import limits
from syncert.readers.formats import xml_tree
from syncert.readers.formats.files import read_bytes
from syncert.readers.formats.text import as_utf8
from syncert.readers.log import Log, naming
from syncert.validation import brief, listing

INHIBITS_UP_TO, EXCITES_FROM = -55, -30
"""Reversal potentials in mV. Between them, the sign depends on the cell's own potential."""

_QUANTITY = re.compile(
    r"\s*([+-]?(?:[0-9]{1,40}\.?[0-9]{0,40}|\.[0-9]{1,40})(?:[eE][+-]?[0-9]{1,2})?)\s*(\w*)\s*"
)
_POWERS = {
    "ms": {"s": 3, "ms": 0},
    "mV": {"V": 3, "mV": 0},
    "nS": {"S": 9, "mS": 6, "uS": 3, "nS": 0, "pS": -3},
    "nA": {"A": 9, "uA": 3, "nA": 0, "pA": -3},
    "": {"": 0},
}
_PYNN_CURRENTS = ("expCurrSynapse", "alphaCurrSynapse")


class Synapse(NamedTuple):
    sign: int = 0
    """Of a connection with a positive weight; 0 if it is not known."""
    size: Fraction | None = None
    """What a weight of 1 stands for, in `unit`."""
    unit: str = ""


def quantity(element: Element, name: str, unit: str) -> Fraction:
    """An attribute such as delay="0.002 s", exactly, in `unit`."""
    parts = _QUANTITY.fullmatch(text := element.get(name, ""))
    if not parts or parts[2] not in _POWERS[unit]:
        raise InputError(
            f"the {name} of <{element.tag}> {element.get('id', '')} is {brief(text)}, but should be like "
            f"{f'2.5 {unit}'.strip()}; correct it"
        )
    return Fraction(parts[1]) * Fraction(10) ** _POWERS[unit][parts[2]]


def components(root: Element, folder: Path | None, log: Log) -> dict[str, Element]:
    """By id, from the document and from the local files that it includes. No URL is fetched."""
    found: dict[str, Element] = {}
    missing, seen, waiting = [], set(), [(root, folder, 0)]
    while waiting:
        document, base, depth = waiting.pop(0)
        found = {part.attrib["id"]: part for part in document if "id" in part.attrib} | found
        for href in (include.get("href", "") for include in document.findall("include")):
            path = None if base is None or "://" in href or depth >= limits.NESTING else base / href
            if path is None or not _is_file(path):
                missing.append(href)
            elif path.resolve() not in seen:
                seen.add(path.resolve())
                with naming(str(path)):
                    waiting.append(
                        (xml_tree.parse(as_utf8(read_bytes(path, log), log)), path.parent, depth + 1)
                    )
    if missing:
        log.note(f"did not read these included files, which are not at hand: {listing(missing)}")
    return found


def _is_file(path: Path) -> bool:
    try:
        return path.is_file()
    except OSError:
        return False


def synapse(name: str, defined: dict[str, Element]) -> Synapse:
    element = defined.get(name)
    if element is None or element.tag != "doubleSynapse":
        return _single(element)
    a, b = (_single(defined.get(element.get(part, ""))) for part in ("synapse1", "synapse2"))
    size = a.size + b.size if a.size is not None and b.size is not None and a.unit == b.unit else None
    return Synapse(a.sign if a.sign == b.sign else 0, size, a.unit)


def _single(element: Element | None) -> Synapse:
    if element is None:
        return Synapse()
    if element.tag in _PYNN_CURRENTS:
        return Synapse(1, Fraction(1), "nA")
    if "ibase" in element.attrib:
        current = quantity(element, "ibase", "nA")
        return Synapse(-1 if current < 0 else 1, abs(current), "nA")
    if "e_rev" in element.attrib:  # PyNN's units are mV and µS.
        return Synapse(_sign(quantity(element, "e_rev", "")), Fraction(1000), "nS")
    sizes = [quantity(element, name, "nS") for name in ("gbase", "conductance") if name in element.attrib]
    sign = _sign(quantity(element, "erev", "mV")) if "erev" in element.attrib else 0
    if sizes and sizes[0] < 0:
        raise InputError(f"the synapse {element.get('id')!r} has a negative conductance; give 0 or more")
    return Synapse(sign, sizes[0], "nS") if sizes else Synapse(sign)


def _sign(reversal: Fraction) -> int:
    return -1 if reversal <= INHIBITS_UP_TO else 1 if reversal >= EXCITES_FROM else 0
