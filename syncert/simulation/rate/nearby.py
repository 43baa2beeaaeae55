"""Runs that start near a proven equilibrium or in a trapping box, and try to break what is said of it.

They take fixed steps, since error control would not notice a distance that is a billionth of the state. An
apparent violation counts only if it appears again with shorter steps.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import islice

import numpy as np

from syncert.claims.rate.equilibria import Basin, Equilibrium
from syncert.claims.rate.refutation import Bounds
from syncert.integrators.rate import Integrator, Stopped, System
from syncert.simulation.contract import Outcome
from syncert.simulation.rate.starts import at_rest
from syncert.types import Floats

Tick = Callable[[], None]

_STEP, _FINER = 0.5, 4
"""In units of the fastest time scale; and by how much a replay shortens it."""
_LOOKS, _LEAST_STEPS, _MOST_STEPS = 120, 6, 300
"""How many times a run is looked at, at most, and how many steps lie between two looks."""
_HOPELESS = 12
_WORK = 2.4e8
"""Edges visited by one run, at most."""
_PUSH = 1e-9
"""The size of a push that the network answers as its linearisation does, as a share of the state."""
_TRANSIENT = 100
"""How far a push is taken to grow between two looks."""
_RETURNED, _ESCAPED = 1e-2, 1e3
_SLACK = 1.05
_EACH = 3
"""How many starts there are of each sort."""


@dataclass(frozen=True)
class Pace:
    step: float
    span: float
    """The time between two looks."""
    tick: Tick

    @classmethod
    def of(cls, system: System, horizon: float, tick: Tick) -> "Pace":
        """It reaches `horizon` if that is affordable."""
        step = _STEP / max([system.fastest_rate, *system.omegas])
        most = min(_MOST_STEPS, _WORK / _LOOKS / (system.A.nnz + 1))
        needed = horizon / step / _LOOKS
        # Runs that could never get far enough to confirm anything only look for a quick contradiction.
        steps = min(needed, most) if needed < _HOPELESS * most else 0
        return cls(step, step * max(_LEAST_STEPS, round(steps)), tick)

    def twice(self, run: Callable[["Pace"], "Seen"]) -> "Seen":
        first = run(self)
        return run(replace(self, step=self.step / _FINER)) if first.outcome is Outcome.CONTRADICTED else first

    def looks(self, system: System, state: Floats) -> Iterator[tuple[float, Floats]]:
        """The time and the state at each look. A blow-up ends them with infinity."""
        integrator = Integrator(system, state, step=self.step)
        for count in range(1, _LOOKS + 1):
            self.tick()
            try:
                integrator.advance(count * self.span)
            except Stopped as why:
                yield from [(integrator.t, np.full_like(state, np.inf))] * (why.cause == "blow-up")
                return
            yield integrator.t, integrator.state


@dataclass(frozen=True, eq=False)
class Seen:
    outcome: Outcome
    violation: str = ""
    runs: int = 0
    times: Floats = field(default_factory=lambda: np.zeros(0))
    S: Floats = field(default_factory=lambda: np.zeros((0, 0, 0)))
    """Of runs from the edge of a basin, by time, cell and run."""
    share: Floats = field(default_factory=lambda: np.zeros(0))
    """By time, the greatest distance of those runs in the basin's norm, as a share of its start."""


def equilibrium(system: System, one: Equilibrium, rng: np.random.Generator, tick: Tick) -> Seen:
    """Whether it is at rest, and whether runs near it return or leave as stated."""
    if fault := _moves(system, one):
        return Seen(Outcome.CONTRADICTED, fault)
    if one.stable is None:
        return Seen(Outcome.CONFIRMED)
    speed = one.rate or (abs(one.eigenvalue.real) if one.eigenvalue else 0) or 0.2 / system.passage_time
    pace, edge, basin = Pace.of(system, 20 / speed, tick), None, one.basin
    # In a smaller basin, rounding would hide how far a run has returned.
    if basin and basin.radius > _PUSH * _size(system, one.state):
        starts = _on_edge(system, one.state, basin, rng)
        edge = pace.twice(partial(_from_edge, system, one.state, basin, starts))
    if system.delays is not None or (edge and edge.outcome is Outcome.CONTRADICTED):
        return edge or Seen(Outcome.UNDECIDED)
    pushes = rng.standard_normal((system.order, system.n, _EACH))
    pushed = Pace.of(system, 60 / speed, tick).twice(partial(_pushed, system, one, pushes))
    if pushed.outcome is Outcome.CONTRADICTED and _beside_a_kink(system, one.state):
        pushed = Seen(Outcome.UNDECIDED, runs=pushed.runs)
    return edge if edge and pushed.outcome is not Outcome.CONTRADICTED else pushed


def trapped(system: System, box: Bounds, tick: Tick) -> Seen:
    """Whether runs from the corners of a box stay in it."""
    (lo, hi), inhibitory = box, system.model.network.partition.I
    corners = np.column_stack([lo, hi, np.where(inhibitory, lo, hi), np.where(inhibitory, hi, lo)])
    slack = (0.02 * (hi - lo) + 1e-6 * _size(system, hi))[:, None]

    horizon = 8 * system.passage_time + 2 * system.input_span

    def run(pace: Pace) -> Seen:
        for t, state in pace.looks(system, at_rest(system, corners)):
            outside = np.maximum(state[0] - hi[:, None], lo[:, None] - state[0]) - slack
            if outside.max() > 0:
                cell = system.model.network.labels[int(outside.max(axis=1).argmax())]
                return Seen(Outcome.CONTRADICTED, f"cell {cell} leaves its trapping box at t = {t:.3g}")
            if t > horizon:
                return Seen(Outcome.CONFIRMED, runs=corners.shape[1])
        return Seen(Outcome.UNDECIDED, runs=corners.shape[1])

    return Pace.of(system, 2 * horizon, tick).twice(run)


def _size(system: System, S: Floats) -> float:
    return max(float(np.abs(S).max()), float(system.unit.max()))


def _beside_a_kink(system: System, S: Floats) -> bool:
    """Whether a push may cross a kink of f, and so leave the neighbourhood of which a conclusion speaks.

    A kink exactly at the equilibrium does not count, since a push of any size crosses it.
    """
    f = system.model.activation
    if not f.rectified:
        return False
    x = system.A @ S + system.input(0.0)
    gaps = np.abs([x, x - f.f_max] if f.piecewise_linear else [x])
    felt = abs(system.A) @ np.full(system.n, _TRANSIENT * _PUSH * _size(system, S))
    return bool(((gaps > 0) & (gaps < felt)).any())


def _moves(system: System, one: Equilibrium) -> str:
    S, f = one.state, system.model.activation
    v, reach = system.input(0.0), abs(system.A)
    error = np.maximum(one.interval[1] - S, S - one.interval[0]) + 1e-9 * (np.abs(S) + system.unit)
    allowed = error + system.gain * system.steepest * (reach @ error + 1e-9 * np.abs(v))
    off = np.abs(system.gain * f(system.A @ S + v) - S)
    if not (off > 2 * allowed).any():
        return ""
    cell = int((off / allowed).argmax())
    return f"cell {system.model.network.labels[cell]} is {off[cell]:.3g} from rest at a supposed equilibrium"


def _in_units_of_S(system: System, state: Floats) -> Floats:
    """(S, τu) as one vector for each run."""
    return np.concatenate([part * system.tau[:, None] ** k for k, part in enumerate(state)])


def _on_edge(system: System, S: Floats, basin: Basin, rng: np.random.Generator) -> Floats:
    """Starts towards the nearest thresholds, along the cells felt most, up the norm, and at random."""
    n, A = system.n, system.A
    heard, felt = (np.sqrt(A.power(2).sum(axis=axis)) for axis in (1, 0))
    x = A @ S + system.input(0.0)
    nearest = np.argsort(np.abs(x) / np.maximum(heard, 1e-300))[:_EACH]
    axes = (np.arange(n)[:, None] == np.argsort(-felt)[:_EACH]).astype(float)
    in_S = np.hstack([-np.copysign(1, x[nearest]) * A[nearest].toarray().T, axes])
    directions = [np.vstack([in_S] * system.order), rng.standard_normal((system.order * n, _EACH))]
    if basin.metric.ndim == 2:
        steepest = np.linalg.eigh(basin.metric)[1][:, -1:]
        directions += [steepest, -steepest]
    centre, moves = np.tile(S, system.order)[:, None], np.hstack(directions)
    moves = moves[:, moves.any(axis=0)]
    radius = 0.999 * min(basin.radius, 30 * _size(system, S))
    moves /= np.abs(moves).max(axis=0)  # or the squares of tiny weights would underflow
    moves *= radius / np.linalg.norm(moves, axis=0)
    if system.model.activation.non_negative:
        moves = np.where(centre + moves < 0, -moves, moves)
    return np.array(
        [part / system.tau[:, None] ** k for k, part in enumerate(np.split(centre + moves, system.order))]
    )


def _from_edge(system: System, S: Floats, basin: Basin, starts: Floats, pace: Pace) -> Seen:
    centre, metric = np.tile(S, system.order)[:, None], basin.metric

    def distance(state: Floats) -> Floats:
        z = _in_units_of_S(system, state) - centre
        if metric.ndim == 1:
            return np.asarray(np.abs(z / np.tile(metric, system.order)[:, None]).max(axis=0))
        return np.asarray(np.sqrt(np.abs((z * (metric @ z)).sum(axis=0))))

    first, runs = distance(starts), starts.shape[2]
    times, states, shares = [0.0], [starts[0]], [1.0]
    rate = basin.rate
    for t, state in pace.looks(system, starts):
        with np.errstate(invalid="ignore"):
            share = float((distance(state) / first).max())
        if not share <= _SLACK * np.exp(-rate * t) + _RETURNED / 2:
            bound = f"{share / np.exp(-rate * t):.3g} times its bound" if np.isfinite(share) else "unbounded"
            return Seen(
                Outcome.CONTRADICTED, f"from the edge of a basin, the distance is {bound} at t = {t:.3g}"
            )
        times, states, shares = [*times, t], [*states, state[0]], [*shares, share]
        if share < _RETURNED / 10 and t > system.passage_time:
            break
    outcome = Outcome.CONFIRMED if shares[-1] < _RETURNED else Outcome.UNDECIDED
    return Seen(outcome, "", runs, np.array(times), np.array(states), np.array(shares))


def _pushed(system: System, one: Equilibrium, pushes: Floats, pace: Pace) -> Seen:
    """Follow tiny pushes, and scale them back at each look so that they stay tiny."""
    rest, size = at_rest(system, one.state[:, None]), _PUSH * _size(system, one.state)
    moves, growth = pushes / system.tau[:, None] ** np.arange(system.order)[:, None, None], [0.0]
    seen = Seen(Outcome.UNDECIDED, runs=_EACH)
    for count in range(1, _LOOKS + 1):
        moves = moves * size / np.linalg.norm(_in_units_of_S(system, moves))
        # The unpushed run beside them takes out the drift of a state that is only nearly at rest.
        for _, state in islice(pace.looks(system, np.concatenate([rest, rest + moves], axis=2)), 1):
            moves = state[:, :, 1:] - state[:, :, :1]
        if not 0 < (grown := float(np.linalg.norm(_in_units_of_S(system, moves)))) < np.inf:
            break
        growth.append(growth[-1] + np.log(grown / size))
        as_fast = min(2 * np.log(_RETURNED), -0.75 * (one.rate or 0) * pace.span * count)
        seen = _judged(one, np.array(growth), pace.span, system.n)
        plain = growth[-1] < as_fast if one.stable else growth[-1] > 2 * np.log(_ESCAPED)
        if plain or seen.outcome is Outcome.CONTRADICTED:
            break
    return seen


def _judged(one: Equilibrium, growth: Floats, span: float, n: int) -> Seen:
    """`growth` is the log of the distance. Only a steady trend counts, since a transient may be huge."""
    quarter = len(growth) // 4
    earlier, late = np.diff(growth[[-1 - 2 * quarter, -1 - quarter, -1]]) / (max(quarter, 1) * span)
    steady = quarter > 2 and abs(earlier - late) < 0.1 * abs(late) and abs(late) * quarter * span > 3 + n / 4
    if steady and (late > 0) == one.stable:
        trend = f"grows at the rate {late:.3g}" if one.stable else f"dies out at the rate {-late:.3g}"
        return Seen(
            Outcome.CONTRADICTED,
            f"a push from a supposedly {'un' * (not one.stable)}stable equilibrium {trend}",
        )
    if steady and one.rate and -late < one.rate / 2:
        return Seen(Outcome.CONTRADICTED, f"a push dies out at the rate {-late:.3g}, not at {one.rate:.3g}")
    shown = growth[-1] < np.log(_RETURNED) if one.stable else growth[-1] > np.log(_ESCAPED) and late > 0
    return Seen(Outcome.CONFIRMED if shown else Outcome.UNDECIDED, runs=_EACH)
