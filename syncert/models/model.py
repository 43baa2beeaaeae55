"""What every kind of model has in common."""

import copy
from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any, ClassVar, Self

from syncert import kinds
from syncert.errors import InputError
from syncert.network import Network
from syncert.types import Json


class Model(ABC):
    """Dynamics, on a network where the kind has one. Attributes can be set once and never changed.

    A subclass takes `(network, **dynamics)`, with the keys of the model file's [dynamics] table, and its
    module names it `MODEL`.
    """

    kind: ClassVar[str]
    network: Network | None

    defaults: tuple[str, ...] = ()
    """Each default that was used, such as "tau = 1"."""
    notes: tuple[str, ...] = ()
    """What a reader of the verdict should know about the model, such as what it leaves out."""
    expect: Mapping[str, str] = {}
    """The model file's [expect] table."""
    source: str | None = None

    def __init__(self, network: Network | None, dynamics: Mapping[str, Any]) -> None:
        if not isinstance(network, Network | None):
            raise InputError(
                f"a model needs a Network, not a {type(network).__name__}; "
                "make one with syncert.load or Network.from_matrix"
            )
        self.network = network
        self._given = copy.deepcopy(dict(dynamics)) if dynamics else {}

    def __setattr__(self, name: str, value: object) -> None:
        if name in vars(self):
            raise AttributeError(f"a model cannot be changed; use with_values({{{name!r}: ...}})")
        super().__setattr__(name, value)

    def __repr__(self) -> str:
        return f"<{type(self).__name__}{'' if self.network is None else f' on {self.network!r}'}>"

    @abstractmethod
    def settings(self) -> Json:
        """The [dynamics] table with everything spelt out, as JSON values and arrays.

        A certificate stores it, so it rebuilds this very model, and equal models have equal settings.
        """

    @classmethod
    def build(cls, network: Network | None, dynamics: Mapping[str, Any], changes: Mapping[str, Any]) -> Self:
        """The model of a [dynamics] table, with `changes` to dotted keys laid over it."""
        table = dict(dynamics)
        for key in sorted(changes, key=cls.precedence):
            cls.amend(table, key, changes[key])
        if reserved := {"self", "network", "scale"} & table.keys():
            raise InputError(f"{reserved.pop()!r} is no key of [dynamics]; the scale belongs in [network]")
        return cls(network, **table)

    @classmethod
    def precedence(cls, key: str) -> tuple[int, int]:
        """Changes are made in this order, so that "tau.E" beats "tau"."""
        return key.count("."), 0

    @classmethod
    def amend(cls, dynamics: Json, key: str, value: Any) -> None:
        put(dynamics, key, value)

    def with_values(self, changes: Mapping[str, Any]) -> Self:
        """A copy with other values for "scale" or keys of [dynamics], such as "dose" or "tau.I"."""
        changes = {key.removeprefix("dynamics.").removeprefix("network."): v for key, v in changes.items()}
        network = self.network
        if "scale" in changes and network is not None:
            network = network.with_scale(changes.pop("scale"))
        other = self.build(network, self._given, changes)
        other.expect, other.source = self.expect, self.source
        return other


def model_class(kind: object) -> type[Model]:
    found: type[Model] = kinds.module_of("syncert.models", kind).MODEL
    return found


def put(table: Json, key: str, value: Any) -> None:
    """Set a dotted key, copying the tables on the way so that their owners see no change."""
    head, _, rest = key.partition(".")
    if not rest:
        table[head] = value
        return
    inner = table.get(head, {})
    if not isinstance(inner, Mapping):
        raise InputError(f"cannot set {key}, because {head} is not a table; set {head} itself")
    table[head] = dict(inner)
    put(table[head], rest, value)
