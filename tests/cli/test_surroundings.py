"""Whatever surrounds a command, it ends with no traceback, and with an exit code that means what it says."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

SIX = "example:hou-6cell"
VERIFY = ("verify", SIX, "--claim", "hou-2")
linux = pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full, signals and caps on memory")


def command(*arguments, before="", shell="{}", **environment):
    """The real program, after some Python and within a line of the shell."""
    code = f"import os, signal, sys\nsignal.signal(signal.SIGINT, signal.default_int_handler)\n{before}\n"
    program = [sys.executable, "-c", code + "from syncert.cli import main; main()", *arguments]
    done = subprocess.run(
        ["sh", "-c", shell.format('exec "$@"'), "sh", *program],
        env=os.environ | environment | {"PYTHONPATH": str(Path(__file__).parents[2])},
        capture_output=True,
        timeout=120,
        check=False,
    )
    assert b"Traceback" not in done.stderr
    return done


def instead_of_verify(*lines):
    return "import syncert.workflows.verify as v\ndef f(*_, **__):\n " + "\n ".join(lines) + "\nv.verify = f"


@linux
@pytest.mark.parametrize(("streams", "code"), [("<&- >&- 2>&-", 0), ("2>/dev/full", 0), (">/dev/full", 2)])
def test_closed_and_full_streams(tmp_path, streams, code):
    certificate = tmp_path / "c.json"
    assert command(*VERIFY, "--certificate", certificate, shell="{} " + streams).returncode == code
    assert json.loads(certificate.read_text())["claims"][0]["status"] == "certified"


@linux
def test_a_narrow_encoding_spells_symbols_out():
    done = command("claims", "hou-2", PYTHONIOENCODING="cp1252")
    assert done.returncode == 0
    assert "<= 0 on the core" in done.stdout.decode("cp1252")


@linux
def test_only_the_document_reaches_standard_output():
    chatter = instead_of_verify("print('Python'); os.write(1, b'C')", "raise MemoryError")
    done = command(*VERIFY, "--json", before=chatter)
    assert done.returncode == json.loads(done.stdout)["exit_code"] == 3
    assert b"Python\nC" in done.stderr


DURING_AN_IMPORT = """
class Garbling:
    def find_spec(self, name, *_):
        if name == {!r}:
            try:
                os.kill(os.getpid(), signal.SIGINT)
                [None for _ in range(1000)]
            except KeyboardInterrupt:
                raise ImportError("initialization failed") from None
sys.meta_path.insert(0, Garbling())
"""
IN_A_LONG_C_CALL = instead_of_verify(
    "import hashlib, threading",
    "threading.Timer(0.1, os.kill, (os.getpid(), signal.SIGINT)).start()",
    "hashlib.pbkdf2_hmac('sha512', b'', b'', 2**31 - 1)",
)


@linux
@pytest.mark.parametrize(
    "before",
    [DURING_AN_IMPORT.format("typer"), DURING_AN_IMPORT.format("syncert.search.rate"), IN_A_LONG_C_CALL],
    ids=["first imports", "a later import", "a long call"],
)
def test_ctrl_c_exits_130(before):
    done = command(*VERIFY, "--json", before=before)
    assert done.returncode == json.loads(done.stdout)["exit_code"] == 130


def test_ctrl_c_that_scs_caught_exits_130(cli, monkeypatch):
    import scs

    def interrupted(*given, **settings):
        sys.stdout.write("Failure:interrupted")
        answer = solve(*given, **settings)
        answer["info"]["status_val"] = scs.SIGINT
        return answer

    solve = scs.solve
    monkeypatch.setattr(scs, "solve", interrupted)
    monkeypatch.setattr("syncert.search.sdp.solvers", lambda *_: ["SCS"])
    run = cli(*VERIFY, "--method", "sdp", "--json")
    assert run.code == run.json["exit_code"] == 130


@linux
@pytest.mark.parametrize(
    ("megabytes", "before", "code"),
    [(200, "", 3), (4000, instead_of_verify("import ctypes; ctypes.CDLL(None).exit(1)"), 3), (4000, "", 0)],
    ids=["too low to start", "OpenBLAS gives up", "enough"],
)
def test_a_cap_on_memory_is_no_verdict(megabytes, before, code):
    assert command(*VERIFY, before=before, shell=f"ulimit -v {megabytes}000; {{}}").returncode == code


@linux
def test_the_limit_covers_reading(tmp_path):
    os.mkfifo(tmp_path / "never.toml")
    done = command("verify", tmp_path / "never.toml", "--time-limit", "0.01")
    assert (done.returncode, b"was not read to its end" in done.stderr) == (3, True)


@pytest.mark.parametrize("name", ["loop.csv", "loop.toml", "loop.csv/x", "x" * 300])
@pytest.mark.parametrize("verb", ["verify", "check", "inspect"])
def test_a_path_that_leads_nowhere(cli, verb, name):
    for loop in ("loop.csv", "loop.toml"):
        Path(loop).symlink_to(loop)
    assert cli(verb, name).code == 2


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize(
    ("words", "code"),
    [
        (f"verify {SIX} --time-limit 1e308 --claim hou-2", 0),
        (f"verify {SIX} --scale 5e-324 --claim haddad-3 --report r.html", 1),
        (f"verify {SIX} --scale 1e-200 --claim equilibrium --simulate", 0),
        (f"sweep {SIX} --claim hou-2 --vary input=1:1e308:2:log --vary tau=1,2 --report r.html", 0),
        (f"simulate {SIX} --duration 1e308", 2),
        (f"simulate {SIX} --delay-max 1e308", 2),
        (f"simulate {SIX} --noise-r 1e308", 2),
        ("simulate example:hou-mean-field --duration 1e-200", 2),
        (f"simulate example:hutt-propofol --samples {10**20}", 2),
        (f"sweep {SIX} --claim hou-2 --vary input=1:1e-200:3:log --tolerance 1", 0),
        (f"sweep {SIX} --claim hou-2 --vary input=-1e308:1:2 --tolerance 1", 0),
        (f"batch {SIX} --jobs 1e20", 2),
        (f"batch {SIX} --memory-limit {10**400}", 2),
    ],
    ids=lambda value: str(value)[:60],
)
def test_extreme_numbers(cli, words, code):
    assert cli(*words.split()).code == code
