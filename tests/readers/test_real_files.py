"""Published files, against counts made independently. They are not ours to ship."""

from pathlib import Path

import numpy as np
import pytest
from scipy.sparse.linalg import eigs

from syncert.errors import InputError
from syncert.readers import is_cell_table, load

GABA = "DD1-6,VD1-13,RMED,RMEL,RMER,RMEV,AVL,DVB,RIS,RIBL,RIBR,AVJL,AVJR,ALA"
FENYVES = {"table": "5. Sign prediction"}
FENYVES_COLUMNS = {"pre_column": "A", "post_column": "D", "weight_column": "E", "sign_column": "Q"}
COOK = {"table": "hermaphrodite chemical", "rows": "pre"}
LARVA = {"table": "all-all_connectivity_matrix.csv", "rows": "pre"}
OPENWORM = {"sign": {"GABA": "-"}, "unknown_sign": "excitatory"}


@pytest.fixture
def path(real_data):
    def only_match(pattern):
        (found,) = real_data.glob(pattern)
        return found

    return only_match


def radius(matrix):
    return abs(eigs(matrix, k=1, which="LR", v0=np.ones(matrix.shape[0]), tol=1e-9)[0][0])


def sizes(network):
    return [int(network.partition[name].sum()) for name in ("E", "I1", "I2", "mixed")]


def weight(network, pre, post):
    return network.A[network.index(post), network.index(pre)]


@pytest.mark.parametrize(
    ("pattern", "options", "cells", "edges", "total", "rho", "entry"),
    [
        ("worm_varshney2011/*.xls", {}, 279, 2194, 6394, "29.917", ("VA2", "DD1", 13)),
        ("worm_varshney2011/*.xlsx", {}, 279, 2194, 6394, "29.917", ("VA2", "DD1", 13)),
        ("worm_cook2019/*.csv", {}, 448, 4681, 27019, "107.43", ("I1L", "I2L", 10)),
        ("worm_cook2019/*.xlsx", COOK, 454, 4879, 28113, "106.10", ("I1L", "I2L", 10)),
        ("worm_openworm_tables/*", OPENWORM, 299, 2279, 6465, "29.72", None),
        ("*fenyves*/*", FENYVES | {"unknown_sign": "drop"}, 283, 1752, 11650, "78.19", ("VD13", "PVWL", -1)),
        ("*fenyves*/*", FENYVES | FENYVES_COLUMNS | {"where": "Q=+,-"}, 283, 1752, 11650, "78.19", None),
        ("worm_mtx_gml/*.mtx", {}, 297, 2345, 8819, "48.03", ("297", "191", 1)),
        ("worm_mtx_gml/*.gml", {}, 297, 2345, 8819, "48.03", ("1", "51", 1)),
        ("neurodata_graphml/*.edges", {}, 242, 4090, 4090, "24.72", ("0", "1", 1)),
        ("larva_winding2023/*", LARVA, 2952, 110677, 352611, "297.14", None),
        ("larva*/*.npz", {"rows": "pre"}, 2952, 63545, 2495, "1.0000", ("1", "76", 0.05172414)),
        ("fly_hemibrain_cx/*", {}, 106, 1932, 46842, "467.48", None),
        ("mouse_microns_l23/*synapses*", {}, 334, 1736, 1961, "7.3874", None),
        ("mouse_allen_v1_tables/*", {}, 19, 361, 44.05, "2.8360", ("L1_Inh", "L2/3_Exc", 0.17574316)),
        ("zebrafish*/Conn*", {"rows": "post"}, 609, 10665, 19838, "41.63", ("2", "1", 13)),
        ("cortex_potjans2014/*", {}, 7713, 297317, 494896, "73.448", ("L23_E_1403", "L23_E_0", 0.967073)),
        ("tvb/*_76.zip", {}, 76, 1560, 2988.85, "44.72", ("rA2", "rA1", 2)),
        ("tvb/*_192.zip", {}, 192, 3532, 6820.85, "55.63", None),
        ("sonata_300/*_edges.h5", {}, 300, 27588, 138071.5, "538.34", None),
        ("neuroml_c302/*", {}, 394, 2831, 7017, "29.717", ("ADAL", "AIBR", 2)),
        ("bct_mat/macaque47.mat", {"rows": "pre"}, 47, 505, 505, "13.52", ("1", "2", 1)),
        ("bct_mat/cat.mat", {"rows": "pre", "table": "CIJctx"}, 52, 818, 1357, "29.00", ("17", "18", 3)),
    ],
)  # fmt: skip
def test_counts(pattern, options, cells, edges, total, rho, entry, path):
    network = load(path(pattern), **options)
    assert (len(network), network.edges) == (cells, edges)
    assert round(abs(network.A).sum(), 0 if isinstance(total, int) else 2) == total
    assert f"{radius(abs(network.A)):.{len(rho.partition('.')[2])}f}" == rho
    if entry:
        assert weight(network, *entry[:2]) == pytest.approx(entry[2])


@pytest.mark.parametrize(
    "signs",
    [{"inhibitory": GABA}, {"cells": "worm_wang*/*", "species": "worm", "unknown_sign": "excitatory"}],
)
def test_worm_gaba_cells(signs, path):
    signs = {name: path(value) if name == "cells" else value for name, value in signs.items()}
    network = load(path("worm_varshney2011/*.xls"), **signs)
    assert sizes(network) == [248, 14, 17, 0]
    assert radius(network.A.maximum(0)) == pytest.approx(29.028, abs=5e-4)


def test_the_bundled_worm_is_the_published_one(path):
    folder = Path(__file__).parents[2] / "connectomes" / "celegans"
    ours = load(folder / "edges.csv", cells=folder / "cells.csv")
    published = load(path("worm_varshney2011/*.xls"), inhibitory=GABA)
    assert ours.labels == published.labels
    assert (ours.A != published.A).nnz == (ours.gap_junctions != published.gap_junctions).nnz == 0


def test_signs_on_edges(path):
    assert radius(load(path("worm_openworm_tables/*"), **OPENWORM).A.maximum(0)) == pytest.approx(
        27.90, abs=5e-3
    )
    predicted = load(path("worm_fenyves2020/*"), **FENYVES, unknown_sign="drop")
    assert sizes(predicted)[3] == 97
    assert radius(predicted.A.maximum(0)) == pytest.approx(21.85, abs=5e-3)


def test_disagreeing_gap_junctions_are_reported(path):
    assert any(
        "disagree for 19 gap" in text for text in load(path("worm_cook2019/*.csv")).provenance.warnings
    )


@pytest.mark.parametrize(
    "signs", [{"inhibitory": "_DOs_"}, {"sign": {"_DOs_": "-"}, "unknown_sign": "excitatory"}]
)
def test_zebrafish_types_join_by_position(signs, path):
    network = load(path("zebrafish*/Conn*"), rows="post", cells=path("zebrafish*/cell*"), **signs)
    assert sizes(network) == [575, 8, 26, 0]
    assert abs(network.A).sum() == 19838


def test_cortex_delays_and_classes(path):
    network = load(path("cortex_potjans2014/*"))
    assert sizes(network)[1:] == [1527, 3, 0]
    assert radius(network.A.maximum(0)) == pytest.approx(25.914, abs=5e-4)
    assert any("1,419 repeats" in note and "longest delay" in note for note in network.provenance.notes)


def test_microns_cells_join_by_root_id(path):
    network = load(path("mouse_microns_l23/*synapses*"), cells=path("mouse_microns_l23/*valence*"))
    assert (len(network), network.edges, network.provenance.unsigned) == (334, 1736, False)


@pytest.mark.parametrize(("pattern", "cells"), [("worm_wang*/*", "302"), ("fly_codex_neurons/*", "139,255")])
def test_cell_tables_are_known_as_such(pattern, cells, path):
    assert is_cell_table(path(pattern))
    with pytest.raises(InputError, match=f"table of {cells} cells.*--cells"):
        load(path(pattern))


def test_flywire_ids_stay_apart(tmp_path, path):
    edges = tmp_path / "edges.csv"
    edges.write_text("pre_root_id,post_root_id,syn_count\n720575940598267657,720575940596125868,5\n")
    cells = path("fly_codex_neurons/*")
    network = load(edges, cells=cells, species="fly", unknown_sign="excitatory", keep_unconnected=True)
    assert len(network) == 139_255
    assert any("none given: 19,658" in note for note in network.provenance.notes)
    assert weight(network, "720575940598267657", "720575940596125868") == -5


@pytest.mark.parametrize(
    "pattern", ["*/celegans.gexf", "*/c.elegans.herm*", "*/c.elegans_neural*", "*/p.pacificus*"]
)
def test_graphs_declared_undirected(pattern, path):
    both = load(path(pattern), unknown_sign="excitatory")
    assert any("--directed" in text for text in both.provenance.warnings)
    assert (abs(both.A) != abs(both.A).T).nnz == 0
    assert load(path(pattern), unknown_sign="excitatory", directed=True).edges < both.edges


@pytest.mark.parametrize(
    ("pattern", "message"),
    [
        ("bct_mat/cat.mat", "--table.*CIJall.*CIJctx"),
        ("bct_mat/macaque47.mat", "--rows"),
        ("larva*/*.zip", "--table.*all-all"),
    ],
)
def test_ambiguous_files_ask(pattern, message, path):
    with pytest.raises(InputError, match=message):
        load(path(pattern))
