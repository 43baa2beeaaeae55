"""One part of a batch, for one task of a job array."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from syncert.errors import InputError


@dataclass(frozen=True)
class Shard:
    number: int
    """From 1."""
    count: int

    @classmethod
    def of(cls, shard: str | tuple[int, int]) -> "Shard":
        text = "/".join(map(str, shard)) if isinstance(shard, tuple) else str(shard)
        match = re.fullmatch(r"(\d{1,9})/(\d{1,9})", text.strip())
        if not match or not 1 <= int(match[1]) <= int(match[2]):
            raise InputError(f"the shard is {text!r}, but should be K/N with K from 1 to N, such as 1/8")
        return cls(int(match[1]), int(match[2]))

    def __str__(self) -> str:
        return f"{self.number}/{self.count}"

    def select(self, names: Iterable[str]) -> list[str]:
        """Every Nth name, because neighbours tend to cost alike."""
        return list(names)[self.number - 1 :: self.count]
