"""MATLAB, numpy, HDF5, Matrix Market and The Virtual Brain."""

import gzip
import io
import struct
import tarfile
import zipfile

import h5py
import numpy as np
import pytest
from scipy import sparse
from scipy.io import savemat

from syncert.errors import InputError
from syncert.readers import load

W = np.array([[0, 3, 0], [0, 0, 5], [1.5, 0, 0]])
CSR = sparse.csr_array(W)
BARE = {"data": CSR.data, "indices": CSR.indices, "indptr": CSR.indptr}
PLAIN = {"rows": "post", "all_excitatory": True}


def mat(variables, **options):
    savemat(stream := io.BytesIO(), variables, **options)
    return stream.getvalue()


def npz(**variables):
    np.savez(stream := io.BytesIO(), **variables)
    return stream.getvalue()


def hdf5(variables, attributes=None):
    with h5py.File(stream := io.BytesIO(), "w") as file:
        file.update(variables)
        for name, values in (attributes or {}).items():
            file[name].attrs.update(values)
    return stream.getvalue()


def zipped(**members):
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        for name, text in members.items():
            archive.writestr(f"{name}.txt", text)
    return stream.getvalue()


def matlab_object(name, kind):
    """An object as MATLAB stores it: its name, its class, and a pointer into a variable with no name."""

    def element(code, body):
        return struct.pack("<2I", code, len(body)) + body + bytes(-len(body) % 8)

    words = b"".join(element(1, word.encode()) for word in (name, "MCOS", kind))
    pointer = mat({"p": np.ones((6, 1), np.uint32)})[128:]
    return element(14, element(6, struct.pack("<2I", 17, 0)) + words + pointer)


SAME_MATRIX = {
    "v4.mat": mat({"W": W, "atlas": "aal"}, format="4"),
    "sparse v4.mat": mat({"W": CSR}, format="4"),
    "big-endian v4.mat": struct.pack(">5i", 1000, 3, 3, 0, 2) + b"W\0" + W.T.astype(">f8").tobytes(),
    "strings.mat": mat({"W": W}) + matlab_object("names", "string") + matlab_object("t", "table"),
    "in a cell.mat": mat({"c": np.array([W, "note"], dtype=object)}),
    "ascii.mat": "   0.0e+00   3.0e+00   0\n 0 0 5\n 1.5 0 0\n",
    "bare.npz": npz(**BARE),
    "shaped.npz": npz(**BARE, shape=[3, 3]),
    "prefixed.npz": npz(**{f"adj_{name}": part for name, part in BARE.items()}, adj_shape=[3, 3]),
    "beside coordinates.npz": npz(W=W, xyz=np.ones((3, 3))),
    "anndata.h5": hdf5(
        {f"X/{name}": getattr(CSR.tocsc(), name) for name in BARE},
        {"X": {"encoding-type": "csc_matrix", "shape": [3, 3]}},
    ),
    "unsigned.mtx": "%%MatrixMarket matrix coordinate unsigned-integer general\n%\n3 3 3\n"
    "1 2 3\n\n% more\n2 3 +5\n3 1 1.5",
}


@pytest.mark.parametrize("name", SAME_MATRIX)
def test_ordinary_files_are_read_with_no_warning(name, read):
    assert np.array_equal(read(SAME_MATRIX[name], name, **PLAIN, strict=True).A.toarray(), W)


def test_names_beside_a_sparse_matrix(read):
    network = read(npz(**BARE, labels=["x", "y", "z"]), "a.npz", **PLAIN)
    assert network.labels == ("x", "y", "z")
    assert any("read as CSR" in note for note in network.provenance.notes)
    assert read(hdf5({"W": W, "names": ["é", "y", "z"]}), "a.h5", **PLAIN).labels == ("é", "y", "z")


def test_each_element_of_a_struct_array_has_its_own_names(read, refused):
    subjects = np.array([(W, list("abc")), (2 * W, list("cba"))], [("W", object), ("names", object)])
    assert "s(1).W (3 × 3), s(2).W" in refused(mat({"s": subjects}), "a.mat")
    network = read(mat({"s": subjects}), "a.mat", table="s(2).W", **PLAIN)
    assert (network.labels, network.A[0, 1]) == (tuple("cba"), 6)


def test_weights_beside_an_array_of_edges(read, edges):
    content = npz(edges=[[0, 1], [1, 2], [2, 0]], weights=[4, 5, 6])
    assert edges(read(content, "a.npz", layout="edges")) == {("0", "1"): 4, ("1", "2"): 5, ("2", "0"): 6}


@pytest.mark.parametrize(
    ("name", "value", "options"),
    [
        ("inh_idx", [2], {}),
        ("signs", np.sign(W), {"table": "W"}),
        ("gap", W + W.T, {"table": "W"}),
        ("delay_steps", W, {"table": "W"}),
        ("tract_lengths", W, {}),
        ("subjects", np.ones((3, 3, 4)), {}),
        ("gain", 20, {}),
    ],
)
def test_a_variable_that_could_change_the_network_draws_a_warning(name, value, options, read):
    (warning,) = read(mat({"W": W, name: value}), "a.mat", **PLAIN, **options).provenance.warnings
    assert repr(name) in warning


def test_other_variables_are_named(read):
    notes = " ".join(
        read(mat({"W": W, "age": 3}) + matlab_object("id", "string"), "a.mat", **PLAIN).provenance.notes
    )
    assert "age" in notes
    assert "cellstr(id)" in notes


@pytest.mark.parametrize(
    "variables",
    [
        {"indices/node_id_to_range": np.ones((9, 2), int), "indices/range_to_edge_id": np.ones((2, 2), int)},
        {"edge_index": np.ones((2, 9), int)},
        {"positions": np.ones((9, 3))},
    ],
)
def test_an_index_array_is_never_offered(variables, refused):
    for options in ({}, {"layout": "edges"}):
        message = refused(hdf5(variables), "a.h5", **options)
        assert "it holds no" in message
        assert "--" not in message


@pytest.mark.parametrize(
    ("banner", "body", "expected"),
    [
        ("array real symmetric", "2 2\n1\n2\n3\n", [[1, 2], [2, 3]]),
        ("array real skew-symmetric", "2 2\n2\n", [[0, -2], [2, 0]]),
        ("coordinate real skew-symmetric", "2 2 1\n2 1 2\n", [[0, -2], [2, 0]]),
        ("coordinate real hermitian", "2 2 2\n1 1 4\n1 2 2\n", [[4, 2], [2, 0]]),
        ("coordinate real general", "2 2 0\n", [[0, 0], [0, 0]]),
    ],
)
def test_the_symmetries_of_matrix_market(banner, body, expected, read):
    assert (
        read(f"%%MatrixMarket matrix {banner}\n{body}", "a.mtx", rows="post").A.toarray().tolist() == expected
    )


@pytest.mark.parametrize("tracts", ["tracts", "tract_lengths.txt", "mean_tract_lengths"])
def test_the_virtual_brains_members_go_by_many_names(tracts, read):
    members = {"weights": "0 3\n1 0", "centres": "left V1 0 0 0\nleft V2 1 1 1", "areas": "1\n1"}
    network = read(zipped(**members, **{tracts: "0 30\n30 0"}), "a.zip", speed=3)
    assert (network.labels, network.delays.tolist()) == (("left V1", "left V2"), [10, 10])
    assert any("areas.txt" in note for note in network.provenance.notes)


def tarred():
    with tarfile.open(fileobj=(stream := io.BytesIO()), mode="w:gz") as archive:
        archive.addfile(tarfile.TarInfo("a.csv"))
    return stream.getvalue()


MARKET = "%%MatrixMarket matrix "
REFUSED = {
    "half a triangle.mtx": (MARKET + "array real symmetric\n3 3\n0\n3\n1\n0\n", "cut short"),
    "few.mtx": (MARKET + "coordinate real general\n2 2 2\n1 2 1\n", "cut short"),
    "many.mtx": (MARKET + "coordinate real general\n2 2 1\n1 2 1\n2 1 1\n", "holds 2"),
    "both triangles.mtx": (MARKET + "coordinate real symmetric\n2 2 2\n1 2 1\n2 1 1\n", "count twice"),
    "from zero.mtx": (MARKET + "coordinate real general\n2 2 1\n0 1 1\n", "from 1"),
    "v4.mat": (mat({"W": W}, format="4")[:-8], "cut short"),
    "v5.mat": (mat({"W": W})[:-8], "cut short"),
    "no shape.mat": (mat({"c": "word"}).replace(b"\5\0\0\0\x08", b"\5\0\0\0\2"), "damaged"),
    "digraph.mat": (mat({}) + matlab_object("G", "digraph"), "adjacency(G, 'weighted')"),
    "a.h5": (hdf5({"W": W})[:-8], "cut short"),
    "pointers.npz": (npz(**BARE | {"indptr": [0, 1, 2, 2]}), "indptr ends at 2"),
    "from one.npz": (npz(**BARE | {"indptr": CSR.indptr + 1}), "count indptr and indices from 0"),
    "a.tgf": ("1 A\n2 B\n#\n1 2 5\n2 1 3\n", "Trivial Graph Format"),
    "no pointers.npz": (npz(data=CSR.data, indices=CSR.indices), "'indptr' is missing"),
    "rows.zip": (zipped(weights="0 1 1\n1 0 1\n", tracts="0"), "cut short"),
    "two.zip": (zipped(weights="1", tracts="1", lengths="2"), "could each hold the tract lengths"),
    "a.rds": (gzip.compress(b"X\n\0\0\0\3\0\4\3\1"), "readRDS"),
    "a.RData": (gzip.compress(b"RDX3\nX\n\0\0\0\3"), "load()"),
    "a.gpickle": (b"(dp0", "write_graphml"),
    "octave.mat": ("# Created by Octave 9\n# name: W\n# type: sparse matrix\n1 2 3\n2 1 3\n", "save -v7"),
    "store.h5": (hdf5({"df/block0_values": W}, {"df": {"pandas_type": "frame"}}), "read_hdf"),
    "a.tar.gz": (tarred(), "unpack it"),
    "a.dot": ("/* igraph */\ndigraph {\n a -> b\n}", "gv2gml"),
    "a.lgl": ("# a\nb 1\n", "LGL"),
    "a.xgmml": ('<?xml version="1.0"?><graph xmlns="http://www.cs.rpi.edu/XGMML"/>', "XGMML"),
    "pointer.npz": ("version https://git-lfs.github.com/spec/v1\nsize 9\n", "git lfs pull"),
    "page.graphml": ("<!DOCTYPE html>\n<html></html>", "web page"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_refusals_name_the_cause(name, refused):
    content, cause = REFUSED[name]
    message = refused(content, name, **PLAIN)
    assert cause in message
    assert "download it again" not in message or cause in ("cut short", "damaged")


def test_arrays_saved_one_after_another(tmp_path):
    with (tmp_path / "a.npy").open("wb") as file:
        np.save(file, W)
        np.save(file, -W)
    with pytest.raises(InputError, match="several arrays"):
        load(tmp_path / "a.npy", **PLAIN)


@pytest.mark.parametrize("prefix", ["csc_", "W_CSC_", "csc/", "csr_", "cscale_"])
def test_a_prefix_may_name_the_format(read, prefix):
    X = sparse.csr_array(W) if prefix in ("csr_", "cscale_") else sparse.csc_array(W)
    parts = {prefix + part: getattr(X, part) for part in BARE}
    content, name = (hdf5(parts), "a.h5") if "/" in prefix else (npz(**parts), "a.npz")
    assert np.array_equal(read(content, name, **PLAIN).A.toarray(), W)
