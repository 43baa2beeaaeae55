"""The model that a library call was given."""

import os

from syncert.errors import InputError
from syncert.models import Model
from syncert.models.features import RANGES


def as_model(model: Model | str | os.PathLike[str], *, strict: bool = False) -> Model:
    """With `strict`, a warning about how its network was read is an error."""
    if isinstance(model, str | os.PathLike):
        from syncert.readers.model_file import load_model

        return load_model(model, strict=strict)
    if not isinstance(model, Model):
        raise InputError(f"this needs a model, not a {type(model).__name__}; try syncert.RateModel(network)")
    if strict and model.network and model.network.provenance.warnings:
        raise InputError(
            f"strict allows no warning, but: {'. Also: '.join(model.network.provenance.warnings)}"
        )
    return model


def exact_model(model: Model, purpose: str) -> Model:
    """For work that would otherwise speak of a family's centre alone."""
    if RANGES in model.features:
        raise InputError(
            f"{purpose} needs one exact model, not a family; leave out the ranges, or pass its centre"
        )
    return model


def files_read(model: Model) -> list[str]:
    """What the model was read from, which no output may replace."""
    connectomes = model.network.provenance.files if model.network else ()
    return [name for name in (model.source, *connectomes) if name]
