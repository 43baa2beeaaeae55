"""How one file of a batch is read and verified."""

import hashlib
import json
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, StrictBool

from syncert.claims.conclusion import Property
from syncert.claims.goal import SYNC_TOLERANCE, Goal
from syncert.claims.storage import plain
from syncert.models import Model
from syncert.types import Json
from syncert.validation import NonNegative, Positive, Table, validate
from syncert.version import VERSION

_SIZE = re.compile(r"(\d+\.?\d*|\.\d+)\s*(?:([kmgt])i?b?)?", re.IGNORECASE)
_LIMITS = {"time_limit", "memory_limit"}


def _bytes(size: object) -> int | None:
    if size is None:
        return None
    match = _SIZE.fullmatch(str(size).strip())
    if not match or not 0 < float(match[1]) < 1e18:
        raise ValueError("should be a size, such as 500M or 4G")
    return int(float(match[1]) * 1024 ** (1 + "kmgt".index((match[2] or "m").lower())))


def _as_tuple(words: Any) -> Any:
    return (words,) if isinstance(words, str) else words


Words = Annotated[tuple[str, ...], BeforeValidator(_as_tuple)]


class Options(Table):
    """The options of `verify`, and the limits. They are the keys of a manifest's [verify] table."""

    claims: Words = ()
    require: Annotated[tuple[Property, ...], BeforeValidator(_as_tuple)] = ()
    method: Literal["auto", "sdp"] = "auto"
    tight: StrictBool = False
    accept_conditional: StrictBool = False
    sync_tolerance: NonNegative = SYNC_TOLERANCE
    simulate: StrictBool = False
    seed: Annotated[int, Field(ge=0, strict=True)] = 0
    group_by: str | None = None
    input_noise: NonNegative = 0.0
    time_limit: Positive | None = None
    memory_limit: Annotated[int | None, BeforeValidator(_bytes)] = None
    """In bytes. It is given as a number of megabytes, or with a unit."""

    @property
    def simulates(self) -> bool:
        return self.simulate or self.group_by is not None or self.input_noise > 0

    def goal(self, model: Model) -> Goal:
        leniency = self.accept_conditional, self.sync_tolerance
        return Goal.of(model.kind, self.claims, self.require, model.expect, *leniency)

    def for_verify(self) -> Json:
        """The keywords of `verify`. A batch simulates by itself, so that it does for cached results too."""
        return self.model_dump(exclude={"simulate", "seed", "group_by", "input_noise", *_LIMITS})


@dataclass(frozen=True)
class Settings:
    overrides: Json = field(default_factory=dict)
    """By dotted key of the model file."""
    verify: Json = field(default_factory=dict)
    """The `Options` that were given."""

    @classmethod
    def of(
        cls, overrides: Mapping[str, Any] | None, verify: Mapping[str, Any], where: str = ""
    ) -> "Settings":
        validate(Options, verify, where)
        keys = {_full_key(key): value for key, value in (overrides or {}).items()}
        return cls(keys, dict(verify))

    @classmethod
    def layered(cls, layers: Iterable["Settings"]) -> "Settings":
        """Later layers win."""
        overrides: Json = {}
        verify: Json = {}
        for layer in layers:
            overrides |= layer.overrides
            verify |= layer.verify
        # A new kind clears the model file's tables, so it has to come before what fills them.
        return cls(dict(sorted(overrides.items(), key=lambda item: item[0] != "kind")), verify)

    @cached_property
    def options(self) -> Options:
        return validate(Options, self.verify, "")

    @cached_property
    def digest(self) -> str:
        """Of all that shapes a finished result. Limits do not, and nor does the place of the checkout."""
        options = self.options.model_dump(exclude=_LIMITS)
        overrides = {key: _from_here(value) for key, value in self.overrides.items()}
        return digest_of([VERSION, sorted(overrides.items()), options])


def _from_here(value: Any) -> Any:
    if isinstance(value, list):
        return [*map(_from_here, value)]
    return value.removeprefix(str(Path.cwd())) if isinstance(value, str) else value


def _full_key(key: str) -> str:
    return f"network.{key}" if key in ("scale", "strict") else key.removeprefix("dynamics.")


def digest_of(value: object) -> str:
    return hashlib.sha256(json.dumps(plain(value), default=str).encode()).hexdigest()
