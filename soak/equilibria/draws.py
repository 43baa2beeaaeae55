"""Models built round a chosen equilibrium: near a kink, and near the scale at which it loses stability."""

from dataclasses import replace

import numpy as np

from soak.draws import GAPS, pick, reshaped, with_delay_matrix
from soak.equilibria.statement import jacobian
from soak.rational import exact
from soak.specimen import Specimen
from syncert.search.bisection import bisect


def draw(number: int, *, shaped: bool = False) -> tuple[Specimen, float]:
    """A model, and how near it was put to a boundary."""
    rng = np.random.default_rng([number, 18])
    n = int(rng.integers(1, 6))
    signs = np.where(rng.random((n, n) if rng.random() < 0.3 else n) < 0.5, -1, 1)
    weights = np.round(rng.uniform(0.1, 1, (n, n)), 2) * signs * (rng.random((n, n)) < 0.8)
    s = Specimen(
        "equilibrium",
        weights,
        np.round(10 ** rng.uniform(-0.7, 0.7, n), 2),
        np.round(rng.uniform(0.3, 2, n), 2),
        np.zeros(n),
        activation=pick(rng, ("relu", "relu", "saturating", "tanh", "sigmoid", "swish")),
        f_max=pick(rng, (1.0, 3.0)),
        gamma=pick(rng, (0.7, 2.0)),
        dose=pick(rng, (1.0, 3.3)),
        kernel=pick(rng, ("exponential", "exponential", "alpha")),
    )
    s = reshaped(rng, s) if shaped else s
    x, gap = rng.uniform(0.05, 0.95, n) * rng.choice([-1, 1, 1, 1], n), pick(rng, GAPS)
    nearest = gap
    if s.rectified and rng.random() < 0.3:
        x[0] = pick(rng, GAPS) * pick(rng, (-1, 1))
        nearest = min(gap, abs(x[0]))
    s = replace(s, scale=_critical_scale(s, x) * (1 + gap * pick(rng, (-1, 1))))
    if rng.random() < 0.15:
        s, nearest = replace(s, delay={"max": 1.0, "slope": 0.1}), 0.0
    elif rng.random() < 0.25:
        s, nearest = _partly_delayed(s, rng), 0.0
        s = with_delay_matrix(rng, s, s.lags > 0) if shaped else s
    return replace(s, input=x - (s.A @ s.image(exact(x))).astype(float)), nearest


def _partly_delayed(s: Specimen, rng: np.random.Generator) -> Specimen:
    """Off the boundary, and with delays on a few edges, which may be weakened."""
    late = (s.weights != 0) & (rng.random(s.weights.shape) < 0.35)
    edges = [{"pre": str(j + 1), "post": str(i + 1), "delay": 1.5} for i, j in np.argwhere(late)]
    weights = np.where(late, s.weights * pick(rng, (1.0, 0.3, 0.05)), s.weights)
    scale = s.scale * pick(rng, (0.5, 0.9, 1.2, 2.0))
    return replace(s, weights=weights, scale=scale, delay={"edges": edges} if edges else {})


def _critical_scale(s: Specimen, x: np.ndarray) -> float:
    """This only aims the draw: nothing is judged by it."""
    slopes = s.slopes(exact(x))
    uncoupled, coupled = (jacobian(replace(s, scale=scale), slopes).astype(float) for scale in (0.0, 1.0))

    def stable(scale: float) -> bool:
        return bool(np.linalg.eigvals(uncoupled + scale * (coupled - uncoupled)).real.max() < 0)

    def middle(good: float, bad: float) -> float | None:
        return (good + bad) / 2 if bad - good > 1e-15 * bad else None

    unstable = next((scale for scale in (0.5, 2.0, 8.0, 32.0) if not stable(scale)), None)
    return 2.0 if unstable is None else bisect(stable, 0.0, unstable, middle)[0]
