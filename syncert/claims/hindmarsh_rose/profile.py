"""The growth rate of differences along the synchronous manifold, as a function of x, and its supremum."""

import heapq
import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache

from flint import arb

from syncert.errors import Undecided
from syncert.models.hindmarsh_rose import Neuron
from syncert.network.decimals import exact
from syncert.proofs.intervals import above, ball, below, sigmoid, sigmoid_slope

MOST_SPLITS = 2000
_TOLERANCE = 1e-9


def slope_bound(neuron: Neuron) -> Fraction:
    """K, which bounds |v − x| times the slope of any secant or tangent of p through x.

    The slope is at most λ/4. It is also at most 1/|x − θ|: a secant longer than |x − θ| rises by less than 1,
    and a shorter one lies on one side of θ, where it is no steeper than that from θ to x.
    """
    return 1 + exact(neuron.lambda_) * abs(exact(neuron.v) - exact(neuron.theta)) / 4


@dataclass(frozen=True)
class Synapse:
    """The synaptic function p, on balls."""

    v: arb
    theta: arb
    lambda_: arb

    @classmethod
    def of(cls, neuron: Neuron) -> "Synapse":
        return cls(ball(neuron.v), ball(neuron.theta), ball(neuron.lambda_))

    def at(self, x: arb) -> tuple[arb, arb]:
        """p(x) and p'(x)."""
        argument = self.lambda_ * (x - self.theta)
        return sigmoid(argument), self.lambda_ * sigmoid_slope(argument)


@dataclass(frozen=True)
class Profile:
    """f'(x) + (1 − 2wDx)²/(4w) + κ·(α(v − x)p'(x) − p(x)); with no w, the middle term is left out."""

    neuron: Neuron
    kappa: Fraction
    alpha: float
    w: float | None = None

    @cached_property
    def _parabola(self) -> tuple[Fraction, Fraction, Fraction]:
        """The part without κ, as c₀ + c₁x − c₂x²."""
        a, D = exact(self.neuron.a), exact(self.neuron.D)
        if self.w is None:
            return Fraction(), 2 * a, Fraction(3)
        return 1 / (4 * exact(self.w)), 2 * a - D, 3 - exact(self.w) * D * D

    @cached_property
    def _balls(self) -> tuple[arb, ...]:
        return tuple(ball(value) for value in (*self._parabola, self.kappa, exact(self.alpha)))

    @cached_property
    def _synapse(self) -> Synapse:
        return Synapse.of(self.neuron)

    def value(self, x: arb) -> arb:
        (c0, c1, c2, kappa, alpha), (p, slope) = self._balls, self._synapse.at(x)
        return c0 + x * (c1 - c2 * x) + kappa * (alpha * (self._synapse.v - x) * slope - p)

    def _slope(self, x: arb) -> arb:
        (_, c1, c2, kappa, alpha), (p, slope) = self._balls, self._synapse.at(x)
        bend = (self._synapse.v - x) * self._synapse.lambda_ * (1 - 2 * p)
        return c1 - 2 * c2 * x + kappa * slope * (alpha * (bend - 1) - 1)

    # A sweep along σ asks for the same one at every point. The cache is small, and a profile holds little.
    @lru_cache(maxsize=256)  # noqa: B019
    def supremum(self) -> tuple[float, float]:
        """An upper bound over all real x, and an x that all but attains it. It needs w < 3/D².

        Branch and bound: the bound is valid wherever the splitting stops.
        """
        peak, lo, hi = self._window()
        best = below(self.value(ball(peak)))
        pieces = [(-math.inf, lo, hi)]
        for _ in range(MOST_SPLITS):
            ceiling, lo, hi = pieces[0]
            middle = lo / 2 + hi / 2
            if -ceiling - best <= _TOLERANCE * (1 + abs(best)) or not lo < middle < hi:
                break
            best, peak = max((best, peak), (below(self.value(arb(middle))), middle))
            heapq.heapreplace(pieces, (-self._ceiling(lo, middle), lo, middle))
            heapq.heappush(pieces, (-self._ceiling(middle, hi), middle, hi))
        return -pieces[0][0], peak

    def _window(self) -> tuple[float, float, float]:
        """The parabola's vertex, and an interval outside which the profile is lower than there.

        The chemical part lies between −κ(1 + K|α|) and κK|α|, so the parabola need only fall by their gap.
        """
        _, c1, c2 = self._parabola
        gap = self.kappa * (1 + 2 * slope_bound(self.neuron) * abs(exact(self.alpha)))
        vertex, reach = ball(c1 / (2 * c2)), ball(gap / c2 + 1).sqrt()
        lo, hi = below(vertex - reach), above(vertex + reach)
        if not math.isfinite(hi - lo):
            raise Undecided("the chemical coupling is beyond the range of floating point")
        return float(vertex), lo, hi

    def _ceiling(self, lo: float, hi: float) -> float:
        """The better of the plain bound and the mean value form."""
        piece = arb(lo).union(arb(hi))
        middle = piece.mid()
        mean_value = self.value(middle) + self._slope(piece) * (piece - middle)
        return min(above(self.value(piece)), above(mean_value))
