"""Explain a result: what stands in the way of a proof, and what change would give one."""

from syncert.workflows.explain.run import explain
from syncert.workflows.explanation import Breach, Change, Explanation, Loop

__all__ = ["Breach", "Change", "Explanation", "Loop", "explain"]
