"""Files that are too large, damaged or able to run code."""

import gzip
import io
import pickle
import random
import struct
import zipfile

import h5py
import numpy as np
import openpyxl
import pytest
import scipy.io

from syncert.errors import InputError
from syncert.readers import limits, load


class Touch:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return type(self.path).touch, (self.path,)


def test_no_pickle_is_loaded(tmp_path):
    trap = Touch(tmp_path / "ran")
    (tmp_path / "a.npy").write_bytes(pickle.dumps(trap))
    np.save(tmp_path / "b.npy", np.array([[trap]]))
    np.savez(tmp_path / "c.npz", W=np.array([[trap]]))
    for name in ("a.npy", "b.npy", "c.npz"):
        with pytest.raises(InputError, match="pickle"):
            load(tmp_path / name)
    assert not trap.path.exists()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_no_entity_is_expanded(encoding, refused):
    content = '<?xml version="1.0"?><!DOCTYPE g [<!ENTITY a "A">]>'
    content += '<graphml><graph><node id="&a;"/></graph></graphml>'
    assert "entities" in refused(content.encode(encoding), "a.graphml")


def npy_header(shape):
    stream = io.BytesIO()
    np.lib.format.write_array_header_1_0(stream, {"descr": "<f8", "fortran_order": False, "shape": shape})
    return stream.getvalue()


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.npy", npy_header((10**6, 10**6))),
        ("a.npy", npy_header((10**4, 10**4))),
        ("a.mtx", "%%MatrixMarket matrix coordinate real general\n1000000000 1000000000 1\n1 1 1\n"),
        ("a.mtx", "%%MatrixMarket matrix coordinate real general\n9 9 200000000\n1 1 1\n"),
        ("a.mtx", "%%MatrixMarket matrix array real general\n100000 100000\n1\n"),
        ("a.net", "*Vertices 99999999999\n"),
    ],
)
def test_a_header_that_claims_a_huge_size(name, content, refused):
    assert "claims" in refused(content, name)


def test_containers_that_claim_a_huge_size(tmp_path):
    np.savez(tmp_path / "a.npz", format="csr", shape=[10**10] * 2, data=[], indices=[], indptr=[0])
    with h5py.File(tmp_path / "a.mat", "w") as file:
        file.create_dataset("W", shape=(10**6, 10**6), dtype="f8", chunks=True)
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(tmp_path / "a.xlsx")
    for name in ("a.npz", "a.mat", "a.xlsx"):
        with pytest.raises(InputError, match="past the limit"):
            load(tmp_path / name)


def test_a_matlab_header_that_claims_more_than_the_file_holds(refused):
    scipy.io.savemat(stream := io.BytesIO(), {"W": np.ones((3, 3))})
    content = stream.getvalue().replace(struct.pack("=2i", 3, 3), struct.pack("=2i", 15_000, 15_000))
    assert "too short" in refused(content, "a.mat")


@pytest.mark.parametrize(
    ("place", "byte"), [(176, 200), (176, 14), (145, 8)], ids=["type", "nested", "complex"]
)
def test_a_damaged_matlab_tag(place, byte, refused):
    scipy.io.savemat(stream := io.BytesIO(), {"W": np.ones((3, 3)), "V": 1})
    content = bytearray(stream.getvalue())
    content[place] = byte
    assert "a variable is damaged" in refused(bytes(content), "a.mat")


def test_text_in_an_array_is_checked(refused):
    np.save(stream := io.BytesIO(), np.frombuffer(b"\xff" * 8, "<U1"))
    assert "cannot be read as a numpy file" in refused(stream.getvalue(), "a.npy")


def test_sparse_indices_are_checked(tmp_path):
    np.savez(tmp_path / "a.npz", format="csr", shape=[2, 2], data=[1], indices=[10**9], indptr=[0, 1, 1])
    with pytest.raises(InputError, match="sparse matrix"):
        load(tmp_path / "a.npz")


def test_unpacking_is_limited(refused, monkeypatch):
    monkeypatch.setattr(limits, "ANY_RATIO_BELOW", 1000)
    content = b"0," * 10**6
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("a.csv", content)
    assert "unpacked size" in refused(buffer.getvalue(), "a.zip")
    assert "unpacked size" in refused(gzip.compress(content), "a.csv.gz")
    nested = b"pre,post\nA,B\n"
    for _ in range(limits.NESTING + 1):
        nested = gzip.compress(nested)
    assert "nested" in refused(nested, "a.gz")


def test_escape_codes_do_not_reach_messages(refused):
    assert "\x1b" not in refused("pre,post,nt\n\x1b[2JA,B,\x1b[31mDA\n")


ROUNDS = 250
SEEDS = {
    "edges.csv": "Title\npre,post,weight,type,delay,nt\nA,B,1.5,chemical,1,GABA\nB,A,2,gap,0,\nNote: x\n",
    "matrix.csv": "pre;A;B;C\nA;0;1,5;2\nB;4;;0\nC;-3;0;0\n",
    "bare.txt": "# c\n0 1 -2\n1 0 -3\n4 5 0\n",
    "pairs.txt": "1 2\n2 3\n3 1\n1 3\n",
    "cells.csv": "id,name,sign\n0,A,E\n1,B,I\n",
    "a.net": '*Vertices 2\n1 "A"\n2 "B"\n*Arcs\n1 2 3\n*Matrix\n0 1\n1 0\n',
    "a.json": '{"nodes": [{"id": 1, "sign": "E"}, {"id": 2}], "edges": [{"source": 1, "target": 2, "w": 3}]}',
    "a.mtx": "%%MatrixMarket matrix coordinate real symmetric\n2 2 1\n2 1 3\n",
    "a.gml": 'graph [ directed 1 node [ id 0 label "A" ] edge [ source 0 target 0 value 2 ] ]',
}
PIECES = [
    *'\n\n,,;;\t "#-.01e[]{}',
    "",
    "",
    "\n\n",
    "nan",
    "1e400",
    "²",
    "−",
    "pre",
    "Total",
    "A",
    "9" * 30,
    "\0",
]
OPTIONS = [
    {},
    {},
    {"rows": "pre"},
    {"header_row": 2},
    {"header_row": 0},
    {"layout": "matrix"},
    {"layout": "edges"},
]


def mutate(text, rng):
    for _ in range(rng.randint(1, 4)):
        start = rng.randrange(len(text) + 1)
        text = text[:start] + rng.choice(PIECES) + text[start + rng.choice((0, 0, 1, 2, 9, 99)) :]
    return text


@pytest.mark.parametrize("name", SEEDS)
def test_fuzzing_gives_a_network_or_one_clear_error(name, read):
    rng, messages, networks = random.Random(name), [], 0
    for _ in range(ROUNDS):
        content, options = mutate(SEEDS[name], rng), rng.choice(OPTIONS)
        try:
            if name == "cells.csv":
                network = read(rng.choice(("pre,post\nA,B\n", "0,1\n1,0\n")), cells=content)
            else:
                network = read(content, name, **options)
        except InputError as error:
            messages.append(str(error))
        else:
            networks += 1
            assert np.isfinite(network.A.data).all()
    assert networks
    assert messages
    assert all("\n" not in message and ": " in message for message in messages)
