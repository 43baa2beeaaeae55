"""What earlier Perron searches on a matrix tell the next one."""

from dataclasses import dataclass, field, replace

import numpy as np

from syncert.network import Weights
from syncert.proofs.rounding import EPSILON
from syncert.search.memo import Memo, Store
from syncert.search.power import normalised
from syncert.search.wide import Wide
from syncert.types import Floats, Json

_RECENT = 8


@dataclass(frozen=True, eq=False)
class Perron:
    lo: float
    hi: float
    u: Floats
    """Positive, with Ku ≤ hi·u within each component."""
    witness: Floats
    """Not negative, and not 0 unless lo is, with K·witness ≥ lo·witness."""
    tops: Floats
    """An upper bound on the radius of each component."""
    wide_u: Wide | None = None
    wide_witness: Wide | None = None
    """The true vectors, where they span too many decades for `u` and `witness` to be more than sketches."""
    by_component: bool = True
    """False if the components were never found, so that `tops` only repeats `hi`."""

    def upper(self) -> Json:
        """The proof of `hi`."""
        wide = self.wide_u
        return {"upper": self.hi} | (
            {"u": wide.mantissas, "u_exponents": wide.exponents} if wide else {"u": self.u}
        )


@dataclass
class Hints:
    """For K = diag(d)·W, with one W and any d."""

    known: list[tuple[Floats, Perron]] = field(default_factory=list)
    part: tuple[Floats, float] | None = None
    """The Perron vector and radius of a large principal part of K, with 0 for the other cells."""
    stalled: bool = False
    """Power steps were not enough for an earlier search."""
    strong: Weights | None = None
    """W without its weak edges, if that splits a component on which Arnoldi's method is slow."""

    @classmethod
    def on(cls, W: Weights, memo: Memo) -> "Hints":
        return _HINTS.within(memo).setdefault(W, cls())

    def add(self, d: Floats, found: Perron) -> None:
        self.known = [*self.known[:1], *self.known[1:][-_RECENT:], (d, found)]

    def nearest(self, d: Floats) -> tuple[Floats, Perron] | None:
        """The search whose d was most nearly proportional to this, and the quotient of the two.

        Of several, it is the newest, since that began where the others ended.
        """
        quotients = [(d / earlier, found) for earlier, found in reversed(self.known)]
        return min(quotients, key=lambda entry: round(entry[0].max() / entry[0].min(), 12), default=None)

    def start(self, W: Weights, d: Floats) -> Floats:
        """For a first search."""
        if self.part is None:
            return np.ones(len(W))
        x, radius = self.part
        x = np.where(x > 0, x, d * W.product(x) / radius)
        return normalised(np.where(x > 0, x, x[x > 0].min()))


_HINTS = Store[Weights, Hints]()


def rescaled(found: Perron, quotient: Floats) -> Perron | None:
    """The bounds that the same vectors give if every row of K is multiplied by one number, up to rounding."""
    least, most = float(quotient.min()) * (1 - 8 * EPSILON), float(quotient.max()) * (1 + 8 * EPSILON)
    lo, hi = found.lo * least, found.hi * most
    # Far from 1, underflow would need more room than the earlier search left.
    if not (most < least * (1 + 1e-14) and min(lo, found.lo) > 1e-20 and hi < 1e20):
        return None
    return replace(found, lo=lo, hi=hi, tops=found.tops * most)
