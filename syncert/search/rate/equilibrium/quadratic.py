"""Proofs of stability or instability by a quadratic form, and of bare existence by Newton's map."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from syncert.claims.rate.neighbourhood import LARGEST_INVERSE
from syncert.search import lyapunov_equation
from syncert.search.attempt import Attempt
from syncert.search.rate.equilibrium.field import DENSE, SMALL, Field
from syncert.search.rate.equilibrium.radius import widest
from syncert.types import Floats, Json, Mask

LARGEST_WHOLE = 1000
"""Up to this order P covers every cell, which a basin needs."""
_ROOM = 32.0
"""P is scaled so that JᵀP + PJ is this many times what the theorem asks for. The rest pays for the slopes."""
_MATRICES_HELD = 8
_MOST_KINKS = 8
"""With more cells on a kink, P is looked for unasked only in a small network."""


class Linearisation:
    """The dynamics near one approximate equilibrium."""

    def __init__(self, field: Field, S: Floats, attempt: Attempt) -> None:
        self.field, self.S, self.attempt = field, S, attempt
        self.x, self.terms = field.x(S), field.terms(S)
        self.free = field.free_reach(self.x)
        self.on_kink = field.to_kink(self.x) < 1e-7 * self.terms
        self.cells: Mask = np.ones(field.n, bool)
        if field.f.rectified and field.n * field.model.order > LARGEST_WHOLE:
            self.cells = (self.x > 0) | self.on_kink | (np.arange(field.n) == 0)
        self.order = int(self.cells.sum()) * field.model.order
        self.slope = np.where(self.on_kink, field.steepest / 2, field.slope(self.x))
        self._products = 0
        self._radius = 0.0
        """Of the last basin that was worked out."""
        self.loose = (self.on_kink & (field.moved(self.cells.astype(float)) > 0))[self.cells].any()

    def existence(self) -> Iterator[Json]:
        if self.cells.sum() <= LARGEST_INVERSE and self.on_kink.sum() <= SMALL:
            yield from (self._located(self._least(size)) for size in (1e-9, 1e-6))

    def stability(self) -> Iterator[Json]:
        """Proofs with P, the best first. Where that is cheap, the basin is left to `basin`."""
        attempt = self.attempt
        if self.order > LARGEST_WHOLE:
            memory = _MATRICES_HELD * 8 * self.order**2 / 1e9
            attempt.say(f"the proof needs dense matrices of order {self.order:,}, and about {memory:.1f} GB")
        leading = self._leading
        if leading is None:
            return
        large, stable = self.order > LARGEST_WHOLE, leading < 0
        shares = [0.1 * stable]
        if stable and attempt.rates:
            shares.insert(0, 0.9 if self.separate_basin and not self.loose else 0.5)
        tries = [(share, np.float64) for share in shares]
        # Single precision takes under half the time, and the checker says whether it was enough.
        single: list[tuple[float, type]] = [(shares[0], np.float32)] * (large and stable and not self.loose)
        for share, precision in [*single, *tries]:
            if proof := self._proof(abs(leading) * share, precision, basin=not self.separate_basin):
                yield proof

    @property
    def separate_basin(self) -> bool:
        """Whether a second P is worth its cost, since the P of a good rate has narrow level sets."""
        return self.order <= LARGEST_WHOLE and (self.field.n <= SMALL or self.attempt.named)

    def basin(self) -> tuple[float, Json] | None:
        """A proof with a wide basin and a poor rate, and about the radius of that basin."""
        proof = self._leading and self._proof(0.02 * abs(self._leading), np.float64, basin=True)
        return (self._radius, proof) if proof and "ceiling" in proof else None

    @cached_property
    def evidence(self) -> Json:
        """The leading eigenvalue. A cell on a kink has no slope, and a delay gives other eigenvalues."""
        if self.loose or self.field.model.delays or not np.isfinite(self._eigenvalues).all():
            return {}
        leading = self._eigenvalues[self._eigenvalues.real.argmax()]
        return {"eigenvalue": np.array([leading.real, abs(leading.imag)])}

    @cached_property
    def _J(self) -> Any:
        return self.field.jacobian(self.slope, self.cells)

    @cached_property
    def _eigenvalues(self) -> Any:
        return self._spectrum(self._J)

    def _spectrum(self, J: Any) -> Any:
        """All eigenvalues or, of a large matrix, the leading ones; and those of the cells left out."""
        resting = -1 / self.field.tau[~self.cells]
        if self.order > LARGEST_WHOLE:
            from scipy.sparse.linalg import ArpackError, LinearOperator, eigs

            def times(y: Floats) -> Floats:
                self.attempt.budget.check()
                return np.asarray(J @ y)

            start = np.random.default_rng(0).random(self.order)
            try:
                operator = LinearOperator(J.shape, times, dtype=float)
                values = eigs(operator, 6, which="LR", v0=start, ncv=60, maxiter=200, tol=1e-7)[0]
                return np.concatenate([values, resting, [-abs(J).sum(axis=1).mean()]])
            except ArpackError:
                pass
        J = _dense(J)
        return np.concatenate([np.linalg.eigvals(J) if np.isfinite(J).all() else [np.nan], resting])

    @cached_property
    def _leading(self) -> float | None:
        """The leading real part; None if the two sides of the kinks disagree, so that no P can exist."""
        if self.on_kink.sum() > _MOST_KINKS and self.field.n > SMALL and not self.attempt.named:
            return None
        spectra = [self._eigenvalues.real]
        for side in (1.0, 0.0) if self.loose else ():
            if not np.abs(spectra[-1]).min() > 0:
                return None
            spectra.append(
                self._spectrum(self.field.jacobian(np.where(self.on_kink, side, self.slope), self.cells)).real
            )
            if (spectra[-1] > 0).sum() != (spectra[0] > 0).sum():
                return None
        values = np.concatenate(spectra)
        return float(values.max()) if np.abs(values).min() > 1e-13 * np.abs(values).max() else None

    def _least(self, size: float) -> Floats:
        return np.maximum(self.free, np.where(self.on_kink, 1e-6, size) * self.terms)

    def _located(self, reach: Floats) -> Json:
        cells = {} if self.cells.all() else {"cells": np.flatnonzero(self.cells)}
        return {"state": self.S, "reach": reach} | cells | self.evidence

    def _proof(self, rate: float, precision: type, *, basin: bool) -> Json | None:
        stable = rate > 0
        J: Floats = _dense(self._J).astype(precision)
        J[np.diag_indices(self.order)] += rate
        P = self._solve(J, None, rate, stable)
        if P is None:
            return None
        P *= 2 * _ROOM
        if self.loose and (P := self._across_kinks(J, P, rate, stable)) is None:
            return None
        proof: Json = {"P": P, "mu": self._multipliers(P)}
        if self.order > LARGEST_WHOLE:
            return self._located(self._least_for(P)) | proof | self._large_inertia(P, rate, stable)
        sizes, directions = np.linalg.eigh(P)
        proof |= {"rate": rate, "floor": sizes[0] / 2} if stable else {"y": directions[:, 0]}
        falling = -(J.T @ P + P @ J) - 3 * np.eye(self.order)

        def passes(reach: Floats) -> bool:
            return _definite(falling - self._slope_terms(P, reach))

        reach = next(filter(passes, map(self._least, (1e-7, 1e-9, 1e-11, 1e-12))), None)
        if reach is None or (stable and not sizes[0] > 0):
            return None
        if basin and stable and self.attempt.rates and self.cells.all():
            spans = np.sqrt(np.square(self._rows @ directions) @ (1 / sizes))
            reach, proof["ceiling"] = widest(self.field, reach, spans, passes), sizes[-1] * 1.001
            self._radius = float((reach / spans).min() / np.sqrt(sizes[-1]))
        return self._located(reach) | proof

    def _solve(self, J: Floats, Q: Floats | None, rate: float, stable: bool) -> Floats | None:
        solve = lyapunov_equation.stable if stable else lyapunov_equation.split
        shift = lyapunov_equation.cayley_shift(self._eigenvalues + rate)
        left = 0.5 if self.order > LARGEST_WHOLE and not self.loose else 1e-8
        try:
            return solve(J, Q, shift, left, self._tick)
        except np.linalg.LinAlgError:
            return None

    def _tick(self) -> None:
        self.attempt.budget.check()
        self._products += 1
        if self.order > LARGEST_WHOLE and self._products % 4 == 0:
            self.attempt.say(f"solving the Lyapunov equation, step {self._products}")

    def _across_kinks(self, J: Floats, P: Floats, rate: float, stable: bool) -> Floats | None:
        """Solve again with the kinks' terms on the right, until they are paid for."""
        reach, identity, first = self._least(0.0), np.eye(self.order), np.abs(P).max()
        for _ in range(60 if self.attempt.named or self.field.n <= SMALL else 6):
            terms = self._slope_terms(P, reach)
            if _definite(-(J.T @ P + P @ J) - terms - 4 * identity):
                return P
            following = self._solve(J, 2 * _ROOM * identity + terms, rate, stable)
            if following is None or not np.abs(following).max() < 1e5 * first:
                break
            P = following
        return None

    @cached_property
    def _rows(self) -> Floats:
        """The rows c_i, which give x from the state."""
        field, cells = self.field, self.cells
        A = field.dense[np.ix_(cells, cells)] if field.n <= DENSE else field.A[cells][:, cells].toarray()
        return A if field.model.order == 1 else np.hstack([A, np.zeros_like(A)])

    def _multipliers(self, P: Floats) -> Floats:
        """μ_i = ‖P·d_i‖/‖c_i‖ makes the two terms of each cell equal in size."""
        field, cells = self.field, self.cells
        heard = np.sqrt(
            field.A.power(2) @ (cells.astype(float)) if field.n > DENSE else np.square(field.dense) @ cells
        )[cells]
        felt = np.linalg.norm(P[-len(heard) :], axis=1) * (field.gain / field.tau)[cells]
        return np.where(heard > 0, felt / heard, 1.0)

    def _slope_terms(self, P: Floats, reach: Floats) -> Floats:
        field, cells = self.field, self.cells
        k1, k2 = field.slopes(self.x, reach)
        half, mu, C = (k2 - k1)[cells] / 2 * self._rows.any(axis=1), self._multipliers(P), self._rows
        # The middle slope moves as the reach grows.
        shift = ((k1 + k2) / 2 - self.slope)[cells]
        H, on = P[-len(mu) :] * (field.gain / field.tau)[cells, None], (half > 0) | (shift != 0)
        C, H, half, mu, shift = C[on], H[on], half[on, None], mu[on, None], shift[on, None]
        return np.asarray(C.T @ (half * mu * C + shift * H) + H.T @ (half / mu * H + shift * C))

    def _least_for(self, P: Floats) -> Floats:
        """A reach that holds the ball of radius ‖PF‖, with the checker's rounding of F."""
        field, cells = self.field, self.cells
        rounding = 1e-13 * field.gain * (field.steepest * self.terms + field.unit / field.gain)
        drift = ((np.abs(field.image(self.S) - self.S) + rounding) / field.tau)[cells]
        radius = 8 * np.linalg.norm(P) * max(np.linalg.norm(drift), drift.max() * np.sqrt(len(drift)))
        needed = radius * field.moved(cells.astype(float)) + 1e-12 * self.terms
        return np.where(self.on_kink | (self.free == 0), np.maximum(needed, self._least(0.0)), self.free)

    def _large_inertia(self, P: Floats, rate: float, stable: bool) -> Json:
        if stable:
            # From JᵀP + PJ ⪯ −2·q·I follows P ⪰ q/‖J‖·I.
            return {"rate": rate, "floor": 1 / (float(sparse.linalg.norm(self._J)) + rate)}
        from syncert.proofs.eigenpairs import eigenpairs

        return {"y": eigenpairs(P, 0, 0)[1][:, 0]}


def _dense(J: Any) -> Floats:
    return np.asarray(J.toarray() if sparse.issparse(J) else J)


def _definite(X: Floats) -> bool:
    try:
        return bool(np.isfinite(np.linalg.cholesky(X)).all())
    except np.linalg.LinAlgError:
        return False
