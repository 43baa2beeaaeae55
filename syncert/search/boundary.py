"""Proofs in rationals, for a gain of exactly 1."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

import numpy as np

from syncert.network import Weights
from syncert.proofs.ball import rational
from syncert.proofs.gain import Gain
from syncert.runtime.budget import Budget
from syncert.search import gain as search
from syncert.search.perron import perron
from syncert.types import Floats

Rows = list[dict[int, Fraction]]
Vector = list[Fraction]

MOST_EDGES = 300_000
_LARGEST_ELIMINATION = 300


def exact_rows(K: Gain) -> Rows:
    factors = map(K.factor.exact, range(len(K)))
    return [{j: d * w for j, w in K.weights.exact_row(i)} for i, d in enumerate(factors)]


def fixed_vector(rows: Rows, guess: Floats | None = None) -> Vector | None:
    """x ≠ 0 with Kx = x: e, or the simple fractions near `guess`, or the answer of an exact elimination."""
    n = len(rows)
    tries = [[Fraction(1)] * n]
    if guess is not None and (ratios := guess / guess.min()).max() < 1e12:
        tries.append([Fraction(value).limit_denominator(1000) for value in ratios.tolist()])
    for x in tries:
        if all(sum(w * x[j] for j, w in row.items()) == x[i] for i, row in enumerate(rows)):
            return x
    if n > _LARGEST_ELIMINATION:
        return None
    from flint import fmpq_mat

    entries = [rational(row.get(j, Fraction()) - (i == j)) for i, row in enumerate(rows) for j in range(n)]
    basis, nullity = fmpq_mat(n, n, entries).numer_denom()[0].nullspace()
    column = [int(basis[i, 0]) for i in range(n)]
    return [Fraction(value, max(column, key=abs)) for value in column] if nullity else None


def fraction_strings(x: Sequence[Fraction]) -> list[str] | None:
    """None if a number is too long for a certificate."""
    too_long = any(max(abs(value.numerator), value.denominator).bit_length() > 13_000 for value in x)
    return None if too_long else [str(value) for value in x]


def witnesses(K: Gain, bounds: search.Bounds) -> Iterator[list[list[str]]]:
    """Candidates for V at γ = 1, not constant where that can be helped."""
    labels, mixed, signs = K.weights.magnitude.components, search.mixed_cells(K), search.signs(K)
    for component in np.flatnonzero(bounds.tops >= 1)[:20]:
        cells = labels == component
        block = K.among(cells)
        if mixed[cells].any():
            found = _mixed_witnesses(block)
        else:
            found = _dale_witnesses(block, bounds.u[cells], signs[cells])
        for columns in found:
            whole = np.full((len(columns), len(K)), Fraction(), object)
            whole[:, cells] = columns
            texts = [text for column in whole.tolist() if (text := fraction_strings(column))]
            if texts:
                yield texts


def _dale_witnesses(K: Gain, u: Floats, signs: Floats) -> Iterator[list[Vector]]:
    from scipy.sparse import block_array
    from scipy.sparse.csgraph import connected_components

    magnitude = K.weights.magnitude
    x = fixed_vector(exact_rows(Gain(magnitude, K.factor)), u)
    if x is None:
        return
    # No row mixes cells of different classes here, so one class may change sign, as in a ring.
    graph = block_array([[None, magnitude.csr.T], [magnitude.csr, None]])
    classes = connected_components(graph, directed=False)[1][: len(K)]
    for flips in (signs, np.where(classes == classes[0], signs, -signs)):
        yield [[value if flip > 0 else -value for value, flip in zip(x, flips, strict=True)]]


def _mixed_witnesses(K: Gain) -> Iterator[list[Vector]]:
    rows = exact_rows(K)
    for sign in (1, -1):
        if x := fixed_vector([{j: sign * w for j, w in row.items()} for row in rows]):
            yield [x]
    if len(K) <= 32:  # the identity serves an orthogonal K
        yield [[Fraction(i == j) for i in range(len(K))] for j in range(len(K))]


def consensus(K: Gain, budget: Budget) -> list[str] | None:
    """R with (R − KᵀRK)e = 0. That is linear in R: r = Kᵀ·diag(Ke)·r."""
    rows = exact_rows(K)
    columns: Rows = [{} for _ in rows]
    for i, row in enumerate(rows):
        total = sum(row.values())
        for j, w in row.items():
            columns[j][i] = w * total
    transposed = Weights(abs(search.matrix(K)).T.tocsr())
    R = fixed_vector(columns, perron(transposed, np.ones(len(K)), lambda *_: False, budget, {}).u)
    return fraction_strings([value / max(R) for value in R]) if R and min(R) > 0 else None
