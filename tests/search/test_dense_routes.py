"""Mixed signs and the solver."""

import cvxpy as cp
import numpy as np
import pytest

import syncert
from benchmarks.networks import connectome, mixed
from soak import typed_lmi
from syncert import Network, RateModel
from syncert.errors import Undecided
from syncert.runtime.budget import Budget
from syncert.search import gain, sdp


def decided(network, claim="haddad-3", dynamics=None, **options):
    return syncert.verify(RateModel(network, **dynamics or {}), claim, **options)[claim]


def small(seed):
    rng = np.random.default_rng(seed)
    n = rng.integers(2, 13)
    signs = rng.choice([-1, 1], (n, n) if seed % 2 else n)
    return Network.from_matrix(rng.random((n, n)) * (rng.random((n, n)) < 0.7) * signs), rng.uniform(
        0.2, 2, n
    )


@pytest.mark.parametrize("seed", range(6))
def test_the_routes_agree_on_both_sides_of_the_boundary(seed):
    network, tau = small(seed)
    unit = 1 / decided(network, dynamics={"tau": tau}).gain[1]
    for target, status in ((0.9999, "certified"), (1.0001, "not-met")):
        dynamics = {"tau": tau, "scale": unit * target}
        assert [decided(network, dynamics=dynamics, method=m).status for m in ("auto", "sdp")] == [status] * 2
    for target, status in ((0.98, "optimal"), (1.02, "infeasible")):
        assert typed_lmi.solve(np.diag(1 / tau), network.A.toarray() * unit * target, strict=1)[0] == status


def test_a_mixed_gain_is_tight_only_when_wanted():
    """A scaled orthogonal matrix has the gain of its scale, far below ρ(abs K)."""
    rng = np.random.default_rng(0)
    sizes = 10 ** rng.uniform(-3, 3, 60)
    K = sizes[:, None] * np.linalg.qr(rng.standard_normal((60, 60)))[0] / sizes
    for scale, status in ((0.95, "certified"), (1.05, "not-met")):
        lo, hi = (found := decided(Network.from_matrix(K * scale), tight=True)).gain
        assert found.status == status
        assert hi / 1.001 <= lo <= scale <= hi


def test_a_costly_route_is_skipped_by_size_unless_the_claim_is_named(monkeypatch):
    monkeypatch.setattr(gain, "LARGEST_BY_DEFAULT", 50)
    model = RateModel(mixed(80), scale=0.25)
    skipped = syncert.verify(model)["haddad-4"]
    assert (skipped.status, skipped.cause) == ("inconclusive", "skipped")
    assert skipped.gain[0] < 1 < skipped.gain[1]
    assert syncert.verify(model, "haddad-4")["haddad-4"].status in ("certified", "not-met")


@pytest.mark.parametrize("lie", [np.eye(2), np.zeros((2, 2)), np.full((2, 2), np.nan)])
def test_a_solver_that_lies_proves_nothing(monkeypatch, lie):
    answer = {"P": 9 * lie, "Q": lie, "R": np.ones(2), "margin": 1.0, "duals": []}
    monkeypatch.setattr(sdp, "_solve", lambda _: answer)
    weak, strong = (decided(Network.from_matrix([[0, w], [w, 0]]), method="sdp") for w in (0.5, 2))
    assert (weak.status, weak.cause, strong.status) == ("inconclusive", "unchecked", "not-met")


def test_a_solver_that_fails_refutes_nothing(monkeypatch):
    def fail(*_, **__):
        raise cp.SolverError

    monkeypatch.setattr(cp.Problem, "solve", fail)
    assert decided(Network.from_matrix([[0.5]]), method="sdp").status == "inconclusive"


def test_the_solver_is_chosen_by_the_size_of_the_cone():
    assert [sdp.solvers(side) for side in (24, 100, 300)] == [
        ["CLARABEL", "SCS"],
        ["SCS", "CLARABEL"],
        ["SCS"],
    ]
    found = decided(connectome(2000, 9000), dynamics={"scale": 1e-4}, method="sdp")
    assert (found.status, found.cause) == ("inconclusive", "memory")
    assert "side 4,000" in found.reason
    assert "the limit is 4 GB" in found.reason


def test_the_time_limit_stops_a_solver_and_keeps_what_was_decided():
    model = RateModel(connectome(200, 6000), scale=1e-4)
    result = syncert.verify(model, ["haddad-3", "excitatory-loop"], method="sdp", time_limit=3)
    assert (result["haddad-3"].cause, result["excitatory-loop"].status) == ("time-limit", "certified")
    assert result.exit_code == 3


def test_a_child_process_returns_its_answer_or_its_error():
    assert Budget.of(300).call(divmod, 7, 2) == (3, 1)
    with pytest.raises(Undecided, match="cone of side"):
        Budget.of(300).call(sdp.solvers, 10**6)


def test_noise_that_defeats_the_row_condition_goes_to_the_solver():
    """For one cell, E S² decays at 2(1 − a) − N², so the best rate is half of that."""
    pair = Network.from_matrix([[0, 0.5], [0.5, 0]])
    assert "reduced" in decided(pair, "haddad-8", {"noise": {"r": 0.4}}).proof
    one = Network.from_matrix([[0.5]])
    statuses = [decided(one, "delay-noise", {"noise": {"N": N}}).status for N in (0.999, 1.001)]
    assert statuses == ["certified", "not-met"]
    rate = decided(pair, "haddad-9", {"noise": {"r": 0.4}}).rate
    assert rate == pytest.approx(0.5 - 0.4, rel=1e-3)  # along (1, −1), where MᵀM is 2


def test_inhibition_can_entrain_where_the_radius_cannot():
    found = decided(Network.from_matrix([[0, -1.5], [1.5, 0]]), "entrainment")
    assert (found.status, found.gain, set(found.matrices)) == ("certified", None, {"P", "Lambda", "Omega"})
