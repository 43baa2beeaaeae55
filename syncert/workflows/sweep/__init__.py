"""Where, along one or two parameters, each claim holds."""

from syncert.workflows.sweep.axis import Axis
from syncert.workflows.sweep.branches import Branch, Change
from syncert.workflows.sweep.phase import Phase
from syncert.workflows.sweep.point import End, Interval, Point, Reading
from syncert.workflows.sweep.result import Sweep
from syncert.workflows.sweep.run import sweep
from syncert.workflows.sweep.spans import Span

__all__ = [
    "Axis",
    "Branch",
    "Change",
    "End",
    "Interval",
    "Phase",
    "Point",
    "Reading",
    "Span",
    "Sweep",
    "sweep",
]
