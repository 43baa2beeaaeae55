"""Frozen descriptions of dynamics, and their form in a certificate."""

from syncert.models.model import Model

__all__ = ["Model"]
