import re

import numpy as np
import pytest
from scipy.special import expit

import syncert
from syncert import InputError, Network, RateModel
from syncert.models import serial
from syncert.models.rate import rest as solver

A = np.array([[0.2, 0.5, -1], [0.7, 0, -0.3], [1, 0.4, -0.1]])
NETWORK = Network.from_matrix(A)
REST, TAU, B = np.array([0.1, 0.3, 0.2]), np.array([0.5, 0.8, 1.5]), np.array([2, 1, 0.7])
TOP, GAMMA = np.array([1, 2, 3]), np.array([0.5, 4, 2])
FORMULAS = {
    "relu": lambda x: np.maximum(x, 0),
    "saturating": lambda x: np.clip(x, 0, TOP),
    "sigmoid": lambda x: TOP * expit(GAMMA * x),
    "swish": lambda x: x * expit(GAMMA * x),
    "tanh": lambda x: TOP * np.tanh(GAMMA * x / 2),
    "rectified-tanh": lambda x: TOP * np.tanh(np.maximum(x, 0) * GAMMA / TOP),
}


@pytest.mark.parametrize("name", FORMULAS)
@pytest.mark.parametrize(
    ("form", "kernel", "power"),
    [("synaptic", "exponential", 1), ("synaptic", "alpha", 2), ("rate", "alpha", 0)],
)
def test_the_state_is_an_equilibrium_and_stays_one_when_values_change(name, form, kernel, power):
    shape = {"activation": name, "f_max": TOP, "gamma": GAMMA, "form": form, "kernel": kernel}
    model = RateModel(NETWORK, rest=REST, leak=1 / TAU, b=B, **shape)
    for scale, dose in ((1, 1), (0.3, 2)):
        changed = model.with_values({"scale": scale, "dose": dose})
        x = scale * A @ REST + changed.input.constants
        assert B * (TAU * [1, 1, dose]) ** power * FORMULAS[name](x) == pytest.approx(REST, rel=1e-13)
        assert changed.rest.tolist() == REST.tolist()


def test_cells_that_are_alike_get_the_very_same_input():
    """In floats 0.1 + 0.2 is not 0.3."""
    model = RateModel(Network.from_matrix([[0, 0.1, 0.2], [0.3, 0, 0], [0.15, 0.15, 0]]), rest=1)
    assert model.input.constants.tolist() == [0.7, 0.7, 0.7]
    assert syncert.verify(model, "all-pairs").certified


def test_a_large_network_is_summed_in_floats(monkeypatch):
    monkeypatch.setattr(solver, "MOST_EXACT_EDGES", 0)
    assert RateModel(NETWORK, rest=REST, scale=2).input.constants == pytest.approx(REST - 2 * A @ REST)


def test_a_certificate_holds_the_inputs_and_no_rest():
    model = RateModel(NETWORK, rest=REST, form="rate", tau=TAU)
    rebuilt = serial.rebuild(syncert.verify(model, "entrainment").certificate.to_json()["model"])
    assert (rebuilt.rest, rebuilt.form, serial.difference(model, rebuilt)) == (None, "rate", None)
    assert rebuilt.input.constants == pytest.approx(REST - A @ REST)


def test_input_and_rest_take_each_others_place():
    resting = RateModel(NETWORK, input=5).with_values({"rest": 1, "rest.I": 2})
    assert resting.input.constants == pytest.approx([2.3, 0.9, 0.8])
    driven = resting.with_values({"input": 3})
    assert (driven.rest, driven.input.constants.tolist()) == (None, [3, 3, 3])
    partly = resting.with_values({"input.I": 3})
    assert (partly.rest, partly.input.constants.tolist()) == (None, [2.3, 0.9, 3])


@pytest.mark.parametrize(
    ("dynamics", "message"),
    [
        ({"rest": 1, "input": 0}, "both input and rest"),
        ({"rest": {"E": 1}}, "no value for 3"),
        ({"rest": {"E": 1, "I": 0}}, "for 3: it is 0 .* above 0"),
        ({"rest": -0.1, "activation": "swish", "gamma": 1}, "0 or more"),
        # In floats 0.3/(0.1·3) is below 1.
        ({"rest": 0.3, "tau": 0.1, "activation": "saturating", "f_max": 3}, "between 0 and 0.3"),
        ({"rest": -2, "activation": "tanh", "f_max": TOP, "gamma": 1}, "for 1, 2: .* between -1 and 1"),
        ({"rest": 1e300, "b": 1e-300}, "overflow"),
        ({"form": "rates"}, "dynamics.form"),
        ({"form": "rate", "b": 1e290, "tau": 1e-90}, "change the units"),
    ],
)
def test_what_fixes_no_model_is_refused(dynamics, message):
    with pytest.raises(InputError, match=message):
        RateModel(NETWORK, **dynamics)


def test_the_inputs_of_a_small_network_are_solved_exactly():
    adder = Network.from_matrix([[0, 0, 0], [0, 0, 0], [1, 1, 0]])
    assert RateModel(adder, rest=[0.1, 0.2, 0.3]).input.constants.tolist() == [0.1, 0.2, 0]


def test_a_state_far_down_a_sigmoid_is_solved():
    cell = RateModel(Network.from_matrix([[0]]), activation="sigmoid", f_max=1, gamma=1, rest=1e-30)
    assert cell.input.constants[0] == pytest.approx(-30 * np.log(10), rel=1e-14)


@pytest.mark.parametrize("exact_edges", [0, 10])
def test_one_input_that_overflows_is_refused(monkeypatch, exact_edges):
    monkeypatch.setattr(solver, "MOST_EXACT_EDGES", exact_edges)
    with pytest.raises(InputError, match=re.escape(str(solver._overflow()))):
        RateModel(Network.from_matrix([[0, 0], [1e90, 0]]), rest=[1e300, 1])
