import numpy as np
import pytest

from syncert import InputError, Network, RateModel, load_model


def named(labels, setting, **columns):
    network = Network.from_edges(labels, [], [], [], annotations=columns)
    return RateModel(network, clusters=setting).clusters.names(network.labels)


def test_the_worm_has_92_mirror_pairs():
    model = load_model("example:celegans", {"clusters": "mirror"})
    pairs = model.clusters.names(model.network.labels)
    assert len(pairs) == 92
    assert all(left[:-1] == right[:-1] and left[-1] + right[-1] == "LR" for left, right in pairs)


def test_partners_by_name():
    labels = [
        "AVAL",
        "AVAR",
        "AVL",
        "V1_l",
        "V1_r",
        "Left-Insula",
        "Right-Insula",
        "cell",
        "celr",
        "xL",
        "x_L",
        "xR",
    ]
    assert named(labels, "mirror") == [["AVAL", "AVAR"], ["V1_l", "V1_r"], ["Left-Insula", "Right-Insula"]]


def test_partners_by_side_and_type():
    sides, types = (
        ["left", "Right", "left", "right", "right", "left", "right"],
        ["a", "a", "b", "b", "b", "", ""],
    )
    assert named("1234567", "mirror", side=sides, cell_type=types) == [["1", "2"]]


def test_a_column_leaves_blank_cells_alone():
    assert named("abcde", "type", type=["x", "", "x ", "NA", ""]) == [["a", "c"]]


def test_class_is_e_and_i():
    model = load_model("example:hou-6cell", {"clusters": "class"})
    assert np.array_equal(model.clusters.labels == 0, model.network.partition.E)
    assert model.clusters.count == 2


@pytest.mark.parametrize(
    ("setting", "cause"),
    [
        ("miror", "did you mean 'mirror'"),
        ("mirror", "no two cells are left and right"),
        ([["a", "b"], ["b"]], "'b' twice"),
        ([["a", "z"]], "no cell 'z'"),
        (["a", "b"], "lists such as"),
        (3, "lists such as"),
    ],
)
def test_bad_clusters_are_refused(setting, cause):
    with pytest.raises(InputError, match=cause):
        named("abc", setting)


def test_a_side_in_front_is_not_hidden_by_the_last_letter():
    labels = ["L_SFL", "R_SFL", "Left-VENTRAL", "Right-VENTRAL", "L_2_L", "L_2_R", "SFLL", "SFLR"]
    assert named(labels, "mirror") == [labels[i : i + 2] for i in range(0, 8, 2)]


def test_a_bare_name_among_the_lists_is_refused():
    with pytest.raises(InputError, match="should be a word, or lists"):
        named("abcd", [["a", "b"], "cd"])


@pytest.mark.parametrize("column", [{"side": ["L", "R"]}, {"type": ["x", "x"]}])
def test_names_pair_the_cells_where_the_table_has_only_sides_or_types(column):
    assert named(["AL", "AR"], "mirror", **column) == [["AL", "AR"]]


def test_the_cells_that_another_partition_parts_from_their_cluster():
    network = Network.from_edges(list("abcd"), [], [], [])
    three, two = (RateModel(network, clusters=[list(cells)]).clusters for cells in ("abc", "ab"))
    assert three.differing(two).tolist() == [False, False, True, False]
    assert not two.differing(three).any()
