"""What the kinds share of a run's measures: taking them on the way, their words, and their arrays."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from syncert.analysis.rhythm.ending import Ending
from syncert.analysis.rhythm.measures import Measures
from syncert.analysis.rhythm.meter import Meter
from syncert.integrators.time_grid import TimeGrid
from syncert.simulation.contract import Evidence
from syncert.types import Floats

_MOST_STEPS = 1_000_000
"""Of a longer run with fixed steps, only every so many are measured."""
_EVIDENCE = "That is measured in one run, not proven."


def metered(
    chunks: Iterable[tuple[int, Floats]], grid: TimeGrid, meter: Meter, cells: Callable[[Floats], Floats]
) -> Iterator[tuple[int, Floats]]:
    """An integrator's chunks, of which `meter` is shown the second half. `cells` picks what is measured."""
    stride = 1 + grid.steps // _MOST_STEPS
    for done, chunk in chunks:
        steps = done + 1 + np.arange(len(chunk))
        if (shown := (2 * steps >= grid.steps) & (steps % stride == 0)).any() and np.isfinite(
            chunk[-1]
        ).all():
            meter.add(steps[shown] * grid.step, cells(chunk[shown]))
        yield done, chunk


def with_measures(evidence: Evidence, measures: Measures | None) -> Evidence:
    """The summary gains their words, unless the run just rests, which it has said or implied."""
    if measures is None:
        return evidence
    plain = measures.ending is Ending.RESTS and not measures.input_noise
    summary = evidence.summary if plain else f"{evidence.summary} {sentences(measures)}"
    return replace(evidence, summary=summary, measures=measures)


def arrays(measures: Measures | None) -> dict[str, NDArray[Any]]:
    """For an .npz file: the measured means and their spectra, of all cells and of each group."""
    if measures is None or measures.times is None:
        return {}
    names, populations = ["all", *measures.shown], [measures, *measures.shown.values()]
    means = np.column_stack([np.asarray(one.signal) for one in populations])
    found = {"groups": np.array(names), "mean_t": measures.times, "means": means}
    if measures.spectrum:
        at = measures.spectrum.frequencies
        spectra = [one.spectrum for one in populations]
        power = [np.interp(at, one.frequencies, one.power) if one else np.nan * at for one in spectra]
        found |= {"frequencies": at, "power": np.column_stack(power)}
    return found


def sentences(measures: Measures, subject: str | None = None) -> str:
    """`subject` names the run, where its start need not be said."""
    first, last = measures.window
    of = f" of {measures.member}" if measures.member else ""
    subject = subject or (f"a run{of} from {measures.start}" if measures.start else "the run")
    if measures.ending is Ending.BLOWS_UP and measures.settled:
        told = [f"By t = {last:.3g}, {subject} blows up."]
    else:
        told = [f"From t = {first:.3g} to {last:.3g}, {subject} {_ending(measures)}."]
    return " ".join([*told, *beyond_ending(measures)])


def beyond_ending(measures: Measures | None) -> Iterator[str]:
    """Sentences on the rhythm and the noise, for a kind that says in its own words how a run ends."""
    if measures and measures.ending.keeps_moving:
        yield from (_rhythm(measures), _EVIDENCE)
    if measures and (noise := measures.input_noise):
        yield f"The measured run has white noise of intensity {noise:g} on its input, which no claim covers."


def _rhythm(measures: Measures) -> str:
    mean = f"The mean of {measures.variable}" if measures.cells > 1 else measures.variable
    frequency = measures.peak_frequency
    peak = f"peaks at {frequency:.4g} cycles per unit of time" if frequency else "has no peak in its spectrum"
    figures = {"χ": measures.chi, "burst synchrony": measures.burst_synchrony} if measures.cells > 1 else {}
    synchrony = " and ".join(f"{name} is {x:.2g}" for name, x in figures.items() if x is not None)
    told = f"{mean} {peak}" + f"; {synchrony}" * bool(synchrony) + "."
    if peaks := measures.other_peaks:
        span = " to ".join(dict.fromkeys(f"{end(peaks):.4g}" for end in (min, max)))
        told += f" The means of {len(peaks):,} of the {len(measures.groups):,} groups peak at {span}."
    return told


def _ending(measures: Measures) -> str:
    doubt = "" if measures.settled else ", though a longer run may end otherwise"
    match measures.ending:
        case Ending.RESTS:
            return "is at rest"
        case Ending.RELAXES:
            return "is still relaxing"
        case Ending.OSCILLATES:
            return f"oscillates with period {measures.period:.4g}{doubt}"
        case Ending.IRREGULAR:
            return f"keeps moving without repeating itself{doubt}"
        case Ending.BLOWS_UP:
            return "keeps growing, as if without bound"
