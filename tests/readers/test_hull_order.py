"""What is given by position must not reach other cells in another animal of a hull."""

import pytest

from syncert import InputError, load_model

FIRST = ",a,b,c\na,0,1,0\nb,2,0,3\nc,0,4,0\n"
REVERSED = ",c,b,a\nc,0,4,0\nb,3,0,2\na,0,1,0\n"
BARE = "0,1,0\n2,0,3\n0,4,0\n"
REGIONS = dict.fromkeys(("E_to_I", "I_to_E", "I_to_I", "long_to_E", "long_to_I"), 1)


@pytest.fixture
def family(file):
    def load(first, other, overrides):
        hull = {"network.rows": "pre", "uncertainty.hull": [file(other, "other.csv")]}
        return load_model(file(first, "first.csv"), hull | overrides)

    return load


def spans_nothing(model):
    return model.weights.hull.lo.tolist() == model.weights.hull.hi.tolist()


def test_a_cell_table_with_no_names_needs_one_order(family, file):
    bare = {"network.cells": file("sign\nI\nE\nE\n", "bare.csv")}
    with pytest.raises(InputError, match="joined by position"):
        family(FIRST, REVERSED, bare)
    assert spans_nothing(family(FIRST, FIRST, bare))
    named = {"network.cells": file("name,sign\na,I\nb,E\nc,E\n", "named.csv")}
    assert spans_nothing(family(FIRST, REVERSED, named))


def test_a_list_for_each_region_needs_one_order(family, file):
    listed = {f"regions.{key}": value for key, value in (REGIONS | {"E_to_E": [1, 2, 3]}).items()}
    with pytest.raises(InputError, match="E_to_E is a list"):
        family(FIRST, REVERSED, listed)
    assert spans_nothing(family(FIRST, FIRST, listed))
    column = {"network.cells": file("name,own\na,1\nb,2\nc,3\n", "areas.csv"), "regions.E_to_E": "own"}
    assert spans_nothing(family(FIRST, REVERSED, listed | column))


@pytest.mark.parametrize(
    ("other", "doubted"),
    [
        (BARE, False),
        ("0,1,0,0\n2,0,3,0\n0,4,0,1\n1,0,0,0\n", True),
        ("pre,post\n1,2\n2,1\n", False),
        ("pre,post\n0,1\n1,2\n2,0\n", True),
    ],
)
def test_cells_that_are_only_numbered_must_be_numbered_alike(other, doubted, family):
    for pair in ((BARE, other), (other, BARE)):
        warnings = family(*pair, {}).network.provenance.warnings
        assert any("joined by number" in text for text in warnings) == doubted
