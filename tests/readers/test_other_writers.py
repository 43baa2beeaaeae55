"""Drawn networks, written by networkx, igraph, pandas and scipy, read back the same or are refused."""

import json
import warnings
from collections import Counter
from dataclasses import dataclass, replace

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

from syncert.errors import InputError
from syncert.readers import load
from tests.seeded import seeded

DRAWS = 12
PLAIN = [
    "AVAL",
    "DD1",
    "x",
    "007",
    "12",
    "NA",
    "720575940596125868",
    "L2/3",
    "a.b",
    "é",
    "神経",
    "nan",
    "True",
]
AWKWARD = ["left V1", "a,b", "a;b", 'say "hi"', "it's", "R&D", "<p>", "a\\b", "#1", "50%", "[AVL]", "-x", "*"]
SIZES = st.sampled_from([1, 2, 17, 0.5, 0.1, 1.25, 1234.5, 3e-7, 1e6]) | st.integers(1, 9999).map(
    lambda k: k / 100
)


@dataclass(frozen=True)
class Drawn:
    names: list
    synapses: dict
    """The signed weight of each (pre, post)."""
    delays: dict
    gaps: dict
    """Each junction from one end."""

    def rows(self):
        for kind, weights in (("chemical", self.synapses), ("electrical", self.gaps)):
            for pair, weight in weights.items():
                row = {"source": pair[0], "target": pair[1], "weight": float(weight)}
                row |= {"type": kind} if self.gaps else {}
                delay = self.delays.get(pair, 0) * (kind == "chemical")
                yield row | ({"delay": float(delay)} if self.delays else {})

    def without(self, lost):
        """What is left in a format that cannot hold the `lost` parts."""
        left = replace(self, **{part: {} for part in ("delays", "gaps") if part in lost})
        if "names" not in lost:
            return left
        number = {name: str(k + 1) for k, name in enumerate(self.names)}
        synapses = {(number[a], number[b]): weight for (a, b), weight in self.synapses.items()}
        return replace(left, names=list(number.values()), synapses=synapses)


@st.composite
def networks(draw):
    pool = PLAIN + AWKWARD * draw(st.booleans())
    names = draw(st.lists(st.sampled_from(pool), min_size=3, max_size=6, unique=True))
    pairs = st.tuples(st.sampled_from(names), st.sampled_from(names))
    # A ring leaves no cell out of an edge list.
    ring = {pair: draw(SIZES) for pair in zip(names, names[1:] + names[:1], strict=True)}
    inhibitory = draw(st.sets(st.sampled_from(names)))
    sizes = ring | draw(st.dictionaries(pairs, SIZES, max_size=6))
    synapses = {pair: -size if pair[0] in inhibitory else size for pair, size in sizes.items()}
    delays = {pair: draw(SIZES) for pair in synapses} if draw(st.booleans()) else {}
    gaps = draw(
        st.dictionaries(pairs.filter(lambda p: p[0] != p[1]).map(sorted).map(tuple), SIZES, max_size=3)
    )
    return Drawn(names, synapses, delays, gaps)


def table(drawn):
    return pd.DataFrame(drawn.rows())


def matrix(drawn):
    """Its rows send."""
    return np.array([[drawn.synapses.get((a, b), 0.0) for b in drawn.names] for a in drawn.names], float)


def wide(drawn):
    return pd.DataFrame(matrix(drawn), drawn.names, drawn.names)


def multigraph(drawn):
    graph = nx.MultiDiGraph()
    graph.add_nodes_from(drawn.names)
    graph.add_edges_from((row.pop("source"), row.pop("target"), row) for row in drawn.rows())
    return graph


def by_igraph(form):
    def write(drawn, path):
        graph = igraph.Graph.DictList(
            [{"name": name} for name in drawn.names], list(drawn.rows()), directed=True
        )
        del graph.es["source"], graph.es["target"]
        graph.write(str(path), format=form)

    return write


def as_json(layout):
    return lambda drawn, path: path.write_text(json.dumps(layout(multigraph(drawn))))


def by_scipy(form, convert=np.asarray):
    return lambda d, path: scipy.io.savemat(path, {"W": convert(matrix(d)), "names": d.names}, format=form)


SYNAPSES = ("delays", "gaps")
NUMBERS = (*SYNAPSES, "names")
WRITERS = {
    "networkx.graphml": (lambda d, path: nx.write_graphml(multigraph(d), path), ()),
    "networkx.gexf": (lambda d, path: nx.write_gexf(multigraph(d), path), ()),
    "networkx.gml": (lambda d, path: nx.write_gml(multigraph(d), path), ()),
    "networkx.net": (lambda d, path: nx.write_pajek(multigraph(d), path), ("delays",)),
    "networkx.edgelist": (lambda d, path: nx.write_edgelist(multigraph(d), path, delimiter="\t"), ()),
    "weighted.edgelist": (
        lambda d, p: nx.write_weighted_edgelist(multigraph(d), p, delimiter="\t"),
        SYNAPSES,
    ),
    "node-link.json": (as_json(lambda graph: nx.node_link_data(graph, edges="edges")), ()),
    "adjacency.json": (as_json(nx.adjacency_data), ()),
    "networkx.cyjs": (as_json(nx.cytoscape_data), ()),
    "igraph.graphml": (by_igraph("graphml"), ()),
    "igraph.graphmlz": (by_igraph("graphmlz"), ()),
    "igraph.gml": (by_igraph("gml"), ()),
    "igraph.net": (by_igraph("pajek"), SYNAPSES),
    "igraph.ncol": (by_igraph("ncol"), SYNAPSES),
    "pandas.csv": (lambda d, path: table(d).to_csv(path), ()),
    "pandas.tsv": (lambda d, path: table(d).to_csv(path, sep="\t", index=False), ()),
    "german.csv": (lambda d, path: table(d).to_csv(path, sep=";", decimal=",", index=False), ()),
    "pandas.xlsx": (lambda d, path: table(d).to_excel(path), ()),
    "pandas.parquet": (lambda d, path: table(d).to_parquet(path), ()),
    "pandas.feather": (lambda d, path: table(d).to_feather(path), ()),
    "pandas.json": (lambda d, path: table(d).to_json(path, orient="records"), ()),
    "matrix.csv": (lambda d, path: wide(d).to_csv(path), SYNAPSES),
    "matrix.xlsx": (lambda d, path: wide(d).to_excel(path), SYNAPSES),
    "matrix.parquet": (lambda d, path: wide(d).to_parquet(path), SYNAPSES),
    "matrix v4.mat": (by_scipy("4"), SYNAPSES),
    "matrix v5.mat": (by_scipy("5"), SYNAPSES),
    "matrix sparse.mat": (by_scipy("5", sparse.csc_array), SYNAPSES),
    "matrix dense.mtx": (lambda d, path: scipy.io.mmwrite(path, matrix(d)), NUMBERS),
    "matrix sparse.mtx": (lambda d, path: scipy.io.mmwrite(path, sparse.coo_array(matrix(d))), NUMBERS),
    "matrix.npz": (lambda d, path: sparse.save_npz(path, sparse.csc_array(matrix(d))), NUMBERS),
}
"""Each writer, and what its format cannot hold."""


@pytest.mark.parametrize("name", WRITERS)
def test_a_network_reads_back_the_same_or_is_refused(name, tmp_path, edges):
    (write, lost), outcomes = WRITERS[name], Counter()

    @seeded(DRAWS)
    @given(networks())
    def round_trip(drawn):
        drawn = drawn.without(lost)
        try:
            with warnings.catch_warnings(action="ignore"):
                write(drawn, tmp_path / name)
        except (igraph.InternalError, UnicodeEncodeError):
            return  # NCOL and MATLAB v4 cannot hold every name.
        try:
            network = load(tmp_path / name, rows="pre" if name.startswith("matrix") else None)
        except InputError as error:
            outcomes[str(error)] += 1
            return
        outcomes["read"] += 1
        assert sorted(network.labels) == sorted(drawn.names)
        assert edges(network) == drawn.synapses
        assert edges(network, gaps=True) == drawn.gaps | {pair[::-1]: w for pair, w in drawn.gaps.items()}
        entries = network.A.tocoo()
        pairs = [
            (network.labels[j], network.labels[i]) for i, j in zip(entries.row, entries.col, strict=True)
        ]
        assert (
            {} if network.delays is None else dict(zip(pairs, network.delays, strict=True))
        ) == drawn.delays

    round_trip()
    assert outcomes["read"] > 0.75 * outcomes.total(), outcomes


@pytest.mark.parametrize(
    ("form", "word"), [("dot", "DOT"), ("lgl", "LGL"), ("leda", "LEDA"), ("pickle", "pickle")]
)
def test_igraphs_other_formats_are_named(form, word, tmp_path):
    by_igraph(form)(Drawn(["a", "b"], {("a", "b"): 2}, {}, {}), path := tmp_path / f"net.{form}")
    with pytest.raises(InputError, match=f"it is an? [A-Za-z (]*{word}"):
        load(path)
