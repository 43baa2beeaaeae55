"""Conclusions that several claims share."""

import numpy as np

from syncert.claims.conclusion import Property, Silence
from syncert.models.rate import RateModel
from syncert.types import Mask


def everyone(model: RateModel) -> Mask:
    return np.ones(len(model.network), bool)


def all_silent(model: RateModel) -> Silence:
    return Silence(Property.FULL_SYNC, everyone(model), covers_E=_has_E(model))


def core_silent(model: RateModel) -> Silence:
    return Silence(Property.PARTIAL_SYNC, model.network.partition.core, covers_E=_has_E(model))


def excitatory_silent(model: RateModel) -> Silence:
    parts = model.network.partition
    return Silence(Property.EXCITATORY_SILENCE, parts.E, mixed=tuple(model.network.names(parts.mixed)))


def strongest_silence(model: RateModel, silent: Mask) -> Silence | None:
    """The silence of all cells, of the core or of E, whichever is the first that `silent` covers."""
    candidates = (conclude(model) for conclude in (all_silent, core_silent, excitatory_silent))
    return next((shown for shown in candidates if shown.cells.any() and silent[shown.cells].all()), None)


def _has_E(model: RateModel) -> bool:
    return bool(np.count_nonzero(model.network.partition.E))
