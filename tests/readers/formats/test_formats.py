"""One network, written by other libraries in every format."""

import bz2
import gzip
import io
import json
import re
import struct
import subprocess
import sys
import zipfile

import h5py
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
from scipy import sparse

from syncert.errors import InputError
from syncert.readers import load, read_arrays

NAMES = ["007", "E2", "I1"]
A = np.array([[0, 1.5, -2], [3, 0, -1e-5], [4, 0, 0]])
EXPECTED = {(NAMES[j], NAMES[i]): A[i, j] for i, j in zip(*np.nonzero(A), strict=True)}
TABLE = pd.DataFrame(
    [(*pair, weight) for pair, weight in EXPECTED.items()], columns=["pre", "post", "weight"]
)
WIDE = pd.DataFrame(A, NAMES, NAMES)
CSV = TABLE.to_csv(index=False).encode()
GRAPH = nx.from_pandas_edgelist(TABLE, "pre", "post", "weight", create_using=nx.DiGraph)


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def ods(rows):
    def cell(value):
        if isinstance(value, bytes):
            return value.decode()
        if isinstance(value, str):
            return f'<table:table-cell office:value-type="string"><text:p>{value}</text:p></table:table-cell>'
        return f'<table:table-cell office:value-type="float" office:value="{value}"/>'

    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    spaces = " ".join(
        f'xmlns:{s}="urn:oasis:names:tc:opendocument:xmlns:{s}:1.0"' for s in ("office", "table", "text")
    )
    content = (
        f'<office:document-content {spaces}><office:body><office:spreadsheet><table:table table:name="S">'
        f"{body}</table:table></office:spreadsheet></office:body></office:document-content>"
    )
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped({"mimetype": kind, "META-INF/manifest.xml": "<manifest/>", "content.xml": content})


def xls(*sheets):
    """BIFF8 records in a compound file: one sector for its table, one for its directory and 8 of data.

    The data lie in reverse order, as nothing forbids. Bytes are the value of a BoolErr or Formula record.
    A formula's tokens may follow its value, and are otherwise those of =1.
    """

    def record(kind, body=b""):
        return struct.pack("<2H", kind, len(body)) + body

    def cell(row, column, value):
        place = struct.pack("<3H", row, column, 0)
        if isinstance(value, str):
            return record(0x204, place + struct.pack("<HB", len(value), 0) + value.encode())
        if not isinstance(value, bytes):
            return record(0x203, place + struct.pack("<d", value))
        tokens = value[8:] or struct.pack("<BH", 0x1E, 1)
        formula = value[:8] + struct.pack("<6xH", len(tokens)) + tokens
        return record(0x205, place + value) if len(value) == 2 else record(6, place + formula)

    def entry(name, kind, child, start, size):
        fields = name.encode("utf-16-le"), 2 * len(name) + 2, kind, -1, -1, child, start, size
        return struct.pack("<64sHBx3i36xiQ", *fields)

    book, sheet = (record(0x809, struct.pack("<2H12x", 0x600, kind)) for kind in (5, 16))
    body = b""
    for name, rows in zip(b"ST", sheets, strict=False):
        book += record(0x85, struct.pack("<I2x3B", 24 + 13 * len(sheets) + len(body), 1, 0, name))
        cells = b"".join(cell(i, j, value) for i, row in enumerate(rows) for j, value in enumerate(row))
        body += sheet + cells + record(10)
    stream = (book + record(10) + body).ljust(4096, b"\0")
    header = bytes.fromhex("d0cf11e0a1b11ae1")
    header += struct.pack("<16x5H6x10i", 62, 3, 0xFFFE, 9, 6, 0, 1, 1, 0, 4096, -2, 0, -2, 0, 0)
    table = struct.pack("<10i", -3, -2, -2, *range(2, 9))
    directory = entry("Root Entry", 5, 1, -2, 0) + entry("Workbook", 2, -1, 9, 4096)
    sectors = header.ljust(512, b"\xff") + table.ljust(512, b"\xff") + directory.ljust(512, b"\0")
    return sectors + b"".join(stream[k : k + 512] for k in reversed(range(0, 4096, 512)))


def matlab_73(path, matrix):
    """As MATLAB lays it out: transposed, with text as UTF-16 codes."""
    with h5py.File(path, "w", userblock_size=512) as file:
        if sparse.issparse(matrix):
            group = file.create_group("W")
            group.attrs["MATLAB_sparse"] = len(A)
            group.update({"data": matrix.data, "ir": matrix.indices, "jc": matrix.indptr})
        else:
            file["W"] = matrix.T
        references = []
        for name in NAMES:
            file[f"#refs#/{name}"] = np.array([[ord(letter)] for letter in name], dtype=np.uint16)
            file[f"#refs#/{name}"].attrs["MATLAB_class"] = np.bytes_("char")
            references.append(file[f"#refs#/{name}"].ref)
        file.create_dataset("names", data=[references], dtype=h5py.ref_dtype).attrs["MATLAB_class"] = (
            np.bytes_("cell")
        )
    with path.open("r+b") as stream:
        stream.write(b"MATLAB 7.3 MAT-file")


NAMED = {
    "a.csv.gz": lambda path: path.write_bytes(gzip.compress(CSV)),
    "a.csv.bz2": lambda path: path.write_bytes(bz2.compress(CSV)),
    "a.zip": lambda path: path.write_bytes(
        zipped(
            {"d/e.csv": CSV, "__MACOSX/d/._e.csv": b"\0", "README.txt": "hi", "d/cells.csv": "name,x\nE2,1\n"}
        )
    ),
    "a.parquet": TABLE.to_parquet,
    "categories.parquet": TABLE.astype({"pre": pd.CategoricalDtype([*NAMES, "unused"])}).to_parquet,
    "wide.parquet": WIDE.to_parquet,
    "a.feather": TABLE.to_feather,
    "a.xlsx": lambda path: TABLE.to_excel(path, startrow=2, startcol=1),
    "wide.xlsx": WIDE.to_excel,
    "a.xls": lambda path: path.write_bytes(xls([TABLE.columns, *TABLE.to_numpy()])),
    "a.ods": lambda path: path.write_bytes(ods([TABLE.columns, *TABLE.to_numpy()])),
    "a.npz": lambda path: np.savez(path, W=A, labels=NAMES),
    "columns.npz": lambda path: np.savez(path, **{name: np.array(TABLE[name].tolist()) for name in TABLE}),
    "records.npy": lambda path: np.save(path, TABLE.to_records(False, {"pre": "U3", "post": "U3"})),
    "a.mat": lambda path: scipy.io.savemat(path, {"W": A, "Names": NAMES, "n": 3}),
    "struct.mat": lambda path: scipy.io.savemat(
        path, {"net": {"W": sparse.csc_array(A), "labels": np.array(NAMES, dtype=object)}}
    ),
    "v73.mat": lambda path: matlab_73(path, A),
    "sparse73.mat": lambda path: matlab_73(path, sparse.csc_array(A)),
    "a.graphml": lambda path: nx.write_graphml(GRAPH, path),
    "a.gexf": lambda path: nx.write_gexf(GRAPH, path),
    "a.gml": lambda path: nx.write_gml(GRAPH, path),
    "a.net": lambda path: nx.write_pajek(GRAPH, path),
    "a.json": lambda path: path.write_text(json.dumps(nx.node_link_data(GRAPH, edges="links"))),
}
UNNAMED = {
    "a.npy": lambda path: np.save(path, np.asfortranarray(A)),
    "a.txt": lambda path: np.savetxt(path, A),
    "sparse.mtx": lambda path: scipy.io.mmwrite(path, sparse.coo_array(A)),
    "dense.mtx": lambda path: scipy.io.mmwrite(path, A),
    **{
        f"{layout}.npz": lambda path, layout=layout: sparse.save_npz(
            path, sparse.coo_array(A).asformat(layout)
        )
        for layout in ("coo", "csr", "csc", "dia", "bsr")
    },
}


@pytest.mark.parametrize("name", NAMED)
def test_formats_with_names(name, tmp_path, edges):
    NAMED[name](tmp_path / name)
    network = load(tmp_path / name)
    assert edges(network) == EXPECTED
    assert network.labels == tuple(NAMES)


@pytest.mark.parametrize("name", UNNAMED)
def test_formats_without_names(name, tmp_path):
    UNNAMED[name](tmp_path / name)
    assert np.array_equal(load(tmp_path / name).A.toarray(), A)


@pytest.mark.parametrize("name", [*NAMED, *UNNAMED])
def test_a_truncated_file_is_refused(name, tmp_path):
    (NAMED | UNNAMED)[name](path := tmp_path / name)
    length = {"a.net": 30, "a.xls": 1200}.get(name, path.stat().st_size * 3 // 5)
    path.write_bytes(path.read_bytes()[:length])
    if name == "a.net":  # Pajek has no end mark, so a cut between lines cannot be seen
        path.write_bytes(path.read_bytes() + b"\n*arcs\n1")
    with pytest.raises(InputError, match=name):
        load(path)


def test_objects_in_memory(edges):
    before = TABLE.copy()
    for source in (
        TABLE,
        TABLE.set_index(["pre", "post"]),
        TABLE[::-1],
        WIDE,
        WIDE.T.rename_axis("pre"),
        GRAPH,
    ):
        assert edges(load(source)) == EXPECTED
    for source in (A, sparse.csr_matrix(A), A.tolist(), pd.DataFrame(A)):
        assert np.array_equal(load(source).A.toarray(), A)
    assert load(np.ma.masked_less(A, 0)).edges == 3
    signs = pd.DataFrame({"sign": ["I", "E", "E"]}, index=NAMES[::-1])
    assert edges(load(TABLE.assign(weight=TABLE.weight.abs()), cells=signs)) == EXPECTED
    assert TABLE.equals(before)
    with pytest.raises(InputError, match="'nan'"):
        load(WIDE.replace(4, np.nan))


def test_ids_stored_as_floats_are_refused(tmp_path):
    table = pd.DataFrame({"pre": [720575940596125868.0], "post": [1.0]})
    table.to_parquet(tmp_path / "a.parquet")
    table.to_excel(tmp_path / "a.xlsx")
    for source in (table, tmp_path / "a.parquet", tmp_path / "a.xlsx"):
        with pytest.raises(InputError, match="rounded"):
            load(source)


@pytest.mark.parametrize(("value", "shown"), [("#DIV/0!", "#DIV/0!"), ("=1+1", "#UNCALCULATED")])
def test_a_failed_formula_is_no_zero_in_xlsx(value, shown, tmp_path):
    pd.DataFrame([[0, value], [1, 0]], list("AB"), list("AB")).to_excel(tmp_path / "a.xlsx")
    with pytest.raises(InputError, match=f"row 2, column 'B': the weight is '{shown}'"):
        load(tmp_path / "a.xlsx", rows="pre")


def test_the_zero_that_stands_in_for_a_result_in_xlsx(refused, read, edges):
    buffer = io.BytesIO()
    pd.DataFrame([[0, "=1-1"], [1, 0]], list("AB"), list("AB")).to_excel(buffer)

    def saved(flag):
        copy = io.BytesIO()
        with zipfile.ZipFile(buffer) as book, zipfile.ZipFile(copy, "w") as out:
            for member in book.namelist():
                xml = re.sub(rb"</f><v ?(/>|></v>)", b"</f><v>0</v>", book.read(member))
                out.writestr(member, xml.replace(b'fullCalcOnLoad="1"', flag))
        return copy.getvalue()

    assert "row 2, column 'B'" in refused(saved(b'fullCalcOnLoad="1"'), "a.xlsx", rows="pre")
    assert edges(read(saved(b""), "a.xlsx", rows="pre")) == {("B", "A"): 1}


NO_RESULT = struct.pack("<Q", 0xFFFF000000000003)
EMPTY_TEXT = NO_RESULT + b"\x17\0\0"
"""The formula ="", with its result."""


@pytest.mark.parametrize("other", [1, NO_RESULT])
def test_an_uncalculated_formula_is_no_zero_in_xls(other, refused):
    content = xls([["pre", "A", "B"], ["A", NO_RESULT, other], ["B", other, other]])
    assert "row 2, column 'A': the weight is '#UNCALCULATED', a formula" in refused(content, "a.xls")


@pytest.mark.parametrize(
    ("empty", "one", "doubtful"),
    [
        (EMPTY_TEXT, struct.pack("<d", 1), False),
        (NO_RESULT, struct.pack("<d", 1), True),
        (EMPTY_TEXT, 1, True),
    ],
)
def test_a_formula_may_give_empty_text_in_xls(empty, one, doubtful, read, edges):
    network = read(xls([["pre", "A", "B"], ["A", 0, empty], ["B", one, 0]]), "a.xls")
    assert edges(network) == {("B", "A"): 1}
    assert any("read as blank (C2)" in warning for warning in network.provenance.warnings) == doubtful


def test_a_failed_formula_is_no_name(refused):
    assert "line 3, column 'post': #N/A is a formula" in refused("pre,post,weight\nA,B,1\nB,#N/A,2\n")
    assert "name 2 of the rows: #REF! is a formula" in refused("pre,A,B\nA,0,1\n#REF!,2,0\n")


@pytest.mark.parametrize("stored", [b'"string" office:string-value=""', b'"float" office:value="0"'])
def test_a_failed_formula_is_no_zero_in_ods(stored, refused):
    error = b"<table:table-cell office:value-type=" + stored + b' calcext:value-type="error">'
    error += b"<text:p>#REF!</text:p></table:table-cell>"
    content = ods([["pre", "A", "B"], ["A", 0, error], ["B", 1, 0]])
    assert "row 2, column 'B': the weight is '#REF!'" in refused(content, "a.ods")


@pytest.mark.parametrize("padding", [1, 359], ids=["in one sector", "across two"])
@pytest.mark.parametrize(("value", "shown"), [(b"\7\1", "#DIV/0!"), (b"\2\0\x2a\0\0\0\xff\xff", "#N/A")])
def test_a_failed_formula_is_no_zero_in_xls(value, shown, padding, refused):
    content = xls([["x" * padding], ["pre", "A", "B"], ["A", 0, value], ["B", -1, 0]])
    assert f"row 3, column 'B': the weight is '{shown}'" in refused(content, "a.xls")


def test_a_failed_formula_in_xls_matters_only_where_it_is_read(read, refused, edges):
    header = ["pre", "post", "weight", "ratio"]
    content = xls([header, ["A", "B", 3, b"\7\1"], ["B", "A", 2, b"\1\0"]], [header, ["A", "B", b"\x17\1"]])
    network = read(content, "a.xls", table="S", all_excitatory=True)
    assert (edges(network), network.provenance.warnings) == ({("A", "B"): 3, ("B", "A"): 2}, ())
    assert "row 2, column 'weight': the weight is '#REF!'" in refused(content, "a.xls", table="T")


def with_short_stream(content, successors):
    """The workbook as a short stream. Those lie in sectors of 64 bytes, whose table takes a last sector."""
    data = bytearray(content + struct.pack(f"<{len(successors)}i", *successors).ljust(512, b"\xff"))
    for place, values in {60: (10, 1), 552: (-2,), 1140: (9, 4096), 1268: (0, 64 * len(successors))}.items():
        struct.pack_into(f"<{len(values)}i", data, place, *values)
    return bytes(data)


def test_a_short_xls_is_read_unless_its_sectors_form_a_loop(read, refused, edges):
    content = xls([TABLE.columns, *TABLE.to_numpy()])
    assert edges(read(with_short_stream(content, [*range(1, 20), -2]), "a.xls")) == EXPECTED
    assert "form a loop" in refused(with_short_stream(content, [*range(1, 20), 0]), "a.xls")


@pytest.mark.parametrize("place", [516, 520], ids=["directory", "workbook"])
def test_a_loop_in_the_sectors_of_an_xls_is_refused(place, refused, capsys):
    data = bytearray(xls([TABLE.columns, *TABLE.to_numpy()]))
    struct.pack_into("<i", data, place, (place - 512) // 4)
    assert "cannot be read as a workbook" in refused(bytes(data), "a.xls")
    assert capsys.readouterr() == ("", "")


def test_a_cell_beyond_the_last_column_of_an_xls_is_refused(refused):
    number = struct.pack("<2H", 0x203, 14)
    data = xls([["pre", "post", "weight"], ["A", "B", 1]]).replace(number + b"\1\0\2\0", number + b"\1\0\0\2")
    assert "(it is damaged)" in refused(data, "a.xls")


def test_an_encrypted_workbook_is_named_as_such(refused):
    data = bytearray(xls([["x"]]))
    struct.pack_into("<64sH", data, 1152, "EncryptedPackage".encode("utf-16-le"), 34)
    assert "password" in refused(bytes(data), "a.xlsx")


def test_repeated_cells_in_ods(read, refused, edges):
    padding = b'<table:table-cell table:number-columns-repeated="16000"/>'
    assert edges(read(ods([["pre", "post", padding], ["A", "B", padding]]), "a.ods")) == {("A", "B"): 1}
    assert "past the limit" in refused(ods([[padding.replace(b"16", b"99000"), 1]]), "a.ods")


def test_an_array_of_edges(tmp_path, edges):
    np.save(tmp_path / "a.npy", [[0, 1, 2.5], [1, 7, -3], [7, 0, 1]])
    expected = {("0", "1"): 2.5, ("1", "7"): -3, ("7", "0"): 1}
    assert edges(load(tmp_path / "a.npy", layout="edges")) == expected


def test_narrow_integers_are_widened_before_signing(tmp_path):
    scipy.io.savemat(tmp_path / "w.mat", {"W": np.array([[0, 3], [200, 0]], dtype=np.uint8)})
    scipy.io.savemat(tmp_path / "types.mat", {"types": ["_Int_", "_DOs_"]})
    network = load(tmp_path / "w.mat", rows="post", cells=tmp_path / "types.mat", inhibitory="_DOs_")
    assert network.A.toarray().tolist() == [[0, -3], [200, 0]]


def test_several_candidates_are_listed(tmp_path, read, refused, edges):
    scipy.io.savemat(tmp_path / "two.mat", {"first": A, "second": 2 * A})
    with pytest.raises(InputError, match=r"--table.*first.*second"):
        load(tmp_path / "two.mat")
    assert np.array_equal(load(tmp_path / "two.mat", table="second").A.toarray(), 2 * A)
    archive = zipped({"d/male.csv": CSV, "d/female.csv": "pre,post\nA,B\n"})
    assert "--table: 'd/male.csv', 'd/female.csv'" in refused(archive, "a.zip")
    assert "did you mean" in refused(archive, "a.zip", table="d/mail.csv")
    assert edges(read(archive, "a.zip", table="male")) == EXPECTED


def test_sheets_of_cells_and_gap_junctions(tmp_path, edges):
    with pd.ExcelWriter(tmp_path / "a.xlsx") as book:
        WIDE.abs().to_excel(book, sheet_name="chemical")
        pd.DataFrame([[0, 2], [2, 0]], NAMES[1:], NAMES[1:]).to_excel(book, sheet_name="gap")
        pd.DataFrame({"name": NAMES, "sign": list("EEI")}).to_excel(book, sheet_name="cells")
    network = load(tmp_path / "a.xlsx", table="chemical", rows="post", gap_table="gap", cells_table="cells")
    assert edges(network) == EXPECTED
    assert edges(network, gaps=True) == {("E2", "I1"): 2, ("I1", "E2"): 2}


@pytest.mark.parametrize(("folder", "packed"), [("", False), ("set/", True)])
def test_the_virtual_brain(folder, packed, read, edges):
    files = {
        "weights.txt": b"0 2\n3 0\n",
        "tract_lengths.txt": b"0 30\n60 0\n",
        "centres.txt": b"rA 0 0 0\nlA 1 1 1\n",
    }
    archive = zipped(
        {folder + name + ".bz2" * packed: bz2.compress(t) if packed else t for name, t in files.items()}
    )
    network = read(archive, "c.zip", speed=4)
    assert edges(network) == {("lA", "rA"): 2, ("rA", "lA"): 3}
    assert network.delays.tolist() == [7.5, 15]
    assert "--speed" in read(archive, "c.zip").provenance.warnings[0]


UNDIRECTED = {
    "a.graphml": '<graphml><key id="w" for="edge" attr.name="weight"><default>2</default></key>'
    '<graph edgedefault="undirected"><node id="A"/><node id="B"/><edge id="e" source="B" target="A"/>'
    '<edge id="e" source="B" target="A"><data key="w">1</data></edge></graph></graphml>',
    "a.gexf": '<gexf xmlns="http://www.gexf.net/1.2draft" version="1.2"><graph><nodes>'
    '<node id="0" label="A"/><node id="1" label="B"/></nodes><edges>'
    '<edge id="0" source="1" target="0" weight="2"/>'
    '<edge id="0" source="1" target="0" weight="1"/></edges></graph></gexf>',
    "a.gml": 'graph [ node [ id 0 label "A" ] node [ id 1 label "B" ] '
    "edge [ source 1 target 0 value 20e-1 ] edge [ source 1 target 0 value 1 ] ]",
    "a.net": '*Vertices 2\n1 "A"\n2 "B"\n*Arcs\n*Edges\n2 1 2\n2 1\n',
    "a.json": '{"directed": false, "nodes": [{"name": "A"}, {"name": "B"}], '
    '"links": [{"source": 1, "target": 0, "value": 2}, {"source": 1, "target": 0, "value": 1}]}',
}


@pytest.mark.parametrize("name", UNDIRECTED)
def test_undirected_graphs_with_repeated_edges(name, read, edges):
    both = read(UNDIRECTED[name], name)
    assert edges(both) == {("A", "B"): 3, ("B", "A"): 3}
    assert "--directed" in both.provenance.warnings[0]
    assert edges(read(UNDIRECTED[name], name, directed=True)) == {("B", "A"): 3}


def test_matrix_market(read, refused, edges):
    header = "%%MatrixMarket matrix coordinate integer general\n"
    assert edges(read(f"{header}% kind: directed graph\n2 2 1\n1 2 1.5\n", "a.mtx")) == {("1", "2"): 1.5}
    assert "line 3" in refused(f"{header}2 2 1\n1 2 1,5\n", "a.mtx")
    assert "--rows" in refused(f"{header}2 2 1\n1 2 1\n", "a.mtx")
    pattern = "%%MatrixMarket matrix coordinate pattern symmetric\n2 2 1\n2 1\n"
    assert edges(read(pattern, "a.mtx")) == {("1", "2"): 1, ("2", "1"): 1}


def test_read_arrays(tmp_path):
    scipy.io.savemat(tmp_path / "p.mat", {"P": sparse.csc_array(A), "Q": np.uint8([[200]]), "note": "x"})
    arrays = read_arrays(tmp_path / "p.mat")
    assert {name: array.tolist() for name, array in arrays.items()} == {"P": A.tolist(), "Q": [[200.0]]}


def test_a_small_file_imports_nothing_heavy(file):
    script = (
        "import sys, syncert.readers as r; r.load(sys.argv[1]); r.load_table({'matrix': [[1]]}, None);"
        "print({'pyarrow', 'networkx', 'pandas', 'h5py', 'python_calamine', 'scipy.io'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script, file(CSV)], text=True) == "set()\n"
