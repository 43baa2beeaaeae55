"""What `equilibrium` and a refutation assert, stated a second time, in fractions. Functions yield faults.

The checker pays for a range of slopes with multipliers. This takes every corner of that range instead, and
solves for the equilibrium itself: exactly under piecewise linear f, and otherwise to some 50 digits.
"""

from collections.abc import Iterator
from fractions import Fraction
from itertools import product
from typing import Any

import numpy as np

from soak.activation import HAIR
from soak.rational import Exact, definite, exact, identity, solve, times
from soak.specimen import Specimen
from syncert import ClaimResult


def solved(s: Specimen, S: Exact) -> Exact | None:
    """The equilibrium near S, by Newton's method. Under piecewise linear f it ends on the exact one."""
    for _ in range(12):
        x = s.A @ S + exact(s.input)
        residual = s.image(x) - S
        if max(abs(residual)) <= (0 if s.piecewise_linear else HAIR**2 * 10**30):
            return S
        slopes = s.slopes(x)
        step = solve(identity(len(s)) - (s.bT * slopes)[:, None] * s.A, residual)
        S = S + (residual if step is None else step)
        S = S if s.piecewise_linear else np.array([Fraction(round(value * 10**90), 10**90) for value in S])
    return None


def jacobian(s: Specimen, slopes: Exact, A: Exact | None = None) -> Exact:
    """In the state S, or (S, τu); with only the weights A, if they are given."""
    L, loop = np.diag(1 / s.taus), (slopes * s.bT / s.taus)[:, None] * (s.A if A is None else A)
    return loop - L if s.kernel == "exponential" else np.block([[-L, L], [loop, -L]])


def faults(s: Specimen, found: ClaimResult) -> Iterator[str]:
    proof, entry = found.proof or {}, found.to_json()
    states = []
    for own, said in zip(proof.get("equilibria", ()), entry.get("equilibria", ()), strict=True):
        centre = exact(own["state"])
        S = solved(s, centre)
        if S is None or max(abs(S - centre)) > exact(said["error"]) + HAIR:
            yield "no equilibrium lies within the stated error"
            continue
        states.append(S)
        drives = zip(s.activations, s.A @ S + exact(s.input), s.bT, strict=True)
        if said["active"] > sum(bT != 0 and not f.vanishes(x) for f, x, bT in drives):
            yield "too many cells are said to be active"
        if said["stable"] is not None:
            yield from _verdict(s, S, own, said["stable"], said["rate"] or 0.0)
        if said["basin"]:
            yield from _basin(s, S, own.get("basin", own) | {"state": own["state"]}, exact(said["basin"]))
    if len({tuple(S) for S in states}) < len(states):
        yield "two of the equilibria are the same"
    for box in proof.get("boxes", ()):
        yield from trapping(s, exact(box["lo"]), exact(box["hi"]))


def _verdict(s: Specimen, S: Exact, proof: Any, stable: bool, rate: float) -> Iterator[str]:
    centre, reach, epsilon = s.A @ exact(proof["state"]) + exact(s.input), exact(proof["reach"]), exact(rate)
    if (abs(s.A @ S + exact(s.input) - centre) >= reach).any():
        yield "the equilibrium is beyond the reach"
    ranges = s.slope_ranges(centre - reach, centre + reach)
    if "u" in proof:
        u, kept = exact(proof["u"]), 1 - epsilon * s.taus
        Ku = np.array([max(-k1, k2) for k1, k2 in ranges]) * s.bT * (abs(s.A) @ u)
        holds = (kept > 0).all() and (Ku < kept ** (1 + (s.kernel == "alpha")) * u).all()
        if not (stable and holds) or (s.delay and rate):
            yield "the radius does not give this verdict"
        return
    P = exact(proof["P"])
    steepest = np.array([max(-k1, k2) for k1, k2 in ranges])
    for slopes in map(np.array, product(*(set(ends) for ends in ranges))):
        delayed = "alpha" in proof
        half = (
            _with_delays(s, proof, slopes, steepest)
            if delayed
            else times(P, jacobian(s, slopes)) + epsilon * P
        )
        if not definite(-half - half.T):
            yield "the form does not fall at some corner of the slopes"
            return
    if (s.delay and ("alpha" not in proof or rate)) or definite(P) != stable:
        yield f"it is said to be {'stable' if stable else 'unstable'}, but P or a delay says otherwise"


def _with_delays(s: Specimen, proof: Any, slopes: Exact, steepest: Exact) -> Exact:
    """Half of V′ as a form in the state, at the worst that each delayed edge could carry."""
    P, alpha, beta = (exact(proof[key]) for key in ("P", "alpha", "beta"))
    late = s.lags > 0
    half = times(P, jacobian(s, slopes, s.A * ~late))
    for i, j in np.argwhere(late):
        # Any weight on the edge's integral makes a V, so a short one is taken, to keep this quick.
        weight = Fraction(float(steepest[i] * abs(s.A[i, j]) / (beta[i] * alpha[j] * s.slack)))
        push = P[:, len(P) - len(s) + i] * (slopes[i] * s.bT[i] / s.taus[i] * s.A[i, j])
        if push.any():
            half += np.outer(push, push) * _at_least(1 / (2 * weight * s.slack))
        half[j, j] += weight / 2
    return half


def _at_least(x: Fraction) -> Fraction:
    return Fraction(np.nextafter(float(x), np.inf))


def _basin(s: Specimen, S: Exact, proof: Any, radius: Fraction) -> Iterator[str]:
    yield from _verdict(s, S, proof, True, 0.0)
    room = exact(proof["reach"]) - abs(s.A @ (S - exact(proof["state"])))
    if "u" in proof:
        u = exact(proof["u"])
        fits = (radius / min(u) * (abs(s.A) @ u) <= room).all()
    else:
        P = exact(proof["P"])
        rows = np.hstack([s.A, 0 * s.A])[:, : len(P)]
        levels = [h * h / (c @ solve(P, c)) for c, h in zip(rows, room, strict=True) if c.any()]
        fits = not levels or definite(min(levels) * identity(len(P)) - radius * radius * P, strict=False)
    if not fits:
        yield "the basin goes beyond the reach"


def trapping(s: Specimen, lo: Exact, hi: Exact) -> Iterator[str]:
    up, down = s.excitation, s.A - s.excitation
    least, most = (s.image(up @ a + down @ b + exact(s.input)) for a, b in ((lo, hi), (hi, lo)))
    if s.activation == "swish" or (lo > hi).any() or (lo > least + HAIR).any() or (hi < most - HAIR).any():
        yield "a box does not trap"


def refutation_faults(s: Specimen, found: ClaimResult) -> Iterator[str]:
    for false in found.finding.refutations:
        if false.witness == "unstable equilibrium":
            holds = not s.delay and any(said["stable"] is False for said in found.to_json()["equilibria"])
        else:
            holds = keeps_apart(s, false)
        if not holds:
            yield f"its counter-example does not refute {false.property}"


def keeps_apart(s: Specimen, false: Any) -> bool:
    """Whether a counter-example's bounds keep its cells as far apart as it says."""
    (lo, hi), *other = (exact(box) for box in false.boxes)
    cells, distance = list(false.cells), exact(false.distance)
    if false.property in ("entrainment", "global-stability"):
        (i,), (least, most) = cells, other[0]
        return bool(0 < distance <= max(lo[i] - most[i], least[i] - hi[i]))
    if false.property == "excitatory-silence":
        return bool(s.E[cells].all() and 0 < distance <= max(lo[cells[0]], -hi[cells[0]]))
    apart = 0 < distance <= lo[cells[0]] - hi[cells[1]] and exact(false.gap or 0) <= distance
    return bool(apart and (false.property != "partial-sync" or not s.I2[cells].any()))
