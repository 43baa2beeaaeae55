"""A second opinion on one claim's result, in exact arithmetic. Each function yields what is wrong with it."""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np
from flint import arb, fmpq
from scipy.sparse.csgraph import connected_components

from soak import theorems
from soak.activation import HAIR
from soak.rational import Exact, definite, exact, identity, null_vector, radius_below, times
from soak.specimen import Specimen
from syncert import ClaimResult

_HAIR = 1 + Fraction(1, 10**40)
_MOST_WITH_MATRICES = 12
"""Cells. The printed LMI is dense, and up to four times as wide as the network."""


def faults(s: Specimen, found: ClaimResult) -> Iterator[str]:
    applies = theorems.applies(s)
    if applies and s.claim == "envelope" and s.activation == "relu":
        applies = radius_below(theorems.loop(s), Fraction(1))
    if found.status != "inconclusive" and applies != (found.status != "not-applicable"):
        yield f"it is {found.status}, but the hypotheses {'hold' if applies else 'fail'}"
    elif applies and found.status != "inconclusive":
        yield from _AUDITS.get(s.claim, _loop)(s, found)


def _agrees(found: ClaimResult, holds: bool) -> Iterator[str]:
    if holds != (found.status == "certified"):
        yield f"it is {found.status}, but the condition is {holds}"


def _outweighed(s: Specimen, found: ClaimResult) -> Iterator[str]:
    yield from _agrees(found, bool((theorems.ceiling_rows(s) <= 0).all()))


def _multistable(s: Specimen, found: ClaimResult) -> Iterator[str]:
    Omega, steady = theorems.symmetric_loop(s), []
    if definite(Omega, strict=False):
        blocks = connected_components(s.weights > 0, directed=False)[1]
        for cells in (blocks == block for block in set(blocks)):
            u, vector = exact(np.zeros(len(s))), null_vector(Omega[np.ix_(cells, cells)])
            u[cells] = 0 if vector is None else vector
            steady += [cells] * bool(u.any() and (np.maximum(s.A @ u, 0) == u / s.taus).all())
    inhibits = np.array([[(s.weights[np.ix_(a, b)] < 0).any() for a in steady] for b in steady])
    yield from _agrees(found, bool(steady) and bool((inhibits == inhibits.T).all()))


def _all_pairs(s: Specimen, found: ClaimResult) -> Iterator[str]:
    K = theorems.loop(s)
    square = times(K.T, K)
    lo, hi = (bound * bound * identity(len(K)) - square for bound in exact(found.gain))
    yield from _agrees(found, definite(identity(len(K)) - square))
    if definite(lo) or not definite(hi, strict=False):
        yield "the norm is outside its enclosure"
    yield from _near_sync(s, found)


def _near_sync(s: Specimen, found: ClaimResult) -> Iterator[str]:
    if found.status == "certified" and (found.property == "full-sync") != theorems.equal_rows(s):
        yield f"{found.property} does not fit the row sums"


def _envelope(s: Specimen, found: ClaimResult) -> Iterator[str]:
    """Every equilibrium lies in the box, so the image of the box must meet it in every cell."""
    if s.rectified:
        lo, hi = exact(list(found.intervals.values())).T
        up, down = s.excitation, s.A - s.excitation
        least, most = (s.image(up @ a + down @ b + exact(s.input)) for a, b in ((lo, hi), (hi, lo)))
        room = 0 if s.piecewise_linear else HAIR
        if (least > hi + room).any() or (most < lo - room).any() or (lo > hi).any():
            yield "the box holds no equilibrium"


def _loop(s: Specimen, found: ClaimResult) -> Iterator[str]:
    K = theorems.loop(s)
    lo, hi = exact(found.gain or found.details["radius"])
    if ((K > 0).any(axis=0) & (K < 0).any(axis=0)).any():
        yield from _mixed(K, found, lo)
    else:
        yield from one_signed(s, abs(K), found, lo, hi)
    if found.status == "certified" and len(s) <= _MOST_WITH_MATRICES and not matrices_hold(s, found):
        yield "its matrices break the LMI"
    if s.claim in theorems.PATH:
        yield from _near_sync(s, found)


def one_signed(s: Specimen, K: Exact, found: ClaimResult, lo: Fraction, hi: Fraction) -> Iterator[str]:
    """The gain is ρ(K)/√c, and squaring keeps that rational."""
    c, square = s.slack if s.claim in theorems.DELAYED else Fraction(1), times(K, K)
    if radius_below(square, c * lo * lo) or not radius_below(square, c * hi * hi * _HAIR + _HAIR - 1):
        yield "the gain is outside its enclosure"
    proof = found.proof or {}
    if "dual" in proof and s.claim in theorems.DELAYED:
        yield from _noise_witness(s, {name: exact(X) for name, X in proof["dual"].items()}, found)
    elif found.status != "inconclusive" and not (
        "consensus" in proof or (s.claim == "entrainment" and "printed" in proof)
    ):
        yield from _agrees(found, radius_below(square, c))
    if found.rate and not (s.claim == "entrainment" and "printed" in proof):
        K = abs(theorems.loop(s, found.rate))
        late = lateness(s, found.rate)
        if exact(found.rate) * max(theorems.feedback(s)[1]) >= 1 or not radius_below(times(K, K), late):
            yield "the rate is too high"


def _noise_witness(s: Specimen, w: dict[str, Exact], found: ClaimResult) -> Iterator[str]:
    X, Y, U, Z = w["X"], w["Y"], w["U"], times(w["X"], w["X"].T)
    half = times(s.B[:, None] * Y - X / s.taus[:, None], X.T)
    if "T" in w:
        noise = times(w["T"], w["T"].T)
        paid = (
            noise.trace() <= exact(found.details["r"]) * (times(theorems.differences(len(s)), X) ** 2).sum()
        )
    else:
        noise, paid = np.diag((times(exact(s.noise["N"]), X) ** 2).sum(axis=1)), True
    delayed = (s.slack * (U**2).sum(axis=1) <= Z.diagonal()).all()
    driven = ((Y**2).sum(axis=1) <= (times(s.sector * abs(s.A), U) ** 2).sum(axis=1)).all()
    if not (X.any() and paid and delayed and driven and definite(half + half.T + noise, strict=False)):
        yield "the witness against the noise fails"


def _mixed(K: Exact, found: ClaimResult, lo: Fraction) -> Iterator[str]:
    V = exact((found.proof or {})["gain"]["V"]).T
    if lo and not (V.any() and ((times(K, V) ** 2).sum(axis=1) >= lo * lo * (V**2).sum(axis=1)).all()):
        yield "the witness fails"
    if found.status == "not-met" and lo < 1:
        yield "it is not-met with no witness"


def lateness(s: Specimen, rate: float) -> Fraction:
    """At most c = (1 − h₁)·exp(−2εh₂)."""
    slack = Fraction(1) if s.claim == "entrainment" else s.slack  # its delays may grow at any slope
    exponent = 2 * exact(rate) * exact(s.delay.get("max", s.lags.max()))
    if not exponent:
        return slack
    mantissa, power = (-arb(fmpq(exponent.numerator, exponent.denominator))).exp().lower().man_exp()
    return slack * int(mantissa) * Fraction(2) ** int(power)


def matrices_hold(s: Specimen, found: ClaimResult) -> bool:
    """Whether the matrices shown to the user, if there are any, satisfy the paper's inequalities."""
    if not found.matrices:
        return True
    m = {name: exact(X) for name, X in found.matrices.items()}
    B, rate = np.diag(s.B), found.rate if s.claim != "hou-2" and found.rate else 0.0
    if s.claim == "entrainment":
        L, cross = np.diag(1 / s.taus - exact(rate)), m["P"] @ B + s.A.T @ m["Lambda"]
        Omega = np.block([[m["P"] @ L + L @ m["P"], -cross], [-cross.T, 2 * m["Lambda"] / s.lipschitz]])
        return definite(m["P"]) and definite(Omega)
    if s.claim in theorems.DELAYED:
        return _delayed_hold(s, m, B, rate, found.details.get("r"))
    if "consensus" in (found.proof or {}):
        K, R = theorems.loop(s), np.diag(exact((found.proof or {})["consensus"]["R"]))
        G = R - K.T @ R @ K
        return not G.sum(axis=1).any() and definite(G[1:, 1:])
    return printed_holds(s, m["P"], m["Q"], m["R"], rate)


def companion(s: Specimen, rate: float = 0.0) -> tuple[Exact, Exact]:
    """Γ and W of the printed LMI."""
    W, tau = theorems.feedback(s)
    L, zero = np.diag(1 / tau - exact(rate)), 0 * W
    if s.kernel == "exponential":
        return L, W
    return np.block([[zero, -identity(len(W))], [L @ L, 2 * L]]), np.block([[zero, zero], [W, zero]])


def printed_holds(s: Specimen, P: Exact, Q: Exact, R: Exact, rate: float = 0.0) -> bool:
    Gamma, W = companion(s, rate)
    return (
        all(map(definite, (P, Q, R, P @ Gamma + Gamma.T @ P - Q - W.T @ R @ W)))
        and definite(np.block([[Q, -P], [-P, R]]), strict=False)
        and not (R - np.diag(np.diag(R))).any()
    )


def _delayed_hold(s: Specimen, m: dict[str, Exact], B: Exact, rate: float, r: float | None) -> bool:
    P, Lambda, q, C = m["P"], m["Lambda"], m["Q"], s.sector * abs(s.A)
    if r is None:
        N = exact(s.noise["N"])
        noise = N.T @ np.diag(np.diag(P)) @ N
    else:
        M, k1 = theorems.differences(len(s)), exact(np.linalg.eigvalsh(P.astype(float))[-1] * (1 + 1e-14))
        noise = k1 * exact(r) * M.T @ M
    L = np.diag(1 / s.taus - exact(rate))
    return (
        definite(P)
        and (np.diag(m["Omega"]) < 0).all()
        and definite(lateness(s, rate) * q - C.T @ Lambda @ C, strict=False)
        and definite(np.block([[P @ L + L @ P - noise - q, -P @ B], [-B @ P, Lambda]]))
    )


_AUDITS = {
    **dict.fromkeys(theorems.OUTWEIGHED, _outweighed),
    "haddad-2": _multistable,
    "all-pairs": _all_pairs,
    "envelope": _envelope,
}
