import pytest

from syncert import load_model
from syncert.errors import InputError

TRIANGLE = "0,4,2\n0,0,1\n0,0,0\n"
GAPS = "pre,post,weight,type\nA,B,1,electrical\n"


def warnings(network):
    return " ".join(network.provenance.warnings)


def test_a_triangle_offers_undirected(read, refused):
    assert "--undirected" in refused(TRIANGLE)
    assert "triangle" in warnings(network := read(TRIANGLE, rows="pre", all_excitatory=True))
    assert "--undirected" in warnings(network)
    assert read(TRIANGLE, rows="pre", directed=True, all_excitatory=True, strict=True).edges == 3
    assert read(TRIANGLE, undirected=True, all_excitatory=True, strict=True).edges == 6


@pytest.mark.parametrize("options", [{}, {"rows": "pre"}])
def test_mrtrix_writes_half_of_a_symmetric_matrix(read, options):
    text = "# command_history: /usr/bin/tck2connectome in.tck parc.mif out.csv\n7,4,2\n0,0,1\n0,0,0\n"
    assert read(text, **options).A.toarray().tolist() == [[7, 4, 2], [4, 0, 1], [2, 1, 0]]


@pytest.mark.parametrize(
    ("rows", "warning"),
    [
        ("A,B\nA,C\nB,C\n", "form no loop"),
        ("".join(f"c{k},c{k + 1}\n" for k in range(10)), "form no loop"),
        ("A,x\nA,y\nB,x\n", "no cell both sends and receives"),
    ],
)
def test_edges_with_no_loop_are_doubted(read, rows, warning):
    assert warning in warnings(read("pre,post\n" + rows, all_excitatory=True))
    assert not warnings(read("pre,post\n" + rows, all_excitatory=True, directed=True))


@pytest.mark.parametrize("rows", ["A,B\nB,C\n", "A,B\nB,C\nC,A\n", "A,A\n"])
def test_an_ordinary_shape_is_not(read, rows):
    assert not warnings(read("pre,post\n" + rows, all_excitatory=True))


def test_a_loop_is_found_beyond_the_first_look(read, monkeypatch):
    monkeypatch.setattr("syncert.readers.shape._FIRST_LOOK", 3)
    assert not warnings(read("pre,post\nA,B\nA,C\nB,C\nC,A\n", all_excitatory=True))


def test_no_edges_is_the_first_warning(read):
    assert read("0,0\n0,0\n").provenance.warnings[0].startswith("it has no edges")
    assert "the options leave no edges" in warnings(read("pre,post,weight\nA,B,-1\n", min_weight=2))


def test_gap_junctions_alone_suffice_only_for_hindmarsh_rose(file):
    path, signs = file(GAPS), {"network.all_excitatory": True}
    with pytest.raises(InputError, match="no edges but gap junctions"):
        load_model(path, signs, strict=True)
    model = load_model(path, signs | {"kind": "hindmarsh-rose", "sigma": 1}, strict=True)
    assert model.network.gaps.edges == 2
