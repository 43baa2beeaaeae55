"""Which kind of JSON a file is."""

import json
from pathlib import Path
from typing import Any

from syncert.errors import InputError
from syncert.readers.content import Content
from syncert.readers.formats import node_link, sonata_config
from syncert.readers.formats.files import cut_short, read_bytes
from syncert.readers.formats.graph_parts import single_valued
from syncert.readers.formats.text import as_utf8
from syncert.readers.log import Log, naming, parsing
from syncert.readers.tables.matrices import matrix_of


def read(name: str, data: bytes, folder: Path | None, log: Log) -> Content:
    document = parse(data)
    if isinstance(document, list) and all(isinstance(row, list) for row in document):
        return matrix_of(document)
    if not sonata_config.is_config(document):
        return node_link.content_of(document)
    from syncert.readers.formats import sonata

    if folder is None:
        raise InputError("it is a SONATA config, which needs the files that it names; unpack the archive")
    if (path := sonata_config.circuit_named_by(document, folder)) is not None:
        with naming(str(path)):
            document, folder = parse(as_utf8(read_bytes(path, log), log)), path.parent
    return sonata.from_config(*sonata_config.files_of(document, folder), log)


def parse(data: bytes) -> Any:
    with parsing("JSON"):
        try:
            return json.loads(data, object_pairs_hook=lambda pairs: single_valued(pairs, "an object"))
        except json.JSONDecodeError as error:
            if error.pos >= len(error.doc.rstrip()) or error.msg.startswith("Unterminated string"):
                raise cut_short(f"its JSON stops on line {error.lineno:,} with brackets still open") from None
            if error.msg == "Extra data":
                raise InputError(
                    f"more JSON follows on line {error.lineno:,}; save it as one list or object, or as CSV"
                ) from None
            raise InputError(f"line {error.lineno:,} is not JSON ({error.msg}); correct it") from None
