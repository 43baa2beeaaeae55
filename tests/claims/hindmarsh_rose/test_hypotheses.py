"""Each hypothesis broken alone, in a network that is otherwise certified."""

import numpy as np
import pytest

import syncert
from syncert.claims.claim import NotApplicable
from syncert.claims.hindmarsh_rose.coupling import Coupling
from tests.models.hindmarsh_rose.oracle import PAIR, model_of

TRIANGLE = 1 - np.eye(3)
SYNC = {"hr-global", "hr-local", "jhou-4", "jhou-5"}


def verified(C=TRIANGLE, G=TRIANGLE, claims=None, **dynamics):
    return syncert.verify(model_of(C, G, **{"sigma": 1e7, "g_s": 0.5} | dynamics), claims)


def refused(result):
    """`hr-clusters` needs none of these hypotheses, and has tests of its own."""
    return {claim.id for claim in result if claim.status == "not-applicable"} - {"hr-clusters"}


def test_with_none_broken_all_hold_and_the_thesis_s_are_conditional():
    result = verified()
    assert [claim.status for claim in result] == ["certified"] * 4 + ["conditional"] * 2 + ["certified"]
    assert "non-orthogonal" in result["jhou-4"].reason
    assert "r₂ bounds a matrix measure" in result["jhou-5"].reason


def test_a_conditional_claim_meets_a_goal_only_on_request():
    model = verified().model
    assert not syncert.verify(model, "jhou-5").certified
    assert syncert.verify(model, "jhou-5", accept_conditional=True).certified


@pytest.mark.parametrize("weight", [2, 1 + 2**-52])
def test_unequal_in_degrees(weight):
    C = [[0, 1, 1], [1, 0, weight], [1, 1, 0]]
    result = verified(C)
    assert refused(result) == SYNC | {"hr-rest"}
    assert "normalise_inputs=true" in result["hr-global"].reason
    assert not refused(verified(C, normalise_inputs=True))
    assert not refused(verified(C, g_s=0))


def test_names_the_cell_whose_in_degree_differs():
    assert verified([[0, 1, 1], [1, 0, 2], [1, 1, 0]])["hr-local"].culprits == ["2"]


def test_in_degrees_are_summed_as_decimals():
    assert not refused(verified([[0, 0.1, 0.2], [0.3, 0, 0], [0.15, 0.15, 0]]))


@pytest.mark.parametrize("normalise", [False, True])
def test_a_cell_that_no_synapse_reaches(normalise):
    result = verified([[0, 1, 1], [1, 0, 1], [0, 0, 0]], normalise_inputs=normalise)
    assert (refused(result), result["hr-rest"].culprits) == (SYNC | {"hr-rest"}, ["3"])


def test_an_inhibitory_synapse():
    C = [[0, 3, -1], [3, 0, -1], [1, 1, 0]]
    result = verified(C)
    assert (len(refused(result)), result["hr-bounded"].culprits) == (6, ["3"])
    assert "--g-s 0" in result["hr-global"].reason
    assert verified(C, g_s=0).certified


def test_the_box_is_not_promised_for_every_g_s_if_a_synapse_inhibits():
    idle, plain = (verified(C, PAIR, "hr-bounded", g_s=0)["hr-bounded"] for C in (-PAIR, PAIR))
    assert idle.reason.endswith("whatever σ")
    assert plain.reason.endswith("whatever σ and g_s")


@pytest.mark.parametrize("q", [4, 60])
def test_the_box_is_the_last_root_of_its_cubics_to_three_digits(q):
    result = verified(claims="hr-bounded", q=q)
    a, D, _, b, x0, *_ = result.model.neuron
    c = 1 + q + b * x0
    roots = np.r_[np.roots([1, -a, -b, -c]), np.roots([1, a - D, -b, c])]
    last = roots[roots.imag == 0].real.max()
    assert last < result["hr-bounded"].details["radius"] <= last + 0.01


@pytest.mark.parametrize(
    ("delay", "g_s", "refusals"), [(3, 0.5, SYNC | {"hr-rest"}), (3, 0, set()), (0, 0.5, set())]
)
def test_a_delayed_synapse(delay, g_s, refusals):
    network = syncert.Network.from_edges("AB", [0, 1], [1, 0], [1, 1], delays=[0, delay], gap_junctions=PAIR)
    result = syncert.verify(syncert.HindmarshRoseModel(network, sigma=10, g_s=g_s))
    assert refused(result) == refusals
    assert result["hr-clusters"].status == ("not-applicable" if refusals else "certified")
    assert all("--ignore-delays" in result[name].reason for name in refusals)


def test_the_analyses_get_no_coupling_from_delayed_synapses():
    network = syncert.Network.from_edges("AB", [0, 1], [1, 0], [1, 1], delays=[0, 3], gap_junctions=PAIR)
    with pytest.raises(NotApplicable, match="delays"):
        Coupling.of(syncert.HindmarshRoseModel(network, g_s=0.5))


def test_one_cell():
    assert refused(verified([[2]], None)) == SYNC


def test_other_constants_than_those_of_the_printed_radius():
    assert refused(verified(q=4.1)) == {"jhou-4"}


@pytest.mark.parametrize(
    ("gaps", "advice"), [(None, "no gap junctions"), (np.kron(np.eye(2), PAIR), "--largest-component gap")]
)
def test_disconnected_gap_junctions_leave_only_rest(gaps, advice):
    result = verified(1 - np.eye(4), gaps, g_s=0.3)
    for name in SYNC:
        assert (result[name].status, result[name].details["least_sigma"]) == ("not-met", None)
        assert advice in result[name].reason
    assert result["hr-rest"].status == "certified"


@pytest.mark.parametrize(
    "settings", [{"scale": 1e300, "sigma": 1e30}, {"G": 1e200 * TRIANGLE}, {"C": 1e-200 * TRIANGLE}]
)
def test_numbers_beyond_floating_point_are_inconclusive(settings):
    assert verified(claims="hr-global", **settings)["hr-global"].status == "inconclusive"


def test_a_least_sigma_that_floating_point_would_round_down_is_withheld():
    # It is 1/6 of 1e-322, and the nearest float is 1.5e-323.
    claim = verified(PAIR, PAIR, "hr-global", sigma=1, g_s=0, a=1e-11, D=2e-11, scale=1e300)["hr-global"]
    assert (claim.status, claim.details["least_sigma"]) == ("certified", None)
