"""Exports, which must read back the same, and the picture of the blocks."""

import csv

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import sparse
from scipy.io import loadmat

from syncert.errors import InputError
from syncert.network import Network
from syncert.readers import load
from syncert.render.export import write_network
from syncert.render.plots.blocks import draw_blocks

NAMES = ["z", "=1+1", 'a,"b"', "# c", "007", "-x", "lone", "sink"]


@pytest.fixture
def awkward():
    gaps = np.zeros((8, 8))
    gaps[0, 4] = gaps[4, 0] = 2
    network = Network.from_edges(
        NAMES,
        [0, 1, 2, 3, 3, 4, 5, 0],
        [1, 2, 3, 0, 4, 4, 0, 7],
        [3, -1, 1 / 3, 2, -2, 1e-7, 12340, 1],
        delays=[1, 2, 3, 4, 5, 6, 7, 0.5],
        gap_junctions=gaps,
        declared=[0, 0, 0, 0, 0, 0, 0, -1],
        annotations={"class": list("abcdefgh"), "name": list("stuvwxyz")},
    )
    return network.with_scale(0.1)


@pytest.mark.parametrize("suffix", [".csv", ".tsv", ".graphml", ".mat", ".npz"])
def test_exports_read_back(suffix, awkward, tmp_path):
    write_network(awkward, tmp_path / f"out{suffix}")
    back = load(tmp_path / f"out{suffix}")
    assert back.labels == awkward.labels
    assert back.A[1, 0] == 0.3
    assert np.allclose(back.A.toarray(), awkward.A.toarray(), rtol=1e-15, atol=0)
    assert (back.gap_junctions != awkward.gap_junctions).nnz == 0
    assert back.delays.tolist() == awkward.delays.tolist()
    assert back.partition.classes() == awkward.partition.classes()
    assert back.annotations == ({} if suffix in (".csv", ".tsv") else awkward.annotations)


@pytest.mark.parametrize("suffix", [".csv", ".graphml", ".mat", ".npz"])
@pytest.mark.parametrize("acknowledged", [False, True])
def test_an_export_does_not_invent_signs(suffix, acknowledged, read, tmp_path):
    write_network(read("pre,post\nA,B\n", all_excitatory=acknowledged), tmp_path / f"out{suffix}")
    assert load(tmp_path / f"out{suffix}").provenance.unsigned != acknowledged


def test_other_programs_read_the_arrays(tmp_path):
    network = Network.from_edges(["αβ", "b"], [0], [1], [3], delays=[2]).with_scale(0.1)
    write_network(network, tmp_path / "out.mat")
    write_network(network, tmp_path / "out.npz")
    saved = loadmat(tmp_path / "out.mat", simplify_cells=True)
    assert (saved["labels"].tolist(), saved["rows"]) == (["αβ", "b"], "post")
    assert saved["delays"].toarray().tolist() == [[0, 0], [2, 0]]
    for A in (saved["A"], sparse.load_npz(tmp_path / "out.npz")):
        assert A.toarray().tolist() == [[0, 0], [0.3, 0]]


@pytest.mark.parametrize("suffix", [".mat", ".npz"])
@pytest.mark.parametrize("edges", [0, 1])
def test_one_cell_reads_back(suffix, edges, tmp_path):
    ends = np.zeros(edges, int)
    network = Network.from_edges(["神経🧠"], ends, ends, ends + 2, delays=ends, annotations={"type": [""]})
    write_network(network, tmp_path / f"out{suffix}")
    back = load(tmp_path / f"out{suffix}")
    assert (back.labels, back.annotations) == (("神経🧠",), {"type": ("",)})
    assert back.A.toarray().tolist() == [[2 * edges]]
    assert np.array_equal(back.delays, network.delays)


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        ({"labels": np.array(["a"])}, "'labels' should hold 8 texts"),
        ({"rows": np.array("up")}, "'pre' or 'post'"),
        ({"syncert": np.array("syncert-network/9")}, "upgrade syncert"),
        ({"delays_data": -np.ones(8)}, "'delays' should be 8 × 8, finite and not negative"),
        ({"cell_table": np.array(["a"])}, "'cell_table' should have 8 rows"),
        ({"weights": np.eye(8)}, "did not use 1 variable: weights"),
    ],
)
def test_edited_arrays_are_not_misread(edit, cause, awkward, tmp_path):
    write_network(awkward, tmp_path / "out.npz")
    with np.load(tmp_path / "out.npz") as saved:
        np.savez(tmp_path / "edited.npz", **{**saved, **edit})
    with pytest.raises(InputError, match=cause):
        load(tmp_path / "edited.npz", strict=True)


def test_exported_names_are_no_formulas(awkward, tmp_path):
    write_network(awkward, tmp_path / "out.csv")
    rows = list(csv.reader((tmp_path / "out.csv").read_text().splitlines()))
    assert not [name for row in rows for name in row[:2] if name[0] in "=+-@"]


def drawn(network):
    draw_blocks(network, figure := Figure())
    return figure.axes[0].images[0].get_array()


def test_blocks_are_sorted_by_class():
    network = Network.from_matrix([[0, 0, 1], [-2, 0, 0], [0, -3, 0]], ["I2", "I1", "E"])
    assert drawn(network).tolist() == [[0, -3, 0], [0, 0, -2], [1, 0, 0]]


def test_blocks_of_a_whole_brain_are_binned():
    image = drawn(Network.from_matrix(sparse.eye_array(140_000)))
    assert np.allclose(image, np.eye(400) / 350)
