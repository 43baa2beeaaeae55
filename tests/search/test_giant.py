"""The routes that large connectomes take, on a small one that is let through."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import sparse

import syncert
from benchmarks.networks import connectome
from soak import second_checker
from syncert import Network, RateModel
from syncert.claims.checker import open_case
from syncert.claims.rate.envelope import ENVELOPE
from syncert.claims.rate.family import envelope as family
from syncert.runtime.budget import Budget
from syncert.search import gain, giant, strong_edges

CELLS = 120
A = connectome(CELLS, 3000, inhibitory=0.3).A
RADIUS = np.abs(np.linalg.eigvals(abs(A).toarray())).max()
DRIVE = {"E": 0.1, "I": 1}


@pytest.fixture(autouse=True)
def _everything_is_large(monkeypatch):
    for module in (gain, giant, strong_edges):
        monkeypatch.setattr(module, "LARGE", 1000)
    monkeypatch.setattr(strong_edges, "_SAMPLE", 1000)
    monkeypatch.setattr(gain, "usual", lambda _: gain.within(1e-6))


def with_strays(weight):
    """A cell with a loop of its own that feeds the network, and a chain of two that nothing feeds."""
    strays = sparse.csr_array([[weight, 0, 0], [0, 0, 0], [0, 5, 0]])
    feed = sparse.csr_array(([3.0, 4.0], ([0, 1], [0, 2])), (CELLS, 3))
    return Network.from_matrix(sparse.block_array([[A, feed], [None, strays]]))


def components_found(network):
    return "components" in vars(network.synapses.magnitude)


@pytest.mark.parametrize("loop", [0, 0.3])
def test_a_gain_below_1_needs_no_components(loop):
    network = with_strays(loop * RADIUS)
    lo, hi = syncert.verify(RateModel(network, tau=0.5 / RADIUS), "haddad-3")["haddad-3"].gain
    assert lo <= 0.5 <= hi <= lo * (1 + 2e-6)
    assert not components_found(network)


@pytest.mark.parametrize(("loop", "tau", "expected"), [(0.95, 0.5, 0.5), (1.5, 0.5, 0.75), (0, 2, 2)])
def test_any_other_case_gets_the_same_gain(loop, tau, expected):
    found = syncert.verify(RateModel(with_strays(loop * RADIUS), tau=tau / RADIUS), "haddad-3")["haddad-3"]
    assert found.gain == pytest.approx((expected, expected), rel=2e-6)


def test_the_strong_edges_are_the_largest_few():
    W = Network.from_matrix(A).synapses
    strong = strong_edges.strong_edges(W, {}).toarray()
    dense, least = A.toarray(), np.abs(strong[strong != 0]).min()
    assert np.array_equal(strong, dense * (np.abs(dense) >= least))
    assert 0.01 * A.nnz < np.count_nonzero(strong) < 0.05 * A.nnz


def test_even_weights_have_no_strong_edges():
    assert strong_edges.strong_edges(Network.from_matrix(A.sign()).synapses, {}) is None


@pytest.mark.parametrize(("radius", "found"), [(0.5, True), (0.9, True), (1.01, False)])
def test_a_contracted_vector_is_found_only_below_1(radius, found):
    W, d = Network.from_matrix(abs(A)).synapses, np.full(CELLS, radius / RADIUS)
    vector = giant.contracted(W, d, None, Budget(), {})
    assert (vector is not None) == found
    assert not found or (d * (abs(A) @ vector.u) < vector.upper * vector.u).all()


@pytest.mark.parametrize(
    "dynamics",
    [
        {"input": DRIVE},
        {"input": {"E": {"min": 0.1, "max": 0.12}, "I": 1}},
        {"input": {"E": 0, "I": 1}},
        {"input": DRIVE, "activation": "saturating", "f_max": 0.9},
    ],
    ids=str,
)
def test_the_envelope_jumps_at_once_to_where_sweeps_lead(dynamics):
    model = RateModel(with_strays(0), tau=0.5 / RADIUS, **dynamics)
    result = syncert.verify(model, "envelope")
    found = result["envelope"]
    rest = [step for step in found.proof["steps"] if "cells" in step]
    swept = open_case(ENVELOPE, model).judge(found.proof | {"steps": [{"sweeps": 60}, *rest]}).conclusion
    assert "box" in found.proof["steps"][0]
    assert np.allclose(found.conclusion.interval, swept.interval, rtol=1e-6, atol=1e-12)
    assert found.silent == model.network.names(swept.silent(CELLS + 3)) != []


def test_the_second_checker_takes_the_quick_start():
    result = syncert.verify(RateModel(with_strays(0), tau=0.5 / RADIUS, input=DRIVE), "envelope")
    assert result["envelope"].proof["gain"]["lower"] == 0
    assert second_checker.compare(result) == ({"envelope"}, [])


def test_later_claims_build_on_the_envelope():
    model = RateModel(with_strays(0), tau=0.5 / RADIUS, input=DRIVE)
    result, dense, S = syncert.verify(model), model.network.A.toarray(), np.zeros(CELLS + 3)
    for _ in range(60):
        S = model.tau * np.maximum(dense @ S + model.input.constants, 0)
    radius = np.abs(np.linalg.eigvals((model.tau * (S > 0))[:, None] * np.abs(dense))).max()
    assert result["sector"].gain == pytest.approx((radius, radius), rel=2e-6)
    (equilibrium,) = result["equilibrium"].conclusion.found
    assert equilibrium.stable
    assert np.allclose(equilibrium.state, S, rtol=1e-9, atol=1e-14)
    assert not components_found(model.network)


def test_each_point_of_a_sweep_proves_what_it_would_alone():
    model, doses = RateModel(with_strays(0), tau=0.5 / RADIUS, input=DRIVE), list(np.geomspace(1, 3, 9))
    alone = [
        len(syncert.verify(model.with_values({"dose": d}), "envelope")["envelope"].silent) for d in doses
    ]
    assert syncert.sweep(model, {"dose": doses}, claims="envelope").silent_counts == alone


@pytest.mark.parametrize(("gain", "status"), [(0.5, "certified"), (5, "not-met")])
def test_the_cells_that_keep_dale_s_law_give_a_rough_witness(gain, status):
    mixed = A.tolil()
    mixed[:2, 0] = [[1], [-1]]
    radius = np.abs(np.linalg.eigvals(np.abs(mixed.toarray()))).max()
    found = syncert.verify(RateModel(Network.from_matrix(mixed), tau=gain / radius), "haddad-3")["haddad-3"]
    assert found.status == status
    assert 0.9 * gain < found.gain[0] < gain <= found.gain[1]


@pytest.mark.parametrize(
    "dynamics",
    [
        {"uncertainty": {"weights": 0.2}},
        {"uncertainty": {"counts": 0.1, "tau": 0.1}, "dose": {"min": 1, "max": 1.2}},
        {"uncertainty": {"weights": 0.2}, "input": {"E": 0, "I": 1}},
        {"uncertainty": {"weights": 0.2}, "activation": "saturating", "f_max": {"E": 0.12, "I": 0.9}},
        {"uncertainty": {"weights": 0.2, "tau": 0.1}, "activation": "tanh", "f_max": 1, "gamma": 2},
        {"uncertainty": {"weights": 0.1}, "activation": "sigmoid", "f_max": {"E": 1, "I": 2}, "gamma": 2},
    ],
    ids=str,
)
@pytest.mark.parametrize("unsigned", [0, 9])
def test_a_family_jumps_at_once_too(dynamics, unsigned):
    network = Network.from_matrix(A)
    either = network.partition.E & (np.arange(CELLS) < unsigned)
    network = replace(network, either=either) if unsigned else network
    model = RateModel(network, tau=0.5 / RADIUS, **{"input": DRIVE} | dynamics)
    found = syncert.verify(model, "envelope")["envelope"]
    steps = [{"sweeps": 60}, *(step for step in found.proof["steps"] if "cells" in step)]
    swept = open_case(family.CLAIMS[0], model).judge(found.proof | {"steps": steps}).conclusion
    # Where f takes both signs, the two selves of a cell add up, and may outgrow what the radius allows.
    assert "box" in found.proof["steps"][0] or (unsigned and not model.activation.non_negative)
    assert np.allclose(found.conclusion.interval, swept.interval, rtol=1e-6, atol=1e-10)
    assert found.silent == network.names(swept.silent(CELLS))
