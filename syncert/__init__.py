"""Machine-checked proofs that a neural network's activity synchronizes."""

import re
from importlib import import_module
from pathlib import Path
from typing import Any

from syncert.version import VERSION as __version__  # noqa: N811

# Type checkers read the public names from the stub. Each is imported on first use, so start-up stays quick.
_STUB = Path(__file__).with_suffix(".pyi").read_text(encoding="utf-8")
_HOMES = {name: module for module, name in re.findall(r"^from (\S+) import (\w+) as", _STUB, re.MULTILINE)}

__all__ = ["__version__", *_HOMES]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return globals().setdefault(name, getattr(import_module(_HOMES[name]), name))


def __dir__() -> list[str]:
    return sorted(__all__)
