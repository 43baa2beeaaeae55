"""What the readers of graph files have in common."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from html.entities import html5
from typing import Any, TypeVar

from syncert.errors import InputError
from syncert.readers import limits
from syncert.readers.cells import names
from syncert.readers.content import Content, Graph, Parts
from syncert.readers.log import Log, count
from syncert.validation import brief, listing

T = TypeVar("T")

_ENTITY = re.compile(r"&(?:#([0-9]{1,7})|#[xX]([0-9a-fA-F]{1,6})|(\w{1,32}));")


def one_or_several(noun: str, found: Sequence[tuple[str, T]], read: Callable[[T], Graph]) -> Content:
    """The graph of a file; or its graphs, for --table to choose from by name or else by number."""
    if not found:
        raise InputError(f"it holds no {noun}; give a file that does")
    if len(found) == 1:
        return read(found[0][1])
    titles = [title for title, _ in found]
    if not all(titles) or len(set(titles)) < len(titles):
        titles = [str(k + 1) for k in range(len(found))]

    def opener(part: T) -> Callable[[], Graph]:
        return lambda: read(part)

    return Parts(noun, {title: opener(part) for title, (_, part) in zip(titles, found, strict=True)})


def by_id(nodes: Sequence[tuple[str | None, Mapping[str, Any]]]) -> dict[str, Mapping[str, Any]]:
    limits.check_cells(len(nodes))
    for number, (name, _) in enumerate(nodes, 1):
        if name is None:
            raise InputError(f"node {number:,} has no id; give it one")
    names.refuse_repeats([str(name) for name, _ in nodes], "nodes")
    return {str(name): attributes for name, attributes in nodes}


def ends_of(edge: Mapping[str, Any], number: int) -> tuple[Any, Any]:
    for end in ("source", "target"):
        if edge.get(end) is None:
            raise InputError(f'edge {number:,} has no "{end}"; give it one')
    return edge["source"], edge["target"]


def single_valued(pairs: Iterable[tuple[str, Any]], owner: str) -> dict[str, Any]:
    """Attributes by name. A name may recur only with the same value."""
    attributes: dict[str, Any] = {}
    for name, value in pairs:
        if (first := attributes.setdefault(name, value)) is not value and first != value:
            raise InputError(
                f"{owner} has two values of {name!r}, {brief(first)} and {brief(value)}; keep one"
            )
    return attributes


def note_unused(what: str, unused: Iterable[str], log: Log) -> None:
    if found := list(dict.fromkeys(unused)):
        log.note(f"did not use {what}: {listing(found, 24)}")


def warn_of_times(edges: int, log: Log) -> None:
    if edges:
        log.warn(
            f"the times at which {count(edges, 'edge')} exist were not used, so all are present at once; "
            "export the network at one moment"
        )


def unescaped(text: str) -> str:
    """`text` with characters for &#233; and &amp;, as GML and Pajek spell them."""

    def character(match: re.Match[str]) -> str:
        if match[3]:
            return html5.get(f"{match[3]};", match[0])
        code = int(match[1]) if match[1] else int(match[2], 16)
        return chr(code) if 0 < code < 0xD800 or 0xDFFF < code < 0x110000 else match[0]

    return _ENTITY.sub(character, text) if "&" in text else text
