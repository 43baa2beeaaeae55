import pytest

import syncert
from syncert.readers.tables import cell_columns

ROWS = ["7,8,1,EPG,PEN", "8,9,2,PEN,PEG", "9,7,3,PEG,", "7,9,4,EPG,PEG"]


def load(tmp_path, pair="type_pre,type_post", rows=ROWS, **options):
    path = tmp_path / "edges.csv"
    path.write_text("\n".join([f"bodyId_pre,bodyId_post,weight,{pair}", *rows]))
    return syncert.load(path, **options)


@pytest.mark.parametrize("pair", ["type_pre,type_post", "pre_type,post_type", "Source type,Target type"])
def test_a_pair_of_columns_describes_the_cells(tmp_path, pair):
    network = load(tmp_path, pair, inhibitory=["type=PEN"], strict=True)
    assert dict(network.annotations) == {"type": ("EPG", "PEN", "PEG")}
    assert network.A.toarray().tolist() == [[0, 0, 3], [1, 0, 0], [4, -2, 0]]
    assert not any("did not use" in note for note in network.provenance.notes)
    assert list(load(tmp_path, pair, ablate=["type=PEG"]).labels) == ["7", "8"]


def test_a_pair_that_gives_a_cell_two_values_is_left_out(tmp_path):
    network = load(tmp_path, rows=[*ROWS, "8,7,1,PEN,PEG"])
    assert not network.annotations
    assert any("give some cell two values" in note for note in network.provenance.notes)
    with pytest.raises(syncert.InputError, match="'type_pre' and 'type_post' give some cell two values"):
        load(tmp_path, rows=[*ROWS, "8,7,1,PEN,PEG"], inhibitory=["type=PEN"])


def test_numbers_are_left_out_since_they_could_be_taken_for_cells(tmp_path):
    network = load(tmp_path, "layer_pre,layer_post", ["7,8,1,8,8", "8,9,1,8,7"], inhibitory=["8"])
    assert not network.annotations
    assert network.A.toarray()[2, 1] == -1


def test_a_long_list_gives_only_its_types(tmp_path, monkeypatch):
    monkeypatch.setattr(cell_columns, "_LONG", 3)
    assert list(load(tmp_path).annotations) == ["type"]
    assert not load(tmp_path, "label_pre,label_post").annotations


def test_a_cell_table_comes_first(tmp_path):
    (cells := tmp_path / "cells.csv").write_text("id,type\n9,c\n8,b\n7,a\n")
    assert load(tmp_path, cells=cells).annotations["type"] == ("c", "b", "a")
    assert load(tmp_path, "side_pre,side_post", cells=cells).annotations["side"] == ("PEG", "PEN", "EPG")


def test_the_hint_for_signs_names_the_types_before_the_sides(tmp_path):
    rows = ["1,2,1,a,b,L,L", "3,4,1,c,c,R,R"]
    (warning, *_) = load(tmp_path, "type_pre,type_post,side_pre,side_post", rows).provenance.warnings
    assert "--inhibitory 'type=VALUE'" in warning


def test_a_folder_is_called_one(tmp_path):
    with pytest.raises(syncert.InputError, match="it is a folder"):
        syncert.load(tmp_path)
