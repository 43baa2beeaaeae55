"""Pajek networks and projects: relations, two-mode matrices, and partitions as attributes of the cells.

networkx's reader is not used: it takes edges that follow arcs for arcs, and skips weights it cannot read.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import dropwhile

from syncert.errors import InputError
from syncert.readers import limits
from syncert.readers.content import Content, Graph, Link
from syncert.readers.formats.files import check_count, cut_short
from syncert.readers.formats.graph_parts import (
    note_unused,
    one_or_several,
    single_valued,
    unescaped,
    warn_of_times,
)
from syncert.readers.log import Log, count
from syncert.readers.tables.numbers import is_number
from syncert.validation import brief

_WORD = re.compile(r'"(.{0,4000}?)"(?=\s|$)|(\[[0-9*, -]{1,4000}\](?=\s|$)|\S+)')
_TIMES = re.compile(r"\[[0-9*, -]+\]")
_RELATION = re.compile(r'\s*:\s*([0-9]+)\s*"?(.*?)"?')
_WHOLE = re.compile("[0-9]{1,30}")
_LINKS = ("arcs", "edges", "arcslist", "edgeslist", "matrix")
_OF_VERTICES = ("partition", "vector")
_SHAPES = ("ellipse", "box", "diamond", "triangle", "cross", "empty", "house", "man", "woman", "circle")
_DRAWING = re.compile(r"[wcpsa]|a[p12]|l[prca]|lphi|fos|font|[hk][12]|[ib]c|bw|[xy]_fact|s_size|phi|[rq]")
"""Pajek's parameters of a drawing. Its `w` is the width of a line, and no weight."""


@dataclass
class Section:
    kind: str
    title: str
    """The rest of its first line."""
    line: int
    rows: list[tuple[int, list[str]]] = field(default_factory=list)
    """The number and the words of each line."""


def read(name: str, data: bytes, log: Log) -> Content:
    networks: list[tuple[str, list[Section]]] = []
    for section in _sections(data.decode()):
        if section.kind == "network" or not networks:
            networks.append((section.title.strip(' "') if section.kind == "network" else "", []))
        networks[-1][1].append(section)
    return one_or_several("network", networks, lambda sections: Reader().graph(sections))


def _sections(text: str) -> list[Section]:
    sections: list[Section] = []
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if heading := re.fullmatch(r"\*([A-Za-z]*)(.*)", line):
            sections.append(Section(heading[1].lower(), heading[2].strip(), number))
        elif line and line[0] not in "%#":
            if not sections:
                raise InputError(f"line {number:,} comes before *Vertices; remove it")
            found = _WORD.findall(line)
            if any(plain.count('"') % 2 and '"' in (plain[0], plain[-1]) for _, plain in found):
                raise InputError(f'line {number:,} has a quote (") with no partner; correct it')
            sections[-1].rows.append((number, [quoted or plain for quoted, plain in found]))
    return sections


class Reader:
    def __init__(self) -> None:
        self.nodes: dict[str, dict[str, str]] = {}
        self.links: list[Link] = []
        self.first_mode = 0
        """In a two-mode network, how many vertices are the rows of a matrix."""
        self.relations: dict[str, str] = {}
        self.unused: dict[str, None] = {}
        self.timed = 0
        self.log = Log()

    def graph(self, sections: list[Section]) -> Graph:
        remaining = iter(section for section in sections if section.kind != "network" or section.rows)
        self._vertices(next(remaining, sections[0]))
        for section in remaining:
            if section.kind in _LINKS:
                self._links(section)
            elif section.kind in (*_OF_VERTICES, "permutation", "cluster", "hierarchy"):
                self._about_vertices(section, section if section.rows else next(remaining, section))
            else:
                raise InputError(
                    f"line {section.line:,} should begin *Arcs, *Edges, their lists or *Matrix; "
                    "correct it, or remove that section"
                )
        if not any(section.kind in _LINKS for section in sections):
            raise cut_short("no *Arcs, *Edges or *Matrix follows its vertices")
        note_unused("its drawing and other markup", self.unused, self.log)
        warn_of_times(self.timed, self.log)
        for link in self.links:
            if isinstance(link.attributes, dict) and (number := link.attributes.get("relation")):
                link.attributes["relation"] = self.relations.get(number, f"relation {number}")
        return Graph(self.nodes, self.links, name_attributes=("label",), remarks=self.log)

    def _vertices(self, section: Section) -> None:
        sizes = section.title.partition("%")[0].split()
        if section.kind != "vertices" or len(sizes) not in (1, 2) or not all(map(_WHOLE.fullmatch, sizes)):
            raise InputError(f"line {section.line:,} should be like *Vertices 12; correct it")
        limits.check_cells(size := int(sizes[0]))
        self.first_mode = int(sizes[1]) if len(sizes) == 2 else 0
        if self.first_mode > size:
            raise InputError(f"line {section.line:,} puts more vertices in one mode than in all; correct it")
        listed: dict[str, dict[str, str]] = {}
        for line, (vertex, *words) in section.rows:
            if vertex in listed:
                raise InputError(f"line {line:,} repeats the vertex {vertex}; keep one")
            listed[vertex] = self._vertex(words[1:], line) | {
                "label": unescaped(words[0] if words else vertex)
            }
        if 0 < len(listed) < size:
            self.log.note(
                f"it lists {len(listed):,} of its {size:,} vertices; the others go by their numbers"
            )
        # Pajek numbers vertices from 1, and some older writers from 0.
        first = 0 if "0" in listed else 1
        self.nodes = {str(k): listed.pop(str(k), {"label": str(k)}) for k in range(first, first + size)}
        if listed:
            raise InputError(f"it lists vertices beyond the {size:,} that it declares; correct *Vertices")

    def _vertex(self, words: list[str], line: int) -> dict[str, str]:
        """After a label come coordinates, a shape, and pairs of a name and a value."""
        rest = [word for word in dropwhile(is_number, words) if not _TIMES.fullmatch(word)]
        rest = rest[1:] if rest and rest[0].lower() in _SHAPES else rest
        if len(rest) < len(words):
            self.unused["the vertices' places, shapes or times"] = None
        if len(rest) % 2 and not self.log.warnings:
            self.log.warn(f"did not use {brief(rest[0])} on line {line:,}; quote a label that has spaces")
        return self._pairs(rest[len(rest) % 2 :], line)

    def _pairs(self, words: list[str], line: int) -> dict[str, str]:
        pairs = single_valued(zip(words[::2], words[1::2], strict=True), f"line {line:,}")
        self.unused |= dict.fromkeys(filter(_DRAWING.fullmatch, pairs))
        return {
            "label" if k == "l" else k: unescaped(v) for k, v in pairs.items() if not _DRAWING.fullmatch(k)
        }

    def _about_vertices(self, heading: Section, values: Section) -> None:
        if values is not heading and values.kind != "vertices":
            raise InputError(f"line {values.line:,} should be like *Vertices 12; correct it")
        title = heading.title.strip('"') or heading.kind
        if heading.kind not in _OF_VERTICES or values.title not in (str(len(self.nodes)), heading.title):
            self.unused[f"*{heading.kind.title()} {heading.title}".strip()] = None
            return
        words = [word for _, row in values.rows for word in row]
        check_count(str(len(self.nodes)), len(words), f"values of {title!r}")
        for attributes, word in zip(self.nodes.values(), words, strict=True):
            attributes[title] = word

    def _links(self, section: Section) -> None:
        common = {}
        if relation := _RELATION.fullmatch(section.title):
            common["relation"] = relation[1]
            self.relations |= {relation[1]: relation[2]} if relation[2] else {}
        elif _WHOLE.fullmatch(section.title) and section.kind in ("arcs", "edges"):
            check_count(section.title, len(section.rows), section.kind)
        elif section.title and section.title[0] != "%":
            common["relation"] = title = section.title.strip('"')
            self.relations[title] = title
        directed = not section.kind.startswith("edges")
        if section.kind == "matrix":
            self.links += [Link(u, v, common | {"weight": w}, True) for u, v, w in self._entries(section)]
            return
        for line, words in section.rows:
            own = dict(common)
            if re.fullmatch("[0-9]+:", words[0]) and len(words) > 1:
                own["relation"], words = words[0][:-1], words[1:]
            if section.kind.endswith("list"):
                self.links += [Link(words[0], v, own | {"weight": "1"}, directed) for v in words[1:]]
            else:
                own |= self._link(words, line)
                self.links.append(Link(words[0], words[1], own, directed))

    def _link(self, words: list[str], line: int) -> dict[str, str]:
        if len(words) == 3 and not words[2].startswith("["):
            return {"weight": words[2]}
        rest = [word for word in words[2:] if not _TIMES.fullmatch(word)]
        self.timed += len(rest) < len(words[2:])
        weighted = len(rest) % 2 == 1
        if len(words) < 2 or any(map(is_number, rest[weighted::2])):
            raise InputError(
                f"line {line:,} should hold two vertices, a weight, and then pairs of a name and a value; "
                "correct it"
            )
        if weighted:
            return self._pairs(["weight", *rest], line)
        return {"weight": "1"} | self._pairs(rest, line)

    def _entries(self, section: Section) -> Iterator[tuple[str, str, str]]:
        vertices = list(self.nodes)
        senders = vertices[: self.first_mode] or vertices
        receivers = vertices[self.first_mode :]
        if self.first_mode:
            self.log.note(
                f"its two-mode matrix runs from the first {count(len(senders), 'cell')} to the rest"
            )
        rows: list[list[str]] = []
        for line, words in section.rows:
            # A long row may go on over several lines.
            if not rows or len(rows[-1]) == len(receivers):
                rows.append([])
            rows[-1] += words
            if len(rows[-1]) > len(receivers) or len(rows) > len(senders):
                raise InputError(
                    f"line {line:,} does not fit a {len(senders):,} × {len(receivers):,} matrix; correct it"
                )
        if (found := sum(map(len, rows))) < len(senders) * len(receivers):
            raise cut_short(f"its {len(senders):,} × {len(receivers):,} matrix has only {found:,} entries")
        for sender, row in zip(senders, rows, strict=False):
            yield from (
                (sender, v, w) for v, w in zip(receivers, row, strict=True) if w.strip("0.") or w == "."
            )
