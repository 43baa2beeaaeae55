"""Where, along one or two parameters, each claim holds."""

from syncert.workflows.sweep.axis import Axis
from syncert.workflows.sweep.point import End, Interval, Point, Reading
from syncert.workflows.sweep.result import Sweep
from syncert.workflows.sweep.run import sweep

__all__ = ["Axis", "End", "Interval", "Point", "Reading", "Sweep", "sweep"]
