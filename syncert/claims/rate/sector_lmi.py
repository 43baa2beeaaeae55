"""The circle and Popov LMI, for monotone f, the exponential kernel and no delay.

Let s be the difference of two runs, y = As that of their x, and u that of their f(x). That is the Lur'e
system ṡ = −Ls + Bu, with L = diag(1/τ) and B = diag(b). Let f have the Lipschitz constant ℓ, and let each
u_i/y_i lie in the sector [k₁, k₂] from some time on. For P ≻ 0, diagonal Λ, Θ ⪰ 0 and a rate ε ≥ 0, the form

    sᵀPṡ + uᵀΘAṡ + (u − K₁y)ᵀΛ(K₂y − u) + ε·(sᵀPs + uᵀΘ(2y − u/ℓ))

must be negative definite in s and u, with u_i = k₁y_i substituted where k₁ = k₂.

Theorem (the circle criterion, and Popov's). Then s tends to 0, at the rate ε. With Θ ≠ 0 the input must be
constant, and the second run an equilibrium x*.

Proof. Let V = ½sᵀPs + Σ θ_i·∫₀^y_i (f(x*_i + η) − f(x*_i))dη. The first two terms of the form are V′, and the
third is not negative. The integrand rises from 0 to u_i at a slope of at most ℓ, so the integral lies between
0 and u_i·y_i − u_i²/2ℓ. Hence V′ < −2εV, with room in proportion to ‖s‖².

Lemma (ours). Let ε > 0, let Ṡ = r at some state c, and let S* be an equilibrium. Let the secants of f between
the x of c and that of S* lie in [k₁, k₂]. Then s = c − S* has sᵀPs ≤ (rᵀPr + (Ar)ᵀℓΘ(Ar))/ε².

Proof. At that s the form has ṡ = r, and u_i·y_i ≥ u_i²/ℓ. So N² = sᵀPs + uᵀΘu/ℓ has εN² ≤ −sᵀPr − uᵀΘAr.
By Cauchy and Schwarz that is at most N·√(rᵀPr + (Ar)ᵀℓΘ(Ar)).

Where cells differ in ℓ, it is a diagonal matrix: each step above is taken cell by cell.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from syncert.claims.rate.quantities import Quantities
from syncert.claims.rate.slopes import Slopes, inverse_lipschitz
from syncert.frozen import Frozen
from syncert.proofs import ball, large_definite
from syncert.proofs.ball import Ball
from syncert.proofs.definite import definite
from syncert.proofs.large_definite import NormBall, positive_definite
from syncert.proofs.lmi import Algebra, Condition, Lmi, Symbols, Unknown
from syncert.proofs.proof import Proof, array, field, positives, require
from syncert.proofs.real import Real
from syncert.proofs.rounding import UP, decimal_bound
from syncert.types import Floats


def circle_and_popov(algebra: Algebra, s: Symbols) -> list[Condition]:
    """Each constant maps the free variables to one factor of the form, as `SectorLmi.lmi` lists them."""
    form = s["s"].T @ (s["P"] @ s["ṡ + εs"]) + s["u − K₁y"].T @ (s["Lambda"] @ s["K₂y − u"])
    if "Theta" in s:
        form = form + s["u"].T @ (s["Theta"] @ s["Aṡ + ε(2y − u/ℓ)"])
    return [Condition("P ≻ 0", s["P"]), Condition("Ω ≻ 0", -(form + form.T))]


@dataclass(frozen=True, eq=False)
class SectorLmi(Frozen):
    """The LMI at these slopes and this rate. A proof holds P or its diagonal, Lambda, and perhaps Theta."""

    exact: Quantities
    slopes: Slopes
    rate: float = 0.0

    def lmi(self, *, popov: bool, shape: Literal["symmetric", "diagonal"] = "symmetric") -> Lmi:
        """The free variables are s, and then u − K₁y on the cells with k₁ < k₂."""
        exact, k1, k2 = self.exact, self.slopes.k1, self.slopes.k2
        free = np.flatnonzero(k2.exceeds(k1))
        n, order = len(k1), len(k1) + len(free)
        ball.refuse_too_large(order)
        chosen = np.zeros((n, order))
        chosen[free, np.arange(n, order)] = 1
        A = Ball.weights(exact.model.network.synapses).scaled(exact.scale)
        s, excess = Ball.of(np.eye(n, order)), Ball.of(chosen)
        y = Ball.blocks([[A, Ball.of(np.zeros((n, len(free))))]])
        u = y.scaled(k1) + excess
        flow = u.scaled(exact.b) - s.scaled(exact.tau.reciprocal())
        constants = {
            "s": s,
            "ṡ + εs": flow + s.scaled(self.rate),
            "u − K₁y": excess,
            "K₂y − u": y.scaled(k2 - k1) - excess,
        }
        unknowns = {"P": Unknown(n, shape), "Lambda": Unknown(n, "diagonal", non_negative=True)}
        if popov:
            bound = y.scaled(2) - u.scaled(inverse_lipschitz(exact))
            constants |= {"u": u, "Aṡ + ε(2y − u/ℓ)": A @ flow + bound.scaled(self.rate)}
            unknowns["Theta"] = Unknown(n, "diagonal", non_negative=True)
        return Lmi(unknowns, constants, circle_and_popov)

    def check(self, proof: Proof) -> None:
        """The caller must see to it that Θ is given only with constant input."""
        diagonal, lambdas = _is_diagonal(proof), array(proof, "Lambda", len(self.slopes.k1))
        if diagonal and not self.slopes.k1.nonzero().any() and (lambdas > 0).all():
            require(positive_definite(self._complement(proof)), "Ω ≻ 0 cannot be shown")
        else:
            self.lmi(popov="Theta" in proof, shape="diagonal" if diagonal else "symmetric").check(proof)

    def squared_distance(self, proof: Proof, centre: Real) -> Real:
        """The lemma's bound on sᵀPs, for a proof that `check` has passed."""
        exact, n = self.exact, len(centre)
        require(self.rate > 0, "the equilibrium cannot be located without a rate")
        synapses = exact.model.network.synapses
        r = exact.f((synapses @ centre) * exact.scale + exact.v_max) * exact.b - centre / exact.tau
        if _is_diagonal(proof):
            own = (abs(r) * abs(r) * array(proof, "P", n)).total()
        else:
            root = (abs(r) * Real.of(array(proof, "P", n, n).diagonal()).sqrt()).total()
            own = root * root  # since P_ij² ≤ P_ii·P_jj
        Ar = abs(synapses @ r) * exact.scale
        passed_on = (Ar * Ar * _theta(proof, n) * exact.lipschitz).total()
        return (own + passed_on) / self.rate / self.rate

    def check_enclosure(self, proof: Proof, centre: Real, width: Floats) -> None:
        """That the lemma puts S* within `width` of `centre` in every cell."""
        n, squared = len(centre), self.squared_distance(proof, centre)
        if squared.hi[0] == 0:
            return
        require((width > 0).all(), "the centre is not exact, so every width should be positive")
        # P ⪰ diag(floor) gives Σ (s_i/width_i)² ≤ 1.
        floor = decimal_bound((squared / width / width).hi, UP)
        require(np.isfinite(floor).all(), "the enclosure of the equilibrium overflows")
        if _is_diagonal(proof):
            holds = bool((array(proof, "P", n) >= floor).all())
        else:
            holds = bool(definite(Ball.of(array(proof, "P", n, n)) - Ball.diagonal(floor)))
        require(holds, "the equilibrium is not shown to lie within the stated widths")

    def _complement(self, proof: Proof) -> NormBall:
        """With P diagonal and K₁ = 0, a matrix of order n that is positive definite exactly when Ω is.

        The negated form is sᵀDs − uᵀCs + uᵀ(M − ΘAB)u, with D = P(L − ε), M = Λ + εΘ/ℓ and
        C = BP + ΛK₂A − ΘA(L − 2ε). Eliminating s and scaling by M^−½ leaves I − N − ZZᵀ, with
        N = M^−½·ΘAB·M^−½ and Z = ½M^−½·C·D^−½. Only the cells with k₂ > 0 have a u.
        """
        exact, n, rate = self.exact, len(self.slopes.k2), Real.of(self.rate)
        W, free, leak = exact.model.network.synapses, self.slopes.k2.positive(), exact.tau.reciprocal()
        large_definite.refuse_too_large(n)
        p, lambdas, theta = (
            Real.of(positives(proof, "P", n)),
            Real.of(array(proof, "Lambda", n)),
            _theta(proof, n),
        )
        require((leak - rate).positive().all(), "the rate should be below min 1/τ")
        left = (lambdas + theta * rate / exact.lipschitz).sqrt().reciprocal()
        right = (p * (leak - rate)).sqrt().reciprocal() * 0.5
        popov = left * theta * exact.scale
        N = NormBall.weights(popov, W, exact.b * left).rows(free).T.rows(free)
        Z = (
            NormBall.diagonal(left * exact.b * p * right)
            + NormBall.weights(left * lambdas * self.slopes.k2 * exact.scale, W, right)
            - NormBall.weights(popov, W, (leak - rate * 2) * right)
        )
        Z = Z.rows(free).dense()
        gram = Z @ Z.T
        del Z  # so that no more than three dense matrices are held at once
        return (NormBall.diagonal(Real.of(np.ones(free.sum()))) - N).dense() - gram


def _is_diagonal(proof: Proof) -> bool:
    P = field(proof, "P")
    listed = isinstance(P, list | tuple) and len(P) > 0 and not isinstance(P[0], list | tuple | np.ndarray)
    return listed or (isinstance(P, np.ndarray) and P.ndim == 1)


def _theta(proof: Proof, n: int) -> Real:
    theta = array(proof, "Theta", n) if "Theta" in proof else np.zeros(n)
    require(theta.min() >= 0, "Theta has a negative entry")
    return Real.of(theta)
