"""The model file, and the flags that override it."""

import codecs
import os
import tomllib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from syncert.errors import InputError
from syncert.models.kinds import model_class
from syncert.models.model import Model, put
from syncert.network import Network
from syncert.readers import examples
from syncert.readers.loading import load_table, referenced_files
from syncert.readers.options import Options
from syncert.types import Json
from syncert.validation import brief, refuse_unknown, validate

_TABLES = ("network", "dynamics", "uncertainty", "expect")
_ALTERNATIVES = ("file", "matrix", "topology")


@dataclass(frozen=True)
class ModelFile:
    """An input with its overrides, read but not yet built. A connectome file counts as a bare model file."""

    name: str
    base: Path
    kind: str
    network: Json
    dynamics: Json
    changes: Json
    """Overrides of [dynamics], which the model lays over it."""
    expect: Json
    regions: Json | None = None
    uncertainty: Json = field(default_factory=dict)

    def load_network(self) -> Network | None:
        if self.regions is None:
            return self._read(self.network)
        from syncert.readers.regions import load_regions

        with _errors_in(self.name):
            return load_regions(self._read, self.network, self.regions, self.kind)

    def _read(self, table: Json) -> Network | None:
        with _errors_in(self.name):
            if "topology" in table or table.keys() <= {"scale", "strict"}:
                # Nothing is read, so there is nothing to be strict about.
                validate(Options, {"strict": table.get("strict", False)}, "network")
                table = {key: value for key, value in table.items() if key != "strict"}
            if not table:
                return None
            if table.keys() == {"scale"}:
                raise InputError("this model has no network to scale; leave the scale out, or add a network")
            if "topology" in table:
                from syncert.network.topologies import from_table

                return from_table(table)
            return load_table(table, self.base, gaps_suffice=self.kind == "hindmarsh-rose")

    def load(self) -> Model:
        if "ablate" in self.network:
            from syncert.models.lesion import ablate

            # Last of all, so that every other setting means what it does for the intact network.
            table = dict(self.network)
            cells = table.pop("ablate")
            intact = replace(self, network=table).load()
            with _errors_in(self.name):
                return ablate(intact, cells, strict=table.get("strict", False))
        network, uncertainty = self._animals()
        dynamics = self.dynamics | ({"uncertainty": uncertainty} if uncertainty else {})
        with _errors_in(self.name):
            self._refuse_two_orientations()
            model = model_class(self.kind).build(network, dynamics, self.changes)
        return model.from_file(self.name, self.expect)

    def _animals(self) -> tuple[Network | None, Json]:
        """The network, and [uncertainty] with the other networks of its hull."""
        files = _hull_entries(self.uncertainty)
        if files and self.network.get("subset") is not None and "topology" not in self.network:
            if self.regions is None:
                return self._within_subset(files)
            if not all(map(_is_connectome_file, files)):
                raise InputError(
                    f"{self.name}: with [regions], a subset cannot reach a model file in uncertainty.hull; "
                    "list that animal's connectome file instead"
                )
        network = self.load_network()
        with _errors_in(self.name):
            return network, self.uncertainty and self._with_hull(network)

    def _within_subset(self, files: list[Any]) -> tuple[Network, Json]:
        from syncert.models.rate.family.hull import animals_in
        from syncert.readers.animals import FROM_SUBSET_ON, subset_of_all

        whole = replace(self, network={k: v for k, v in self.network.items() if k not in FROM_SUBSET_ON})
        network, uncertainty = whole._animals()
        with _errors_in(self.name):
            if network is None:
                raise InputError("there is no network to take a subset of; add network.file")
            alike = [True, *map(_is_connectome_file, files)]
            first, *others = subset_of_all([network, *animals_in(uncertainty["hull"])], alike, self.network)
        return first, uncertainty | {"hull": others}

    def _with_hull(self, network: Network | None) -> Json:
        """[uncertainty], with the files of its hull read."""
        if self.kind != "rate":
            raise InputError(f"only a rate model can have [uncertainty], and this is a {self.kind} model")
        if "uncertainty" in self.dynamics:
            raise InputError("uncertainty is given twice; keep the table [uncertainty]")
        files = _hull_entries(self.uncertainty)
        if network is None or not files:
            return self.uncertainty
        animals = [
            self._animal(name, network) if isinstance(name, str | os.PathLike) else name for name in files
        ]
        return self.uncertainty | {"hull": animals}

    def _animal(self, name: str | os.PathLike[str], first: Network) -> Network:
        """A connectome file is read as the first was. A model file says how to read its own."""
        path = os.fspath(name)
        if not _is_connectome_file(path):
            own = {"strict": True} if self.network.get("strict") else {}
            file = read_model_file(path if path.startswith(examples.PREFIX) else self.base / path, own)
        else:
            table = {key: value for key, value in self.network.items() if key not in _ALTERNATIVES}
            file = replace(self, network=table | {"file": path})
        animal = file.load_network()
        if animal is None:
            raise InputError(f"{path}, in uncertainty.hull, has no network")
        if _is_connectome_file(path):
            from syncert.readers.animals import refuse_another_order

            refuse_another_order(first, animal, path)
        if animal.scale not in (1, first.scale):
            raise InputError(
                f"{path}, in uncertainty.hull, has the scale {animal.scale:g}, but the model's "
                f"{first.scale:g} applies to all; remove its own"
            )
        read = (*animal.provenance.files, *([file.name] if file.name != self.name else []))
        return replace(animal, scale=1.0, provenance=replace(animal.provenance, files=read))

    def _refuse_two_orientations(self) -> None:
        noise = self.dynamics.get("noise")
        has_N = isinstance(noise, dict) and isinstance(noise.get("N"), list)
        if has_N and "matrix" in self.network and self.network.get("rows") == "pre":
            raise InputError(
                'a row of dynamics.noise.N is the cell that receives, but network.rows is "pre"; '
                'transpose the weight matrix and set rows = "post", so that the two agree'
            )


def _hull_entries(uncertainty: Mapping[str, Any]) -> list[Any]:
    """Empty where the setting is no list, which the model then refuses."""
    files = uncertainty.get("hull", [])
    files = [files] if isinstance(files, str | os.PathLike | Network) else files
    return list(files) if isinstance(files, list | tuple) else []


def _is_connectome_file(entry: object) -> bool:
    if not isinstance(entry, str | os.PathLike):
        return False
    return not (os.fspath(entry).startswith(examples.PREFIX) or os.fspath(entry).lower().endswith(".toml"))


def hull_files(uncertainty: Mapping[str, Any], base: Path) -> list[Path]:
    """The connectome files that [uncertainty] lists, with their parts."""
    named = [base / entry for entry in _hull_entries(uncertainty) if _is_connectome_file(entry)]
    return [file for path in named for file in referenced_files({"file": path}, Path())]


def load_model(
    source: str | os.PathLike[str], overrides: Mapping[str, Any] | None = None, *, strict: bool = False
) -> Model:
    """The model in a model file, a connectome file or "example:NAME".

    `overrides` maps dotted keys of the model file to values. A key outside any table belongs to [dynamics],
    except "kind", "scale" and "strict". With `strict`, a warning about how a file was read is an error.

    >>> model = load_model("example:hou-6cell", {"scale": 0.5, "dose": 2})
    >>> len(model.network), model.network.scale
    (6, 0.5)
    """
    return read_model_file(source, {**(overrides or {}), **({"strict": True} if strict else {})}).load()


def read_model_file(source: str | os.PathLike[str], overrides: Mapping[str, Any] | None = None) -> ModelFile:
    name = os.fspath(source)
    path = examples.path_of(name) if name.startswith(examples.PREFIX) else Path(name)
    is_model = path.suffix.lower() == ".toml"
    document: Json = read_toml(path) if is_model else {"network": {"file": name}}
    with _errors_in(name):
        refuse_unknown(document, ("kind", "regions", *_TABLES), "")
        changes = _override(document, overrides or {})
        for table in _TABLES:
            if not isinstance(document.setdefault(table, {}), dict):
                raise InputError(f"{table} is {brief(document[table])}, but should be a table: [{table}]")
        _move_delay_matrix(document, changes)
    base, kind = path.parent if is_model else Path(), document.get("kind", "rate")
    tables = {table: document[table] for table in _TABLES}
    return ModelFile(name, base, kind, changes=changes, regions=document.get("regions"), **tables)


def read_toml(path: Path) -> Json:
    try:
        raw = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot read it: {error.strerror}; check the path") from None
    try:
        text = raw.decode("utf-16" if raw[:2] in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE) else "utf-8-sig")
    except UnicodeDecodeError:
        text = raw.decode("cp1252", errors="replace")
    try:
        return tomllib.loads(text.replace("\r\n", "\n").replace("\r", "\n"))
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: this is not valid TOML: {error}; mend that line") from None


def _override(document: Json, overrides: Mapping[str, Any]) -> Json:
    """Apply `overrides` to `document`, and return those that belong to [dynamics]."""
    changes = {}
    for key, value in overrides.items():
        key = f"network.{key}" if key in ("scale", "strict") else key
        head, _, rest = key.partition(".")
        if head not in ("kind", "network", "regions", "uncertainty", "expect"):
            changes[key.removeprefix("dynamics.")] = value
            continue
        if key == "kind" and value != document.get("kind", "rate"):
            # Another kind has other keys and other claims: only the network carries over.
            document.pop("dynamics", None)
            document.pop("expect", None)
        if head == "network" and isinstance(document.get("network"), dict) and rest in _ALTERNATIVES:
            document["network"] = {k: v for k, v in document["network"].items() if k not in _ALTERNATIVES}
        for table in ("dynamics", "regions") if key == "network.ignore_delays" and value else ():
            if isinstance(document.get(table), dict):
                document[table].pop("delay", None)
        put(document, key, value)
    return changes


def _move_delay_matrix(document: Json, changes: Json) -> None:
    """A matrix under `delay` goes to the reader, which alone knows which way the network's rows run."""
    network, tables, given = document["network"], (document["dynamics"], changes), []
    if not (network.keys() & {"file", "matrix"} and any(t.keys() & {"delay", "delay.all"} for t in tables)):
        return
    from syncert.models.rate.delays import is_matrix

    for table in tables:
        if is_matrix(table.get("delay.all")):
            given.append(table["delay.all"])
            table["delay.all"] = None
        if is_matrix(setting := table.get("delay")):
            given.append(setting)
            table["delay"] = None
        elif isinstance(setting, Mapping) and is_matrix(setting.get("all")):
            given.append(setting["all"])
            table["delay"] = {**setting, "all": None}
    if given and "delay_matrix" in network:
        raise InputError("delays are given twice, in [network] and in [dynamics]; keep one")
    if given:
        document["network"] = network | {"delay_matrix": given[-1]}


@contextmanager
def _errors_in(name: str) -> Iterator[None]:
    """Begin an error with the model file's name, unless it already begins with a file's."""
    try:
        yield
    except InputError as error:
        place = str(error).partition(": ")[0]
        if Path(name).name in place or os.path.isfile(place):  # noqa: PTH113 (Path's raises if too long)
            raise
        raise InputError(f"{name}: {error}", key=error.key) from None
