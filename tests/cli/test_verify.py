import csv
import subprocess
import sys
from importlib import metadata
from pathlib import Path

import pytest

from syncert.workflows import verify

SIX = "example:hou-6cell"


def test_the_worm_end_to_end(cli):
    run = cli("verify", "example:celegans", "--simulate", "--certificate", "worm.json")
    assert run.code == 0
    for words in (
        "All 279 cells fall silent",
        "279 cells, 2,194 edges; E 248, I₁ 14, I₂ 17",
        "3.243-fold (by haddad-3)",
        "Simulation: confirmed",
    ):
        assert words in run.out
    assert ["haddad-3", "certified", "0.3084"] in [line.split()[:3] for line in run.out.splitlines()]
    assert cli("check", "worm.json", "--model", "example:celegans").code == 0
    assert cli("check", "worm.json", "--model", "example:celegans", "--scale", 2).code == 1


def test_a_strong_worm_is_not_met_and_its_loop_is_named(cli):
    run = cli("verify", "example:celegans", "--scale", 4, "--claim", "haddad-3", "--certificate", "c.json")
    assert (run.code, "not-met" in run.out, "AVAR" in run.out) == (1, True, True)
    assert (cli("check", "c.json").code, cli("check", "c.json", "--valid-only").code) == (1, 0)


def test_json_is_one_document_with_every_claim_in_order(cli):
    result = cli("verify", SIX, "--json").json
    listed = cli("claims", "--kind", "rate", "--json").json["claims"]
    assert [claim["id"] for claim in result["claims"]] == [claim["id"] for claim in listed]
    assert (result["format"], result["verdict"]) == ("syncert-result/1", "certified")
    assert result["network"]["partition"] == {
        "E": ["E1", "E2", "E3"],
        "I1": ["I1"],
        "I2": ["I2", "I3"],
        "mixed": [],
    }
    assert (result["network"]["edges"], result["network"]["total_weight"]) == (16, 16)


def test_flags_override_the_file_and_the_specific_flag_wins(cli):
    flags = ("--tau-e", 0.1, "--tau", 7, "--claim", "excitatory-loop", "--json")
    assert cli("verify", SIX, *flags).json["claims"][0]["gain"] == pytest.approx([0.1, 0.1])


@pytest.mark.parametrize(
    ("text", "flags", "message"),
    [
        ("1,2,3\n4,5,6\n", ["--rows", "pre"], "m.csv"),
        ("0,nan\n1,0\n", ["--rows", "pre"], "m.csv"),
        ("\0\1\2", [], "m.csv"),
        ("0,-1\n-1,0\n", ["--tau", 0], "should be greater than 0"),
        ("0,-1\n-1,0\n", ["--tau", "nan"], "finite"),
        ("0,-1\n-1,0\n", ["--set", "tua=1"], "did you mean 'tau'"),
        ("0,-1\n-1,0\n", ["--tua", 1], "--tau"),
        ("0,-1\n-1,0\n", ["--certificate", "m.csv"], "also an input"),
    ],
)
def test_bad_input_gets_exit_code_2_and_one_message(cli, text, flags, message):
    Path("m.csv").write_text(text)
    run = cli("verify", "m.csv", *flags, "--json")
    assert (run.code, run.json["exit_code"], len(run.err.splitlines())) == (2, 2, 1)
    assert message in run.err
    assert Path("m.csv").read_text() == text


def test_running_out_of_time_is_exit_code_3(cli):
    assert cli("verify", SIX, "--time-limit", 1e-9).code == 3


def test_an_internal_error_is_exit_code_4(cli, monkeypatch):
    monkeypatch.setattr(verify, "decide", lambda *_, **__: 1 / 0)
    run = cli("verify", SIX)
    assert (run.code, "Traceback" in run.err) == (4, False)


def test_an_expected_failure_is_not_called_certified(cli):
    run = cli("verify", "example:hou-12cell-awake", "--set", "expect.hou-3=not-met")
    assert (run.code, run.out.split(".")[0]) == (0, "AS EXPECTED")


def test_names_stay_text_on_a_terminal_and_in_a_table(cli):
    Path("e.csv").write_text('pre,post,weight\n"=1+1","[red]\x1b[2J",0.5\n"[red]\x1b[2J","=1+1",-0.5\n')
    run = cli("verify", "e.csv", "--input", 1, "--intervals", "box.csv")
    assert ("\x1b" in run.out, "[red]" in run.out) == (False, True)
    rows = {row["cell"]: row for row in csv.DictReader(Path("box.csv").read_text().splitlines())}
    assert float(rows["'=1+1"]["hi"]) == pytest.approx(0.4)


def test_an_example_is_copied_out_with_its_data_and_never_over_edits(cli):
    assert "celegans" in [entry["name"] for entry in cli("examples", "--json").json["examples"]]
    assert cli("examples", "celegans", "mine").code == 0
    assert cli("verify", "mine/celegans.toml", "--claim", "haddad-3").code == 0
    Path("mine/celegans.toml").write_text("edited")
    assert (cli("examples", "celegans", "mine").code, Path("mine/celegans.toml").read_text()) == (2, "edited")


def test_the_version_is_shown_without_loading_numpy():
    command = [sys.executable, "-X", "importtime", "-m", "syncert", "--version"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert done.stdout == f"syncert {metadata.version('syncert')}\n"
    assert "typer" in done.stderr
    assert "numpy" not in done.stderr


@pytest.mark.parametrize(("imports", "left"), [(1, 9), (60, 5)])
def test_the_imports_count_towards_the_time_limit_up_to_half(monkeypatch, imports, left):
    from syncert.cli import launch, options

    monkeypatch.setattr("time.monotonic", lambda: 100.0)
    monkeypatch.setattr(launch, "seconds_since", lambda: imports)
    assert options.start_clock({"time_limit": 10}).deadline == 100 + left


def test_explain_is_found_in_verify(cli):
    run = cli("explain", SIX)
    assert (run.code, "verify explains" in run.err) == (2, True)
