"""Each way to refute a property, and the counter-examples that must be refused."""

from fractions import Fraction

import numpy as np
import pytest

import syncert
from syncert.claims.conclusion import Property
from syncert.claims.rate import refutation
from tests.claims.rate.cases import model

RIVALS = np.array([[0, -2], [-2, 0]])
# Cell 1 is E and rests at 0.5; cell 2 is I₂ and rests at 1; cell 3 is E and silent.
DRIVEN = {"A": np.array([[0, -0.5, 0], [0, 0, 0], [0.1, -1, 0]]), "input": [1, 1, 0]}
EVERY_SYNC = ["full-sync", "partial-sync", "excitatory-silence", "near-sync"]
SETTLING = ["global-stability", "entrainment"]
SINE = {"form": "sinusoid", "offset": 1, "amplitude": 0.1}


def checked(of, status="inconclusive", **proof):
    document = syncert.verify(of, "equilibrium").certificate.to_json()
    document["claims"][0] |= {"status": status, "proof": {"equilibria": [], "boxes": []} | proof}
    return syncert.check(document)


@pytest.mark.parametrize("claim", ["envelope", "sector", "equilibrium"])
def test_bounds_that_keep_cells_apart_refute_synchrony_and_silence(claim):
    result = syncert.verify(model(**DRIVEN), claim)
    assert result.refuted == syncert.check(result.certificate).refuted == EVERY_SYNC
    false = {str(one.property): one for one in result[claim].finding.refutations}
    assert [false[name].labels for name in EVERY_SYNC] == [("2", "3"), ("1", "3"), ("1",), ("2", "3")]
    for name, distance in zip(EVERY_SYNC, (1, 0.5, 0.5, 1), strict=True):
        assert distance - 1e-9 < false[name].distance <= distance


def test_near_sync_is_refuted_at_the_goals_tolerance_alone():
    result = syncert.verify(model(**DRIVEN), sync_tolerance=1.5)
    assert (result.refuted, result.goal_refuted) == (EVERY_SYNC[:3], False)
    assert syncert.check(result.certificate).refuted == EVERY_SYNC


def test_cells_outside_the_core_refute_no_partial_sync():
    result = syncert.verify("example:hou-6cell")
    assert (result.certified, result.refuted) == (True, ["full-sync", "near-sync"])


def test_a_negative_excitatory_cell_is_not_silent():
    negative = model(np.zeros((1, 1)), activation="tanh", f_max=1, gamma=1, input=-1)
    assert syncert.verify(negative).refuted == ["excitatory-silence"]


def test_an_interval_that_holds_0_refutes_nothing():
    ranged = model(np.zeros((2, 2)), activation="tanh", f_max=1, gamma=1, input={"min": -1, "max": 0})
    assert syncert.verify(ranged, "envelope").refuted == []


def test_an_unstable_equilibrium_refutes_settling_but_not_with_a_delay():
    cycle = np.array([[0, -1.5, -0.75], [-0.75, 0, -1.5], [-1.5, -0.75, 0]])
    assert syncert.verify(model(cycle, input=1), "equilibrium").refuted == SETTLING
    assert syncert.verify(model(cycle, input=1, delay=0.1), "equilibrium").refuted == []


def test_two_boxes_refute_entrainment_under_a_varying_input():
    result = syncert.verify(model(RIVALS, input=SINE, delay=2), require="entrainment")
    assert (result["equilibrium"].status, result.goal_refuted, result.exit_code) == (
        "not-applicable",
        True,
        1,
    )
    assert "entrainment" in syncert.check(result.certificate.to_json()).refuted


def test_one_constant_of_a_range_is_enough():
    ranged = model(np.zeros((1, 1)), input={"min": -1, "max": 0.25})
    assert syncert.verify(ranged, "envelope").refuted == []
    (false,) = syncert.verify(ranged, "equilibrium")["equilibrium"].finding.refutations
    assert (false.property, false.input.tolist()) == ("excitatory-silence", [0.25])
    for outside in (-1.01, 0.26):
        assert "outside its range" in checked(ranged, "not-applicable", input=[outside]).problems[0]


def test_a_range_beside_a_signal_is_pinned_alone():
    mixed = model(RIVALS, input=[SINE, {"min": 0, "max": 1}])
    assert "entrainment" in syncert.verify(mixed, "equilibrium").refuted


AT_1_0 = {"state": [1.0, 0.0], "reach": [0.5, 0.5], "u": [3.0, 1.0]}
AT_0_1 = {"state": [0.0, 1.0], "reach": [0.5, 0.5], "u": [1.0, 3.0]}
SADDLE = {"state": [1 / 3] * 2, "reach": [0.1] * 2, "P": [[0, 9], [9, 0]], "mu": [1, 1], "y": [1, -1]}


@pytest.mark.parametrize(
    ("dynamics", "status", "proof", "why"),
    [
        ({"input": 1}, "certified", {"equilibria": [AT_1_0] * 2}, "one and the same"),
        ({"input": 1}, "certified", {"equilibria": [AT_1_0] * 65}, "at most 64"),
        ({"input": 1}, "inconclusive", {"input": []}, "no input is a range"),
        ({"input": SINE | {"offset": 0.9}}, "not-applicable", {"equilibria": [AT_1_0]}, "constant input"),
        ({"input": {"min": 0, "max": 1}}, "not-applicable", {"equilibria": [AT_1_0]}, "constant input"),
        ({"input": {"min": 0, "max": 1}}, "not-applicable", {"input": [1, 2]}, "outside its range"),
        ({"input": SINE}, "not-applicable", {"boxes": [{"lo": [1, 0], "hi": [1, 0]}]}, "can leave"),
    ],
)
def test_a_forged_counter_example_is_refused(dynamics, status, proof, why):
    report = checked(model(RIVALS, **dynamics), status, **proof)
    assert (why in report.problems[0], report.refuted) == (True, [])


def test_an_empty_box_refutes_nothing():
    silent = model(np.array([[0, -1], [0, -2]]), input=[0.2, 1])
    assert "empty" in checked(silent, boxes=[{"lo": [0.2, 1], "hi": [0.2, 0]}]).problems[0]
    assert "excitatory-silence" not in syncert.verify(silent).refuted


def test_boxes_that_touch_refute_no_entrainment():
    line = model(np.array([[1.0]]))
    boxes = [{"lo": [0.0], "hi": [0.1]}, {"lo": [0.1], "hi": [0.3]}, {"lo": [0.4], "hi": [0.7]}]
    assert "entrainment" not in checked(line, boxes=boxes[:2]).refuted
    for two in (boxes[1:], boxes[:0:-1]):
        apart = checked(line, boxes=two)["equilibrium"].finding.refutations[-1]
        assert (apart.property, apart.boxes[0][0][0] <= two[0]["lo"][0]) == ("entrainment", True)
        assert 0.0999 < Fraction(repr(apart.distance)) <= Fraction(1, 10)


def test_a_box_in_fractions_is_rounded_outward():
    # These are floats exactly, and the decimal spelling of each lies inside the box.
    least, most = Fraction(0.3), Fraction(1.1)
    box = {"lo": [str(least)], "hi": [str(most)]}
    ((lo, hi),) = checked(model(np.array([[1.0]])), boxes=[box])["equilibrium"].finding.refutations[0].boxes
    assert Fraction(repr(float(lo[0]))) <= least < most <= Fraction(repr(float(hi[0])))


def test_two_runs_are_told_apart_by_any_one_cell():
    one, other = (np.zeros(2), np.array([1, 0.1])), (np.array([0, 0.4]), np.array([1, 9]))
    false = refutation.by_two_runs(model(RIVALS), "box", one, other)[0]
    assert (false.cells, 0.2999 < false.distance <= 0.3) == ((1,), True)


@pytest.mark.parametrize(
    ("equilibria", "shown", "rate"),
    [
        ([AT_1_0 | {"rate": 0.3}], ["local-stability"], 0.3),
        ([AT_1_0 | {"rate": 0.3}, AT_0_1 | {"rate": 0.25}], ["multistability", "local-stability"], 0.25),
        ([SADDLE], ["instability"], None),
        ([AT_1_0, SADDLE], ["local-stability", "instability"], None),
    ],
)
def test_the_claim_shows_what_its_equilibria_do_and_no_more(equilibria, shown, rate):
    found = checked(model(RIVALS, input=1), "certified", equilibria=equilibria)["equilibrium"]
    assert [wanted for wanted in Property if found.conclusion.shows(wanted, 0)] == shown
    assert (found.property, found.rate) == (shown[0], rate)
    assert ("entrainment" in [false.property for false in found.finding.refutations]) is (
        shown != ["local-stability"]
    )


def test_an_equilibrium_with_no_verdict_is_listed_but_shows_nothing():
    found = checked(model(RIVALS, input=1), equilibria=[{"state": [1.0, 0.0], "reach": [0.5, 0.5]}])[
        "equilibrium"
    ]
    (one,) = found.to_json()["equilibria"]
    assert (found.conclusion, one["stable"], one["active"], "delays" in found.reason) == (
        None,
        None,
        1,
        False,
    )
    assert found.reason == "equilibria proven: 1 of unknown stability"
    assert 0 < one["error"] < 1e-12
