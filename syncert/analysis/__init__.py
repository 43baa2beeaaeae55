"""Figures that prove nothing: spectra, matrix measures, exponents and rhythms."""
