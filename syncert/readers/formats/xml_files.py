"""Which kind of XML a file is."""

from pathlib import Path

from syncert.errors import InputError
from syncert.readers.content import Content
from syncert.readers.formats import foreign, gexf, graphml, neuroml, xml_tree
from syncert.readers.log import Log


def read(name: str, data: bytes, folder: Path | None, log: Log) -> Content:
    root = xml_tree.parse(data)
    if root.tag == "graphml":
        return graphml.graphs_in(root)
    if root.tag == "gexf":
        return gexf.graphs_in(root)
    if root.tag == "neuroml":
        return neuroml.networks_in(root, folder, log)
    if root.tag in foreign.XML_KINDS:
        raise foreign.XML_KINDS[root.tag].error()
    raise InputError(f"it is XML of the kind {root.tag!r}; save it as GraphML, GEXF or NeuroML 2")
