"""Extreme eigenvectors, and bounds just beyond their eigenvalues for the checker to prove."""

import warnings
from collections.abc import Callable

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import reverse_cuthill_mckee
from scipy.sparse.linalg import ArpackError, LinearOperator, eigsh, lobpcg

from syncert.proofs.eigenpairs import eigenpairs
from syncert.proofs.inertia import factorise
from syncert.proofs.proof import Proof
from syncert.proofs.spectrum import Extreme
from syncert.runtime.budget import Budget
from syncert.types import Floats

_MOST_WORK = 1e11
_QUICK_WORK = 1e8


def work(extreme: Extreme) -> float:
    """A rough count of the operations in one factorisation: that of a band ordering."""
    if extreme.dense:
        return len(extreme) ** 3 / 3
    order = reverse_cuthill_mckee(extreme.mid, symmetric_mode=True)
    banded = sparse.csr_array(extreme.mid[order][:, order] + sparse.eye_array(len(extreme)))
    widths = np.arange(len(extreme)) - np.minimum.reduceat(banded.indices, banded.indptr[:-1])
    return float(np.square(widths, dtype=float).sum())


def costly(extreme: Extreme) -> bool:
    return work(extreme) > _MOST_WORK


def rough(extreme: Extreme) -> Proof:
    """A proof that needs no factorisation. Only one end of its enclosure, the Rayleigh quotient, is tight."""
    return {"bound": extreme.sign * extreme.floor, "vector": _scaled(extreme, _descend(extreme))}


def sharp(extreme: Extreme, budget: Budget) -> Proof:
    """A proof whose two ends are as close as rounding allows."""
    quick = work(extreme) < _QUICK_WORK
    vector = eigenvector(extreme) if quick else budget.call(eigenvector, extreme)
    value = quotient(extreme, vector)
    margin = max(1e-8 * abs(value), 1e-14 * extreme.size * (len(extreme) if extreme.dense else 1))
    while not extreme.at_least(value - margin):
        budget.check()
        margin *= 30
    return {"bound": extreme.sign * max(value - margin, extreme.floor), "vector": vector}


def quotient(extreme: Extreme, vector: Floats) -> float:
    return float(vector @ (extreme.mid @ vector) / (vector @ vector))


def eigenvector(extreme: Extreme) -> Floats:
    """For the least eigenvalue, with entries of at most 1."""
    B = extreme.constants
    if extreme.dense:
        mean = B @ B.T * extreme.parts / len(extreme)
        projected = _centred(extreme, _centred(extreme, extreme.mid.toarray()).T)
        return _scaled(extreme, eigenpairs(projected + 2 * extreme.size * mean, 0, 0)[1])
    operator = LinearOperator(extreme.mid.shape, _inverse(extreme), dtype=float)
    try:
        return _scaled(extreme, eigsh(operator, 1, v0=_start(extreme)[:, 0], tol=1e-9, maxiter=200)[1])
    except ArpackError:
        return _scaled(extreme, _descend(extreme))


def _inverse(extreme: Extreme) -> Callable[[Floats], Floats]:
    """Of the matrix shifted to just below its spectrum, on the vectors orthogonal to the constants."""
    shift = extreme.floor - 1e-10 * extreme.size
    solve, B = factorise(extreme.mid - shift * sparse.eye_array(len(extreme))).solve, extreme.constants
    solved = solve(B) if extreme.parts else B
    correction = solved @ np.linalg.inv(B.T @ solved)

    def apply(u: Floats) -> Floats:
        x = solve(_centred(extreme, u))
        return _centred(extreme, x - correction @ (B.T @ x))

    return apply


def _descend(extreme: Extreme) -> Floats:
    constants = extreme.constants if extreme.parts else None
    with warnings.catch_warnings():
        # Any vector gives a bound, converged or not.
        warnings.simplefilter("ignore", UserWarning)
        found: Floats = lobpcg(extreme.mid, _start(extreme), Y=constants, largest=False, maxiter=150)[1]
    return found


def _start(extreme: Extreme) -> Floats:
    return _centred(extreme, np.random.default_rng(0).standard_normal((len(extreme), 1)))


def _centred(extreme: Extreme, u: Floats) -> Floats:
    B = extreme.constants
    return np.asarray(u - B @ (B.T @ u) * (extreme.parts / len(extreme)))


def _scaled(extreme: Extreme, column: Floats) -> Floats:
    u = _centred(extreme, column[:, 0])
    return np.asarray(u / np.abs(u).max())
