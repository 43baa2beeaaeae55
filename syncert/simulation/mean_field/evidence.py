"""Runs of the sigmoid mean field, set against what was certified."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from syncert.analysis.mean_field.criticality import first_lyapunov_coefficient
from syncert.claims.conclusion import Conclusion, Property
from syncert.claims.population_conclusions import Equilibria, HopfPoints, InvariantBox, LocatedState
from syncert.integrators.mean_field import Flow
from syncert.models.mean_field import MeanFieldModel
from syncert.simulation.contract import Evidence, Options, Outcome, Promise, outcome_of
from syncert.simulation.mean_field.fate import Fate, distance_to_rest, fate, growth_rate, nearby_focus
from syncert.simulation.mean_field.run import MeanFieldRun, simulate, starts
from syncert.simulation.two_populations import evidence
from syncert.types import Floats

_STARTS = 6
_SAME = 1e-6
"""Two states this near, relative to the box, are one."""
_FLAT = 1e-9
"""A relative growth rate this small has no sign in floating point."""
_TESTED = (Property.OSCILLATION, Property.LOCAL_STABILITY, Property.GLOBAL_STABILITY, Property.MULTISTABILITY)


@dataclass(frozen=True)
class _Trial:
    flow: Flow
    run: MeanFieldRun
    options: Options

    def judge(self, shown: Conclusion) -> Outcome:
        match shown:
            case InvariantBox():
                return self._box(np.array(shown.corner, float))
            case HopfPoints():
                flows = _hopf_flows(self.run.model, shown)
                return outcome_of(confirmed=all(abs(growth_rate(f, f.at_rest(at))) < 1e-4 for f, at in flows))
            case Equilibria() if any(map(self._misdescribed, shown.states)):
                return Outcome.CONTRADICTED
            case Equilibria(property=Property.LOCAL_STABILITY | Property.MULTISTABILITY):
                # A nudge may leave a small basin, so one that does not come back contradicts nothing.
                return outcome_of(confirmed=all(map(self._attracts, shown.states)))
            case Equilibria():
                return self._all_equilibria(shown)
        return Outcome.UNDECIDED

    def _box(self, top: Floats) -> Outcome:
        ends = np.array([end.state[:2] for end in self.run.fates])
        # The random starts lie within the box, and the model's own need not.
        drives = np.concatenate([self.run.values[1:].reshape(-1, 2), ends[1:]])
        return outcome_of(contradicted=bool(((drives < -_SAME * top) | (drives > (1 + _SAME) * top)).any()))

    def _all_equilibria(self, shown: Equilibria) -> Outcome:
        """No run may rest elsewhere. The property may also say where every run must end."""
        ends, listed = self.run.fates, [self.flow.at_rest(_drives(state)) for state in shown.states]
        if any(end.rests and all(self._apart(end.state, state) for state in listed) for end in ends):
            return Outcome.CONTRADICTED
        if shown.property is Property.GLOBAL_STABILITY:
            # A small orbit that is barely damped looks like a cycle.
            swings = any(e.cycle and (e.cycle.hi - e.cycle.lo)[0] > 0.01 * self.flow.scale[0] for e in ends)
            return outcome_of(confirmed=all(end.rests for end in ends), contradicted=swings)
        if shown.property is Property.OSCILLATION:
            # A start on the equilibrium itself stays there.
            moving = [end for end in ends if not end.rests or growth_rate(self.flow, end.state) < -_FLAT]
            cycling = bool(moving) and all(end.cycle for end in moving)
            return outcome_of(confirmed=cycling, contradicted=any(end.rests for end in moving))
        return Outcome.CONFIRMED

    def _attracts(self, located: LocatedState) -> bool:
        state = self.flow.at_rest(_drives(located))
        end = fate(self.flow, state + 1e-4 * self.flow.scale, lambda: self.options.report(1.0))
        return end.rests and not self._apart(end.state, state)

    def _misdescribed(self, located: LocatedState) -> bool:
        state = self.flow.at_rest(_drives(located))
        slack = max(_SAME, 10 * float(np.max(np.ptp([located.E, located.I], axis=1) / self.flow.ceiling)))
        # Only if both are large: Newton's step is ill-conditioned beside a fold, and speed on a steep slope.
        speed = np.abs(self.flow.velocity(state) / self.flow.scale).max() / self.flow.fastest
        if distance_to_rest(self.flow, state) > slack and speed > 1e-12:
            return True
        side = {True: 1, False: -1, None: 0}[located.stable]
        return slack == _SAME and side * growth_rate(self.flow, state) > _SAME

    def _apart(self, one: Floats, other: Floats) -> bool:
        return bool(np.abs((one - other) / self.flow.scale).max() > _SAME)


def confirm(model: MeanFieldModel, promises: Sequence[Promise], options: Options) -> Evidence:
    run = simulate(model, replace(options, starts=max(options.starts or _STARTS, 2)))
    for shown in (p.conclusion for p in promises if isinstance(p.conclusion, HopfPoints)):
        coefficients = [first_lyapunov_coefficient(*at) for at in _hopf_flows(model, shown)]
        figures = run.figures | {"first_lyapunov_coefficients": coefficients}
        run = replace(run, figures=figures, summary=f"{run.summary} {_criticality(coefficients)}")
    trial = _Trial(Flow(model), run, options)
    outcomes = {promise.claim: trial.judge(promise.conclusion) for promise in promises}
    return evidence(run, outcomes, converged=all(end.rests for end in run.fates))


def holds(model: MeanFieldModel, wanted: Property, options: Options) -> bool | None:
    """Whether a few runs show a property; None if they cannot tell."""
    if wanted not in _TESTED:
        return None
    flow = Flow(model)
    # Two stable states differ most in E, so these starts are the likeliest to find both.
    corners = [flow.at_rest(flow.ceiling * share) for share in ([0, 0], [1, 0])]
    ends = [fate(flow, start, lambda: options.report(0.0), windows=3) for start in corners]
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
        end = fate(flow, start, lambda: options.report(0.0))
        if end.cycle or (end.rests and growth_rate(flow, end.state) < 0):
            return _ranges(end)
    return {}


def _ranges(end: Fate) -> dict[str, float]:
    lo, hi = (end.cycle.lo, end.cycle.hi) if end.cycle else (end.state, end.state)
    figures = {"E_min": lo[0], "E_max": hi[0], "I_min": lo[1], "I_max": hi[1]}
    period = {"period": end.cycle.period} if end.cycle else {}
    return {name: float(x) for name, x in figures.items()} | period


def _criticality(coefficients: Sequence[float]) -> str:
    kinds = ["supercritical" if value < 0 else "subcritical" for value in coefficients]
    if len(set(kinds)) > 1:
        return f"In order, the Hopf points look {', '.join(kinds)}."
    return f"{'Each' if len(kinds) > 1 else 'The'} Hopf point looks {kinds[0]}."


def _hopf_flows(model: MeanFieldModel, shown: HopfPoints) -> list[tuple[Flow, Floats]]:
    return [(Flow(model.along(shown.key, sum(ends) / 2)), _drives(state)) for ends, state in shown.points]


def _drives(state: LocatedState) -> Floats:
    return np.asarray(np.mean([state.E, state.I], axis=1))
