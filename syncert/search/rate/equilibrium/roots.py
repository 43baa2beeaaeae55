"""Approximate equilibria: by plain iteration, by simulation, and by Newton's method on the active cells."""

from collections.abc import Iterable, Sequence
from itertools import combinations, islice

import numpy as np
from scipy import sparse

from syncert.runtime.budget import Budget
from syncert.search.rate.equilibrium.field import DENSE, SMALL, Field
from syncert.types import Floats

MOST = 16
"""How many equilibria are kept."""
_SETTLED, _SAME = 1e-11, 1e-8
_NEWTON_STEPS = 30
_PATCHES = 8
_RELAXING_STEPS = 100
_BOLD_STEPS = 6
"""For piecewise linear f a whole step solves the active set, which is worth a rise in the residual."""


def starts(field: Field, random: int) -> Floats:
    """Rest, each class high with the other at 0, the model's own state, and random states."""
    top = _top(field)
    inhibitory, rng = field.model.network.partition.I, np.random.default_rng(0)
    columns = [0 * top, top * ~inhibitory, top * inhibitory]
    columns += [] if field.model.initial is None else [field.model.initial]
    if field.n <= SMALL and random:
        columns += [top, *np.diag(top)[:16]]
    sizes = rng.uniform(0 if field.f.non_negative else -1, 1, (random, field.n))
    # Competing groups of cells are reached from starts in which only some are on.
    on = rng.random((random, field.n)) < rng.uniform(0.2, 1.4, (random, 1))
    return np.column_stack([*columns, *(top * sizes * on)])


def patches(field: Field) -> list[Floats]:
    """Starts in which only the cells round one are on, from which a local bump of activity can grow."""
    if not SMALL < field.n <= DENSE:
        return []
    ties = np.maximum(field.dense, 0) + np.maximum(field.dense.T, 0)
    left, found = ties.sum(axis=0), list[Floats]()
    while left.any() and len(found) < _PATCHES:
        seed = int(left.argmax())
        strongest = np.argsort(-ties[seed], kind="stable")[: field.n // 3]
        on = np.zeros(field.n, dtype=bool)
        on[[seed, *strongest[ties[seed, strongest] > 0]]] = True
        found.append(_top(field) * on)
        left = left * ~on
    return found


def _top(field: Field) -> Floats:
    return np.asarray(field.gain * field.f.f_max if field.f.bounded else 3 * field.unit)


def iterated(field: Field, S: Floats, steps: int, budget: Budget, *, rough: bool) -> list[Floats]:
    """The limits of S ← bT·f(x), which converges wherever the radius is below 1."""
    least = np.full(S.shape[1], np.inf)
    for step in range(1, steps + 1):
        budget.check()
        image = field.image(S)
        size = np.maximum(np.abs(image).max(axis=0), field.unit.max())
        change, S = np.abs(image - S).max(axis=0) / size, image
        if not (change > 1e-15).any():
            break
        if step % 16 == 0:
            # Each start is compared with its own past, or one that arrives early would stop the slower ones.
            if not ((change > 1e-15) & (change < 0.95 * least)).any():
                break
            least = np.minimum(least, change)
    return distinct(field, S.T[(change < _SETTLED) | rough])


def simulated(field: Field, S: Floats, steps: int, budget: Budget) -> tuple[Floats, Floats]:
    """Where runs end, and their late means, which lie near the equilibrium that an oscillation circles."""
    # Time constants move no equilibrium, so a wide spread of them is narrowed.
    speed = np.maximum(field.tau.min() / field.tau, 0.1)
    stiffness = 1 + field.steepest * field.gain * field.moved(np.ones(field.n))
    share, total = (speed / (speed * stiffness).max())[:, None], np.zeros_like(S)
    for step in range(steps):
        budget.check()
        S = S + share * (field.image(S) - S)
        if step >= steps // 2:
            total += S
    return S, total / (steps - steps // 2)


def solved(field: Field, known: Sequence[Floats], budget: Budget) -> list[Floats]:
    """Every equilibrium that is found, starting with those nearest to the `known` states."""
    if field.f.name == "relu" and not field.v.any():
        return [np.zeros(field.n)]  # any other lies on a ray of equilibria, and cannot be isolated
    small = field.n <= SMALL
    begun = np.column_stack([starts(field, 24 if field.n <= 16 else 6 if small else 1), *patches(field)])
    ends, means = simulated(field, begun, 60 if small else 400 if field.n <= DENSE else 3000, budget)
    circling = np.abs(ends - means).max(axis=0) > 0.02 * np.abs(ends).max(axis=0)
    guesses = [*known, *distinct(field, ends.T, 1e-3, most=64), *distinct(field, means.T[circling], 0.02)]
    if field.n <= DENSE and field.f.rectified:
        guesses += _all_active(field)
    found = _newton(field, [*guesses, *begun.T] if small else guesses, budget)
    # By degree, a network whose runs are bounded has an odd number, so with an even one some are missing.
    if len(found) % 2 == 0 and field.n <= DENSE:
        found = distinct(field, [*found, *_newton(field, _relaxed(field, budget), budget)])
    if field.n > DENSE or len(found) < 2:
        return found
    # A saddle lies between two attractors, and near a fold it lies very close to one of them.
    shares = (0.5, 0.25, 0.75, 0.05, 0.95) if small else (0.5,)
    between = [a + share * (b - a) for a, b in islice(combinations(found, 2), 6) for share in shares]
    return distinct(field, [*found, *_newton(field, between, budget)])


def distinct(field: Field, states: Iterable[Floats], within: float = _SAME, most: int = MOST) -> list[Floats]:
    kept: list[Floats] = []
    for S in states:
        size = np.abs(S).max()
        near = within * np.maximum(np.abs(S), 1e-3 * np.maximum(size, field.unit))
        if size < 1e60 * field.unit.max() and not (kept and (np.abs(kept - S) <= near).all(axis=1).any()):
            kept.append(S)
    return kept[:most]


def tidied(field: Field, S: Floats) -> Floats:
    """With exact zeros where only rounding keeps a cell from 0."""
    if not field.image(np.zeros(field.n)).any() and (np.abs(S) < 1e-9 * field.unit).all():
        return np.zeros(field.n)
    return np.where(field.x(S) < 0, 0.0, np.maximum(S, 0.0)) if field.f.rectified else S


def _all_active(field: Field) -> list[Floats]:
    """The equilibrium of the linear network, which no simulation finds once it is unstable."""
    try:
        return [
            np.asarray(
                np.linalg.solve(np.diag(1 / field.gain / field.steepest) - field.dense, field.v), float
            )
        ]
    except np.linalg.LinAlgError:
        return []


def _relaxed(field: Field, budget: Budget) -> list[Floats]:
    """Pseudo-transient continuation: implicit Euler steps from rest, which lengthen into Newton's.

    Strong inhibition makes a network too stiff to simulate, and sends Newton's method round in circles.
    """
    S, span, identity = np.zeros(field.n), 0.1, np.eye(field.n)

    def size(residual: Floats) -> float:
        return float(np.linalg.norm(residual / field.unit))

    residual = field.image(S) - S
    for _ in range(_RELAXING_STEPS):
        budget.check()
        loop = (field.slope(field.x(S)) * field.gain)[:, None] * field.dense
        try:
            step = np.linalg.solve((1 + 1 / span) * identity - loop, residual)
        except np.linalg.LinAlgError:
            return []
        following = field.image(S + step) - (S + step)
        # Were f linear over the step, the new residual would be step/span.
        if not size(following - step / span) < size(residual):
            span /= 4
            continue
        S, residual, span = S + step, following, 2 * span
        if size(residual) < 1e-6 or not np.abs(S).max() < 1e12 * field.unit.max():
            break
    return [S]


def _newton(field: Field, guesses: Sequence[Floats], budget: Budget) -> list[Floats]:
    """All guesses at once. Each is dropped when it has converged or stalled."""
    if not guesses:
        return []
    S, unit = np.column_stack(guesses), field.unit[:, None]
    found: dict[int, Floats] = {}
    alive = np.arange(len(guesses))
    for count in range(_NEWTON_STEPS):
        budget.check()
        residual = field.image(S) - S
        size = np.abs(residual / unit).max(axis=0)
        step = _steps(field, S, residual, budget)
        done = size <= _SETTLED * np.maximum(np.abs(S / unit).max(axis=0), 1)
        found |= dict(zip(alive[done].tolist(), (S + step).T[done], strict=True))
        going = ~done & np.isfinite(step).all(axis=0)
        if count >= _BOLD_STEPS or not field.f.piecewise_linear:
            step = _damped(field, S, step, residual)
            going &= step.any(axis=0)
        S, alive = (S + step)[:, going], alive[going]
        if not len(alive):
            break
    return distinct(field, (tidied(field, found[k]) for k in sorted(found)))


def _damped(field: Field, S: Floats, step: Floats, residual: Floats) -> Floats:
    """The longest of a few shares of each step that lowers the residual, or 0."""
    shares, unit = np.array([1, 0.5, 0.2, 0.05, 0.01]), field.unit[:, None]
    tried = (S[:, None] + shares[:, None] * step[:, None]).reshape(field.n, -1)
    after = np.square((field.image(tried) - tried) / unit).sum(axis=0).reshape(len(shares), -1)
    better = after < np.square(residual / unit).sum(axis=0)
    return np.asarray(step * np.where(better.any(axis=0), shares[better.argmax(axis=0)], 0.0))


def _steps(field: Field, S: Floats, residual: Floats, budget: Budget) -> Floats:
    gains = field.slope(field.x(S)) * field.gain[:, None]
    if field.n > DENSE:
        return np.column_stack(
            [_krylov(field, *pair, budget) for pair in zip(gains.T, residual.T, strict=True)]
        )
    # The shift keeps one singular active set from failing the whole stack.
    stack = (1 + 2.0**-43) * np.eye(field.n) - gains.T[:, :, None] * field.dense
    try:
        return np.asarray(np.linalg.solve(stack, residual.T[:, :, None])[:, :, 0].T)
    except np.linalg.LinAlgError:
        return residual


def _krylov(field: Field, gains: Floats, residual: Floats, budget: Budget) -> Floats:
    from scipy.sparse.linalg import gmres

    matrix = sparse.eye_array(field.n) - sparse.diags_array(gains) @ field.A
    options = {"rtol": 1e-9, "restart": 150, "maxiter": 4, "callback_type": "pr_norm"}
    return np.asarray(gmres(matrix, residual, callback=lambda _: budget.check(), **options)[0])
