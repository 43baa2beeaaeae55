"""How long whole commands take under --time-limit, on work that would take far longer without it."""

import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.harness import Row, in_turns, seconds

LIMIT = 2
MOST_OVER = 2


def run(quick: bool = False) -> list[Row]:
    with tempfile.TemporaryDirectory() as folder:
        # Rows and columns all sum to 1, so only the dense norm can decide all-pairs.
        n = 5000
        edges = (f"{j},{(j + hop) % n},0.5\n" for j in range(n) for hop in (1, 7))
        Path(folder, "ring.csv").write_text("pre,post,weight\n" + "".join(edges))
        dense = "ring.csv --all-excitatory --claim all-pairs"
        weights = np.random.default_rng(0).uniform(-0.06, 0.06, (220, 220))
        np.save(Path(folder, "mixed.npy"), weights)
        solver = "mixed.npy --rows post --claim haddad-3 --method sdp"
        cases = {
            "`verify`, in dense algebra of order 5,000": f"verify {dense}",
            "`verify`, in a solver": f"verify {solver}",
            "`batch`, in dense algebra": f"batch {dense}",
            "`sweep`, in dense algebra": f"sweep {dense} --vary scale=1:2",
            "`sweep` of 100,000 points": "sweep example:hou-6cell --vary dose=1:100:100000",
        }
        return [_row(case, words, folder, 1 if quick else 3) for case, words in cases.items()]


def _row(case: str, words: str, folder: str, rounds: int) -> Row:
    def command(*arguments: str, code: int) -> None:
        done = subprocess.run(
            [sys.executable, "-m", "syncert", *arguments], cwd=folder, capture_output=True, check=False
        )
        assert done.returncode == code, done

    limited = partial(command, *words.split(), "--time-limit", str(LIMIT), code=3)
    (whole, start_up) = in_turns([limited, partial(command, words.split()[0], "--help", code=0)], rounds)
    return Row(
        f"{case}, with a limit of {LIMIT} s",
        f"{seconds(whole)}, of which {seconds(start_up)} is start-up",
        f"{whole - LIMIT:.1f} s over",
        f"at most {MOST_OVER} s",
        whole - LIMIT <= MOST_OVER,
    )
