"""From lists of edges to a canonical sparse matrix."""

from typing import Any

import numpy as np
from scipy import sparse

from syncert.errors import InputError
from syncert.network.decimals import as_integers, sum_runs
from syncert.types import Floats, Indices, Sparse


def real_numbers(values: Any, what: str) -> Floats:
    """`values` as float64, so that no narrow integer wraps when it is signed."""
    try:
        array = np.asarray(values)
        if array.dtype.kind not in "biufO":
            raise TypeError
        return array.astype(np.float64, copy=False)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{what} should be real numbers, in rows of equal length") from None


def assemble(
    n: int, pre: Indices, post: Indices, weights: Floats, delays: Floats | None = None, *, mean: bool = False
) -> tuple[Sparse, Floats | None]:
    """A[post, pre] with repeated pairs merged exactly, and the delay of each stored entry.

    A merged pair takes its longest delay, so that every bound on the delays covers the unmerged edges too.
    """
    index = np.int32 if max(n, len(weights)) < 2**31 else np.int64
    pre, post = pre.astype(index, copy=False), post.astype(index, copy=False)
    if delays is None and not mean:
        scaled = as_integers(weights)
        whole, power = scaled or (weights, 1)
        matrix = _summed(sparse.coo_array((whole, (post, pre)), shape=(n, n)))
        if scaled or matrix.nnz == len(weights):
            if power != 1:
                matrix.data /= power
            matrix.eliminate_zeros()
            return matrix, None
    if not len(weights):
        return sparse.csr_array((n, n)), None

    pairs = post.astype(np.int64) * n + pre
    order = np.argsort(pairs, kind="stable")
    starts = np.flatnonzero(np.diff(pairs[order], prepend=-1))
    totals = sum_runs(weights[order], starts, mean=mean)
    if delays is not None:
        delays = _longest(weights[order], delays[order], starts)[totals != 0]
    first = order[starts][totals != 0]
    if not len(first):
        return sparse.csr_array((n, n)), None
    return sparse.csr_array((totals[totals != 0], (post[first], pre[first])), shape=(n, n)), delays


def _summed(edges: sparse.coo_array) -> Sparse:
    """Edges that are listed by source fall into columns cheaply, and turning those into rows sorts them."""
    if 8 * np.count_nonzero(np.diff(edges.col[:10_000])) > min(edges.nnz, 10_000):
        return edges.tocsr()
    edges.has_canonical_format = True  # or scipy would sort each column
    matrix = edges.tocsc().tocsr()
    matrix.has_canonical_format = False
    matrix.sum_duplicates()
    return matrix


def _longest(weights: Floats, delays: Floats, starts: Indices) -> Floats:
    longest: Floats = np.maximum.reduceat(delays, starts)
    cancel = (np.maximum.reduceat(weights, starts) > 0) & (np.minimum.reduceat(weights, starts) < 0)
    if (cancel & (np.minimum.reduceat(delays, starts) < longest)).any():
        raise InputError(
            "a pair of cells has both an excitatory and an inhibitory edge, with different delays, so their "
            "weights do not cancel; keep one edge for each pair, or pass --ignore-delays"
        )
    return longest
