"""Which files a batch verifies, with which settings, and what it skips."""

import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import cache
from pathlib import Path

from syncert import readers
from syncert.errors import InputError
from syncert.readers.model_file import hull_files, read_toml
from syncert.runtime.files import real
from syncert.types import Json
from syncert.workflows.batch.manifest import Manifest, is_manifest, parse_manifest
from syncert.workflows.batch.paths import Finder, covered, name_of
from syncert.workflows.batch.settings import Settings, digest_of
from syncert.workflows.outputs import stated_format

_PROJECT_FILE = re.compile(
    r"(readme|licen[cs]e|copying|changelog|requirements)(\.(md|rst|txt))?|pyproject\.toml", re.IGNORECASE
)


@dataclass(frozen=True)
class Plan:
    """The files of a batch, each with its settings."""

    files: Mapping[str, Settings]
    """In the order of their names. Cell tables are still among them, for workers to tell apart."""
    skipped: Mapping[str, str]
    inputs: frozenset[Path]
    """Every file that the batch reads, resolved."""

    def digest(self) -> str:
        """Equal in all shards of one batch."""
        return digest_of({name: settings.digest for name, settings in self.files.items()})


def discover(paths: Sequence[str], flags: Settings, exclude: Sequence[str], output: Path) -> Plan:
    finder = Finder(output)
    files: dict[str, Settings] = {}
    listed: dict[str, Settings] = {}
    excluded: set[str] = set()
    manifests = set()
    flags = Settings.layered([flags])
    for path in paths:
        if not is_manifest(document := _toml_of(path)):
            files |= dict.fromkeys(finder.find(path, Path()), flags)
            continue
        manifest = parse_manifest(Path(path), document)
        manifests.add(name_of(path))
        found = _listed(manifest, flags, finder)
        if clash := next((n for n in found if listed.get(n, found[n]) != found[n]), None):
            raise InputError(f"{path}: another manifest has other settings for {clash}; run them apart")
        listed |= found
        excluded |= _excluded(list(found), manifest.exclude, manifest.path.parent)
    files = {name: settings for name, settings in sorted((files | listed).items()) if name not in manifests}
    excluded |= _excluded(list(files), exclude, Path())

    documents = {name: _toml_of(name) for name in files}
    read_by = _readers_of(files, documents)
    skipped = finder.skipped
    resolved = {name: real(name) for name in files}
    for name in files:
        skipped.pop(name, None)
        if why := "excluded" if name in excluded else _not_a_model(name, documents[name]):
            skipped[name] = why
        elif read_by.get(resolved[name], name) != name:
            skipped[name] = f"read by {read_by[resolved[name]]}"
    kept = {name: settings for name, settings in files.items() if name not in skipped}
    for folder in finder.output_folders:
        inside = Path(folder).absolute()
        has_inputs = any(inside in Path(name).absolute().parents for name in kept)
        skipped[folder] = "earlier outputs in this folder" if has_inputs else "an output folder"
    inputs = {*read_by, *(resolved[name] for name in kept), *(real(name) for name in manifests)}
    return Plan(kept, skipped, frozenset(inputs))


def _listed(manifest: Manifest, flags: Settings, finder: Finder) -> dict[str, Settings]:
    base = manifest.path.parent
    try:
        names = [name for pattern in manifest.files for name in finder.find(pattern, base)]
    except InputError as error:
        raise InputError(f"{manifest.path}: files: {error}") from None
    layers: dict[str, dict[int, None]] = {name: {} for name in names}
    for number, (patterns, _) in enumerate(manifest.overrides):
        for pattern in patterns:
            if not (chosen := covered(names, pattern, base)):
                raise InputError(
                    f"{manifest.path}: override[{number + 1}].files has {pattern!r}, "
                    "which matches none of the manifest's files; mend or remove it"
                )
            for name in chosen:
                layers[name][number] = None

    @cache
    def settings(*numbers: int) -> Settings:
        overrides = (manifest.overrides[number][1] for number in numbers)
        return Settings.layered([manifest.settings, *overrides, flags])

    return {name: settings(*numbers) for name, numbers in layers.items()}


def _excluded(names: list[str], patterns: Iterable[str], base: Path) -> set[str]:
    excluded = set()
    for pattern in filter(None, patterns):
        excluded |= set(covered(names, pattern, base))
        excluded |= {name for name in names if fnmatchcase(name.rpartition("/")[2], pattern)}
    return excluded


def _toml_of(name: str) -> Json:
    """A TOML file's content. If it cannot be read, its worker will say why."""
    path = Path(name)
    with suppress(InputError, OSError):
        if path.suffix.lower() == ".toml" and path.is_file():
            return read_toml(path)
    return {}


def _readers_of(files: Mapping[str, Settings], documents: Mapping[str, Json]) -> dict[Path, str]:
    """For each file that a model file or a setting refers to, the first input that reads it."""
    read_by: dict[Path, str] = {}
    for name, settings in files.items():
        own = None if is_manifest(documents[name]) else documents[name].get("network")
        given = {k.removeprefix("network."): v for k, v in settings.overrides.items() if "network." in k}
        base = Path(name).parent if documents[name] else Path()
        for path in readers.parts_of(Path(name)):
            if path.suffix.lower() not in (".toml", ".json"):
                read_by.setdefault(real(path), name)
        for table in (own, given):
            with suppress(OSError, ValueError):
                for path in readers.referenced_files(table, base) if isinstance(table, dict) else ():
                    # A model file that refers to another is at fault, and must not hide it.
                    if path.suffix.lower() != ".toml" and real(path) != real(name):
                        read_by.setdefault(real(path), name if table is own else "a setting")
        stated = None if is_manifest(documents[name]) else documents[name].get("uncertainty")
        by_flag = "uncertainty.hull" in settings.overrides
        table = {"hull": settings.overrides["uncertainty.hull"]} if by_flag else stated
        with suppress(OSError, ValueError):
            for path in hull_files(table, base) if isinstance(table, dict) else ():
                if real(path) != real(name):
                    read_by.setdefault(real(path), "a setting" if by_flag else name)
    return read_by


def _not_a_model(name: str, document: Json) -> str | None:
    path = Path(name)
    if is_manifest(document):
        return "a manifest, which runs only when it is named"
    if _PROJECT_FILE.fullmatch(path.name):
        return "not a model or connectome file"
    return "written by syncert" if stated_format(path) else None
