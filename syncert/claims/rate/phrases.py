"""The name under which claims written for 0.1 import `conclusions`."""

from syncert.claims.rate.conclusions import all_silent, core_silent, everyone, excitatory_silent

__all__ = ["all_silent", "core_silent", "everyone", "excitatory_silent"]
