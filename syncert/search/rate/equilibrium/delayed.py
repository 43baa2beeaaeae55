"""Proofs by a quadratic form in spite of delays, for a network whose undelayed edges form small blocks.

Let H_ji be the peak, over frequency, of the answer of S_j to a push on f(x_i) through the undelayed edges. If
ρ(H·diag(k)·abs D) < 1, no delays can move an eigenvalue across the imaginary axis. The two Perron vectors
then give α and β, and P is block diagonal, with a Riccati equation for each block.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy.linalg import schur

from syncert.claims.rate.delayed_form import Split
from syncert.runtime.budget import Budget
from syncert.search.rate.equilibrium.field import Field
from syncert.types import Floats, Indices, Json

_ROOM = 32.0
"""The form falls this many times faster than the theorem asks. The rest pays for the slopes."""
_RESONANCES = 4
"""Of each block, the eigenvalues nearest the imaginary axis, round which a peak is looked for."""
_NARROW = 16
"""A block of more cells is tried at fewer frequencies."""


def proofs(field: Field, S: Floats, budget: Budget) -> Iterator[Json]:
    split = Split.of(field.model)
    if split is None or not split.instant.edges:  # With no undelayed edge, the radius shows as much.
        return
    try:
        with np.errstate(all="ignore"):
            form = _Blocks(field, S, split, budget).form()
    except (np.linalg.LinAlgError, ValueError):
        return
    for size in (1e-9, 1e-12) if form else ():
        yield {"state": S, "reach": size * field.terms(S)} | form


class _Blocks:
    def __init__(self, field: Field, S: Floats, split: Split, budget: Budget) -> None:
        from scipy.sparse.csgraph import connected_components

        self.field, self.budget, self.order = field, budget, field.model.order
        scale, self.slope = field.model.network.scale, field.slope(field.x(S))
        self.A = split.instant.csr.toarray() * scale
        # Slowly varying delays cost as much as weights that are this much greater.
        self.stretch = float(split.slack) ** -0.5
        self.D = np.abs(self.slope)[:, None] * split.delayed.csr.toarray() * (scale * self.stretch)
        count, labels = connected_components(split.instant.csr, connection="weak")
        self.blocks = [np.flatnonzero(labels == k) for k in range(count)]

    def form(self) -> Json:
        """P and its multipliers; nothing if the delayed edges are too strong."""
        field, n = self.field, self.field.n
        H, lead = np.zeros((n, n)), np.zeros(n)
        for cells in self.blocks:
            self.budget.check()
            H[np.ix_(cells, cells)], lead[cells] = self._peaks(cells)
        M = H @ self.D
        radius = np.abs(np.linalg.eigvals(M)).max()
        if not radius < 1:
            return {}
        spare = (1 - radius) / 2
        shifted = (1 - spare) * np.eye(n) - M
        right, left = np.linalg.solve(shifted, field.unit), np.linalg.solve(shifted.T, 1 / field.unit)
        felt = left @ H
        # Each block gets a little more than its edges call for, or its Riccati equation could be singular.
        floor = spare / 4 / ((1 / right) @ H) / max(map(len, self.blocks))
        a, e = (self.D @ right + floor) / felt, left / right
        Q = np.concatenate([e, e * spare / 4 / lead**2][: self.order])
        P = np.zeros((len(Q), len(Q)))
        for cells in self.blocks:
            rows = np.concatenate([cells + k * n for k in range(self.order)])
            P[np.ix_(rows, rows)] = self._riccati(cells, a[cells], Q[rows])
        # Q exceeds the theorem's e by at least the share `spare`, and that must cover its 2I.
        size = 2 * _ROOM / min(spare * e.min(), Q.min())
        P *= size
        if not (np.isfinite(P).all() and (right > 0).all() and (felt > 0).all()):
            return {}
        sizes, directions = np.linalg.eigh(P)
        heard = np.linalg.norm(self.A, axis=1)
        pushed = np.linalg.norm(P[-n:], axis=1) * field.gain / field.tau
        return {
            "P": P,
            "mu": np.where(heard > 0, pushed / heard, 1.0),
            "alpha": right,
            "beta": self.stretch / (felt * size),
            **({"floor": sizes[0] / 2} if sizes[0] > 0 else {"y": directions[:, 0]}),
        }

    def _jacobian(self, cells: Indices) -> Floats:
        tau, gain = self.field.tau[cells], self.field.gain[cells]
        L, loop = np.diag(1 / tau), (self.slope[cells] * gain / tau)[:, None] * self.A[np.ix_(cells, cells)]
        return loop - L if self.order == 1 else np.block([[-L, L], [loop, -L]])

    def _peaks(self, cells: Indices) -> tuple[Floats, Floats]:
        """The block of H; and by how much the peaks of each cell's τu exceed those of its S."""
        tau, gain = self.field.tau[cells], self.field.gain[cells]
        omega = _frequencies(np.linalg.eigvals(self._jacobian(cells)), fine=len(cells) <= _NARROW)
        lag = 1 + 1j * omega[:, None] * tau
        loop = self.slope[cells, None] * self.A[np.ix_(cells, cells)]
        answers = np.abs(np.linalg.inv((lag**self.order / gain)[:, None] * np.eye(len(cells)) - loop))
        peaks, of_drive = answers.max(axis=0), (answers * np.abs(lag)[:, :, None]).max(axis=0)
        return peaks, np.nanmax(of_drive / peaks, axis=1)

    def _riccati(self, cells: Indices, a: Floats, Q: Floats) -> Floats:
        """P with JᵀP + PJ + Σ a_i·P·d_i·d_iᵀ·P + diag(Q) = 0, from the Hamiltonian's stable subspace."""
        J, m = self._jacobian(cells), len(Q)
        R = np.concatenate([np.zeros(m - len(cells)), a * (self.field.gain / self.field.tau)[cells] ** 2])
        balance = np.sqrt(Q.max() / R.max())
        hamiltonian = np.block([[J, np.diag(R * balance)], [-np.diag(Q / balance), -J.T]])
        _, basis, stable = schur(hamiltonian, sort="lhp")
        if stable != m:
            raise np.linalg.LinAlgError("a peak was missed")
        P = np.linalg.solve(basis[:m, :m].T, basis[m:, :m].T)
        return np.asarray((P + P.T) * (balance / 2))


def _frequencies(eigenvalues: Any, *, fine: bool) -> Floats:
    """0, and a few widths on either side of each sharp resonance."""
    upper = eigenvalues[eigenvalues.imag >= 0]
    sharpest = upper[np.argsort(np.abs(upper.real))[:_RESONANCES], None]
    steps = np.linspace(-1.3, 1.3, 61) if fine else np.linspace(-0.8, 0.8, 5)
    return np.append(np.abs(sharpest.imag + sharpest.real * np.tan(steps)), 0.0)
