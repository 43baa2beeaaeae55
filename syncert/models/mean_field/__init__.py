"""The sigmoid mean field of one excitatory and one inhibitory population."""

from syncert.models.mean_field.hill import HillCurve
from syncert.models.mean_field.model import MeanFieldModel

__all__ = ["HillCurve", "MeanFieldModel"]
