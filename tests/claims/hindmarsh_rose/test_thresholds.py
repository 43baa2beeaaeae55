"""The claims' figures against reference tables and closed forms."""

import tracemalloc
from fractions import Fraction

import numpy as np
import pytest

import syncert
from syncert.analysis.hindmarsh_rose.measures import local_threshold
from syncert.claims.hindmarsh_rose.global_sync import contracts
from syncert.models.hindmarsh_rose import THESIS, HindmarshRoseModel
from syncert.network.topologies import all_to_all, ring, ring_lambda_2
from syncert.search.hindmarsh_rose import spectrum
from tests.models.hindmarsh_rose.oracle import PAIR, model_of, random_model

# κ, cells in the ring, α₊, and the γ of hr-local with w = 3/26, of hr-global and of jhou-5.
THRESHOLDS = [
    (0, 8, 0.7071, 2.254, 2.2533, 26.253),
    (0.4, 2, -1, 1.887, 2.2533, 25.853),
    (0.4, 4, 0, 2.008, 4.9033, 25.853),
    (0.4, 8, 0.7071, 3.514, 4.9033, 25.853),
    (0.4, 600, 1, 4.173, 4.9033, 25.853),
    (0.812, 2, -1, 1.858, 2.2533, 25.441),
    (0.812, 4, 0, 1.984, 7.6328, 25.441),
    (0.812, 8, 0.7071, 4.965, 7.6328, 25.441),
    (0.812, 600, 1, 6.303, 7.6328, 26.689),
]
# Table 2 of the thesis, to more digits: cells, neighbours on each side, and the least σ.
TABLE_2 = [
    *[(11, 1, 82.69), (101, 1, 6786), (1001, 1, 6.663e5), (10_001, 1, 6.651e7)],
    *[(11, 2, 17.66), (101, 25, 1.393), (1001, 250, 0.1440), (10_001, 2500, 0.01444)],
    *[(11, 5, 2.387), (101, 50, 0.2599), (1001, 500, 0.02623), (10_001, 5000, 0.002625)],
]


def claim_of(model, name):
    return syncert.verify(model, name)[name]


@pytest.mark.parametrize(("kappa", "n", "alpha", "local", "whole", "thesis"), THRESHOLDS)
def test_reference_thresholds(kappa, n, alpha, local, whole, thesis):
    model = HindmarshRoseModel(ring(n), sigma=1, g_s=kappa / min(n - 1, 2))
    result = syncert.verify(model, ["hr-global", "hr-local", "jhou-5"])
    assert result["hr-global"].details["threshold"] == pytest.approx([whole, whole], abs=1e-4)
    assert result["jhou-5"].details["threshold"] == pytest.approx([thesis, thesis], abs=1e-3)
    assert local_threshold(kappa, alpha, w=3 / 26) == pytest.approx(local, abs=2e-3)
    lo, hi = result["hr-local"].details["threshold"]
    # The claim chooses its own w, which gains a little.
    assert 0.96 * local < lo <= hi < min(local, lo + 1e-5)


@pytest.mark.parametrize(("n", "reach", "sigma"), TABLE_2)
def test_table_2_in_closed_form(n, reach, sigma):
    assert (24 + 169 / 75) / ring_lambda_2(n, reach) == pytest.approx(sigma, rel=1e-3)


@pytest.mark.parametrize(("n", "reach", "sigma"), [row for row in TABLE_2 if row[0] * row[1] < 20_000])
def test_table_2_by_proof_with_no_dense_matrix(n, reach, sigma):
    model = HindmarshRoseModel(ring(n, reach))
    tracemalloc.start()
    try:
        details = claim_of(model, "jhou-5").details
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert details["least_sigma"] == pytest.approx(sigma, rel=1e-3)
    assert details["lambda_2"][0] <= ring_lambda_2(n, reach) <= details["lambda_2"][1]
    # A dense matrix of 10,001 cells takes 800 MB.
    assert peak < 30e6


@pytest.mark.parametrize(
    ("gamma", "epsilon", "accepted"), [("23/10", "1/100", True), ("169/75", "0", False), ("9/4", "0", False)]
)
def test_exact_tests_of_M(gamma, epsilon, accepted):
    assert contracts(THESIS, Fraction(gamma), Fraction(3, 26), Fraction(epsilon)) is accepted


def test_M_is_tested_as_its_eigenvalues_would():
    rng, seen = np.random.default_rng(0), set()
    for gamma, w, epsilon in rng.uniform((-1, -0.05, 0), (6, 0.2, 0.3), (500, 3)):
        M = [[gamma - epsilon, -0.5, -1.3], [-0.5, w * (1 - epsilon), 2.5 * w], [-1.3, 2.5 * w, 0.75]]
        seen.add(expected := bool(np.linalg.eigvalsh(M)[0] > 0))
        assert contracts(THESIS, Fraction(gamma), Fraction(w), Fraction(epsilon)) == expected
    assert seen == {True, False}


@pytest.mark.parametrize(("a", "D", "needed"), [(2.6, 5, 169 / 75), (2, 5, 3), (2.5, 5, 25 / 12)])
@pytest.mark.parametrize("name", ["hr-global", "hr-local"])
def test_gap_junctions_alone_turn_at_the_closed_form(name, a, D, needed):
    def status(factor):
        return claim_of(model_of(PAIR, PAIR, a=a, D=D, sigma=needed / 2 * factor), name).status

    assert (status(1 - 1e-6), status(1 + 1e-6)) == ("not-met", "certified")


def test_a_tie_is_inconclusive():
    claim = claim_of(model_of(PAIR, PAIR, a=3, sigma=1.5), "hr-global")
    assert (claim.status, claim.cause) == ("inconclusive", "boundary")


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("name", ["hr-global", "hr-local", "jhou-5"])
def test_the_least_sigma_is_met_and_a_little_less_is_not(name, seed):
    model = random_model(seed)
    least = claim_of(model, name).details["least_sigma"]
    below, at = (claim_of(model.with_values({"sigma": s}), name).status for s in (least * 0.9999, least))
    assert (below, at) == ("not-met", "conditional" if name == "jhou-5" else "certified")


@pytest.mark.parametrize(
    ("C", "dynamics", "cost"),
    [
        (1 - np.eye(3), {}, 0),
        # κρK, where the synapses are not sure to help.
        (1 - np.eye(3), {"v": -1}, 0.4 * 0.5 * (1 + 10 * 0.75 / 4)),
        ([[0, 0.5, 1.5], [1.5, 0, 0.5], [0.5, 1.5, 0]], {}, 0.4 * 7**0.5 / 4 * 53 / 8),
        ([[1, 1, 0], [0, 1, 1], [1, 0, 1]], {}, 0.4 * 0.5 * 53 / 8),
    ],
)
def test_only_uniform_all_to_all_synapses_cost_nothing(C, dynamics, cost):
    claim = claim_of(model_of(C, 1 - np.eye(3), g_s=0.2, **dynamics), "hr-global")
    assert claim.details["threshold"] == pytest.approx([169 / 75 + cost] * 2, abs=1e-6)


def test_the_scale_multiplies_both_couplings():
    details = claim_of(HindmarshRoseModel(all_to_all(3), scale=0.1, sigma=7, g_s=2), "hr-local").details
    assert [*details["gamma"], details["kappa"]] == pytest.approx([2.1, 2.1, 0.4])


def test_the_worm():
    result = syncert.verify("example:hr-celegans")
    assert (len(result.model.network), result["hr-global"].status) == (248, "certified")
    assert result["hr-global"].details["lambda_2"] == pytest.approx([0.11469] * 2, abs=5e-6)
    assert result["jhou-5"].status == "not-met"


def test_a_costly_factorisation_waits_to_be_asked_for(monkeypatch):
    monkeypatch.setattr(spectrum, "_MOST_WORK", 0)
    strong, weak = (HindmarshRoseModel(ring(20), sigma=sigma) for sigma in (30, 1))
    assert syncert.verify(weak)["hr-global"].status == "not-met"
    assert syncert.verify(strong)["hr-global"].cause == "skipped"
    assert claim_of(strong, "hr-global").status == "certified"
