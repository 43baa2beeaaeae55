import numpy as np
import pytest

from syncert import InputError, Network, RateModel
from syncert.models import features
from syncert.models.features import INPUT_RANGE, VARYING_INPUT

# An excitatory cell, and one in I₂.
PAIR = Network.from_matrix([[0, -1], [1, 0]], "ab")
MIXED = Network.from_matrix([[1, 0], [-1, 0]])
ALPHA = {"kernel": "alpha"}


def ramp(slope):
    return {"form": "ramp", "offset": 1, "slope": slope}


@pytest.mark.parametrize(
    ("dynamics", "message"),
    [
        ({"kernel": "alfa"}, "did you mean 'alpha'"),
        ({"activation": "rely"}, "did you mean 'relu'"),
        ({"activation": "saturating"}, "needs dynamics.f_max"),
        ({"initial": 1, "history": 1}, "both initial and history"),
        (ALPHA | {"initial_slope": 1}, "needs dynamics.initial"),
        ({"tau": [1, 1e100]}, "between 1e-100 and 1e100"),
        ({"tau": 1e-60, "dose": 1e-60}, "between 1e-100 and 1e100"),
        ({"input": [0, ramp(1)]}, "is a ramp"),
        ({"history": [0, {"min": 0, "max": 1}]}, "history is a range"),
        ({"initial": [1, -1]}, "initial is negative for b,"),
        (ALPHA | {"initial": [1, -1], "initial_slope": 9}, "initial is negative for b,"),
        (ALPHA | {"initial": 1, "initial_slope": [-1, -1.1]}, r"initial_slope \+ S/τ is negative for b,"),
        ({"history": [ramp(-1), ramp(1)]}, "history is negative for b,"),
        ({"history": [1, {"form": "sinusoid", "offset": 1, "amplitude": 2}]}, "history is negative for b,"),
        ({"tau": 1, "leak": {"I": 2}}, "both tau and its reciprocal"),
        ({"tau": {"E": 1, "I": 1}, "leak": {"I2": 2}}, "both tau and its reciprocal"),
        ({"tau": {"cells": [1, 2]}}, "table from cell names"),
        ({"tau": {"cells": {"c": 2}}}, "tau.cells: there is no cell 'c'"),
        ({"tau": {"E": [1], "I": 2}}, "a list for a class"),
        ({"tau": {"E": 1, "I": 1, "a": 1}}, "unknown key 'a'"),
        ({"tau": {"E": 1}}, "no value for b"),
        ({"tau": [1, 0]}, "of cell 'b' is 0"),
        ({"tau": np.ones(3)}, "has 3 entries"),
        ({"tau": np.ones((2, 2))}, "give one for each cell"),
        ({"tau": "column"}, "no cell table"),
        ({"input": np.array([0, np.inf])}, "of cell 'b' is inf"),
        ({"noise": {"N": np.eye(3)}}, "dynamics.noise.N"),
    ],
)
def test_bad_dynamics_are_refused(dynamics, message):
    with pytest.raises(InputError, match=message):
        RateModel(PAIR, **dynamics)


@pytest.mark.parametrize(("network", "message"), [(None, "needs a network"), (np.eye(2), "not a ndarray")])
def test_it_needs_a_network(network, message):
    with pytest.raises(InputError, match=message):
        RateModel(network)


def test_only_the_alpha_kernel_keeps_an_initial_slope():
    model = RateModel(PAIR, initial=1, initial_slope=[2, 3])
    assert (model.initial_slope, model.with_values(ALPHA).initial_slope.tolist()) == (None, [2, 3])


def test_a_new_start_replaces_the_other_sort():
    with_history = RateModel(PAIR, initial=3).with_values({"history": ramp(-1)})
    with_initial = with_history.with_values({"initial": 2})
    assert (with_history.initial.tolist(), with_history.history.entry(0)) == ([1, 1], ramp(-1))
    assert (with_initial.initial.tolist(), with_initial.history) == ([2, 2], None)


def test_a_dotted_key_changes_a_field_of_a_form_or_a_class_of_cells():
    model = RateModel(PAIR, input={"form": "sinusoid", "amplitude": 1}, dose=2)
    assert model.with_values({"input.amplitude": 3}).input.entry(1)["amplitude"] == 3
    assert model.with_values({"input.E": 3}).input.entry(0) == 3
    with pytest.raises(InputError, match="dose is not a table"):
        model.with_values({"dose.I": 3})


def test_each_cell_is_stored_with_its_tau_or_its_leak():
    stored = RateModel(PAIR, tau={"E": 2}, leak={"I": 4}).settings()
    assert (stored["tau"], stored["leak"]) == ({"cells": {"a": 2}}, {"cells": {"b": 4}})
    assert {"tau", "leak"} & RateModel(PAIR, leak=4).settings().keys() == {"leak"}


@pytest.mark.parametrize(
    ("network", "dynamics", "notes"),
    [
        (PAIR, {"dose": 2, "activation": "saturating", "f_max": 1}, []),
        (MIXED, {}, []),
        (MIXED, {"dose": 2}, ["The dose leaves the 1 mixed cells as they are."]),
        (PAIR, {"gamma": 2}, ["The activation relu makes no use of gamma."]),
    ],
)
def test_it_notes_what_it_leaves_unused(network, dynamics, notes):
    assert list(RateModel(network, **dynamics).notes) == notes


def test_it_lists_its_defaults():
    assert RateModel(PAIR).defaults == ("tau = 1", "input = 0", "activation = relu")
    partly = RateModel(PAIR, input=1, activation="relu").with_values({"tau.I": 2})
    assert partly.defaults == ("tau = 1 for 1 of the cells",)


def test_the_two_classes_of_inhibitory_cell_may_differ_in_spelling():
    assert RateModel(PAIR, tau={"E": 2, "I1": 3}, leak={"I2": 4}).tau.tolist() == [2, 0.25]


def test_each_sort_of_input_is_a_feature():
    wave, band = {"form": "sinusoid", "amplitude": 1}, {"min": 0, "max": 1}
    added = [RateModel(PAIR, input=v).features - RateModel(PAIR).features for v in (wave, band, [wave, band])]
    assert added == [{VARYING_INPUT}, {INPUT_RANGE}, {VARYING_INPUT, INPUT_RANGE}]


@pytest.mark.parametrize("noise", [{"r": 0}, {"N": np.zeros((2, 2))}])
def test_noise_of_0_is_no_noise(noise):
    assert RateModel(PAIR, noise=noise).noise is None


def test_a_setting_may_choose_cells_but_not_none_nor_doubtful_ones():
    network = Network.from_edges(["a1", "a2", "b"], [], [], [], annotations={"side": ["L", "l", "R"]})
    assert RateModel(network).with_values({"tau.cells.a*": 2}).tau.tolist() == [2, 2, 1]
    for key, message in (("side=R & name=a1", "matches no cell; correct"), ("side=L", "differs in case")):
        with pytest.raises(InputError, match=message):
            RateModel(network, tau={"E": 1, "cells": {key: 2}})


def test_a_word_other_than_auto_states_the_clusters():
    network = Network.from_matrix([[0, 1], [2, 0]])
    assert RateModel(network).clusters is None
    assert RateModel(network, clusters="all").clusters.labels.tolist() == [0, 0]


@pytest.mark.parametrize(
    ("dynamics", "ranged"),
    [
        ({"tau": {"min": 1, "max": 2}}, True),
        ({"b": {"E": {"min": 1, "max": 2}, "I": 1}}, True),
        ({"uncertainty": {"weights": 0, "hull": []}}, False),
    ],
)
def test_any_range_makes_a_family_which_no_other_subclass_can_be(dynamics, ranged):
    class Other(RateModel):
        pass

    cell = Network.from_matrix([[0.5]])
    assert RateModel(cell, **dynamics).allows_ranges is ranged
    with pytest.raises(InputError, match="cannot have ranges"):
        Other(cell, uncertainty={"weights": 0.1})


def test_only_the_rate_form_has_its_feature():
    forms = [RateModel(Network.from_matrix([[0.5]]), form=form) for form in ("synaptic", "rate")]
    assert [features.RATE_FORM in model.features for model in forms] == [False, True]
