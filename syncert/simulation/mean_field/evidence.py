"""Runs of the sigmoid mean field, set against what was certified."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from syncert.analysis.mean_field.criticality import first_lyapunov_coefficient
from syncert.claims.conclusion import Property
from syncert.integrators.mean_field import Flow
from syncert.models.mean_field import MeanFieldModel
from syncert.simulation.contract import Evidence, Options, Outcome, Promise
from syncert.simulation.mean_field.fate import Fate, distance_to_rest, fate, growth_rate, nearby_focus
from syncert.simulation.mean_field.run import MeanFieldRun, simulate, starts
from syncert.simulation.progress import report
from syncert.simulation.two_populations import evidence
from syncert.simulation.verdicts import outcome_of
from syncert.types import Floats, Json

_STARTS = 6
_SAME = 1e-6
"""Two states this near, relative to the box, are one."""
_FLAT = 1e-9
"""A relative growth rate this small has no sign in floating point."""


@dataclass(frozen=True)
class _Trial:
    flow: Flow
    run: MeanFieldRun
    options: Options

    def box(self, details: Json) -> Outcome:
        top = np.array([details["box"][label][1] for label in "EI"])
        ends = np.array([end.state[:2] for end in self.run.fates])
        # The random starts lie within the box, and the model's own need not.
        drives = np.concatenate([self.run.values[1:].reshape(-1, 2), ends[1:]])
        return outcome_of(contradicted=bool(((drives < -_SAME * top) | (drives > (1 + _SAME) * top)).any()))

    def equilibria(self, details: Json) -> Outcome:
        listed = [self._state(entry) for entry in details["equilibria"]]
        rests = [end.state for end in self.run.fates if end.rests]
        unlisted = any(all(self._apart(rest, state) for state in listed) for rest in rests)
        return outcome_of(contradicted=unlisted or any(map(self._misdescribed, details["equilibria"])))

    def stable_states(self, details: Json) -> Outcome:
        """A nudge may leave a small basin, so one that does not come back contradicts nothing."""
        if any(map(self._misdescribed, details["equilibria"])):
            return Outcome.CONTRADICTED
        states = [self._state(entry) for entry in details["equilibria"]]
        ends = [fate(self.flow, state + 1e-4 * self.flow.scale, self._tick) for state in states]
        back = (end.rests and not self._apart(end.state, s) for end, s in zip(ends, states, strict=True))
        return outcome_of(confirmed=all(back))

    def global_stability(self, details: Json) -> Outcome:
        cycles = [end.cycle for end in self.run.fates if end.cycle]
        # A small orbit that is barely damped looks like a cycle.
        swings = any((cycle.hi - cycle.lo)[0] > 0.01 * self.flow.scale[0] for cycle in cycles)
        broken = swings or self.equilibria(details) is Outcome.CONTRADICTED
        return outcome_of(contradicted=broken, confirmed=all(end.rests for end in self.run.fates))

    def limit_cycle(self, details: Json) -> Outcome:
        # A start on the equilibrium itself stays there.
        moving = [
            end for end in self.run.fates if not end.rests or growth_rate(self.flow, end.state) < -_FLAT
        ]
        broken = any(end.rests for end in moving) or self.equilibria(details) is Outcome.CONTRADICTED
        return outcome_of(contradicted=broken, confirmed=bool(moving) and all(end.cycle for end in moving))

    def hopf(self, details: Json) -> Outcome:
        flows = _hopf_flows(self.run.model, details)
        rates = [abs(growth_rate(flow, flow.at_rest(drives))) for flow, drives in flows]
        return outcome_of(confirmed=max(rates) < 1e-4)

    def _misdescribed(self, entry: Json) -> bool:
        state = self._state(entry)
        slack = max(_SAME, 10 * float(np.max([np.ptp(entry[label]) for label in "EI"] / self.flow.ceiling)))
        # Only if both are large: Newton's step is ill-conditioned beside a fold, and speed on a steep slope.
        speed = np.abs(self.flow.velocity(state) / self.flow.scale).max() / self.flow.fastest
        if distance_to_rest(self.flow, state) > slack and speed > 1e-12:
            return True
        side = {True: 1, False: -1, None: 0}[entry["stable"]]
        return slack == _SAME and side * growth_rate(self.flow, state) > _SAME

    def _state(self, entry: Json) -> Floats:
        return self.flow.at_rest(_drives(entry))

    def _apart(self, one: Floats, other: Floats) -> bool:
        return bool(np.abs((one - other) / self.flow.scale).max() > _SAME)

    def _tick(self) -> None:
        report(self.options, 1.0)


_TESTS: Mapping[str, Callable[[_Trial, Json], Outcome]] = {
    "box": _Trial.box,
    "equilibria": _Trial.equilibria,
    "stable-state": _Trial.stable_states,
    "bistability": _Trial.stable_states,
    "bendixson": _Trial.global_stability,
    "limit-cycle": _Trial.limit_cycle,
    "hopf": _Trial.hopf,
}


def confirm(model: MeanFieldModel, promises: Sequence[Promise], options: Options) -> Evidence:
    run = simulate(model, replace(options, starts=max(options.starts or _STARTS, 2)))
    for promise in (promise for promise in promises if promise.claim == "hopf"):
        coefficients = [first_lyapunov_coefficient(*at) for at in _hopf_flows(model, dict(promise.details))]
        figures = run.figures | {"first_lyapunov_coefficients": coefficients}
        run = replace(run, figures=figures, summary=f"{run.summary} {_criticality(coefficients)}")
    trial = _Trial(Flow(model), run, options)
    outcomes = {promise.claim: _TESTS[promise.claim](trial, dict(promise.details)) for promise in promises}
    return evidence(run, outcomes, converged=all(end.rests for end in run.fates))


def holds(model: MeanFieldModel, wanted: Property, options: Options) -> bool | None:
    """Whether a few runs show a property; None if they cannot tell."""
    if wanted not in (
        Property.OSCILLATION,
        Property.LOCAL_STABILITY,
        Property.GLOBAL_STABILITY,
        Property.MULTISTABILITY,
    ):
        return None
    flow = Flow(model)
    # Two stable states differ most in E, so these starts are the likeliest to find both.
    corners = [flow.at_rest(flow.ceiling * share) for share in ([0, 0], [1, 0])]
    ends = [fate(flow, start, lambda: report(options, 0.0), windows=3) for start in corners]
    rests = []
    for end in (end for end in ends if not end.cycle):
        # Beside a Hopf point an orbit takes too long to settle, and the equilibrium within it decides.
        centre = end.state if end.rests else nearby_focus(flow, end.state)
        if centre is None:
            return None
        if end.rests or growth_rate(flow, centre) < 0:
            rests.append(centre[0] / flow.scale[0])
    return {
        Property.OSCILLATION: len(rests) < len(ends),
        Property.LOCAL_STABILITY: bool(rests),
        Property.GLOBAL_STABILITY: len(rests) == len(ends) and bool(np.ptp(rests) <= _SAME),
        Property.MULTISTABILITY: bool(rests) and bool(np.ptp(rests) > _SAME),
    }[wanted]


def observe(model: MeanFieldModel, options: Options) -> dict[str, float]:
    """The range of the drives, and the period if there is one, once the model's own start has settled."""
    flow = Flow(model)
    for start in starts(flow, 2, options.seed):
        end = fate(flow, start, lambda: report(options, 0.0))
        if end.cycle or (end.rests and growth_rate(flow, end.state) < 0):
            return _ranges(end)
    return {}


def _ranges(end: Fate) -> dict[str, float]:
    lo, hi = (end.cycle.lo, end.cycle.hi) if end.cycle else (end.state, end.state)
    figures = {"E_min": lo[0], "E_max": hi[0], "I_min": lo[1], "I_max": hi[1]}
    return {name: float(x) for name, x in figures.items()} | (
        {"period": end.cycle.period} if end.cycle else {}
    )


def _criticality(coefficients: Sequence[float]) -> str:
    kinds = ["supercritical" if value < 0 else "subcritical" for value in coefficients]
    if len(set(kinds)) > 1:
        return f"In order, the Hopf points look {', '.join(kinds)}."
    return f"{'Each' if len(kinds) > 1 else 'The'} Hopf point looks {kinds[0]}."


def _hopf_flows(model: MeanFieldModel, details: Json) -> list[tuple[Flow, Floats]]:
    return [
        (Flow(model.along(details["vary"], sum(point["between"]) / 2)), _drives(point))
        for point in details["hopf_points"]
    ]


def _drives(entry: Json) -> Floats:
    return np.array([np.mean(entry[label]) for label in "EI"])
