"""The E / I₁ / I₂ partition."""

from dataclasses import dataclass

import numpy as np

from syncert.frozen import Frozen
from syncert.network.weights import Weights
from syncert.types import Indices, Mask

CLASSES = ("E", "I1", "I2", "mixed")


@dataclass(frozen=True, eq=False)
class Partition(Frozen):
    """Four masks over the cells. A cell's class is the sign of its outgoing weights.

    I₂ is the inhibitory cells that nothing inhibits, not even themselves; I₁ is the other inhibitory cells.
    """

    E: Mask
    I1: Mask
    I2: Mask
    mixed: Mask

    @classmethod
    def of(cls, weights: Weights, declared: Indices) -> "Partition":
        excites, inhibits = weights.column_signs
        inhibitory = ~excites & (inhibits | (declared < 0))
        mixed = excites & inhibits
        fed, inhibited = weights.row_lengths > 0, np.zeros(len(weights), bool)
        inhibited[fed] = np.minimum.reduceat(weights.csr.data, weights.csr.indptr[:-1][fed]) < 0
        return cls(~inhibitory & ~mixed, inhibitory & inhibited, inhibitory & ~inhibited, mixed)

    @property
    def I(self) -> Mask:  # noqa: E743
        return self.I1 | self.I2

    @property
    def core(self) -> Mask:
        """Every cell outside I₂."""
        return ~self.I2

    def __getitem__(self, name: str) -> Mask:
        mask: Mask = getattr(self, name)
        return mask

    def classes(self) -> list[str]:
        """The class of each cell, by name."""
        return [CLASSES[k] for k in np.argmax([self[name] for name in CLASSES], axis=0)]
