"""The Hopf points and folds along a sweep."""

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise

from syncert.claims.mean_field.hopf import Family
from syncert.models.mean_field import MeanFieldModel
from syncert.proofs.intervals import in_words
from syncert.runtime.budget import Budget
from syncert.search.mean_field import hopf_points, scan


def landmarks(
    model_at: Callable[[float], MeanFieldModel], key: str, values: Sequence[float], budget: Budget
) -> Iterator[str]:
    """The bifurcations along a sweep, in words."""
    family = Family(key, model_at, values[0], values[-1])
    marks = scan(family, values, budget)
    for point, _ in hopf_points(family, marks):
        yield (
            f"A Hopf point is proven between {key} = {point.lo!r} and {point.hi!r}, with angular frequency "
            f"{in_words(point.equilibrium.frequency_squared.sqrt(), 5)}."
        )
    for one, other in pairwise(marks):
        if len(one.equilibria) != len(other.equilibria):
            yield (
                f"The number of equilibria goes from {len(one.equilibria)} to {len(other.equilibria)} "
                f"between {key} = {one.value!r} and {other.value!r}, as at a fold."
            )
