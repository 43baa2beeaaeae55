"""What the two mean fields accept, and what they say of it."""

import numpy as np
import pytest

from syncert import InputError, MeanFieldModel, Network, StochasticMeanFieldModel
from syncert.models.features import NOISE

COUPLED = {"a": 1, "b": 1, "c": 1, "d": 1}
PAIR = Network.from_matrix([[0, -1], [1, 0]])


@pytest.mark.parametrize(
    ("build", "dynamics", "message"),
    [
        (MeanFieldModel, {"kernel": "alfa"}, "did you mean 'alpha'"),
        (MeanFieldModel, {"initial": [1, -1]}, "initial is negative"),
        (MeanFieldModel, {"tau": {"E": 1, "I": 1, "I2": 1}}, "unknown key 'I2'"),
        (MeanFieldModel, {"tau": 1e-31}, "too extreme"),
        (MeanFieldModel, {"input": -1e31}, "too extreme"),
        (MeanFieldModel, {"network": PAIR}, "also set by the network"),
        (StochasticMeanFieldModel, {"gamma": 1}, "unknown key 'gamma'"),
        (StochasticMeanFieldModel, {"equation": "rectified", "initial": [1, -1]}, "initial is negative"),
    ],
)
def test_bad_dynamics_are_refused(build, dynamics, message):
    with pytest.raises(InputError, match=message):
        build(**COUPLED, **dynamics)


def test_every_coupling_must_be_given():
    with pytest.raises(InputError, match="d is missing"):
        MeanFieldModel(a=1, b=1, c=1)


@pytest.mark.parametrize("given", [COUPLED, {"network": PAIR}])
def test_it_lists_its_defaults(given):
    model = MeanFieldModel(**given, input=0, initial=0, f_max=1)
    assert model.defaults == ("tau = 1", "gamma = 1")
    assert model.with_values({"tau.I": 2, "gamma": 1}).defaults == ("tau = 1 where not given",)


def test_it_notes_a_population_with_no_cell():
    def empty(network):
        return [note for note in MeanFieldModel(network).notes if "no cell" in note]

    assert empty(PAIR) == []
    assert empty(Network.from_matrix([[1]])) == [
        "The network has no cell in I, so that population is coupled to nothing."
    ]


def test_a_pair_may_be_an_array():
    assert MeanFieldModel(**COUPLED, tau=np.array([1.0, 2.0])).tau == (1, 2)


def test_noise_is_a_feature():
    quiet, noisy = (StochasticMeanFieldModel(**COUPLED, nu=nu).features for nu in (0, 0.1))
    assert noisy - quiet == {NOISE}
