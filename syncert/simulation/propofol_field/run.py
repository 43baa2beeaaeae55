"""Runs of the field on a ring, driven by noise, and the spectra measured from them."""

import math
import os
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from syncert.analysis.propofol_field import spectra
from syncert.analysis.rhythm.groups import Grouping
from syncert.analysis.rhythm.measures import Measures
from syncert.analysis.rhythm.meter import Meter
from syncert.errors import InputError
from syncert.integrators import propofol_field as integrator
from syncert.integrators.time_grid import TimeGrid
from syncert.models.propofol_field import PropofolFieldModel
from syncert.search.propofol_field.linear import Linearised
from syncert.simulation import recording, rhythm
from syncert.simulation.contract import Options, Trajectory
from syncert.types import Floats, Json

DURATION = 40.0
HIGHEST = 60.0
"""The highest frequency at which spectra are compared, in Hz."""
_RATE = 500
_SEGMENT = 2.0
"""The seconds in one segment of Welch's estimate. The first is dropped as a transient."""
_RECORDED = 20_000_000
_WORK = 2e10
"""The multiplications that a run may take unless its duration was asked for."""
_STANDARD_ERRORS = 4
_ALIASES = 8


@dataclass(frozen=True, eq=False)
class Spectra:
    """One-sided densities in mV²/Hz."""

    frequencies: Floats
    eeg: Floats
    lfp: Floats | None


@dataclass(frozen=True, eq=False, repr=False)
class FieldRun(Trajectory):
    model: PropofolFieldModel
    rest: float
    times: Floats
    V: Floats
    """In mV, by start, time and point. Starts differ in their noise."""
    step: float
    record: tuple[str, ...] | None = None
    measures: Measures | None = None

    def __repr__(self) -> str:
        return f"<FieldRun: {self.summary}>"

    @property
    def eeg(self) -> Floats:
        """The mean of V over the ring, by start and time."""
        return np.asarray(self.V.mean(axis=-1))

    @cached_property
    def measured(self) -> Spectra | None:
        """None if the run is too short, too coarsely sampled or still."""
        from scipy.signal import welch

        rate = 1 / self.times[1]
        if self.times[-1] < 4 * _SEGMENT or rate < 4 * HIGHEST:
            return None
        size = round(_SEGMENT * rate)
        V = self.V[:, size:] - self.V[:, size:].mean(axis=1, keepdims=True)
        if V.std() < 1e-9:
            return None
        frequencies, lfp = welch(V, rate, nperseg=size, detrend=False, axis=1)
        eeg = welch(V.mean(axis=-1), rate, nperseg=size, detrend=False)[1].mean(axis=0)
        kept = (frequencies > 0) & (frequencies <= HIGHEST)
        return Spectra(frequencies[kept], eeg[kept], lfp.mean(axis=(0, 2))[kept])

    @cached_property
    def predicted(self) -> Spectra | None:
        """The linear theory at the measured frequencies; None without noise or at an unstable state."""
        p = self.model.parameters
        if not p.noise or not Linearised(self.model, self.rest).is_stable:
            return None
        at = self.measured.frequencies if self.measured else np.linspace(0.5, HIGHEST, 120)
        lfp = p.noise / math.pi * spectra.lfp_spectrum(self.model, at) if p.k_max else None
        return Spectra(at, 2 * p.noise / p.length * spectra.eeg_spectrum(self.model, at), lfp)

    @cached_property
    def dose_response(self) -> spectra.DoseResponse | None:
        """None if the field has no stable state at the dose 1 to compare with."""
        with suppress(InputError):
            return spectra.dose_response(self.model)
        return None

    def agreement(self) -> Json | None:
        """The measured EEG power over the predicted, band by band, beside what chance allows."""
        if self.measured is None or self.predicted is None:
            return None
        at = self.measured.frequencies
        # Sampling folds higher frequencies down. It adds a few per cent, which a long run can resolve.
        aliases = at + np.arange(-_ALIASES, _ALIASES + 1)[:, None] / self.times[1]
        folded = spectra.eeg_spectrum(self.model, aliases)
        ratios = self.measured.eeg / (self.predicted.eeg * folded.sum(axis=0) / folded[_ALIASES])
        seconds = len(self.V) * (self.times[-1] - _SEGMENT)
        bands = {}
        for name, (lo, hi) in (spectra.BANDS | {"all": (0.0, HIGHEST)}).items():
            error = 10 * math.log10(ratios[(at > lo) & (at <= hi)].mean())
            allowed = _STANDARD_ERRORS * 10 / math.log(10) / math.sqrt((hi - lo) * seconds)
            bands[name] = {"error_dB": error, "allowed_dB": allowed}
        agrees = all(abs(band["error_dB"]) <= band["allowed_dB"] for band in bands.values())
        return {"agrees": agrees, "bands": bands}

    @property
    def peak_frequency(self) -> float | None:
        found = self.measured
        return None if found is None else float(found.frequencies[np.argmax(found.eeg)])

    @property
    def summary(self) -> str:
        p, late = self.model.parameters, self.V[:, len(self.times) // 2 :]
        V = f"{late.mean():.5g} ± {late.std():.2g} mV (rest: {self.rest:.5g})"
        text = f"In the second half of {self.times[-1]:g} s on a ring of {p.length:g} mm, V is {V}."
        if agreement := self.agreement():
            worst = max(abs(band["error_dB"]) for band in agreement["bands"].values())
            verb, by = ("matches", "to") if agreement["agrees"] else ("departs from", "by")
            return f"{text} Its EEG spectrum {verb} the linear theory {by} {worst:.2f} dB in the worst band."
        return f"{text} Its EEG peaks at {self.peak_frequency:g} Hz." if self.measured else text

    def save(self, path: str | os.PathLike[str]) -> None:
        labels, p = _labels(self.model), self.model.parameters
        kept = recording.recorded(labels, self.record)
        values = np.concatenate([self.eeg[..., None], self.V], axis=-1)[..., kept]
        extra = {"x": np.arange(p.points) * p.length / p.points}
        for name, found in (("measured", self.measured), ("predicted", self.predicted)):
            if found is not None:
                extra |= {"frequencies": found.frequencies, f"eeg_{name}": found.eeg}
                extra |= {} if found.lfp is None else {f"lfp_{name}": found.lfp}
        values = values if len(values) > 1 else values[0]
        recording.save(path, self.times, [labels[k] for k in kept], values, extra=extra)

    def figures(self) -> Json:
        decibels = None
        with suppress(InputError):
            decibels = spectra.band_power(self.model)
        return {
            "duration": float(self.times[-1]),
            "step": self.step,
            "starts": len(self.V),
            "rest": self.rest,
            "peak_frequency": self.peak_frequency,
            "spectrum": self.agreement(),
            "band_power_dB": decibels,
        }

    def to_json(self) -> Json:
        response = self.dose_response and self.dose_response.to_json()
        measures = self.measures and self.measures.to_json()
        return {"summary": self.summary, **self.figures(), "dose_response": response, "measures": measures}


def simulate(model: PropofolFieldModel, options: Options) -> FieldRun:
    recording.recorded(_labels(model), options.record)
    p, rest = model.parameters, Linearised.at_rest(model).V
    count, duration = options.starts or 1, options.duration or DURATION
    width = count * p.points
    step = options.step or integrator.longest_step(model)
    samples = options.samples or round(min(max(duration * _RATE, 1000), max(_RECORDED / width, 1))) + 1
    most_steps = _WORK / (p.points * (3 * p.points + 200)) * (1000 if options.duration else 1)
    grid = TimeGrid.of(duration, step, samples, width=width, most_steps=most_steps)
    ring = integrator.Modes.ring(p.length, p.points)
    kick = np.full(p.points, 0.0 if p.initial is None else p.initial - rest)
    noise = p.noise * p.points / p.length, np.random.default_rng(options.seed)
    paths, meter = [], Meter(Grouping(p.points), 1.0)
    for index in range(count):
        chunks = integrator.integrate(model, rest, ring, kick, grid, noise)
        if options.measure and index == 0:
            chunks = rhythm.metered(chunks, grid, meter, lambda V: rest + V)
        paths.append(rest + grid.record(kick, chunks, options.reporter(index, count)))
    reading = meter.read(noisy=bool(p.noise))
    measures = reading.measures("V") if reading else None
    return FieldRun(model, rest, grid.times, np.array(paths), grid.step, options.record, measures)


def _labels(model: PropofolFieldModel) -> list[str]:
    return ["EEG", *(f"V_{point + 1}" for point in range(model.parameters.points))]
