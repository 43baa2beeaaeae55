"""Figures of the sigmoid mean field: its bifurcations along a sweep, and the type of a Hopf point."""
