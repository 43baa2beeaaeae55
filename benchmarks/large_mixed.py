"""`haddad-3` on a large sparse network whose gain is known, and far below ρ(abs K).

K is a Kronecker product G ⊗ Q, with Q symmetric. A scaling D of G gives the scaling D ⊗ I, and a witness V
the witness V ⊗ q for Q's top eigenvector q, so gain(K) = gain(G)·‖Q‖. The interior-point method encloses
gain(G) to 0.1%. A random diagonal similarity and a random order of the cells then hide the structure.
"""

import time

import numpy as np
from scipy import sparse

import syncert
from benchmarks.harness import Row, seconds
from benchmarks.isolation import isolated
from benchmarks.mixed_signs import gain
from benchmarks.networks import mixed, radius

GAIN, MOST_GIGABYTES, SMALL_CELLS = 0.9, 6, 400


def planted(copies: int) -> syncert.Network:
    """Its gain is from `GAIN` to 0.1% more. Q is a ring with random weights."""
    rng = np.random.default_rng(0)
    ring = np.roll(np.diag(rng.uniform(0.5, 1.5, copies)), 1, axis=1)
    Q = (ring + ring.T) / np.linalg.norm(ring + ring.T, 2)
    K = sparse.kron(mixed(SMALL_CELLS).A * (GAIN / gain(SMALL_CELLS)[0]), sparse.csr_array(Q), "csr")
    d, order = rng.lognormal(0, 1, K.shape[0]), rng.permutation(K.shape[0])
    return syncert.Network.from_matrix(
        (sparse.diags_array(d) @ K @ sparse.diags_array(1 / d))[order][:, order]
    )


def decide(copies: int) -> tuple[str, str, float, float]:
    network = planted(copies)
    start = time.process_time()
    status = syncert.verify(syncert.RateModel(network), "haddad-3")["haddad-3"].status
    took = time.process_time() - start
    return f"{len(network):,} cells and {network.edges:,} edges", str(status), took, radius(network)


def run(quick: bool) -> list[Row]:
    outcome = isolated(decide, 5 if quick else 25, seconds=1200, gigabytes=MOST_GIGABYTES)
    target = f"certified, in under {MOST_GIGABYTES} GB"
    if outcome.stopped:
        return [Row(f"gain {GAIN}", f"stopped, {outcome.stopped}", "", target, False)]
    size, status, took, absolute = outcome.answer
    case = f"{size} at gain {GAIN}, with ρ(abs K) = {absolute:.2f}"
    met = status == "certified" and absolute > 2
    return [Row(case, f"{status} in {seconds(took)}", f"{outcome.gigabytes:.2f} GB", target, met)]
