"""The manifest: which files make a batch, the settings that they share, and overrides for some."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import Field

from syncert.errors import InputError
from syncert.readers import examples
from syncert.validation import Table, validate
from syncert.workflows.batch.settings import Settings, Words

_FILE_KEYS = ("file", "cells", "gap_file", "delay_file")


class _Layer(Table):
    files: Words = Field(min_length=1)
    kind: str | None = None
    network: dict[str, Any] = Field(default_factory=dict)
    dynamics: dict[str, Any] = Field(default_factory=dict)
    uncertainty: dict[str, Any] = Field(default_factory=dict)
    expect: dict[str, Any] = Field(default_factory=dict)
    verify: dict[str, Any] = Field(default_factory=dict)


class _Manifest(_Layer):
    exclude: Words = ()
    override: list[dict[str, Any]] = Field(default_factory=list)


@dataclass(frozen=True)
class Manifest:
    """Its files, folders and globs are relative to it."""

    path: Path
    files: Words
    exclude: Words
    settings: Settings
    overrides: list[tuple[Words, Settings]]


def is_manifest(document: Mapping[str, Any]) -> bool:
    return "files" in document or "override" in document


def parse_manifest(path: Path, document: Mapping[str, Any]) -> Manifest:
    try:
        top = validate(_Manifest, document, "")
        overrides = []
        for number, table in enumerate(top.override, 1):
            layer = validate(_Layer, table, f"override[{number}]")
            overrides.append((layer.files, _settings(layer, path, f"override[{number}].verify")))
        return Manifest(path, top.files, top.exclude, _settings(top, path, "verify"), overrides)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _settings(table: _Layer, path: Path, where: str) -> Settings:
    overrides: dict[str, Any] = {"kind": table.kind} if table.kind else {}
    for name in ("network", "dynamics", "uncertainty", "expect"):
        overrides |= {f"{name}.{key}": value for key, value in getattr(table, name).items()}
    for key in _FILE_KEYS:
        if isinstance(file := table.network.get(key), str):
            overrides[f"network.{key}"] = str((path.parent / file).absolute())
    hull = table.uncertainty.get("hull")
    if isinstance(hull, str | list):
        overrides["uncertainty.hull"] = [
            _placed(f, path) for f in ([hull] if isinstance(hull, str) else hull)
        ]
    return Settings.of(overrides, table.verify, where)


def _placed(entry: Any, manifest: Path) -> Any:
    is_file = isinstance(entry, str) and not entry.startswith(examples.PREFIX)
    return str((manifest.parent / entry).absolute()) if is_file else entry
