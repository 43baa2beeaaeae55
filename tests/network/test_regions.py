import pickle
from pathlib import Path

import numpy as np
import pytest

import syncert
from syncert import InputError, Network
from syncert.claims.registry import claims_of
from syncert.models import serial
from syncert.network import Provenance, regions
from syncert.render import caveats

FILES = {
    "tracts.csv": "source,target,weight,delay\nV1,V2,0.1,4\nV2,V1,0.7,5\nV2,MT,3,6\n",
    "areas.csv": "name,level,lobe\nV1,1,back\nV2,1.1,back\nMT,2,side\n",
    "brain.toml": """
[network]
file = "tracts.csv"
cells = "areas.csv"

[regions]
E_to_E = 3
E_to_I = 5
I_to_E = 7
I_to_I = 0
long_to_E = 0.3
long_to_I = 2
excitation = "level"
""",
}
ONES = dict.fromkeys(("E_to_E", "E_to_I", "I_to_E", "I_to_I", "long_to_E", "long_to_I"), 1)


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        Path(name).write_text(text)


def brain(changes=None):
    return syncert.load_model("brain.toml", changes)


def edges(network, values):
    W, labels = network.synapses, network.labels
    return {
        (labels[j], labels[i]): value
        for j, i, value in zip(W.csr.indices, W.rows(), values.tolist(), strict=True)
        if value
    }


def weights(network):
    return edges(network, network.synapses.csr.data)


def test_each_weight_is_the_exact_product_for_the_region_that_receives():
    network = brain().network
    assert network.labels == ("V1.E", "V2.E", "MT.E", "V1.I", "V2.I", "MT.I")
    assert weights(network) == {
        **{("V1.E", "V1.E"): 3, ("V2.E", "V2.E"): 3.3, ("MT.E", "MT.E"): 6},
        **{("V1.E", "V1.I"): 5, ("V2.E", "V2.I"): 5.5, ("MT.E", "MT.I"): 10},
        **{(f"{name}.I", f"{name}.E"): -7 for name in ("V1", "V2", "MT")},
        **{("V1.E", "V2.E"): 0.033, ("V2.E", "V1.E"): 0.21, ("V2.E", "MT.E"): 1.8},
        **{("V1.E", "V2.I"): 0.22, ("V2.E", "V1.I"): 1.4, ("V2.E", "MT.I"): 12},
    }


@pytest.mark.parametrize(("changes", "lags"), [({}, (4, 5, 6)), ({"regions.delay": 2}, (2, 2, 2))])
def test_only_long_range_edges_are_delayed(changes, lags):
    network = brain(changes).network
    tracts = zip((("V1", "V2"), ("V2", "V1"), ("V2", "MT")), lags, strict=True)
    assert edges(network, network.delays) == {
        (f"{a}.E", f"{b}.{cell}"): lag for (a, b), lag in tracts for cell in "EI"
    }


def test_ignoring_delays_ignores_the_regions_own():
    Path("brain.toml").write_text(FILES["brain.toml"] + "delay = 1\n")
    assert brain({"network.ignore_delays": True}).delays is None


def test_coupling_scales_the_connectome_and_the_scale_everything():
    assert not serial.difference(
        brain({"regions.coupling": 2}), brain({"regions.long_to_E": 0.6, "regions.long_to_I": 4})
    )
    assert (brain({"scale": 2}).network.A != 2 * brain().network.A).nnz == 0


@pytest.mark.parametrize(
    ("changes", "warning"), [({"scale": 2}, "regions.coupling"), ({"delay": 1}, "regions.delay")]
)
def test_a_key_that_acts_within_regions_too_is_pointed_out(changes, warning):
    assert caveats.of_model(brain()) == []
    assert warning in caveats.of_model(brain(changes))[0]


def test_an_inhibitory_cell_with_no_output_stays_inhibitory():
    network = brain({"regions.I_to_E": 0}).network
    assert network.names(network.partition.I) == ["V1.I", "V2.I", "MT.I"]


def test_cells_are_chosen_by_region_population_and_inherited_columns():
    chosen = {"V1": 2, "region=V2 & population=I": 3, "lobe=side": 4, "MT.E": 5}
    assert brain({"tau": {"E": 1, "I": 1, "cells": chosen}}).tau.tolist() == [2, 1, 5, 2, 3, 4]
    assert brain({"input": "level"}).input.constants.tolist() == [1, 1.1, 2] * 2


def test_a_column_called_region_is_kept_under_another_title():
    Path("areas.csv").write_text(FILES["areas.csv"].replace("lobe", "Region"))
    columns = brain().network.annotations
    assert (columns["region"][:3], columns["table_Region"][:3]) == (
        ("V1", "V2", "MT"),
        ("back", "back", "side"),
    )


@pytest.mark.parametrize(
    "changes",
    [
        {"regions.long_to_E": 0},
        {"regions.I_to_I": "level", "scale": 0.5, "dose": 2},
        {"regions.delay": 1, "regions.coupling": [1, 2, 3]},
    ],
)
def test_with_values_gives_the_model_of_the_changed_file(changes):
    sent = pickle.loads(pickle.dumps(brain()))
    assert serial.difference(sent.with_values(changes), brain(changes)) is None
    assert serial.difference(sent, brain()) is None


def test_the_library_builds_the_same_network_with_no_warning():
    connectome = syncert.load("tracts.csv", cells="areas.csv")
    assert connectome.provenance.warnings
    network = syncert.expand_regions(
        connectome, E_to_E=3, E_to_I=5, I_to_E=7, I_to_I=0, long_to_E=0.3, long_to_I=2, excitation="level"
    )
    assert weights(network) == weights(brain({"strict": True}).network)
    assert (network.provenance.warnings, network.provenance.unsigned) == ((), False)


def test_a_diagonal_adds_to_the_local_excitation_with_a_warning():
    Path("tracts.csv").write_text(FILES["tracts.csv"] + "V1,V1,0.1,0\n")
    network = brain().network
    assert [weights(network)["V1.E", cell] for cell in ("V1.E", "V1.I")] == [3.03, 5.2]
    with pytest.raises(InputError, match=r"--strict .* diagonal adds to E_to_E and E_to_I in 1 of"):
        brain({"strict": True})
    assert weights(brain({"strict": True, "regions.self_loops": True}).network) == weights(network)
    assert weights(brain({"strict": True, "network.drop_self_loops": True}).network)["V1.E", "V1.E"] == 3


@pytest.mark.parametrize(
    ("row", "changes", "error"),
    [
        ("V1,V1,1,2", {}, "'V1' reaches itself with the delay 2.*--drop-self-loops"),
        ("MT,V1,-1,2", {}, "from 'MT' onto 'V1' is -1, but .regions. needs a connectome with no signs"),
        ("", {"network.inhibitory": "MT"}, "'MT' is given a sign"),
        ("", {"network.unknown_sign": "either"}, "'V1' is given a sign"),
        ("", {"regions.I_to_E": -7}, "regions.I_to_E is -7, but should be 0 or more"),
        ("", {"regions.I_to_E": True}, "regions.I_to_E is True"),
        ("", {"regions.I_to_E": "lobe"}, "regions.I_to_E of 'V1' is 'back'"),
        ("", {"regions.I_to_E": "levl"}, "did you mean 'level'"),
        ("", {"regions.I_to_E": [1, 2]}, "has 2 entries, but there are 3 regions"),
        ("", {"regions.e_to_e": 1}, "did you mean 'E_to_E'"),
        ("", {"regions.delay": -1}, "regions.delay is -1"),
        ("", {"regions.self_loops": 1}, "true or false"),
        ("", {"regions.E_to_E": 1e308}, "from 'MT.E' onto 'MT.E' is inf"),
        ("", {"regions": {"E_to_E": 1, "I_to_I": 1}}, "lacks E_to_I, I_to_E, long_to_E, long_to_I"),
        ("", {"regions": {}}, "lacks E_to_E"),
        ("", {"regions": 3}, "should be a table"),
        ("", {"network": {}}, "needs a connectome"),
        ("", {"kind": "hindmarsh-rose"}, "no E and I cells"),
    ],
)
def test_bad_input_is_named(row, changes, error):
    Path("tracts.csv").write_text(FILES["tracts.csv"] + row)
    with pytest.raises(InputError, match=f"^brain.toml: .*{error}"):
        brain(changes)


def test_a_model_without_regions_has_none_to_vary():
    with pytest.raises(InputError, match=r"has no \[regions\]"):
        syncert.load_model("example:hou-6cell").with_values({"regions.long_to_E": 1})


def test_a_sweep_finds_the_coupling_at_which_the_gain_is_1():
    """With no inhibition, the gain of two regions is E_to_E + long_to_E."""
    pair = Network.from_matrix([[0, 1], [1, 0]])
    model = syncert.RateModel(
        syncert.expand_regions(pair, **ONES | {"E_to_E": 0.25, "I_to_E": 0, "I_to_I": 0})
    )
    swept = syncert.sweep(model, "regions.long_to_E=0:1:3", claims="excitatory-loop")
    (interval,) = swept["excitatory-loop"]
    assert 0.7499 < interval.hi.value < 0.75
    assert np.isclose(interval.hi.certificate.model.network.A[0, 1], interval.hi.value)


def test_the_commands_take_regions(cli):
    shown = cli("inspect", "brain.toml", "--set", "regions.long_to_E=0.5", "--json")
    assert (shown.err, shown.json["network"]["regions"]["long_to_E"]) == ("", 0.5)
    assert "excitation from the column 'level'" in " ".join(cli("inspect", "brain.toml").out.split())
    flags = [f"--set=regions.{key}=0.1" for key in ONES]
    assert cli("batch", "tracts.csv", *flags, "--claim", "excitatory-loop", "--out", "out").code == 0


@pytest.mark.parametrize(("share", "status"), [(0.24, "certified"), (0.26, "not-met")])
def test_a_weight_error_covers_local_and_long_range_edges(share, status):
    """The gain is (1 + share)·(E_to_E + long_to_E), which is 1 at a share of 1/4."""
    pair = Network.from_matrix([[0, 1], [1, 0]])
    brain = syncert.expand_regions(pair, **ONES | {"E_to_E": 0.3, "I_to_E": 0, "I_to_I": 0})
    family = syncert.RateModel(brain, uncertainty={"weights": share}, dose={"min": 1, "max": 2})
    result = syncert.verify(family.with_values({"regions.long_to_E": 0.5}), "excitatory-loop")
    assert result["excitatory-loop"].status == status


def test_the_other_connectomes_of_a_hull_become_regions_too():
    Path("other.csv").write_text("source,target,weight\nV1,V2,0.5\nV2,V1,0.7\nV2,MT,3\n")
    changes = {"uncertainty.hull": ["other.csv"], "network.ignore_delays": True}
    lo, hi = syncert.load_model("brain.toml", changes).weights.ends
    assert [*zip(lo[lo != hi], hi[lo != hi], strict=True)] == [(0.033, 0.165), (0.22, 1.1)]


def test_an_error_in_counts_is_refused():
    with pytest.raises(InputError, match="no longer counts"):
        syncert.load_model("brain.toml", {"uncertainty.counts": 1})


def test_every_claim_decides_regions_as_it_does_the_same_matrix():
    weak = dict.fromkeys(ONES, 0.1) | {"I_to_I": 0}
    brain = syncert.expand_regions(Network.from_matrix([[0, 1], [1, 0]]), **weak)
    matrix = [[0.1, 0.1, -0.1, 0], [0.1, 0.1, 0, -0.1], [0.1, 0.1, 0, 0], [0.1, 0.1, 0, 0]]
    claims = [claim.id for claim in claims_of("rate")]
    ours, plain = (syncert.verify(syncert.RateModel(n), claims) for n in (brain, Network.from_matrix(matrix)))
    assert [ours[claim].status for claim in claims] == [plain[claim].status for claim in claims]
    assert ours["hou-2"].status != "not-applicable"
    assert syncert.check(ours.certificate).valid


@pytest.mark.parametrize(
    ("changes", "problem"),
    [({"E_to_E": "level"}, "no cell table has such"), ({"I_to_E": -1}, "the population gives the sign")],
)
def test_a_magnitude_that_means_nothing_is_refused(changes, problem):
    with pytest.raises(InputError, match=problem):
        syncert.expand_regions(Network.from_matrix(1 - np.eye(2)), **ONES | changes)


def test_regions_are_made_of_a_network_and_take_an_array_for_each():
    with pytest.raises(InputError, match="need a Network"):
        syncert.expand_regions(np.eye(2), **ONES)
    wired = syncert.expand_regions(Network.from_matrix(1 - np.eye(2)), **ONES | {"E_to_E": np.array([2, 3])})
    assert [wired.A[wired.index(name), wired.index(name)] for name in ("1.E", "2.E")] == [2, 3]


def test_a_change_is_to_a_known_magnitude_and_keeps_the_delays_of_the_cells_that_are_left():
    left = syncert.ablate(syncert.load_model("brain.toml"), "MT.*").network
    changed = regions.with_magnitudes(left, {"regions.long_to_E": 0.6})
    assert np.array_equal(changed.delays, left.delays)
    with pytest.raises(InputError, match="unknown key"):
        regions.with_magnitudes(left, {"regions.long": 1})


def test_notes_and_doubts_of_the_cell_table_follow_its_columns():
    origin = Provenance(notes=("every cell is excitatory", "read 2 rows"), unclear=(("region", "why"),))
    columns = {"region": ["x", "y"], "lobe": ["p", "q"]}
    connectome = Network.from_edges("ab", [0], [1], [1], annotations=columns, provenance=origin)
    found = syncert.expand_regions(connectome, **ONES).provenance
    assert found.unclear == (("table_region", "why"),)
    assert [note for note in found.notes if not note.startswith("each region")] == [
        "read 2 rows",
        "the cell table's column 'region' is now 'table_region'",
    ]
