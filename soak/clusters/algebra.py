"""Partitions and norms in fractions, for the second statements of both claims about clusters."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import product
from math import isqrt

import numpy as np
from numpy.typing import NDArray

from soak.rational import Exact, definite, exact, identity

Labels = NDArray[np.int64]
ROOM = 1 + Fraction(1, 10**9)
"""The bounds here are irrational numbers rounded up, so a figure may fall short of one by this factor."""


def labels_of(clusters: Sequence[Sequence[str]], n: int) -> Labels:
    """From the lists that a result shows, of cells named 1 to n. Lone cells come last."""
    labels = len(clusters) + np.arange(n)
    for c, cells in enumerate(clusters):
        labels[[int(cell) - 1 for cell in cells]] = c
    return np.unique(labels, return_inverse=True)[1]


def indicator(labels: Labels) -> Exact:
    """H."""
    return exact(labels[:, None] == np.unique(labels))


def projection(labels: Labels) -> Exact:
    """Π."""
    H = indicator(labels)
    return np.asarray(identity(len(labels)) - (H / H.sum(axis=0)) @ H.T)


def root(square: Fraction) -> Fraction:
    """At least √square, and within a part in 10³⁰ of it."""
    p, q = square.numerator, square.denominator
    return Fraction(isqrt(p * q * 10**60) + 1, q * 10**30) if p else Fraction()


def norm(X: Exact) -> Fraction:
    """At least ‖X‖₂, and within a part in 10¹² of it."""
    bound: Fraction = exact(np.linalg.norm(X.astype(float), 2) * (1 + 1e-12)).item()
    if not definite(bound**2 * identity(X.shape[1]) - X.T @ X, strict=False):
        raise ArithmeticError("the singular value was not accurate")
    return bound


def greatest_length(
    X: Exact, ranges: Sequence[tuple[Fraction, Fraction]], shift: Exact | int = 0
) -> Fraction:
    """sup ‖Xm + shift‖ over a box. A norm is convex, so a corner reaches it."""
    images = (X @ np.array(corner, object) + shift for corner in product(*ranges))
    return root(max(Fraction(y @ y) for y in images))


def equitable_weights(
    rng: np.random.Generator, labels: Labels, totals: NDArray[np.int64]
) -> NDArray[np.float64]:
    """Whole numbers, with which each cell of cluster c gets totals[c, d] from cluster d."""
    W = np.zeros((len(labels), len(labels)))
    for (cell, c), d in product(enumerate(labels), range(len(totals))):
        sources = rng.choice(np.flatnonzero(labels == d), abs(totals[c, d]))
        np.add.at(W[cell], sources, np.sign(totals[c, d]))
    return W


def random_labels(rng: np.random.Generator) -> Labels:
    """Up to three clusters and seven cells, in any order. The first cluster has two or more."""
    sizes = [rng.integers(2, 4), *rng.integers(1, 3, rng.integers(0, 3))]
    return rng.permutation(np.repeat(np.arange(len(sizes)), sizes))


def lists(labels: Labels) -> list[list[str]]:
    return [[str(cell + 1) for cell in np.flatnonzero(labels == c)] for c in np.unique(labels)]
