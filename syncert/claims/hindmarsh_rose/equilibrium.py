"""The synchronous equilibria, and three tests of their stability. `rest.py` has the symbols.

A Schur form of σG + βA makes the network's Jacobian block triangular, with a block J + ν·eeᵀ for each
eigenvalue ν of σG + βA. The vector 1 has ν = β. By Gershgorin, every ν lies in the disc of centre −σd and
radius σd + |β|, where d is the greatest degree of the gap junctions.

    cubic      Routh–Hurwitz on one block: at ν = β for instability, or for all real ν ≤ |β| for stability
    disc       the bounded real lemma, which covers every complex ν in the disc
    lyapunov   a Lyapunov matrix for the whole Jacobian
"""

from dataclasses import dataclass
from fractions import Fraction
from typing import NoReturn

import numpy as np
from flint import arb

from syncert.claims.hindmarsh_rose.bounded import Box
from syncert.claims.hindmarsh_rose.coupling import Coupling, gap_matrix, synapse_matrix
from syncert.claims.hindmarsh_rose.profile import Synapse
from syncert.errors import Undecided
from syncert.frozen import Frozen
from syncert.models.hindmarsh_rose import Neuron
from syncert.network.decimals import exact
from syncert.proofs.ball import Ball
from syncert.proofs.definite import definite
from syncert.proofs.intervals import ball, bounds
from syncert.proofs.real import Real, above
from syncert.proofs.roots import isolate
from syncert.types import Floats

LARGEST_FULL = 500
"""The most cells for which the whole Jacobian is built."""


@dataclass(frozen=True, eq=False)
class Equilibrium(Frozen):
    neuron: Neuron
    x: arb
    own: arb
    """J's first entry, f'(x) − κp(x)."""
    beta: arb
    """κ(v − x)p'(x)."""

    def unstable_in_synchrony(self) -> bool:
        """Whether ν = β, which belongs to the vector 1, breaks a condition of Routh and Hurwitz."""
        c2, c1, c0 = self._cubic(self.beta)
        return any(term < 0 for term in (c2, c1, c0, c2 * c1 - c0))

    def stable_for_real_modes(self) -> bool:
        """Whether every real ν ≤ |β| is stable. No eigenvalue of σG + βA has a greater real part.

        As ν falls by t, c₂ and c₀ rise, and c₂c₁ − c₀ gains (c₁ + (1 + μ)c₂ − μ)·t + (1 + μ)·t².
        """
        (c2, c1, c0), mu = self._cubic(abs(self.beta)), ball(self.neuron.mu)
        return all(term > 0 for term in (c2, c0, c2 * c1 - c0, c1 + (1 + mu) * c2 - mu))

    def _cubic(self, nu: arb) -> tuple[arb, arb, arb]:
        """The characteristic polynomial of J + ν·eeᵀ is s³ + c₂s² + c₁s + c₀."""
        mu, b, damping = ball(self.neuron.mu), ball(self.neuron.b), -(self.own + nu)
        loop = 2 * ball(self.neuron.D) * self.x
        return damping + 1 + mu, damping * (1 + mu) + mu + loop + mu * b, mu * (damping + loop + b)

    def disc(self, coupling: Coupling, sigma: float) -> tuple[Ball, Real]:
        """J moved to the centre of a disc that holds all Gershgorin discs of σG + βA, and its radius."""
        network = coupling.model.network
        degree = above(network.gaps @ Real.of(np.ones(len(network))))
        shift = Real.of(exact(sigma) * exact(network.scale) * exact(degree))
        return self._jacobian(Ball.diagonal(-shift)), shift + abs(_real(self.beta))

    def jacobian(self, coupling: Coupling, sigma: float) -> Ball:
        """Of the whole network, with all x first, then all y, then all z."""
        if len(coupling.model.network) > LARGEST_FULL:
            raise Undecided(f"the whole Jacobian is built for at most {LARGEST_FULL} cells", "memory")
        modes = gap_matrix(coupling).scaled(sigma)
        if coupling.k:
            modes = modes + synapse_matrix(coupling).scaled(_real(self.beta))
        return self._jacobian(modes)

    def _jacobian(self, modes: Ball) -> Ball:
        def times(value: Real | Fraction | float) -> Ball:
            return Ball.diagonal(Real.of(value).broadcast(len(modes)))

        D, b, mu = exact(self.neuron.D), exact(self.neuron.b), exact(self.neuron.mu)
        dx = [times(_real(self.own)) + modes, times(1), times(-1)]
        dy = [times(_real(self.x) * (-2 * D)), times(-1), times(0)]
        dz = [times(mu * b), times(0), times(-mu)]
        return Ball.blocks([dx, dy, dz])


def equilibria(neuron: Neuron, kappa: Fraction) -> list[Equilibrium]:
    """All of them, in order of x. They lie in the box of hr-bounded."""
    a, D, q, b, x0, *_ = map(ball, neuron)
    synapse, strength = Synapse.of(neuron), ball(kappa)

    def current(x: arb) -> arb:
        chemical = strength * (synapse.v - x) * synapse.at(x)[0]
        return x * (x * (a - D - x) - b) + 1 + b * x0 + q + chemical

    def linearized(x: arb) -> Equilibrium:
        p, slope = synapse.at(x)
        return Equilibrium(neuron, x, x * (2 * a - 3 * x) - strength * p, strength * (synapse.v - x) * slope)

    def slope(x: arb) -> arb:
        point = linearized(x)
        return point.own + point.beta - 2 * D * x - b

    radius = Box(neuron).radius
    return [linearized(x) for x in isolate(current, slope, -radius, radius)]


def bounded_real(J: Ball, radius: Real, P: Floats) -> bool:
    """Whether P ≻ 0 and JᵀP + PJ + radius²·eeᵀ + PeeᵀP ≺ 0, so that J + ν·eeᵀ is stable for |ν| ≤ radius."""
    e, form = Ball.of(np.eye(3, 1)), Ball.of(P)
    flow, column = form @ J, form @ e
    riccati = flow + flow.T + (e @ e.T).scaled(radius * radius) + column @ column.T
    return definite(form) is True and definite(-riccati) is True


def lyapunov(M: Ball, P: Floats) -> bool | None:
    """Whether M is Hurwitz, or None if P does not tell. With MᵀP + PM ≺ 0, it is so exactly when P ≻ 0."""
    form = Ball.of(P)
    flow = form @ M
    return definite(form) if definite(-(flow + flow.T)) else None


def _real(x: arb) -> Real:
    def irrational(_: int) -> NoReturn:
        raise Undecided("the equilibrium is too near the edge of stability to tell")

    lo, hi = bounds(x)
    return Real(np.array([lo]), np.array([hi]), irrational)
