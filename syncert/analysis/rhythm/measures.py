"""What was measured of a run."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any

from syncert import lazy
from syncert.analysis.rhythm.ending import Ending
from syncert.analysis.rhythm.spectrum import Spectrum
from syncert.errors import AbsentError
from syncert.types import Floats, Json
from syncert.validation import suggest


@dataclass(frozen=True, eq=False, kw_only=True)
class Population:
    """The measures of some cells. None stands for one that makes no sense for this ending."""

    cells: int
    ending: Ending
    mean: float | None = None
    """Over the cells and over time."""
    range: tuple[float, float] | None = None
    """The least and the greatest value of the population's mean."""
    peak_frequency: float | None = None
    """Of the spectrum of the population's mean, in cycles per unit of time."""
    period: float | None = None
    """The time after which the cells repeat. Their mean may repeat sooner, or stand still."""
    chi: float | None = None
    """Golomb's χ: 1 if the cells are in step, about 1/√cells if they are independent."""
    burst_synchrony: float | None = None
    """Of Hindmarsh–Rose neurons that burst: 1 if their bursts begin together."""
    signal: Floats | None = field(default=None, repr=False)
    """The population's mean at `Measures.times`."""
    spectrum: Spectrum | None = field(default=None, repr=False)

    def to_json(self) -> Json:
        found = {one.name: getattr(self, one.name) for one in fields(Population) if one.repr}
        return found | {"ending": str(self.ending), "range": self.range and list(self.range)}


@dataclass(frozen=True, eq=False, kw_only=True)
class Measures(Population):
    """The measures of all cells over the last stretch of one run. Index it by a group or a class for theirs.

    They are evidence about that run, and no proof.

    >>> measures = syncert.simulate("example:hou-6cell").measures
    >>> str(measures.ending), measures.peak_frequency, measures["E"].cells
    ('rests', None, 3)
    """

    variable: str
    window: tuple[float, float]
    """The stretch of time that was measured."""
    settled: bool
    """False if the motion was still growing or fading, or if the stretch is too short to be sure of."""
    start: str | None = None
    """Where the run started."""
    member: str | None = None
    """Of a family: the member that was run."""
    input_noise: float = 0.0
    group_by: str | None = None
    classes: Mapping[str, Population] = field(default_factory=dict, repr=False)
    groups: Mapping[str, Population] = field(default_factory=dict, repr=False)
    times: Floats | None = field(default=None, repr=False)

    def __getitem__(self, name: str) -> Population:
        known = {**self.classes, **self.groups}
        if name not in known:
            raise AbsentError(f"no group or class {name!r} was measured; {suggest(str(name), known)}")
        return known[name]

    @property
    def shown(self) -> Mapping[str, Population]:
        """The groups if there are any, or else the classes."""
        return self.groups or self.classes

    @property
    def other_peaks(self) -> list[float]:
        """The groups' peak frequencies, if most are far from that of all cells.

        Groups that are out of step cancel in the mean of all, which may then peak at a harmonic.
        """
        peaks = [one.peak_frequency for one in self.groups.values() if one.peak_frequency]
        whole = self.peak_frequency or 0.0
        return peaks if 2 * sum(abs(peak - whole) > 0.1 * peak for peak in peaks) > len(self.groups) else []

    def plot(self, path: str | os.PathLike[str] | None = None) -> Any:
        """A matplotlib figure of the means and their spectra, also saved if a path is given."""
        return lazy.render.plots.plot_measures(self, path)

    def without_arrays(self) -> "Measures":
        def bare(populations: Mapping[str, Population]) -> dict[str, Population]:
            return {name: replace(one, signal=None, spectrum=None) for name, one in populations.items()}

        return replace(
            self, times=None, signal=None, spectrum=None, classes=bare(self.classes), groups=bare(self.groups)
        )

    def to_json(self) -> Json:
        return super().to_json() | {
            "settled": self.settled,
            "variable": self.variable,
            "window": list(self.window),
            "start": self.start,
            "member": self.member,
            "input_noise": self.input_noise,
            "classes": {name: one.to_json() for name, one in self.classes.items()},
            "group_by": self.group_by,
            "groups": {name: one.to_json() for name, one in self.groups.items()},
        }
