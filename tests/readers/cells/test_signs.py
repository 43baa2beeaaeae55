import pytest

from syncert.readers import is_cell_table

RING = "pre,post,weight\nA,B,1\nB,C,2\nC,A,3\n"
SIGNED = RING.replace("2", "-2")


def inhibitory(network):
    return network.names(network.partition.I)


def test_no_signs_is_a_warning_unless_acknowledged(read):
    origin = read(RING).provenance
    assert origin.unsigned
    assert "excitatory" in origin.warnings[0]
    origin = read(RING, all_excitatory=True).provenance
    assert (origin.unsigned, origin.warnings) == (False, ())


@pytest.mark.parametrize(
    "cells",
    [
        "name,sign\nC,+\nB,-\nA,+\n",
        "Neuron;Class\nC;E\nB;I1\nA;E\n",
        "id,cell_type,pt_root_id\n1,e,C\n2,i,B\n3,e,A\n4,e,A\n",
        "cell,is_inhibitory\nC,0\nB,1\nA,0\n",
        "cell,excitatory\nC,TRUE\nB,FALSE\nA,TRUE\n",
        "Atlas,,\n,,\nClass,Neuron,Neurotransmitter(s)\n"
        'I1,C,"ACh, 5-HT"\nI2,b,*GABA \nx,A,ACh - NEW\n\n*dim,,\n',
        "C,exc\nB,inh\nA,exc\n",
        "name,nt\nC,ACh.\nB,ＧＡＢＡ\nA,ach\nTotal,\n",
        "C,excitatory\nB,inhibitory\nA,excitatory\n",
        "who,what\nC,excitatory\nB,inhibitory\nA,excitatory\n",
    ],
)
def test_cell_tables_join_by_name_and_give_the_order(cells, read, edges):
    network = read(RING, cells=cells)
    assert network.labels == ("C", "B", "A")
    assert edges(network) == {("A", "B"): 1, ("B", "C"): -2, ("C", "A"): 3}


def test_a_named_matrix_is_not_joined_by_position(read, refused):
    matrix = "pre,A,B\nA,0,1\nB,1,0\n"
    assert inhibitory(read(matrix, cells="name,sign\nB,I\nA,E\n")) == ["B"]
    assert "names none of the network's cells" in refused(matrix, cells="name,sign\nX,I\nY,E\n")
    assert inhibitory(read(matrix, cells="sign\nI\nE\n")) == ["A"]
    assert "3 rows" in refused(matrix, cells="sign\nI\nE\nE\n")
    assert "no order" in refused(RING, cells="sign\nI\nE\nE\n")


@pytest.mark.parametrize(
    ("cells", "labels", "expected"),
    [
        ("name,sign\nx,I\ny,E\n", ("x", "y"), (0, 1)),
        ("name,idx,sign\ny,1.0,E\nx,0.0,I\n", ("y", "x"), (1, 0)),
        ("id,sign\n2,E\n1,I\n", ("2", "1"), (1, 0)),
    ],
)
def test_cell_tables_for_an_unnamed_matrix(cells, labels, expected, read):
    network = read("0,5\n0,0\n", rows="pre", cells=cells)
    assert network.labels == labels
    assert network.A[expected[1], expected[0]] == -5


def test_cells_that_only_the_table_names(read):
    cells = "name,sign,tau\nA,E,0.10\nB,I,2\nC,E,3\nZ,I,4\n"
    assert "left out 1 cell" in read(RING, cells=cells).provenance.warnings[0]
    kept = read(RING, cells=cells, keep_unconnected=True)
    assert inhibitory(kept) == ["B", "Z"]
    assert kept.annotations["tau"] == ("0.10", "2", "3", "4")


def test_conflicting_rows_of_a_cell(refused):
    assert "cells.csv: line 4: 'B' is 'E' here, but 'I' in line 3" in refused(
        RING, cells="name,sign\nA,E\nB,I\nB,E\n"
    )


@pytest.mark.parametrize("chosen", ["VD1,VD2", ["vd01", "VD2"], "VD*", "VD1–2", "kind=motor", "motor"])
def test_ways_to_name_inhibitory_cells(chosen, read):
    cells = "name,kind\nAVA,command\nVD1,motor\nVD2,motor\n"
    assert inhibitory(read("pre,post\nVD1,AVA\nAVA,VD2\n", cells=cells, inhibitory=chosen)) == ["VD1", "VD2"]


def test_a_misspelt_inhibitory_cell(refused):
    assert "did you mean 'AVAL'" in refused("pre,post\nAVAL,B\n", inhibitory="AVALL")


def test_precedence(read, refused):
    by_edges = "pre,post,nt_type\nA,B,GABA\nB,C,ACH\nC,A,ACH\n"
    cells = "name,sign\nA,E\nB,I\nC,E\n"
    assert inhibitory(read(by_edges)) == ["A"]
    assert inhibitory(read(by_edges, cells=cells)) == ["B"]
    assert inhibitory(read(by_edges, cells="name,sign\nA,\nB,I\n")) == ["A", "B"]
    assert inhibitory(read(by_edges, cells=cells, inhibitory="C")) == ["C"]
    assert inhibitory(read(SIGNED, cells=cells, inhibitory="B")) == ["B"]
    assert "contradicts the signed weight 1 from 'A'" in refused(SIGNED, inhibitory="A")
    assert "contradicts" in refused(SIGNED, cells=cells.replace("B,I", "B,E"))


@pytest.mark.parametrize(
    ("options", "sign"),
    [({"species": "fly"}, -1), ({"species": "mammal"}, 1), ({"species": "worm", "sign": {"glut": "-"}}, -1)],
)
def test_glutamate(options, sign, read, refused, edges):
    content = "pre,post,transmitter\nA,B,Glutamate\nB,A,glycine\n"
    assert edges(read(content, **options)) == {("A", "B"): sign, ("B", "A"): -1}
    assert "--species" in refused(content)
    assert "--sign" in refused(content, species="worm")


def test_the_majority_transmitter_is_by_weight(read, refused, edges):
    content = "pre,post,syn_count,nt_type\nA,B,5,GABA\nA,C,2,ACH\nA,D,2,ACH\n"
    assert edges(read(content)) == {("A", "B"): -5, ("A", "C"): -2, ("A", "D"): -2}
    assert "tie: 1" in refused(content.replace("5", "4"))


@pytest.mark.parametrize("label", ["DA", "", "GABA (uptake)"])
def test_unknown_signs_need_a_policy_and_are_counted(label, read, refused, edges):
    cells = f"name,nt\nA,ACh\nB,{label}\nC,GABA\n"
    assert "--unknown-sign" in refused(RING, cells=cells)
    assert edges(read(RING, cells=cells, unknown_sign="excitatory"))["B", "C"] == 2
    assert edges(read(RING, cells=cells, unknown_sign="inhibitory"))["B", "C"] == -2
    dropped = read(RING, cells=cells, unknown_sign="drop")
    assert edges(dropped) == {("C", "A"): -3}
    assert any("no sign is known for 1 cell" in note for note in dropped.provenance.notes)


def test_a_sign_on_each_edge_may_break_dales_law(read, refused, edges):
    content = "pre,post,weight,polarity\nA,B,1,+\nA,C,2,-\nB,D,3,complex\n"
    assert "1 edge (complex: 1)" in refused(content)
    network = read(content, unknown_sign="drop")
    assert edges(network) == {("A", "B"): 1, ("A", "C"): -2}
    assert (network.labels, network.dale) == (("A", "B", "C"), False)


def test_a_numbered_class_is_no_sign(read):
    assert read(RING, cells="name,type\nA,1\nB,2\nC,1\n").provenance.unsigned


def test_cell_tables_are_told_from_networks(file):
    assert is_cell_table(file("root_id,group,nt_type\n1,ME,ACH\n"))
    assert not any(
        is_cell_table(file(content)) for content in (RING, "name,A,B\nA,0,1\nB,1,0\n", "0,1\n1,0\n", b"\0")
    )


def test_every_unknown_label_is_shown(refused):
    rows = "".join(f"A,B{k},1,label{k}\n" for k in range(10))
    assert "label9: 1)" in refused("pre,post,weight,sign\n" + rows)
