"""What a worker and its parent send each other.

A request asks for one call. The replies are STARTED, any number of REPORTs, and the ANSWER: what the call
returned or raised. Each is framed, so that one which cannot be unpickled does not garble the stream.
"""

import io
import pickle
from collections.abc import Callable
from enum import IntEnum
from typing import IO, Any, NamedTuple

_LENGTH_BYTES = 8


class Kind(IntEnum):
    REQUEST = 0
    STARTED = 1
    REPORT = 2
    ANSWER = 3


class Request(NamedTuple):
    work: Callable[..., object]
    reports: bool
    """Whether `work` takes a function to report with."""
    shared: object
    """What replies refer to without holding a copy, since both sides have it."""


def send(pipe: IO[bytes], kind: Kind, body: bytes) -> None:
    pipe.write(bytes([kind]) + len(body).to_bytes(_LENGTH_BYTES))
    pipe.write(body)
    pipe.flush()


def receive(pipe: IO[bytes]) -> tuple[Kind, bytes] | None:
    """None once the other side is gone."""
    head = pipe.read(1 + _LENGTH_BYTES)
    body = pipe.read(length := int.from_bytes(head[1:])) if len(head) > _LENGTH_BYTES else None
    return None if body is None or len(body) < length else (Kind(head[0]), body)


def pack(value: object, shared: object) -> bytes:
    class Packer(pickle.Pickler):
        def persistent_id(self, part: object) -> str | None:
            return "shared" if part is shared else None

    buffer = io.BytesIO()
    (pickle.Pickler if shared is None else Packer)(buffer).dump(value)
    return buffer.getvalue()


def unpack(body: bytes, shared: object) -> Any:
    class Unpacker(pickle.Unpickler):
        def persistent_load(self, _: object) -> object:
            return shared

    return Unpacker(io.BytesIO(body)).load()
