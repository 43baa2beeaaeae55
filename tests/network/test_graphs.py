import io

import networkx as nx
import numpy as np
import pytest

from syncert.errors import InputError
from syncert.network import Network


def test_round_trip():
    network = Network.from_edges(
        ["b", "a", "sink"],
        [0, 1, 0],
        [1, 0, 2],
        [3, -1, 2],
        delays=[0.5, 1, 2],
        gap_junctions=[[0, 4, 0], [4, 0, 0], [0, 0, 0]],
        declared=[0, 0, -1],
        annotations={"class": ["x", "y", "z"], "tau": ["1", "2", "3"]},
    ).with_scale(0.1)
    graph = network.to_networkx()
    assert dict(graph.nodes(data="class")) == {"b": "E", "a": "I2", "sink": "I2"}
    assert graph["b"]["a"] == {"weight": 0.3, "delay": 0.5}
    assert graph.number_of_edges() == 3
    nx.write_graphml(graph, io.BytesIO())
    back = Network.from_networkx(graph)
    assert back.labels == network.labels
    assert back.A.toarray().tolist() == [[0, -0.1, 0], [0.3, 0, 0], [0.2, 0, 0]]
    assert back.gap_junctions[0, 1] == back.gap_junctions[1, 0] == 0.4
    assert back.delays.tolist() == [1, 0.5, 2]
    assert back.partition.classes() == ["E", "I2", "I2"]
    assert back.annotations == network.annotations
    assert "1 gap junction" in Network.from_networkx(graph.subgraph(["b", "sink"])).provenance.warnings[0]


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_agrees_with_networkx(kind):
    graph = kind()
    graph.add_weighted_edges_from([(2, 1, 3), (2, 1, 4), (1, 1, 5), (1, 0, -1)], weight="w")
    expected = nx.to_numpy_array(graph, weight="w").T
    assert np.array_equal(Network.from_networkx(graph, weight="w").A.toarray(), expected)


def test_classes_sign_unsigned_weights_and_electrical_edges_stay_apart():
    graph = nx.MultiDiGraph([("a", "b"), ("b", "a"), ("a", "b", {"type": "electrical", "weight": 2})])
    graph.nodes["b"]["class"] = "I"
    network = Network.from_networkx(graph)
    assert network.A.toarray().tolist() == [[0, -1], [1, 0]]
    assert network.gap_junctions.toarray().tolist() == [[0, 2], [2, 0]]


@pytest.mark.parametrize(
    ("graph", "weight", "message"),
    [
        (nx.DiGraph([(1, 2, {"w": 1})]), "syn", "no edge has .* they have w$"),
        (nx.DiGraph([(1, 2, {"weight": "many"})]), "weight", "real numbers"),
        (nx.DiGraph([(1, 2, {"delay": 1}), (2, 1)]), "weight", "only some"),
        (nx.DiGraph([(1, "1")]), "weight", "twice"),
        (nx.DiGraph([(1, 2, {"weight": [1, 2]})]), "weight", "one number"),
        (nx.DiGraph([(1, 2)], gap_junctions="[1"), "weight", "JSON text"),
        (nx.DiGraph([(1, 2)], gap_junctions="[[1, 2, 1], [1, 9, -1]]"), "weight", "finite and not negative"),
        (nx.DiGraph([(1, 2, {"type": "electrical", "weight": -1})]), "weight", "should not be negative"),
        (nx.DiGraph(), "weight", "no cells"),
        ([[0]], "weight", "networkx graph"),
    ],
)
def test_bad_graphs(graph, weight, message):
    with pytest.raises(InputError, match=message):
        Network.from_networkx(graph, weight=weight)


def classed(weight, *classes, **attributes):
    graph = nx.DiGraph([(0, 1, {"weight": 1}), (1, 0, {"weight": weight})], **attributes)
    nx.set_node_attributes(graph, dict(enumerate(classes)), "class")
    return Network.from_networkx(graph)


def test_a_class_must_fit_the_signed_weights():
    with pytest.raises(InputError, match="class of '1' contradicts"):
        classed(-1, "E", "E")


@pytest.mark.parametrize(("first", "kept"), [("E", False), ("mixed", False), ("sensory", True)])
def test_a_class_that_says_nothing_of_signs_is_kept_as_an_annotation(first, kept):
    assert ("class" in classed(1, first, "motor").annotations) == kept


def test_an_unsigned_graph_stays_so_until_it_gets_a_negative_weight():
    networks = classed(1, syncert="unsigned"), classed(-1, syncert="unsigned"), classed(1)
    assert [network.provenance.unsigned for network in networks] == [True, False, False]


@pytest.mark.parametrize(("first", "count"), [({}, 0), ({"weight": 2}, 1), ({"w": 2}, 2)])
def test_a_missing_weight_is_warned_of_unless_the_edges_are_bare(first, count):
    warnings = Network.from_networkx(nx.DiGraph([(0, 1, first), (1, 0)])).provenance.warnings
    assert warnings == ((f"{count} edges with no 'weight' got the weight 1",) if count else ())
