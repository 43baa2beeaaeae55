"""Anderson's acceleration of a fixed-point iteration. On a linear map it converges as GMRES does."""

from collections.abc import Callable, Iterator

import numpy as np

from syncert.types import Floats

_DEPTH = 8


def accelerated(step: Callable[[Floats], Floats], x: Floats) -> Iterator[tuple[Floats, Floats]]:
    """Ever better guesses at x = step(x), each with its image. It ends only if they overflow."""
    moves, changes = np.zeros((2, _DEPTH, x.size))
    gram, kept, least = np.zeros((_DEPTH, _DEPTH)), 0, np.inf
    last: tuple[Floats, Floats] | None = None
    while True:
        image = step(x).ravel()
        residual = image - x.ravel()
        size = float(residual @ residual)
        if not np.isfinite(size):
            return
        yield x, image.reshape(x.shape)
        if last is None or size > 100 * least:
            kept, least = 0, size  # what was learnt on the other side of a kink misleads
        else:
            slot = kept % _DEPTH
            moves[slot], changes[slot] = image - last[0], residual - last[1]
            length = np.linalg.norm(changes[slot]) or 1.0
            moves[slot] /= length
            changes[slot] /= length
            gram[slot] = gram[:, slot] = changes @ changes[slot]
            kept += 1
        last, least, m = (image, residual), min(least, size), min(kept, _DEPTH)
        weights = np.linalg.solve(gram[:m, :m] + 1e-12 * np.eye(m), changes[:m] @ residual)
        x = (image - weights @ moves[:m]).reshape(x.shape)
