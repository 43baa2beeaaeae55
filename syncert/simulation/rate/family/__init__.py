"""Simulation of a family of rate models: its centre, its corners, random members and drifting weights."""
