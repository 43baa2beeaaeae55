"""Explain a result: what stands in the way of a proof, and what change would give one."""

from syncert.workflows.explain.run import explain
from syncert.workflows.explanation import (
    Ablation,
    Breach,
    Change,
    Explanation,
    Loop,
    Measurements,
    SingleLesion,
)

__all__ = ["Ablation", "Breach", "Change", "Explanation", "Loop", "Measurements", "SingleLesion", "explain"]
