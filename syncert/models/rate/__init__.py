"""The firing-rate network of Hou 2015 and Haddad 2014."""

from syncert.models.rate.model import RateModel

__all__ = ["RateModel"]
