import numpy as np

from syncert import Network, RateModel
from syncert.models import serial

PAIR = Network.from_matrix([[0, 1], [1, 0]])


def test_an_array_differs_from_a_list_of_forms_and_from_nothing():
    plain = RateModel(PAIR, input=np.ones(2))
    for key, value in {"input": {"min": 0, "max": 1}, "initial": 1}.items():
        other = plain.with_values({key: value})
        assert serial.difference(plain, other) == serial.difference(other, plain) == f"model.dynamics.{key}"
    assert serial.difference(plain, RateModel(PAIR, input=1)) is None
