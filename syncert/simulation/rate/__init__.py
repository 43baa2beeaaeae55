"""Simulation of rate networks. It tests what the claims conclude, and knows nothing of their proofs."""

from syncert.simulation.rate.dispatch import confirm, holds, observe, simulate

PLOTTED = ("hou-2", "haddad-4", "haddad-6", "all-pairs")

__all__ = ["PLOTTED", "confirm", "holds", "observe", "simulate"]
