"""Formats that are recognised but not read, each with the way to export it to one that is."""

import re
from collections.abc import Collection
from pathlib import PurePosixPath
from typing import NamedTuple

from syncert.errors import InputError


class Foreign(NamedTuple):
    what: str
    export: str
    signature: bytes | None = None
    suffixes: tuple[str, ...] = ()

    def error(self) -> InputError:
        return InputError(f"it is {self.what}; {self.export}")


_FROM_R = 'write.csv(x, "net.csv"), or igraph::write_graph(x, "net.graphml", "graphml") for a graph'
_AS_GRAPHML = "export it as GraphML or as an edge list"

PICKLE = Foreign(
    "a pickle, which can run code and is never loaded",
    "load it where you trust it, and save it with DataFrame.to_csv, networkx.write_graphml or numpy.savez",
    rb"\x80[\x02-\x05]|\(dp0\n|ccopy_reg\n",
    (".pkl", ".pickle", ".gpickle", ".joblib"),
)
PANDAS_STORE = Foreign(
    "a pandas HDF5 store, which is not read", 'run pandas.read_hdf(path).to_parquet("net.parquet")'
)
NEUROML_HDF5 = Foreign(
    "NeuroML in HDF5, which is not read", "write it as XML with libNeuroML's NeuroMLWriter.write"
)
NWB = Foreign("an NWB file, which holds recordings", "export the connections as an edge list in CSV")
_TORCH = Foreign(
    "a PyTorch file, which is a pickle and is never loaded",
    "save the matrix with numpy.save(path, W.numpy())",
)
_FORMATS = (
    PICKLE,
    Foreign(
        "an R workspace (.RData), which is not read",
        f"in R, load() it and run {_FROM_R}",
        rb"RD[XAB][23]\r?\n",
    ),
    Foreign(
        "an R object (.rds), which is not read",
        f"in R, run x <- readRDS(path) and {_FROM_R}",
        rb"X\n\0\0\0[\2\3]|B\n[\2\3]\0\0\0|A\r?\n[23]\r?\n[0-9]{6}\r?\n",
    ),
    Foreign(
        "in Octave's own format, which is not read",
        "in Octave, run save -v7 net.mat",
        # One full matrix in text is a table of numbers under comments, and is read as such.
        rb"Octave-1-[LB]|# Created by Octave.*?(# type: (?!matrix)|# name: .*# name: )",
    ),
    Foreign(
        "a Julia file, which is not read", "save it with CSV.write", rb"(Julia|HDF5-based Julia) [Dd]ata"
    ),
    Foreign("a graph-tool file, which is not read", 'run g.save("net.graphml")', "⛾ gt".encode()),
    Foreign("an SQLite database, which is not read", "export the edges as CSV", rb"SQLite format 3\0"),
    Foreign("a Stata or SPSS file, which is not read", "export it as CSV", rb"<stata_dta>|\$FL[23]@"),
    Foreign(
        "a NIfTI or CIFTI image, which is not read",
        "save its matrix as text, as wb_command -cifti-convert -to-text does",
        rb".{344}n[+i]1\0|.{4}n[+i]2\0",
    ),
    Foreign(
        "a tar, 7z, RAR or Zstandard archive, which is not read",
        "unpack it first",
        rb".{257}ustar[\0 ]|7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd",
    ),
    Foreign(
        "a Git LFS pointer, not the file itself",
        "run git lfs pull",
        rb"version https://git-lfs\.github\.com/spec",
    ),
    Foreign(
        "a web page, not the file itself",
        "download the raw file, or save the page's table as CSV",
        rb"(?i:\s*+<(!DOCTYPE )?html[\s>])",
    ),
    Foreign(
        "a Graphviz drawing (DOT), which is not read",
        "convert it with gv2gml",
        rb'(?:\s|/\*.*?\*/|//[^\n]*)*+(strict\s+)?(di)?graph\s*("[^"]*"|\w*)\s*\{',
    ),
    Foreign("a LEDA graph, which is not read", _AS_GRAPHML, rb"(?:\s|#[^\n]*)*+LEDA\.GRAPH"),
    Foreign("a UCINET DL file, which is not read", "export it for Pajek", rb"(?i:\s*+dl[\s,]+nr?\s*=)"),
    Foreign("a GUESS graph (GDF), which is not read", _AS_GRAPHML, rb"nodedef>"),
    Foreign("a Tulip graph, which is not read", _AS_GRAPHML, rb'\(tlp "'),
    Foreign("a DIMACS graph, which is not read", _AS_GRAPHML, rb"(c [^\n]*\n)*+p (max|edge|sp) [0-9]+ [0-9]"),
    Foreign("an LGL graph, which is not read", _AS_GRAPHML, suffixes=(".lgl",)),
    Foreign("in the Trivial Graph Format, which is not read", _AS_GRAPHML, suffixes=(".tgf",)),
    Foreign("in graph6 or sparse6, which is not read", _AS_GRAPHML, rb">>(graph|sparse)6<<", (".g6", ".s6")),
    Foreign("a Gephi project, which is not read", "use File > Export > Graph file", suffixes=(".gephi",)),
    Foreign("a Cytoscape session, which is not read", "export the network as .cyjs", suffixes=(".cys",)),
)
SUFFIXES = frozenset(suffix for known in _FORMATS for suffix in known.suffixes)
XML_KINDS = {
    "graph": Foreign("XGMML, which is not read", "export the network from Cytoscape as .cyjs or GraphML"),
    "networkml": Foreign("NeuroML 1, which is not read", "export it as NeuroML 2"),
    "Lems": Foreign("a LEMS simulation", "give the NeuroML file with the network, which it includes"),
    "Workbook": Foreign("an Excel 2003 XML workbook, which is not read", "save it as xlsx or CSV"),
}
"""By the name of the root element."""


def refuse(name: str, data: bytes) -> None:
    suffix, start = PurePosixPath(name).suffix.lower(), data[:8192]
    for known in _FORMATS:
        if suffix in known.suffixes or (known.signature and re.match(known.signature, start, re.DOTALL)):
            raise known.error()


def refuse_archive(members: Collection[str]) -> None:
    if any(member.endswith("/data.pkl") for member in members):
        raise _TORCH.error()
