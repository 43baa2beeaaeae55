"""How strong the noise is: Haddad's hypothesis on it, and a witness that it is too strong for his LMI.

The hypothesis is ‖NS‖² ≤ r‖MS‖², where MS holds the differences of neighbouring cells.
"""

from collections.abc import Mapping

import numpy as np

from syncert.claims.claim import NotApplicable
from syncert.claims.rate import hypotheses
from syncert.errors import Undecided
from syncert.models.rate import RateModel
from syncert.network import Weights
from syncert.proofs.ball import Ball
from syncert.proofs.definite import definite
from syncert.proofs.proof import Proof, array, require
from syncert.proofs.real import Real

_MOST_CELLS = 1500


def noise_bound(model: RateModel) -> float:
    """r as given, or the least that N allows. Either way it is checked against N, if there is one."""
    noise = model.noise
    if noise is None or noise.N is None:
        return (noise and noise.r) or 0.0
    n = len(model.network)
    if n > _MOST_CELLS:
        raise Undecided(
            f"bounding N by r is dense work, done up to {_MOST_CELLS:,} cells; see delay-noise", "memory"
        )
    failure = "it needs noise that vanishes in synchrony (Ne = 0), but it does not at"
    hypotheses.need_none((noise.N @ Real.of(np.ones(n))).nonzero(), failure)
    if not noise.N.edges:
        return 0.0
    with np.errstate(over="ignore", invalid="ignore"):
        NJ = np.cumsum(noise.N.csr.toarray(), axis=1)[:, :-1]
        least = float(np.linalg.norm(NJ, 2) ** 2) if np.isfinite(NJ).all() else np.inf
    if not 0 < least < 1e300:
        raise Undecided("the noise matrix is too large or too small to be bounded")
    # Rounded, so that every machine arrives at the same r.
    guesses = (float(f"{least:.6g}"), float(f"{least * (1 + 1e-4):.5g}")) if noise.r is None else (noise.r,)
    for r in guesses:
        covered = _covers(noise.N, r)
        if covered:
            return r
    if covered is False and noise.r is not None:
        raise NotApplicable(f"it needs ‖NS‖² ≤ r‖MS‖², but r = {noise.r:g} and N needs {least:.6g} or so")
    raise Undecided(f"r is too near {least:.6g}, the least that N allows, to be checked; give a larger r")


def least_noise_bound(model: RateModel, r: float) -> float:
    """A number no more than the least valid r, given the r of `noise_bound`, which may be rounded up."""
    noise = model.noise
    if noise is None or noise.N is None or noise.r is not None:
        return r
    return r * 0.9997 if _covers(noise.N, r * 0.9997) is False else 0.0


def laplacian(n: int) -> Ball:
    """MᵀM."""
    M = -np.diff(np.eye(n), axis=0)
    return Ball.of(M.T @ M)


def _covers(N: Weights, r: float) -> bool | None:
    n, dense = len(N), Ball.weights(N)
    # Both matrices vanish on e, so adding a multiple of eeᵀ only removes the shared zero eigenvalue.
    lifted = laplacian(n) + Ball.of(np.ones((n, n))).scaled(1 / n)
    return definite(lifted.scaled(r) - dense.T @ dense, strict=False)


def check_noise_witness(s: Mapping[str, Ball], proof: Proof) -> None:
    """A witness that noise defeats `inequalities.delay_noise_reduced`, whose constants are `s`.

    Weigh Ω by [X; Y][X; Y]ᵀ, the condition on q by UUᵀ, and k₁I − P by TTᵀ. A solution would make the sum
    positive. But the unknowns are not negative, so it cannot be if the coefficient of each is at most 0.
    """
    n = len(s["L"])
    X = array(proof, "X", n, None)
    require(X.any(), "the witness is 0")
    x, y = Ball.of(X), Ball.of(array(proof, "Y", *X.shape))
    u, Z = Ball.of(array(proof, "U", n, None)), x @ x.T
    half = s["B"] @ y @ x.T - s["L"] @ Z
    room = {
        "q": (Z - s["c"] @ u @ u.T).diagonal_part(),
        "Λ": (s["C"] @ u @ u.T @ s["C"].T - y @ y.T).diagonal_part(),
    }
    if "N" in s:
        room["P"] = half + half.T + (s["N"] @ Z @ s["N"].T).diagonal_part()
    else:
        t, e = Ball.of(array(proof, "T", n, None)), Ball.of(np.ones((n, 1)))
        room["P"] = half + half.T + t @ t.T
        room["k₁"] = e.T @ (s["rMM"] @ Z - t @ t.T).diagonal_part() @ e
    for name, matrix in room.items():
        require(definite(matrix, strict=False), f"the witness leaves {name} a positive coefficient")
