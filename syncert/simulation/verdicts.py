"""From the outcomes of single claims to the outcome of a simulation."""

from collections.abc import Mapping

from syncert.simulation.contract import Outcome


def outcome_of(*, confirmed: bool = True, contradicted: bool = False) -> Outcome:
    return Outcome.CONTRADICTED if contradicted else Outcome.CONFIRMED if confirmed else Outcome.UNDECIDED


def overall(outcomes: Mapping[str, Outcome], *, converged: bool | None) -> tuple[Outcome, list[str]]:
    """The worst outcome and the claims that have it. With no claim: whether the runs converged."""
    for worst in (Outcome.CONTRADICTED, Outcome.UNDECIDED, Outcome.CONFIRMED):
        if claims := [claim for claim, outcome in outcomes.items() if outcome is worst]:
            return worst, claims
    return Outcome.CONVERGED if converged else Outcome.NOT_CONVERGED, []
