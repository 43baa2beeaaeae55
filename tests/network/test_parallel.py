import numpy as np
import pytest
from scipy import sparse

from syncert import threads
from syncert.network import Network, parallel


@pytest.mark.parametrize("cores", [1, 2, 7])
@pytest.mark.parametrize("columns", [(), (2,)])
def test_a_product_on_several_cores_has_the_bits_of_scipy_s(monkeypatch, cores, columns):
    monkeypatch.setattr(parallel, "_EDGES_A_THREAD", 5)
    monkeypatch.setattr(parallel, "allowed_threads", lambda: cores)
    rng = np.random.default_rng(0)
    dense = rng.standard_normal((60, 60)) * (rng.random((60, 60)) < 0.01)
    dense[30], dense[:3], dense[-3:] = rng.standard_normal(60), 0, 0  # a hub holds several cuts
    W, drawn = Network.from_matrix(dense).synapses, rng.standard_normal((60, *columns))
    for x in (drawn, drawn.clip(min=0), np.zeros_like(drawn)):
        assert parallel.product(W.csr, x).tobytes() == (sparse.csr_array(dense) @ x).tobytes()


@pytest.mark.parametrize(("asked", "used"), [("", 4), ("1", 1), ("3,2", 3), ("64", 4), ("0", 1), ("many", 4)])
def test_the_threads_are_those_asked_of_openmp(monkeypatch, asked, used):
    monkeypatch.setattr(threads, "available_cpus", lambda: 4)
    monkeypatch.setenv("OMP_NUM_THREADS", asked)
    assert threads.allowed_threads() == used
