"""A large sparse product on several cores. Each row is summed as on one core, so the bits are the same."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
from scipy import sparse

from syncert.threads import allowed_threads
from syncert.types import Floats, Sparse

_EDGES_A_THREAD = 1_000_000


def product(csr: Sparse, x: Floats) -> Floats:
    """For a square matrix."""
    if not x.any():
        return np.zeros(x.shape)
    if csr.nnz < 2 * _EDGES_A_THREAD or (count := min(allowed_threads(), csr.nnz // _EDGES_A_THREAD)) == 1:
        return np.asarray(csr @ x)

    def rows(first: int, last: int) -> Floats:
        # scipy's slices and its constructor would copy the entries.
        part, span = sparse.csr_array((last - first, csr.shape[1])), slice(*csr.indptr[[first, last]])
        part.data, part.indices = csr.data[span], csr.indices[span]
        part.indptr = csr.indptr[first : last + 1] - span.start
        return np.asarray(part @ x)

    cuts = csr.indptr.searchsorted(np.arange(1, count) * csr.nnz // count).tolist()
    with ThreadPoolExecutor(count) as pool:
        return np.concatenate(list(pool.map(rows, [0, *cuts], [*cuts, csr.shape[0]])))
