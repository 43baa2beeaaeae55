"""Every equilibrium of the sigmoid mean field, with its type.

With X and Y the ceilings and S(z) = 1/(1 + exp(−γz)), an equilibrium is a pair of voltages (z, u) with

    z = a·X·S(z) − b·Y·S(u) + v_E,    u = c·X·S(z) − d·Y·S(u) + v_I.

Either order of kernel has these same equations. They are brought down to one, whose roots are isolated.
"""

from dataclasses import dataclass, fields
from functools import cached_property
from typing import Self

from flint import arb

from syncert.claims.population_conclusions import LocatedState
from syncert.frozen import Frozen
from syncert.models import features
from syncert.models.mean_field import MeanFieldModel
from syncert.proofs import roots
from syncert.proofs.intervals import above, ball, below, bounds, in_words, sigmoid, sigmoid_slope, sign
from syncert.proofs.proof import Proof, array, require
from syncert.types import Json

KERNELS = features.EXPONENTIAL | features.ALPHA


@dataclass(frozen=True, eq=False)
class Field(Frozen):
    """The parameters as balls. What is proven of a field holds for every choice of parameters within them."""

    order: int
    a: arb
    b: arb
    c: arb
    d: arb
    v_E: arb
    v_I: arb
    tau_E: arb
    tau_I: arb
    X: arb
    Y: arb
    f_max: arb
    gamma: arb

    @classmethod
    def of(cls, m: MeanFieldModel) -> Self:
        return cls(m.order, *map(ball, (m.a, m.b, m.c, m.d, *m.input, *m.tau, *m.ceiling, m.f_max, m.gamma)))

    def hull(self, other: Self) -> Self:
        """A field that holds both, and so every model between them along any one parameter."""
        names = [entry.name for entry in fields(self)[1:]]
        return type(self)(self.order, *(getattr(self, name).union(getattr(other, name)) for name in names))

    def S(self, z: arb) -> arb:
        return sigmoid(self.gamma * z)

    def dS(self, z: arb) -> arb:
        return self.gamma * sigmoid_slope(self.gamma * z)

    @cached_property
    def balance(self) -> "_Coupled | _OneWay":
        return _OneWay(self) if self.c.is_zero() else _Coupled(self)


class _Coupled:
    """For c > 0, u fixes y, then x, then z. The equilibria are the roots of X·S(z) − x."""

    def __init__(self, field: Field) -> None:
        self.field = F = field
        self.span = below(F.v_I - F.d * F.Y), above(F.v_I + F.c * F.X)
        # z with its terms in y gathered, so that they do not widen each other.
        self._via_u, self._via_y = F.a / F.c, (F.a * F.d / F.c - F.b) * F.Y

    def voltages(self, u: arb) -> tuple[arb, arb]:
        F = self.field
        return self._via_u * (u - F.v_I) + self._via_y * F.S(u) + F.v_E, u

    def value(self, u: arb) -> arb:
        F = self.field
        return F.X * F.S(self.voltages(u)[0]) - (u + F.d * F.Y * F.S(u) - F.v_I) / F.c

    def slope(self, u: arb) -> arb:
        F = self.field
        rise = F.dS(u)
        dz, dx = self._via_u + self._via_y * rise, (1 + F.d * F.Y * rise) / F.c
        return F.X * F.dS(self.voltages(u)[0]) * dz - dx


class _OneWay:
    """For c = 0, I settles by itself at one u. The equilibria are the roots in z of the equation of E."""

    def __init__(self, field: Field) -> None:
        self.field = F = field
        self.span = below(F.v_E - F.b * F.Y), above(F.v_E + F.a * F.X)
        (self._u,) = roots.isolate(
            lambda u: u + F.d * F.Y * F.S(u) - F.v_I,
            lambda u: 1 + F.d * F.Y * F.dS(u),
            *with_margin(below(F.v_I - F.d * F.Y), above(F.v_I)),
        )
        self._drive = F.v_E - F.b * F.Y * F.S(self._u)

    def voltages(self, z: arb) -> tuple[arb, arb]:
        return z, self._u

    def value(self, z: arb) -> arb:
        return self.field.a * self.field.X * self.field.S(z) + self._drive - z

    def slope(self, z: arb) -> arb:
        return self.field.a * self.field.X * self.field.dS(z) - 1


def with_margin(lo: float, hi: float) -> tuple[float, float]:
    """A wider interval, since a saturated equilibrium lies within rounding of an end."""
    margin = (max(abs(lo), abs(hi)) or 1.0) / 8
    return lo - margin, hi + margin


@dataclass(frozen=True, eq=False)
class Equilibrium:
    """The characteristic polynomial is ((s + 1/τ_E)^k − a·s_E)·((s + 1/τ_I)^k + d·s_I) + b·c·s_E·s_I.

    Here k is the order, and s_E and s_I are the slopes of f. It has all its roots in the open left half-plane
    if `constant`, `frequency_squared` and `damping` are positive, and one in the right if any is negative.
    """

    x: arb
    y: arb
    order: int
    constant: arb
    """The determinant of the Jacobian."""
    damping: arb
    """Minus the trace, or for k = 2 the third Hurwitz determinant. It passes through 0 at a Hopf point."""
    frequency_squared: arb
    """ω² at a Hopf point."""

    @classmethod
    def at(cls, F: Field, z: arb, u: arb) -> Self:
        s_E, s_I, p, q = F.f_max * F.dS(z), F.f_max * F.dS(u), 1 / F.tau_E, 1 / F.tau_I
        e, i = p**F.order - F.a * s_E, q**F.order + F.d * s_I
        x, y, a0 = F.X * F.S(z), F.Y * F.S(u), e * i + F.b * F.c * s_E * s_I
        if F.order == 1:
            return cls(x, y, 1, a0, e + i, a0)
        a3, a2, a1 = 2 * (p + q), e + i + 4 * p * q, 2 * (p * i + q * e)
        return cls(x, y, 2, a0, a3 * a2 * a1 - a1 * a1 - a3 * a3 * a0, a1 / a3)

    @property
    def stable(self) -> bool | None:
        """Whether it is locally exponentially stable or unstable; None if that cannot be told."""
        least = min(map(sign, (self.constant, self.frequency_squared, self.damping)))
        return least > 0 if least else None

    @property
    def type(self) -> str:
        if self.constant < 0:
            return "saddle"
        if self.stable is None:
            return "undetermined"
        side = "stable" if self.stable else "unstable"
        if self.order == 2 or not self.constant > 0:
            return side
        return side + {1: " node", -1: " focus", 0: ""}[sign(self.damping * self.damping - 4 * self.constant)]

    @property
    def located(self) -> LocatedState:
        return LocatedState(self.type, self.stable, bounds(self.x), bounds(self.y))

    def __str__(self) -> str:
        return f"({in_words(self.x, 6)}, {in_words(self.y, 6)})"

    def to_json(self) -> Json:
        figures = {"E": self.x, "I": self.y, "determinant": self.constant}
        if self.order == 1:
            figures["trace"] = -self.damping
        enclosures = {name: list(bounds(value)) for name, value in figures.items()}
        return {"type": self.type, "stable": self.stable, **enclosures}


def proven_equilibria(field: Field, proof: Proof) -> list[Equilibrium]:
    """All equilibria, from the least active to the most, if the proof's cuts isolate them."""
    balance, cuts = field.balance, array(proof, "cuts", None).tolist()
    lo, hi = balance.span
    require(cuts and cuts[0] < lo and hi < cuts[-1], f"the cuts should reach beyond {lo:g} and {hi:g}")
    found = roots.enclose(balance.value, balance.slope, cuts)
    return [Equilibrium.at(field, *balance.voltages(root)) for root in found]
