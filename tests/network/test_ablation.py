import numpy as np

from syncert import Network
from syncert.network import ablation


def test_a_cell_keeps_a_declared_sign_and_gains_that_of_its_inhibition():
    network = Network.from_edges("abc", [0, 1, 2], [1, 0, 0], [1, -1, 1], declared=[1, 0, 0])
    assert ablation.lasting_signs(network).tolist() == [1, -1, 0]


def test_only_a_cell_that_stops_being_mixed_is_named():
    network = Network.from_matrix([[0, 1, 1, 0], [1, 0, -1, 0], [0, 0, 0, 0], [-1, 0, 0, 0]], "abcd")
    (warning,) = ablation.without(network, np.array([False, False, False, True]))[0].provenance.warnings
    assert warning.startswith("after --ablate, a no longer")
