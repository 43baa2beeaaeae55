"""Values along a sweep at which the dynamics change, such as Hopf points and folds."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from syncert.runtime.budget import Budget


def landmarks(
    kind: str, model_at: Callable[[float], Any], key: str, values: Sequence[float], budget: Budget
) -> Iterator[str]:
    """A sentence for each that is found as `key` runs through `values`."""
    match kind:
        case "mean-field":
            from syncert.analysis.mean_field.landmarks import landmarks as find
        case "stochastic-mean-field":
            from syncert.analysis.stochastic_mean_field import landmarks as find  # type: ignore[assignment]
        case "propofol-field":
            from syncert.analysis.propofol_field.landmarks import landmarks as find  # type: ignore[assignment]
        case _:
            return iter(())
    return find(model_at, key, values, budget)
