import pytest

from syncert.errors import InputError
from syncert.readers import idle_options, load
from syncert.readers.options import Options

LOOP = "pre,post,weight\nA,B,2\nB,A,-3\n"
MATRIX = "pre,A,B\nA,0,2\nB,-3,0\n"


@pytest.mark.parametrize(
    ("content", "option"),
    [
        (LOOP, {"speed": 3}),
        (LOOP, {"rows": "post"}),
        (LOOP, {"all_excitatory": True}),
        (LOOP, {"cells_name_column": "id"}),
        (LOOP, {"cells_sign_column": "nt"}),
        (MATRIX, {"type_column": "type"}),
        (MATRIX, {"speed": 3}),
        ("pre,post,weight,delay,length\nA,B,2,1,9\nB,A,-3,1,9\n", {"speed": 3}),
    ],
)
def test_an_option_that_does_not_apply_is_a_warning(read, content, option):
    (name,) = option
    (warning,) = read(content, **option).provenance.warnings
    assert warning.startswith(f"--{name.replace('_', '-')} had no effect")
    with pytest.raises(InputError, match=r"--strict.*had no effect"):
        read(content, **option, strict=True)


@pytest.mark.parametrize(
    "option",
    [
        {"repeats": "mean"},
        {"species": "fly"},
        {"unknown_sign": "drop"},
        {"ignore_delays": True},
        {"directed": True},
        {"keep_unconnected": True},
        {"subset": "A,B"},
        {"largest_component": "weak"},
        {"where": "weight<9"},
    ],
)
def test_an_option_that_was_not_needed_is_a_note(read, option):
    (name,) = option
    notes = read(LOOP, **option, strict=True).provenance.notes
    assert any(note.startswith(f"--{name.replace('_', '-')} ") and "had no effect" in note for note in notes)


def test_options_that_took_effect_are_not_reported(read):
    edges = "a;b;n;len\nA;B;1,5;6\nA;B;2,5;6\nB;A;3;6\nB;C;1;6\nC;D;1;6\nD;D;0,1;6\n".replace("len", "length")
    network = read(
        edges,
        cells="id,x\nA,Glu\nB,DA\nC,?\nD,GABA\nE,GABA\n",
        **{"pre_column": "a", "post_column": "b", "weight_column": "n", "header_row": 1, "layout": "edges"},
        **{"cells_name_column": "id", "cells_sign_column": "x", "species": "fly", "sign": {"DA": "+"}},
        **{"unknown_sign": "excitatory", "keep_unconnected": True, "decimal": ",", "speed": 2},
        **{"repeats": "mean", "subset": "!D", "largest_component": "strong", "strict": True},
    )
    assert network.A.toarray().tolist() == [[0, 3], [-2, 0]]
    assert not any("no effect" in note for note in network.provenance.notes)


def test_signs_that_are_overruled_are_reported(read):
    network = read("pre,post,nt\nA,B,ACh\nB,A,DA\n", inhibitory="B", sign={"DA": "-"}, sign_column="nt")
    assert [warning.split()[0] for warning in network.provenance.warnings] == ["--sign", "--sign-column"]


def test_an_array_has_no_header_row():
    assert "--header-row had no effect" in load([[0, 1], [-1, 0]], header_row=1).provenance.warnings[0]


def test_a_new_option_is_reported_until_some_step_uses_it():
    class Extended(Options):
        invented: bool = False

    log = idle_options.Log()
    idle_options.report_idle_options(Extended(invented=True), log)
    assert log.warnings == ["--invented had no effect: it does not apply to this input; leave it out"]
