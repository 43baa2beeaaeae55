from fractions import Fraction

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.special import expit

import syncert
from syncert import Network
from syncert.errors import InputError
from syncert.models.mean_field import MeanFieldModel
from syncert.models.stochastic_mean_field import StochasticMeanFieldModel

# Three excitatory and two inhibitory cells, with Hou's block row sums: 10, 9, 6 and 1.
EVEN = np.array(
    [
        [0, 4, 6, -9, 0],
        [9.9, 0, 0.1, -4.5, -4.5],
        [3, 7, 0, -1, -8],
        [1, 2, 3, 0, -1],
        [6, 0, 0, -1, 0],
    ]
)


def couplings(model):
    return model.a, model.b, model.c, model.d


def nudged(post, pre, weight):
    A = EVEN.copy()
    A[post, pre] = weight
    return Network.from_matrix(A)


def test_an_exact_reduction_follows_the_network():
    model = MeanFieldModel(
        Network.from_matrix(EVEN), input={"E": -0.5, "I": -2.5}, initial={"E": 0.5, "I": 0.7}
    )
    assert couplings(model) == (10, 9, 6, 1)
    assert model.exact_reduction is True
    assert "reduction is exact" in model.notes[0]
    run, classes = syncert.simulate(model, duration=5, samples=11), [0, 0, 0, 1, 1]
    inputs, start = np.array([-0.5, -2.5])[classes], np.array([0.5, 0.7])[classes]
    cells = solve_ivp(
        lambda _, S: expit(EVEN @ S + inputs) - S, (0, 5), start, t_eval=run.times, rtol=1e-10, atol=1e-12
    )
    assert cells.y.T == pytest.approx(run.values[0][:, classes], abs=1e-7)


@pytest.mark.parametrize(
    ("network", "dynamics", "why"),
    [
        (nudged(0, 1, 4.000000000000001), {}, "differ in a."),
        (nudged(0, 3, -8), {}, "differ in b."),
        (nudged(3, 0, 2), {}, "differ in c."),
        (nudged(3, 4, -2), {}, "differ in d."),
        (nudged(0, 0, -1), {}, "both signs"),
        (Network.from_matrix(EVEN), {"tau": [1, 1, 1, 2, 3]}, "differ in tau."),
        (Network.from_matrix(EVEN), {"input": [0, 1, 0, 0, 0]}, "differ in input."),
        (Network.from_edges(["x", "y"], [0, 1], [1, 0], [1, -1], delays=[0, 0.5]), {}, "has delays"),
    ],
)
def test_each_departure_alone_makes_it_an_approximation(network, dynamics, why):
    model = MeanFieldModel(network, **dynamics)
    assert why in model.notes[0]
    assert syncert.verify(model, "equilibria")["equilibria"].details["reduction"]["exact"] is False


@pytest.mark.parametrize("tiny", [0, 1e-30])
def test_row_sums_are_decimal(tiny):
    A = [[0.1, 0.2, tiny], [0.3, tiny, 0], [tiny, 0.15, 0.15]]
    model = MeanFieldModel(Network.from_matrix(A).with_scale(0.1))
    assert model.exact_reduction
    assert couplings(model) == ((Fraction(3, 10) + Fraction(str(tiny))) / 10, 0, 0, 0)
    assert any("no cell in I" in note for note in model.notes)


@pytest.mark.parametrize("kind", [MeanFieldModel, StochasticMeanFieldModel])
def test_means_count_every_cell_and_a_certificate_keeps_them(kind):
    model = kind(syncert.load_model("example:hou-6cell").network, tau=[1, 2, 3, 1, 1, 2], dose=3)
    assert couplings(model) == (1, Fraction(7, 3), Fraction(4, 3), Fraction(2, 3))
    assert model.tau == (2, 4)
    result = syncert.verify(model)
    assert syncert.check(result.certificate.to_json(), model).valid
    assert not any(claim.silent for claim in result)


def test_a_connectome_is_reduced_from_the_command_line(cli):
    document = cli("verify", "example:celegans", "--kind", "mean-field", "--json").json
    network = syncert.load_model("example:celegans").network
    A, E, I = network.A.toarray(), network.partition.E, network.partition.I
    blocks = {"a": A[E][:, E], "b": -A[E][:, I], "c": A[I][:, E], "d": -A[I][:, I]}
    expected = {name: block.sum(axis=1).mean() for name, block in blocks.items()}
    assert document["claims"][1]["reduction"] == pytest.approx(expected | {"exact": False})
    assert any("certifies nothing about the network" in note for note in document["model"]["notes"])


def test_couplings_come_from_one_place():
    with pytest.raises(InputError, match="one or the other"):
        MeanFieldModel(Network.from_matrix(EVEN), a=1)
    with pytest.raises(InputError, match="d is missing"):
        MeanFieldModel(a=1, b=1, c=1)
