"""Graph files as Gephi, yEd, Cytoscape, igraph, networkx and Pajek write them."""

import json

import networkx as nx
import pytest

from syncert.readers import load

AB = '<node id="A"/><node id="B"/>'


def graphml(body, keys="", default="directed"):
    return (
        '<graphml xmlns="http://graphml.graphdrawing.org/xmlns" xmlns:y="http://www.yworks.com/xml/graphml">'
        f'{keys}<graph edgedefault="{default}">{body}</graph></graphml>'
    )


def gexf(edges, attributes="", nodes=AB, space="http://gexf.net/1.3"):
    return (
        f'<gexf xmlns="{space}" xmlns:viz="http://gexf.net/1.3/viz"><graph defaultedgetype="directed">'
        f'<attributes class="edge">{attributes}</attributes><nodes>{nodes}</nodes><edges>{edges}</edges>'
        "</graph></gexf>"
    )


def valued(*values, own=""):
    inner = "".join(f'<attvalue for="0" {value}/>' for value in values)
    return f'<edge source="A" target="B" {own}><attvalues>{inner}</attvalues></edge>'


def yed_node(name, label, inner=""):
    shape = f"<y:ShapeNode><y:Geometry x='1'/><y:NodeLabel>{label}<y:LabelModel/></y:NodeLabel></y:ShapeNode>"
    return f'<node id="{name}"><data key="d0">{shape}</data>{inner}</node>'


def yed_edge(source, target, arrows='source="none" target="standard"', label=""):
    line = f"<y:PolyLineEdge><y:Arrows {arrows}/><y:EdgeLabel>{label}</y:EdgeLabel></y:PolyLineEdge>"
    return f'<edge source="{source}" target="{target}"><data key="d1">{line}</data></edge>'


YED = (
    '<key for="node" id="d0" yfiles.type="nodegraphics"/><key for="edge" id="d1" yfiles.type="edgegraphics"/>'
)
DRAWN = yed_node("n0", "A") + yed_node("n1", "B")
WEIGHT = '<attribute id="0" title="weight" type="double"/>'
PAJEK = '*Vertices 2\n1 "A"\n2 "B"\n'
GML = 'graph [ directed 1 node [ id 0 label "A" ] node [ id 1 label "B" ] %s ]'
CYTOSCAPE = [{"data": {"id": "7", "name": "A"}, "position": {"x": 1}}, {"data": {"id": "8", "name": "B"}}]


def cytoscape(*edges):
    records = [
        {"data": {"source": "7", "target": "8", "SUID": 9, **edge}, "selected": False} for edge in edges
    ]
    return json.dumps({"format_version": "1.0", "elements": {"nodes": CYTOSCAPE, "edges": records}})


THREE_FROM_A_ONTO_B = {
    "default for all.graphml": graphml(
        AB + '<edge source="A" target="B"/>',
        '<key id="w" for="all" attr.name="weight"><default>3</default></key>',
    ),
    "default with no for.graphml": graphml(
        AB + '<edge source="A" target="B"/>', '<key id="weight"><default> 3 </default></key>'
    ),
    "weight in the tag.graphml": graphml(
        AB + '<edge source="A" target="B" weight="3" directed="true"/>', default="undirected"
    ),
    "cytoscape.graphml": graphml(
        "".join(
            f'<node id="{k}"><data key="SUID">{k}</data><data key="name">{n}</data></node>'
            for k, n in ("7A", "8B")
        )
        + '<edge source="7" target="8"><data key="weight">3</data><data key="interaction">pp</data></edge>'
    ),
    "yed group.graphml": graphml(
        yed_node("n0", "A")
        + yed_node("n1", "Group", f'<graph edgedefault="directed">{yed_node("n1::n0", "B")}</graph>')
        + yed_edge("n0", "n1::n0") * 3,
        YED,
    ),
    "gephi leaves out 1.gexf": gexf(
        '<edge source="A" target="B" weight="2.0"><viz:color r="1"/></edge><edge source="A" target="B"/>',
        space="http://www.gexf.net/1.3",
    ),
    "declared weight.gexf": gexf(valued('value="3"'), WEIGHT),
    "equal weights.gexf": gexf(valued('value="3"', own='weight="3.0"'), WEIGHT),
    "default.gexf": gexf(valued(), '<attribute id="0" title="weight"><default>3</default></attribute>'),
    "hierarchy.gexf": gexf(
        '<edge source="A" target="B" weight="3"/>', nodes=f'<node id="G"><nodes>{AB}</nodes></node>'
    ),
    "igraph.gml": 'Creator "igraph" Version 1 ' + GML % "edge [ source 0 target 1 weight 3 tau NaN x -Inf ]",
    "gephi.gml": GML.replace("directed 1", "") % "edge [ id 4 source 0 target 1 value 3.0 directed 1 ]",
    "yed.gml": GML % 'node [ id 2 isGroup 1 ] edge [ source 0 target 1 weight 3 graphics [ arrow "last" ] ]',
    "line width.net": PAJEK + "*Arcs\n1 2 2 w 9 c Blue\n1 2 c Red\n",
    "drawn.net": '*Network n\n*Vertices 2\n1 "A" 0.1 0.2 0.5 box ic Red\n2 B\n*Arcs 1\n1 2 3\n*Edges\n',
    "wrapped.net": PAJEK + "*Matrix\n0.0\n3\n0 0\n",
    "two modes.net": PAJEK.replace("s 2", "s 2 1") + "*Matrix\n3\n",
    "desktop.cyjs": cytoscape({"weight": 3, "interaction": "interacts with"}),
    "flat.json": json.dumps(
        [*CYTOSCAPE, {"group": "edges", "data": {"source": 7, "target": 8, "weight": 3}}]
    ),
    "graph format.json": '{"graph": {"directed": true, "nodes": {"A": {}, "B": {}}, '
    '"edges": [{"source": "A", "target": "B", "metadata": {"weight": 3}}]}}',
    "vis.json": '{"nodes": ["A", "B"], "edges": [{"from": "A", "to": "B", "value": 3}]}',
    "default.json": '{"graph": {"edge_default": {"weight": 3}}, "links": [{"source": "A", "target": "B"}]}',
}


@pytest.mark.parametrize("name", THREE_FROM_A_ONTO_B)
def test_ordinary_files_are_read_with_no_warning(name, read, edges):
    network = read(THREE_FROM_A_ONTO_B[name], name, all_excitatory=True, strict=True)
    assert (network.labels, edges(network)) == (("A", "B"), {("A", "B"): 3})


BOTH = '<edge source="A" target="B" {0}="chemical" weight="2"/>'
BOTH += '<edge source="A" target="B" {0}="electrical" weight="7"/>'
ONE_OF_EACH_KIND = {
    **{f"{name}.gexf": gexf(BOTH.format(name)) for name in ("kind", "type", "label")},
    "only gaps marked.graphml": graphml(AB + BOTH.format("type").replace('type="chemical"', "")),
    "multigraph key.graphml": graphml(AB + BOTH.format("id")),
    "multigraph key.gml": GML
    % 'edge [ source 0 target 1 key "chemical" weight 2 ] edge [ source 0 target 1 key "gap" weight 7 ]',
    "relations.net": PAJEK + '*Arcs :1 "chemical"\n1 2 2\n*Arcs :2 "electrical"\n1 2 7\n',
    "numbered.net": PAJEK + '*Arcs :1 "chemical"\n*Arcs :2 "gap junction"\n*Arcs\n1: 1 2 2\n2: 1 2 7\n',
    "matrices.net": PAJEK + '*Matrix :1 "chemical"\n0 2\n0 0\n*Matrix :2 "electrical"\n0 7\n7 0\n',
    "networkx.net": PAJEK + "*arcs\n1 2 2 type chemical\n1 2 7 type electrical\n",
    "a.cyjs": cytoscape({"weight": 2, "interaction": "chemical"}, {"weight": 7, "interaction": "electrical"}),
}


@pytest.mark.parametrize("name", ONE_OF_EACH_KIND)
def test_gap_junctions_stay_apart_from_synapses(name, read, edges):
    network = read(ONE_OF_EACH_KIND[name], name, all_excitatory=True, strict=True)
    assert edges(network) == {("A", "B"): 2}
    assert edges(network, gaps=True) == {("A", "B"): 7, ("B", "A"): 7}


def test_the_keys_of_a_multigraph_in_memory(edges):
    network = load(nx.MultiDiGraph([("A", "B", "chemical", {}), ("B", "A", "electrical", {})]))
    assert (edges(network), network.gap_junctions.nnz) == ({("A", "B"): 1}, 2)


SIGNED = {
    "relations.net": PAJEK + '*Arcs :1 "excitatory"\n1 2 2\n*Arcs :2 "inhibitory"\n2 1 7\n',
    "project.paj": "*Network n\n" + PAJEK + "*Arcs\n1 2 2\n2 1 7\n*Partition inhibitory\n*Vertices 2\n0\n1\n",
    "default.graphml": graphml(
        '<node id="A"/><node id="B"><data key="s">I</data></node>'
        '<edge source="A" target="B" weight="2"/><edge source="B" target="A" weight="7"/>',
        '<key id="s" for="node" attr.name="sign"><default>E</default></key>',
    ),
}


@pytest.mark.parametrize("name", SIGNED)
def test_signs(name, read, edges):
    assert edges(read(SIGNED[name], name, strict=True)) == {("A", "B"): 2, ("B", "A"): -7}


@pytest.mark.parametrize(
    ("name", "content", "warning"),
    [
        ("a.graphml", graphml(DRAWN + yed_edge("n0", "n1", 'source="standard"'), YED), "arrowheads"),
        ("a.graphml", graphml(DRAWN + yed_edge("n0", "n1", 'target="t_shape"'), YED), "arrowheads"),
        (
            "a.graphml",
            graphml(AB + '<edge source="A" target="B" type="Undirected"/>'),
            "calls edges undirected",
        ),
        ("a.graphml", graphml(f'<data key="scale">9</data>{AB}<edge source="A" target="B"/>'), "scale"),
        ("a.gml", GML % 'edge [ source 0 target 1 graphics [ arrow "both" ] ]', "arrowheads"),
        ("a.gml", GML % "node [ id 2 isGroup 1 ] edge [ source 0 target 2 ]", "1 group"),
        ("a.gexf", gexf('<edge source="A" target="B" start="1" end="2"/>'), "at once"),
        ("a.net", PAJEK + "*Arcs\n1 2 3 [1-4]\n", "at once"),
        ("a.net", PAJEK + "*Arcs :1\n1 2\n*Arcs :2\n2 1\n", "relation 1, relation 2"),
        ("a.net", "*Vertices 2\n1 left eye\n2 right\n*Arcs\n1 2\n", "'eye'"),
        ("a.cyjs", cytoscape({"interaction": "activates"}, {"interaction": "represses"}), "represses"),
        ("a.json", '{"directed": 0, "links": [{"source": 1, "target": 2}]}', "undirected"),
        ("a.json", '{"links": [{"source": 1, "target": 2}], "gaps": [{"source": 2, "target": 1}]}', "'gaps'"),
    ],
)
def test_what_could_change_an_edge_draws_a_warning(name, content, warning, read):
    assert warning in " ".join(read(content, name, all_excitatory=True).provenance.warnings)


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.graphml", graphml(AB + '<hyperedge><endpoint node="A"/></hyperedge>'), "hyperedges"),
        ("a.graphml", graphml(AB + '<edge source="A" target="C"/>'), "'C', which is not among the nodes"),
        (
            "a.graphml",
            graphml(AB + '<edge source="A" target="B" w="1"><data key="w">2</data></edge>'),
            "two values",
        ),
        (
            "a.graphml",
            graphml(AB + '<edge source="A" target="B"><data key="w"><a>1</a><a>2</a></data></edge>'),
            "1; 2",
        ),
        ("a.graphml", graphml(DRAWN + yed_edge("n0", "n1", label="0.5"), YED), "--weight-column"),
        ("a.graphml", graphml(AB)[:-9], "cut short"),
        ("a.graphml", graphml("<node id=A/>"), "line 1 is not well-formed"),
        ("a.gexf", gexf(valued('value="1" end="1"', 'value="2" start="1"'), WEIGHT), "over time"),
        ("a.gexf", gexf(valued()).replace("<edges>", '<edges count="2">'), "cut short"),
        ("a.gml", (GML % "edge [ source 0 target 1 ]")[:-1], "cut short"),
        ("a.gml", GML % "] edge [ source 0 target 1", "outside graph"),
        ("a.gml", GML % "edge [ source 0 target 1 weight 1 weight 2 ]", "1; 2"),
        ("a.gml", GML % "edge [ source 0 target 1 weight NaN ]", "NaN"),
        ("a.net", PAJEK + "*Matrix\n0 1\n", "cut short"),
        ("a.net", PAJEK + "*Matrix\n0 1\n1 0\n1 1\n", "line 7"),
        ("a.net", PAJEK + "*Arcs 2\n1 2\n", "cut short"),
        ("a.net", PAJEK, "cut short"),
        ("a.net", PAJEK + "*Arcs\n1 2 3 4\n", "line 5"),
        ("a.net", PAJEK + "*Arcs\n1 2\n*Hyperarcs\n", "line 6"),
        (
            "a.cyjs",
            cytoscape({"interaction": "electrical"}, {"interaction": "peptide"}),
            "'peptide' is neither",
        ),
        ("a.json", "// a remark\n[]", "line 1 is not JSON"),
        ("a.cyjs", cytoscape({})[:-3], "cut short"),
        ("a.json", '[{"source": 1, "target": 2, "weight": 1, "weight": 5}]', "two values"),
        ("a.json", '[{"source": 1, "target": 2, "weight": null}]', "null"),
    ],
)
def test_refusals_name_the_cause(name, content, cause, refused):
    message = refused(content, name)
    assert cause in message
    assert "download" not in message or cause == "cut short"


def test_two_weights_are_a_question(read, refused, edges):
    content = gexf(valued('value="30"', own='weight="1.0"'), WEIGHT)
    assert "'weight (attvalue)' (E) could each be the weight" in refused(content, "a.gexf")
    for choice, weight in (("weight", 1), ("weight (attvalue)", 30)):
        assert edges(read(content, "a.gexf", weight_column=choice)) == {("A", "B"): weight}


def test_several_graphs_are_a_question(read, refused, edges):
    content = f"*Network first\n{PAJEK}*Arcs\n1 2\n*Network second\n{PAJEK}*Arcs\n2 1 [1-2]\n"
    assert "--table: 'first', 'second'" in refused(content, "a.paj")
    assert edges(read(content, "a.paj", table="first", all_excitatory=True, strict=True)) == {("A", "B"): 1}


def test_what_is_not_used_is_named(read):
    body = '<data key="doi">x</data><node id="A"><port name="p"/></node>'
    body += '<edge source="A" target="A" colour="red"/>'
    notes = " ".join(read(graphml(body), "a.graphml").provenance.notes)
    assert all(word in notes for word in ("doi", "<port>", "colour"))
