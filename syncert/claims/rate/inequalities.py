"""The LMIs for delays, noise and entrainment. cvxpy and the checker both read them."""

from syncert.proofs.lmi import Algebra, Condition, Symbols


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
        kept = algebra.blocks(
            [[s["c"] @ Q if i == j else s["zero"] for j in range(len(Qs))] for i, Q in enumerate(Qs)]
        )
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
