import numpy as np
import pytest
from scipy import linalg

from syncert.proofs import eigenpairs


@pytest.mark.parametrize("fault", [None, "none found", "error"])
def test_eigenpairs_are_found_whatever_lapack_s_search_does(monkeypatch, fault):
    def eigh(X, **options):
        if fault is None or "subset_by_index" not in options:
            return linalg.eigh(X, **options)
        if fault == "error":
            raise linalg.LinAlgError
        return np.zeros(0), np.zeros((len(X), 0))

    monkeypatch.setattr(eigenpairs, "eigh", eigh)
    values, vectors = eigenpairs.eigenpairs(np.diag([4.0, 1, 3, 2]), 1, 2)
    assert (values.tolist(), np.abs(vectors).T.tolist()) == ([2, 3], [[0, 0, 0, 1], [0, 0, 1, 0]])
