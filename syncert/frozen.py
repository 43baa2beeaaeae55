"""Values that cannot be changed, down to their arrays.

Search and the checker read the same model. Were it writable, a slip in search could change what is checked.
"""

from collections.abc import Callable, Mapping
from functools import cached_property, wraps
from typing import Any, NoReturn, TypeVar

import numpy as np

T = TypeVar("T")
A = TypeVar("A", bound=np.ndarray[Any, Any])

_SCALARS = {str, int, float, bool, type(None)}


def _refuse(self: object, *_: object, **__: object) -> NoReturn:
    raise TypeError(f"a {type(self).__name__} cannot be changed; work on a copy")


class FrozenDict(dict[Any, Any]):
    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    def __reduce__(self) -> tuple[Any, ...]:
        return freeze, (dict(self),)


class FrozenList(list[Any]):
    __setitem__ = __delitem__ = __iadd__ = __imul__ = _refuse
    append = clear = extend = insert = pop = remove = reverse = sort = _refuse

    def __reduce__(self) -> tuple[Any, ...]:
        return freeze, (list(self),)


class Frozen:
    """A base that refuses assignment. As a dataclass, and when unpickled, it freezes what it holds."""

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"a {type(self).__name__} cannot be changed")

    def __delattr__(self, name: str) -> None:
        raise AttributeError(f"a {type(self).__name__} cannot be changed")

    def __post_init__(self) -> None:
        self.__setstate__(vars(self))

    def __setstate__(self, state: dict[str, Any]) -> None:
        fields = vars(self)
        for name, value in state.items():
            fields[name] = value if type(value) in _SCALARS else freeze(value)


def read_only(array: A) -> A:
    """`array` without a copy, for an owner who gives it up. Unlike a cleared flag, this cannot be undone."""
    array.flags.writeable = False
    return np.asarray(array.data)  # type: ignore[return-value]


def freeze(value: T) -> T:
    """An immutable equal of `value`, sharing no array or container with it. Other objects are kept."""
    frozen: Any = value
    if type(value) in _SCALARS or isinstance(value, Frozen):
        return value
    if isinstance(value, np.ndarray):
        if value.dtype.kind not in "biuf":
            frozen = freeze(value.tolist())
        elif not (isinstance(value.base, memoryview) and value.base.readonly):
            frozen = read_only(np.array(value))
    elif isinstance(value, Mapping):
        frozen = FrozenDict({key: freeze(item) for key, item in value.items()})
    elif isinstance(value, list):
        frozen = FrozenList(value if set(map(type, value)) <= _SCALARS else map(freeze, value))
    elif type(value) is tuple:
        frozen = value if set(map(type, frozen)) <= _SCALARS else tuple(map(freeze, frozen))
    return frozen  # type: ignore[no-any-return]


def derived(compute: Callable[[Any], T]) -> "cached_property[T]":
    """A cached property whose value is frozen."""
    return cached_property(wraps(compute)(lambda self: freeze(compute(self))))
