"""Models that a plausible shortcut would certify wrongly."""

import numpy as np
import pytest

import syncert
from syncert import simulate
from tests.claims.rate.cases import decided, model

MEAN = (np.ones((3, 3)) - np.eye(3)) / 2
SINE = {"form": "sinusoid", "offset": 1, "amplitude": 1}
STEEP = {"A": [[0, 0.5], [0.5, 0]], "activation": "tanh", "f_max": 1, "gamma": 10}


def proven(**case):
    return [claim for claim in syncert.verify(model(**case)) if claim.status == "certified"]


@pytest.mark.parametrize(
    ("case", "false"),
    [
        ({"A": np.full((2, 2), 0.1), "input": [SINE, SINE | {"amplitude": -1}]}, "full-sync"),
        ({"A": [[-10]], "input": 1, "delay": 1}, "entrainment"),
        ({"A": [[0.4]], "activation": "saturating", "f_max": 1, "tau": 2, "kernel": "alpha"}, "entrainment"),
        (
            {"A": [[2, -0.1], [-0.1, 2]], "activation": "saturating", "f_max": 1, "input": 1},
            "excitatory-silence",
        ),
        ({"A": np.kron(np.eye(2), MEAN)}, "full-sync"),
        ({"A": np.roll(np.eye(3), 1, axis=0)}, "full-sync"),
        (STEEP, "full-sync"),
    ],
)
def test_a_false_property_is_not_certified(case, false):
    assert false not in [claim.property for claim in proven(**case)]


def test_a_negative_state_is_not_silence():
    found = proven(A=[[0]], activation="tanh", f_max=1, gamma=2, input={"min": -1, "max": 0})
    assert not any(claim.silent for claim in found)
    assert found[0].intervals["1"] == pytest.approx((np.tanh(-1), 0), abs=1e-12)


def test_consensus_is_not_silence():
    found = [claim for claim in proven(A=MEAN) if claim.id in ("hou-2", "haddad-3")]
    assert [(claim.conclusion.limit, claim.rate) for claim in found] == [("constant", None)] * 2
    assert not any(claim.silent for claim in proven(A=MEAN))
    assert not syncert.verify(model(MEAN), require="excitatory-silence").certified
    assert decided("haddad-4", MEAN).status == "not-met"


def test_the_slope_of_tanh_counts():
    for claim in ("haddad-3", "haddad-8"):
        assert decided(claim, **STEEP).gain == pytest.approx((2.5, 2.5))


@pytest.mark.parametrize(
    ("changes", "scope", "printed"),
    [
        ({"initial": 0}, None, False),
        ({}, None, None),
        ({"initial": [0, 1]}, "from-the-initial-state", True),
        ({"initial": 0, "input": [0.9, 0.1]}, "eventually", False),
        ({"input": [0, 0.1]}, "always", None),
    ],
)
def test_at_equality_the_core_follows_the_slow_cell_and_has_no_rate(changes, scope, printed):
    found = decided("hou-2", **{"A": [[0, -1], [0, 0]], "tau": [0.05, 10], "input": [1, 0.1]} | changes)
    assert (found.status, found.to_json().get("rate_holds")) == ("certified", scope)
    assert found.details.get("printed_form", {}).get("holds") is printed


def test_one_tied_row_is_enough_to_lose_the_rate():
    A = [[0, 0, -1], [0, 0, -1], [0, 0, 0]]
    assert decided("hou-2", A, tau=[0.05, 0.05, 10], input=[1, 0.5, 0.1]).rate is None


def test_an_equilibrium_among_the_null_vectors_is_not_enough():
    """Each cell can rest alone, but a trace of the next one drains it, so no equilibrium but 0 is stable."""
    assert decided("haddad-2", [[1, -1, 0], [0, 1, -1], [-1, 0, 1]]).status == "not-met"
    assert decided("haddad-2", [[1, -1], [0, 1]]).culprits == ["1"]
    assert decided("haddad-2", [[1, 0], [0, 0.5]]).direction.tolist()[1] == 0


def test_a_feed_forward_chain_gets_a_norm_that_covers_its_transient():
    P = decided("haddad-4", [[0, 0], [10, 0]]).matrices["P"]
    flow = np.array([[-1, 0], [10, -1]])
    assert np.linalg.eigvalsh(P @ flow + flow.T @ P).max() < 0


def test_decimals_sum_as_written():
    assert decided("haddad-5", [[0.1, 0.2], [0.3, 0]]).property == "full-sync"
    tie = {"A": [[0, -0.1, -0.2], [0, 0, 0], [0, 0, 0]], "activation": "saturating", "f_max": 1}
    for claim in ("hou-2", "hou-3", "envelope"):
        assert decided(claim, **tie, input=[0.3, 1, 1]).silent == ["1"]
        assert decided(claim, **tie, input=[0.30000000000000004, 1, 1]).silent == []


@pytest.mark.parametrize("claim", ["haddad-5", "haddad-6", "all-pairs"])
def test_unequal_row_sums_give_only_near_sync(claim):
    """The cells end at 1 and 0.9 + 0.05 = 0.95, so no bound may be below 0.05."""
    case = {"A": [[0.3, 0], [0.05, 0]], "activation": "saturating", "f_max": 1, "input": 0.9}
    found = decided(claim, **case)
    assert (found.status, found.property, found.rate) == ("certified", "near-sync", None)
    assert found.conclusion.spread == pytest.approx(0.25 / (1 - found.gain[1]), rel=0.06)
    assert not syncert.verify(model(**case)).certified
    assert syncert.verify(model(**case), sync_tolerance=0.5).certified


def test_a_driven_floor_cell_is_not_silent():
    case = {"A": [[0, -1], [1, 0]]}
    assert decided("excitatory-loop", **case, input=[0, 1]).silent == ["1"]
    assert decided("excitatory-loop", **case, input=[-1, 0]).silent == ["1", "2"]


@pytest.mark.parametrize(
    ("A", "inputs", "initial", "holds"),
    [
        ([[0, -1], [0, 0]], [0.5, 1], [0, 0], True),
        ([[0, -1], [0, 0]], [1, 1], [0, 0], False),  # a tie, where the paper lowers the floor
        ([[0, -1], [0, 0]], [0.5, 1], [0, 1], False),  # I₂ must start below its floor
        ([[0.5, 0], [0, 0]], [-0.5, 0], [1, 0], True),
        ([[0.5, 0], [0, 0]], [-0.5, 0], [2, 0], False),  # E starts above its ceiling
    ],
)
def test_the_printed_form_of_theorem_3_depends_on_the_start(A, inputs, initial, holds):
    found = decided("hou-3", A, activation="saturating", f_max=1, input=inputs, initial=initial)
    assert (found.status, found.details["printed_form"]["holds"]) == ("certified", holds)


def test_large_whole_weights_keep_their_differences_exact():
    """The row sums are equal, and MAJ = 2⁴⁹ − (2⁴⁹ − 1) = 1."""
    found = decided("haddad-5", [[2**49, 0], [2**49 - 1, 1]], tau=0.5)
    assert found.gain == pytest.approx((0.5, 0.5))


@pytest.mark.parametrize(
    ("A", "start", "end"),
    [
        ([[1, -2], [-2, 1]], [3, 1], [1, 0]),
        ([[1, -1], [-1, 1]], [3, 1], [2, 0]),
        ([[1, 0, 0], [0, 0, 2], [0, 0, 0]], [3, 1, 1], [3, 0, 0]),
    ],
)
def test_blocks_need_not_rest_all_at_once(A, start, end):
    """A winner takes all; or a singular block that cannot rest dies out beside one that can."""
    found = decided("haddad-2", A, initial=start)
    assert (found.status, found.direction.tolist()[:2]) == ("certified", [1, 0])
    last = simulate(found.model, duration=60, starts=1).values[0, -1]
    assert last == pytest.approx(end, abs=1e-2)
