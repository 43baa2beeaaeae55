"""The certificate: a model, a goal, and each claim with its proof object."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from syncert import lazy
from syncert.claims import storage
from syncert.claims.finding import Status
from syncert.claims.goal import Goal
from syncert.errors import InputError, NoCertificate, ProofError
from syncert.frozen import Frozen
from syncert.models import Model, serial
from syncert.proofs.proof import Proof
from syncert.types import Json
from syncert.validation import NonNegative, Table, validate
from syncert.version import VERSION

FORMAT = "syncert-certificate/1"


class _Entry(Table):
    id: str
    status: Status
    proof: dict[str, Any] | None


class _Goal(Table):
    claims: list[str]
    require: list[str]
    expect: dict[str, str]
    accept_conditional: bool
    sync_tolerance: NonNegative


class _Document(Table):
    format: Literal["syncert-certificate/1"]
    syncert: str
    model: dict[str, Any]
    goal: _Goal
    claims: list[_Entry]


@dataclass(frozen=True, eq=False)
class Entry(Frozen):
    id: str
    status: Status
    """What the writer says that the proof shows. The checker works it out again."""
    proof: Proof | None


@dataclass(frozen=True, eq=False)
class Certificate(Frozen):
    """A model, a goal and a proof for each claim. It is only a statement until `syncert.check` accepts it.

    >>> syncert.verify("example:hou-6cell").certificate.save("six.json")
    >>> syncert.check(syncert.Certificate.load("six.json")).valid
    True
    """

    model: Model
    goal: Goal
    entries: tuple[Entry, ...]

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write JSON. Large arrays go to a companion file beside it, bound to it by hash."""
        lazy.certificates.write(Path(path), self._document())

    def to_json(self) -> Json:
        """The whole certificate as plain JSON values."""
        document: Json = storage.plain(self._document())
        return document

    def _document(self) -> Json:
        return {
            "format": FORMAT,
            "syncert": VERSION,
            "model": serial.describe(self.model),
            "goal": self.goal.to_json(),
            "claims": [{"id": e.id, "status": str(e.status), "proof": e.proof} for e in self.entries],
        }

    @classmethod
    def load(cls, source: str | os.PathLike[str] | Mapping[str, Any]) -> "Certificate":
        """Raises `InputError` if `source` is no certificate, and `ProofError` if it is a damaged one."""
        name = "the document" if isinstance(source, Mapping) else os.fspath(source)
        document = source if isinstance(source, Mapping) else storage.read(Path(source))
        found = document.get("format")
        if found != FORMAT:
            problem = f"{name}: its format is {found!r}, not {FORMAT!r}"
            if isinstance(found, str) and found.startswith("syncert-certificate/"):
                raise InputError(f"{problem}; upgrade syncert to read it")
            raise NoCertificate(problem)
        if not isinstance(source, Mapping):
            document = storage.with_arrays(document, Path(source))
        try:
            parsed = validate(_Document, document, "certificate")
            model = serial.rebuild(parsed.model)
            goal = Goal.of(model.kind, **dict(parsed.goal))
        except RecursionError:
            raise ProofError("the model is nested too deeply") from None
        except InputError as error:
            raise ProofError(str(error)) from None
        return cls(model, goal, tuple(Entry(entry.id, entry.status, entry.proof) for entry in parsed.claims))
