import pytest

import syncert
from syncert import InputError, Network, RateModel

PAIR = Network.from_matrix([[0, -2], [1, 0]], "ab")
DRIVEN = {"form": "drive", "offset": 0.2, "gain": 0.1}


def inputs(model):
    return model.input.constants.tolist()


@pytest.mark.parametrize("setting", [[DRIVEN, 5], {"E": DRIVEN, "I": 5}, {"cells": {"a": DRIVEN, "b": 5}}])
def test_an_input_follows_the_drive_exactly(setting):
    model = RateModel(PAIR, input=setting, drive=1)
    assert inputs(model) == [0.3, 5]
    assert inputs(model.with_values({"drive": -3, "input.I": 1})) == [-0.1, 1]


def test_new_inputs_replace_the_drive():
    model = RateModel(PAIR, input=DRIVEN, drive=1)
    assert inputs(model.with_values({"input": 2})) == [2, 2]
    assert model.with_values({"rest": 1}).rest.tolist() == [1, 1]


def test_a_certificate_holds_the_inputs_themselves():
    certificate = syncert.verify("example:jansen-rit", "equilibrium").certificate.to_json()
    assert "drive" not in certificate["model"]["dynamics"]
    assert inputs(syncert.check(certificate).result.model) == [0.5, -6, -6]


@pytest.mark.parametrize(
    ("dynamics", "error"),
    [
        ({"input": 1, "drive": 2}, "no input depends on dynamics.drive"),
        ({"input": DRIVEN}, "needs dynamics.drive"),
        ({"input": DRIVEN, "drive": "p"}, "dynamics.drive is 'p'"),
        ({"input": {"E": DRIVEN | {"gian": 1}}, "drive": 1}, "in dynamics.input.E; did you mean 'gain'"),
        ({"input": DRIVEN, "drive": 1, "delay": DRIVEN}, "only an input may"),
        ({"input": DRIVEN | {"gain": 1e300}, "drive": 1e300}, "finite"),
    ],
)
def test_a_misused_drive_is_an_error(dynamics, error):
    with pytest.raises(InputError, match=error):
        RateModel(PAIR, **dynamics)
