"""Writing a certificate: JSON, with its large arrays in a companion .npz file."""

from pathlib import Path
from typing import Any

import numpy as np

from syncert.claims.storage import REFERENCE, digest, plain
from syncert.runtime.files import replacing, write_json
from syncert.types import Json

LARGEST_INLINE = 50_000
"""An array with more entries goes to the companion file."""


def write(path: Path, document: Json) -> None:
    arrays: dict[str, Any] = {}

    def stored(array: Any) -> Any:
        if array.size <= LARGEST_INLINE:
            return array.tolist()
        name = next((name for name, known in arrays.items() if known is array), f"a{len(arrays)}")
        arrays[name] = array
        return {REFERENCE: name}

    document = plain(document, stored)
    if arrays:
        companion = path.with_name(f"{path.name.removesuffix('.json')}.arrays.npz")
        with replacing(companion) as scratch:
            np.savez(scratch, **arrays)
            document["arrays"] = {"file": companion.name, "sha256": digest(scratch)}
    write_json(path, document)
