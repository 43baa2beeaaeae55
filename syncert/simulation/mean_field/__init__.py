"""Simulation of the sigmoid mean field."""

from syncert.simulation.mean_field.evidence import confirm, holds, observe
from syncert.simulation.mean_field.run import MeanFieldRun, simulate

__all__ = ["MeanFieldRun", "confirm", "holds", "observe", "simulate"]
