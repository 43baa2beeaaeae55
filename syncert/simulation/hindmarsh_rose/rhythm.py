"""The measures of a run of neurons, over its second half."""

from dataclasses import replace
from typing import TypeVar

from syncert.analysis.rhythm.bursts import SpikeFinder, Spikes, burst_synchrony
from syncert.analysis.rhythm.groups import Grouping
from syncert.analysis.rhythm.measures import Measures, Population
from syncert.analysis.rhythm.meter import Meter
from syncert.types import Floats, Indices

P = TypeVar("P", bound=Population)


class Listener:
    """Its `watch` is shown each stretch of the run: the times, and x by time and cell."""

    def __init__(self, grouping: Grouping, duration: float) -> None:
        self._grouping, self._duration = grouping, duration
        self._meter, self._finder = Meter(grouping, 1.0), SpikeFinder(grouping.n)

    def watch(self, times: Floats, x: Floats) -> None:
        late = times >= self._duration / 2 * (1 - 1e-9)
        self._finder.calibrate(x[~late & (times >= self._duration / 8)])
        if late.any():
            self._meter.add(times[late], x[late])
            self._finder.add(times[late], x[late])

    def finish(self, start: str, input_noise: float) -> tuple[Measures | None, Spikes]:
        reading, spikes, grouping = (
            self._meter.read(noisy=bool(input_noise)),
            self._finder.spikes(),
            self._grouping,
        )
        if reading is None:
            return None, spikes
        found, onsets = (
            reading.measures("x", start, input_noise),
            [spikes.onsets(k) for k in range(grouping.n)],
        )

        def with_bursts(one: P, cells: Indices) -> P:
            return replace(one, burst_synchrony=burst_synchrony([onsets[cell] for cell in cells]))

        classes = {name: with_bursts(found.classes[name], cells) for name, cells in grouping.classes.items()}
        groups = {name: with_bursts(found.groups[name], cells) for name, cells in grouping.groups.items()}
        return replace(with_bursts(found, grouping.members[0]), classes=classes, groups=groups), spikes
