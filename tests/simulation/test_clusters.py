"""Runs of both kinds, cluster by cluster."""

import numpy as np
import pytest

import syncert
from syncert import HindmarshRoseModel, Network, Property, RateModel
from syncert.claims.cluster_conclusions import ClusterAgreement, NeuronClusters
from syncert.network.clusters import Clustering
from syncert.simulation import hindmarsh_rose, rate
from syncert.simulation.clusters import splits
from syncert.simulation.contract import Options, Promise

PAIRS = [["1", "2"], ["3", "4"]]


def rivals(weight, **dynamics):
    """A quiet pair that agrees at a high level, and a pair that inhibits itself at a far lower one."""
    A = np.kron([[0, 0], [0, -weight]], [[0, 1], [1, 0]])
    return RateModel(
        Network.from_matrix(A), **{"input": [1e3, 1e3, 1e-3, 1e-3], "clusters": PAIRS} | dynamics
    )


def neurons(sigma, C=((0, 0), (0, 0)), **dynamics):
    network = Network.from_matrix(C, gap_junctions=[[0, 1], [1, 0]])
    return HindmarshRoseModel(network, sigma=sigma, clusters="all", **dynamics)


def promise(model, *spreads):
    shown = (Property.NEAR_CLUSTER_SYNC, model.clusters, np.array(spreads, float))
    return [
        Promise("forged", ClusterAgreement(*shown) if model.kind == "rate" else NeuronClusters(*shown, None))
    ]


def test_every_start_pulls_every_cluster_apart():
    clusters = Clustering.of(np.array([0, 1, 2, 1, 0, 1, 3, 3, 1]))
    chosen = dict(splits(clusters))
    assert len(chosen) == 3
    assert all(
        0 < cells[members].sum() < len(members) for cells in chosen.values() for members in clusters.members()
    )


def test_a_small_cluster_that_stays_apart_is_not_hidden_by_a_large_one():
    evidence = rate.confirm(rivals(2), promise(rivals(2), 0, 0), Options())
    assert evidence.outcome == "contradicted"
    assert "middle of its cluster" in evidence.summary
    assert rate.confirm(rivals(0.5), promise(rivals(0.5), 0, 0), Options()).outcome == "confirmed"


@pytest.mark.parametrize(("spread", "outcome"), [(0.49, "contradicted"), (0.51, "confirmed")])
def test_a_spread_is_measured_for_each_cluster(spread, outcome):
    model = rivals(0, input=[1, 1.5, 2, 2.1])
    evidence = rate.confirm(model, promise(model, spread, 0.2), Options())
    assert evidence.outcome == outcome
    assert [row["measured"] for row in evidence.details["clusters"]] == pytest.approx([0.5, 0.1], abs=0.01)


def test_the_lifted_mean_field_oscillates_in_synchrony():
    run = syncert.simulate("example:lifted-mean-field", duration=300)
    # So does E on the limit cycle of the mean field itself.
    assert np.ptp(run["E7"][-300:]) == pytest.approx(0.411, abs=0.002)
    assert run.clusters.gaps[0].min() > 0.1
    assert run.clusters.measured.max() < 1e-12
    assert {"E1 and 18 more", "I1 and 18 more"} <= {axes.get_title() for axes in run.plot().axes}


def test_no_sentence_denies_synchrony_without_naming_the_clusters():
    summary = syncert.verify(rivals(0.5), "clusters", simulate=True).simulation.summary
    assert "the cells of each of 2 clusters (1, 2; 3, 4) are proven to agree" in summary
    assert "the cells do not synchronize" not in summary


def test_a_sweep_can_measure_cluster_sync():
    seen = [rate.holds(rivals(weight), Property.CLUSTER_SYNC, Options()) for weight in (0.9, 1.1)]
    assert seen == [True, False]
    alone = RateModel(Network.from_matrix([[0, 1], [0, 0]]))
    assert rate.holds(alone, Property.CLUSTER_SYNC, Options()) is None
    seen = [hindmarsh_rose.holds(neurons(sigma), Property.CLUSTER_SYNC, Options()) for sigma in (3, 0.05)]
    assert seen == [True, False]


def test_neurons_with_unequal_synapses_end_within_the_proven_spread_and_no_forged_one():
    model = neurons(60, [[0, -1], [2, 0]], g_s=0.1, v_inhibitory=-2)
    result = syncert.verify(model, "hr-clusters", simulate=True)
    (row,) = result.simulation.details["clusters"]
    assert result.simulation.outcome == "confirmed"
    assert row["spread"] / 100 < row["measured"] < row["spread"]
    assert "Although all cells are proven to end within a spread" in result.simulation.summary
    assert "1, 2" in {axes.get_title() for axes in result.simulation.trajectory.plot().axes}
    forged = promise(model, row["measured"] / 2)
    assert hindmarsh_rose.confirm(model, forged, Options()).outcome == "contradicted"
    assert hindmarsh_rose.confirm(model, forged, Options(duration=30)).outcome == "undecided"
