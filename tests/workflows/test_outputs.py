"""Batches and sweeps share folders with the user's own files, and neither replace nor hide them."""

import errno
import json
from pathlib import Path

import pytest

import syncert
from syncert.runtime.worker import Worker
from syncert.workflows.sweep.plan import Plan

CALM, WILD = (f"pre,post,weight\nA,B,{w}\nB,A,{w}\nB,C,0.1\nC,A,-0.1\n" for w in (0.5, 3))
SWEEP = ("sweep", "example:hou-6cell", "--claim", "hou-2", "--out", "out", "--vary")
BATCH = ("batch", "example:hou-6cell", "--claim", "hou-2", "--out", "out")


@pytest.fixture(autouse=True)
def quick(cli, monkeypatch):
    monkeypatch.setattr(Worker, "call", lambda self, work, listener, **limits: work(listener))
    monkeypatch.setattr(syncert.Sweep, "plot", lambda self, path: path.touch())
    Path("out").mkdir()


def contents():
    return {path: path.read_bytes() for path in Path("out").rglob("*") if path.is_file()}


@pytest.mark.parametrize("earlier", [False, True])
@pytest.mark.parametrize(
    ("command", "name"),
    [
        *(((*SWEEP, "dose=1,2"), name) for name in ("points.csv", "sweep.json", "sweep.png")),
        *((BATCH, name) for name in ("summary.md", "summary.csv", "results.jsonl", "batch.json")),
        ((*BATCH, "--shard", "1/2"), "summary.1-of-2.md"),
    ],
)
def test_a_users_file_is_refused_before_the_work(cli, monkeypatch, command, name, earlier):
    if earlier:
        assert cli(*command).code == cli(*command).code == 0
    Path("out", name).write_text("mine")
    before = contents()
    monkeypatch.setattr(Plan, "decide", None)
    monkeypatch.setattr(Worker, "call", None)
    run = cli(*command)
    assert (run.code, "is in the way" in run.err) == (2, True)
    assert contents() == before


def test_a_merge_replaces_no_users_file(cli):
    cli(*BATCH[:-1], "parts", "--shard", "1/1")
    Path("out/summary.md").write_text("mine")
    assert cli("batch", "--merge", "parts", "--out", "out").code == 2
    assert contents() == {Path("out/summary.md"): b"mine"}


def test_a_sweep_of_the_first_release_is_replaced(cli):
    cli(*SWEEP, "dose=1,2")
    document = json.loads(Path("out/sweep.json").read_text())
    del document["sha256"]
    Path("out/sweep.json").write_text(json.dumps(document))
    assert cli(*SWEEP, "dose=3,4").code == 0
    assert sorted(path.name for path in Path("out/certificates").iterdir()) == [
        "hou-2_dose_3.json",
        "hou-2_dose_4.json",
    ]


def full_disk(*_):
    raise OSError(errno.ENOSPC, "No space left on device")


def test_a_sweep_that_cannot_be_written_leaves_the_last_one(cli, monkeypatch):
    cli(*SWEEP, "dose=1,2")
    before = contents()
    monkeypatch.setattr(syncert.Sweep, "plot", full_disk)
    assert cli(*SWEEP, "dose=3,4").code == 2
    assert contents() == before


def test_a_batch_that_cannot_write_a_certificate_leaves_the_last_one(cli, monkeypatch):
    cli(*BATCH)
    before = contents()
    monkeypatch.setattr("syncert.runtime.files.replace_together", full_disk)
    run = cli(*BATCH, "--no-cache")
    assert (run.code, "No space left" in run.err) == (2, True)
    assert contents() == before


@pytest.mark.parametrize("path", [".", "**/*.csv", "**/*"])
@pytest.mark.parametrize("writer", [BATCH, (*SWEEP, "dose=1,2")])
def test_an_output_folder_does_not_hide_its_data(cli, writer, path):
    Path("calm.csv").write_text(CALM)
    Path("out/wild.csv").write_text(WILD)
    assert cli(*writer).code == 0
    run = syncert.batch(path, out="elsewhere", claims="haddad-3")
    assert {r.file: r.verdict for r in run} == {"calm.csv": "certified", "out/wild.csv": "not-certified"}
    assert run.skipped["out"] == "earlier outputs in this folder"


@pytest.mark.parametrize("place", ["loop/x", "file/x", "x" * 300, "/dev/null/x"])
@pytest.mark.parametrize(
    "command",
    [
        *(("verify", "example:hou-6cell", flag) for flag in ("--certificate", "--report", "--intervals")),
        (*BATCH, "--junit"),
        (*BATCH, "--out"),
        (*SWEEP, "dose=1,2", "--out"),
    ],
)
def test_an_unwritable_output_is_refused_before_the_work(cli, monkeypatch, command, place):
    Path("loop").symlink_to("loop")
    Path("file").touch()
    monkeypatch.setattr("syncert.workflows.decide.open_case", None)
    run = cli(*command, place)
    assert (run.code, "cannot write" in run.err) == (2, True)


def test_a_plot_of_an_unknown_format_is_refused_before_the_work(cli, monkeypatch):
    monkeypatch.setattr("syncert.workflows.decide.open_case", None)
    assert cli("verify", "example:hou-6cell", "--plot", "run.txt").code == 2
