"""One network, as pandas, R, MATLAB, numpy and networkx save it."""

import json

import h5py
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy.io import savemat

from syncert.errors import InputError
from syncert.readers import load

NAMES = ["AVA", "DD1", "PVC", "RIS"]
IDS = [str(720575940600000001 + k) for k in range(4)]
W = np.array([[0, 3, 1, 0], [4, 0, 0, 7], [0, 5, 0, 0], [6, 0, 2, 0]])
"""Rows send."""
EDGES = pd.DataFrame(
    [(NAMES[i], NAMES[j], W[i, j]) for i, j in zip(*W.nonzero(), strict=True)],
    columns=["pre", "post", "weight"],
)
SYNAPSES = EDGES.loc[EDGES.index.repeat(EDGES.weight), ["pre", "post"]].reset_index(drop=True)
CAVE = SYNAPSES.add_suffix("_pt_root_id").assign(id=SYNAPSES.index, size=500)
PIVOT = EDGES.pivot_table("weight", "pre", "post", fill_value=0)


def matrix(down=None, across=None):
    return pd.DataFrame(W, down, across)


def as_r_writes(table):
    return table.to_csv(sep=" ", index_label=False)


def assert_whole(network, labels=NAMES):
    assert list(network.labels) == labels
    assert network.A.toarray().T.tolist() == W.tolist()


@pytest.mark.parametrize(
    ("content", "labels"),
    [
        (matrix(NAMES).to_csv(), NAMES),
        (matrix(None, IDS).to_csv(), IDS),
        (matrix(None, IDS).to_csv(index=False), IDS),
        (matrix(NAMES, ["V1", "V2", "V3", "V4"]).to_csv(), NAMES),
        (as_r_writes(matrix([1, 2, 3, 4], NAMES)), NAMES),
        (matrix(IDS, IDS).add_prefix("X").iloc[:, ::-1].to_csv(), IDS),
        (as_r_writes(matrix(IDS, IDS).add_prefix("X")), IDS),
        (matrix(NAMES, NAMES).assign(layer=[1, 2, 2, 3]).to_csv(), NAMES),
        ("# " + matrix(None, NAMES).to_csv(index=False), NAMES),
    ],
)
def test_names_along_a_matrix(content, labels, read):
    assert_whole(read(content, rows="pre"), labels)


def test_a_long_matrix_under_the_header_of_pandas(read):
    weights = np.eye(110, k=1, dtype=int)
    network = read(pd.DataFrame(weights).to_csv(index=False), rows="pre")
    assert (network.A.toarray().T == weights).all()


def test_a_square_matrix_whose_sides_share_no_name(read, refused):
    content = matrix(NAMES, ["W1", "W2", "W3", "W4"]).to_csv()
    assert "share no name" in refused(content, rows="pre")
    assert len(read(content, rows="pre", layout="matrix")) == 8


@pytest.mark.parametrize(
    "content",
    [
        PIVOT.to_string(),
        EDGES.pivot_table(index="pre", columns="post").to_csv(),
        EDGES.pivot_table("weight", "pre", "post", "sum", margins=True).to_csv(),
        EDGES.pivot_table("weight", "pre", "post", "sum", margins=True, margins_name="Total input").to_csv(),
        PIVOT.rename_axis("bodyId_pre").to_csv(),
        PIVOT.rename_axis("post → / pre ↓").to_csv(),
        PIVOT.rename_axis("Post (columns) / Pre (rows)").to_csv(),
    ],
)
def test_pivot_tables_keep_their_direction(content, read):
    assert_whole(read(content))


def test_a_pivot_table_in_memory():
    assert_whole(load(EDGES.pivot_table(index="pre", columns="post", fill_value=0)))


@pytest.mark.parametrize("corner", ["target →", "→ post ↓ pre"])
def test_a_corner_that_points_along_the_columns_settles_nothing(corner, refused):
    assert "--rows" in refused(PIVOT.rename_axis(corner).to_csv())


@pytest.mark.parametrize(
    "content",
    [
        EDGES.set_axis([0, 1, 2], axis=1).to_csv(index=False),
        as_r_writes(EDGES.sort_values("weight")),
        EDGES.set_axis(["EndNodes_1", "EndNodes_2", "Weight"], axis=1).to_csv(),
        EDGES.set_axis(["Neuron (pre)", "Neuron (post)", "Weight (nS)"], axis=1).to_csv(),
        EDGES.set_axis(["Source (pre)", "Target (post)", "weight"], axis=1).to_csv(),
        EDGES.assign(**{"NT (post)": "GABA"}).to_csv(),
        EDGES.assign(**{"Weight (electrical)": 1}).to_csv(),
        CAVE.drop(columns="id").to_csv(),
        "".join(f"{a},{b},{{'weight': np.float64({w})}}\n" for a, b, w in EDGES.to_numpy()),
    ],
)
def test_edge_lists(content, read):
    assert_whole(read(content))


@pytest.mark.parametrize(
    "counts",
    [
        SYNAPSES.groupby(["pre", "post"], as_index=False).size(),
        EDGES.rename(columns={"weight": "score"}),
        CAVE.groupby(["pre_pt_root_id", "post_pt_root_id"]).size().reset_index(name="n"),
        CAVE.groupby(["pre_pt_root_id", "post_pt_root_id"])["id"].count().clip(upper=5).reset_index(),
    ],
)
def test_counted_synapses_do_not_pass_for_single_ones(counts, refused):
    assert f"--weight-column with one of {counts.columns[-1]}," in refused(counts.to_csv(index=False))


@pytest.mark.parametrize(
    ("content", "doubt"),
    [
        ("0,1,2\n1,2,5\n2,3,5\n3,1,5\n1,3,5\n", "may be a header"),
        ("pre,post,weight,is_gap\nA,B,1,\nB,A,2,True\n", "'is_gap' was not used"),
        ("source,target_id,target_name\nA,2,B\nB,1,A\n", "share no cell"),
        ("pre,post\n1,2\nNA,1\n", "NA read as a cell's name"),
    ],
)
def test_doubtful_edge_lists(content, doubt, read):
    assert any(doubt in warning for warning in read(content).provenance.warnings)


def test_a_second_table_is_not_added_to_the_first(refused):
    assert "line 4" in refused("pre,post,weight\nA,B,1\n\npre,post,gap\nA,B,8\n")


def test_a_chosen_header_that_is_too_short(refused):
    assert "no name above it" in refused("title\nA\nA,B,1\nB,A,2\n", header_row=2, rows="pre")


def test_ids_in_scientific_notation(read, refused, edges):
    network = read("from,to\n1e+05,100001\n1.00001e+05,100000\n")
    assert edges(network) == {("100000", "100001"): 1, ("100001", "100000"): 1}
    assert "rounded" in refused("from,to\n5.8131e+09,7\n")
    assert "rounded" in refused("from,to\n5.813077e+09,3.873646e+08\n")


@pytest.mark.parametrize(
    "cells",
    [
        pd.Series(list("EIEI"), NAMES).to_csv(),
        as_r_writes(pd.DataFrame({"type": list("EIEI"), "side": "left"}, NAMES)),
        as_r_writes(pd.DataFrame({"name": NAMES, "type": list("EIEI")}, [3, 5, 8, 9])),
        "name,effect\nAVA,excites\nDD1,inhibits\nPVC,excites\nRIS,inhibits\n",
    ],
)
def test_cell_tables(cells, read):
    network = read(EDGES.to_csv(), cells=cells)
    assert network.names(network.partition.I) == ["DD1", "RIS"]


def test_minus_one_under_inhibitory_is_doubtful(refused):
    assert "yes or no" in refused("pre,post\nA,B\nB,A\n", cells="name,inhibitory\nA,0\nB,-1\n")


def test_plain_hdf5_is_not_transposed(tmp_path):
    with h5py.File(tmp_path / "net.h5", "w") as file:
        file["W"] = W
    assert_whole(load(tmp_path / "net.h5", rows="pre"), ["1", "2", "3", "4"])


def test_variables_that_name_the_rows_and_the_columns(tmp_path):
    np.savez(tmp_path / "same.npz", W=W, pre_names=NAMES, post_names=NAMES)
    assert_whole(load(tmp_path / "same.npz", rows="pre"))
    np.savez(tmp_path / "other.npz", W=W[:, ::-1], pre_names=NAMES, post_names=NAMES[::-1])
    with pytest.raises(InputError, match="different orders"):
        load(tmp_path / "other.npz", rows="pre")


def test_a_chosen_variable_of_signs_draws_no_warning(tmp_path):
    savemat(tmp_path / "net.mat", {"W": W, "inhibitory": [0, 1, 0, 1]})
    assert not load(tmp_path / "net.mat", rows="pre", cells_table="inhibitory").provenance.warnings


def test_gexf_with_parallel_edges(tmp_path):
    nx.write_gexf(nx.MultiDiGraph(SYNAPSES.to_numpy().tolist()), tmp_path / "net.gexf")
    assert_whole(load(tmp_path / "net.gexf"))


def test_gml_with_numpy_weights(read, edges):
    graph = "graph [ directed 1 node [ id 0 ] node [ id 1 ] edge [ source 0 target 1 weight %s ] ]"
    assert edges(read(graph % "NP.FLOAT64(1E-05)", "net.gml")) == {("0", "1"): 1e-5}


def test_graphology_declares_its_direction_among_its_options(read, edges):
    graph = {"options": {"type": "undirected"}, "edges": [{"source": "A", "target": "B"}]}
    assert edges(read(json.dumps(graph), "net.json")) == {("A", "B"): 1, ("B", "A"): 1}


def test_an_adjacency_list_is_no_edge_list(refused):
    assert "adjacency list" in refused("0 1 2\n1 2 3\n2 3 4\n3 4 0\n4 0 1\n", "ring.adjlist")
