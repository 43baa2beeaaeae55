"""What is said of a family must be true of every network that the words describe."""

from dataclasses import replace

import numpy as np
import pytest

from syncert import Network, RateModel, verify
from syncert.render import caveats, words


def either_first(matrix, labels):
    return replace(Network.from_matrix(matrix, labels), either=np.arange(len(labels)) == 0)


def test_an_error_on_counts_is_not_said_to_cover_new_edges():
    # [[2, −1], [0, 0]] is within ±2 of it, and its first cell grows as exp(t).
    family = RateModel(Network.from_matrix([[0, -1], [0, 0]]), uncertainty={"counts": 2})
    result = verify(family, "haddad-3")
    assert result.certified
    assert result.summary.endswith("within ±2 before scaling (with no new edge or sign).")


def test_a_cell_whose_input_would_go_with_another_class_is_named():
    # If X inhibits J, then J is in I₁ and has no input, so that P rests at 0.5.
    network = either_first([[0, 0, 0], [0.1, 0, 0], [0, -2, 0]], ["X", "J", "P"])
    result = verify(RateModel(network, input={"E": 0.5, "I1": 0, "I2": 1}), "envelope")
    assert result["envelope"].silent == ["P"]
    assert "In all of them J keeps its class and settings" in result.summary


@pytest.mark.parametrize(
    ("matrix", "uncertainty", "named"),
    [
        ([[0, -1], [-3, 0]], {"weights": 0.5}, None),
        ([[0, -1], [-3, 0]], {"weights": 1}, "A, B keep"),
        ([[0, -1], [-3, 0]], {"counts": 1}, "A keeps"),
        ([[0, -1], [-3, 0]], {"counts": 0.5}, None),
        ([[1, 0], [-3, 0]], {"counts": 1}, "A keeps"),
        ([[0, 0], [1, 0]], {"hull": [Network.from_matrix([[0, 0], [-1, 0]], ["A", "B"])]}, "A keeps"),
        ([[0, 0], [-1, 0]], {"hull": [Network.from_matrix([[0, 0], [1, 0]], ["A", "B"])]}, "A keeps"),
    ],
)
def test_only_cells_whose_class_can_change_are_named(matrix, uncertainty, named):
    family = RateModel(Network.from_matrix(matrix, ["A", "B"]), scale=0.1, uncertainty=uncertainty)
    summary = verify(family, "haddad-3").summary.replace(" and B", ", B")
    assert f"In all of them {named}" in summary if named else "In all of them" not in summary


def test_a_member_of_the_other_sign_is_not_called_the_centre():
    family = RateModel(Network.from_matrix([[-2]]), uncertainty={"hull": [Network.from_matrix([[2]])]})
    claim = verify(family, "entrainment")["entrainment"]
    assert claim.member.network.A.toarray().tolist() == [[2]]
    assert claim.reason.endswith("(the member: 1 weight of the other sign)")


@pytest.mark.parametrize(("dose", "offered"), [(2, True), ({"min": 1, "max": 3}, False)])
def test_the_mean_field_of_the_centre_is_not_said_to_attract_a_family(dose, offered):
    network = Network.from_matrix((1 - np.eye(4)) * [0.1, 0.1, -0.1, -0.1])
    result = verify(RateModel(network, activation="sigmoid", f_max=1, gamma=1, dose=dose), "clusters")
    assert result.certified
    assert any("mean field" in line for line in words.advice(result)) is offered


@pytest.mark.parametrize(("drive", "whole"), [(0.6, False), ({"min": 0, "max": 1}, True)])
def test_the_whole_range_is_that_of_the_slowest_member(drive, whole):
    # With input 0.6 no cell ends above 6/0.9, and the activation allows 10.
    network, tau = Network.from_matrix([[0, 0.01], [0.01, 0]]), {"min": 0.1, "max": 10}
    result = verify(RateModel(network, activation="saturating", f_max=1, tau=tau, input=drive), "envelope")
    assert any("says nothing" in line for line in caveats.of_result(result)) is whole


def test_cells_that_only_another_animal_connects_do_interact():
    other = Network.from_matrix([[0, 1], [1, 0]])
    assert not caveats.of_model(
        RateModel(Network.from_matrix(np.zeros((2, 2))), uncertainty={"hull": [other]})
    )


def test_a_hull_warns_that_it_leaves_out_the_delays_of_another_animal():
    first, other = (Network.from_edges(["A", "B"], [0], [1], [1], delays=late) for late in (None, [3]))
    (warning,) = RateModel(first, uncertainty={"hull": [other]}).network.provenance.warnings
    assert "delays of a network are left out" in warning


def test_a_cell_of_either_sign_is_not_said_to_keep_its_class():
    network = either_first([[0, -1], [0.1, 0]], ["X", "J"])
    summary = verify(RateModel(network, uncertainty={"counts": 1}), "haddad-3").summary
    assert "In all of them J keeps its class" in summary
    assert "When inhibitory, X keeps the settings of one class, I₁ or I₂" in summary
