"""Proofs that bound a gain: the Perron vector of abs(K) first, and dense work only where signs are mixed."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from syncert.errors import Undecided
from syncert.network import Weights
from syncert.proofs.ball import LARGEST_DENSE, refuse_too_large
from syncert.proofs.gain import Gain
from syncert.runtime.budget import Budget
from syncert.search import m_matrix, witness
from syncert.search.memo import Memo, Store
from syncert.search.perron import Enough, perron
from syncert.search.strong_edges import LARGE
from syncert.search.wide import Wide
from syncert.types import Floats, Json, Mask, Sparse

SMALL = 40
"""Up to this many cells with mixed signs, a tight gain costs next to nothing."""
LARGEST_BY_DEFAULT = 1200
_SIGNED_WITNESSES = Store[tuple[Weights, int], tuple[float, Floats]]()


@dataclass(frozen=True, eq=False)
class Bounds:
    """lo ≤ gain ≤ hi, with the witness V for the first, and u or the scaling R for the second."""

    lo: float
    hi: float
    u: Floats
    V: Floats
    tops: Floats
    """An upper bound on the gain of each component."""
    R: Floats | None = None
    wide_u: Wide | None = None
    wide_witness: Wide | None = None
    """As in `Perron`."""

    @property
    def settled(self) -> bool:
        return settled(self.lo, self.hi)

    def upper(self) -> Json:
        if not math.isfinite(self.hi):
            raise Undecided("the gain overflows; scale the weights down", "solver")
        wide = self.wide_u
        u = {"u": wide.mantissas, "u_exponents": wide.exponents} if wide else {"u": self.u}
        return {"upper": self.hi, **u} | ({} if self.R is None else {"R": self.R})

    def proof(self) -> Json:
        if (wide := self.wide_witness) and self.lo:
            return {"lower": self.lo, "V": [wide.mantissas], "V_exponents": wide.exponents} | self.upper()
        return {"lower": self.lo, "V": list(self.V.T.copy()) if self.lo else []} | self.upper()


def identity(K: Gain) -> tuple[Weights, int]:
    """A key that two claims share if they ask for the same gain."""
    return K.weights, hash(K.factor.near.tobytes())


def settled(lo: float, hi: float) -> bool:
    """Whether the bracket lies on one side of 1."""
    return hi < 1 or lo > 1


def within(share: float) -> Enough:
    """A bracket of this relative width that also settles the verdict."""
    return lambda lo, hi: hi - lo <= share * lo and settled(lo, hi)


def usual(K: Gain) -> Enough:
    """The default accuracy, which is coarser where products are costly."""
    edges = K.weights.edges
    return within(1e-9 if edges < 1e5 else 1e-6 if edges < 3e6 else 5e-5)


def matrix(K: Gain) -> Sparse:
    return sparse.csr_array(sparse.diags_array(K.factor.near) @ K.weights.csr)


def mixed_cells(K: Gain) -> Mask:
    """The cells that both excite and inhibit within their own component."""
    if not K.weights.has_mixed_column:
        return np.zeros(len(K), bool)
    return np.asarray(np.logical_and(*K.weights.loops.column_signs))


def has_mixed_cells(K: Gain) -> bool:
    return K.weights.has_mixed_column and K.weights.loops.has_mixed_column


def signs(K: Gain) -> Floats:
    """−1 for the cells that only inhibit within their component."""
    if not K.weights.has_negative:
        return np.ones(len(K))
    excites, inhibits = (K.weights.loops if K.weights.has_mixed_column else K.weights).column_signs
    return np.where(inhibits & ~excites, -1.0, 1.0)


def bracket(K: Gain, enough: Enough, budget: Budget, memo: Memo) -> Bounds:
    """Sparse bounds. They meet under Dale's law; otherwise they are ρ(K) and ρ(abs K), or better."""
    magnitude, d = K.weights.magnitude, K.factor.near
    found = perron(magnitude, d, enough, budget, memo)
    lo, V, wide = found.lo, (found.witness * signs(K))[:, None], found.wide_witness
    if has_mixed_cells(K) and ((mixed := mixed_cells(K)) & (found.witness > 0)).any():
        known, key = _SIGNED_WITNESSES.within(memo), identity(K)
        known[key] = lo, V = known.get(key) or _signed_witness(K, mixed, V, found.hi, budget)
        wide = None
    return Bounds(lo, found.hi, found.u, V, found.tops, None, found.wide_u, wide)


def _signed_witness(K: Gain, mixed: Mask, V: Floats, hi: float, budget: Budget) -> tuple[float, Floats]:
    """The better of an eigenvector of K, and the Perron vector of the cells that keep Dale's law."""
    rest, memo = None if mixed.all() else K.among(~mixed), Memo()

    def by_dale(rest: Gain, enough: Enough) -> tuple[float, Floats]:
        found = perron(rest.weights.magnitude, rest.factor.near, enough, budget, memo)
        # Cancellation cannot touch these rows, so the witness carries over to K.
        return found.lo * (1 - 1e-9), _placed((found.witness * signs(K)[~mixed])[:, None], ~mixed)

    if rest and K.weights.edges >= LARGE:
        # Neither witness closes the gap to `hi`, so their digits are worth many products only to a verdict.
        lo, _ = rough = by_dale(rest, lambda lo, top: top - lo <= 0.25 * (hi - lo))
        if settled(lo, hi) and lo > hi / 2:
            return rough
    top = V[:, 0] != 0
    lo, part = witness.from_spectrum(matrix(K.among(top)))
    candidates = [(lo, _placed(part, top)), *([by_dale(rest, usual(rest))] if rest else [])]
    return max(candidates, key=lambda candidate: candidate[0])


def narrow(
    K: Gain,
    bounds: Bounds,
    enough: Enough,
    budget: Budget,
    afford: Callable[[int], None],
    report: Callable[[Bounds], object] = lambda _: None,
) -> Bounds:
    """Scale the mixed-sign components until `enough`. `afford` may refuse a component by its size."""
    from syncert.proofs import large_definite
    from syncert.search.scaling import scalings
    from syncert.search.sparse_scaling import contraction

    labels = K.weights.magnitude.components
    mixed = sorted(np.unique(labels[mixed_cells(K)]), key=lambda c: -bounds.tops[c])
    for count, component in enumerate(mixed, 1):
        if enough(bounds.lo, max(bounds.lo, bounds.tops[component])) or bounds.tops[component] <= bounds.lo:
            break
        cells = labels == component
        size = int(cells.sum())
        if size > LARGEST_BY_DEFAULT and max(bounds.lo, 1 / bounds.tops[component]) < 1:
            large_definite.refuse_too_large(size)
            afford(size)
            if found := contraction(matrix(K.among(cells)), budget):
                bounds = _scaled(bounds, cells, component, *found)
                if size > LARGEST_DENSE or enough(bounds.lo, max(bounds.lo, found[0])):
                    continue
        refuse_too_large(size)
        afford(size)
        for scaling in scalings(matrix(K.among(cells)).toarray(), budget):
            if scaling.hi < bounds.tops[component]:
                bounds = _scaled(bounds, cells, component, scaling.hi, scaling.R)
            if scaling.lo > bounds.lo:
                bounds = replace(bounds, lo=scaling.lo, V=_placed(scaling.V, cells), wide_witness=None)
            if enough(bounds.lo, max(bounds.lo, bounds.tops[component])):
                break
        # Each report has the checker go over every component so far, so their gaps double.
        if count.bit_count() == 1 and not enough(bounds.lo, bounds.hi):
            report(bounds)
    return bounds


def _scaled(bounds: Bounds, cells: Mask, component: int, top: float, scaling: Floats) -> Bounds:
    tops, R = bounds.tops.copy(), np.ones(len(cells)) if bounds.R is None else bounds.R.copy()
    tops[component], R[cells] = top, scaling
    return replace(bounds, hi=float(tops.max()), tops=tops, R=R)


def one_scaling(K: Gain, gain: float, budget: Budget, *, share: float = 0.5) -> Json:
    """A proof that one R serves all of K, with a bound `share` of the way from `gain` to 1."""
    from syncert.search.scaling import scalings

    gamma, magnitude, d = gain + share * (1 - gain), K.weights.magnitude, K.factor.near
    inner = (gain + gamma) / 2
    if not has_mixed_cells(K) or perron(magnitude, d, usual(K), budget, {}).hi < inner:
        u = m_matrix.supersolution(magnitude.csr, d / gamma, budget)
        w = m_matrix.supersolution(magnitude.T.csr, d / gamma, budget) / d
        return {"upper": gamma + 1e-3 * (1 - gamma), "u": u, "w": w / w.min()}
    refuse_too_large(len(K))
    for scaling in scalings(matrix(K).toarray(), budget):
        if scaling.hi <= gamma:
            return {"upper": scaling.hi, "R": scaling.R}
    raise Undecided("no single R was found for all of the network", "solver")


def _placed(V: Floats, cells: Mask) -> Floats:
    whole = np.zeros((len(cells), V.shape[1]))
    whole[cells] = V
    return whole
