"""What every kind of model has in common."""

import copy
import inspect
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from functools import wraps
from typing import Any, ClassVar, Self, cast

from syncert.errors import InputError
from syncert.frozen import Frozen, freeze
from syncert.kinds import Kind
from syncert.models.features import Feature
from syncert.network import Network
from syncert.types import Json
from syncert.validation import T, refuse_unknown, validate

_NOT_DYNAMICS = ("self", "network", "scale")


class Model(Frozen, ABC):
    """Dynamics, on a network where the kind has one. A model cannot be changed once it is made.

    The keywords of each kind's class are the keys of the model file's [dynamics] table.

    >>> model = syncert.load_model("example:hou-6cell")
    >>> model.kind, model.with_values({"dose": 2}).dose
    ('rate', 2.0)
    """

    kind: ClassVar[Kind]
    allows_ranges: ClassVar[bool] = False
    """Whether a model of this kind may stand for a family. Any other would be certified as if exact."""
    network: Network | None

    defaults: tuple[str, ...] = ()
    """Each default that was used, such as "tau = 1"."""
    notes: tuple[str, ...] = ()
    """What a reader of the verdict should know about the model, such as what it leaves out."""
    expect: Mapping[str, str] = freeze({})
    """The model file's [expect] table."""
    source: str | None = None
    lesion: Any = None
    """For a model from `syncert.ablate`, the `Lesion` that holds the intact model."""

    _given: Json
    """The keywords as they were passed, from which `with_values` builds a variant."""
    _finished = False

    def __init_subclass__(cls) -> None:
        cls.__init__ = _freezing(cls, cls.__init__)  # type: ignore[method-assign]

    def __init__(self, network: Network | None) -> None:
        if not isinstance(network, Network | None):
            raise InputError(
                f"a model needs a Network, not a {type(network).__name__}; "
                "make one with syncert.load or Network.from_matrix"
            )
        if network is not None and network.either is not None and not self.allows_ranges:
            raise InputError(
                f"a {self.kind} model needs every cell's sign, but {network.names(network.either)[0]!r} "
                "is of either sign; choose one with --sign or --unknown-sign"
            )
        self.network = network

    def __setattr__(self, name: str, value: object) -> None:
        if self._finished:
            raise AttributeError(f"a model cannot be changed; use with_values({{{name!r}: ...}})")
        vars(self)[name] = value

    def __repr__(self) -> str:
        return f"<{type(self).__name__}{'' if self.network is None else f' on {self.network!r}'}>"

    @property
    def features(self) -> frozenset[Feature]:
        """The terms that this model has, of those that a model of its kind may lack."""
        return frozenset()

    def ways_without(self, feature: Feature) -> tuple[Json, ...]:
        """Changes to the model file, each of which would remove `feature`."""
        return ()

    @abstractmethod
    def settings(self) -> Json:
        """The [dynamics] table with every default filled in, as JSON values and arrays.

        A certificate stores it, so it rebuilds this very model, and equal models have equal settings.
        """

    @classmethod
    def build(cls, network: Network | None, dynamics: Mapping[str, Any], changes: Mapping[str, Any]) -> Self:
        """The model of a [dynamics] table, with `changes` to dotted keys laid over it."""
        table = dict(dynamics)
        for key in sorted(changes, key=cls.precedence):
            cls.amend(table, key, changes[key])
        if reserved := table.keys() & _NOT_DYNAMICS:
            raise InputError(f"{reserved.pop()!r} is no key of [dynamics]; the scale belongs in [network]")
        return cls(network, **table)

    @classmethod
    def precedence(cls, key: str) -> tuple[int, int]:
        """Changes are made in this order, so that "tau.E" beats "tau"."""
        return key.count("."), 0

    @classmethod
    def amend(cls, dynamics: Json, key: str, value: Any) -> None:
        """Make one change to a [dynamics] table."""
        put(dynamics, key, value)

    def with_values(self, changes: Mapping[str, Any]) -> Self:
        """A copy with other values for "scale" or other keys, such as "tau.I" or "regions.long_to_E"."""
        if self.lesion is not None:
            return cast(Self, self.lesion.with_values(changes).from_file(self.source, self.expect))
        changes = {key.removeprefix("dynamics.").removeprefix("network."): v for key, v in changes.items()}
        network = self.network
        if regional := {key: changes.pop(key) for key in [*changes] if key.startswith("regions.")}:
            from syncert.network.regions import with_magnitudes

            network = with_magnitudes(network, regional)
        if "scale" in changes and network is not None:
            network = network.with_scale(changes.pop("scale"))
        return self.build(network, self._given, changes).from_file(self.source, self.expect)

    def from_file(self, source: str | None, expect: Mapping[str, str]) -> Self:
        """The same model, with the name and the [expect] table of its file."""
        other = object.__new__(type(self))
        vars(other).update(vars(self), source=source, expect=freeze(dict(expect)))
        return other


def _freezing(cls: type[Model], init: Callable[..., None]) -> Callable[..., None]:
    """`init`, made to name a misspelt keyword as a model file's error would, and to freeze the model."""
    parameters = inspect.signature(init).parameters
    takes_any = any(parameter.kind is parameter.VAR_KEYWORD for parameter in parameters.values())
    # A key that Python reserves, such as lambda, is the parameter lambda_. Both spellings are taken.
    known = {
        key: name for name in parameters if name not in _NOT_DYNAMICS for key in (name.rstrip("_"), name)
    }

    @wraps(init)
    def initialise(self: Model, /, *arguments: Any, **keywords: Any) -> None:
        if type(self) is not cls:  # called by a subclass, which freezes the model when it is done
            return init(self, *arguments, **keywords)
        self._given = {key: value for key, value in keywords.items() if key not in _NOT_DYNAMICS}
        if not takes_any:
            refuse_unknown(self._given, known, "dynamics")
        init(self, *arguments, **{known.get(key, key): value for key, value in keywords.items()})
        self.__setstate__(vars(self) | {"_given": copy.deepcopy(self._given), "_finished": True})
        return None

    return initialise


def table_of(schema: type[T], keywords: Mapping[str, Any]) -> T:
    """Those of a constructor's `keywords` that `schema` names, validated."""
    return validate(schema, {key: keywords[key] for key in schema.model_fields}, "dynamics")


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
