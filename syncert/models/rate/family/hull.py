"""The least and the greatest value that each weight takes in several animals, joined by the cells' names."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Annotated, Any

import numpy as np
from pydantic import Field
from scipy import sparse

from syncert.errors import InputError
from syncert.escaping import printable
from syncert.frozen import Frozen
from syncert.network import Network, Provenance, Weights
from syncert.network.assembly import real_numbers
from syncert.network.spelling import matched_by_spelling
from syncert.types import Floats, Indices, Json
from syncert.validation import Table, brief, listing, validate

_WHERE = "uncertainty.hull"


class _Stored(Table):
    animals: Annotated[int, Field(ge=2, strict=True)]
    pre: Any
    post: Any
    min: Any
    max: Any


@dataclass(frozen=True, eq=False)
class Hull(Frozen):
    """Weights before the scale. An animal that lacks an edge, or one of its cells, has the weight 0 there."""

    largest: Weights
    """The greatest magnitude of each edge that some animal has."""
    lo: Floats
    hi: Floats
    """One for each stored entry of `largest`."""
    animals: int

    @classmethod
    def of(cls, network: Network, others: Sequence[Network]) -> "Hull":
        """`network` has every cell of the `others`."""
        animals = [network, *others]
        keys = [edge_keys(animal.synapses, places(network, animal), len(network)) for animal in animals]
        union, back, counts = np.unique(np.concatenate(keys), return_inverse=True, return_counts=True)
        weights = np.concatenate([animal.synapses.csr.data for animal in animals])
        lo, hi = (np.where(counts < len(animals), 0.0, start) for start in (np.inf, -np.inf))
        np.minimum.at(lo, back, weights)
        np.maximum.at(hi, back, weights)
        return cls._on(len(network), union, lo, hi, len(animals))

    @classmethod
    def restored(cls, network: Network, table: Mapping[str, Any]) -> "Hull":
        """From `settings`."""
        stored, n = validate(_Stored, table, _WHERE), len(network)
        pre, post, lo, hi = (
            real_numbers(getattr(stored, key), _WHERE) for key in ("pre", "post", "min", "max")
        )
        if not (pre.ndim == 1 and pre.shape == post.shape == lo.shape == hi.shape):
            raise InputError(f"{_WHERE} needs one pre, post, min and max for each edge")
        if not (np.isin([pre, post], np.arange(n)).all() and np.isfinite([lo, hi]).all()):
            raise InputError(f"{_WHERE} has an edge between unknown cells, or a weight that is not finite")
        keys = post.astype(np.int64) * n + pre.astype(np.int64)
        if (np.diff(keys) <= 0).any() or (lo > hi).any() or not np.logical_or(lo, hi).all():
            raise InputError(f"{_WHERE} should list each edge once, by post and then pre, with min ≤ max")
        own = edge_keys(network.synapses, np.arange(n), n)
        stated = np.zeros(len(keys))
        if inside := np.isin(own, keys).all():
            stated[keys.searchsorted(own)] = network.synapses.csr.data
        if not (inside and (lo <= stated).all() and (stated <= hi).all()):
            raise InputError(f"{_WHERE} should hold the network's own weights")
        if network.either is not None and (lo[network.either[keys % n]] < 0).any():
            raise InputError(f"{_WHERE} should give a cell of either sign its weights as magnitudes")
        return cls._on(n, keys, lo, hi, stored.animals)

    @classmethod
    def _on(cls, n: int, keys: Indices, lo: Floats, hi: Floats, animals: int) -> "Hull":
        rows = keys.searchsorted(np.arange(n + 1) * n)
        return cls(Weights(sparse.csr_array((np.maximum(hi, -lo), keys % n, rows), (n, n))), lo, hi, animals)

    def settings(self) -> Json:
        edges = {"pre": self.largest.csr.indices, "post": self.largest.rows(), "min": self.lo, "max": self.hi}
        return {"animals": self.animals, **edges}


def edge_keys(weights: Weights, positions: Indices, n: int) -> Indices:
    """post·n + pre for each stored entry, with the cells at these `positions` among n."""
    return np.asarray(positions[weights.rows()].astype(np.int64) * n + positions[weights.csr.indices])


def places(network: Network, animal: Network) -> Indices:
    """Where each of the animal's cells stands in `network`."""
    return np.array([network.index(label) for label in animal.labels])


def animals_in(setting: Any) -> list[Network]:
    animals = [setting] if isinstance(setting, Network) else setting
    if not (isinstance(animals, list | tuple) and all(isinstance(item, Network) for item in animals)):
        raise InputError(
            f"{_WHERE} is {brief(setting)}, but should list networks; read each with syncert.load"
        )
    if any(animal.scale != 1 for animal in animals):
        raise InputError(f"a network in {_WHERE} has a scale of its own; the model's applies to them all")
    return list(animals)


def joined(network: Network, animals: Sequence[Network]) -> tuple[Network, list[Network]]:
    """`network` with the cells of all, and the `animals` with their names spelt as it spells them."""
    respelt = []
    for given in animals:
        animal = given
        if matched := matched_by_spelling(given.labels, network.labels):
            pairs = listing([f"{name} as {known}" for name, known in matched.items()], 3)
            note = printable(f"in the hull, matched names that differ only in spelling: {pairs}")
            origin = replace(network.provenance, notes=(*network.provenance.notes, note))
            network = replace(network, provenance=origin)
            animal = replace(given, labels=tuple(matched.get(name, name) for name in given.labels))
        network = _with_cells_of(network, animal)
        respelt.append(animal)
    return network, respelt


def _with_cells_of(network: Network, animal: Network) -> Network:
    """`network`, and after its cells those that only `animal` has, with their signs and no edges."""
    known = set(network.labels)
    new = np.array([label not in known for label in animal.labels])
    if new.all():
        raise InputError(
            f"{animal.provenance.source or 'a network'} in {_WHERE} shares no cell's name with the model's "
            f"network: it has {listing(animal.labels, 3)}, against {listing(network.labels, 3)}"
        )
    network = _with_doubt_of_numbers(network, animal)
    if new.any():
        network = _extended(network, animal, np.flatnonzero(new))
    if (origin := _merged(network.provenance, animal)) != network.provenance:
        network = replace(network, provenance=origin)
    ours, theirs = (np.zeros(len(x), bool) if x.either is None else x.either for x in (network, animal))
    sends = np.logical_or(*animal.synapses.column_signs)
    ours = ours[places(network, animal)]
    if (differ := (theirs & ~ours & sends) | (ours & animal.synapses.column_signs[1])).any():
        raise InputError(
            f"{listing(animal.names(differ))}: of either sign in one network of {_WHERE}, but not in "
            "another; give the signs of all by one rule"
        )
    return network


def _with_doubt_of_numbers(network: Network, animal: Network) -> Network:
    """The cells of a matrix with no names are only positions, which the other must count in the same way."""
    origin, sizes = network.provenance, (network.provenance.numbered, animal.provenance.numbered)
    if all(sizes):
        fits = sizes[0] == sizes[1]
    else:
        named = animal if sizes[0] else network
        # After [regions], a cell is "3.E".
        positions = {str(k + 1) for k in range(max(sizes))}
        fits = not any(sizes) or positions >= {label.partition(".")[0] for label in named.labels}
    if fits:
        return network
    warning = printable(
        f"{animal.provenance.source or 'a network'} in {_WHERE} was joined by number, from 1, since a matrix "
        "has no names, but the two do not number the same cells; name the cells of both"
    )
    return replace(network, provenance=replace(origin, warnings=(*origin.warnings, warning)))


def _merged(first: Provenance, animal: Network) -> Provenance:
    """A doubt about how any of the files was read is a doubt about the family."""
    other = animal.provenance
    warnings = [
        text if (other.source or "") in text else f"{other.source}: {text}" for text in other.warnings
    ]
    if animal.delays is not None and animal.delays.any():
        warnings.append(
            f"the delays of {other.source or 'a network'} are left out, since {_WHERE} spans only weights; "
            "pass --ignore-delays, with --delay-max to cover every delay up to a bound"
        )
    files = tuple(dict.fromkeys((*first.files, *other.files)))
    return replace(first, files=files, warnings=tuple(dict.fromkeys((*first.warnings, *warnings))))


def _extended(network: Network, animal: Network, cells: Indices) -> Network:
    n, more = len(network), len(cells)

    def wider(weights: Weights) -> Weights:
        csr = weights.csr
        return Weights(
            sparse.csr_array((csr.data, csr.indices, np.pad(csr.indptr, (0, more), "edge")), (n + more,) * 2)
        )

    ours, theirs = (np.zeros(len(x), bool) if x.either is None else x.either for x in (network, animal))
    either = np.r_[ours, theirs[cells]]
    blank = [""] * len(animal)
    return replace(
        network,
        labels=(*network.labels, *(animal.labels[i] for i in cells)),
        synapses=wider(network.synapses),
        gaps=wider(network.gaps),
        declared=np.r_[network.declared, np.where(animal.partition.I[cells], -1, 1)].astype(np.int8),
        annotations={
            name: (*column, *(animal.annotations.get(name, blank)[i] for i in cells))
            for name, column in network.annotations.items()
        },
        either=either if either.any() else None,
    )
