"""Write the registry's kinds, claims, properties and proof objects into the schemas. Run `make schemas`."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from syncert.claims.claim import AnyClaim
from syncert.claims.conclusion import Property
from syncert.claims.registry import claims_of, for_families
from syncert.kinds import KINDS
from syncert.proofs.schema import FRACTION, MATRIX, NUMBER, VECTOR, either, list_of, named
from syncert.types import Json

FOLDER = Path(__file__).parents[1] / "syncert" / "schemas"
_WIDTH = 110
_PARTS_OF_PROOFS = {
    "fraction": {"type": "string", "pattern": "^-?[0-9]+(/[1-9][0-9]*)?$"},
    "vector": either(list_of(NUMBER), list_of(FRACTION), named("stored")),
    "matrix": either(list_of(list_of(NUMBER)), named("stored")),
    "unknowns": {"type": "object", "additionalProperties": either(NUMBER, VECTOR, MATRIX)},
}


def generated(path: Path) -> str:
    """The schema at `path`, with its generated parts made anew."""
    schema = json.loads(path.read_text(encoding="utf-8"))
    claims = [claim for kind in KINDS for claim in claims_of(kind)]
    for table in _tables(schema):
        # A list is known by its first entry, since all three only grow at the end.
        for choices in (KINDS, [*Property], [claim.id for claim in claims]):
            if table.get("enum", [None])[0] == choices[0]:
                table["enum"] = [*map(str, choices), *[None] * (None in table["enum"])]
    if path.name.startswith(("simulation", "sweep")):
        shared = json.loads((FOLDER / "result-1.json").read_text(encoding="utf-8"))["$defs"]
        schema["$defs"] |= {name: shared[name] for name in ("measures", "population")}
    if path.name.startswith("certificate"):
        schema["$defs"] |= _PARTS_OF_PROOFS
        schema["$defs"]["claim"]["allOf"] = [
            {
                "if": {"properties": {"id": {"const": claim.id}, "proof": {"type": "object"}}},
                "then": {"properties": {"proof": _proof_schema(claim)}},
            }
            for claim in claims
        ]
    return _formatted(schema, 0, 0) + "\n"


def _proof_schema(claim: AnyClaim) -> Json:
    """A family's proof may also name members."""
    version = for_families(claim.id) if claim in claims_of("rate") else None
    if version is None:
        return claim.proof_schema
    members = {"members": version.proof_schema["properties"]["members"]}
    return claim.proof_schema | {"properties": claim.proof_schema["properties"] | members}


def _tables(value: Any) -> Iterator[Json]:
    if isinstance(value, dict):
        yield value
    for item in value.values() if isinstance(value, dict) else value if isinstance(value, list) else ():
        yield from _tables(item)


def _formatted(value: Any, indent: int, column: int) -> str:
    """JSON with whatever fits on one line kept on it."""
    flat = json.dumps(value, ensure_ascii=False)
    if column + len(flat) < _WIDTH or not isinstance(value, dict | list):
        return flat
    margin = " " * (indent + 2)
    keys = [f"{json.dumps(key)}: " for key in value] if isinstance(value, dict) else [""] * len(value)
    items = value.values() if isinstance(value, dict) else value
    lines = [
        margin + key + _formatted(item, indent + 2, len(margin + key))
        for key, item in zip(keys, items, strict=True)
    ]
    return flat[0] + "\n" + ",\n".join(lines) + "\n" + " " * indent + flat[-1]


if __name__ == "__main__":
    for file in sorted(FOLDER.glob("*.json")):
        file.write_text(generated(file), encoding="utf-8")
