import numpy as np
import pytest

from syncert import Property
from syncert.claims.cluster_conclusions import ClusterAgreement, SpreadLaw
from syncert.network.clusters import Clustering


def agreement(labels, spreads, *levels):
    ends = tuple(np.array(levels, float).T) if levels else None
    clusters = Clustering.of(np.array(labels))
    return ClusterAgreement(Property.NEAR_CLUSTER_SYNC, clusters, np.array(spreads, float), levels=ends)


def shown(conclusion, tolerance):
    return {str(wanted) for wanted in Property if conclusion.shows(wanted, tolerance)}


def test_what_agreement_shows():
    assert shown(agreement([0, 0, 1], [0]), 0) == {"cluster-sync", "near-cluster-sync"}
    assert shown(agreement([0, 0, 1, 1], [0, 0.5]), 0.5) == {"near-cluster-sync"}
    assert shown(agreement([0, 0, 1, 1], [0, 0.5]), 0.49) == set()
    assert shown(agreement([0, 0], [0.5]), 0.5) == {"near-cluster-sync", "near-sync"}
    assert "full-sync" in shown(agreement([0, 0], [0]), 0)


def test_a_spread_informs_only_if_it_is_narrower_than_its_level():
    four = agreement([0, 0, 1, 1, 2, 2, 3, 3], [0, 1, 0.9, 0.1], (0, 0), (4, 5), (1, 2), (-3, 0))
    assert four.informative.tolist() == [True, False, True, True]
    assert (four.heights.tolist(), four.ranking.tolist(), four.trivial) == ([0, 5, 2, 3], [3, 2, 1, 0], False)
    assert agreement([0, 0, 1, 1], [0, 1], (0, 0), (1, 2)).trivial
    assert not agreement([0, 0], [0]).trivial


def test_the_least_sigma_solves_each_bound():
    # √2·(3 + σ/10)/(2σ − 4) = √2/2 at σ = 50/9, and (3 + σ/10)/√(2·(2σ − 1)/2) = 4/√19 at σ = 10.
    assert SpreadLaw(2, (3, 0.1), 4, None).least_sigma(0.5**0.5) == pytest.approx(5 / 0.9)
    assert SpreadLaw(2, (3, 0.1), 1e6, (1, 0.5)).least_sigma(4 / 19**0.5) == pytest.approx(10)
    assert SpreadLaw(2, (3, 0.1), 4, (1, 0.5)).least_sigma(0.01) is None
