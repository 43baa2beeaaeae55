"""The paper's P, Q, R and Ω in closed form, from one R that scales all of K."""

import numpy as np
from scipy import sparse

from syncert.claims.rate.small_gain import Loop
from syncert.proofs.proof import Proof
from syncert.types import Floats, Sparse


def from_scaling(loop: Loop, rate: float, whole: Proof) -> dict[str, Sparse]:
    scaling = whole["R"] if "R" in whole else whole["w"] / whole["u"]
    return closed_form(loop, rate, scaling, 1 - whole["upper"] ** 2)


def closed_form(loop: Loop, rate: float, scaling: Floats, room: float) -> dict[str, Sparse]:
    """`scaling` is R for K = (L − εI)⁻¹W, and `room` is 1 − γ²."""
    diag = sparse.diags_array
    leak, W = 1 / loop.tau.near - rate, diag(loop.drive.near) @ loop.weights.csr
    r = scaling / leak ** (2 * loop.order)
    r = r / np.sqrt(r.max()) / np.sqrt(r.min())
    if loop.order == 1:
        P, Q, R, Gamma = diag(r * leak), diag((1 + room / 2) * r * leak**2), diag(r), diag(leak)
    else:
        # For each cell this P solves the Riccati equation of 1/(s + l)², and leaves `spare` on the diagonal.
        corner = diag(r * leak**2)
        P = sparse.block_array([[diag(2 * r * leak**3), corner], [corner, diag(2 * r * leak)]])
        spare = np.concatenate([room * r * leak**4, 2 * r * leak**2])
        diagonal = np.concatenate([4 * r * leak**2 * (4 / room + 0.5), r])
        Q, R = P @ diag(1 / diagonal) @ P + diag(spare / 4), diag(diagonal)
        Gamma = sparse.block_array([[None, -sparse.eye_array(len(r))], [diag(leak**2), diag(2 * leak)]])
        W = sparse.block_array([[None, 0 * Gamma.tocsr()[: len(r), : len(r)]], [W, None]])
    found = {"P": P, "Q": (Q + Q.T) / 2, "R": R}
    # WᵀRW has an entry for every two cells that share a target, which a whole brain cannot hold.
    if (loop.weights.row_lengths.astype(float) ** 2).sum() <= 5e7 or len(loop) <= 5000:
        Omega = P @ Gamma + Gamma.T @ P - Q - W.T @ R @ W
        found["Omega"] = (Omega + Omega.T) / 2
    return {name: sparse.csr_array(X) for name, X in found.items()}
