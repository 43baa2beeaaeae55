"""Proofs for delays and noise: the sparse row condition first, and a solver only where that falls short."""

from functools import cache

import numpy as np
from scipy import sparse

from syncert.claims.rate.delay_noise import MeanSquare
from syncert.claims.rate.small_gain import Loop
from syncert.network import Weights
from syncert.proofs.proof import Proof
from syncert.proofs.real import above
from syncert.runtime.budget import Budget
from syncert.search import gain, sdp
from syncert.search.attempt import Attempt
from syncert.search.rate import rates, small_gain
from syncert.search.rate.rows import Rows
from syncert.types import Floats, Json, Sparse

_SOLVER_BY_DEFAULT = 24
_SOLVER_FOR_RATES = 8


def search(obligation: MeanSquare, attempt: Attempt) -> None:
    if obligation.noiseless and not attempt.sdp:
        small_gain.search(obligation.small_gain, attempt)
        return
    loop, rated = obligation.small_gain.loop, obligation.h2 is not None
    bounds = small_gain.enclosure(loop.K, attempt)
    proof: Json = {"gain": bounds.proof()}
    if not bounds.hi < 1:
        if not attempt.submit(proof):
            small_gain.at_one(loop.K, bounds, attempt, attempt.submit)
        return
    n = len(loop)
    if attempt.sdp:
        sdp.solvers(*_sides(obligation, printed=True))
    else:
        attempt.submit(proof)
    rows = Rows(obligation, attempt.budget)
    point, rate = rows.best(bounds.hi, improve=rated and attempt.rates)
    if obligation.noiseless and rated:
        rate = small_gain.best_rate(loop, bounds, attempt).get("rate", 0.0)
    if rate > 0 and not attempt.sdp:
        attempt.submit(proof | {"rows": rows.proof(point)} | ({"rate": rate} if rated else {}))
    # The solver can change the status, or for a small network still improve the rate.
    if attempt.certified and not (rated and attempt.rates and (attempt.named or n <= _SOLVER_FOR_RATES)):
        return
    if attempt.certified and n > _SOLVER_BY_DEFAULT:
        return
    sdp.solvers(*_sides(obligation, printed=attempt.sdp))
    attempt.afford(f"the solver on {n:,} cells", by_default=attempt.sdp or n <= _SOLVER_BY_DEFAULT)
    _solve(obligation, proof, rows.proof(point), max(rate, 0.0), attempt)


def _solve(obligation: MeanSquare, proof: Json, rows: Json, assured: float, attempt: Attempt) -> None:
    from scipy.optimize import brentq

    printed, loop = attempt.sdp, obligation.small_gain.loop
    side, dense_side = _sides(obligation, printed=printed)

    @cache
    def margin(rate: float) -> float:
        """The solver's margin, made positive exactly when the checker accepts its matrices."""
        lmi = obligation.lmi(rate) if printed else obligation.reduced(rate)
        units, found = _units(obligation, rate, rows, list(lmi.unknowns)), -1.0
        for answer in sdp.solutions(lmi, units, side, attempt.budget, dense_side):
            matrices = {"printed" if printed else "reduced": {name: answer[name] for name in units}}
            found = answer["margin"]
            if attempt.submit(proof | matrices | ({"rate": rate} if rate else {})):
                return max(found, 1e-12)
            if found < -1e-6:
                attempt.rejection = None
                break  # another solver would only agree
        return min(found, -1e-12)

    if obligation.h2 is None:
        if margin(0.0) < 0:
            _refute(obligation, proof, rows, attempt)
        return
    if not assured and _refute(obligation, proof, rows, attempt):
        return
    # Even without noise, the fastest cell allows no more than this.
    top = min(rates.ceiling(loop), (1 - proof["gain"]["lower"]) / float(loop.tau.near.min()))
    shares = (1 - rates.ACCURACY, 0.99, 0.5) if assured else (1e-2, 1e-6)
    starts = [(assured or top) * share for share in shares]
    low = assured if attempt.certified else next((rate for rate in starts if margin(rate) > 0), 0.0)
    if obligation.noiseless or not (low and attempt.rates):
        return
    # Often the row condition was already as good as the LMI, which one more solve shows.
    if (nudged := low * (1 + 4 * rates.ACCURACY)) < top and margin(nudged) > 0 > margin(top):
        brentq(margin, nudged, top, xtol=1e-300, rtol=3 * rates.ACCURACY, maxiter=40, disp=False)


def _refute(obligation: MeanSquare, proof: Json, rows: Json, attempt: Attempt) -> bool:
    """Offer the solver's multipliers as a witness that the noise is too strong."""
    if obligation.noiseless:
        return False
    lmi = obligation.reduced()
    units = _units(obligation, 0.0, rows, list(lmi.unknowns))
    for answer in sdp.solutions(lmi, units, 2 * len(rows["p"]), attempt.budget):
        _, U, *T, Z = map(sdp.factor, answer["duals"])
        witness = dict(zip("XY", np.split(Z, 2), strict=True)) | {"U": U} | ({"T": T[0]} if T else {})
        if answer["margin"] < 0 and attempt.submit(proof | {"dual": witness}):
            return True
    return False


def _sides(obligation: MeanSquare, *, printed: bool) -> tuple[int, int]:
    """The side of the largest cone, and of its largest dense block."""
    loop = obligation.small_gain.loop
    blocks = loop.weights.edges if printed and not isinstance(obligation.noise, Weights) else 0
    # Clarabel splits Ω₇ into a block for each edge, which together cost what one cone of this side does.
    return len(loop) * max(2, blocks), int(len(loop) * (16 + 2 * blocks) ** 0.25)


def _units(obligation: MeanSquare, rate: float, rows: Json, names: list[str]) -> dict[str, Floats]:
    p, lambdas, q = diagonals(obligation, rate, rows)
    decay = p / obligation.exact.tau.near
    edges = max(1, sum(name.startswith("Q") for name in names))
    known = {"P": p, "Lambda": lambdas, "q": q + decay / 10, "R": decay, "k1": np.full(len(p), p.max())}
    return {name: known.get(name, (q + decay / 10) / np.sqrt(edges)) for name in names}


def gain_at(loop: Loop, rate: float, proof: Proof) -> float:
    """The bound on the gain at `rate` that an accepted proof holds."""
    if rate and "at_rate" in proof:
        return float(proof["at_rate"]["upper"])
    return above(loop.growth(rate) * proof["gain"]["upper"]) if rate else float(proof["gain"]["upper"])


def quiet_rows(obligation: MeanSquare, rate: float, proof: Proof) -> Json:
    """Without noise, the vectors of one scaling of K satisfy the row condition."""
    loop = obligation.small_gain.loop
    whole = gain.one_scaling(loop.at(rate), gain_at(loop, rate, proof), Budget())
    return {"p": whole["w"] / whole["u"] / (1 / loop.tau.near - rate), "u": whole["u"]}


def diagonals(obligation: MeanSquare, rate: float, rows: Proof) -> tuple[Floats, Floats, Floats]:
    """The diagonals of P, Λ and ΣQ_m that a row proof stands for."""
    loop, b = obligation.small_gain.loop, obligation.exact.b.near
    p, u = np.asarray(rows["p"]), np.asarray(rows["u"])
    drive = loop.drive.near * loop.delay_factor(rate)
    gathered = drive * loop.weights.product(u) / u
    coupling = gathered + loop.weights.csr.T @ (p * u * drive) / (p * u)
    room = 2 * (1 / loop.tau.near - rate) - coupling - Rows(obligation, Budget()).noise(p) / p
    # A share of each row's room goes to Λ and to q, so that every condition holds strictly.
    room = np.where(room > 0, room, 0.01 / loop.tau.near)
    return p, p * b * b / (gathered + room / 4), p * (coupling - gathered + room / 4)


def assembled(obligation: MeanSquare, rate: float, P: Sparse, Lambda: Sparse, Q: Sparse) -> Json:
    """With the least R that [[R, −PB], [−BP, Λ]] ⪰ 0 allows, and Ω₈. Q stands for ΣQ_m."""
    diag, exact, n = sparse.diags_array, obligation.exact, P.shape[0]
    R = P @ diag(exact.b.near**2 / Lambda.diagonal()) @ P * (1 + 1e-12)
    if isinstance(obligation.noise, Weights):
        noise = obligation.noise.csr.T @ diag(P.diagonal()) @ obligation.noise.csr
    else:
        eye = sparse.eye_array
        M = eye(n - 1, n) - eye(n - 1, n, k=1) if n > 1 else sparse.csr_array((1, 1))
        k1 = P.diagonal().max() if P.count_nonzero() == n else np.linalg.eigvalsh(P.toarray())[-1]
        noise = k1 * obligation.noise * (M.T @ M)
    L = diag(1 / exact.tau.near - rate)
    return {"P": P, "Q": Q, "R": R, "Lambda": Lambda, "Omega": -(P @ L) - L @ P + noise + R + Q}
