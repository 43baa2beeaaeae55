"""A bound on work that depends on the network's size and not on the machine, so that results repeat."""

from dataclasses import dataclass

from syncert.errors import Undecided
from syncert.network import Network
from syncert.runtime.budget import Budget


@dataclass(frozen=True)
class Cost:
    """In edges visited: an overhead that small networks pay in full, and passes over the network."""

    overhead: float
    passes: float


HYPOTHESES = Cost(3e5, 2)
GAIN = Cost(4e6, 60)
SWEEP = Cost(1e6, 10)
ROUGH_SWEEP = Cost(2e4, 2)


def solving(cells: int) -> Cost:
    """One call of an SDP solver."""
    return Cost(1e7 + 1e3 * cells**3, 0)


TO_MEND, FOR_MARGINS, FOR_LESIONS, FOR_PINNING = 1e9, 4e8, 4e8, 1e9


class Spent(Exception):
    """The allowance or the time limit has run out."""


class Allowance:
    def __init__(self, work: float, network: Network, budget: Budget) -> None:
        self.budget, self.refused = budget, False
        self._left, self._size = work, network.edges + 20 * len(network)

    def require(self, cost: Cost, times: float = 1) -> None:
        """Raise `Spent` unless so much work is left."""
        try:
            self.budget.check()
            if not times or self._work(cost, times) <= self._left:
                return
        except Undecided:
            pass
        self.refused = True
        raise Spent

    def charge(self, cost: Cost, times: float = 1) -> None:
        self._left -= self._work(cost, times)

    def _work(self, cost: Cost, times: float) -> float:
        return times * (cost.overhead + cost.passes * self._size)
