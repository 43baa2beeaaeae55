"""The files of a SONATA circuit: those that its config names, or those beside an edge file."""

import re
from pathlib import Path
from typing import Any, NamedTuple

from syncert.errors import InputError
from syncert.validation import brief

_VARIABLE = re.compile(r"\$\{(\w+)\}|\$(\w+)")
_LONGEST_PATH = 4096


class Source(NamedTuple):
    """An HDF5 file of nodes or of edges."""

    path: Path
    types: Path | None
    populations: dict[str, str] | None = None
    """The populations that the config takes from it, each with its type or "". None for all."""


def is_config(document: Any) -> bool:
    if not isinstance(document, dict) or document.keys() & {"nodes", "edges", "links", "elements"}:
        return False
    return isinstance(document.get("networks"), dict) or isinstance(document.get("network"), str)


def circuit_named_by(document: dict[str, Any], folder: Path) -> Path | None:
    """A simulation's config names that of its circuit."""
    return None if "networks" in document else _path(document["network"], document, folder)


def files_of(document: Any, folder: Path) -> tuple[list[Source], list[Source], list[str]]:
    """The node files, the edge files, and what the config holds beside them."""
    networks = document.get("networks") if isinstance(document, dict) else None
    if not isinstance(networks, dict) or not networks.get("edges"):
        raise InputError('it lists no edges under "networks"; give a SONATA circuit\'s config or edge file')
    found: dict[str, list[Source]] = {"node": [], "edge": []}
    unused = [name for name in document if name not in ("networks", "manifest")]
    for part, sources in found.items():
        entries = networks.get(f"{part}s", [])
        if not isinstance(entries, list) or not all(isinstance(entry, dict) for entry in entries):
            raise InputError(f'its "{part}s" should be a list like [{{"{part}s_file": …}}]; correct it')
        for entry in entries:
            path, types = _path(entry.get(f"{part}s_file"), document, folder), entry.get(f"{part}_types_file")
            if entry.get("enabled", True):
                sources.append(
                    Source(path, _path(types, document, folder) if types else None, _chosen(entry))
                )
            else:
                unused.append(f"{path.name} (not enabled)")
    if others := [name for name in networks if name not in ("nodes", "edges") and networks[name]]:
        raise InputError(
            f'"networks" also has {others[0]!r}, which is not read; list it as edges, or remove it'
        )
    return found["node"], found["edge"], unused


def _chosen(entry: dict[str, Any]) -> dict[str, str] | None:
    if not isinstance(listed := entry.get("populations"), dict) or not listed:
        return None
    return {
        name: str(about.get("type", "")) if isinstance(about, dict) else "" for name, about in listed.items()
    }


def _path(given: Any, document: dict[str, Any], folder: Path) -> Path:
    if not isinstance(given, str):
        raise InputError(f"it has {brief(given)} where the path of a SONATA file should be; correct it")
    manifest = document.get("manifest") if isinstance(document.get("manifest"), dict) else {}
    values = {"configdir": "."} | {name.lstrip("$"): str(value) for name, value in (manifest or {}).items()}
    text = given
    for _ in range(_LONGEST_PATH):
        if not (variable := _VARIABLE.search(text)):
            return folder / text
        if (name := variable[1] or variable[2]) not in values:
            raise InputError(f"its manifest does not define ${name}; add it")
        text = (text[: variable.start()] + values[name] + text[variable.end() :])[:_LONGEST_PATH]
    raise InputError(f"its manifest defines {brief(given)} in a circle; correct it")


def beside(path: Path, part: str) -> Source:
    """With its table of types, by the usual names: v1_edges.h5 has v1_edge_types.csv."""
    stem, plural, rest = path.name.rpartition(f"{part}s")
    types = path.with_name(f"{stem}{part}_types{rest.partition('.')[0]}.csv")
    return Source(path, types if plural and types.is_file() else None)


def node_files_in(folder: Path) -> list[Source]:
    found = (path for ending in ("h5", "hdf5") for path in folder.glob(f"*nodes*.{ending}"))
    return [beside(path, "node") for path in sorted(found) if not path.name.startswith(".")]
