"""A conclusion that is still held as a sentence."""

from dataclasses import dataclass

from syncert.claims.conclusion import Conclusion, Limit, Property
from syncert.types import Json


@dataclass(frozen=True, eq=False)
class Stated(Conclusion):
    words: str = ""
    spread: float | None = None

    def shows(self, wanted: Property, tolerance: float) -> bool:
        return super().shows(wanted, tolerance) and (self.spread or 0) <= tolerance

    def to_json(self, labels: object) -> Json:
        return super().to_json(()) | ({} if self.spread is None else {"spread": self.spread})


def stated(shown: Property, text: str = "", limit: Limit | None = None, **rest: object) -> Stated:
    return Stated(shown, text, limit=limit, **rest)  # type: ignore[arg-type]
