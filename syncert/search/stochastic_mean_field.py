"""Proofs for the rectified mean fields. They are closed forms, so there is nothing to look for."""

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise

from syncert.claims.stochastic_mean_field.discontinuous import Start
from syncert.claims.stochastic_mean_field.drift import Drift
from syncert.models.stochastic_mean_field import StochasticMeanFieldModel
from syncert.runtime.budget import Budget
from syncert.search.attempt import Attempt


def search(obligation: Drift | Start, attempt: Attempt) -> None:
    if isinstance(obligation, Start):
        attempt.submit({"limit": list(map(str, obligation.limit))})
        return
    proof = {"invariants": [str(obligation.T), str(obligation.D)]}
    # A condition that fails has no limit to state; one that holds is refused without it.
    if not attempt.submit(proof):
        attempt.submit(proof | {"limit": list(map(str, obligation.limit))})


def landmarks(
    model_at: Callable[[float], StochasticMeanFieldModel], key: str, values: Sequence[float], budget: Budget
) -> Iterator[str]:
    """Where A − L is singular. That takes one exact value, which a sweep's grid would step over."""
    from scipy.optimize import brentq

    if model_at(values[0]).equation != "linear":
        return

    def determinant(value: float) -> float:
        budget.check()
        return float(model_at(value).determinant)

    for (lo, before), (hi, after) in pairwise((value, determinant(value)) for value in values):
        if not min(before, after) < 0 < max(before, after):
            continue
        root = brentq(determinant, lo, hi, xtol=1e-15 * (hi - lo))
        spellings = (float(f"{root:.{digits}g}") for digits in range(1, 15))
        exact = next((x for x in spellings if lo < x < hi and not model_at(x).determinant), None)
        if exact is None:
            yield f"A − L is singular near {key} = {root:.7g}; haddad-7 can hold at that one value only."
        elif Drift.of(model_at(exact)).semistable:
            yield f"A − L is singular and semistable at exactly {key} = {exact!r}, where haddad-7 holds."
