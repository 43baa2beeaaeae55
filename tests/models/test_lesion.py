"""Ablation: the cells that stay must be just as they were."""

import pickle

import numpy as np
import pytest

import syncert
from syncert import InputError, Network, RateModel
from syncert.models import serial

CIRCUIT = """
[network]
matrix = [[0, 2, -1, 0], [1, 0, 0, 0], [3, 0, 0, -4], [0, 5, 0, 0]]
rows = "post"
labels = ["a", "b", "i", "j"]
"""


@pytest.fixture
def ablated(tmp_path):
    def load(cells, text="", network=CIRCUIT, **overrides):
        (tmp_path / "model.toml").write_text(f"{network}\n{text}")
        return syncert.load_model(tmp_path / "model.toml", {"network.ablate": cells, **overrides})

    return load


def test_the_row_and_the_column_go(ablated):
    network = ablated("b").network
    assert network.labels == ("a", "i", "j")
    assert network.A.toarray().tolist() == [[0, -1, 0], [3, 0, -4], [0, 0, 0]]
    assert network.provenance.notes[-1] == "ablated 1 cell, with 3 edges: b"


def test_lists_and_names_are_those_of_the_intact_network(ablated):
    wave = '{ form = "sinusoid", offset = 1, amplitude = 1, omega = 2 }'
    text = f"""[dynamics]
    tau = [1, 2, 3, 4]
    b = {{ E = 1, I = 1, cells = {{ b = 7, j = 8 }} }}
    input = [5, 6, {wave}, 9]
    initial = [1, 0, 2, 3]
    clusters = [["a", "b"], ["i", "j"]]
    noise = {{ N = [[1, 2, 0, 3], [0, 0, 0, 0], [0, 4, 0, 0], [5, 0, 0, 0]] }}
    delay = {{ edges = [{{ pre = "b", post = "a", delay = 1 }}, {{ pre = "j", post = "i", delay = 2 }}] }}
    """
    model = ablated("b", text)
    assert (model.tau.tolist(), model.b.tolist(), model.initial.tolist()) == ([1, 3, 4], [1, 1, 8], [1, 2, 3])
    assert (model.input.constants.tolist(), model.input.varying.tolist()) == ([5, 0, 9], [False, True, False])
    assert model.clusters.names(model.network.labels) == [["i", "j"]]
    assert model.noise.N.csr.toarray().tolist() == [[1, 0, 3], [0, 0, 0], [5, 0, 0]]
    assert model.delays.declared.constants.tolist() == [0, 0, 2]


def test_a_cell_that_passes_into_another_class_keeps_its_values(ablated):
    model = ablated("j", "[dynamics]\ntau = { E = 1, I1 = 2 }\nleak = { I2 = 4 }")
    assert model.network.partition.classes() == ["E", "E", "I2"]
    assert model.tau.tolist() == [1, 1, 2]
    assert model.with_values({"tau.I1": 5, "dose": 2}).tau.tolist() == [1, 1, 10]


def test_a_cell_that_loses_its_targets_stays_inhibitory(ablated):
    assert ablated("i", dose=3).tau.tolist() == [1, 1, 3]


def test_the_inputs_still_hold_the_intact_rest(ablated):
    """v = S − AS at S = 1, with the removed cell's share still counted."""
    model = ablated("b", "[dynamics]\nrest = 1")
    assert model.input.constants.tolist() == [0, 2, -4]
    assert model.with_values({"scale": 2}).input.constants.tolist() == [-1, 3, -9]


def test_the_others_are_neither_rescaled_nor_dropped(ablated):
    options = {"network.normalise": "inputs", "network.largest_component": "strong"}
    assert ablated("a", **options).network.A.toarray().tolist() == [[0, 0, 0], [0, 0, -4 / 7], [1, 0, 0]]
    loaded = syncert.load([[0, 1, 3], [1, 0, 0], [1, 0, 0]], normalise="inputs", ablate=[3])
    assert loaded.A.toarray().tolist() == [[0, 0.25], [1, 0]]


def test_neurons_on_a_topology(ablated):
    ring = 'kind = "hindmarsh-rose"\n[network]\ntopology = "ring"\nsize = 4'
    model = ablated("4", "[dynamics]\ng_s = 1\nnormalise_inputs = true", ring, initial=np.eye(4, 3))
    assert model.C.toarray().tolist() == [[0, 0.5, 0], [0.5, 0, 0.5], [0, 0.5, 0]]
    assert model.G.toarray().tolist() == [[-1, 1, 0], [1, -2, 1], [0, 1, -1]]
    assert model.initial.tolist() == np.eye(3).tolist()


def test_a_mean_field_averages_over_what_is_left(ablated):
    mean = ablated("b", network=f'kind = "mean-field"{CIRCUIT}')
    direct = ablated([], network=f'kind = "mean-field"{CIRCUIT}subset = "!b"')
    assert serial.difference(mean, direct) is None


def test_one_ablation_adds_to_another():
    worm = syncert.load_model("example:celegans")
    twice = pickle.loads(pickle.dumps(syncert.ablate(syncert.ablate(worm, "AVAL"), ["AVAR"])))
    assert twice.lesion.cells == ["AVAL", "AVAR"]
    once = syncert.load_model("example:celegans", {"network.ablate": "AVA*", "dose": 2})
    assert serial.difference(twice.with_values({"dose": 2}), once) is None
    assert twice.notes[0] == "Ablated: AVAL, AVAR."


def test_a_lesioned_brain_of_regions_follows_its_magnitudes():
    model = syncert.load_model("example:hou-regions", {"network.ablate": "1.I,region=2"})
    assert model.lesion.cells == ["2.E", "1.I", "2.I"]
    changed = model.with_values({"regions.E_to_E": 7, "scale": 2})
    assert changed.network.A.diagonal().tolist() == [14] * 7 + [-2] * 6


def test_values_for_each_cell_in_the_rate_form(ablated):
    text = '[dynamics]\nform = "rate"\nactivation = "saturating"\nf_max = [1, 2, 3, 4]\nb = [5, 6, 7, 8]'
    settings = ablated("b", text).settings()
    assert (list(settings["f_max"]), list(settings["b"]), settings["form"]) == ([1, 3, 4], [5, 7, 8], "rate")


def test_a_mixed_cell_takes_no_dose_unasked():
    network = Network.from_matrix([[0, 0, 1], [0, 0, -1], [1, 0, 0]], "abm")
    assert "m no longer both" in syncert.ablate(RateModel(network), "a").network.provenance.warnings[0]
    with pytest.raises(InputError, match="--strict"):
        syncert.ablate(RateModel(network), "a", strict=True)
    with pytest.raises(InputError, match="take a dose"):
        syncert.ablate(RateModel(network, dose=2), "a")


@pytest.mark.parametrize(
    ("cells", "cause"), [("z", "there is no cell 'z'"), ("*", "leaves no cell"), (3.5, "list of names")]
)
def test_a_bad_choice_is_refused(ablated, cells, cause):
    with pytest.raises(InputError, match=cause):
        ablated(cells)


def test_a_model_with_no_network_has_no_cells_to_ablate():
    with pytest.raises(InputError, match="no cells to ablate"):
        syncert.load_model("example:hou-mean-field", {"network.ablate": "1"})


def test_the_flag_reaches_the_certificate_and_the_sweep(cli, tmp_path):
    flags = "example:hou-6cell", "--ablate", "E1", "--claim", "hou-2"
    assert cli("verify", *flags, "--certificate", tmp_path / "c.json").code == 0
    assert cli("check", tmp_path / "c.json", "--json").json["network"]["cells"] == 5
    assert cli("sweep", *flags, "--vary", "scale=0.5:1:2", "--json").json["network"]["cells"] == 5


def test_the_flag_reaches_a_run(cli, tmp_path):
    # Without i, nothing holds e below its input.
    (tmp_path / "m.csv").write_text("pre,post,weight\ni,e,-5\ne,f,2\n")
    flags = "--input", 1, "--ablate", "i", "--duration", 30, "--output", "run.csv"
    assert cli("simulate", "m.csv", *flags).code == 0
    last = np.genfromtxt(tmp_path / "run.csv", delimiter=",", names=True)[-1]
    assert dict(zip(last.dtype.names[1:], last.tolist()[1:], strict=True)) == pytest.approx(
        {"e": 1, "f": 3}, rel=1e-4
    )


def test_cells_are_ablated_from_a_model_by_a_mask_or_by_an_array_of_names():
    model = RateModel(Network.from_matrix(np.ones((3, 3)), "abc"))
    for cells in (np.array([False, True, False]), np.array(["b"])):
        assert syncert.ablate(model, cells).network.labels == ("a", "c")
    with pytest.raises(InputError, match="one entry for each of the 3"):
        syncert.ablate(model, np.array([True]))
    with pytest.raises(InputError, match="needs a model"):
        syncert.ablate(model.network, "b")


def test_neurons_whose_inputs_were_not_normalised_keep_their_weights():
    neurons = syncert.HindmarshRoseModel(
        Network.from_matrix(3 - 3 * np.eye(3), "abc"), normalise_inputs=False
    )
    assert syncert.ablate(neurons, "b").network.A.toarray().tolist() == [[0, 3], [3, 0]]


def test_only_a_rate_model_takes_a_cell_of_either_sign():
    with pytest.raises(InputError, match="needs every cell's sign"):
        syncert.HindmarshRoseModel(Network.from_edges("ab", [0], [1], [1], either=[True, False]))
