from pathlib import Path

import pytest

import syncert
from syncert.errors import InputError

HALF = "pre,post,weight\nA,B,1\nA,C,1\nB,C,-1\n"


@pytest.mark.parametrize(
    "command", [["inspect"], ["verify"], ["simulate"], ["sweep", "--vary", "scale=1:2:2"], ["batch"]]
)
def test_every_command_refuses_a_doubtful_file(cli, command):
    Path("half.csv").write_text(HALF)
    run = cli(*command, "half.csv", "--strict")
    assert run.code == 2
    assert "--strict allows no warning" in " ".join((run.out + run.err).split())


def test_without_it_the_warning_comes_with_the_verdict(cli):
    Path("half.csv").write_text(HALF)
    run = cli("verify", "half.csv")
    assert (run.code, "form no loop" in run.err) == (0, True)


def test_the_key_and_the_keywords(tmp_path):
    (half := tmp_path / "half.csv").write_text(HALF)
    (model := tmp_path / "model.toml").write_text('[network]\nfile = "half.csv"\nstrict = true\n')
    for call in (
        lambda: syncert.load_model(model),
        lambda: syncert.load_model(half, {"strict": True}),
        lambda: syncert.verify(half, strict=True),
        lambda: syncert.verify(syncert.load_model(half), strict=True),
        lambda: syncert.sweep(half, {"scale": [1, 2]}, strict=True),
    ):
        with pytest.raises(InputError, match="form no loop"):
            call()
    assert syncert.load_model(model, {"network.directed": True}).network.edges == 3
    (record,) = syncert.batch(half, out=tmp_path / "out", strict=True).files
    assert record.verdict == "error"


@pytest.mark.parametrize("name", ["hr-ring", "hou-mean-field", "hou-6cell"])
def test_a_model_that_reads_no_file_has_nothing_to_be_strict_about(name):
    assert syncert.load_model(f"example:{name}", strict=True).source == f"example:{name}"
