import copy
import pickle

import numpy as np
import pytest

import syncert
from syncert.frozen import Frozen, freeze

CHANGES = [
    lambda value: value.update(a=1),
    lambda value: value.pop("list"),
    lambda value: value["list"].append(1),
    lambda value: value["list"][1].clear(),
    lambda value: value["pair"][0].fill(0),
    lambda value: value["pair"][0].setflags(write=True),
]


@pytest.mark.parametrize("change", CHANGES)
@pytest.mark.parametrize("travel", [lambda x: x, copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))])
def test_nothing_in_a_frozen_value_can_be_changed(change, travel):
    value = travel(freeze({"list": [1, {"a": 2}], "pair": (np.ones(2), "b")}))
    with pytest.raises((TypeError, ValueError)):
        change(value)
    assert (value["list"], value["pair"][0].tolist()) == ([1, {"a": 2}], [1, 1])


def test_a_model_is_still_frozen_after_pickling():
    model = pickle.loads(pickle.dumps(syncert.load_model("example:hou-6cell")))
    for array in (model.b, model.input.constants, model.network.declared, model.network.synapses.csr.data):
        with pytest.raises(ValueError, match="WRITEABLE"):
            array.setflags(write=True)
    with pytest.raises(AttributeError, match="with_values"):
        model.expect = {}


def test_attributes_can_be_neither_set_nor_deleted():
    with pytest.raises(AttributeError, match="cannot be changed"):
        Frozen().size = 1
    with pytest.raises(AttributeError, match="cannot be changed"):
        del Frozen().size


@pytest.mark.parametrize("container", [list, tuple])
def test_a_list_among_scalars_of_every_type_is_frozen(container):
    with pytest.raises(TypeError, match="cannot be changed"):
        freeze(container(["a", 1, 1.0, True, None, []]))[-1].append(1)
