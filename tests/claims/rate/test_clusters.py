"""Reference values of `clusters`, models that it must not certify, and forged proofs."""

import numpy as np
import pytest
from scipy import sparse

from syncert import Network, RateModel, check, load_model, verify
from syncert.claims.checker import open_case
from syncert.claims.registry import claim_named
from syncert.errors import ProofError

SINE = {"form": "sinusoid", "offset": 1, "amplitude": 1}
BOTH = [["1", "2"]]


def model(A, **dynamics):
    return RateModel(Network.from_matrix(A), **dynamics)


def decided(subject):
    result = verify(subject, "clusters")
    assert check(result.certificate.to_json()).valid
    return result["clusters"]


def judged(subject, proof):
    return open_case(claim_named("rate", "clusters"), subject).judge(proof)


def nine(tau, clusters="class"):
    return load_model("example:haddad-9cell", {"tau": tau, "clusters": clusters})


def lifted(p):
    """Hou's mean field on p cells of each class. Cell i hears the cells i + k² mod p."""
    squares = np.isin((np.arange(p) - np.arange(p)[:, None]) % p, np.arange(1, p) ** 2 % p)
    network = Network.from_matrix(np.kron([[10, -9], [6, -1]], squares))
    dynamics = {"activation": "sigmoid", "f_max": 1, "gamma": 1, "input": {"E": -0.5, "I": -2.5}}
    return RateModel(network, scale=2 / (p - 1), **dynamics)


def driven_worm():
    E, I = ({"form": "sinusoid", "offset": top / 2, "amplitude": top / 2} for top in (0.1, 1))
    return load_model("example:celegans", {"clusters": "mirror", "input": {"E": E, "I": I}})


def test_haddads_nine_cells_by_class():
    assert decided(nine(0.1)).gain == pytest.approx((0.3, 0.3))
    scaled = decided(nine(0.35))
    assert scaled.status == "certified"
    assert scaled.details["radius"] == pytest.approx([1.05, 1.05])
    assert scaled.gain == pytest.approx((2.7152 * 0.35,) * 2, rel=2e-5)


def test_pairs_of_the_nine_cells_lock_where_all_pairs_fails():
    labels = nine(1).network.labels
    pairs = nine(0.45, [labels[0:2], labels[2:4], labels[4:6]])
    assert (decided(pairs).status, decided(pairs).gain) == ("certified", pytest.approx((0.9, 0.9)))
    assert verify(pairs, "all-pairs")["all-pairs"].status == "not-met"


@pytest.mark.parametrize(("p", "radius"), [(11, 1.22255), (19, 0.87684), (43, 0.55738), (103, 0.35285)])
def test_the_lifted_mean_field(p, radius):
    claim = decided(lifted(p))
    assert claim.gain == pytest.approx((radius, radius), abs=6e-6)
    assert claim.status == ("certified" if p > 11 else "not-met")
    assert verify(lifted(p), "entrainment")["entrainment"].gain[1] == pytest.approx(3.5292, abs=1e-4)
    if p > 11:
        assert [(len(row["cells"]), row["spread"]) for row in claim.to_json()["clusters"]] == [(p, 0), (p, 0)]


def test_the_worms_left_and_right_partners():
    claim = decided(driven_worm())
    rows = {row["cells"][0]: row for row in claim.to_json()["clusters"]}
    assert (claim.property, len(rows)) == ("near-cluster-sync", 92)
    assert claim.gain == pytest.approx((0.12873, 0.12873), abs=5e-6)
    assert 0.002063 < rows["AVAL"]["spread"] <= 0.002064
    assert sum(row["spread"] <= row["level"][1] / 10 for row in rows.values()) == 47
    assert not verify(driven_worm(), require="near-cluster-sync").certified
    assert verify(driven_worm(), require="near-cluster-sync", sync_tolerance=0.01).certified


def test_a_mirror_symmetric_driven_worm_locks_its_partners():
    worm = driven_worm()
    partner = np.arange(len(worm.network))
    for left, right in worm.clusters.members():
        partner[[left, right]] = right, left
    A = sparse.csr_array(worm.network.A)
    network = Network.from_matrix(A + A[partner][:, partner], worm.network.labels)
    result = verify(RateModel(network, scale=0.5, tau=0.01, input=SINE), require="cluster-sync")
    assert result.certified
    labels = result["clusters"].conclusion.clusters.labels
    assert np.array_equal(labels, labels[partner])


@pytest.mark.parametrize("activation", [{}, {"activation": "saturating", "f_max": 5}])
def test_row_sums_that_differ_only_by_rounding_give_a_tiny_spread(activation):
    A = np.random.default_rng(0).integers(1, 9, (12, 12))
    subject = model(A / A.sum(axis=1, keepdims=True), tau=0.5, input=SINE, **activation)
    result = verify(subject)
    assert result["clusters"].property == "near-cluster-sync"
    assert 0 < result["clusters"].conclusion.spread < 1e-11
    assert result.certified


@pytest.mark.parametrize("kernel", ["exponential", "alpha"])
def test_the_spread_of_two_lone_cells_is_the_difference_of_their_inputs(kernel):
    claim = decided(
        model(np.zeros((2, 2)), tau=2, kernel=kernel, clusters=BOTH, input=[SINE, SINE | {"offset": 9}])
    )
    T = 2 if kernel == "exponential" else 4
    # The envelope's own bound is T·10 too, so this says nothing more.
    assert (claim.status, claim.reason) == (
        "inconclusive",
        "no cluster's spread is narrower than its envelope",
    )
    A = [[0, 0, 1], [0, 0, 1], [0, 0, 0]]
    claim = decided(model(A, tau=2, kernel=kernel, clusters=BOTH, input=[1, 1.5, SINE]))
    assert T * 0.5 <= claim.conclusion.spread < T * 0.5 * (1 + 1e-6)


def test_cells_that_grow_without_bound_are_said_to():
    claim = decided(model(np.ones((2, 2)), input=1))
    assert (claim.status, claim.conclusion.levels) == ("certified", None)
    assert "not proven bounded" in claim.conclusion.text


def test_entrained_cells_in_an_equitable_partition_lock():
    claim = decided(nine(0.45))
    assert (claim.status, claim.gain) == ("certified", None)
    assert "any two runs approach each other" in claim.reason


def test_a_time_constant_counts_by_its_value_however_it_is_stated():
    subject = model([[0, 0], [0, 0]], tau={"cells": {"1": 0.5}}, leak={"cells": {"2": 2}})
    assert decided(subject).conclusion.clusters.count == 1


@pytest.mark.parametrize(
    "subject",
    [
        model([[0, -2], [-2, 0]], input=1),
        model([[0, -2], [-2, 0]], input=1, kernel="alpha", clusters=BOTH),
        model([[1, 0], [0, 1]]),
        model(np.zeros((2, 2)), input={"min": 0, "max": 1}),
        model(np.zeros((2, 2)), input={"min": 0, "max": 1}, clusters=BOTH),
        model(np.zeros((2, 2)), input=[SINE, SINE | {"phase": 1}], clusters=BOTH),
        model([[0, 0, 1], [0, 0, 1.000001], [0, 0, 2]], input=1, clusters=BOTH),
        model(np.zeros((2, 2)), input=1, tau=[1, 2]),
        model(np.zeros((2, 2)), input=1, b=[1, 2]),
        RateModel(Network.from_matrix(np.zeros((2, 2)), inhibitory="2"), input=1, dose=2),
    ],
)
def test_cells_that_can_stay_apart_are_not_certified(subject):
    assert decided(subject).status != "certified"


def forged(subject, change):
    return subject, dict(decided(subject).proof) | change(decided(subject).proof)


BISTABLE = model([[0, -2], [-2, 0]], input=1)
WEAK = {"lower": 0, "V": [], "upper": 0.5, "u": [1]}
STRONG = WEAK | {"upper": 2.1}
FORGERIES = {
    "a low gain": lambda: (BISTABLE, {"gain": WEAK}),
    "a low block": lambda: (BISTABLE, {"gain": WEAK, "blocks": [{"to": 0, "from": 0, "norm": 0.4}]}),
    "a negative block": lambda: (BISTABLE, {"gain": WEAK, "blocks": [{"to": 0, "from": 0, "norm": -3}]}),
    "a low scaled norm": lambda: (BISTABLE, {"gain": STRONG, "scaling": {"upper": 0.9, "R": [1]}}),
    "a negative scaled norm": lambda: (BISTABLE, {"gain": STRONG, "scaling": {"upper": -3, "R": [1]}}),
    "no entrainment": lambda: (BISTABLE, {"gain": STRONG, "by": "entrainment", "entrained": {"gain": WEAK}}),
    "another claim": lambda: (
        BISTABLE,
        {"gain": STRONG, "by": "envelope", "entrained": verify(BISTABLE)["envelope"].proof},
    ),
    "a spread with a high gain": lambda: (
        BISTABLE,
        {"gain": STRONG, "e": [0], "envelope": verify(BISTABLE)["envelope"].proof},
    ),
    "unlike cells": lambda: (model(np.zeros((2, 2)), tau=[1, 2]), {"partition": [0, 0], "gain": WEAK}),
    "lone cells": lambda: (BISTABLE, {"partition": [0, 1], "gain": WEAK}),
    "another partition": lambda: forged(nine(0.1), lambda _: {"partition": [0] * 9}),
    "a failure of a chosen partition": lambda: forged(BISTABLE, lambda _: {"partition": [0, 0]}),
    "a strong witness": lambda: forged(BISTABLE, lambda p: {"witness": p["witness"] | {"lower": 2.01}}),
    "a constant witness": lambda: forged(BISTABLE, lambda _: {"witness": {"lower": 1, "V": [[1, 1]]}}),
    "a narrow spread": lambda: forged(driven_worm(), lambda p: {"e": p["e"] * 0.999}),
    "a negative spread": lambda: forged(driven_worm(), lambda p: {"e": -p["e"]}),
}


@pytest.mark.parametrize("name", FORGERIES)
def test_a_forged_proof_is_refused(name):
    subject, proof = FORGERIES[name]()
    with pytest.raises(ProofError):
        judged(subject, proof)


def test_a_partition_that_is_not_equitable_gets_no_exact_synchrony():
    subject = model([[0, 0, 1], [0, 0, 2], [0, 0, 0]], input=1)
    assert judged(subject, {"partition": [0, 0, 1], "gain": WEAK}).status == "inconclusive"


def test_the_scaled_norm_is_for_the_exponential_kernel_alone():
    proof = decided(nine(0.35)).proof
    alpha = nine(1).with_values({"kernel": "alpha", "scale": 0.35})
    assert judged(alpha, {key: proof[key] for key in ("gain", "scaling")}).status == "inconclusive"
