"""JSON Schemas of proof objects. They document a proof's shape; only the checker says whether it is right."""

from syncert.types import Json


def named(name: str) -> Json:
    """A definition in the certificate's schema."""
    return {"$ref": f"#/$defs/{name}"}


NUMBER: Json = {"type": "number"}
FRACTION, VECTOR, MATRIX = named("fraction"), named("vector"), named("matrix")
UNKNOWNS = named("unknowns")
"""A value for each unknown of an LMI."""


def table(optional: Json | None = None, /, **required: Json) -> Json:
    return {
        "type": "object",
        "required": list(required),
        "properties": required | (optional or {}),
        "additionalProperties": False,
    }


def list_of(item: Json) -> Json:
    return {"type": "array", "items": item}


def either(*choices: Json) -> Json:
    return {"anyOf": list(choices)}
