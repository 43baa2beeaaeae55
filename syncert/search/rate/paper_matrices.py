"""The matrices that a certified claim has in its paper, shown only once their scaling has been checked."""

from typing import Any

import numpy as np
from scipy import sparse

from syncert.claims.checker import Case
from syncert.claims.rate.all_pairs import CentredNorm
from syncert.claims.rate.delay_noise import MeanSquare
from syncert.claims.rate.entrainment import Contraction
from syncert.claims.rate.multistability import SingularLoop
from syncert.claims.rate.sector import SectorCondition
from syncert.claims.rate.small_gain import SmallGain
from syncert.errors import Undecided
from syncert.proofs.gain import check_consensus, check_one_scaling
from syncert.proofs.lmi import Lmi
from syncert.proofs.proof import Proof, require
from syncert.runtime.budget import Budget
from syncert.search import gain
from syncert.search.rate import lyapunov, mean_square, sector
from syncert.types import Floats, Json

LARGEST_DENSE = 1000
_LARGEST_RECHECKED = 300


def matrices(case: Case, proof: Proof) -> Json:
    with np.errstate(all="ignore"):
        found = _found(case.obligation, proof)
    if not all(np.isfinite(X.data if sparse.issparse(X) else X).all() for X in found.values()):
        raise Undecided("their entries would overflow")
    return {name: _shown(X) for name, X in found.items()}


def _found(obligation: object, proof: Proof) -> Json:
    match obligation:
        case SmallGain(printed=True):
            return _small_gain(obligation, proof)
        case MeanSquare():
            return _mean_square(obligation, proof)
        case Contraction(has_lmi=True):
            return _contraction(obligation, proof)
        case SectorCondition():
            return sector.matrices(obligation, proof)
        case CentredNorm():
            return {"P": sparse.eye_array(len(obligation.K))}
        case SingularLoop():
            return _singular_loop(obligation, proof)
    return {}


def _singular_loop(obligation: SingularLoop, proof: Proof) -> Json:
    """Omega is Ω₁, under the name that the other claims give their main condition."""
    n = len(obligation.leak)
    H = sparse.csr_array(
        np.array(proof["printed"]["H"], float) if "printed" in proof else sparse.eye_array(n)
    )
    L, excitation = (
        sparse.diags_array(obligation.leak.near),
        obligation.weights.excitation.csr * obligation.scale.near[0],
    )
    G = H @ L - H.maximum(0) @ excitation
    return {"H": H, "Omega": (G + G.T) / 2, "Omega1": (G + G.T) / 2, "Omega2": L - excitation - G}


def _contraction(obligation: Contraction, proof: Proof) -> Json:
    """If one R bounds the gain by γ, take P = RT and Λ = ℓ(bT)²R, with T = 1/(1/τ − ε).

    With y = bT·u, half the form of Ω is then at least ‖s‖² + ‖y‖² − (1 + γ)‖s‖‖y‖, in the norm of R.
    """
    rate, exact = proof.get("rate", 0.0), obligation.exact
    if "printed" in proof:
        return _solved(obligation.lmi(rate=rate), proof["printed"])
    loop, diag, b = obligation.small_gain.loop, sparse.diags_array, exact.b.near
    R, gamma = check_one_scaling(
        loop.at(rate), gain.one_scaling(loop.at(rate), mean_square.gain_at(loop, rate, proof), Budget())
    )
    require(gamma < 1, "the gain with one R is not below 1")
    r = R.near / np.sqrt(R.near.max()) / np.sqrt(R.near.min())
    T, lipschitz = 1 / (1 / exact.tau.near - rate), exact.lipschitz.near
    p, lambdas = r * T, lipschitz * (b * T) ** 2 * r
    if len(r) <= _LARGEST_RECHECKED:
        obligation.lmi(rate=rate).check({"P": np.diag(p), "Lambda": lambdas})
    network = exact.model.network
    cross = diag(p * b) + network.synapses.csr.T @ diag(lambdas * network.scale)
    Omega = sparse.block_array([[diag(2 * r), -cross], [-cross.T, diag(2 * lambdas / lipschitz)]])
    return {"P": diag(p), "Lambda": diag(lambdas), "Omega": Omega}


def _small_gain(obligation: SmallGain, proof: Proof) -> Json:
    loop = obligation.loop
    rate = proof["rate"] if obligation.rate == "required" else 0.0
    if "printed" in proof:
        return _solved(obligation.lmi(rate), proof["printed"])
    if "consensus" in proof:
        return lyapunov.closed_form(loop, 0.0, check_consensus(loop.K, proof["consensus"]).near, 0.0)
    whole = gain.one_scaling(loop.at(rate), mean_square.gain_at(loop, rate, proof), Budget())
    require(check_one_scaling(loop.at(rate), whole)[1] < 1, "the gain with one R is not below 1")
    found = lyapunov.from_scaling(loop, rate, whole)
    if len(loop) * loop.order <= _LARGEST_RECHECKED:
        # Very near the boundary, rounding the entries can spoil what the scaling proves.
        P, Q, R = (found[name].toarray() for name in "PQR")
        obligation.lmi(rate).check({"P": P, "Q": Q, "R": R.diagonal()})
    return found


def _mean_square(obligation: MeanSquare, proof: Proof) -> Json:
    rate = proof.get("rate", 0.0)
    if "printed" in proof or "reduced" in proof:
        lmi = obligation.lmi(rate) if "printed" in proof else obligation.reduced(rate)
        found = _solved(lmi, proof.get("printed") or proof["reduced"])
        if "q" not in found:
            return found | {"Q": sum(X for name, X in found.items() if name.startswith("Q")) + 0 * found["P"]}
        P, Lambda, q = (sparse.csr_array(found[name]) for name in ("P", "Lambda", "q"))
    else:
        rows = proof.get("rows") or mean_square.quiet_rows(obligation, rate, proof)
        obligation.check_rows(rate, rows)
        P, Lambda, q = map(sparse.diags_array, mean_square.diagonals(obligation, rate, rows))
        _recheck(obligation, rate, P.diagonal(), Lambda.diagonal(), q.diagonal())
    found = mean_square.assembled(obligation, rate, P, Lambda, q)
    require((found["Omega"].diagonal() < 0).all(), "so near the boundary, rounding them would break the LMI")
    return found


def _recheck(obligation: MeanSquare, rate: float, p: Floats, lambdas: Floats, q: Floats) -> None:
    """Very near the boundary, rounding the entries can spoil what the row condition proves."""
    if len(p) <= _LARGEST_RECHECKED:
        k1 = float(p.max()) * (1 + 1e-14)
        obligation.reduced(rate).check({"P": np.diag(p), "Lambda": lambdas, "q": q, "k1": k1})


def _solved(lmi: Lmi, values: Proof) -> Json:
    names = [name for name, unknown in lmi.unknowns.items() if unknown.shape != "scalar"]
    found = {name: np.asarray(values[name], float) for name in names}
    found = {name: np.diag(X) if X.ndim == 1 else X for name, X in found.items()}
    last = lmi.conditions(values)[-1]
    return found | {"Omega": -last.matrix.mid if last.name.startswith("−") else last.matrix.mid}


def _shown(X: Any) -> Any:
    if X.shape[0] > LARGEST_DENSE:
        return sparse.csr_array(X)
    return X.toarray() if sparse.issparse(X) else np.array(X)
