"""The theorems' LMIs. cvxpy builds its problem from these functions, and the checker evaluates them."""

import numpy as np

from syncert.network import Weights
from syncert.proofs.ball import Ball, refuse_too_large
from syncert.proofs.lmi import Algebra, Condition, Lmi, Matrix, Symbols, Unknown
from syncert.proofs.real import Real


def loop_lmi(weights: Weights, drive: Real, tau: Real, order: int, rate: float) -> Lmi:
    """The papers' LMI for the loop W = diag(drive)·weights, under a kernel of this order."""
    n = len(weights) * order
    refuse_too_large(2 * n)
    leak, W = tau.reciprocal(), Ball.weights(weights).scaled(drive)
    Gamma = Ball.diagonal(leak - rate)
    if order == 2:
        zero, one = Ball.of(np.zeros((len(weights), len(weights)))), Ball.of(np.eye(len(weights)))
        Gamma = Ball.blocks([[zero, -one], [Ball.diagonal(leak * leak), Ball.diagonal(leak * 2)]])
        W = Ball.blocks([[zero, zero], [W, zero]])
    unknowns = {"P": Unknown(n, "symmetric"), "Q": Unknown(n, "symmetric"), "R": Unknown(n, "diagonal")}
    return Lmi(unknowns, {"Gamma": Gamma, "W": W}, small_gain)


def small_gain(algebra: Algebra, s: Symbols) -> list[Condition]:
    """Hou's Theorems 2 and 4 and Haddad's 3 to 6. Γ is L − εI, or the alpha kernel's companion matrix."""
    P, Q, R, Gamma, W = s["P"], s["Q"], s["R"], s["Gamma"], s["W"]
    return [
        Condition("P ≻ 0", P),
        Condition("Q ≻ 0", Q),
        Condition("R ≻ 0", R),
        Condition("[[Q, −P], [−P, R]] ⪰ 0", algebra.blocks([[Q, -P], [-P, R]]), strict=False),
        Condition("Ω ≻ 0", P @ Gamma + Gamma.T @ P - Q - W.T @ R @ W),
    ]


def delay_noise_printed(algebra: Algebra, s: Symbols) -> list[Condition]:
    """Haddad's Theorems 8 and 9, with one Q_m for each edge. `edges` is k·[A_1 … A_N]."""
    P, R, Lambda, B, edges = s["P"], s["R"], s["Lambda"], s["B"], s["edges"]
    Qs = [s[name] for name in s if name.startswith("Q")]
    spent = sum(Qs, start=R)
    conditions = [
        Condition("P ≻ 0", P),
        Condition("P ⪯ k₁I", s["k1"] - P, strict=False),
        *(Condition(f"Q{m} ⪰ 0", Q, strict=False) for m, Q in enumerate(Qs, 1)),
        Condition("[[R, −PB], [−BP, Λ]] ⪰ 0", algebra.blocks([[R, -P @ B], [-B @ P, Lambda]]), strict=False),
    ]
    if Qs:
        rows = [[s["c"] @ Q if i == j else s["zero"] for j in range(len(Qs))] for i, Q in enumerate(Qs)]
        kept = algebra.blocks(rows)
        conditions.append(Condition("−Ω₇ ⪰ 0", kept - edges.T @ Lambda @ edges, strict=False))
    return [*conditions, Condition("−Ω₈ ≻ 0", P @ s["L"] + s["L"] @ P - s["k1"] @ s["rMM"] - spent)]


def delay_noise_reduced(algebra: Algebra, s: Symbols) -> list[Condition]:
    """The same with ΣQ_m = diag(q). `C` is k·abs(A), and the noise is bounded by r, or given as N."""
    P, q, Lambda, B, C = s["P"], s["q"], s["Lambda"], s["B"], s["C"]
    conditions = [
        Condition("P ≻ 0", P),
        Condition("c·diag(q) ⪰ CᵀΛC", s["c"] @ q - C.T @ Lambda @ C, strict=False),
    ]
    if "N" in s:
        noise = s["N"].T @ algebra.diagonal_part(P) @ s["N"]
    else:
        noise = s["k1"] @ s["rMM"]
        conditions.append(Condition("P ⪯ k₁I", s["k1"] - P, strict=False))
    decay = P @ s["L"] + s["L"] @ P - noise - q
    return [*conditions, Condition("Ω ≻ 0", algebra.blocks([[decay, -P @ B], [-B @ P, Lambda]]))]


def incremental(algebra: Algebra, s: Symbols) -> list[Condition]:
    """Two trajectories approach each other when f has slopes in [0, ℓ]."""
    P, Lambda, L = s["P"], s["Lambda"], s["L"]
    cross = P @ s["B"] + s["A"].T @ Lambda
    Omega = algebra.blocks([[P @ L + L @ P, -cross], [-cross.T, s["two/l"] @ Lambda]])
    return [Condition("P ≻ 0", P), Condition("Ω ≻ 0", Omega)]


def multistable(algebra: Algebra, s: Symbols) -> list[Condition]:
    """Haddad's Theorem 2. H is symmetric, so it is invertible exactly when H² ≻ 0."""
    return [Condition("H² ≻ 0", s["H"] @ s["H"]), *_multistable(s, s["H"].positive_part())]


def multistable_linear(algebra: Algebra, s: Symbols) -> list[Condition]:
    """The same for a solver: where H has no negative entry, H₊ = H, and the conditions are linear."""
    return [Condition("H ≥ 0", s["H"], strict=False, entrywise=True), *_multistable(s, s["H"])]


def _multistable(s: Symbols, H_plus: Matrix) -> list[Condition]:
    G = s["H"] @ s["L"] - H_plus @ s["A+"]
    return [
        Condition("Ω₁ ⪰ 0", s["half"] @ (G + G.T), strict=False),
        Condition("Ω₂ ≥ 0", s["L"] - s["A+"] - G, strict=False, entrywise=True),
    ]


def centred(algebra: Algebra, s: Symbols) -> list[Condition]:
    """‖ΠKΠ‖₂ < 1. The Lyapunov function is ‖ΠS‖², so P is a multiple of I."""
    P, K = s["P"], s["centred K"]
    return [Condition("P ≻ 0", P), Condition("P − (ΠKΠ)ᵀP·ΠKΠ ≻ 0", P - K.T @ P @ K)]
