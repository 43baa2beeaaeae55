"""The quantities of Jhou 2010 as plain functions, in floating point. They estimate; only the claims prove.

Throughout, `kappa` is κ = k·g_s, the synaptic strength times the in-degree, `alpha` is an eigenvalue of the
row-normalised synapses A = C/k, and `neuron` holds the constants of the model.
"""

import math
from functools import partial
from typing import Any

import numpy as np
from scipy import linalg, sparse
from scipy.optimize import minimize_scalar
from scipy.sparse.linalg import eigs

from syncert.claims.claim import NotApplicable
from syncert.claims.hindmarsh_rose.coupling import Coupling
from syncert.claims.hindmarsh_rose.profile import Profile
from syncert.errors import InputError
from syncert.models.hindmarsh_rose import THESIS, HindmarshRoseModel, Neuron
from syncert.network import Network
from syncert.network.assembly import real_numbers
from syncert.network.decimals import exact
from syncert.proofs.spectrum import LARGEST_DENSE, Extreme
from syncert.search.hindmarsh_rose import spectrum
from syncert.search.hindmarsh_rose.threshold import best_weight
from syncert.validation import brief, non_negative, number, positive


def matrix_measure(K: Any, norm: float = 2) -> float:
    """The matrix measure (logarithmic norm) of `K`: the limit of (‖I + εK‖ − 1)/ε as ε falls to 0.

    `K` is real and square, dense or sparse. `norm` is 1, 2 or `math.inf`.

    >>> import syncert
    >>> syncert.matrix_measure([[-3, 1], [2, -4]], norm=1)
    -1.0
    """
    K = K if sparse.issparse(K) else real_numbers(K, "the entries of the matrix")
    if K.ndim != 2 or not 0 < K.shape[0] == K.shape[1]:
        raise InputError(f"the matrix has the shape {K.shape}, but a matrix measure needs a square one")
    K = sparse.csr_array(K)
    diagonal = real_numbers(K.diagonal(), "the entries of the matrix")
    if not np.isfinite(K.data).all():
        raise InputError("the entries of the matrix should be finite")
    K = K.astype(float)
    if norm in (1, math.inf):
        others = abs(K - sparse.diags_array(diagonal)).sum(axis=0 if norm == 1 else 1)
        return float((diagonal + others).max())
    if norm != 2:
        raise InputError(f"the norm is {brief(norm)}; choose 1, 2 or math.inf")
    whole = Extreme.greatest(K, 0, projected=False)
    return -spectrum.quotient(whole, spectrum.eigenvector(whole)) if whole.mid.nnz else 0.0


def lambda_2(network: Network) -> float:
    """The algebraic connectivity abs(λ₂) of the gap junctions, scaled; 0 if they do not connect all cells.

    >>> import syncert
    >>> round(syncert.lambda_2(syncert.all_to_all(5)), 6)
    5.0
    """
    coupling = Coupling.of(HindmarshRoseModel(network))
    if coupling.components > 1 or len(network) < 2:
        return 0.0
    extreme = coupling.extreme("lambda_2")
    return network.scale * spectrum.quotient(extreme, spectrum.eigenvector(extreme))


def density(network: Network, *, normalise_inputs: bool = False) -> float:
    """Jhou's density α = 1 + r₂/k: the greatest real part among the eigenvalues of A = C/k, apart from its 1.

    The in-degrees must be equal, unless `normalise_inputs` divides each cell's synapses by their sum.

    >>> import syncert
    >>> round(syncert.density(syncert.ring(6)), 6)
    0.5
    """
    try:
        coupling = Coupling.of(HindmarshRoseModel(network, g_s=1, normalise_inputs=normalise_inputs))
    except NotApplicable as why:
        raise InputError(f"the network has no density: {why}") from None
    if not coupling.k or len(network) < 2:
        raise InputError("a density needs two or more cells with chemical synapses")
    if coupling.symmetric:
        extreme = coupling.extreme("alpha_max")
        return -spectrum.quotient(extreme, spectrum.eigenvector(extreme))
    A = coupling.A
    if len(network) <= LARGEST_DENSE:
        return float(np.sort(linalg.eigvals(A.toarray()).real)[-2])
    # No eigenvalue lies outside the unit disc, so those nearest to 1 are the candidates.
    return float(np.sort(eigs(A, 24, sigma=1 + 1e-8, return_eigenvectors=False).real)[-2])


def peak_growth(kappa: float, alpha: float, neuron: Neuron = THESIS) -> float:
    """H(κ, α) = sup over x of f'(x) − κp(x) + κα(v − x)p'(x). Jhou's Theorem 5 needs γ > d + b + H.

    It is the fastest local growth of a difference in x, for the synaptic strength `kappa` = k·g_s and the
    eigenvalue `alpha` of A = C/k. With no synapses it is a²/3.

    >>> import syncert
    >>> round(syncert.peak_growth(kappa=0, alpha=0), 4)
    2.2533
    """
    return Profile(neuron, exact(non_negative(kappa, "kappa")), number(alpha, "alpha")).supremum()[0]


def h_alpha(kappa: float, alpha: float, neuron: Neuron = THESIS) -> float:
    """Jhou's h_α = H(κ, α)/κ, with H as in `peak_growth`. Despite its name it depends on κ.

    >>> import syncert
    >>> round(syncert.h_alpha(kappa=0.4, alpha=-1), 2)
    4.63
    """
    return peak_growth(positive(kappa, "kappa"), alpha, neuron) / kappa


def turning_point(alpha: float, most: float = 0.87, neuron: Neuron = THESIS) -> float:
    """The κ in [0, `most`] that minimises `peak_growth`. Past it, stronger synapses raise Jhou's threshold.

    >>> import syncert
    >>> round(syncert.turning_point(alpha=1), 3)
    0.604
    """

    growth = partial(peak_growth, alpha=alpha, neuron=neuron)

    ends = 0.0, positive(most, "most")
    inner = float(minimize_scalar(growth, bounds=ends, method="bounded", options={"xatol": 1e-6}).x)
    return min((*ends, inner), key=growth)


def local_threshold(
    kappa: float, alpha_max: float, alpha_min: float = -1, w: float | None = None, neuron: Neuron = THESIS
) -> float:
    """The γ = σ·abs(λ₂) above which `hr-local` holds, at the synaptic strength `kappa` = k·g_s.

    `alpha_min` and `alpha_max` bound uᵀAu over unit vectors u ⊥ 1. `w` is the weight of y in the Lyapunov
    function, in (0, 3/D²); None chooses the best.

    >>> import syncert
    >>> round(syncert.local_threshold(kappa=0, alpha_max=0), 4)
    2.2533
    """
    kappa = non_negative(kappa, "kappa")
    alphas = number(alpha_min, "alpha_min"), number(alpha_max, "alpha_max")
    w = best_weight(neuron, kappa, *alphas)["w"] if w is None else positive(w, "w")
    if exact(w) * exact(neuron.D) ** 2 >= 3:
        raise InputError(f"w is {w:g}, but should be below 3/D² = {3 / neuron.D**2:g}")
    return max(Profile(neuron, exact(kappa), alpha, w).supremum()[0] for alpha in alphas)
