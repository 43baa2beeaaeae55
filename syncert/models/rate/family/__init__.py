"""A family of rate models: every model whose weights, signs and constants lie within stated ranges."""

from syncert.models.rate.family.model import Choice, RateFamily, Role

__all__ = ["Choice", "RateFamily", "Role"]
