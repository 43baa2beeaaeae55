"""P, Λ and Θ for users, with the K₁ and K₂ that they assume, and a whole proof around a user's own."""

import numpy as np
from scipy import sparse

from syncert.claims.checker import Case
from syncert.claims.rate.sector import SectorCondition
from syncert.claims.rate.sector_lmi import SectorLmi
from syncert.claims.rate.slopes import Radius
from syncert.proofs.gain import Gain, check_one_scaling
from syncert.proofs.proof import Proof, require
from syncert.runtime.budget import Budget
from syncert.search import m_matrix
from syncert.search.attempt import Attempt
from syncert.search.rate.sector.setting import settings
from syncert.types import Json

_LARGEST_RECHECKED = 400


def matrices(obligation: SectorCondition, proof: Proof) -> Json:
    """They solve the LMI with no rate."""
    if not obligation.contraction.has_lmi:
        return {}
    values = without_rate(obligation, proof) if "lmi" in proof else _from_radius(obligation, proof)
    stated, n = obligation.stated(values), len(values["P"])
    found = {"Theta": np.zeros(n), "K1": stated.k1.lo, "K2": stated.k2.hi} | values
    found = {name: sparse.diags_array(X) if X.ndim == 1 else X for name, X in found.items()}
    if n <= _LARGEST_RECHECKED:
        lmi = SectorLmi(obligation.exact, stated)
        lmi.check(values)
        whole = lmi.lmi(popov="Theta" in values, shape="diagonal" if values["P"].ndim == 1 else "symmetric")
        found["Omega"] = whole.conditions(values)[-1].matrix.mid
    return found


def complete(case: Case, values: Json) -> Json:
    """Search adds the envelope and the equilibrium that the user's slopes may rest on."""
    setting = next(each for each in settings(case.obligation, Attempt(case, Budget())) if each.is_sound)
    return setting.with_lmi(values, setting.some_rate(values))


def without_rate(obligation: SectorCondition, proof: Proof) -> Json:
    """With K₁ = 0, the rate's term in Θ is a square, plus what 2εΘ/K₂ adds to the term in Λ."""
    values = {name: np.asarray(X, float) for name, X in proof["lmi"].items()}
    stated = obligation.stated(values)
    if "Theta" not in values or stated.k1.hi.any():
        return values
    k2 = np.where(stated.k2.hi > 0, stated.k2.near, np.inf)
    return values | {"Lambda": values["Lambda"] + 2 * proof.get("rate", 0.0) * values["Theta"] / k2}


def _from_radius(obligation: SectorCondition, proof: Proof) -> Json:
    """If ‖K‖_R < 1 for one diagonal R, then P = RT and Λ = R(bT)² solve the LMI with K₁ = Θ = 0."""
    exact, slopes = obligation.exact, obligation.slopes_over(obligation.limits(proof).x)
    K = Gain(exact.model.network.synapses.magnitude, Radius.of(exact, slopes).factor)
    gamma = (1 + proof["radius"]["upper"]) / 2
    matrix, ones = sparse.csr_array(sparse.diags_array(K.factor.near) @ K.weights.csr), np.ones(len(K))
    u, w = (m_matrix.supersolution(X, ones / gamma, Budget()) for X in (matrix, sparse.csr_array(matrix.T)))
    R, bound = check_one_scaling(K, {"upper": (1 + gamma) / 2, "u": u, "w": w})
    require(bound < 1, "the gain with one R is not below 1")
    values = {"P": R.near * exact.tau.near, "Lambda": R.near * exact.bT.near**2}
    return values | {"K1": np.zeros(len(K)), "K2": slopes.k2.hi}
