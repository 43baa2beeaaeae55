"""Reference values of `hr-clusters`, models that it must not certify, and forged proofs."""

import numpy as np
import pytest

from syncert import HindmarshRoseModel, Network, check, load_model, verify
from syncert.claims.checker import open_case
from syncert.errors import ProofError

PAIR = [[0, 1], [1, 0]]
TWO_PAIRS = np.kron(np.eye(2), PAIR)


def model(C, gaps, **dynamics):
    return HindmarshRoseModel(Network.from_matrix(C, gap_junctions=gaps), **dynamics)


def decided(subject):
    result = verify(subject, "hr-clusters")
    assert check(result.certificate.to_json()).valid
    return result["hr-clusters"]


def worm(sigma):
    network = load_model("example:hr-celegans").network
    excitatory = Network.from_matrix(abs(network.A), network.labels, gap_junctions=network.gap_junctions)
    return HindmarshRoseModel(excitatory, sigma=sigma, g_s=0.01, clusters="all")


@pytest.mark.parametrize(("sigma", "radius"), [(1000, 0.12869), (10_000, 0.007971)])
def test_the_worm_with_every_synapse_excitatory(sigma, radius):
    claim = decided(worm(sigma))
    assert (claim.status, claim.property) == ("certified", "near-sync")
    assert claim.conclusion.spread == pytest.approx(2**0.5 * radius, rel=1e-4)
    assert claim.proof["norms"][0]["bound"] == pytest.approx(61.649, abs=1e-3)
    assert claim.conclusion.law.forcing == pytest.approx((0.01 * 1.8578 * 472.10, 0), rel=5e-5)
    assert claim.conclusion.law.least_sigma(claim.conclusion.spread) == pytest.approx(sigma, rel=1e-6)


@pytest.mark.parametrize(("sigma", "status"), [(1.1266, "not-met"), (1.1267, "certified")])
def test_two_pairs_lock_at_the_threshold_of_one(sigma, status):
    """γ = 2σ must exceed 169/75."""
    claim = decided(model(np.zeros((4, 4)), TWO_PAIRS, sigma=sigma, clusters=[["1", "2"], ["3", "4"]]))
    assert (claim.status, claim.property) == (status, "cluster-sync")
    assert claim.details["least_sigma"] == pytest.approx(169 / 150)


def test_unequal_in_degrees_and_inhibition_between_equitable_clusters():
    C = np.kron([[0, -1], [3, 0]], np.eye(2))
    subject = model(C, TWO_PAIRS, sigma=60, g_s=1, v_inhibitory=-5)
    result = verify(subject, require="cluster-sync")
    claim = result["hr-clusters"]
    assert result.certified
    assert [row["cells"] for row in claim.to_json()["clusters"]] == [["1", "2"], ["3", "4"]]
    # R = 5, so κ′ = (10/4)·(7·3 + 10·1).
    assert claim.details["least_sigma"] == pytest.approx((169 / 75 + 77.5) / 2)
    assert {other.status for other in result if other is not claim} == {"not-applicable"}
    assert "reversal potential" in decided(subject.with_values({"v_inhibitory": None})).reason


def test_normalised_inputs_are_exactly_equitable():
    subject = model([[0, 1, 2], [7, 0, 0], [1, 5, 0]], 1 - np.eye(3), sigma=9, g_s=0.1, normalise_inputs=True)
    assert decided(subject).property == "full-sync"
    assert (
        decided(subject.with_values({"normalise_inputs": False, "clusters": "all", "sigma": 90})).property
        == "near-sync"
    )


def test_unequal_gap_junctions_to_other_clusters_leave_a_spread_at_any_sigma():
    gaps = [[0, 1, 0.001], [1, 0, 0], [0.001, 0, 0]]
    claim = decided(model(np.zeros((3, 3)), gaps, sigma=1e6, clusters=[["1", "2"]]))
    # ‖ΠGHm‖ reaches 0.001·2R/√2, and γ/σ = 2.0005.
    assert claim.conclusion.spread == pytest.approx(0.002 * 3.62 / 2.0005, rel=1e-4)
    assert claim.conclusion.law.least_sigma(0.003) is None


@pytest.mark.parametrize(
    ("subject", "status"),
    [
        (model(np.zeros((4, 4)), TWO_PAIRS, sigma=1e6, clusters="all"), "not-met"),
        (model(np.zeros((2, 2)), PAIR, sigma=0), "not-met"),
        (model([[0, 50], [0, 0]], PAIR, sigma=121, g_s=1, clusters="all"), "inconclusive"),
        (model([[0, 1], [0, 0]], PAIR, sigma=9, g_s=1), "not-applicable"),
    ],
)
def test_neurons_that_may_stay_apart_are_not_certified(subject, status):
    assert decided(subject).status == status


@pytest.mark.parametrize(
    "change",
    [
        lambda p: {"connectivity": p["connectivity"] | {"bound": 2.001}},
        lambda p: {"connectivity": p["connectivity"] | {"bound": -1}},
        lambda p: {"connectivity": p["connectivity"] | {"vector": [1, 1]}},
        lambda p: {"norms": [p["norms"][0] | {"bound": 0.999}]},
        lambda p: {"norms": [p["norms"][0] | {"bound": -2}]},
        lambda p: {"norms": [p["norms"][0] | {"vector": [0, 0]}]},
        lambda p: {"norms": []},
        lambda p: {"gamma_0": 2.25},
        lambda p: {"epsilon": 0.011, "gamma_0": 5},
        lambda p: {"epsilon": 0},
        lambda p: {"w": -p["w"]},
    ],
)
def test_a_forged_proof_is_refused(change):
    claim = decided(model(PAIR, PAIR, sigma=9, g_s=1))
    assert claim.status == "certified"
    with pytest.raises(ProofError):
        open_case(claim.claim, claim.model).judge(claim.proof | change(claim.proof))


@pytest.mark.parametrize("gaps", [np.zeros((3, 3)), np.eye(3), np.diag([1e9, 0.1, 0])])
def test_a_pair_with_no_junction_between_cells_is_not_met(gaps):
    claim = decided(model(np.zeros((3, 3)), gaps, sigma=1, clusters=[["1", "2"]]))
    assert claim.status == "not-met"


@pytest.mark.parametrize("clusters", ["auto", "all"])
def test_a_scale_that_would_overflow_is_named(clusters):
    claim = decided(model(np.multiply(PAIR, 1e99), PAIR, sigma=1, g_s=1, scale=1e250, clusters=clusters))
    assert claim.status == "inconclusive"
    assert "the scale should be at most" in claim.reason


def test_stated_clusters_of_one_cell_each_draw_no_advice_to_state_clusters():
    claim = decided(model([[1]], [[0]], sigma=1, clusters="all"))
    assert (claim.status, claim.reason) == ("not-applicable", "no cluster has two or more cells")
