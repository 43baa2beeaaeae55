"""The LMI with full P and Θ = 0, from a frequency response and one Riccati equation.

Centre the sectors: C = (K₁ + K₂)/2 and R = (K₂ − K₁)/2. Then ṡ = Js + BRw with J = BCA − L and
abs(w) ≤ abs(As). By the bounded real lemma the LMI holds exactly when J is stable and some diagonal D has
‖DG(iω)D⁻¹‖₂ < 1 at every ω, where G(iω) = A(iω − J)⁻¹BR on the cells with R > 0.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from syncert.claims.rate.quantities import Quantities
from syncert.search.descent import descend
from syncert.types import Floats, Json

_BLOCK, _LARGEST_EXACT = 6, 16
_FREQUENCIES, _ROUNDS = 7, 3


def gigabytes(n: int) -> float:
    """The checker's dense LMI of order up to 2n, which needs more than the search."""
    return 110 * (2 * n) ** 2 / 1e9


class _Response:
    """G(iω) at a growing list of frequencies."""

    def __init__(self, J: Floats, inputs: Floats, outputs: Floats, watch: Callable[[], None]) -> None:
        self.J, self.inputs, self.outputs, self._watch = J, inputs, outputs, watch
        m = len(outputs)
        self.G: Any = np.zeros((0, m, m), np.complex64)
        self.reach = np.zeros(J.shape[:1] + inputs.shape[1:])
        """The largest squared response of each state to each input."""
        self._block: Any = None

    def add(self, frequencies: Floats) -> None:
        found = []
        for omega in frequencies:
            self._watch()
            states = np.linalg.solve(1j * omega * np.eye(len(self.J)) - self.J, self.inputs)
            self.reach = np.maximum(self.reach, np.abs(states) ** 2)
            found.append(self.outputs @ states)
        self.G, self._block = np.concatenate([self.G, found]), None

    def first_guess(self) -> Floats:
        """log D that balances the rows and columns."""
        squares, x = (np.abs(self.G) ** 2).max(axis=0), np.zeros(self.G.shape[1])
        for _ in range(12):
            weights, floor = np.exp(2 * x), 1e-4 / len(x)
            x += 0.15 * np.log(
                (weights @ squares / weights + floor) / (squares @ (1 / weights) * weights + floor)
            )
        return x

    def spectrum(self, x: Floats) -> tuple[Floats, Callable[[Floats], Floats]]:
        """The top singular values at all frequencies, for D = exp(x)."""
        d, m = np.exp(x)[:, None], len(x)
        if m <= _LARGEST_EXACT:
            V = np.broadcast_to(np.eye(m), self.G.shape)
        else:
            # Subspace iteration, from the last evaluation's vectors.
            cold = self._block is None
            V = np.random.default_rng(0).normal(size=(len(self.G), m, _BLOCK)) if cold else self._block
            for _ in range(12 if cold else 4):
                V = np.linalg.qr(((d * d * (self.G @ (V / d))).mT.conj() @ self.G).mT.conj() / d)[0]
            self._block = V
        left, values, turn = np.linalg.svd(d * (self.G @ (V / d)), full_matrices=False)
        change = (np.abs(left) ** 2 - np.abs(V @ turn.mT.conj()) ** 2) * values[:, None, :]
        return values.ravel(), lambda weights: np.einsum("fik,fk->i", change, weights.reshape(values.shape))


def solve(
    exact: Quantities, k1: Floats, k2: Floats, fastest: float, watch: Callable[[float], None]
) -> tuple[Json, float] | None:
    """The unknowns, and a rate of at most `fastest`. `watch` is told the peak gain as it falls."""
    network, unit, tau = exact.model.network, exact.bT.near, exact.tau.near[:, None]
    free, R = k2 > k1, (k2 - k1) / 2
    # The state is s/(bτ), so that it has the units of u.
    A = network.synapses.csr.toarray() * network.scale * unit
    J = ((k1 + R)[:, None] * A - np.eye(len(A))) / tau
    poles = np.linalg.eigvals(J)
    decay = -poles.real.max()
    if not decay > 0:
        return None
    response = _Response(J, (np.diag(R) / tau)[:, free], A[free], partial(watch, np.inf))
    ringing = poles[np.argsort(poles.real / np.abs(poles))[::-1][:4]]
    spread = np.geomspace(decay / 2, np.abs(poles).max(), _FREQUENCIES - 2)
    frequencies = np.unique(np.concatenate([[0.0], spread, np.abs(ringing.imag)]))
    gain, x = 0.0, np.zeros(0)
    for _ in range(_ROUNDS):
        if free.any():
            response.add(frequencies)
            start = x if len(x) else response.first_guess()
            gain, x = descend(response.spectrum, start, np.column_stack([start - 15, start + 15]), watch)
        if not gain < 1:
            return None
        for share in (0.7, 0.05):
            watch(gain)
            rate = min(share * (1 - gain) * decay, fastest)
            X, frequencies = _riccati(response, np.exp(x), rate, (1 - gain) / 20)
            if X is not None:
                lambdas = np.zeros(len(A))
                lambdas[free] = np.exp(2 * x) / R[free] ** 2
                P = X / unit / unit[:, None]
                return {"P": P + P.T, "Lambda": lambdas}, rate
        if not len(frequencies):
            break
    return None


def _riccati(response: _Response, d: Floats, rate: float, room: float) -> tuple[Floats | None, Floats]:
    """X with JᵀX + XJ + 2εX + AᵀD²A + XBR·D⁻²·RBX ≺ 0, or else the frequencies at which the gain is 1."""
    from scipy.linalg import schur

    n, reach = len(response.J), response.reach @ d**-2.0
    outputs = d[:, None] * response.outputs
    # Each state is scaled by its largest response, so that a small multiple of I costs little of the gain.
    felt = (outputs**2).sum(axis=0)
    size = np.sqrt(np.where(reach > 0, reach, 0) + 1e-3 / (felt + 1e-3 * felt.mean() + 1e-12) / n)
    J = response.J * size / size[:, None] + rate * np.eye(n)
    inputs, outputs = response.inputs / d / size[:, None], outputs * size
    H = np.block([[J, inputs @ inputs.T], [-outputs.T @ outputs - room / n * np.eye(n), -J.T]])
    T, Z, stable = schur(H, sort=lambda real, _: real < -1e-7 * rate)
    if stable == n:
        X = np.linalg.solve(Z[:n, :n].T, Z[n:, :n].T)
        return X / size / size[:, None], np.zeros(0)
    poles = np.linalg.eigvals(T)
    crossings = np.sort(poles.imag[(np.abs(poles.real) < 1e-6 * np.abs(poles)) & (poles.imag > 0)])
    return None, ((crossings[1:] + crossings[:-1]) / 2)[:4]
