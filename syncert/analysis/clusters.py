"""The partition that a model's clusters stand for, whether it states one or leaves it to be found."""

from syncert.models.hindmarsh_rose import HindmarshRoseModel
from syncert.models.rate import RateModel
from syncert.network.clusters import Clustering
from syncert.network.equitable import nearly_equitable


def clusters_of(model: RateModel | HindmarshRoseModel) -> Clustering:
    """The stated one, or else the coarsest of like cells that is equitable to within rounding."""
    if model.clusters is not None:
        return model.clusters
    if isinstance(model, HindmarshRoseModel):
        from syncert.claims.hindmarsh_rose.cluster_coupling import auto_clusters  # it loads flint

        return auto_clusters(model)
    return nearly_equitable([model.network.synapses], Clustering.of(*(c.labels for c in likenesses(model))))


def likenesses(model: RateModel) -> tuple[Clustering, Clustering]:
    """The cells that share τ, b and f, and those that share their input."""
    from syncert.claims.rate.clusters import Grouping
    from syncert.claims.rate.quantities import Quantities

    grouping = Grouping(Quantities(model))
    return grouping.same_cell, grouping.same_input
