"""The sigmoid mean field of one excitatory and one inhibitory population."""

from syncert.models.mean_field.model import HillCurve, MeanFieldModel

__all__ = ["HillCurve", "MeanFieldModel"]
