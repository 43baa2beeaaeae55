from pathlib import Path

import pytest

from syncert.runtime.worker import Worker


@pytest.fixture(autouse=True)
def lab(cli, monkeypatch):
    # Real workers have their own tests.
    monkeypatch.setattr(Worker, "call", lambda self, work, listener, **limits: work(listener))
    monkeypatch.setattr("syncert.runtime.pool.available_cpus", lambda: 1)
    Path("in").mkdir()
    Path("in/calm.csv").write_text("pre,post,weight\nA,B,0.5\nB,A,-0.5\n")
    Path("in/[red]wild\x1b.csv").write_text("pre,post,weight\nA,B,2\nB,A,3\n")
    Path("in/cells.csv").write_text("name,sign\nA,excitatory\n")


def test_a_run_for_ci(cli):
    run = cli("batch", "in", "--all-excitatory", "--junit", "junit.xml", "--report", "page.html")
    assert run.code == 1
    assert "not-certified: in/[red]wild\\x1b.csv" in run.out
    assert "certified: in/calm.csv (margin ×1.999)" in run.out
    assert "Skipped, a cell table: in/cells.csv" in run.out
    assert run.out.splitlines()[-1] == "FAILED. 1 of 2 files passed; 1 not-certified."
    assert "[2/3] certified: in/calm.csv" in run.err
    assert "\x1b" not in run.out + run.err
    for output in ("junit.xml", "page.html", "reports/batch/summary.md", "reports/batch/summary.csv"):
        assert "in/calm.csv" in Path(output).read_text()
    assert Path("page.html").read_text().count("data:image/png") == 2


def test_flags_reach_every_file(cli):
    run = cli("batch", "in", "--all-excitatory", "--scale", "0.1", "--claim", "haddad-3", "--json")
    assert run.code == 0
    gains = [claim["gain"][1] for file in run.json["files"] for claim in file["claims"]]
    assert gains[0] == pytest.approx(0.06**0.5, rel=1e-3)
    assert len(gains) == 2


def test_flags_that_are_not_given_leave_the_manifest_alone(cli):
    Path("all.toml").write_text('files = ["in/calm.csv"]\n[verify]\ntime_limit = 1e-9')
    assert cli("batch", "all.toml").code == 3
    assert cli("batch", "all.toml", "--time-limit", "500").code == 0


def test_shards_merge_against_a_baseline(cli):
    cli("batch", "in", "--out", "before")
    for part in ("1/2", "2/2"):
        assert cli("batch", "in", "--exclude", "*wild*", "--shard", part).code == 0
    assert Path("reports/batch/summary.2-of-2.md").exists()
    assert cli("batch", "--merge", "reports/batch").code == 0
    run = cli("batch", "--merge", "reports/batch", "--baseline", "before")
    assert run.code == 1
    assert "lost: in/[red]wild" in run.out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["gone/*.csv"], "matches no file"),
        (["in", "--junit", "in/calm.csv"], "also an input"),
        (["in", "--junit", "x", "--report", "x"], "another output"),
        (["in", "--out", "in/calm.csv"], "cannot write"),
        (["in", "--merge", "--tau", "2"], "verifies nothing"),
        (["in", "--jobs", "2", "--scheduler", "tcp://127.0.0.1:0"], "keep one"),
    ],
)
def test_bad_usage_gets_one_message(cli, arguments, message):
    run = cli("batch", *arguments)
    assert (run.code, run.out) == (2, "")
    (line,) = run.err.splitlines()
    assert message in line
