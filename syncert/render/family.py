"""A family of models, and one of its members, in words."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal

import numpy as np

from syncert.models import Model
from syncert.models.rate import RateModel
from syncert.models.rate.family import RateFamily, corners
from syncert.types import Floats, Json, Mask
from syncert.validation import listing


def ranges(family: RateFamily) -> str:
    """To follow "each network with". Every figure is as it was stated, so none is rounded."""
    *first, last = [*_ranges(family)] or ["the stated values"]
    return f"{', '.join(first)}{',' * (len(first) > 1)} and {last}" if first else last


def _ranges(family: RateFamily) -> Iterator[str]:
    weights = family.weights
    errors = [f"±{_plain(weights.count)} before scaling"] * bool(weights.count)
    errors += [f"±{percent(weights.share)}"] * bool(weights.share)
    within = " and then ".join(errors) + " (with no new edge or sign)" * bool(weights.count)
    if weights.hull is not None:
        beyond = f", or beyond them by {within}" if within else ""
        yield f"each weight between those of {weights.hull.animals} animals{beyond}"
    elif within:
        yield f"each weight within {within}"
    if either := family.network.names(weights.either):
        yield (
            f"either sign for each of {len(either):,} cells" if either[1:] else f"either sign for {either[0]}"
        )
    for name, read in (("τ", "stated_tau"), ("b", "stated_b")):
        ends = [(getattr(role.least, read), getattr(role.most, read)) for role in family.roles]
        if any((lo != hi).any() for lo, hi in ends):
            lo, hi = map(np.concatenate, zip(*ends, strict=True))
            one = not (np.ptp(lo) or np.ptp(hi) or (name == "τ" and family.stated_as_leak.any()))
            yield (
                f"each {name} from {_plain(lo[0])} to {_plain(hi[0])}"
                if one
                else f"each {name} in its stated range"
            )
    if family.tau_error:
        yield f"each τ within ±{percent(family.tau_error)}"
    if family.doses[0] != family.doses[1]:
        yield f"any dose from {_plain(family.doses[0])} to {_plain(family.doses[1])}"


def kept_classes(family: RateFamily) -> str:
    """A sentence to follow `ranges`, or nothing. Read from a file, a member could get other settings."""
    doubt, either, text = _may_change_class(family), family.weights.either, ""
    if names := family.network.names(doubt & ~either):
        keeps = "keep their classes" if names[1:] else "keeps its class"
        text += f" In all of them {listing(names, 3)} {keeps} and settings, whatever the edges would imply."
    if names := family.network.names(doubt & either):
        keeps = "each keep" if names[1:] else "keeps"
        text += (
            f" When inhibitory, {listing(names, 3)} {keeps} the settings of one class, I₁ or I₂, "
            "whatever the edges would imply."
        )
    return text


def _may_change_class(family: RateFamily) -> Mask:
    """Other than by a cell of either sign being E or I."""
    weights, parts = family.weights, family.network.partition
    excitation, inhibition, lasts = weights.excitation, weights.inhibition, weights.share < 1
    in_doubt = (inhibition.most.row_lengths > 0) & ~((inhibition.least.row_lengths > 0) & lasts)
    stays_mixed = excitation.least.column_signs[0] & inhibition.least.column_signs[0] & lasts
    return np.asarray(
        ((parts.I | weights.either) & in_doubt)
        | (parts.E & ~weights.either & inhibition.most.column_signs[0])
        | (parts.I & excitation.most.column_signs[0])
        | (parts.mixed & ~stays_mixed)
    )


def to_json(family: RateFamily) -> Json:
    weights = family.weights
    return {
        "text": ranges(family),
        "weights": weights.share,
        "counts": weights.count,
        "tau": family.tau_error,
        "dose": list(family.doses),
        "animals": 1 if weights.hull is None else weights.hull.animals,
        "either": family.network.names(weights.either),
    }


def member(family: Model, model: Model) -> str:
    """How a member differs from the centre."""
    assert isinstance(family, RateFamily)
    assert isinstance(model, RateModel)
    either, centre = family.weights.either, family.centre
    flipped = either & model.network.partition.I
    parts = [*_weights(family, model)]
    if either.any():
        names = family.network.names(flipped)
        signs = "every cell of either sign " + ("inhibitory" if names else "excitatory")
        parts.append(signs if len(names) in (0, either.sum()) else f"{listing(names, 4)} inhibitory")
    middle = family.member(replace(corners.choose(family, inhibitory=flipped), dose=model.dose))
    slower = np.where(np.isclose(model.tau, middle.tau, rtol=1e-15, atol=0), 0, model.tau - middle.tau)
    parts += [*_moved("τ", slower), *_moved("b", model.stated_b - middle.stated_b)]
    if family.doses[0] != family.doses[1] or model.dose != centre.dose:
        parts.append(f"dose {_plain(model.dose)}")
    return ", ".join(parts) or "the family's centre"


def _weights(family: RateFamily, model: RateModel) -> Iterator[str]:
    stated, own = family.centre.network, model.network
    if own.scale != stated.scale:
        yield f"scale {_plain(own.scale)}"
    if own.synapses is stated.synapses:
        return
    growth = (abs(own.synapses.csr) - abs(stated.synapses.csr)).tocsr()
    growth.eliminate_zeros()
    counts = [(int((way * growth.data > 0).sum()), word) for way, word in ((1, "stronger"), (-1, "weaker"))]
    opposed = (own.synapses.csr.sign() * stated.synapses.csr.sign() < 0).nonzero()[1]
    counts.append((int((~family.weights.either[opposed]).sum()), "of the other sign"))
    if changed := [f"{count:,} weight{'s' * (count > 1)} {word}" for count, word in counts if count]:
        yield " and ".join(changed)


def _moved(name: str, change: Floats) -> Iterator[str]:
    counts = [(int((way * change > 0).sum()), word) for way, word in ((1, "higher"), (-1, "lower"))]
    if moved := [f"{word} in {count:,}" for count, word in counts if count]:
        yield f"{name} {' and '.join(moved)} of the cells"


def percent(share: float) -> str:
    return f"{(Decimal(repr(share)) * 100).normalize():f}%"


def _plain(value: float) -> str:
    return repr(float(value)).removesuffix(".0")
