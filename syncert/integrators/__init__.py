"""Numerical integration of each kind of model. It imports no claim, so that it tests them independently."""
