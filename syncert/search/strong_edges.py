"""Iterations on a large network that spend their cheap steps on its strongest edges.

Synapse counts are heavy-tailed. A few edges then make the slow modes of an iteration, and the rest act almost
like a mean field. So after each full product, some steps that update only what the strong edges carry gain
as much as several full ones.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import sparse

from syncert.network import Weights
from syncert.search.memo import Memo, Store
from syncert.types import Floats

LARGE = 500_000
"""With fewer edges, a step on the strong ones is mostly overhead."""
_SHARE, _STEPS, _SAMPLE, _PIECE = 0.03, 5, 20_000, 1 << 16
_STRONG = Store[Weights, Any]()


def strong_edges(W: Weights, memo: Memo) -> sparse.coo_array | None:
    """The strongest few entries of W; None unless they hold most of its sum of squares."""
    if W.edges < LARGE or W.edges < 20 * len(W):
        return None
    known = _STRONG.within(memo)
    if W not in known:
        known[W] = _strongest(W)
    return known[W]


def _strongest(W: Weights) -> sparse.coo_array | None:
    csr = W.csr
    sample = np.abs(csr.data[:: W.edges // _SAMPLE])
    least = np.quantile(sample, 1 - _SHARE)
    if not np.linalg.norm(sample[sample > least]) > np.linalg.norm(sample[sample <= least]):
        return None
    starts = range(0, W.edges, _PIECE)
    kept = np.concatenate([k + np.flatnonzero(np.abs(csr.data[k : k + _PIECE]) > least) for k in starts])
    # Most rows hold none or a few, which a loop over entries handles faster than one over rows.
    return sparse.csr_array(
        (csr.data[kept], csr.indices[kept], kept.searchsorted(csr.indptr)), csr.shape
    ).tocoo()


def relaxed(
    x: Floats,
    drive: Floats,
    respond: Callable[[Floats], Floats],
    change: Callable[[Floats], Floats] | None,
    steps: int = _STEPS,
) -> Floats:
    """A better guess at x = respond(drive(x)). `change` is what the strong edges make of a change in x."""
    guess = respond(drive)
    if change is not None:
        for _ in range(steps):
            guess = respond(drive + change(guess - x))
    return guess
