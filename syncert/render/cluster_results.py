"""What a result adds about its clusters: which cells agree, their spreads, the least σ and the mean field."""

from collections.abc import Iterator

from syncert.claims.cluster_conclusions import ClusterAgreement, NeuronClusters
from syncert.errors import InputError
from syncert.figures import at_most, span
from syncert.models.rate import RateModel
from syncert.network.decimals import exact, nearest
from syncert.validation import listing
from syncert.workflows.claim_result import ClaimResult
from syncert.workflows.result import Result

HEADINGS = ("level", "proven spread", "measured", "cells")
_MOST_ROWS = 100
_BASE = "example:hou-mean-field"
"""A command needs a model to start from. Every number of this one's equations is then set anew."""


def certified(result: Result) -> tuple[ClaimResult, ClusterAgreement] | None:
    """The claim that proves something of clusters, and what."""
    shown = ((claim, claim.conclusion) for claim in result)
    return next(((claim, one) for claim, one in shown if isinstance(one, ClusterAgreement)), None)


def beside_failure(result: Result) -> list[str]:
    """Where the goal fails and another claim leads, the cells that agree all the same."""
    found = certified(result)
    if not found or found[0] is result.headline or found[1].trivial:
        return []
    return [f"{found[1].text} (by {found[0].id})."]


def advice(result: Result) -> Iterator[str]:
    model, shown = result.model, (certified(result) or (None, None))[1]
    if isinstance(shown, NeuronClusters) and shown.law and shown.spread:
        tolerance = result.goal.sync_tolerance
        wanted = f"a spread in x of {tolerance:g} (--sync-tolerance)"
        if (sigma := shown.law.least_sigma(tolerance)) is not None:
            yield f"By estimate, the least σ at which these bounds give {wanted} is {at_most(sigma)}."
        else:
            uneven = ", since the gap junctions between clusters are unequal" * bool(shown.law.forcing[1])
            yield f"No σ makes these bounds give {wanted}{uneven}."
    if shown and isinstance(model, RateModel) and model.activation.name == "sigmoid":
        yield from _mean_field(model, shown)


def _mean_field(model: RateModel, shown: ClusterAgreement) -> Iterator[str]:
    from syncert.analysis.mean_field.attraction import attracting_mean_field
    from syncert.models.mean_field import MeanFieldModel

    if (numbers := attracting_mean_field(model, shown)) is None:
        return
    floats = {key: float(f"{nearest(value):.15g}") for key, value in numbers.items()}
    try:
        MeanFieldModel.build(None, {}, floats)
    except InputError:  # the kind takes a narrower range of numbers
        return
    rounded = [key for key, value in numbers.items() if exact(floats[key]) != value]
    settings = " ".join(f"--set {key}={value!r}".removesuffix(".0") for key, value in floats.items())
    rounding = f", with {listing(rounded)} rounded to 15 digits" if rounded else ""
    yield (
        "The mean field is proven to attract the network: E and I each fall into step, and in step they obey "
        f"it exactly. To verify it{rounding}:"
    )
    yield f"  syncert verify {_BASE} {settings}" + f" --set kernel={model.kernel}" * (model.order > 1)


def rows(result: Result) -> tuple[list[tuple[str, str, str, str]], int]:
    """The table under `HEADINGS`, with the most telling clusters first; and how many are left off it."""
    found, network = certified(result), result.model.network
    if not found or network is None:
        return [], 0
    shown, simulated = found[1], result.simulation.details.get("clusters") if result.simulation else None
    names, informative, table = shown.clusters.names(network.labels), shown.informative, []
    for c in shown.ranking[:_MOST_ROWS].tolist():
        level = "not proven bounded" if shown.levels is None else span(shown.levels[0][c], shown.levels[1][c])
        spread = at_most(shown.spreads[c]) + ("" if informative[c] else " (no narrower)")
        seen = simulated[c]["measured"] if simulated else None
        table.append((level, spread, "–" if seen is None else f"{seen:.3g}", listing(names[c])))
    return table, len(names) - len(table)


def caption(result: Result) -> str:
    variable = "S" if isinstance(result.model, RateModel) else "x"
    how = "late in the runs" if result.simulation else "in runs, with --simulate"
    return (
        f"In the limit each cluster's {variable} lies within its level, and no two of its cells differ by "
        f"more than the proven spread. The measured one is their greatest difference {how}."
    )
