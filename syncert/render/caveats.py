"""Sentences for a result that is true, but says less than it seems to."""

from collections.abc import Iterator

import numpy as np

from syncert.claims.certificate import Certificate
from syncert.claims.conclusion import Box, Property
from syncert.claims.finding import Status
from syncert.claims.goal import Goal
from syncert.claims.rate.family.bounds import Selves
from syncert.claims.rate.quantities import Quantities
from syncert.models import Model
from syncert.models.rate import RateModel
from syncert.models.rate.family import RateFamily
from syncert.network.regions import REGION, Populations
from syncert.workflows.result import Result


def of_model(model: Model) -> list[str]:
    """Warnings that hold whatever is proven."""
    if not isinstance(model, RateModel) or len(model.network) < 2:
        return []
    network = model.network
    W = model.weights.pattern if isinstance(model, RateFamily) else network.synapses
    if W.edges > np.count_nonzero(W.csr.diagonal()):
        return list(_of_regions(model)) if isinstance(network, Populations) else []
    lacks = "no edges between different cells" if W.edges else "no edges"
    gaps = ", since a rate model leaves out gap junctions" if network.gaps.edges else ""
    return [f"the model has {lacks}{gaps}, so whatever is proven is true of cells that never interact"]


def _of_regions(model: RateModel) -> Iterator[str]:
    """Keys that act on every edge, where the user may have meant the connectome alone."""
    if model.network.scale != 1:
        yield "the scale multiplies weights within regions too; regions.coupling is for those between them"
    if model.delays is not None and (declared := model.delays.declared) is not None:
        W, regions = model.network.synapses, np.array(model.network.annotations[REGION])
        local = regions[W.rows()] == regions[W.csr.indices]
        if (local & (declared.varying | (declared.constants > 0))).any():
            yield "dynamics.delay delays edges within regions too; regions.delay is for those between them"


def of_result(result: Result) -> list[str]:
    warnings = [f"Warning: {warning}." for warning in of_model(result.model)]
    if isinstance(result.model, RateModel):
        return [*warnings, *filter(None, [_whole_range(result)])]
    from syncert.render import kind_caveats

    return [*kind_caveats.of_result(result), *(of_goal(result.goal) if result.certified else ())]


def of_goal(goal: Goal) -> list[str]:
    if goal.kind != "mean-field" or goal.claims or goal.require or goal.expect:
        return []
    return [
        "The default goal says little: nearly every mean field has a stable state or oscillates. "
        "To test for one of the two, pass --require local-stability or --require oscillation."
    ]


def _whole_range(result: Result) -> str | None:
    model, box = result.model, result.headline and result.headline.conclusion
    if not (isinstance(model, RateModel) and isinstance(box, Box) and model.activation.bounded):
        return None
    if box.property is not Property.BOUNDED:  # it says more than its intervals do
        return None
    if isinstance(model, RateFamily):
        selves = Selves(model)
        top = selves.by_cell(selves.ceiling).near
    else:
        top = Quantities(model).ceiling.near
    widths = (box.interval[1] - box.interval[0]) / (1 if model.activation.non_negative else 2)
    if (widths < top * (1 - 1e-9)).any():
        return None
    return "That says nothing: each interval is the whole range that the activation allows."


def other_routes(result: Result) -> list[str]:
    """Under --method sdp, the claims that the solver did not decide."""
    settled = (Status.CERTIFIED, Status.CONDITIONAL, Status.NOT_MET)
    others = [claim.id for claim in result if claim.status in settled and not claim.by_solver]
    if result.method != "sdp" or not others:
        return []
    return [
        f"Despite --method sdp, the solver did not decide {', '.join(others)}: "
        f"{'it has' if len(others) == 1 else 'each has'} a checked proof by another route."
    ]


def of_certificate(certificate: Certificate, result: Result) -> tuple[str, ...]:
    """Where the check departs from what the file states."""
    lines = [
        f"The file states {entry.id} as {entry.status}, as an earlier release judged it; its proof shows "
        f"that it is {result[entry.id].status}."
        for entry in certificate.entries
        if result[entry.id].status is not entry.status
    ]
    if certificate.goal.expect and not result.goal.expect:
        lines.append(
            "The statuses that the file expects are set aside: they count only if no other goal or model is "
            "given, and they ask for a proof."
        )
    return tuple(lines)
