"""Perron vectors of a non-negative matrix, one for each strongly connected component.

For any x > 0, min (Kx)/x ≤ ρ ≤ max (Kx)/x on a component. Every stage here narrows that bracket: power steps
on all components at once; Arnoldi's method on each that is too large to factorise; and Noda's iteration on
all the others together. A large connectome seldom needs any of them: see `giant`.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property, partial

import numpy as np
from scipy import sparse

from syncert.network import Weights
from syncert.proofs.rounding import EPSILON
from syncert.runtime.budget import Budget
from syncert.search import giant, krylov, m_matrix, power
from syncert.search.hints import Hints, Perron, rescaled
from syncert.search.memo import Memo
from syncert.search.noda import Noda
from syncert.search.power import SHIFT, Enough, normalised
from syncert.search.wide import Wide
from syncert.types import Floats, Indices, Sparse

__all__ = ["Enough", "Perron", "perron"]

_KRYLOV_STEPS = 40
_WEAK = 1e-3
"""An edge is weak if it is under this share of the strongest one onto the same cell."""
_ROUGH = 1e-5


def perron(W: Weights, d: Floats, enough: Enough, budget: Budget, memo: Memo) -> Perron:
    """Bracket ρ(K) for K = diag(d)·W, widened by what the checker's rounding may need."""
    hints = Hints.on(W, memo)

    def good_enough(lo: float, hi: float) -> bool:
        # Among blocks that are barely joined, each further digit costs as much as all before it.
        rough = hints.strong is not None and hi - lo <= _ROUGH * hi < np.inf and not lo <= 1 <= hi
        return rough or enough(lo, hi)

    def serves(found: Perron) -> bool:
        # From 1 upwards, callers ask which components are to blame.
        return good_enough(found.lo, found.hi) and (found.by_component or found.hi < 1)

    if nearest := hints.nearest(d):
        quotient, earlier = nearest
        if (same := rescaled(earlier, quotient)) and serves(same):
            return same
        start = normalised(earlier.u * (quotient / quotient.max()))
    else:
        start = hints.start(W, d)
    if giant.is_likely(W) and not hints.stalled:
        found = giant.perron(W, d, start, good_enough, budget, memo)
        if serves(found):
            hints.add(d, found)
            return found
        start = found.u
    loops, labels = W.loops, W.components
    if not loops.edges:
        return Perron(0.0, 0.0, np.ones(len(W)), np.zeros(len(W)), np.zeros(labels.max() + 1))
    slack = 4 * (W.longest_row + 40) * EPSILON

    def done(lo: float, hi: float) -> bool:
        return hi - lo <= slack * hi < np.inf or good_enough(lo * (1 - slack), hi * (1 + slack))

    # From a near start, a step or two of Noda's cost less than power steps that stall again.
    skip = hints.stalled and len(W) <= m_matrix.DENSE
    u, lows, tops = power.steps(loops.csr, d, labels, start, (lambda *_: True) if skip else done, budget)
    found = Perron(float(lows.max()), float(tops.max()), u, u * (labels == lows.argmax()), tops)
    if not done(found.lo, found.hi):
        hints.stalled = True
        found = _by_factorising(
            loops, d, _by_products(loops, d, found, done, budget, hints, memo), done, budget
        )
    tops = found.tops * (1 + slack) + 1e-300 * (np.bincount(labels, loops.row_lengths) > 0)
    found = replace(
        found, lo=found.lo * (1 - slack) if found.lo > 1e-290 else 0.0, hi=float(tops.max()), tops=tops
    )
    hints.add(d, found)
    return found


def _by_products(
    loops: Weights, d: Floats, found: Perron, done: Enough, budget: Budget, hints: Hints, memo: Memo
) -> Perron:
    """Narrow each large component that matters, until it is done or factorising it would be quicker."""
    labels, u, tops = loops.components, found.u.copy(), found.tops.copy()
    large = np.flatnonzero(np.bincount(labels) > m_matrix.DENSE)
    for component in large[(-tops[large]).argsort()]:
        if done(found.lo, float(tops[component])):
            break
        cells = np.flatnonzero(labels == component)
        bracket = _Bracket(loops.csr, cells, d[cells], u[cells], partial(_done_given, done, found.lo))
        for _ in bracket.steps(partial(_without_weak_edges, loops, d, budget, hints, memo), hints):
            if bracket.done(bracket.lo, bracket.hi):
                break
            budget.check()
        u[cells], tops[component] = bracket.u, bracket.hi
        if bracket.lo > found.lo:
            found = replace(
                found, lo=bracket.lo, witness=np.bincount(cells, bracket.witness, len(u)).astype(float)
            )
    return replace(found, hi=float(tops.max()), u=u, tops=tops)


def _without_weak_edges(loops: Weights, d: Floats, budget: Budget, hints: Hints, memo: Memo) -> Perron | None:
    """The Perron vectors of the blocks that only weak edges join, if there are such blocks."""
    if hints.strong is None:
        csr = loops.csr
        strongest = np.repeat(csr.max(axis=1).toarray(), loops.row_lengths)
        kept = sparse.csr_array(
            (csr.data * (csr.data > _WEAK * strongest), csr.indices, csr.indptr), copy=True, shape=csr.shape
        )
        kept.eliminate_zeros()
        strong = Weights(kept)
        if strong.components.max() == loops.components.max():
            return None
        hints.strong = strong
    return perron(hints.strong, d, lambda lo, hi: hi - lo <= 1e-3 * _ROUGH * hi, budget, memo)


def _by_factorising(loops: Weights, d: Floats, found: Perron, done: Enough, budget: Budget) -> Perron:
    """Noda's iteration, on all the components at once that still matter and are cheap to factorise."""
    labels, sizes = loops.components, np.bincount(loops.components)
    chosen = np.zeros(len(sizes), bool)
    for component in np.flatnonzero(found.tops > found.lo).tolist() if not done(found.lo, found.hi) else ():
        chosen[component] = sizes[component] <= m_matrix.DENSE or (
            not done(found.lo, float(found.tops[component]))
            and m_matrix.cheap_to_factorise(loops.among(labels == component).csr)
        )
    if not chosen.any():
        return found
    cells, blocks = np.flatnonzero(chosen[labels]), (chosen.cumsum() - 1)[labels[chosen[labels]]]
    noda = Noda(loops.among(chosen[labels]).csr, d[cells], blocks, found.u[cells])
    for _ in noda.steps():
        if _done_given(done, found.lo, noda.lo, float(noda.tops.max())):
            break
        budget.check()
    tops = found.tops.copy()
    tops[chosen] = noda.tops
    u = noda.u.normalised(blocks).placed(cells, Wide.of(found.u))
    found = Perron(
        found.lo, float(tops.max()), normalised(u.floats()), found.witness, tops, None if u.fits else u
    )
    if noda.lo <= found.lo:
        return found
    x = noda.witness.normalised(blocks).placed(cells, Wide.of(np.zeros(len(d))))
    return replace(found, lo=noda.lo, witness=x.floats(), wide_witness=None if x.fits else x)


def _done_given(done: Enough, known: float, lo: float, hi: float) -> bool:
    """Whether one component's bracket is narrow enough, given that another's radius is at least `known`."""
    return done(max(known, lo), max(known, hi))


class _Bracket:
    """The best bounds so far on one irreducible block K = diag(d)·B, where B = loops[cells, cells]."""

    def __init__(self, loops: Sparse, cells: Indices, d: Floats, x: Floats, done: Enough) -> None:
        self.loops, self.cells, self.d, self.done = loops, cells, d, done
        self.lo, self.hi, self.u, self.witness = 0.0, np.inf, x, x
        self._offer(x)

    @cached_property
    def B(self) -> Sparse:
        return self.loops if len(self.cells) == self.loops.shape[0] else self.loops[self.cells][:, self.cells]

    def _times(self, x: Floats) -> Floats:
        """Kx. Cutting a giant component out would cost more than it saves."""
        if 2 * len(x) < self.loops.shape[0]:
            return np.asarray(self.d * (self.B @ x))
        padded = np.zeros(self.loops.shape[0])
        padded[self.cells] = x
        return np.asarray(self.d * (self.loops @ padded)[self.cells])

    def steps(self, split: Callable[[], Perron | None], hints: Hints) -> Iterator[None]:
        """Narrow the bracket, pausing after each step. It stops early if a factorisation would do better."""
        if hints.strong is None:
            yield from self._krylov()
        if blocks := split():
            yield from self._from_blocks(blocks)
            yield from self._krylov()
        if m_matrix.cheap_to_factorise(self.B):
            return
        yield from self._arnoldi(rounds=28)
        for share in (1e-12, 1e-9, 1e-6, 1e-4, 1e-2, 0.1, 0.5):
            self._prune(self.hi * (1 - share), rounds=500)
            yield

    def _from_blocks(self, blocks: Perron) -> Iterator[None]:
        """The strongest block gives the witness. The others, scaled down, then add little to its rows."""
        witness = blocks.witness[self.cells]
        if witness.any() and (lo := float((self._times(witness) / witness)[witness > 0].min())) > self.lo:
            self.lo, self.witness = lo, witness
        for share in (1e-2, 1e-4, 1.0):
            x = np.where(witness > 0, 1.0, share) * blocks.u[self.cells]
            for _ in range(4):
                x = normalised(self._offer(x) + SHIFT * self.hi * x)
                yield

    def _offer(self, x: Floats) -> Floats:
        """Take what x proves, and return Kx."""
        y = self._times(x)
        ratios = y / x
        if ratios.max() <= self.hi:
            self.hi, self.u = float(ratios.max()), x
        if self.lo < ratios.min() < np.inf:
            self.lo, self.witness = float(ratios.min()), x
        return y

    def _prune(self, target: float, rounds: int) -> None:
        """Cells that barely matter converge last. Zeroing the rows that fail gives a witness sooner."""
        x = self.u.copy()
        for _ in range(rounds if target > self.lo else 0):
            y = self._times(x)
            fails = y < target * x
            if not fails.any():
                self.lo, self.witness = float((y[x > 0] / x[x > 0]).min()), x
                return
            x[fails] = 0
            if not x.any():
                return

    def _in_basis(self, x: Floats, z: Floats) -> Floats:
        """In the basis of x the answer is near e, so small entries come out as accurately as large ones."""
        return self._times(x * z) / x

    def _krylov(self) -> Iterator[None]:
        x, z = self.u, np.ones(len(self.d))
        for z, image in krylov.ritz_pairs(partial(self._in_basis, x), len(x), _KRYLOV_STEPS):
            if z.min() > 0 and self.done(float((image / z).min()), float((image / z).max())):
                break
            yield
        self._offer(normalised(x * np.abs(z)))
        yield

    def _arnoldi(self, rounds: int) -> Iterator[None]:
        from scipy.sparse.linalg import ArpackError, LinearOperator, eigs

        x, n = self.u, len(self.d)
        for _ in range(rounds):
            K = LinearOperator((n, n), lambda z, x=x: self._in_basis(x, z) / self.hi, dtype=float)
            try:
                z = eigs(K, k=1, which="LR", v0=np.ones(n), ncv=20, maxiter=12, tol=1e-11)[1][:, 0]
                x = normalised(x * np.maximum(np.abs(z), 1e-12 * np.abs(z).max()))
                polish = 4
            except ArpackError:
                polish = 60
            for _ in range(polish):
                x = normalised(self._offer(x) + SHIFT * self.hi * x)
                yield
