import csv
import json
from importlib.resources import files
from pathlib import Path

import jsonschema
import pytest

from syncert.workflows.sweep import Sweep

OUT = Path("reports/sweep")
WINDOW = ("sweep", "example:hou-6cell", "--vary", "dose=0.05:100:4:log", "--claim", "hou-2")


def rows(name):
    with (OUT / name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@pytest.fixture
def no_plot(monkeypatch):
    """Drawing costs more than a small sweep."""
    monkeypatch.setattr(Sweep, "plot", lambda self, path: path.touch())


def test_the_answer_the_files_and_the_report(cli):
    run = cli(*WINDOW, "--report", "sweep.html")
    (interval,) = rows("intervals.csv")
    assert run.code == 0
    assert f"{interval['lo']} ≤ dose ≤ {interval['hi']}" in run.out
    assert [row["hou-2"] for row in rows("points.csv")] == [
        "not-applicable",
        "certified",
        "certified",
        "not-met",
    ]
    for side in ("lo", "hi"):
        assert cli("check", OUT / interval[f"{side}_certificate"]).code == 0
    assert (OUT / "sweep.png").read_bytes().startswith(b"\x89PNG")
    assert interval["hi"] in Path("sweep.html").read_text(encoding="utf-8")


@pytest.mark.usefixtures("no_plot")
def test_each_cell_has_its_annotations_and_its_silent_doses(cli):
    """With input 1 to all, a cell that hears the inhibitory one with weight w is silent once w·dose ≥ 1."""
    Path("edges.csv").write_text("pre,post,weight\ngaba,007,-0.4\ngaba,=SUM(A1),-0.3\n")
    Path("cells.csv").write_text("name,region\n007,head\n=SUM(A1),@tail\ngaba,head\n")
    cli("sweep", "edges.csv", "--cells", "cells.csv", "--input", 1, "--vary", "dose=1:4:4", "--tolerance", 1)
    assert [
        (r["cell"], r["region"], r["first_silent_dose"], r["silent_at"]) for r in rows("silent-cells.csv")
    ] == [
        ("007", "head", "3.0", "[3, 4]"),
        ("'=SUM(A1)", "'@tail", "4.0", "[4, 4]"),
        ("gaba", "head", "", ""),
    ]


@pytest.mark.usefixtures("no_plot")
def test_json_points_to_certificates_and_a_rerun_leaves_no_stale_one(cli):
    first = cli(*WINDOW, "--json").json
    paths = [Path(end["certificate"]) for end in first["intervals"][0]["ends"]]
    assert all(path.is_file() for path in paths)
    mine = OUT / "certificates" / "mine.json"
    mine.write_text("{}")
    cli("sweep", "example:hou-6cell", "--vary", "dose=1:2:2", "--claim", "hou-2")
    assert not any(path.exists() for path in paths)
    assert mine.exists()
    assert len(json.loads((OUT / "sweep.json").read_text())["points"]) == 2


@pytest.mark.usefixtures("no_plot")
def test_a_more_specific_flag_beats_the_varied_key(cli):
    run = cli(
        "sweep", "example:hou-6cell", "--vary", "tau=0.5,2", "--tau-i", 0.5, "--claim", "hou-2", "--json"
    )
    certificate = run.json["intervals"][0]["ends"][1]["certificate"]
    assert json.loads(Path(certificate).read_text())["model"]["dynamics"]["tau"][-3:] == [0.5] * 3


def test_a_region_is_drawn(cli):
    run = cli(*WINDOW, "--vary", "scale=1,2", "--tolerance", 0.5)
    assert run.code == 0
    assert {row["scale"] for row in rows("intervals.csv")} == {"1.0", "2.0"}
    assert (OUT / "sweep.png").stat().st_size > 5000


@pytest.mark.usefixtures("no_plot")
@pytest.mark.parametrize(
    ("example", "vary"),
    [
        ("hr-pair", "sigma=15,20"),
        ("hou-mean-field", "tau.I=3,4"),
        ("haddad-stochastic", "nu=0.1,0.2"),
        ("hutt-propofol", "dose=1,1.1"),
        ("burst-suppression", "P=1,2"),
    ],
)
def test_every_kind_of_model(cli, example, vary):
    run = cli("sweep", f"example:{example}", "--vary", vary, "--json")
    assert run.code == 0
    assert cli("check", run.json["intervals"][0]["ends"][0]["certificate"]).code == 0
    assert not (OUT / "silent-cells.csv").exists()


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--vary", "dsoe=1:2"], "dose"),
        (["--vary", "dose=1:2", "--jobs", 2, "--scheduler", "tcp://127.0.0.1:0"], "keep one"),
        (["--vary", "dose=1:2", "--out", "taken/sweep"], "is a file"),
        (["--vary", "dose=1:2", "--tolerance", 0], "tolerance"),
    ],
)
def test_bad_usage_writes_nothing(cli, flags, message):
    Path("taken").touch()
    run = cli("sweep", "example:hou-6cell", *flags)
    assert (run.code, run.out) == (2, "")
    assert message in run.err
    assert not OUT.exists()


def test_it_does_not_write_over_its_input(cli):
    Path("points.csv").write_text("pre,post,weight\na,b,-1\n")
    run = cli("sweep", "points.csv", "--vary", "dose=1:2", "--out", ".")
    assert run.code == 2
    assert Path("points.csv").read_text().startswith("pre,post")


def test_a_phase_diagram_reaches_every_output(cli):
    """The pair's Jacobian has the trace 1 − 1/τ_I, and at τ_I = 1 the frequency √12/2π."""
    Path("pair.csv").write_text("pre,post,weight\ne,e,3\ni,e,-4\ne,i,4\ni,i,-1\n")
    flags = ("--input-e", 1, "--input-i", 0, "--vary", "tau-i=0.6,1.9", "--report", "sweep.html")
    run = cli("sweep", "pair.csv", *flags)
    (change,) = rows("changes.csv")
    assert (change["lo_branch"], change["hi_branch"]) == ("stable", "unstable")
    assert float(change["evidence.frequency"]) == pytest.approx(0.5513, abs=1e-4)
    for page in (" ".join(run.out.split()), Path("sweep.html").read_text(encoding="utf-8")):
        assert f"proven stable at tau.I = {change['lo']}, and one unstable at {change['hi']}" in page
        assert (
            "As evidence only: they lie on one branch, and the mode that grows has frequency 0.5513" in page
        )
        assert "locally-stable" in page
    assert [row["phase"] for row in rows("points.csv")] == ["locally-stable", "unstable"]
    assert rows("phases.csv")[-1]["lo_certificate"] == change["hi_certificate"]
    assert {row["stability"] for row in rows("branches.csv")} == {"stable", "unstable"}
    assert cli("check", OUT / "certificates").code == 0
    (false,) = (row for row in rows("refuted.csv") if row["property"] == "global-stability")
    assert "global-stability" in cli("check", OUT / false["lo_certificate"], "--json").json["refuted"]

    document = json.loads((OUT / "sweep.json").read_text())
    jsonschema.validate(document, json.loads((files("syncert") / "schemas" / "sweep-1.json").read_text()))
    assert document["changes"][0]["ends"][0]["certificate"] == change["lo_certificate"]
    cli("sweep", "example:hou-6cell", "--vary", "dose=1:2:2", "--claim", "hou-2")
    assert not (OUT / "changes.csv").exists()
    assert not list(OUT.glob("refutations/*"))


@pytest.mark.usefixtures("no_plot")
def test_a_cover_is_saved_checked_and_replaced(cli):
    (interval,) = cli(*WINDOW, "--json").json["intervals"]
    path = Path(interval["covers"][0]["certificate"])
    assert interval["throughout"]
    assert (OUT / rows("intervals.csv")[0]["covers"]).samefile(path)
    run = cli("check", path, "--verbose")
    assert run.code == 0
    assert "hou-2 proves partial-sync at every dose" in run.out
    assert cli("check", path, "--model", "example:hou-6cell", "--dose", 30).code == 0
    assert cli("check", path, "--model", "example:hou-6cell", "--dose", 40).code == 1
    assert str(path) in [entry["file"] for entry in cli("check", OUT, "--json").json["certificates"]]
    assert "at points" in cli(*WINDOW, "--no-cover").out
    assert not path.exists()
