"""Delimited text: its encoding, separator and comments."""

import ast
import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import chain, islice

from syncert.errors import InputError
from syncert.readers.content import Content, Graph, Link
from syncert.readers.log import Log, count
from syncert.readers.tables.frame import HEAD, Frame
from syncert.readers.tables.headers import names_both_ends
from syncert.readers.tables.numbers import is_number
from syncert.readers.tables.sheets import Sheet, shape_of
from syncert.validation import brief, listing

SEPARATORS = ("\t", ";", ",", "|", " ")
BULK_FROM = 2**20
"""Files of this many bytes repay the import of pyarrow."""

_MARKS = (
    *((codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32")),
    *((codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16")),
)
_COMMENT = re.compile(rb"^[#%]+(?:[ \t][^\n]*|(?:[^\n,;\t|0-9][^\n,;\t|]*)?$)", re.MULTILINE)
_DICT_EDGE = re.compile(r"([^{]{1,2000})([ \t,;])(\{.{0,2000}\})")
_NUMPY_SCALAR = re.compile(r"np\.\w+\(([^()]*)\)")
_STRAY_SEPARATOR = re.compile(r"[\t;,|]|^[0-9.]+ +[0-9.-]+$")
_NOT_UTF8 = re.compile("[\udc80-\udcff]+")
_SIZES = re.compile(r": |^%[ 0-9]+$")
_END = "\x1e"


def as_utf8(data: bytes, log: Log) -> bytes:
    """The text in UTF-8, with plain line ends."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    start = data[:200]
    if encoding is None and len(start) // 2 >= start.count(0) > len(start) // 3:
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    data = data.removeprefix(codecs.BOM_UTF8)
    if encoding or not data.isascii():
        # Files that were joined each bring their own byte-order mark.
        data = re.sub("(?<=[\r\n])\ufeff", "", _decode(data, encoding, log)).encode()
    if b"\0" in data:
        line = data.count(b"\n", 0, data.index(0)) + 1
        raise InputError(
            f"line {line:,} holds a NUL character, so this is neither text nor a known format; save it as CSV"
        )
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return _unfenced(data.removesuffix(b"\x1a"))


def _unfenced(data: bytes) -> bytes:
    """Text that was copied from Markdown, without its code fence but with its line numbers."""
    if not (data.startswith(b"```") and data.rstrip().endswith(b"\n```")):
        return data
    return data[data.index(b"\n") : data.rindex(b"```")]


def _decode(data: bytes, encoding: str | None, log: Log) -> str:
    """Files that were joined may differ in encoding, so Windows-1252 is taken only where UTF-8 fails."""
    try:
        text = data.decode(encoding) if encoding else data.decode(errors="surrogateescape")
        if not (first := _NOT_UTF8.search(text)):
            return text
        mixed = not _NOT_UTF8.sub("", text).isascii()
        text = _NOT_UTF8.sub(lambda bad: bad[0].encode(errors="surrogateescape").decode("cp1252"), text)
    except UnicodeDecodeError:
        raise InputError("it is not text in UTF-8, UTF-16 or Windows-1252; save it as UTF-8") from None
    if mixed:
        line = text.count("\n", 0, first.start()) + 1
        log.warn(f"line {line:,} was read as Windows-1252, and others as UTF-8; save it all as UTF-8")
    else:
        log.note("the text is not UTF-8, so it was read as Windows-1252")
    return text


def read(name: str, data: bytes, log: Log) -> Content:
    separator = None
    if declared := re.match(rb'"?sep=([\t;,| ])"?[;,]*\n', data, re.IGNORECASE):
        separator, data = declared[1].decode(), data[declared.end() - 1 :]
    whole, (data, comments) = data, _without_comments(data, set())
    head = [line[:20_000] for line in islice(filter(str.strip, _lines(data)), HEAD)]
    if name.lower().endswith(".adjlist"):
        raise InputError("it is an adjacency list; save it as an edge list or GraphML")
    dict_edges = [_DICT_EDGE.fullmatch(line.strip()) for line in head]
    if head and dict_edges[0] and all(dict_edges):
        _account_for(comments, [], " ", log)
        return _networkx_edges(data, dict_edges[0][2])
    edge_list = name.lower().endswith((".edges", ".edgelist", ".el", ".ncol"))
    separator = separator or _separator(head, edge_list, log)
    if cells := _cells_among(comments, data, separator):
        log.note(f"{listing(sorted(cells), 3)} also stands within rows, so it begins a row and no comment")
        data, comments = _without_comments(
            whole, {line for line in comments.values() if _split(line, separator)[0].strip() in cells}
        )
    _account_for(comments, head, separator, log)
    return Sheet(
        partial(_rows, data, separator),
        "line",
        semicolons=separator == ";",
        may_split=separator in ", ",
        comments=list(islice(comments.values(), HEAD)),
        edge_list=edge_list,
        bulk=partial(_bulk, data, separator) if len(data) >= BULK_FROM else None,
    )


def _lines(data: bytes) -> Iterator[str]:
    return io.TextIOWrapper(io.BytesIO(data), encoding="utf-8", newline="\n")


def _without_comments(data: bytes, rows: set[str]) -> tuple[bytes, dict[int, str]]:
    """The text with blank lines for its comments, and those by line number. `rows` are no comments."""
    comments: dict[int, str] = {}
    number, position = 1, 0

    def blank(match: re.Match[bytes]) -> bytes:
        nonlocal number, position
        number, position = number + data.count(b"\n", position, match.start()), match.start()
        words = match[0].lstrip(b"#% \t")
        if match[0].decode() in rows:
            return match[0]
        if match.start() < 65536 and _is_header(words.decode(), data[match.end() : match.end() + 2000]):
            return words
        comments[number] = match[0].decode()
        return b""

    return _COMMENT.sub(blank, data) if b"#" in data or b"%" in data else data, comments


def _cells_among(comments: dict[int, str], data: bytes, separator: str) -> set[str]:
    """Names such as "# 1", which begin a seeming comment but also stand later in some row."""
    if not comments:
        return set()
    mark = re.escape(separator).encode()
    later = re.findall(rb'%b *"?([#%%][^%b"\n]*)' % (mark, mark), data)
    first = {fields[0].strip() for line in comments.values() if len(fields := _split(line, separator)) > 1}
    return {name for name in first.intersection(n.decode().strip() for n in later) if name.strip("#%")}


def _account_for(comments: dict[int, str], head: list[str], separator: str, log: Log) -> None:
    if not comments:
        return
    log.note(f"skipped {count(len(comments), 'comment line')}, from {brief(next(iter(comments.values())))}")
    # Split at spaces, SNAP's "# Nodes: 5 Edges: 9" and KONECT's "% 9 5 5" would pass for rows.
    rows = {
        n: _split(line.lstrip("#% "), separator) for n, line in comments.items() if not _SIZES.search(line)
    }
    table = [_split(line, separator) for line in head]
    with_numbers = {shape_of(row)[2:] for row in table if any(shape_of(row)[2:])}
    second_fields = {(len(row), *row[1:2]) for row in table[1:] if len(row) > 1}
    if alike := [
        f"{number:,}"
        for number, row in rows.items()
        if shape_of(row)[2:] in with_numbers or (len(row), *row[1:2]) in second_fields
    ]:
        log.warn(
            f"skipped comments that look like rows of the table (line {listing(alike, 3)}); remove them, or "
            "put quotes around a name that begins with #"
        )


def _is_header(comment: str, after: bytes) -> bool:
    following = after.decode(errors="ignore").strip().partition("\n")[0]
    for separator in SEPARATORS:
        header, row = _split(comment, separator), _split(following, separator)
        if names_both_ends(header) and len(header) == len(row) and not following.startswith(("#", "%")):
            return not names_both_ends(row)
        # numpy's savetxt writes the names of a matrix's columns so.
        if len(header) == len(row) > 3 and " " not in comment and all(map(is_number, row)):
            return not any(map(is_number, header))
    return False


def _split(line: str, separator: str) -> list[str]:
    try:
        return next(_reader([line.rstrip("\n")], separator), [])
    except csv.Error:
        return []


def _reader(lines: Iterator[str] | Sequence[str], separator: str) -> Iterator[list[str]]:
    if separator == " ":
        lines = (line.replace("\t", " ").strip() for line in lines)
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def _separator(lines: list[str], edge_list: bool, log: Log) -> str:
    for separator in SEPARATORS[:-1]:
        if any(separator in line and names_both_ends(_split(line, separator)) for line in lines[:10]):
            return separator
    scores = {
        separator: _score([_split(line, separator) for line in lines]) * (0.6 if separator == " " else 1)
        for separator in SEPARATORS
    }
    best = max(scores, key=scores.__getitem__)
    if best == "," and edge_list and all(map(_has_commas_after_its_ends, lines)):
        if any("," in line.split()[2] for line in lines):
            log.warn(
                "lines were split at spaces, so a comma in the third column is part of its number; "
                "if it joins two values, put a space there"
            )
        return " "
    return best if scores[best] > 0 else ","


def _has_commas_after_its_ends(line: str) -> bool:
    """Whether the first comma comes after both cells: `a b 2 x,y`, but not `primary visual area,b,2`."""
    words = line.partition(",")[0].split()
    if len(words) < 3 or len(words) != len(line.split()):
        return False
    is_csv_edge = [is_number(field) for field in line.strip().split(",")] == [False, False, True]
    return is_number(words[2]) or not is_csv_edge


def _score(rows: list[list[str]]) -> float:
    """How many rows split into the same number of fields, with no other separator left inside them."""
    by_width: Counter[int] = Counter()
    for row in rows:
        fields = row[:20]
        tidy = sum(is_number(field) or not _STRAY_SEPARATOR.search(field) for field in fields)
        by_width[len(row)] += 100 * tidy // len(fields) if len(row) > 1 else 0
    lone = sum(len(row) == 1 for row in rows)
    return max(by_width.values(), default=0) if 4 * lone < 3 * len(rows) else 0


def _rows(data: bytes, separator: str) -> Iterator[list[str]]:
    # A mark is added after the last line. If it ends up inside a field, a quote was never closed.
    quoted = b'"' in data
    number = 0
    try:
        for number, row in enumerate(_reader(chain(_lines(data), [f'{_END}"\n'] * quoted), separator), 1):
            if quoted and row == [_END + '"']:
                return
            if quoted and any(_swallows_rows(field, separator, len(row)) for field in row):
                raise InputError(
                    f'line {number:,} opens a quote (") that it does not close; close or remove it'
                )
            yield row
    except csv.Error as error:
        raise InputError(
            f"line {number + 1:,} cannot be split ({error}); check its quotes and separators"
        ) from None


def _swallows_rows(field: str, separator: str, width: int) -> bool:
    if "\n" not in field and _END not in field:
        return False
    return _END in field or any(line.count(separator) >= max(2, width - 1) for line in field.split("\n")[1:])


def _bulk(data: bytes, separator: str, start: int, names: list[str]) -> Frame | None:
    from syncert.readers.formats.arrow import frame_of_text

    return frame_of_text(data, separator, start, names)


def _networkx_edges(data: bytes, separator: str) -> Graph:
    """The lines `a b {'weight': 1}` of networkx's write_edgelist."""
    links = []
    for number, line in enumerate(_lines(data), 1):
        if line.strip():
            try:
                source, target, attributes = line.strip().split(separator, 2)
                attributes = _NUMPY_SCALAR.sub(r"\1", attributes[:2000])
                links.append(Link(source, target, dict(ast.literal_eval(attributes)), directed=True))
            except (ValueError, TypeError, SyntaxError, RecursionError):
                raise InputError(f"line {number:,} should be like a b {{'weight': 1}}; correct it") from None
    return Graph({name: {} for link in links for name in link[:2]}, links)
