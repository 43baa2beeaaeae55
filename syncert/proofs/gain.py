"""The gain of a matrix, gain(K) = inf ‖DKD⁻¹‖₂ over diagonal D ≻ 0, and the proofs that bound it.

It lies between ρ(K) and ρ(abs K), and equals the second under Dale's law, where each column has one sign.
With R = D², gain(K) < γ says that γ²R − KᵀRK ≻ 0.
"""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from syncert.frozen import Frozen
from syncert.network import Weights
from syncert.proofs import rounding
from syncert.proofs.proof import Proof, array, field, number, positive_vector, require, vector
from syncert.proofs.real import Real, summed
from syncert.proofs.rounding import DOWN, UP, row_ratio
from syncert.proofs.schema import NUMBER, VECTOR, list_of, table
from syncert.types import Floats, Indices, Mask

if TYPE_CHECKING:
    from syncert.proofs.ball import Ball

UPPER_BOUND = table({"R": VECTOR, "u_exponents": VECTOR}, upper=NUMBER, u=VECTOR)
ENCLOSURE = table(
    {"R": VECTOR, "u_exponents": VECTOR, "V_exponents": VECTOR},
    lower=NUMBER,
    V=list_of(VECTOR),
    upper=NUMBER,
    u=VECTOR,
)
ONE_SCALING = table({"R": VECTOR, "u": VECTOR, "w": VECTOR}, upper=NUMBER)
"""The proofs that `upper_bound`, `enclose` and `check_one_scaling` take."""
_LEAN = 1200


@dataclass(frozen=True, eq=False)
class Gain(Frozen):
    """K = diag(factor)·weights, with factor > 0."""

    weights: Weights
    factor: Real

    def __len__(self) -> int:
        return len(self.weights)

    def __matmul__(self, x: Real) -> Real:
        if self.weights.has_mixed_column:
            return (self.weights @ x) * self.factor
        return (self.weights.magnitude @ self.signed(x)) * self.factor

    def signed(self, x: Real) -> Real:
        """Under Dale's law, y with Kx = abs(K)y. Moving the signs to x saves splitting a large matrix."""
        return (-x).where(self.weights.column_signs[1], x) if self.weights.has_negative else x

    def among(self, cells: Mask) -> "Gain":
        return Gain(self.weights.among(cells), self.factor[cells])

    def dense(self) -> "Ball":
        from syncert.proofs.ball import Ball, refuse_too_large

        refuse_too_large(len(self))
        return Ball.weights(self.weights).scaled(self.factor)


@dataclass(frozen=True, eq=False)
class Enclosure:
    """lo ≤ gain(K) ≤ hi, as checked."""

    lo: float
    hi: float
    witness: tuple[Real, ...]
    """The columns of V."""

    @property
    def ends(self) -> tuple[float, float]:
        return self.lo, self.hi

    @property
    def direction(self) -> Floats | None:
        return self.witness[0].near if self.witness else None


def enclose(K: Gain, proof: Proof) -> Enclosure:
    """Check both ends of lower ≤ gain(K) ≤ upper."""
    lo, witness = number(proof, "lower"), _columns(proof, len(K))
    require(lo >= 0, "the lower bound on the gain should not be negative")
    if lo > 0 and "V_exponents" in proof:
        witness = _check_wide_witness(K, lo, witness, _exponents(proof, "V_exponents", len(K)))
    elif lo > 0:
        _check_witness(K, lo, witness)
    return Enclosure(lo, upper_bound(K, proof), witness)


def upper_bound(K: Gain, proof: Proof) -> float:
    """Check gain(K) ≤ upper. The gain is the largest over the strongly connected components.

    On each, either abs(K)u ≤ γu, which bounds ρ(abs K) and so the gain, or γ²R − KᵀRK ≻ 0.
    """
    gamma, u = number(proof, "upper"), positive_vector(proof, "u", len(K))
    require(gamma >= 0, "the upper bound on the gain should not be negative")
    magnitude = K.weights.magnitude
    # What holds with every edge holds with those on loops, and finding those costs some twenty products.
    if proof.keys().isdisjoint(("R", "u_exponents")) and _has_room(magnitude, K.factor, u, gamma):
        return gamma
    loops = magnitude.loops
    if "u_exponents" in proof:
        loops = rounding.rescaled(loops, _exponents(proof, "u_exponents", len(K)), UP)
    if "R" not in proof and _has_room(loops, K.factor, u, gamma):
        return gamma
    fails = ((loops @ u) * K.factor).exceeds(u * gamma)
    failed = np.count_nonzero(fails)
    require("R" in proof or not failed, f"abs(K)u ≤ {gamma:.6g}·u fails in {failed} rows")
    R = positive_vector(proof, "R", len(K)) if "R" in proof else u
    for component in sorted(set(magnitude.components[fails].tolist())):
        cells = magnitude.components == component
        check_scaling(K.among(cells), R[cells], gamma)
    return gamma


def _has_room(W: Weights, factor: Real, u: Real, gamma: float) -> bool:
    """Most proofs have room to spare, which one bound for all rows shows at a fraction of the cost."""
    return row_ratio(W, factor.hi, (u.lo, u.hi), UP) <= gamma


def check_scaling(K: Gain, R: Real, gamma: float) -> None:
    """Check γ²R − KᵀRK ≻ 0 on all of K, for R > 0."""
    holds = (len(K) > _LEAN and _contracts_with_room(K, R, gamma)) or _contracts(K, R, gamma)
    require(holds, f"γ²R − KᵀRK ≻ 0 cannot be shown for γ = {gamma:.6g}")


def check_one_scaling(K: Gain, proof: Proof) -> tuple[Real, float]:
    """Check ‖K‖_R ≤ upper with one R on all of K, and return R and that bound.

    Either R is given, or abs(K)u ≤ γu and abs(K)ᵀw ≤ γw, and then R = w/u serves by Schur's test.
    """
    gamma = number(proof, "upper")
    require(gamma >= 0, "the upper bound on the gain should not be negative")
    if "R" in proof:
        R = positive_vector(proof, "R", len(K))
        check_scaling(K, R, gamma)
        return R, gamma
    u, w = positive_vector(proof, "u", len(K)), positive_vector(proof, "w", len(K))
    magnitude = K.weights.magnitude
    require(not ((magnitude @ u) * K.factor).exceeds(u * gamma).any(), "abs(K)u ≤ γu fails")
    require(not (magnitude.T @ (w * K.factor)).exceeds(w * gamma).any(), "abs(K)ᵀw ≤ γw fails")
    return w / u, gamma


def check_consensus(K: Gain, proof: Proof) -> Real:
    """Check that G = R − KᵀRK is semidefinite with the null space span(e), and return R."""
    n = len(K)
    require(n > 1, "a single cell has nothing to agree with")
    R = positive_vector(proof, "R", n)
    Ge = R - K.weights.T @ ((K @ Real.of(np.ones(n))) * R * K.factor)
    require(not Ge.nonzero().any(), "Ge is not 0")
    # Given Ge = 0, adding eeᵀ moves only the eigenvalue of e.
    require(_contracts(K, R, 1.0, lifted=True), "G ⪰ 0 with rank n − 1 cannot be shown")
    return R


def excludes_consensus(enclosure: Enclosure) -> bool:
    """Given gain ≥ 1, whether no R passes `check_consensus`.

    A witness has tr(VᵀGV) ≤ 0, strictly so if lower > 1. So G ⪰ 0 would need every column of V in span(e).
    """
    if enclosure.lo > 1 or len(enclosure.witness[0]) == 1:
        return True
    return any((v - v[np.array([0])]).nonzero().any() for v in enclosure.witness)


def _contracts(K: Gain, R: Real, gamma: float, *, lifted: bool = False) -> bool | None:
    """Whether γ²R − KᵀRK, plus eeᵀ if `lifted`, is positive definite. Sparse proofs never load this."""
    from syncert.proofs.ball import Ball
    from syncert.proofs.definite import definite

    dense = K.dense()
    slack = Ball.diagonal(R * gamma * gamma) - dense.T @ dense.scaled(R)
    return definite(slack + Ball.of(np.ones((len(K), len(K)))) if lifted else slack)


def _contracts_with_room(K: Gain, R: Real, gamma: float) -> bool:
    """The same in a fraction of the memory: γ²I − MᵀM, with M = DKD⁻¹ and D = √R, is congruent to it."""
    from syncert.proofs.large_definite import NormBall, positive_definite, refuse_too_large

    refuse_too_large(len(K))
    D = R.sqrt()
    M = NormBall.weights(D * K.factor, K.weights, D.reciprocal())
    if 30 * K.weights.edges > len(K) ** 2:
        M = M.dense()
    diagonal = NormBall.diagonal((Real.of(gamma) * gamma).broadcast(len(K)))
    return positive_definite(diagonal - (M.T @ M).dense())


def _columns(proof: Proof, n: int) -> tuple[Real, ...]:
    columns = field(proof, "V")
    require(isinstance(columns, list | tuple), "'V' in the proof should be a list of columns")
    return tuple(vector({"V": column}, "V", n) for column in columns)


def _check_witness(K: Gain, gamma: float, V: tuple[Real, ...]) -> None:
    """V ≠ 0 with ‖(KV)_i‖ ≥ γ‖V_i‖ in every row. Then tr(Vᵀ(γ²R − KᵀRK)V) ≤ 0 for every R."""
    if len(V) == 1 and not K.weights.has_mixed_column:
        y = K.signed(V[0])
        if row_ratio(K.weights.magnitude, K.factor.lo, (y.lo, y.hi), DOWN) >= gamma:
            return
    require(any(np.count_nonzero(v.nonzero()) for v in V), "the witness is 0")
    if len(V) == 1:
        fails = (abs(V[0]) * gamma).exceeds(abs(K @ V[0]))
    else:
        fails = _squared_rows([v * gamma for v in V]).exceeds(_squared_rows([K @ v for v in V]))
    failed = np.count_nonzero(fails)
    require(not failed, f"the witness falls short of the gain {gamma:.6g} in {failed} rows")


def _check_wide_witness(K: Gain, gamma: float, V: tuple[Real, ...], exponents: Indices) -> tuple[Real]:
    """A witness v∘2^exponents for abs(K), on cells that obey Dale's law. Returns a sketch of it in floats."""
    # At 1, `excludes_consensus` would read the sketch as if it were the witness.
    require(len(V) == 1 and gamma != 1, "a witness with exponents has one column, and a bound other than 1")
    v = abs(V[0])
    require(not K.weights.among(v.positive()).has_mixed_column, "a witness with exponents needs Dale's law")
    _check_witness(Gain(rounding.rescaled(K.weights.magnitude, exponents, DOWN), K.factor), gamma, (v,))
    shifts = (exponents - exponents[v.positive()].max()).clip(-2000, 0)
    return (K.signed(Real.of(np.ldexp(v.near, shifts))),)


def _exponents(proof: Proof, key: str, n: int) -> Indices:
    values = array(proof, key, n)
    require(
        ((values == np.rint(values)) & (np.abs(values) < 2**30)).all(), f"{key!r} should be whole numbers"
    )
    return values.astype(np.int32)


def _squared_rows(columns: list[Real]) -> Real:
    return summed(size * size for size in map(abs, columns))
