"""`sector` stated a second time, in fractions, on driven models at the last scale that it certifies."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from itertools import product
from typing import Any

import numpy as np

import syncert
from soak import draws, second_checker, theorems
from soak.activation import HAIR
from soak.equilibria.statement import solved
from soak.rational import Exact, definite, exact, identity, radius_below, solve
from soak.specimen import Specimen
from soak.trial import FAR, Trial, reopened, simulated
from syncert import ClaimResult, minicheck
from syncert.claims.goal import Goal

GROUP = "sector"
_MOST_PATTERNS = 128


def draw(number: int, *, shaped: bool = False) -> Specimen:
    """Between a scale at which the plain radius serves and one 2, 4 or 16 times as large."""
    rng = np.random.default_rng(number)
    s = draws.dynamics(rng, "entrainment", draws.FAMILIES[number % len(draws.FAMILIES)])
    s = draws.reshaped(rng, s) if shaped else s
    if rng.random() < 0.6:
        s = replace(s, kernel="exponential", delay={})
    gain = np.abs(np.linalg.eigvals(theorems.loop(s).astype(float))).max()
    good = 0.9 / gain if 1e-30 < gain < 1e30 else 1.0
    bad = good * draws.pick(rng, (2, 4, 16))
    for _ in range(3):
        middle = float(f"{(good * bad) ** 0.5:.3g}")
        certified = syncert.verify(replace(s, scale=middle).model(), "sector").certified
        good, bad = (middle, bad) if certified else (good, middle)
    return replace(s, scale=float(draws.pick(rng, (good, good, good, bad))))


def trials(seed: int, number: int, *, simulate: bool = True, shaped: bool = False) -> list[Trial]:
    s = draw(number, shaped=shaped)
    result = syncert.verify(s.model(), ["envelope", "sector"])
    found = result["sector"]
    problems = [*faults(s, found), *reopened(result), *second_checker.compare(result)[1]]
    outcome = simulated(result, seed, problems) if simulate and found.status == "certified" else None
    if number % 3 == 0:
        problems += _under_waves(s, seed, simulate)
    # The claim has no sharp boundary, so only a model that the plain radius settles must be decided.
    far = radius_below(theorems.loop(s), 1 - exact(FAR).item())
    return [
        Trial(seed, "sector", str(found.status), far, outcome, None, tuple(problems), GROUP, cells=len(s))
    ]


def _under_waves(s: Specimen, seed: int, simulate: bool) -> list[str]:
    """What is wrong with the result once each input swings about its value."""
    omega = float(1 / s.tau.max())
    waves = [
        {"form": "sinusoid", "offset": v, "amplitude": 0.5, "omega": omega, "phase": k}
        for k, v in enumerate(s.input.tolist())
    ]
    result = syncert.verify(s.model().with_values({"input": waves}), "sector")
    found, problems = result["sector"], reopened(result)
    if found.status != "certified":
        return problems
    lmi = (found.proof or {}).get("lmi")
    if found.property != "entrainment" or (lmi and "Theta" in lmi):
        problems.append("it takes a varying input for a constant one")
    if lmi and not form_is_negative(s, lmi, exact(found.rate or 0.0).item()):
        problems.append("its LMI fails under a varying input")
    if simulate:
        simulated(result, seed, problems)
    return problems


def faults(s: Specimen, found: ClaimResult) -> Iterator[str]:
    proof = found.proof or {}
    if found.status == "not-met":
        enveloped = s.activation != "relu" or radius_below(s.bT[:, None] * s.excitation, Fraction(1))
        if (s.activation != "swish" and enveloped) or radius_below(theorems.loop(s), Fraction(1)):
            yield "it is not-met, but there is an envelope, or the radius is below 1"
    if found.status != "certified":
        return
    rate = exact(found.rate or 0.0).item()
    if "lmi" in proof and not form_is_negative(s, proof["lmi"], rate):
        yield "its LMI fails"
    if found.matrices and not form_is_negative(s, found.matrices, Fraction()):
        yield "its matrices break the LMI"
    if found.matrices and not syncert.check_matrices(s.model(), "sector", found.matrices):
        yield "its own matrices are refused"
    if s.rectified and "lmi" not in proof:
        yield from _radius(s, found, rate)
    if s.activation == "rectified-tanh" and found.intervals:
        yield from _holds_its_equilibrium(s, found)
    if s.piecewise_linear and (3 if s.activation == "saturating" else 2) ** len(s) <= _MOST_PATTERNS:
        yield from _one_equilibrium(s, found, rate)


def form_is_negative(s: Specimen, given: Mapping[str, Any], rate: Fraction) -> bool:
    """The circle and Popov form, with u itself as a variable wherever k₁ < k₂."""
    n = len(s)
    m = {name: exact(np.diag(X) if np.ndim(X) == 1 else X) for name, X in given.items()}
    P, Lambda, Theta, K1, K2 = m["P"], m["Lambda"], m.get("Theta", 0 * identity(n)), m["K1"], m["K2"]
    free = np.diag(K1) < np.diag(K2)
    state = exact(np.eye(n, n + free.sum()))
    y = s.A @ state
    u = np.where(free[:, None], np.hstack([0 * identity(n), identity(n)[:, free]]), K1 @ y)
    flow = s.B[:, None] * u - state / s.taus[:, None]
    form = state.T @ P @ flow + u.T @ Theta @ s.A @ flow + (u - K1 @ y).T @ Lambda @ (K2 @ y - u)
    form = form + rate * (state.T @ P @ state + u.T @ Theta @ (2 * y - u / s.lipschitz))
    return definite(P) and Lambda.min() >= 0 and Theta.min() >= 0 and definite(-form - form.T)


def _radius(s: Specimen, found: ClaimResult, rate: Fraction) -> Iterator[str]:
    steepest, proof = s.lipschitz[:, 0], found.proof or {}
    if "steps" in proof.get("envelope", {}):
        lo, hi = _envelope(s, found)
        up, down, v = s.excitation, s.A - s.excitation, exact(s.input)
        least, most = up @ lo + down @ hi + v, up @ hi + down @ lo + v
        if s.piecewise_linear:
            below_top = least <= exact(s.f_max) if s.activation == "saturating" else True
            steepest = steepest * ((most >= 0) & below_top)
        else:
            steepest = np.array([k2 for _, k2 in s.slope_ranges(least, most)])
    slower = 1 - rate * s.taus
    if slower.min() <= 0 or not radius_below((s.bT * steepest / slower)[:, None] * abs(s.A), Fraction(1)):
        yield "the radius is not below 1 at its rate"


def _envelope(s: Specimen, found: ClaimResult) -> tuple[Exact, Exact]:
    """The second checker's, which lies inside the first one's; or else the first one's, on trust."""
    if s.piecewise_linear and s.form == "synaptic" and len(set(s.activations)) == 1:
        document = syncert.Result(found.model, Goal("rate"), (found,)).certificate.to_json()
        lo, hi = minicheck.Model(document["model"]).box(document["claims"][0]["proof"]["envelope"])
        return exact(lo), exact(hi)
    lo, hi = exact(list(found.intervals.values())).T
    return lo, hi


def _holds_its_equilibrium(s: Specimen, found: ClaimResult) -> Iterator[str]:
    lo, hi = exact(list(found.intervals.values())).T
    S = solved(s, (lo + hi) / 2)
    # From the middle of a wide box Newton's method may find nothing, which shows nothing.
    if S is not None and ((S < lo - HAIR) | (S > hi + HAIR)).any():
        yield "the equilibrium is outside its interval"


def _one_equilibrium(s: Specimen, found: ClaimResult, rate: Fraction) -> Iterator[str]:
    states = dict(_equilibria(s))
    if len(states) != 1:
        yield f"it has {len(states)} equilibria"
        return
    ((state, slopes),) = states.items()
    for S, (lo, hi) in zip(state, found.intervals.values(), strict=bool(found.intervals)):
        if not exact(lo) <= S <= exact(hi):
            yield "the equilibrium is outside its interval"
    if s.kernel == "exponential" and not s.delay and slopes is not None and len(s) <= 4:
        J = (s.B * slopes)[:, None] * s.A - np.diag(1 / s.taus - rate)
        one = identity(len(s))
        X = solve(np.kron(J.T, one) + np.kron(one, J.T), -one.ravel())  # Lyapunov's equation
        if X is None or not definite(X.reshape(J.shape)):
            yield "the Jacobian does not decay at its rate"


def _equilibria(s: Specimen) -> Iterator[tuple[tuple[Fraction, ...], Exact | None]]:
    """Every isolated one, by trying each cell on each piece of f. The slopes are None on a kink."""
    top, v = np.array([f.top for f in s.activations]), exact(s.input)
    for pattern in map(np.array, product(range(3 if top.any() else 2), repeat=len(s))):
        slopes, offsets = exact(pattern == 1), exact(pattern == 2) * top
        S = solve(identity(len(s)) - (s.bT * slopes)[:, None] * s.A, s.bT * (slopes * v + offsets))
        if S is not None and (s.image(x := s.A @ S + v) == S).all():
            yield tuple(S), None if ((x == 0) | (x == top)).any() else slopes
