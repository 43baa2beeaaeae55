import pytest

from syncert.errors import InputError
from syncert.network.selectors import Cells

LABELS = ["VD1", "VD2", "VD13", "AVAL", "a=b,c"]
COLUMNS = {
    "Cell type": ["PV", "SST", "pyr", "pyr", "R & D"],
    "depth (um)": ["5", "10.0", "20", "", "40"],
    "side": ["L", "R", "L", "R", "l"],
    "other side": ["R", "L", "R", "L", "r"],
}


def choose(*items, unclear=()):
    warnings = []
    chosen = Cells(LABELS, COLUMNS, unclear, "--subset", warnings.append).choose(items)
    return [label for label, taken in zip(LABELS, chosen, strict=True) if taken], warnings


@pytest.mark.parametrize(
    ("selector", "expected"),
    [
        ("VD1-2,aval", ["VD1", "VD2", "AVAL"]),
        ("VD*, !VD13", ["VD1", "VD2"]),
        ("!VD*", ["AVAL", "a=b,c"]),
        ("a=b,c", ["a=b,c"]),
        ("cell_type=PV,SST", ["VD1", "VD2"]),
        ("cell type != pyr,R*", ["VD1", "VD2"]),
        ("cell type=PV,AVAL", ["VD1", "AVAL"]),
        ("cell type=pv", ["VD1"]),
        ("cell type=pyr & side=R", ["AVAL"]),
        ("cell type=PV,SST&side=R", ["VD2"]),
        ("VD* & depth>=10", ["VD2", "VD13"]),
        ("depth<1e1 & depth!=", ["VD1"]),
        ("depth=10", ["VD2"]),
        ("depth=", ["AVAL"]),
        ("!cell type=pyr", ["VD1", "VD2", "a=b,c"]),
        ("name=VD1*", ["VD1", "VD13"]),
        ("SST", ["VD2"]),
    ],
)
def test_what_is_chosen(selector, expected):
    assert choose(selector) == (expected, [])


@pytest.mark.parametrize(
    ("selector", "message"),
    [
        ("cell type<>pyr", "unknown relation <>"),
        ("cell type~=pyr", "unknown relation ~="),
        ("depth=>5", "unknown relation =>"),
        ("depth>0,5", "with a point for decimals"),
        ("side>1", "holds 'L'"),
        ("cell type!=pyrr", "did you mean 'pyr'"),
        ("cell type!=pyr,PW", "no cell 'PW'"),
        ("sid=L", "did you mean 'side'"),
        ("R", "'side=R' or 'other side=R'"),
    ],
)
def test_what_is_not_understood_is_refused(selector, message):
    with pytest.raises(InputError, match=message):
        choose(selector)


@pytest.mark.parametrize(
    ("selector", "expected", "warning"),
    [
        ("depth>10", ["VD13", "a=b,c"], "passes over the 1 with no 'depth'"),
        ("depth!=5,20,40", ["VD2", "AVAL"], "takes in the 1 with no 'depth'"),
        ("side=L", ["VD1", "VD13"], "does not match 'l'"),
        ("VD1,!AVAL", ["VD1"], "takes nothing away"),
    ],
)
def test_a_doubtful_choice_warns(selector, expected, warning):
    chosen, (said,) = choose(selector)
    assert chosen == expected
    assert warning in said


def test_an_unclear_column_is_an_error_only_when_used():
    unclear = [("side", "it occurs twice")]
    assert choose("VD1", unclear=unclear) == (["VD1"], [])
    with pytest.raises(InputError, match="it occurs twice"):
        choose("side=R", unclear=unclear)


def doubts(words, labels, **columns):
    said = []
    Cells(tuple(labels), columns, {}, "--subset", said.append).choose(words)
    return said


def test_a_number_that_may_be_a_cell_or_a_value_is_refused_or_doubted():
    with pytest.raises(InputError, match="may name cells, or values"):
        doubts(["1"], "123", gaba="001")
    for labels, words, columns in (
        ("123", ["1"], {"gaba": "001", "side": "LLR"}),
        ("1a34", ["1", "a"], {"kind": "001a"}),
    ):
        assert ["The names were taken" in text for text in doubts(words, labels, **columns)] == [True]


def test_a_number_is_not_doubted_where_both_readings_agree_or_another_word_is_no_name():
    assert doubts(["1"], "123", gaba="100") == []
    assert doubts(["1", "x"], "1234", kind="001x") == []


def test_a_further_value_that_is_also_another_cell_s_name_is_warned_of():
    assert ["taken as a value" in text for text in doubts(["kind=x,b"], "abc", kind="xyb")] == [True]
    assert doubts(["kind=x,b"], "abc", kind="xby") == []


def test_a_missing_column_is_explained_only_by_one_like_it_that_was_left_out():
    unclear = {"side_pre": "sides differ", "subtype": "two such", "Type_pre": "types differ"}
    cells = Cells(["a"], {"subtype": ["x"]}, unclear.items(), "--subset", print)
    with pytest.raises(InputError, match=r"; types differ$"):
        cells.texts("type")
