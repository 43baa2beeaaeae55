"""The conclusion that a rate network has certain equilibria."""

import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass

import numpy as np

from syncert.claims.conclusion import Conclusion, Property, Scope
from syncert.frozen import Frozen
from syncert.models.rate import RateModel
from syncert.types import Floats, Json


@dataclass(frozen=True, eq=False)
class Basin(Frozen):
    radius: float
    """Every run that starts within this Euclidean distance returns. The alpha kernel's state is (S, τu)."""
    metric: Floats
    """No run gets further than it started in this norm: √(zᵀPz) for a matrix, max abs(z)/u for a vector."""
    rate: float
    """The distance in that norm shrinks at least at this rate."""


@dataclass(frozen=True, eq=False)
class Equilibrium(Frozen):
    state: Floats
    """An approximation of S."""
    interval: tuple[Floats, Floats]
    """Proven bounds on S."""
    stable: bool | None = None
    """None if neither is proven."""
    rate: float | None = None
    """Runs that start near enough stay within C·exp(−rate·t) of it."""
    basin: Basin | None = None
    eigenvalue: complex | None = None
    """The leading eigenvalue, as search found it. It is evidence, which the checker does not verify."""

    @property
    def active(self) -> int:
        """How many cells are proven not to rest at 0."""
        return int(np.count_nonzero((self.interval[0] > 0) | (self.interval[1] < 0)))

    @property
    def frequency(self) -> float | None:
        """That of the leading eigenvalue, in cycles per unit of time. It too is evidence."""
        return None if self.eigenvalue is None else abs(self.eigenvalue.imag) / (2 * math.pi)

    def to_json(self, labels: Sequence[str]) -> Json:
        value, (lo, hi) = self.eigenvalue, self.interval
        evidence = None
        if value is not None:
            evidence = {"leading_eigenvalue": [value.real, value.imag], "frequency": self.frequency}
        return {
            "stable": self.stable,
            "active": self.active,
            "rate": self.rate,
            "basin": self.basin and self.basin.radius,
            "state": dict(zip(labels, self.state.tolist(), strict=True)),
            "error": 2 * float(np.maximum(hi - self.state, self.state - lo).max()),
            "evidence": evidence,
        }


@dataclass(frozen=True, eq=False)
class Equilibria(Conclusion):
    """These distinct equilibria exist. There may be others."""

    found: tuple[Equilibrium, ...]
    _: KW_ONLY
    delayed: bool = False
    """A run then starts near an equilibrium only if its whole history is near."""
    alpha_kernel: bool = False
    """Distances are then those of (S, τu), and not of S alone."""

    @classmethod
    def of(cls, model: RateModel, found: Sequence[Equilibrium]) -> "Equilibria | None":
        """With the first property that they show; None if they show none."""
        if not (shown := _properties(found)):
            return None
        # The rate is said of every stable one, and one that has none may be the slowest.
        rate = min((one.rate or 0.0 for one in found if one.stable), default=0.0)
        return cls(
            shown[0],
            tuple(found),
            rate=rate or None,
            scope=Scope.LOCALLY,
            delayed=model.delays is not None,
            alpha_kernel=model.kernel == "alpha",
        )

    def shows(self, wanted: Property, tolerance: float) -> bool:
        return wanted in _properties(self.found)

    def to_json(self, labels: Sequence[str]) -> Json:
        return super().to_json(labels) | {
            "properties": [str(shown) for shown in _properties(self.found)],
            "equilibria": [one.to_json(labels) for one in self.found],
        }


def _properties(found: Sequence[Equilibrium]) -> list[Property]:
    verdicts = [one.stable for one in found]
    holds = {
        Property.MULTISTABILITY: verdicts.count(True) > 1,
        Property.LOCAL_STABILITY: True in verdicts,
        Property.INSTABILITY: False in verdicts,
    }
    return [shown for shown, true in holds.items() if true]
