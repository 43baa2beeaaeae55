import json

import h5py
import numpy as np
import pytest

from syncert.errors import InputError
from syncert.readers import is_connectome, load
from syncert.workflows.batch.discovery import discover
from syncert.workflows.batch.settings import Settings

EXPECTED = {("10", "11"): 0.3, ("11", "12"): 8, ("12", "10"): -5}


def write_nodes(path, name, ids, types):
    with h5py.File(path, "w") as file:
        file.create_group(f"nodes/{name}").update({"node_id": ids, "node_type_id": types})


def write_edges(path, name, source, target, datasets):
    with h5py.File(path, "w") as file:
        group = file.create_group(f"edges/{name}")
        group.update(datasets | {"indices/source_to_target/range_to_edge_id": np.ones((2, 2), int)})
        group["source_node_id"].attrs["node_population"] = source
        group["target_node_id"].attrs["node_population"] = target


@pytest.fixture
def circuit(tmp_path):
    """Two groups of edges, out of order: one overrides its type's weight, and the other gives nsyns."""
    folder = tmp_path / "network"
    folder.mkdir()
    write_nodes(folder / "v1_nodes.h5", "v1", [12, 10, 11], [2, 1, 1])
    write_nodes(folder / "lgn_nodes.h5", "lgn", [0], [1])
    (folder / "v1_node_types.csv").write_text("node_type_id ei model_type\n1 e point\n2 i point\n")
    (folder / "lgn_node_types.csv").write_text("node_type_id model_type\n1 virtual\n")
    edges = {
        "source_node_id": [10, 12, 11],
        "target_node_id": [11, 10, 12],
        "edge_type_id": [100, 101, 101],
        "edge_group_id": [0, 1, 0],
        "edge_group_index": [1, 0, 0],
        "0/nsyns": [4, 3],
        "1/syn_weight": [5.0],
    }
    write_edges(folder / "v1_edges.h5", "v1_v1", "v1", "v1", edges)
    (folder / "v1_edge_types.csv").write_text(
        "edge_type_id population syn_weight delay target_sections\n"
        "100 v1_v1 0.1 1.5 \"['basal', 'apical']\"\n101 v1_v1 2 3 NULL\n101 other 99 99 NULL\n"
    )
    inputs = {"source_node_id": [0], "target_node_id": [10], "0/syn_weight": [50.0]}
    write_edges(folder / "lgn_edges.h5", "lgn_v1", "lgn", "v1", inputs)
    return folder


def config(circuit, *more_edges, **more):
    nodes = [
        {"nodes_file": f"$NET/{n}_nodes.h5", "node_types_file": f"$NET/{n}_node_types.csv"}
        for n in ("v1", "lgn")
    ]
    edges = [
        {"edges_file": "${NET}/v1_edges.h5", "edge_types_file": "$NET/v1_edge_types.csv"},
        {"edges_file": "$NET/lgn_edges.h5"},
    ]
    document = {
        "manifest": {"$BASE": "${configdir}", "$NET": "$BASE/network"},
        "networks": {"nodes": nodes, "edges": [*edges, *more_edges]},
    }
    (path := circuit.parent / "circuit_config.json").write_text(json.dumps(document | more))
    return path


def test_from_the_edge_file_the_circuit_or_the_simulation(circuit, edges, file):
    simulation = file('{"network": "./circuit_config.json", "run": {}}', "simulation.json")
    for path in (circuit / "v1_edges.h5", config(circuit), simulation):
        network = load(path, strict=True)
        assert edges(network) == EXPECTED
        delays = dict(zip(network.A.data.tolist(), network.delays.tolist(), strict=True))
        assert delays == {0.3: 1.5, 8: 3, -5: 3}
        assert str(circuit / "v1_edge_types.csv") in network.provenance.files
    assert "left out 1 virtual node with 1 edge" in " ".join(network.provenance.notes)


def test_other_edge_files_are_named(circuit):
    assert "join to it: lgn_edges.h5" in load(circuit / "v1_edges.h5").provenance.notes[0]


def test_gap_junctions_and_a_second_population(circuit, edges):
    write_nodes(circuit / "v2_nodes.h5", "v2", [10], [-1])
    gaps = {"source_node_id": [10], "target_node_id": [10], "0/syn_weight": [7.0]}
    write_edges(circuit / "gap_edges.h5", "gaps", "v1", "v2", gaps)
    path = config(
        circuit, {"edges_file": "$NET/gap_edges.h5", "populations": {"gaps": {"type": "electrical"}}}
    )
    document = json.loads(path.read_text())
    document["networks"]["nodes"].append({"nodes_file": "network/v2_nodes.h5"})
    path.write_text(json.dumps(document))
    network = load(path)
    assert edges(network) == {(f"v1/{a}", f"v1/{b}"): weight for (a, b), weight in EXPECTED.items()}
    assert edges(network, gaps=True) == {("v1/10", "v2/10"): 7, ("v2/10", "v1/10"): 7}


def test_words_from_a_library(circuit, edges):
    (circuit / "v1_node_types.csv").write_text("node_type_id\n1\n2\n")
    with h5py.File(circuit / "v1_nodes.h5", "r+") as file:
        file["nodes/v1"].update({"0/synapse_class": [0, 1, 1], "0/@library/synapse_class": ["INH", "EXC"]})
    assert edges(load(circuit / "v1_edges.h5", strict=True)) == EXPECTED


@pytest.mark.parametrize(
    ("name", "text", "warning"),
    [
        ("v1_nodes.h5", None, "no file of the nodes 'v1'"),
        ("v1_node_types.csv", None, "no table of node types"),
        (
            "v1_edge_types.csv",
            "edge_type_id syn_weight weight_function\n100 1 gaussianLL\n101 1 wmax\n",
            "gaussianLL",
        ),
    ],
)
def test_warnings(name, text, warning, circuit):
    (circuit / name).write_text(text) if text else (circuit / name).unlink()
    assert warning in load(circuit / "v1_edges.h5").provenance.warnings[0]


@pytest.mark.parametrize(
    ("name", "value", "cause"),
    [
        ("0/nsyns", [4], "cut short"),
        ("edge_type_id", [100, 101], "2 entries, not 3"),
        ("edge_type_id", [100, 101, 7], "no row for the edge_type_id 7"),
        ("edge_group_id", [0, 1, 2], "lacks its group 2"),
        ("1/syn_weight", h5py.ExternalLink("lgn_edges.h5", "edges/lgn_v1/0/syn_weight"), "never followed"),
        ("1/syn_weight", [np.nan], "the weight is blank"),
    ],
)
def test_damaged_edges(name, value, cause, circuit):
    with h5py.File(circuit / "v1_edges.h5", "r+") as file:
        del file["edges/v1_v1"][name]
        file["edges/v1_v1"][name] = value
    with pytest.raises(InputError, match=cause):
        load(circuit / "v1_edges.h5")


def test_what_is_no_circuit(circuit):
    for path, cause in (
        (circuit / "v1_nodes.h5", "nodes and no edges"),
        (circuit / "v1_edge_types.csv", "table of types"),
        (circuit / "lgn_edges.h5", "inputs from virtual nodes"),
        (config(circuit, manifest={"$NET": "$NET/a"}), "in a circle"),
    ):
        with pytest.raises(InputError, match=cause):
            load(path)
    write_nodes(circuit / "v1_nodes.h5", "v1", [10, 11], [1, 1])
    with pytest.raises(InputError, match="node 12, which is not in 'v1'"):
        load(circuit / "v1_edges.h5")


def test_a_batch_takes_a_circuit_once(circuit, monkeypatch, file):
    assert {path.name for path in circuit.iterdir() if is_connectome(path)} == {"v1_edges.h5", "lgn_edges.h5"}
    config(circuit)
    found = {"a.cyjs": "{}", "b.json": '{"elements": {"nodes": []}}', "c.net.nml": "<neuroml><network id="}
    for name, text in (found | {"cell.nml": "<neuroml><cell/>", "d.json": "{}", "spikes.h5": "x"}).items():
        file(text, name)
    monkeypatch.chdir(circuit.parent)
    plan = discover(["."], Settings.layered([]), [], circuit.parent / "out")
    assert set(plan.files) == {*found, "circuit_config.json"}
    assert plan.skipped["network/v1_edges.h5"] == "read by circuit_config.json"
