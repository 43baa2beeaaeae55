"""A model with some cells removed.

Every setting is worked out on the intact network, and the cells are removed last. So a list with an entry for
each cell, a cell's name, a class such as I₁ and the inputs that hold a resting state all mean what they did.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any, TypeVar, cast

import numpy as np

from syncert.errors import InputError
from syncert.frozen import Frozen, freeze
from syncert.models.hindmarsh_rose import HindmarshRoseModel, by_row_sums
from syncert.models.model import Model
from syncert.models.rate import RateModel
from syncert.network import Network, Weights
from syncert.network.ablation import among, edges_among, without
from syncert.types import Json, Mask
from syncert.validation import brief, listing

M = TypeVar("M", bound=Model)

_SHARED = ("delay", "noise", "clusters", "uncertainty")
"""The settings of a rate model that may hold lists, but not of one entry for each cell."""


@dataclass(frozen=True, eq=False)
class Lesion(Frozen):
    """What an ablated model was made from."""

    intact: Model
    kept: Mask
    network: Network
    """What is left of the intact network."""
    choices: tuple[str, ...]
    """The words that chose the cells."""

    @property
    def cells(self) -> list[str]:
        """The cells that were removed, now and by earlier ablations."""
        assert self.intact.network is not None
        return [
            *(self.intact.lesion.cells if self.intact.lesion else ()),
            *self.intact.network.names(~self.kept),
        ]

    def with_values(self, changes: Mapping[str, Any]) -> Model:
        """The change is made to the intact model."""
        intact = self.intact.with_values(changes)
        before, after = self.intact.network, intact.network
        assert before is not None
        assert after is not None
        if after.synapses is before.synapses:  # so that a sweep shares what was derived from the weights
            network = self.network.with_scale(after.scale)
        else:
            network = replace(among(after, self.kept), provenance=self.network.provenance)
        return _lesioned(replace(self, intact=intact, network=network))


def ablate(model: M, cells: str | Iterable[Any], *, strict: bool = False) -> M:
    """The model without these cells. The others keep their weights, signs, time constants and inputs.

    `cells` are names, ranges, patterns or conditions, as for `load`; or an array with a truth for each cell.
    With `strict`, a doubt about them is an error.

    >>> worm = syncert.load_model("example:celegans")
    >>> len(worm.network), len(syncert.ablate(worm, "AVA*").network)
    (279, 277)
    """
    if not isinstance(model, Model):
        raise InputError(
            f"ablate needs a model, not a {type(model).__name__}; for a file, use load(ablate=…)"
        )
    if not isinstance(cells, Iterable) or isinstance(cells, Mapping):
        raise InputError(f"network.ablate is {brief(cells)}, but should be a list of names")
    if model.network is None:
        raise InputError(f"a {model.kind} model has no cells to ablate; leave out --ablate")
    mask = cells if isinstance(cells, np.ndarray) and cells.dtype == bool else None
    if mask is not None and mask.shape != (len(model.network),):
        raise InputError(f"a mask should have one entry for each of the {len(model.network):,} cells")
    words = model.network.names(mask) if mask is not None else [cells] if isinstance(cells, str) else cells
    choices = tuple(filter(None, map(str, words)))
    if not choices:
        return model
    network, kept = without(model.network, choices if mask is None else mask, strict=strict)
    return cast(M, _lesioned(Lesion(model, kept, network, choices)))


def _lesioned(lesion: Lesion) -> Model:
    intact, kept, network = lesion.intact, lesion.kept, lesion.network
    settings = dict(intact.settings())
    notes = [f"Ablated: {listing(lesion.cells, 6)}."] if lesion.cells else []
    if "clusters" in settings:
        left = set(network.labels)
        settings["clusters"] = [[name for name in names if name in left] for names in settings["clusters"]]
    if isinstance(intact, RateModel):
        settings = _rate_settings(intact, settings, kept, network)
    elif isinstance(intact, HindmarshRoseModel):
        if intact.initial is not None:
            settings["initial"] = intact.initial[kept]
        if intact.normalise_inputs and intact.network.edges:
            network, settings["normalise_inputs"] = _normalised_before(intact.network, kept, network), False
            notes.append("The inputs were normalised before the ablation, and each weight was rounded.")
    else:  # A mean field has no setting for single cells, and averages over those that are left.
        settings = intact._given
    model = intact.build(network, settings, {}).from_file(intact.source, intact.expect)
    notes = [*dict.fromkeys((*notes, *model.notes))]
    # Later changes are made to the intact model, so what counts is the settings that it was given.
    vars(model).update(
        lesion=lesion, _given=intact._given, defaults=intact.defaults, notes=freeze(tuple(notes))
    )
    return model


def _rate_settings(intact: RateModel, settings: Json, kept: Mask, network: Network) -> Json:
    if settings["dose"] != 1 and (dosed := network.partition.I & ~intact.network.partition.I[kept]).any():
        raise InputError(
            f"after --ablate, {listing(network.names(dosed))} would only inhibit, and so take a dose that "
            "they did not take before; give their time constants in place of a dose"
        )
    left = set(network.labels)
    table = {key: value if key in _SHARED else _part(value, kept, left) for key, value in settings.items()}
    if isinstance(table.get("delay"), Mapping):
        table["delay"] = _part(table["delay"], edges_among(intact.network, kept), left)
    if intact.noise is not None and intact.noise.N is not None:
        table["noise"] = replace(intact.noise, N=intact.noise.N.among(kept)).settings()
    if "uncertainty" in table:
        errors = table["uncertainty"] = dict(table["uncertainty"])
        inhibitory = errors.pop("as_inhibitory", None)
        if network.either is not None:
            errors["as_inhibitory"] = _part(inhibitory, kept, left)
        if "hull" in errors:
            errors["hull"] = _hull_among(errors["hull"], kept)
    return table


def _hull_among(hull: Json, kept: Mask) -> Json:
    inside, place = kept[hull["pre"]] & kept[hull["post"]], kept.cumsum() - 1
    ends = {key: place[hull[key][inside]] for key in ("pre", "post")}
    return hull | ends | {key: hull[key][inside] for key in ("min", "max")}


def _part(setting: Any, kept: Mask, left: set[str]) -> Any:
    """A setting as a certificate stores it, with the entries that are kept."""
    if isinstance(setting, np.ndarray):
        return setting[kept]
    if isinstance(setting, list):
        return [entry for entry, keep in zip(setting, kept.tolist(), strict=True) if keep]
    if not isinstance(setting, Mapping):
        return setting
    if "cells" in setting:
        return {"cells": {name: value for name, value in setting["cells"].items() if name in left}}
    return {key: _part(value, kept, left) for key, value in setting.items()}


def _normalised_before(intact: Network, kept: Mask, network: Network) -> Network:
    """Dividing by the inputs that are left would strengthen them."""
    return replace(network, synapses=Weights(by_row_sums(intact.synapses.csr)).among(kept))
