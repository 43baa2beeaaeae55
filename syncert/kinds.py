"""The kinds of model. `models`, `search`, `simulation` and `render.plots` each match on one, exhaustively."""

from typing import Literal, TypeAlias, get_args

from syncert.errors import InputError
from syncert.validation import suggest

Kind: TypeAlias = Literal[
    "rate", "hindmarsh-rose", "mean-field", "stochastic-mean-field", "propofol-field", "burst-suppression"
]
KINDS: tuple[Kind, ...] = get_args(Kind)


def kind_named(name: object) -> Kind:
    for kind in KINDS:
        if isinstance(name, str) and name == kind:
            return kind
    raise InputError(f"unknown kind of model {name!r}; {suggest(str(name), KINDS)}")
