"""The cells and edges that carry a gain.

With right and left Perron vectors u and w of abs(K), the edge j → i has the share w_i·abs(K_ij)·u_j/(ρ·wᵀu).
"""

import numpy as np
from scipy import sparse

from syncert.claims.checker import Case, open_case
from syncert.claims.rate.all_pairs import CentredNorm
from syncert.claims.rate.family.bounds import Largest
from syncert.claims.rate.sector import SECTOR, SectorCondition
from syncert.claims.rate.slopes import Radius
from syncert.claims.rate.small_gain import HasLoop
from syncert.models.features import RANGES
from syncert.models.rate.family import RateFamily
from syncert.proofs.gain import Gain
from syncert.runtime.budget import Budget
from syncert.search.memo import Memo
from syncert.search.perron import perron
from syncert.types import Floats, Indices, Mask, Sparse
from syncert.workflows.claim_result import ClaimResult
from syncert.workflows.explanation import LISTED, Loop

_ACCURACY = 1e-4


def loop_gain(claim: ClaimResult) -> float:
    """An upper bound on the gain that the claim needs below 1; infinite if it has none."""
    ends = claim.gain or claim.finding.radius
    return float(ends[1]) if ends else np.inf


def carriers(claim: ClaimResult, budget: Budget, memo: Memo) -> Loop | None:
    network, direction = claim.model.network, claim.direction
    assert network is not None
    obligation = _obligation(claim)
    if isinstance(obligation, CentredNorm) and direction is not None:
        return _ranked(claim.id, _by_witness(obligation.K, direction), network.labels)
    proof = claim.proof or {}
    if isinstance(obligation, SectorCondition):
        radius = Radius.of(obligation.exact, obligation.slopes_over(obligation.limits(proof).x))
        shares = _by_perron(Gain(radius.magnitude, radius.factor), None, budget, {})
        return _ranked(claim.id, shares, network.labels)
    # With no envelope, every cell of a family's sector responds.
    has_shares = isinstance(obligation, HasLoop) or (claim.id == SECTOR.id and "envelope" not in proof)
    if RANGES in claim.model.features and has_shares:
        return _ranked(
            claim.id, shares_among_cells(claim, np.ones(len(network), bool), budget), network.labels
        )
    if not isinstance(obligation, HasLoop):
        return None
    K, cells = obligation.small_gain.loop.K, obligation.small_gain.cells
    if cells is None:
        return _of_differences(claim.id, _by_perron(K, None, budget, memo), network.labels)
    shares = _by_perron(K, None if direction is None else direction[cells], budget, memo)
    return _ranked(claim.id, shares, tuple(network.names(cells)))


def shares_among_cells(claim: ClaimResult, active: Mask, budget: Budget) -> Sparse:
    """The share of each edge [post, pre] in a family's largest gain; with no one loop, among the `active`."""
    family, obligation = claim.model, _obligation(claim)
    assert isinstance(family, RateFamily)
    n = len(family.network)
    if not isinstance(obligation, HasLoop):
        return _by_perron(
            Gain(family.weights.magnitude, Largest(family).bT.where(active, 0)), None, budget, {}
        )
    # The loop of an envelope lists the inhibitory selves after the cells, and they carry none of it.
    shares = sparse.coo_array(_by_perron(obligation.small_gain.loop.K, None, budget, {})[:n, :n])
    cells = obligation.small_gain.cells
    places = np.arange(n) if cells is None else np.flatnonzero(cells)
    return sparse.csr_array((shares.data, (places[shares.row], places[shares.col])), (n, n))


def _obligation(claim: ClaimResult) -> object:
    case = open_case(claim.claim, claim.model)
    return case.obligation if isinstance(case, Case) else None


def _by_perron(K: Gain, witness: Floats | None, budget: Budget, memo: Memo) -> Sparse:
    def enough(lo: float, hi: float) -> bool:
        return hi - lo <= _ACCURACY * lo

    W, d = K.weights.magnitude, K.factor.near
    u = perron(W, d, enough, budget, memo).witness
    # Signs may cancel in the strongest component of abs(K), and then the witness lies in another.
    top = W.components == W.components[np.argmax(u if witness is None else np.abs(witness))]
    d = np.where(top, d, 0.0)
    if not u[top].any():
        u = perron(W, d, enough, budget, {}).witness
    # d∘w is a right Perron vector of diag(d)·Wᵀ.
    return _weighted(perron(W.T, d, enough, budget, {}).witness, W.csr, u)


def _by_witness(K: Gain, x: Floats) -> Sparse:
    """For ‖ΠKΠ‖₂ the singular vectors stand for u and w. An edge that lowers it has a negative share."""
    x = x - x.mean()
    y = K.weights.csr @ x
    return _weighted(y - y.mean(), K.weights.csr, x)


def _weighted(left: Floats, W: Sparse, right: Floats) -> Sparse:
    shares = right[W.indices]
    shares *= W.data
    shares *= np.repeat(left, np.diff(W.indptr))
    if 0 < (total := shares.sum()) < np.inf:
        shares /= total
    else:
        shares[:] = 0
    return sparse.csr_array((shares, W.indices, W.indptr), shape=W.shape)


def _ranked(claim: str, shares: Sparse, labels: tuple[str, ...]) -> Loop | None:
    edges = largest(shares.data)
    pairs = zip(shares.indices[edges], np.searchsorted(shares.indptr, edges, "right") - 1, edges, strict=True)
    named = tuple((labels[pre], labels[post], float(shares.data[k])) for pre, post, k in pairs)
    return Loop(claim, _cells(shares @ np.ones(len(labels)), labels), named) if named else None


def _of_differences(claim: str, shares: Sparse, labels: tuple[str, ...]) -> Loop | None:
    """The states are differences between neighbours, so each gives half its share to either cell."""
    cells = _cells(np.convolve(shares.sum(axis=1), [0.5, 0.5]), labels)
    return Loop(claim, cells, ()) if cells else None


def _cells(shares: Floats, labels: tuple[str, ...]) -> tuple[tuple[str, float], ...]:
    return tuple((labels[k], float(shares[k])) for k in largest(shares))


def largest(shares: Floats) -> Indices:
    """The places of the greatest positive shares. Those that differ only by rounding keep their order."""
    if not len(shares):
        return np.zeros(0, int)
    # The cut of a sample is below the true one, and spares a sort of millions of edges.
    cut = np.sort(shares[:: 1 + len(shares) // 100_000])[-LISTED:][0]
    near = np.flatnonzero(shares > max(cut * (1 - _ACCURACY), 0))
    return near[np.argsort(-np.round(np.log(shares[near]), 3), kind="stable")[:LISTED]]
