"""Proofs that γ does or does not exceed a threshold."""

import math
from fractions import Fraction

import numpy as np
from scipy.special import expit

from syncert.claims.hindmarsh_rose.global_sync import GlobalSync, contracts, net_gamma
from syncert.claims.hindmarsh_rose.local_sync import LocalSync
from syncert.claims.hindmarsh_rose.threshold import Threshold
from syncert.errors import ProofError, Undecided
from syncert.models.hindmarsh_rose import Neuron
from syncert.network.decimals import exact, nearest
from syncert.proofs.proof import Proof
from syncert.proofs.spectrum import Extreme
from syncert.search.attempt import Attempt
from syncert.search.bisection import bisect, halving, to_digits
from syncert.search.hindmarsh_rose import spectrum
from syncert.search.memo import Store
from syncert.types import Floats, Json

_SHARP, _ROUGH = Store[Extreme, Proof](), Store[Extreme, Proof]()


def search(obligation: Threshold, attempt: Attempt) -> None:
    extremes, sharp, rough = obligation.extremes, _SHARP.within(attempt.memo), _ROUGH.within(attempt.memo)
    waiting = [extreme for extreme in extremes.values() if extreme not in sharp and spectrum.costly(extreme)]

    def submit() -> bool:
        for extreme in extremes.values():
            if extreme in waiting and extreme not in rough:
                rough[extreme] = spectrum.rough(extreme)
            elif extreme not in waiting and extreme not in sharp:
                sharp[extreme] = spectrum.sharp(extreme, attempt.budget)
        proof = {name: sharp.get(extreme) or rough[extreme] for name, extreme in extremes.items()}
        return attempt.submit(proof | _weights(obligation, proof, attempt))

    if not submit() and waiting:
        attempt.afford(f"a factorisation of order {max(map(len, waiting)):,}", by_default=False)
        waiting.clear()
        submit()


def _weights(obligation: Threshold, proof: Proof, attempt: Attempt) -> Json:
    claim, coupling = attempt.case.claim, obligation.coupling
    if not isinstance(claim, GlobalSync | LocalSync):
        return {}
    try:
        figures = obligation.figures(proof)
    except ProofError as error:
        raise Undecided(f"the eigenvalues could not be enclosed: {error}", "unchecked") from None
    if isinstance(claim, GlobalSync):
        return _fastest(coupling.model.neuron, net_gamma(obligation, figures))
    alphas = figures.get("alpha_min", (0.0,))[0], figures.get("alpha_max", (0.0,))[-1]
    return best_weight(coupling.model.neuron, nearest(coupling.kappa), *alphas)


def _fastest(neuron: Neuron, gamma: Fraction) -> Json:
    """The greatest ε, to four digits, with its w; nothing if there is none.

    A rate ε acts like D/(1 − ε) in place of D, and γ₀ − ε in place of γ₀.
    """

    def weight(epsilon: float) -> float | None:
        D = neuron.D / (1 - epsilon)
        least, most = max(neuron.a, D - neuron.a), math.sqrt(max(0.0, 3 * (nearest(gamma) - epsilon)))
        # A little above the best m, which for a = D/2 would put w on its limit.
        m = least + max(0.0, min(1e-3 * least, (most - least) / 2))
        w = 3 / (2 * D * m * (1 - epsilon))
        return w if contracts(neuron, gamma, exact(w), exact(epsilon)) else None

    hi = lo = min(neuron.mu, 0.9999)
    while weight(lo) is None:
        lo, hi = float(f"{lo / 100:.4g}"), lo
        if lo < 1e-17 * neuron.mu:
            return {}
    lo, _ = bisect(lambda epsilon: weight(epsilon) is not None, lo, hi, to_digits(4))
    return {"w": weight(lo), "epsilon": lo}


def best_weight(neuron: Neuron, kappa: float, alpha_min: float, alpha_max: float) -> Json:
    """The w that minimises sup Φ, with the two points and the share which show that no other does better."""
    a, D, *_, v, theta, steep = neuron

    def growth(x: Floats) -> Floats:
        p = expit(steep * (x - theta))
        chemical = steep * p * (1 - p) * np.maximum(alpha_min * (v - x), alpha_max * (v - x)) - p
        return np.asarray(x * (2 * a - D - 3 * x) + kappa * chemical)

    # As w nears its limit the parabola flattens, and its vertex moves far out.
    wide = (a + D) / 100 * np.sinh(np.linspace(-24, 24, 961))
    grid = np.union1d(wide, theta + np.linspace(-30, 30, 601) / steep)
    for _ in range(5):
        w, peaks = _saddle(grid, growth(grid), D)
        around = [np.linspace(grid[max(k - 2, 0)], grid[min(k + 2, len(grid) - 1)], 65) for k in peaks]
        points, grid = grid[peaks], np.union1d(grid, around)
    first, second = points**2
    share = 1.0 if first == second else np.clip((1 / (2 * w * D) ** 2 - second) / (first - second), 0, 1)
    return {"w": w, "points": points, "share": float(share)}


def _saddle(x: Floats, growth: Floats, D: float) -> tuple[float, list[int]]:
    """Bisect on the slope in w of the maximum over x. The maxima on both sides of the best w come with it."""
    squares = (D * x) ** 2

    def peak(w: float) -> int:
        return int(np.argmax(growth + w * squares))

    lo, hi = bisect(lambda w: 4 * w * w * squares[peak(w)] < 1, 0.0, 3 / D**2 * (1 - 1e-8), halving(45))
    return (lo + hi) / 2, [peak(lo), peak(hi)]
