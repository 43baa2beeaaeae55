"""The rate integrator against scipy's `solve_ivp` on the stacked ensemble, at equal error."""

from collections.abc import Callable

import numpy as np
from scipy import sparse
from scipy.integrate import solve_ivp

from benchmarks.harness import Row, in_turns, seconds
from syncert import Network, RateModel
from syncert.integrators.rate import Integrator, System

SPEED_UP = 2
STARTS, DURATION = 16, 0.5
ERRORS = (1e-3, 1e-4)
"""The greatest error allowed at any of the recorded times, as a share of the greatest value."""
TIMES = np.linspace(0, DURATION, 11)[1:]

Solver = Callable[[float], np.ndarray]


def run(quick: bool = False) -> list[Row]:
    model, start = _case(2500 if quick else 5000)
    exact = _scipy(model, start, "RK45")(1e-7)
    return [_compare(model, start, exact, error) for error in ERRORS[: 1 if quick else None]]


def _compare(model: RateModel, start: np.ndarray, exact: np.ndarray, error: float) -> Row:
    # Our tolerance bounds an estimate of lower order, and so lies far above the error.
    tuned = {"ours": _tuned(_ours(model, start), exact, error, 1024 * error)}
    tuned |= {name: _tuned(_scipy(model, start, name), exact, error, 2 * error) for name in ("RK23", "RK45")}
    times = dict(zip(tuned, in_turns([work for work, _ in tuned.values()], 7), strict=True))
    best = min(("RK23", "RK45"), key=times.__getitem__)
    ratio = times[best] / times["ours"]
    return Row(
        f"{len(start):,} cells, {STARTS} starts, error under {error:g}, against stacked solve_ivp ({best})",
        " against ".join(f"{seconds(times[name])} (error {tuned[name][1]:.1e})" for name in ("ours", best)),
        f"{ratio:.1f}× as fast",
        f"≥ {SPEED_UP}×",
        ratio >= SPEED_UP,
    )


def _tuned(
    solve: Solver, exact: np.ndarray, error: float, tolerance: float
) -> tuple[Callable[[], object], float]:
    """The solver at the loosest tolerance, in steps of √2, that is accurate enough; and its error."""
    while not (found := np.abs(solve(tolerance) - exact).max() / exact.max()) <= error:
        tolerance /= 2**0.5
    return lambda: solve(tolerance), found


def _case(cells: int) -> tuple[RateModel, np.ndarray]:
    """A driven network with 20 synapses onto each cell, in which a fifth of the cells inhibit."""
    rng = np.random.default_rng(0)
    A = sparse.random_array((cells, cells), density=20 / cells, rng=rng, format="csr")
    A.data *= np.where(A.indices < cells // 5, -16.0, 8.0)
    model = RateModel(Network.from_matrix(A), tau={"E": 0.01, "I": 0.02}, input={"E": 0.1, "I": 0.2})
    return model, 0.02 * rng.random((cells, STARTS))


def _ours(model: RateModel, start: np.ndarray) -> Solver:
    def solve(tolerance: float) -> np.ndarray:
        integrator = Integrator(System(model, np.random.default_rng(0)), start[None], tolerance=tolerance)
        states = np.empty((len(TIMES), *start.shape))
        for k, t in enumerate(TIMES):
            integrator.advance(t)
            states[k] = integrator.state[0]
        return states

    return solve


def _scipy(model: RateModel, start: np.ndarray, method: str) -> Solver:
    A, v, leak = model.network.A, model.input.constants[:, None], 1 / model.tau[:, None]

    def slope(_: float, flat: np.ndarray) -> np.ndarray:
        S = flat.reshape(start.shape)
        x = A @ S
        x += v
        np.maximum(x, 0, out=x)
        x -= leak * S
        return x.ravel()

    def solve(tolerance: float) -> np.ndarray:
        run = solve_ivp(
            slope, (0, DURATION), start.ravel(), method, TIMES, rtol=tolerance, atol=1e-3 * tolerance
        )
        return run.y.T.reshape(len(TIMES), *start.shape)

    return solve
