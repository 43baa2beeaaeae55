"""Integration of the rate model, for many initial states at once.

A state has the shape (order, cells, runs): S first, then u for the alpha kernel.
"""

from syncert.integrators.rate.stepping import Integrator, Stopped
from syncert.integrators.rate.system import System

__all__ = ["Integrator", "Stopped", "System"]
