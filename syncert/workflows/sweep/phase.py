"""The phase of a rate model: the most that is proven about where its runs end."""

from collections.abc import Set
from enum import StrEnum

from syncert.claims.conclusion import Property


class Phase(StrEnum):
    """From the most that can be proven to the least. A point has the first that is proven of it."""

    SETTLES = "settles"
    """Any two runs approach each other, whatever their starts."""
    MULTISTABLE = "multistable"
    LOCALLY_STABLE = "locally-stable"
    """An equilibrium is stable. Runs from further away may end elsewhere."""
    UNSTABLE = "unstable"
    """An equilibrium is unstable. A stable one may exist, though none is proven."""
    REFUTED = "refuted"
    """Some two runs never approach each other."""
    UNDECIDED = "undecided"

    @property
    def rank(self) -> int:
        """0 for undecided, and greater for each phase before it."""
        return _RANKS[self]


_RANKS = {phase: rank for rank, phase in enumerate(reversed(Phase))}
_PROVEN_BY = {
    Property.ENTRAINMENT: Phase.SETTLES,
    Property.MULTISTABILITY: Phase.MULTISTABLE,
    Property.LOCAL_STABILITY: Phase.LOCALLY_STABLE,
    Property.INSTABILITY: Phase.UNSTABLE,
}


def phase_of(certified: Set[Property], refuted: Set[Property], *, all_silent: bool) -> Phase:
    if all_silent:
        return Phase.SETTLES
    otherwise = Phase.REFUTED if Property.ENTRAINMENT in refuted else Phase.UNDECIDED
    return next((phase for shown, phase in _PROVEN_BY.items() if shown in certified), otherwise)
