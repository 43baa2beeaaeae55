import pytest

HEADER = "pre,post,weight\n"


@pytest.mark.parametrize("name", ["# 7", "% x"])
def test_a_cell_whose_name_begins_like_a_comment(read, edges, name):
    expected = {(name, "B"): 4, ("B", name): -4}
    assert edges(read(f"# a remark\n{HEADER}{name},B,4\nB,{name},-4\n", strict=True)) == expected
    assert edges(read(f"pre,{name},B\n{name},0,4\nB,-4,0\n", strict=True)) == expected


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (HEADER + "A,B,-1\n# C,A,5\n", "comments that look like rows of the table (line 3)"),
        ("pre,post\nA,B\n# C,B\n", "comments that look like rows of the table (line 3)"),
        ("C,A,5\n" + HEADER + "A,B,-1\n", "rows above the table that look like its own (line 1)"),
        (HEADER + "A,B,-1\nB,A,1\narea 5,,3\n", "line 4 was skipped as a footnote, but may be an edge"),
        (HEADER + "l V1,l V2,-1\nl V2,l V1,1\nr V1,r V", "line 4 was skipped as a footnote"),
        ("pre,post\nA,B\nsource,target\nB,A\n", "'source' and 'target' were read as cells"),
        ("pre,A,B,C\nA,0,1,1\nB,-1,0,0\n", "rows stop after 'B'"),
    ],
)
def test_a_line_that_may_matter_draws_a_warning(read, text, warning):
    assert warning in read(text).provenance.warnings[0]


def test_comments_about_the_size_are_no_rows(read):
    assert read("% 2 2 2\n# Nodes: 2 Edges: 2\n1 2 -3\n2 1 4\n", "net.edges", strict=True).edges == 2


def test_files_that_were_joined(read, refused, edges):
    first, second = "\ufeff" + HEADER + "A,Gül,2\n", "Gül,A,-3\n"
    expected = {("A", "Gül"): 2, ("Gül", "A"): -3}
    assert edges(read(first + "\ufeff" + HEADER + second, strict=True)) == expected
    mixed = read(first.encode() + second.encode("cp1252"))
    assert edges(mixed) == expected
    assert "line 3 was read as Windows-1252" in mixed.provenance.warnings[0]
    assert "line 3 repeats the header in another order" in refused("pre,post\nA,B\npost,pre\nA,B\n")


def test_stray_text_beside_the_table(read, refused, edges):
    rows = "1\tx\tA\tB\t2\n2\tx\tB\tA\t-3\t\t\t(12,\n3\tx\tA\tA\t1\tsee below\n4\tx\tB\tB\t-1\n"
    network = read(rows, pre_column=3, post_column=4, weight_column=5, strict=True)
    assert edges(network) == {("A", "B"): 2, ("B", "A"): -3, ("A", "A"): 1, ("B", "B"): -1}
    assert "skipped text to the right of the table: line 2, line 3" in network.provenance.notes
    named = {"pre_column": "pre", "post_column": "post", "weight_column": "weight"}
    assert "line 2 has more fields" in refused(HEADER + "A,B,1,5\nB,A,2\n", **named)


@pytest.mark.parametrize("mark", ["NaN", "NA", "-"])
def test_no_value_on_the_diagonal(read, refused, mark):
    text = f"{mark},3,2\n3,{mark},1\n2,1,{mark}\n"
    assert "--drop-self-loops" in refused(text)
    assert read(text, drop_self_loops=True).A.toarray().tolist() == [[0, 3, 2], [3, 0, 1], [2, 1, 0]]
    assert "line 2, column C" in refused(text.replace(",1\n", f",{mark}\n"), drop_self_loops=True)


def test_no_value_in_one_triangle_as_r_writes_it(read, refused):
    text = '"","a","b","c"\n"a",NA,3,2\n"b",NA,NA,1\n"c",NA,NA,NA\n'
    assert "--undirected" in refused(text, drop_self_loops=True)
    network = read(text, drop_self_loops=True, undirected=True)
    assert network.A.toarray().tolist() == [[0, 3, 2], [3, 0, 1], [2, 1, 0]]


def test_no_value_for_a_self_loop_in_a_melted_matrix(read, refused):
    text = HEADER + "a,a,NA\na,b,1\n"
    assert "--drop-self-loops" in refused(text)
    assert read(text, drop_self_loops=True).edges == 1


def test_a_row_of_dashes_under_a_matrix_header(read):
    assert read("pre,A,B\n,-,-\nA,0,1\nB,2,0\n").edges == 2


def test_an_edge_list_that_lacks_one_end_is_no_matrix(refused):
    assert "--pre-column" in refused("post,weight,delay\nA,1,2\nB,3,4\n")


def test_a_second_matrix_is_not_more_rows_of_the_first(read, refused):
    first = "pre,A,B\nA,0,1\n"
    assert "line 3 heads the rows below it" in refused(first + ",B,A\nB,0,5\n")
    assert read(first + ",A,B\nB,5,0\n").edges == 2
