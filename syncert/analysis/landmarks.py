"""Values along a sweep at which the dynamics change, such as Hopf points and folds."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from syncert.kinds import Kind
from syncert.runtime.budget import Budget


def landmarks(
    kind: Kind, model_at: Callable[[float], Any], key: str, values: Sequence[float], budget: Budget
) -> Iterator[str]:
    """A sentence for each that is found as `key` runs through `values`."""
    match kind:
        case "mean-field":
            from syncert.analysis.mean_field import landmarks as mean_field

            return mean_field.landmarks(model_at, key, values, budget)
        case "stochastic-mean-field":
            from syncert.analysis import stochastic_mean_field

            return stochastic_mean_field.landmarks(model_at, key, values, budget)
        case "propofol-field":
            from syncert.analysis.propofol_field import landmarks as field

            return field.landmarks(model_at, key, values, budget)
    return iter(())
