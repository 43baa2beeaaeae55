"""Simulation of the rectified mean fields."""

from syncert.simulation.stochastic_mean_field.evidence import confirm, observe
from syncert.simulation.stochastic_mean_field.run import EnsembleRun, simulate

__all__ = ["EnsembleRun", "confirm", "observe", "simulate"]
