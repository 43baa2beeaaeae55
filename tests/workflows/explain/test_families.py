"""What `explain` says of a family. With τ = b = 1, a loop of two weights v and w has the gain √(vw)."""

import json
from dataclasses import replace
from importlib.resources import files

import jsonschema
import numpy as np
import pytest
from scipy import linalg

import syncert
from syncert import Network, RateModel
from syncert.render import digest
from syncert.workflows.explain.pinning import Pins, pinned

LOOP = "excitatory-loop"


def pairs(*loops, either=None):
    A = linalg.block_diag(*([[0, v], [w, 0]] for v, w in loops))
    return replace(Network.from_matrix(A, "abcdef"[: len(A)]), either=either and np.array(either, bool))


def explained(model, claims=None, **options):
    return syncert.explain(syncert.verify(model, claims, **options))


def test_the_dials_and_lesions_hold_at_the_worst_corner():
    family = RateModel(pairs((1.6, 0.4), (0.8, 0.2)), uncertainty={"weights": 0.5})
    explanation = explained(family, LOOP)
    values = {key: value for change in explanation.suggestions for key, value in change.values.items()}
    assert 0.249 < values["uncertainty.weights"] < 1 / 0.8 - 1
    assert 0.833 <= values["scale"] < 1 / (0.8 * 1.5)
    assert [one.gain for one in explanation.lesions] == pytest.approx([0.4 * 1.5] * 2, rel=1e-3)
    assert all(one.gain >= 0.6 for one in explanation.lesions)


def test_a_lesion_that_mends_only_the_centre_is_not_offered():
    family = RateModel(pairs((4, 1), (1.6, 0.4), (0.2, 0.1)), uncertainty={"weights": 0.5})
    assert len(explained(family.centre, LOOP).ablation.cells) == 1
    explanation = explained(family, LOOP)
    assert sorted("abcd".index(cell) // 2 for cell in explanation.ablation.cells) == [0, 1]
    assert explanation.family.centre is None
    assert "centre is not certified either" in str(explanation)


def test_a_certified_family_is_told_how_much_error_it_bears():
    margin = explained(RateModel(pairs((1.6, 0.4)), uncertainty={"weights": 0.1}), LOOP).margins[0]
    assert 0.249 < margin.values["uncertainty.weights"] < 0.25
    assert margin.threshold


def test_the_edge_with_the_greatest_relative_error_is_to_be_measured():
    # √(3.2·0.5) > 1. With a → b known the gain is √(3.2·0.3) < 1, and with b → a it is √(3·0.5) > 1.
    family = RateModel(pairs((3, 0.3), (0.1, 0.1)), uncertainty={"counts": 0.2})
    found = explained(family, LOOP).family
    assert (found.centre, found.enough.edges) == (LOOP, (("a", "b"),))
    costs = np.array([0.2 / 0.5, 0.2 / 3.2])
    assert [edge[:2] for edge in found.edges] == [("a", "b"), ("b", "a")]
    assert [edge[2] for edge in found.edges] == pytest.approx(costs / costs.sum(), rel=1e-2)


def test_each_kind_of_unknown_is_pinned_alone():
    family = RateModel(pairs((1.8, 0.45)), uncertainty={"weights": 0.3, "tau": 0.1})
    weights, tau = explained(family, LOOP).family.ranges
    assert (weights.kind, weights.certifies, tau.kind, tau.certifies) == ("weights", True, "tau", False)
    assert 0.9 * 1.1 <= weights.gain < 1
    assert 0.9 * 1.3 <= tau.gain < 0.9 * 1.3 * 1.001


def test_the_sign_that_matters_is_the_one_in_the_strong_loop():
    # As inhibitory, a or c is four times slower, which doubles its loop's gain: 0.8 to 1.6, and 0.2 to 0.4.
    network = pairs((1.6, 0.4), (0.4, 0.1), either=[1, 0, 1, 0])
    explanation = explained(RateModel(network, tau={"E": 1, "I": 4}, input=1), "entrainment")
    assert explanation.family.signs == (("a", pytest.approx(1)),)
    assert explanation.family.enough.signs == ("a",)
    assert "by estimate: a 100%" in str(explanation)
    assert "each member in which a is excitatory (by entrainment)" in str(explanation)


def test_signs_that_leave_the_gain_as_it_is_are_not_ranked():
    family = RateModel(pairs((1.6, 0.4), either=[1, 0]), input=1, uncertainty={"weights": 0.5})
    found = explained(family, "entrainment").family
    assert (found.signs, len(found.edges)) == ((), 2)


def test_a_range_of_doses_is_said_to_be_replaced():
    network = Network.from_matrix([[0, -1], [0.5, 0]], "ei")
    explanation = explained(RateModel(network, dose={"min": 0.5, "max": 3}, input=1), "entrainment")
    changes = {next(iter(change.values)): change for change in explanation.suggestions}
    assert changes["dose"].replaces_range
    assert not changes["scale"].replaces_range
    assert "(in place of its range, by entrainment" in str(explanation)
    assert explanation.family.centre == "entrainment"  # √(0.5·1.75) < 1


def test_a_centre_that_only_a_symmetry_certifies():
    family = RateModel(pairs((0.5, 0.5)), input=1, uncertainty={"weights": 0.2})
    result = syncert.verify(family, require="full-sync")
    assert syncert.verify(family.centre, require="full-sync").certified
    assert syncert.explain(result).family.centre is not None


def test_a_goal_that_a_member_refutes_still_says_what_to_measure():
    # i ends at 1, so e is silent just if i → e is at least 1 in size.
    network = Network.from_matrix([[0, -1.2, 0], [0, 0, 0], [0, -9, 0]], "eif")
    family = RateModel(network, input=1, uncertainty={"weights": 0.5})
    result = syncert.verify(family, require="excitatory-silence", explain=True)
    assert result.goal_refuted
    assert "each member in which i → e has its stated weight" in digest.advice(result)[-1]
    document = json.loads(json.dumps(result.to_json()))
    jsonschema.validate(document, json.loads((files("syncert") / "schemas/result-1.json").read_text()))
    explanation = document["explanation"]
    assert explanation["family"]["edges"] == [{"pre": "i", "post": "e", "share": 1}]
    assert explanation["suggestions"][0]["flags"] == "--weight-error 0.1666"  # 1 − 1/1.2


def test_a_pinned_family_keeps_every_corner_with_the_pinned_values():
    A = np.array([[0, 0.3, -0.7], [1.1, 0, 0], [0.1, 0.9, 0]])
    family = RateModel(Network.from_matrix(A), uncertainty={"weights": 0.3, "counts": 0.2})
    narrow = pinned(family, Pins(edges=frozenset([2])))
    stated = A[A != 0]
    ends = np.sign(stated) * [np.maximum(abs(stated) - 0.2, 0) * 0.7, (abs(stated) + 0.2) * 1.3]
    ends[:, 2] = 1.1
    lo, hi = narrow.weights.ends
    assert (lo <= ends.min(axis=0)).all()
    assert (hi >= ends.max(axis=0)).all()
    assert np.array([lo, hi]) == pytest.approx(np.sort(ends, axis=0))
