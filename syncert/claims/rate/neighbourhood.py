"""What can be proven of a rate network near one state: an equilibrium, and whether it is stable.

The symbols are those of `quantities`: a constant firing rate f leads to S = bT·f. Under the alpha kernel, of
order 2, the state also holds each cell's drive, written τu. Elsewhere u is the weight vector of a norm.

The input v is constant. The equilibria are the zeros of g(S) = bT·f(AS + v) − S, whatever the kernel and the
delays. A proof gives a centre Ŝ and a *reach* h > 0. While x = AS + v stays within h of its value at Ŝ, each
secant of f lies in [k₁, k₂]. Each theorem (ours) bounds S* − Ŝ, and x must stay strictly within reach there.

**By the radius.** Let K = diag(max abs(k)·bT)·abs(A), u > 0, and Ku = γ∘u with γ < 1. Then S + g(S)
contracts in the norm max abs(S)/u, so there is an equilibrium within t·u of Ŝ, for
t = max abs(g(Ŝ))/(u − Ku). No run leaves a box S* ± c·u that is within reach. With t − δ(t) → ∞ the limsup m
of its distance has m ≤ Km, so m = 0. With no delay, ετ < 1 and (1 − ετ)^order > γ, a box S* ± c·u·exp(−εt)
holds the run too.

**By Newton's map.** If ‖I + Y·g′‖ ≤ γ < 1 for all those slopes, S + Y·g(S) contracts and Y is invertible. So
there is an equilibrium within ‖Y·g(Ŝ)‖/(1 − γ) of Ŝ.

**By a quadratic form.** The state z is S, or (S, τu) under the alpha kernel, and ż = F(z). Let J be the
Jacobian at the middle slopes, ρ = (k₂ − k₁)/2, c_i the row that gives x_i from z, and d_i the column by which
f(x_i) drives z. Let P be symmetric, μ > 0, and

    PJ + JᵀP + 2εP + 2I + Σ ρ_i·(μ_i·c_iᵀc_i + P·d_i·d_iᵀ·P/μ_i) ≺ 0,          with ε = 0 unless P ≻ 0.

Since 2ab ≤ μa² + b²/μ, the difference s of two runs within reach has (sᵀPs)′ ≤ −2ε·sᵀPs − 2‖s‖². So −PF is
strongly monotone, P is invertible, and the ball of radius ‖P·F(ẑ)‖ round the centre holds an equilibrium.
With no delay:

1. If P ≻ 0, it is stable at the rate ε. Runs stay in each level set of sᵀPs that is within reach, and those
   are the levels below min h_i²/(c_i·P⁻¹·c_iᵀ), with h measured from z*.
2. If yᵀPy < 0, it is unstable. Two runs that start a multiple of y apart cannot both stay near it, since sᵀPs
   would fall without bound. So the starts that stay near it meet each line along y at most once, and have
   measure zero. The flow and its inverse are Lipschitz, so the same holds of all starts that tend to it. The
   admissible starts near it have positive measure, whichever way y points.

Under rectified f, a cell that is below threshold throughout its reach rests at 0, and decays at 1/τ whatever
the others do. The last two theorems may leave such cells out, if ε < 1/τ for each; they then give no basin.

`delayed_form` extends the quadratic form to delays, for a proof that has α and β.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from syncert.claims.rate import slopes
from syncert.claims.rate.delayed_form import Split
from syncert.claims.rate.equilibria import Basin, Equilibrium
from syncert.claims.rate.quantities import Quantities
from syncert.errors import ProofError
from syncert.frozen import Frozen
from syncert.network import Weights
from syncert.proofs.exponential import logistic
from syncert.proofs.large_definite import NormBall, positive_definite, refuse_too_large
from syncert.proofs.proof import Proof, array, number, part, positions, positives, require
from syncert.proofs.real import Real, below
from syncert.proofs.rounding import DOWN, UP, decimal_bound, quiet
from syncert.proofs.schema import MATRIX, NUMBER, VECTOR, table
from syncert.types import Floats, Mask

LARGEST_INVERSE = 1500
"""The greatest order at which Newton's map is tried."""
_NUMBERS = dict.fromkeys(("rate", "floor", "ceiling"), NUMBER)
_VECTORS = dict.fromkeys(("u", "cells", "mu", "alpha", "beta", "y", "eigenvalue"), VECTOR)
_PARTS = {"P": MATRIX} | _NUMBERS | _VECTORS
EQUILIBRIUM = table(_PARTS | {"basin": table(_PARTS, reach=VECTOR)}, state=VECTOR, reach=VECTOR)
"""The proof that `equilibrium` takes."""


@quiet
def equilibrium(exact: Quantities, proof: Proof) -> Equilibrium:
    """The equilibrium that `proof` establishes, for a constant input."""
    state = array(proof, "state", len(exact.model.network))
    found = _proven(exact, state, proof)
    if "basin" in proof:
        # The best rate and the widest basin need different norms. A basin holds one equilibrium only.
        require(found.stable, "only a stable equilibrium has a basin")
        basin = _proven(exact, state, part(proof, "basin")).basin
        lo, hi = (abs(Real.of(end) - state) for end in found.interval)
        distance = lo.maximum(hi).total() * exact.model.order
        require(basin and distance.hi[0] < basin.radius, "the basin may be another's")
        found = replace(found, basin=basin)
    if "eigenvalue" in proof:
        found = replace(found, eigenvalue=complex(*array(proof, "eigenvalue", 2)))
    return found


def _proven(exact: Quantities, state: Floats, proof: Proof) -> Equilibrium:
    """By the radius if the proof has u, and otherwise by Newton's map or the quadratic form."""
    near = Neighbourhood(exact, state, Real.of(positives(proof, "reach", len(state))))
    rate = number(proof, "rate") if "rate" in proof else 0.0
    require(rate >= 0, "the rate should not be negative")
    return _by_radius(near, proof, rate) if "u" in proof else _by_matrices(near, proof, rate)


@dataclass(frozen=True, eq=False)
class Neighbourhood(Frozen):
    """The states whose x lies within `reach` of that of `state`."""

    exact: Quantities
    state: Floats
    reach: Real

    @cached_property
    def x(self) -> Real:
        exact = self.exact
        return (exact.model.network.synapses @ Real.of(self.state)) * exact.scale + exact.v_max

    @cached_property
    def residual(self) -> Real:
        """g at the centre."""
        return self._image(self.x) - self.state

    @cached_property
    def slope(self) -> Real:
        """[k₁, k₂]: bounds on the secants of f within reach."""
        x, activation = _around(self.x, self.reach), self.exact.model.activation
        if activation.monotone:
            found = slopes.over(self.exact, x)
            return Real.between(found.k1.lo, found.k2.hi)
        y, steepest = x * activation.gamma, Real.of(activation.lipschitz).hi
        k = logistic(y) * (y * logistic(-y) + 1)  # the derivative of swish
        return Real.between(np.fmax(k.lo, -steepest), np.fmin(k.hi, steepest))

    def x_change(self, size: Real) -> Real:
        """A bound on the change in x, when each S changes by at most `size`."""
        return (self.exact.model.network.synapses.magnitude @ size) * self.exact.scale

    def enclose(self, error: Real) -> tuple[Equilibrium, Real]:
        """An equilibrium within `error` of the centre, and what is left of the reach round it."""
        x_change = self.x_change(error)
        room = self.reach - x_change
        require((room.lo > 0).all(), "the equilibrium may lie beyond the reach")
        # It is its own image, which is exactly 0 for a cell below threshold.
        box, image = _around(Real.of(self.state), error), self._image(_around(self.x, x_change))
        lo, hi = decimal_bound(np.fmax(box.lo, image.lo), DOWN), decimal_bound(np.fmin(box.hi, image.hi), UP)
        require(np.isfinite(hi - lo).all(), "the bounds on the equilibrium overflow")
        return Equilibrium(self.state, (lo + 0.0, hi + 0.0)), room

    def _image(self, x: Real) -> Real:
        """bT·f(x)."""
        activation = self.exact.model.activation
        return (
            self.exact.f(x) if activation.monotone else x * logistic(x * activation.gamma)
        ) * self.exact.bT


def _by_radius(near: Neighbourhood, proof: Proof, rate: float) -> Equilibrium:
    exact, model, weights = near.exact, near.exact.model, positives(proof, "u", len(near.state))
    u = Real.of(weights)
    x_change = near.x_change(u)
    Ku, allowed = x_change * abs(near.slope) * exact.bT, -(exact.tau * rate) + 1
    slack = (allowed if model.order == 1 else allowed * allowed) * u - Ku
    require((allowed.lo > 0).all() and (slack.lo > 0).all(), "the radius is not below 1 at this rate")
    size = _float_bound((abs(near.residual) / (u - Ku)).hi.max())
    found, room = near.enclose(u * size)
    if model.delays is not None and not model.delays.forgets_the_past:
        return found
    reach_used = _float_bound((x_change / room).hi.max())
    rate = 0.0 if model.delays else rate
    radius = _basin_radius(u, reach_used, (u * size).hi.max())
    # Under the alpha kernel the shrinking box is narrower in τu than in S, so this norm has no rate.
    basin = Basin(radius, weights, rate if model.order == 1 else 0.0) if radius else None
    return replace(found, stable=True, rate=rate or None, basin=basin)


@dataclass(frozen=True, eq=False)
class _Linearised(Frozen):
    """The matrices of the theorems, on some of the cells."""

    near: Neighbourhood
    cells: Mask
    split: Split | None
    """Given only with all cells."""

    @cached_property
    def W(self) -> Weights:
        return self.near.exact.model.network.synapses.among(self.cells)

    @property
    def order(self) -> int:
        """The length of z."""
        return len(self.W) * self.near.exact.model.order

    @property
    def instant(self) -> Weights:
        """The edges that the form takes as undelayed."""
        return self.W if self.split is None else self.split.instant

    def output_rows(self, factor: Real) -> NormBall:
        """diag(factor)·C, where C has the rows c_i."""
        A = NormBall.weights(factor, self.instant, self.near.exact.scale)
        return NormBall(
            sparse.hstack([A.mid, sparse.csr_array((len(self.W), self.order - len(self.W)))], "csr"), A.error
        )

    def in_driven_rows(self, X: NormBall) -> NormBall:
        """X in the rows of z that f drives, and 0 in the others."""
        above = sparse.csr_array((self.order - len(self.W), X.mid.shape[1]))
        return NormBall(sparse.vstack([above, sparse.csr_array(X.mid)], "csr"), X.error)

    def newton_distance(self) -> Real | None:
        """The bound of Newton's map, if that contracts."""
        near, cells, m = self.near, self.cells, len(self.W)
        if m > LARGEST_INVERSE:
            return None
        slope = _identity(m) - NormBall.weights((near.slope * near.exact.bT)[cells], self.W, near.exact.scale)
        try:
            Y = NormBall(np.linalg.inv(slope.dense().mid), 0.0)
        except np.linalg.LinAlgError:
            return None
        contracts = _norm(_identity(m).dense() - Y @ slope.dense()).hi[0] < 0.5
        return _norm(Y @ _column(near.residual[cells])) * 2 if contracts else None

    def form_distance(self, P: NormBall) -> Real:
        """‖P·F(ẑ)‖."""
        drift = (self.near.residual / self.near.exact.tau)[self.cells]
        return _norm(P @ self.in_driven_rows(_column(drift)).dense())

    def check_form(self, P: NormBall, rate: float, proof: Proof) -> None:
        """Require the theorem's matrix inequality, with ε = `rate`."""
        exact, cells, m, order = self.near.exact, self.cells, len(self.W), self.order
        k1, k2 = (Real.between(end, end)[cells] for end in (self.near.slope.lo, self.near.slope.hi))
        leak, gain = exact.tau.reciprocal()[cells], (exact.bT / exact.tau)[cells]
        leaks, mu = leak[np.arange(order) % m], Real.of(positives(proof, "mu", m))
        J = self.in_driven_rows(self.output_rows((k1 + k2) * 0.5 * gain)) + NormBall.diagonal(-leaks + rate)
        if order > m:
            J += NormBall.diagonal(leaks) @ NormBall(sparse.eye_array(order, k=m, format="csr"), 0.0)
        # As a quadratic form, this is half the theorem's matrix.
        form = J.T @ P + _identity(order)
        # A cell that hears none of the others has c_i = 0, so its slope does not matter.
        if (uncertain := (k2.hi > k1.lo) & (self.instant.row_lengths > 0)).any():
            half_rho = (k2 - k1) * 0.25
            form += (
                self.output_rows(Real.of(1)).rows(uncertain).T.dense()
                @ self.output_rows(half_rho * mu).rows(uncertain).dense()
            )
            H = P.rows(np.concatenate([np.zeros(order - m, bool), uncertain]))
            form += H.T @ (NormBall.diagonal((half_rho * gain * gain / mu)[uncertain]) @ H)
        if self.split is not None:
            alpha, beta = (Real.of(positives(proof, key, m)) for key in ("alpha", "beta"))
            a, e = self.split.costs(exact, abs(k1).maximum(abs(k2)), alpha, beta)
            H, in_S = P.rows(np.arange(order) >= order - m), np.arange(order) < m
            form += H.T @ (NormBall.diagonal(a * gain * gain * 0.5) @ H)
            form += NormBall.diagonal((e * 0.5)[np.arange(order) % m].where(in_S, 0))
        require(
            positive_definite(NormBall(-form.mid, form.error)), "the quadratic form cannot be shown to fall"
        )

    def dual_norms(self, P: NormBall, floor: float) -> Real:
        """Bounds on √(c_i·P⁻¹·c_iᵀ). For any y, that is at most √(yᵀPy) + ‖c_iᵀ − Py‖/√floor."""
        C = self.output_rows(Real.of(1)).T.dense()
        Y = NormBall(np.linalg.solve(P.mid, C.mid), 0.0)
        PY = P @ Y
        squares = Y.T @ PY
        diagonal = squares.mid.diagonal().copy()
        sizes = (Real.between(diagonal, diagonal) + _float_bound(squares.error)).sqrt()
        return sizes + _norm(C - PY) / Real.of(floor).sqrt()


def _by_matrices(near: Neighbourhood, proof: Proof, rate: float) -> Equilibrium:
    model = near.exact.model
    linear = _Linearised(near, _covered_cells(near, proof, rate), _split(near, proof))
    distance, P = linear.newton_distance(), None
    if "P" in proof:
        refuse_too_large(linear.order)
        P = NormBall.of(array(proof, "P", linear.order, linear.order))
        require(np.array_equal(P.mid, P.mid.T), "P is not symmetric")
        require(rate == 0 or "floor" in proof, "a rate needs P ≻ 0")
        linear.check_form(P, rate, proof)
        stable = _is_stable(P, proof)
        distance = linear.form_distance(P) if distance is None else distance
    if distance is None:
        raise ProofError("Newton's map cannot be shown to contract")
    found, room = near.enclose(distance.broadcast(len(near.state)).where(linear.cells, 0))
    if P is None or (model.delays is not None and linear.split is None):
        return found
    found = replace(found, stable=stable, rate=rate or None)
    if "ceiling" not in proof:
        return found
    require(stable and linear.cells.all(), "a basin needs P ≻ 0 on all cells")
    ceiling = float(positives(proof, "ceiling"))
    require(positive_definite(_identity(linear.order, ceiling) - P), "P ≺ ceiling·I cannot be shown")
    reach_used = _float_bound((linear.dual_norms(P, number(proof, "floor")) / room).hi.max())
    radius = _basin_radius(Real.of(ceiling).sqrt().reciprocal(), reach_used, distance.hi[0] * model.order)
    return replace(found, basin=Basin(radius, P.mid, rate) if radius else None)


def _split(near: Neighbourhood, proof: Proof) -> Split | None:
    """The delayed edges apart from the others, if the proof is by `delayed_form`."""
    if "alpha" not in proof:
        return None
    split = Split.of(near.exact.model)
    require(split, "α and β need delays that are bounded, and grow at a rate below 1")
    extras = (key in proof for key in ("cells", "rate", "ceiling"))
    require(not any(extras), "with delays, P covers all cells and gives no rate or basin")
    return split


def _covered_cells(near: Neighbourhood, proof: Proof, rate: float) -> Mask:
    """The cells that the matrices cover."""
    n = len(near.state)
    if "cells" not in proof:
        return np.ones(n, bool)
    cells = np.isin(np.arange(n), positions(proof, "cells", n))
    require(near.exact.model.activation.rectified and cells.any(), "no cell can be left out here")
    resting = (near.state == 0) & ((near.x + near.reach).hi < 0)
    require((cells | resting).all(), "a cell that is left out is not at 0 and below threshold")
    require(
        (cells | ((near.exact.tau * rate).hi < 1)).all(), "a cell that is left out is slower than the rate"
    )
    return cells


def _is_stable(P: NormBall, proof: Proof) -> bool:
    """Check P ≻ floor·I for a positive floor, or else yᵀPy < 0."""
    order = len(P.mid)
    if "floor" in proof:
        floor = _identity(order, float(positives(proof, "floor")))
        require(positive_definite(P - floor), "P ≻ floor·I cannot be shown")
        return True
    y = NormBall.of(array(proof, "y", order)[:, None])
    form = y.T @ (P @ y)
    require(form.mid[0, 0] < -form.error, "yᵀPy < 0 cannot be shown")
    return False


def _basin_radius(unit: Real, reach_used: Real, error: float) -> float | None:
    """The radius of a ball inside the largest level set of a norm that is within reach, less `error`.

    The set at level 1 holds a ball of radius min(unit), and takes the share `reach_used` of the reach. That
    share is 0 if nothing moves any x, so it is given a floor.
    """
    radius = below(unit / reach_used.maximum(1e-100) - _float_bound(error))
    return radius if 0 < radius < np.inf else None


def _around(centre: Real, radius: Real) -> Real:
    return Real.between((centre - radius).lo, (centre + radius).hi)


def _float_bound(value: float) -> Real:
    """An upper bound that is this very float, and not its decimal. One lost to overflow is infinite."""
    bound = np.array([np.inf if np.isnan(value) else value])
    return Real.between(bound, bound)


def _norm(X: NormBall) -> Real:
    """A bound on ‖X‖."""
    return _float_bound((_float_bound(X.size) + _float_bound(X.error)).hi[0])


def _identity(order: int, factor: float = 1.0) -> NormBall:
    return NormBall.diagonal(Real.of(factor).broadcast(order))


def _column(x: Real) -> NormBall:
    return NormBall.diagonal(x) @ NormBall(np.ones((len(x), 1)), 0.0)
