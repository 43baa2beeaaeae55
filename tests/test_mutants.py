"""The plan of the mutation tests is whole and current, and their runner tells a kill from a survivor."""

import subprocess
import sys

import pytest

from soak.mutants import PLAN, ROOT, mutants_of, planned


def test_the_plan_covers_the_whole_trusted_base():
    packages = ("network", "models", "proofs", "claims")
    files = {path for package in packages for path in (ROOT / "syncert" / package).rglob("*.py")}
    assert files - {ROOT / file for file in planned()} == set()
    assert [test for group in PLAN["group"] for test in group["tests"] if not (ROOT / test).exists()] == []


@pytest.mark.parametrize("file", PLAN["harmless"])
def test_every_harmless_mutant_still_exists(file):
    assert PLAN["harmless"][file].keys() - {m.change for m in mutants_of(file, planned()[file])} == set()


@pytest.mark.skipif(sys.platform != "linux", reason="the runner forks")
def test_a_mutant_that_no_test_notices_fails_the_run():
    """The one test kills the only mutant of `nearest`, and reaches none of the other functions."""
    script = """
from soak import mutants
mutants.PLAN["group"] = [{"files": ["syncert/network/decimals.py"], "tests": [TEST]}]
mutants._PRELOADED = ()
raise SystemExit(mutants.main())
""".replace("TEST", repr("tests/network/test_decimals.py::test_an_overflow_keeps_its_sign"))
    command = [sys.executable, "-c", script, "--jobs", "1"]
    run = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)
    assert (run.returncode, "as_integers:" in run.stdout, "nearest:" in run.stdout) == (1, True, False)
    assert " 1 killed, 0 known to be harmless" in run.stdout
