"""The spread of a cluster comes from its own cells' uncertain weights, wherever cells that are alone lie."""

import pytest

import syncert
from syncert import Network, RateModel


def spread(matrix, **uncertainty):
    model = RateModel(Network.from_matrix(matrix), input=[0, 1, 0], uncertainty=uncertainty)
    return syncert.verify(model, "clusters")["clusters"].conclusion.spreads.tolist()


def test_a_pair_is_as_far_apart_as_its_weights_allow():
    """The middle cell reaches 1/(1 − 0.6), and the others weigh it by 0.8 and 1.2."""
    assert spread([[0, 1, 0], [0, 0.5, 0], [0, 1, 0]], weights=0.2) == [pytest.approx(0.4 * 2.5, rel=1e-4)]


def test_a_pair_that_receives_nothing_agrees_exactly():
    assert spread([[0, 0, 0], [0.3, 0.5, 0.1], [0, 0, 0]], weights=0.2) == [0]
