"""A model as a certificate stores it, and whether two models are the same."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy import sparse

from syncert.models.kinds import model_class
from syncert.models.model import Model
from syncert.network import Network, Provenance, Weights
from syncert.types import Json
from syncert.validation import Positive, Table, validate


class _Edges(Table):
    pre: Any
    post: Any
    weight: Any


class _Network(Table):
    labels: list[str]
    synapses: _Edges
    gap_junctions: _Edges
    declared: Any
    delays: Any
    scale: Positive
    either: Any = None


class _Model(Table):
    kind: str
    network: _Network | None
    dynamics: dict[str, Any]


def describe(model: Model) -> Json:
    network = None if model.network is None else _network(model.network)
    return {"kind": model.kind, "network": network, "dynamics": model.settings()}


def _network(network: Network) -> Json:
    def edges(W: Weights) -> Json:
        return {"pre": W.csr.indices, "post": W.rows(), "weight": W.csr.data}

    return {
        "labels": network.labels,
        "synapses": edges(network.synapses),
        "gap_junctions": edges(network.gaps),
        # A declared class matters only for a cell with no output, so only that is part of the model.
        "declared": -(network.partition.I & ~network.synapses.column_signs[1]).astype(np.int8),
        "delays": network.delays,
        "scale": network.scale,
        **({} if network.either is None else {"either": network.either.astype(np.int8)}),
    }


def rebuild(document: Mapping[str, Any]) -> Model:
    """The model, through the same checks as any user's."""
    stored = validate(_Model, document, "model")
    network = None if stored.network is None else _rebuilt(stored.network)
    model = model_class(stored.kind).build(network, stored.dynamics, {})
    # A family whose ranges have no width is still a family, with a family's proofs.
    if "uncertainty" in stored.dynamics and "uncertainty" not in model.settings():
        from syncert.models.rate.family import RateFamily

        return RateFamily(network, **stored.dynamics)
    return model


def _rebuilt(stored: _Network) -> Network:
    def ends(edges: _Edges) -> tuple[Any, Any, Any]:
        return edges.pre, edges.post, edges.weight

    gaps: sparse.csr_array = Network.from_edges(stored.labels, *ends(stored.gap_junctions)).synapses.csr
    return Network.from_edges(
        stored.labels,
        *ends(stored.synapses),
        delays=stored.delays,
        gap_junctions=gaps,
        declared=stored.declared,
        provenance=Provenance(source="the certificate"),
        either=stored.either,
    ).with_scale(stored.scale)


def difference(one: Model, other: Model) -> str | None:
    """The dotted key at which two models first differ, if they do."""
    return first_difference(describe(one), describe(other), "model")


def first_difference(a: Any, b: Any, place: str) -> str | None:
    if isinstance(a, Mapping) and isinstance(b, Mapping):
        found = (first_difference(a.get(key), b.get(key), f"{place}.{key}") for key in {**a, **b})
        return next(filter(None, found), None)
    same = np.array_equal(a, b) if isinstance(a, np.ndarray) or isinstance(b, np.ndarray) else a == b
    return None if same else place
