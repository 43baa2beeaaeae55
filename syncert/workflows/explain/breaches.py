"""The cells that break a hypothesis or a condition, worst first."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from syncert.claims.conclusion import Box
from syncert.claims.finding import Status
from syncert.claims.rate.quantities import Quantities
from syncert.models.rate import RateModel
from syncert.models.rate.family import RateFamily
from syncert.types import Floats, Mask
from syncert.workflows.claim_result import ClaimResult
from syncert.workflows.explanation import LISTED, Breach


def breaches(failing: Sequence[ClaimResult], model: RateModel) -> tuple[Breach, ...]:
    """One for each reason, since claims share hypotheses. Conditions come first, then whatever has a size."""
    by_reason: dict[str, list[ClaimResult]] = defaultdict(list)
    for claim in sorted(failing, key=lambda claim: claim.status is Status.NOT_APPLICABLE):
        if claim.finding.culprits is not None and claim.finding.culprits.any():
            by_reason[claim.reason].append(claim)
    found = [
        _breach(model, [claim.id for claim in claims], reason, culprits, claims[0].finding.excess)
        for reason, claims in by_reason.items()
        if (culprits := claims[0].finding.culprits) is not None
    ]
    return tuple(sorted((*found, *_active(failing, model)), key=lambda breach: breach.cells[0][1] is None))


def out_of_reach(model: RateModel) -> Mask:
    """Excitatory cells with no inhibitory synapse and at times a positive input. No claim silences them."""
    return np.asarray(_unopposed(model) & Quantities(model).v_max.positive())


def kept_active(model: RateModel) -> Mask:
    """Those whose input is always positive. For rectified f and no noise, they end above bT·f(v_min) > 0."""
    applies = model.activation.rectified and model.noise is None
    return np.asarray(_unopposed(model) & Quantities(model).v_min.positive() & applies)


def _unopposed(model: RateModel) -> Mask:
    """In a family, those that are so in every member."""
    excitatory, inhibition = model.network.partition.E, model.network.synapses.inhibition
    if isinstance(model, RateFamily):
        inhibition = model.weights.inhibition.most
        excitatory = excitatory & ~model.weights.either & ~inhibition.column_signs[0]
    return np.asarray(excitatory & (inhibition.row_lengths == 0))


def in_the_way(claim: ClaimResult) -> Mask:
    """The cells that break the claim's hypothesis or condition, or that its box leaves active."""
    culprits = claim.finding.culprits
    return culprits if culprits is not None and claim.conclusion is None else unsilenced(claim)


def unsilenced(claim: ClaimResult) -> Mask:
    """The excitatory cells that the claim's box, if it has one, leaves above 0."""
    model = claim.model
    assert isinstance(model, RateModel)
    if not (isinstance(claim.conclusion, Box) and model.activation.rectified):
        return np.zeros(len(model.network), bool)
    return np.asarray(model.network.partition.E & (claim.conclusion.interval[1] > 0))


def _active(failing: Sequence[ClaimResult], model: RateModel) -> Iterator[Breach]:
    for claim in failing:
        if isinstance(claim.conclusion, Box) and (active := unsilenced(claim)).any():
            hi = claim.conclusion.interval[1]
            yield _breach(model, [claim.id], "these excitatory cells are not proven silent", active, hi)


def _breach(
    model: RateModel, claims: list[str], reason: str, culprits: Mask, excess: Floats | None
) -> Breach:
    cells, labels = np.flatnonzero(culprits), model.network.labels
    sizes = np.full(len(cells), np.nan) if excess is None else excess[cells]
    worst = np.argsort(-sizes, kind="stable")[:LISTED]
    named = ((labels[cells[k]], float(sizes[k]) if np.isfinite(sizes[k]) else None) for k in worst)
    return Breach(tuple(claims), reason, len(cells), tuple(named))
