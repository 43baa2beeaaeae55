"""Measures of a run: how it ends, its population means, their spectra, and how far the cells move together.

They describe one run in floating point, so they are evidence and prove nothing.
"""
