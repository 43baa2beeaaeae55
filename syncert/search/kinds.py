"""The search of each kind of model, imported on first use."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any

from syncert.claims.checker import Case
from syncert.claims.claim import AnyClaim
from syncert.kinds import Kind
from syncert.models import Model
from syncert.proofs.lmi import Lmi
from syncert.proofs.proof import Proof
from syncert.search.attempt import Attempt
from syncert.types import Json


@dataclass(frozen=True)
class Searcher:
    search: Callable[[Any, Attempt], object]
    """Submits proofs of an obligation."""
    matrices: Callable[[Case, Proof], Json] | None = None
    """The paper's matrices that an accepted proof stands for."""
    complete: Callable[[Case, Json, float, Callable[[], Proof]], Proof] | None = None
    """A whole proof around a user's solution of the claim's LMI at some rate. It may ask for search's own."""
    lmis: Callable[[AnyClaim, Model, float], Iterator[Lmi] | None] = lambda claim, *given: claim.lmis(*given)
    """What a user's matrices must satisfy before a proof is built around them."""


@cache
def searcher(kind: Kind) -> Searcher:
    match kind:
        case "rate":
            from syncert.search import rate

            return Searcher(rate.search, rate.matrices, rate.complete)
        case "hindmarsh-rose":
            from syncert.search import hindmarsh_rose
            from syncert.search.hindmarsh_rose import own_matrices

            return Searcher(
                hindmarsh_rose.search, hindmarsh_rose.matrices, own_matrices.complete, own_matrices.lmis
            )
        case "mean-field":
            from syncert.search import mean_field

            return Searcher(mean_field.search)
        case "stochastic-mean-field":
            from syncert.search import stochastic_mean_field

            return Searcher(stochastic_mean_field.search)
        case "propofol-field":
            from syncert.search import propofol_field

            return Searcher(propofol_field.search)
        case "burst-suppression":
            # Closed forms, which the checker evaluates.
            return Searcher(lambda _, attempt: attempt.submit({}))
