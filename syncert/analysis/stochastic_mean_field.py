"""The value along a sweep at which the linear mean field has a line of equilibria."""

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise

from syncert.claims.stochastic_mean_field.drift import Drift
from syncert.models.stochastic_mean_field import StochasticMeanFieldModel
from syncert.runtime.budget import Budget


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
