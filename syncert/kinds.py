"""The kinds of model. Each has a module of one name in every layer, imported only when it is used."""

from functools import cache
from importlib import import_module
from types import ModuleType

from syncert.errors import InputError
from syncert.validation import suggest

KINDS = (
    "rate",
    "hindmarsh-rose",
    "mean-field",
    "stochastic-mean-field",
    "propofol-field",
    "burst-suppression",
)

_imported = cache(import_module)


def module_of(package: str, kind: object) -> ModuleType:
    """The module of `package` that serves `kind`."""
    if not isinstance(kind, str) or kind not in KINDS:
        raise InputError(f"unknown kind of model {kind!r}; {suggest(str(kind), KINDS)}")
    return _imported(f"{package}.{kind.replace('-', '_')}")
