"""A cell of either sign keeps the input that `rest` gave it, whichever sign it takes."""

from dataclasses import replace

import numpy as np
import pytest

from syncert import Network, RateModel, check, verify

LABELS = ["X", "A", "B"]


@pytest.mark.parametrize(
    ("changes", "inputs"),
    [({}, [1, 0.5, 1]), ({"input.cells.B": 2}, [1, 0.5, 2]), ({"input.I": 3}, [3, 0.5, 1])],
)
def test_a_change_to_some_inputs_leaves_the_others_solved(changes, inputs):
    matrix = np.array([[0, 0, 0], [0.5, 0, 0], [0, 0, 0]])
    network = replace(Network.from_matrix(matrix, LABELS), either=np.array([True, False, False]))
    result = verify(RateModel(network, rest=1).with_values(changes), "envelope", require="bounded")
    # An inhibitory X rests at its input, 1 or more, which cancels A's 0.5.
    assert result["envelope"].intervals["A"][0] == 0
    assert check(result.certificate, RateModel(Network.from_matrix(-matrix, LABELS), input=inputs)).valid
