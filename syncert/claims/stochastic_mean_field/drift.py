"""When dS = ÃS(dt + ν dw) converges, from the trace T and determinant D of a nonzero 2 × 2 matrix Ã.

Drift and noise commute, so S(t) = exp((Ã − ν²Ã²/2)t + νÃw(t))·S₀. Every start converges exactly when a zero
eigenvalue, if any, is simple, and each other eigenvalue μ has

    without noise:   Re μ < 0
    in mean square:  2 Re μ + ν²|μ|² < 0
    almost surely:   Re μ − ν² Re(μ²)/2 < 0

Proof. The mode of μ is multiplied by exp((μ − ν²μ²/2)t + νμ·w(t)). Since w(t)/t tends to 0 almost surely,
its exponent is Re μ − ν² Re(μ²)/2. And E exp(2ν·Re μ·w) = exp(2ν²(Re μ)²t), so its mean square has the
exponent 2 Re μ + ν²|μ|². A Jordan block adds only a polynomial in t and w, which grows if μ = 0.

Every test below is rational. Only the limits on ν, which are reported and decide nothing, need square roots.
"""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Self

from flint import arb

from syncert.frozen import Frozen
from syncert.models.mean_field.populations import Pair
from syncert.models.stochastic_mean_field import StochasticMeanFieldModel
from syncert.network.decimals import nearest
from syncert.proofs.intervals import ball
from syncert.proofs.proof import Proof, fractions, require
from syncert.types import Json


@dataclass(frozen=True)
class NoiseRange:
    """The values of ν² strictly between two ends. None leaves that side open, and so admits ν = 0."""

    above: arb | None = None
    below: arb | None = None


@dataclass(frozen=True)
class Drift(Frozen):
    rows: tuple[Pair, Pair]
    T: Fraction
    D: Fraction
    start: Pair

    @classmethod
    def of(cls, model: StochasticMeanFieldModel) -> Self:
        return cls(model.drift, model.trace, model.determinant, model.initial)

    @property
    def semistable(self) -> bool:
        return self.T < 0 and self.D >= 0

    @property
    def _real(self) -> bool:
        """Whether the eigenvalues are real and distinct."""
        return self.T**2 > 4 * self.D

    def mean_square(self, nu: Fraction) -> bool:
        T, D, s = self.T, self.D, nu * nu
        if not self._real:
            return self.semistable and T + s * D < 0
        # Both roots lie above −2/s: their mean does, and the characteristic polynomial is positive there.
        return self.semistable and -s * T < 4 and 4 + 2 * s * T + s * s * D > 0

    def almost_sure(self, nu: Fraction) -> bool:
        T, D, half = self.T, self.D, nu * nu / 2
        # The trace and determinant of Ã − ν²Ã²/2, whose eigenvalues are μ − ν²μ²/2.
        trace, determinant = T - half * (T * T - 2 * D), D * (1 - half * T + half * half * D)
        return trace < 0 and (D == 0 or determinant > 0)

    @property
    def limit(self) -> Pair:
        """(I − ÃÃ^#)S₀, where it exists. A singular Ã has Ã² = TÃ, so that ÃÃ^# is Ã/T."""
        if self.D:
            return Fraction(0), Fraction(0)
        (x, y), ((p, q), (r, s)) = self.start, self.rows
        return x - (p * x + q * y) / self.T, y - (r * x + s * y) / self.T

    @property
    def null_vector(self) -> Pair:
        """Of a singular Ã, whose last entry is never 0."""
        r, s = self.rows[1]
        return Fraction(1), -r / s

    @property
    def paper_bound(self) -> Fraction:
        """The ν² below which ν²ρ²‖Ã‖² < 2r, for a singular and semistable Ã.

        Then exp(Ãt) less its limit is exp(Tt)·Ã/T, so the best constants are r = −T and ρ = ‖Ã‖/r. At rank 1
        the spectral norm is the Frobenius norm.
        """
        norm_squared = sum((entry * entry for row in self.rows for entry in row), Fraction())
        return -2 * self.T**3 / norm_squared**2

    def mean_square_range(self) -> NoiseRange | None:
        if not self.semistable:
            return None
        return NoiseRange(below=2 / self._spectral_radius() if self._real else ball(-self.T / self.D))

    def almost_sure_range(self) -> NoiseRange | None:
        T, D = self.T, self.D
        if not self._real:
            real_part_of_square = T * T / 2 - D
            if real_part_of_square < 0 and T < 0:
                return NoiseRange(below=ball(T / real_part_of_square))
            if real_part_of_square > 0 and T > 0:
                return NoiseRange(above=ball(T / real_part_of_square))
            return NoiseRange() if T < 0 else None
        if self.semistable:
            return NoiseRange()
        # Enough noise overcomes real, positive eigenvalues. The least of them needs the most.
        larger = self._spectral_radius()
        return NoiseRange(above=2 / larger if T >= 0 and D <= 0 else 2 * larger / ball(abs(D)))

    def _spectral_radius(self) -> arb:
        return (ball(abs(self.T)) + ball(self.T**2 - 4 * self.D).sqrt()) / 2


def require_limit(proof: Proof, limit: Pair) -> None:
    require(tuple(fractions(proof, "limit", 2)) == limit, "the stated limit is not that of the model's start")


def limit_json(limit: Pair) -> Json:
    near = [value if math.isfinite(value) else None for value in map(nearest, limit)]
    return {"tends_to": near, "tends_to_exactly": [str(value) for value in limit]}
