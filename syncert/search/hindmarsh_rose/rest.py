"""Tests of the stability of rest: the cheapest that settles each equilibrium."""

import warnings
from collections.abc import Iterator

import numpy as np
from scipy import linalg

from syncert.claims.hindmarsh_rose.equilibrium import LARGEST_FULL, Equilibrium
from syncert.claims.hindmarsh_rose.rest import Rest
from syncert.errors import ProofError, Undecided
from syncert.proofs.proof import Proof
from syncert.search.attempt import Attempt
from syncert.search.bisection import bisect, to_digits
from syncert.types import Floats, Json

LARGEST_BY_DEFAULT = 100
"""The most cells for which the whole Jacobian is tested unasked."""

_UNTESTED = {"method": "none"}


def search(rest: Rest, attempt: Attempt) -> None:
    model = rest.coupling.model
    for full in (False, True):
        tests = [_test(rest, point, model.sigma, full=full) or _UNTESTED for point in rest.equilibria]
        attempt.budget.check()
        least = _least(rest, attempt, full=full)
        if attempt.submit({"tests": tests} | ({"least": least} if least else {})) or full:
            return
        if len(model.network) > LARGEST_FULL:
            why = f"only the whole Jacobian could tell, and it is built for at most {LARGEST_FULL} cells"
            raise Undecided(why, "memory")
        attempt.afford("the whole Jacobian", by_default=len(model.network) <= LARGEST_BY_DEFAULT)


def matrices(rest: Rest, proof: Proof) -> dict[str, Floats]:
    for point, test in zip(rest.equilibria, proof["tests"], strict=True):
        if rest.stable(point, rest.coupling.model.sigma, test):
            return {"P": np.array(test["P"])} if "P" in test else {}
    return {}


def _test(rest: Rest, point: Equilibrium, sigma: float, *, full: bool) -> Json | None:
    """The first test that the checker finds decisive."""
    for test in _candidates(rest, point, sigma, full=full):
        try:
            rest.stable(point, sigma, test)
        except (ProofError, Undecided):
            continue
        return test
    return None


def _candidates(rest: Rest, point: Equilibrium, sigma: float, *, full: bool) -> Iterator[Json]:
    yield {"method": "cubic"}
    J, radius = point.disc(rest.coupling, sigma)
    e = np.eye(3, 1)
    for slack in (1e-4, 1e-7, 1e-10):
        try:
            P = linalg.solve_continuous_are(J.mid, e, radius.hi**2 * e @ e.T + slack * np.eye(3), -np.eye(1))
        except ValueError:
            continue
        yield {"method": "disc", "P": (P + P.T) / 2}
    if full and (M := point.jacobian(rest.coupling, sigma)).finite:
        with warnings.catch_warnings():
            # An eigenvalue on the imaginary axis only spoils the proposal.
            warnings.simplefilter("ignore", RuntimeWarning)
            P = linalg.solve_continuous_lyapunov(M.mid.T, -np.eye(len(M)))
        yield {"method": "lyapunov", "P": (P + P.T) / 2}


def _least(rest: Rest, attempt: Attempt, *, full: bool) -> Json | None:
    """A test that shows rest stable at the least σ that we can find."""
    found = []
    for index, point in enumerate(rest.equilibria):
        if point.unstable_in_synchrony():
            continue
        sigma = _stabilising(rest, point, attempt) if full else 0.0
        test = None if sigma is None else _test(rest, point, sigma, full=full)
        if sigma is not None and test and rest.stable(point, sigma, test):
            found.append({"sigma": sigma, "equilibrium": index, **test})
    return min(found, key=lambda test: test["sigma"], default=None)


def _stabilising(rest: Rest, point: Equilibrium, attempt: Attempt) -> float | None:
    """The first σ, to three digits, at which all modes decay, scanning upwards by factors of four."""
    coupling, e = rest.coupling, np.eye(3, 1)
    G, J = coupling.model.G.toarray(), point.disc(coupling, 0.0)[0].mid
    chemical = float(point.beta) * coupling.A.toarray() if coupling.k else 0 * G

    def stable(sigma: float) -> bool:
        attempt.budget.check()
        modes = linalg.eigvals(sigma * G + chemical)
        return bool(np.linalg.eigvals(J + modes[:, None, None] * (e @ e.T)).real.max() < -1e-7)

    if not (np.isfinite(G).all() and np.isfinite(J).all() and np.isfinite(chemical).all()):
        return None
    if stable(0.0):
        return 0.0
    scan = (float(f"{x:.3g}") for x in 4.0 ** np.arange(-6, 12) / np.abs(G).max() if np.isfinite(x))
    first = next(filter(stable, scan), None)
    return None if first is None else bisect(stable, first, 0.0, to_digits(3))[0]
