"""How steep f can be where runs end up, and the radius of the loop that such slopes close.

Theorem (ours). Let two runs have the same input, and from some time on let each cell's f(x) differ between
them by at most k₂ times its x. If ρ(K) < 1 for K = diag(k₂·bT)·abs(A), the runs approach each other, with
either kernel and any delays for which t − δ(t) → ∞.

Proof. Their difference s has limsup abs(s) ≤ K·limsup abs(s), which is finite as in `excitatory_loop`.

A run only tends to its envelope, and may never enter it. So every bound here holds on a strictly larger
interval than the one given.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from syncert.claims.rate import smooth
from syncert.claims.rate.quantities import Quantities
from syncert.frozen import Frozen
from syncert.network import Weights
from syncert.proofs.gain import Gain, upper_bound
from syncert.proofs.proof import Proof, array, number, positive_vector, require, vector
from syncert.proofs.real import Real, tiled
from syncert.proofs.rounding import DOWN, UP, decimal_bound, quiet
from syncert.proofs.schema import NUMBER, VECTOR, table
from syncert.types import Floats, Mask

RADIUS = table({"lower": NUMBER, "v": VECTOR, "u_exponents": VECTOR}, upper=NUMBER, u=VECTOR)
"""The proof that `Radius` takes."""
_PIECES = 32
"""Into how many parts a range is cut, to bound the secants of a smooth f."""


@dataclass(frozen=True, eq=False)
class Slopes(Frozen):
    """k₁ ≤ (f(x) − f(y))/(x − y) ≤ k₂ for each cell."""

    k1: Real
    k2: Real

    def contain(self, other: "Slopes") -> bool:
        return not (self.k1.exceeds(other.k1).any() or other.k2.exceeds(self.k2).any())


def anywhere(exact: Quantities) -> Slopes:
    """[0, ℓ]. For swish, only k₂ means anything: it bounds the size of a slope."""
    n = len(exact.model.network)
    return Slopes(Real.of(np.zeros(n)), exact.lipschitz.broadcast(n))


def inverse_lipschitz(exact: Quantities) -> Real:
    """1/ℓ."""
    activation = exact.model.activation
    return exact.lipschitz.reciprocal() if activation.by_cell else Real.of(1 / activation.lipschitz)


def over(exact: Quantities, x: Real) -> Slopes:
    """The slopes of a monotone f between any two points in or just outside the range `x`."""
    return _as_decimals(exact, *_derivative(exact, x))


def through(exact: Quantities, centre: Real, x: Real) -> Slopes:
    """The slopes of a monotone f from any point of the range `centre` to any in or just outside `x`."""
    x = _widened(x)
    if exact.model.activation.piecewise_linear:
        # Between kinks a secant is linear-fractional in its two ends, so its extremes lie at these corners.
        pairs = [(a, b) for a in _corners(exact, centre) for b in _corners(exact, x)]
    else:
        pairs = [(centre, piece) for piece in _pieces(x)]
    least, most = (
        ends.reshape(len(pairs), -1) for ends in _secant(exact, *map(_joined, zip(*pairs, strict=True)))
    )
    return _as_decimals(exact, least.min(axis=0), most.max(axis=0))


@dataclass(frozen=True, eq=False)
class Radius(Frozen):
    """ρ(K) for K = diag(factor)·abs(W), where W is A before its scale and factor ≥ 0."""

    exact: Quantities
    factor: Real

    @classmethod
    def of(cls, exact: Quantities, slopes: Slopes) -> "Radius":
        return cls(exact, slopes.k2 * exact.bT * exact.scale)

    @property
    def magnitude(self) -> Weights:
        return self.exact.model.network.synapses.magnitude

    @cached_property
    def responsive(self) -> Mask:
        """The cells whose row of K is not 0. The others lie on no loop."""
        return self.factor.positive()

    @cached_property
    def loop(self) -> Gain:
        """K among the responsive cells."""
        return Gain(self.magnitude, self.factor).among(self.responsive)

    def upper(self, proof: Proof) -> float:
        """Check Ku ≤ upper·u on the responsive cells, or else within each of their components."""
        gamma, u = number(proof, "upper"), positive_vector(proof, "u", len(self.factor))
        require(gamma >= 0, "the upper bound on the radius should not be negative")
        u, cells = u.where(self.responsive, 0), self.responsive
        among = {key: array(proof, key, len(u))[cells] for key in ("u", "u_exponents") if key in proof}
        # One product is far cheaper than finding the components, which only a long chain needs.
        if (self._times(u).hi <= (u * gamma).lo).all():
            return gamma
        return upper_bound(self.loop, among | {"upper": gamma})

    def lower(self, proof: Proof) -> float:
        """Check Kv ≥ lower·v for some v ≥ 0 that is not 0. With no witness the bound is 0."""
        if "lower" not in proof:
            return 0.0
        gamma, v = number(proof, "lower"), abs(vector(proof, "v", len(self.factor)))
        require(gamma >= 0 and v.positive().any(), "the witness is 0, or its bound is negative")
        require(not (v * gamma).exceeds(self._times(v)).any(), f"the witness falls short of {gamma:.6g}")
        return gamma

    def _times(self, x: Real) -> Real:
        return (self.magnitude @ x) * self.factor


@quiet
def _widened(x: Real) -> Real:
    return Real.between(np.nextafter(x.lo, DOWN), np.nextafter(x.hi, UP))


def _joined(ranges: Sequence[Real]) -> Real:
    """One long vector, since an operation on a short one is nearly all overhead."""
    return Real.between(np.concatenate([x.lo for x in ranges]), np.concatenate([x.hi for x in ranges]))


def _derivative(exact: Quantities, x: Real) -> tuple[Floats, Floats]:
    """Bounds on f′ in and just outside the range `x`."""
    activation = exact.model.activation
    if not activation.piecewise_linear:
        return smooth.derivative(activation, exact.lipschitz, _widened(x))
    flat, linear = x.hi < 0, x.lo > 0
    if activation.bounded:
        top = tiled(Real.of(activation.f_max), x)
        flat, linear = flat | (x.lo > top.hi), linear & (x.hi < top.lo)
    return linear.astype(float), (~flat).astype(float)


def _secant(exact: Quantities, a: Real, b: Real) -> tuple[Floats, Floats]:
    """Bounds on the secants from the range `a` to the range `b`."""
    least, most = _derivative(exact, Real.between(np.minimum(a.lo, b.lo), np.maximum(a.hi, b.hi)))
    run = abs(a - b)
    apart = run.lo > 0
    quotient = abs(exact.f(a) - exact.f(b)) / run.where(apart, 1)
    return (
        np.where(apart, np.fmax(least, quotient.lo), least),
        np.where(apart, np.fmin(most, quotient.hi), most),
    )


def _corners(exact: Quantities, x: Real) -> list[Real]:
    """The ends of a range, and the point in it nearest to each kink."""
    lo, hi = Real.between(x.lo, x.lo), Real.between(x.hi, x.hi)
    activation = exact.model.activation
    kinks = (0.0, activation.f_max) if activation.bounded else (0.0,)
    return [lo, hi, *(lo.maximum(kink).minimum(hi) for kink in kinks)]


@quiet
def _pieces(x: Real) -> list[Real]:
    # Any cuts cover the range, so those that an overflow spoils may go anywhere.
    cuts = [x.lo, *np.nan_to_num(np.linspace(x.lo, x.hi, _PIECES + 1)[1:-1]), x.hi]
    return [Real.between(np.minimum(a, b), np.maximum(a, b)) for a, b in pairwise(cuts)]


def _as_decimals(exact: Quantities, least: Floats, most: Floats) -> Slopes:
    k1, k2 = Real.of(decimal_bound(least, DOWN)), Real.of(decimal_bound(most, UP))
    return Slopes(k1, k2.minimum(exact.lipschitz))
