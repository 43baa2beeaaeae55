"""Whether runs show stable and unstable equilibria, proven or not: the measured side of the local properties.

States are found by Newton's method in floating point, and each is then pushed. The eigenvalues are not asked,
so delays need no special care.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from syncert.claims.conclusion import Property
from syncert.integrators.rate import Integrator, Stopped, System
from syncert.models.rate import RateModel
from syncert.models.rate.family import RateFamily
from syncert.simulation.contract import Options
from syncert.simulation.rate.family.members import members
from syncert.simulation.rate.runs import Runs
from syncert.simulation.rate.starts import Starts, at_rest
from syncert.simulation.rate.survey import in_all
from syncert.types import Floats

PROPERTIES = (Property.LOCAL_STABILITY, Property.INSTABILITY, Property.MULTISTABILITY)
_MOST_SOLVED, _MOST_STATES = 500, 6
_AT_REST, _DISTINCT = 1e-8, 1e-5
_PUSH, _RETURNED, _ESCAPED = 1e-9, 1e-4, 1e5
_EFFORT, _STEPS, _LOOKS = 0.5, 1000, 48
_PASSAGES = 16


def seen(model: RateModel, guesses: Sequence[Floats], options: Options) -> dict[str, bool | None]:
    """Each of `PROPERTIES`; None where the runs cannot tell. `guesses` are states that may be near rest."""
    if isinstance(model, RateFamily):
        each = [seen(member.model, guesses, options) for member in members(model, options.seed)]
        return {name: in_all(one[name] for one in each) for name in PROPERTIES}
    rng = np.random.default_rng(options.seed)
    system = System(model, rng)
    if model.input.forms or system.N is not None:
        return dict.fromkeys(PROPERTIES)
    states = _equilibria(system, [*guesses, *_ends_of_runs(system, rng, options)])
    verdicts = [returns(system, state, rng, options) for state in states]
    # Without Newton's method only the states that runs reach are found, and those are the stable ones.
    unsure = verdicts.count(None) + (system.n > _MOST_SOLVED and not states)

    def at_least(count: int, verdict: bool) -> bool | None:
        found = verdicts.count(verdict)
        return True if found >= count else None if found + unsure >= count else False

    return dict(zip(PROPERTIES, (at_least(1, True), at_least(1, False), at_least(2, True)), strict=True))


def returns(system: System, S: Floats, rng: np.random.Generator, options: Options) -> bool | None:
    """Whether a tiny push from the equilibrium S dies out. None if the run cannot tell."""
    size = _PUSH * _size(system, S)
    push = size * rng.standard_normal(system.n)
    # The unpushed run takes out the drift of a state that is only nearly at rest.
    state = at_rest(system, np.column_stack([S, S + push, S - push]))
    distances: list[float] = []

    def tick(integrator: Integrator) -> None:
        options.report(1.0)
        now = integrator.state[0]
        distances.append(float(np.abs(now[:, 1:] - now[:, :1]).max()) / size)

    # Error control would not notice so small a distance.
    step = 0.5 / max([system.fastest_rate, *system.omegas])
    integrator = Integrator(system, state, step=step, tick=tick)
    steps = int(_EFFORT / integrator.step_effort + _STEPS) // _LOOKS
    peaks = []
    for look in range(1, _LOOKS + 1):
        try:
            integrator.advance(look * steps * step)
        except Stopped as why:
            return False if why.cause == "blow-up" else None
        peaks.append(max(distances))
        distances.clear()
        if peaks[-1] > _ESCAPED:
            return False
        if peaks[-1] < _RETURNED and integrator.t > system.passage_time:
            return True
    # Only a steady trend counts, since a transient may last.
    earlier, late = np.diff(np.log(np.reshape(peaks[_LOOKS // 2 :], (3, -1)).max(axis=1)))
    steady = abs(late) > 0.02 and abs(earlier - late) < 0.25 * abs(late)
    return bool(late < 0) if steady and integrator.t > _PASSAGES * system.passage_time else None


def _ends_of_runs(system: System, rng: np.random.Generator, options: Options) -> Iterator[Floats]:
    """Where runs end, what they circle, and where they started."""
    starts = Starts.adversarial(system, rng, ())
    runs = Runs(system, starts.state, own=starts.own, rng=rng, on_step=lambda: options.report(1.0))
    runs.advance_to(_PASSAGES * system.passage_time)
    if not runs.stopped:
        window = runs.advance_to(2 * runs.t)
        yield from window.S[-1].T
        yield from window.S.mean(axis=0).T
    yield from starts.state[0].T


def _equilibria(system: System, guesses: Sequence[Floats]) -> list[Floats]:
    found: list[Floats] = []
    for guess in guesses:
        with np.errstate(all="ignore"):
            S = _solved(system, guess) if system.n <= _MOST_SOLVED else guess
            size = _size(system, S)
            rests = np.abs(_sustained(system, system.A @ S) - S).max() <= _AT_REST * size < np.inf
        if rests and all(np.abs(S - other).max() > _DISTINCT * size for other in found):
            found.append(S)
        if len(found) == _MOST_STATES:
            break
    return found


def _solved(system: System, guess: Floats) -> Floats:
    from scipy.optimize import root

    A = system.A.toarray()

    def residual(S: Floats) -> Floats:
        return _sustained(system, A @ S) - S

    def jacobian(S: Floats) -> Floats:
        x = A @ S
        nudge = 1e-7 * (np.abs(x) + np.abs(system.input(0.0))) + 1e-12
        slopes = (_sustained(system, x + nudge) - _sustained(system, x - nudge)) / (2 * nudge)
        return np.asarray(slopes[:, None] * A - np.eye(system.n))

    return np.asarray(root(residual, guess, jac=jacobian, tol=1e-13, options={"maxfev": 60}).x)


def _sustained(system: System, synaptic: Floats) -> Floats:
    """The S that this synaptic input would hold."""
    return np.asarray(system.tau**system.order * system.fire(0.0, synaptic[:, None].copy())[:, 0])


def _size(system: System, S: Floats) -> float:
    return max(float(np.abs(S).max()), float(system.unit.max()))
