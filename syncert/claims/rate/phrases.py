"""Conclusions that several claims share."""

import numpy as np

from syncert.claims.finding import Conclusion, Limit, Property
from syncert.models.rate import RateModel
from syncert.types import Mask
from syncert.validation import listing


def counted(cells: Mask, what: str = "") -> str:
    """Such as "all 4 core cells", or "the one core cell"."""
    n = int(np.count_nonzero(cells))
    return f"the one {what}cell" if n == 1 else f"all {n:,} {what}cells"


def falls_silent(cells: Mask, what: str = "") -> str:
    subject = counted(cells, what)
    return f"{subject[0].upper()}{subject[1:]} {'falls' if np.count_nonzero(cells) == 1 else 'fall'} silent"


def all_silent(model: RateModel) -> Conclusion:
    return Conclusion(
        Property.FULL_SYNC, falls_silent(everyone(model)), Limit.SILENCE, covers_E=_has_E(model)
    )


def core_silent(model: RateModel) -> Conclusion:
    core = model.network.partition.core
    text = falls_silent(core) if core.all() else f"{falls_silent(core, 'core ')}: every cell outside I₂"
    return Conclusion(Property.PARTIAL_SYNC, text, Limit.SILENCE, core, covers_E=_has_E(model))


def excitatory_silent(model: RateModel) -> Conclusion:
    parts = model.network.partition
    text = falls_silent(parts.E, "excitatory ")
    if parts.mixed.any():
        text += f"; this does not cover the mixed cells {listing(model.network.names(parts.mixed))}"
    return Conclusion(Property.EXCITATORY_SILENCE, text, Limit.SILENCE, parts.E)


def _has_E(model: RateModel) -> bool:
    return bool(np.count_nonzero(model.network.partition.E))


def everyone(model: RateModel) -> Mask:
    return np.ones(len(model.network), bool)
