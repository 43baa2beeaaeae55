"""Simulation of rate networks. It tests what the claims conclude, and knows nothing of their proofs."""

from syncert.simulation.rate.evidence import confirm, holds, observe
from syncert.simulation.rate.run import simulate

PLOTTED = ("hou-2", "haddad-4", "haddad-6", "all-pairs")

__all__ = ["PLOTTED", "confirm", "holds", "observe", "simulate"]
