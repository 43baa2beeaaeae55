"""The mean field that a rate network obeys once E and I are each in step."""

from fractions import Fraction

import numpy as np

from syncert.claims.cluster_conclusions import ClusterAgreement
from syncert.claims.rate.quantities import Quantities
from syncert.models.features import RANGES
from syncert.models.mean_field import reduction
from syncert.models.rate import RateModel
from syncert.network.clusters import Clustering
from syncert.network.decimals import exact


def attracting_mean_field(model: RateModel, shown: ClusterAgreement) -> dict[str, Fraction] | None:
    """The numbers of the kind `mean-field`, by dotted key, if `shown` proves that it attracts `model`.

    Every run then approaches the states that are equal within E and within I, and on those the network's
    equations are the mean field's.
    """
    if RANGES in model.features:  # each member has a mean field of its own
        return None
    parts, activation = model.network.partition, model.activation
    two_classes = model.network.dale and parts.E.any() and parts.I.any()
    plain = model.delays is None and model.noise is None and not model.input.forms
    if shown.spread or activation.name != "sigmoid" or not (two_classes and plain):
        return None
    if not np.array_equal(shown.clusters.labels, Clustering.of(parts.E).labels):
        return None
    couplings, inputs, given = reduction.couplings(model.network), model.input.constants, Quantities(model)
    if (
        not all(mean.uniform for mean in couplings.values())
        or np.ptp(inputs[parts.E])
        or np.ptp(inputs[parts.I])
    ):
        return None
    numbers = {name: mean.value for name, mean in couplings.items()}
    # The claim has checked that each cluster has one τ, one b and one f.
    e, i = int(parts.E.argmax()), int(parts.I.argmax())
    top = given.b * activation.f_max
    if top.exact(e) != top.exact(i) or isinstance(activation.gamma, np.ndarray):
        return None
    for name, cell in (("E", e), ("I", i)):
        numbers |= {f"tau.{name}": given.tau.exact(cell), f"input.{name}": exact(inputs[cell])}
    return numbers | {"f_max": top.exact(e), "gamma": exact(activation.gamma)}
