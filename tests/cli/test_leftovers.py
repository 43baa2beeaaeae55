"""What a batch wrote for inputs that were since deleted."""

import json
from pathlib import Path

import pytest

from syncert.runtime.worker import Worker

OUT = Path("reports/batch")
CALM, WILD = "pre,post,weight\nA,B,0.5\nB,A,0.2\n", "pre,post,weight\nA,B,2\nB,A,3\n"


@pytest.fixture
def batch(cli, monkeypatch):
    """Runs a batch. One has run already, on a file that passes and one that does not."""
    monkeypatch.setattr(Worker, "call", lambda self, work, listener, **limits: work(listener))
    Path("in").mkdir()
    Path("in/calm.csv").write_text(CALM)
    Path("in/wild.csv").write_text(WILD)

    def run(*arguments):
        return cli("batch", *arguments, "--all-excitatory", "--claim", "haddad-3", "-j", "1", "--json")

    assert run("in").code == 1
    return run


def test_a_deleted_input_is_named_and_not_counted(batch, cli):
    (certificate,) = OUT.glob("certificates/wild*")
    proof = certificate.read_bytes()
    Path("in/wild.csv").unlink()
    for _ in range(2):
        run = batch("in")
        assert (run.code, run.json["leftovers"]) == (0, ["in/wild.csv"])
        assert "in/wild.csv" in run.err
    assert certificate.read_bytes() == proof
    for folder in (OUT, OUT / "certificates", "reports"):
        run = cli("check", folder, "--json")
        assert (run.code, len(run.json["certificates"])) == (0, 1)
        assert run.json["leftovers"] == [{"file": str(certificate), "input": "in/wild.csv"}]
    run = cli("check", OUT)
    assert "Certificates: 1. Valid: 1. Meeting the goal: 1. Left over: 1." in run.out
    assert "in/wild.csv" in run.err
    assert cli("check", certificate, "--valid-only").code == 0


def test_check_counts_what_no_batch_has_found_deleted(batch, cli):
    """The folder may have been copied to a machine that lacks the inputs."""
    Path("in/wild.csv").unlink()
    run = cli("check", OUT, "--json")
    assert (run.code, run.json["leftovers"]) == (1, [])
    assert "in/wild.csv" in run.err
    assert "in/calm.csv" not in run.err


def test_an_input_outside_the_batch_is_no_leftover(batch, cli):
    assert batch("in/calm.csv").json["leftovers"] == []
    run = cli("check", OUT)
    assert (run.code, run.err) == (1, "")


def test_an_input_that_comes_back_counts_again(batch, cli):
    Path("in/wild.csv").unlink()
    batch("in")
    Path("in/wild.csv").write_text(WILD)
    assert cli("check", OUT).code == 1
    assert batch("in").json["cached"] == 2
    Path("in").rename("away")
    assert cli("check", OUT).code == 1


def test_the_users_files_are_neither_changed_nor_passed_over(batch, cli):
    (result,) = OUT.glob("results/wild*")
    own = {OUT / "results/copy.json": result.read_text(), OUT / "results/notes.json": "[1, 2"}
    for path, text in own.items():
        path.write_text(text)
    Path("in/wild.csv").unlink()
    assert batch("in").json["leftovers"] == ["in/wild.csv"]
    assert {path: path.read_text() for path in own} == own
    (OUT / "certificates" / result.name).write_text("{}")
    assert cli("check", OUT / "certificates").code == 2


def test_shards_and_their_merger_find_leftovers(batch, cli):
    Path("in/wild.csv").rename("in/renamed.csv")
    for part in ("1/2", "2/2"):
        assert batch("in", "--shard", part, "--out", "parts").json["leftovers"] == []
    assert cli("batch", "--merge", "parts", "--json").json["leftovers"] == ["in/wild.csv"]
    assert json.loads((OUT / "batch.json").read_text())["leftovers"] == ["in/wild.csv"]
    assert batch("in", "--shard", "1/2").json["leftovers"] == ["in/wild.csv"]


def test_leftovers_alone_do_not_pass(batch, cli):
    Path("in").rename("away")
    Path("broken.csv").write_text("pre,post\n")
    batch("broken.csv")
    run = cli("check", OUT)
    assert run.code == 2
    assert "only certificates of deleted inputs" in run.err


def test_a_batch_from_another_directory_hides_nothing(batch, cli, monkeypatch):
    out = OUT.absolute()
    Path("other/in").mkdir(parents=True)
    monkeypatch.chdir("other")
    Path("in/third.csv").write_text(CALM)
    assert batch("in", "--out", out).json["leftovers"] == []
    run = cli("check", out)
    assert (run.code, run.err) == (1, "")


def test_a_mark_holds_only_where_the_input_can_be_looked_for(batch, cli, monkeypatch):
    Path("in/wild.csv").unlink()
    batch("in")
    Path("in/wild.csv").write_text(WILD)
    monkeypatch.chdir("reports")
    assert cli("check", "batch").code == 1


def test_a_merger_that_sees_no_inputs_marks_none(batch, cli):
    batch("in/calm.csv", "--shard", "1/1", "--out", "parts")
    Path("in").rename("away")
    assert cli("batch", "--merge", "parts", "--json").json["leftovers"] == []
    assert cli("check", OUT).code == 1
