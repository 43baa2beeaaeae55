import pickle

import pytest

import syncert
from syncert.errors import InputError
from syncert.models.burst_suppression import BurstSuppressionModel


def test_settings_by_column():
    model = BurstSuppressionModel(columns=3, k_r=[0.1, 0.2, 0.3], initial=[0, 0, 0, 1, 0.5])
    changed = pickle.loads(pickle.dumps(model.with_values({"k_r.2": 0.5, "P.3": 1})))
    assert (changed.k_r.tolist(), changed.P.tolist()) == ([0.1, 0.5, 0.3], [0.9, 0.9, 1])
    assert changed.initial[:, 3].tolist() == [1, 1, 1]


@pytest.mark.parametrize(
    ("dynamics", "message"),
    [
        ({"columns": 2.5}, "whole number"),
        ({"columns": 10**6}, "at most 500"),
        ({"k_r": [1, 2, 3]}, "3 values, but there are 2 columns"),
        ({"k_r": {"7": 1}}, "unknown key '7'"),
        ({"k_r": -1}, "0 or more"),
        ({"k_s": -1}, "dynamics.k_s"),
        ({"ks": 1}, "did you mean 'k_s'"),
        ({"initial": [1, 2]}, "e, i, phi, M, beta"),
        ({"network": syncert.Network.from_matrix([[0, -1], [1, 0]])}, "negative"),
    ],
)
def test_bad_settings(dynamics, message):
    with pytest.raises(InputError, match=message):
        BurstSuppressionModel(**dynamics)
