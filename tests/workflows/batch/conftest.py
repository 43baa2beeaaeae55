from pathlib import Path

import pytest

from syncert.runtime.worker import Worker


class Lab:
    """Writes inputs into the working directory. With τ = 1, a loop of two weights w has the gain w."""

    def write(self, name, text):
        path = Path(name)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")
        return name

    def loop(self, name, gain=0.5, more=""):
        # The weights differ, so that the cells cannot agree by symmetry.
        matrix = f"[[0, {2 * gain}], [{gain / 2}, 0]]"
        return self.write(name, f'[network]\nrows = "post"\nmatrix = {matrix}\n{more}')

    def edges(self, name, back=-0.5):
        return self.write(name, f"pre,post,weight\nA,B,0.5\nB,A,{back}\n")

    def cells(self, name, sign="inhibitory"):
        return self.write(name, f"name,sign\nA,excitatory\nB,{sign}\n")

    def pair(self, folder):
        """A model file, with the edge list and the cell table that it refers to."""
        self.edges(f"{folder}/edges.csv", 0.5)
        self.cells(f"{folder}/cells.csv")
        return self.write(f"{folder}/model.toml", '[network]\nfile = "edges.csv"\ncells = "cells.csv"\n')


@pytest.fixture
def lab(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Lab()


@pytest.fixture
def inline(monkeypatch):
    """Skip starting processes, in tests that are not about them."""
    monkeypatch.setattr(Worker, "call", lambda self, work, listener, **limits: work(listener))
    monkeypatch.setattr("syncert.runtime.pool.available_cpus", lambda: 1)
