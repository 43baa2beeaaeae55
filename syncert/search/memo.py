"""What one search leaves for the next, such as a Perron vector. It only changes where a search starts."""

from typing import Any, Generic, TypeAlias, TypeVar

K = TypeVar("K")
V = TypeVar("V")


class Store(Generic[K, V]):
    """One typed table of a memo. A search declares its own, as a constant of its module."""

    def within(self, memo: "Memo") -> dict[K, V]:
        return memo.setdefault(self, {})


Memo: TypeAlias = dict[Store[Any, Any], dict[Any, Any]]
