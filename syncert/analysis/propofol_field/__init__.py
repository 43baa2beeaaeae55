"""Floating-point figures of the propofol field: its spectra, and its bifurcations along a sweep."""
