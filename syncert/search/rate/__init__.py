"""Search for the obligations of rate networks."""

from syncert.claims.rate.all_pairs import CentredNorm
from syncert.claims.rate.clusters import Grouping
from syncert.claims.rate.delay_noise import MeanSquare
from syncert.claims.rate.entrainment import Contraction
from syncert.claims.rate.envelope import EnvelopeIteration
from syncert.claims.rate.equilibrium import SteadyStates
from syncert.claims.rate.inhibition import NoPositiveRow
from syncert.claims.rate.multistability import SingularLoop
from syncert.claims.rate.sector import SectorCondition
from syncert.claims.rate.small_gain import SmallGain
from syncert.models.features import RANGES
from syncert.search.attempt import Attempt
from syncert.search.rate import (
    centred_norm,
    clusters,
    contraction,
    envelope,
    equilibrium,
    mean_square,
    sector,
    singular_loop,
    small_gain,
)
from syncert.search.rate.own_matrices import complete
from syncert.search.rate.paper_matrices import matrices

__all__ = ["complete", "matrices", "search"]


def search(obligation: object, attempt: Attempt) -> None:
    if RANGES in attempt.case.model.features:
        from syncert.search.rate import family

        family.search(obligation, attempt, _by_type, search)
    else:
        _by_type(obligation, attempt)


def _by_type(obligation: object, attempt: Attempt) -> None:
    match obligation:
        case SmallGain():
            small_gain.search(obligation, attempt)
        case NoPositiveRow():
            attempt.submit({})
        case SingularLoop():
            singular_loop.search(obligation, attempt)
        case MeanSquare():
            mean_square.search(obligation, attempt)
        case EnvelopeIteration():
            envelope.search(obligation, attempt)
        case CentredNorm():
            centred_norm.search(obligation, attempt)
        case Contraction():
            contraction.search(obligation, attempt)
        case SectorCondition():
            sector.search(obligation, attempt)
        case SteadyStates():
            equilibrium.search(obligation, attempt)
        case Grouping():
            clusters.search(obligation, attempt, search)
        case _:
            raise TypeError(f"no search is registered for {type(obligation).__name__}")
