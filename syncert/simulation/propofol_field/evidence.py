"""What runs say of the claims about the propofol field. A mode's growth is measured from a faint kick."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from syncert.analysis.propofol_field import spectra
from syncert.claims.conclusion import Conclusion, Property
from syncert.claims.population_conclusions import DecayingModes, GrowingMode, RestingStates, RisingPower
from syncert.errors import InputError
from syncert.integrators.propofol_field import Modes, integrate, longest_step
from syncert.integrators.time_grid import TimeGrid, refusal_is_undecided
from syncert.models.propofol_field import PropofolFieldModel
from syncert.search.propofol_field.linear import Linearised, resting_states
from syncert.simulation.contract import Evidence, Options, Outcome, Promise, outcome_of, overall
from syncert.simulation.propofol_field.run import simulate
from syncert.types import Floats, Json

_TRANSIENT = 10
"""The e-folds by which a transient may mislead a fit. A contradiction must be by more."""
_NUDGE = 1e-6
_DOUBTS = {Outcome.UNDECIDED: "cannot decide", Outcome.CONTRADICTED: "break"}
# In units of the sigmoid's width. A kick this faint may grow for long before it leaves the linear range.
_KICK, _LINEAR, _UNDERFLOW = 1e-30, 1e-4, 1e-250
_TIME_CONSTANTS = 60
_SAMPLES = 40_001
_MOST_STEPS = 4e6
_AT_ONCE = 8


@dataclass(frozen=True)
class Growth:
    wave_number: float
    rate: float
    """Per second; negative if the kick dies away."""
    error: float
    """Of the rate, from the scatter of the fit and from halving the step."""
    frequency: float
    """In Hz; 0 if no oscillation was seen."""
    window: float
    """The seconds over which it was fitted."""

    def to_json(self) -> Json:
        return {key: getattr(self, key) for key in ("wave_number", "rate", "error", "frequency")}


def confirm(model: PropofolFieldModel, promises: Sequence[Promise], options: Options) -> Evidence:
    witnesses = [p.conclusion.wave_number for p in promises if isinstance(p.conclusion, GrowingMode)]
    with refusal_is_undecided():
        growths = _growths(model, options, witnesses)
        judged = {promise.claim: _judge(model, promise.conclusion, growths) for promise in promises}
    worst = max(growths, key=lambda growth: growth.rate)
    details: Json = {"modes": [growth.to_json() for growth in growths]}
    sentences, run = [_described(worst)], None
    try:
        run = simulate(model, options)
        sentences.append(run.summary)
        details |= run.figures()
    except InputError as why:
        sentences.append(f"The noisy ring was not run: {str(why).partition('; ')[0]}.")
    outcome, claims = overall(judged, converged=worst.rate < 0)
    if outcome in _DOUBTS:
        sentences.insert(0, f"The runs {_DOUBTS[outcome]} {' and '.join(claims)}.")
    details["claims"] = {claim: str(found) for claim, found in judged.items()}
    details |= {"holds": _seen(worst), "observed": _figures(model, worst)}
    return Evidence(outcome, " ".join(sentences), details, run, run.measures if run else None)


def holds(model: PropofolFieldModel, wanted: Property, options: Options) -> bool | None:
    with refusal_is_undecided():
        if wanted is Property.DOSE_RESPONSE:
            return _power_trend(model) > 0
        if wanted not in (Property.LOCAL_STABILITY, Property.INSTABILITY):
            return None
        worst = max(_growths(model, options), key=lambda growth: growth.rate)
    return _seen(worst)[wanted]


def observe(model: PropofolFieldModel, options: Options) -> dict[str, float]:
    """The measured growth and frequency of the least stable mode, and the linear band powers."""
    with refusal_is_undecided():
        worst = max(_growths(model, options), key=lambda growth: growth.rate)
    return _figures(model, worst)


def _seen(worst: Growth) -> dict[str, bool | None]:
    shown = {Property.LOCAL_STABILITY: worst.rate < 0, Property.INSTABILITY: worst.rate > 0}
    return {name.value: seen if abs(worst.rate) >= worst.error else None for name, seen in shown.items()}


def _figures(model: PropofolFieldModel, worst: Growth) -> dict[str, float]:
    figures = {"rest": Linearised.at_rest(model).V, "growth": worst.rate, "frequency": worst.frequency}
    with suppress(InputError):
        figures |= {f"{band}_dB": power for band, power in spectra.band_power(model).items()}
    return figures


def _growths(model: PropofolFieldModel, options: Options, witnesses: Sequence[float] = ()) -> list[Growth]:
    p, field = model.parameters, Linearised.at_rest(model)
    spread = np.geomspace(0.3 / max(p.sigma_e, p.sigma_i), 3 / min(p.sigma_e, p.sigma_i), 5).tolist()
    wave_numbers = p.wave_numbers or (0.0, field.leading().wave_number, *spread)
    return probe(model, field.V, sorted({*wave_numbers, *witnesses}), options)


def _judge(model: PropofolFieldModel, shown: Conclusion, growths: Sequence[Growth]) -> Outcome:
    match shown:
        case RestingStates():
            # A scan may miss a close pair of states, but cannot find too many.
            found = len(resting_states(model))
            return outcome_of(confirmed=found == shown.count, contradicted=found > shown.count)
        case RisingPower():
            # Beside the peak a finite difference may point either way, so it cannot contradict.
            return outcome_of(confirmed=_power_trend(model) > 0)
        case GrowingMode():
            mode = next(g for g in growths if g.wave_number == shown.wave_number)
            return outcome_of(confirmed=mode.rate > mode.error, contradicted=mode.rate < -_margin(mode))
        case DecayingModes():
            too_slow = any(g.rate > _margin(g) - (shown.rate or 0.0) for g in growths)
            return outcome_of(confirmed=all(g.rate < -g.error for g in growths), contradicted=too_slow)
    return Outcome.UNDECIDED


def _margin(growth: Growth) -> float:
    return growth.error + _TRANSIENT / growth.window


def _power_trend(model: PropofolFieldModel) -> float:
    """The change in g_e − g_i, and so in the power at 0 Hz, when the dose is nudged up."""
    nudged = model.with_values({"dose": model.parameters.dose * (1 + _NUDGE)})
    (e, i), (e_after, i_after) = (Linearised.at_rest(which).gains for which in (model, nudged))
    return (e_after - i_after) - (e - i)


def _described(growth: Growth) -> str:
    course = f"grows at {growth.rate:.3g}/s" if growth.rate > 0 else f"dies away at {-growth.rate:.3g}/s"
    rhythm = f" and {growth.frequency:.4g} Hz" if growth.frequency else ""
    return f"A faint kick {course}{rhythm} in the least stable mode tried (k = {growth.wave_number:.3g})."


def probe(
    model: PropofolFieldModel, rest: float, wave_numbers: Sequence[float], options: Options
) -> list[Growth]:
    step, found = longest_step(model), []
    for first in range(0, len(wave_numbers), _AT_ONCE):
        modes = Modes.apart(np.array(wave_numbers[first : first + _AT_ONCE], np.float64))
        coarse, fine = (_kicked(model, rest, modes, step / parts, options) for parts in (2, 4))
        found += [replace(b, error=b.error + abs(b.rate - a.rate)) for a, b in zip(coarse, fine, strict=True)]
    return found


def _kicked(
    model: PropofolFieldModel, rest: float, modes: Modes, step: float, options: Options
) -> list[Growth]:
    paths, count = (model.excitation, model.inhibition), len(modes.wave_numbers)
    slowest = max(float(max(1 / path.decay, 1 / path.rise, path.delay)) for path in paths)
    steps = _TIME_CONSTANTS * slowest / step
    # Enough records that the fastest oscillation is not aliased.
    samples = max(_SAMPLES, round(min(steps, _MOST_STEPS) / 10))
    grid = TimeGrid.of(_TIME_CONSTANTS * slowest, step, samples, width=count, most_steps=_MOST_STEPS)
    width = 1 / max(float(path.slope) for path in paths)
    kick = np.full(count, _KICK * width)
    chunks = integrate(model, rest, modes, kick, grid)
    sizes = np.abs(grid.record(kick, chunks, lambda _: options.report(0.0)).T) / width
    return [_fit(k, grid.times, size) for k, size in zip(modes.wave_numbers.tolist(), sizes, strict=True)]


def _fit(k: float, times: Floats, size: Floats) -> Growth:
    """Fit a line to log size, or to its crests if it oscillates, over the later half of the linear range."""
    end = max(4, int(np.argmax(np.append(size, np.inf) > _LINEAR)))
    end = min(end, max(4, int(np.flatnonzero(size > _UNDERFLOW)[-1])))
    times, heights = times[end // 2 : end], np.log(np.maximum(size[end // 2 : end], _UNDERFLOW))
    window = float(times[-1] - times[0])
    # Damping may hide the crests, so look for them about the trend.
    level = heights - np.polyval(np.polyfit(times, heights, 1), times)
    crests = 1 + np.flatnonzero((level[1:-1] > level[:-2]) & (level[1:-1] >= level[2:]))
    frequency = 0.0
    if len(crests) >= 4 and np.ptp(level) > 1:
        times, heights = times[crests], heights[crests]
        frequency = float((len(crests) - 1) / (2 * (times[-1] - times[0])))
    line = np.polyfit(times, heights, 1)
    scatter = float(np.ptp(heights - np.polyval(line, times)))
    return Growth(k, float(line[0]), (0.01 + 2 * scatter) / window, frequency, window)
