from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from syncert.workflows import verify as workflow

SIX = ("simulate", "example:hou-6cell", "--samples", 11)


def test_with_no_file_named_it_writes_both_and_replaces_nothing(cli):
    Path("hou-6cell-simulation.csv").write_text("mine")
    run = cli(*SIX)
    assert run.code == 0
    assert "Ran 6 cells from the model's own state" in run.out
    assert Path("hou-6cell-simulation.csv").read_text() == "mine"
    assert Path("hou-6cell-simulation-2.csv").read_text().startswith("t,E1,E2,E3,I1,I2,I3\n0.0,0.2,0.25,")
    assert Path("hou-6cell-simulation-2.png").read_bytes().startswith(b"\x89PNG")


def test_flags_reach_the_model_and_the_run(cli):
    flags = ("--dose", 2, "--duration", 30, "--starts", 3, "--record", "I2,I3", "--out", "run.npz", "--json")
    document = cli(*SIX, *flags).json
    assert (document["format"], document["silent_cells"]) == ("syncert-simulation/1", 4)
    assert document["files"] == {"trajectory": "run.npz", "plot": None}
    with np.load("run.npz") as saved:
        assert saved["values"][:, -1] == pytest.approx(np.tile([0.3, 0.5], (3, 1)))


def test_blow_up_exits_0(cli):
    run = cli(
        "simulate", "example:haddad-2cell", "--scale", 100, "--step", 0.002, "--out", "run.csv", "--json"
    )
    assert (run.code, run.json["stopped"]) == (0, "blow-up")


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (("--out", "run.txt"), "end its name in .csv or .npz"),
        (("--plot", "run.gif"), "end its name in .png"),
        (("--record", "E9"), "cannot record 'E9'"),
        (("--duration", "nan"), "the duration"),
    ],
)
def test_bad_input_exits_2_and_writes_nothing(cli, flags, words):
    run = cli(*SIX, *flags)
    assert (run.code, words in run.err) == (2, True), run.err
    assert not list(Path().iterdir())


def test_verify_confirms_by_simulation(cli):
    run = cli("verify", "example:hou-6cell", "--simulate", "--json")
    assert (run.code, run.json["simulation"]["outcome"]) == (0, "confirmed")


def test_a_forged_result_exits_4(cli, monkeypatch):
    true = workflow.verify("example:haddad-9cell", "haddad-3")
    monkeypatch.setattr(workflow, "Result", lambda model, *_, **__: replace(true, model=model))
    run = cli("verify", "example:haddad-9cell", "--claim", "haddad-3", "--tau", 10, "--simulate")
    assert run.code == 4
    assert run.out.startswith("CONTRADICTED")
