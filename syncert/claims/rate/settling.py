"""What `sector` concludes."""

from dataclasses import KW_ONLY, dataclass

from syncert.claims.conclusion import Box, Entrainment, Property


@dataclass(frozen=True, eq=False)
class Settling(Entrainment):
    """Any two runs approach each other. A rate is that of the distance between them."""

    _: KW_ONLY
    at_rest: bool
    """The input is constant, so there is one equilibrium. It is stable, and every run approaches it."""

    def shows(self, wanted: Property, tolerance: float) -> bool:
        stable = self.at_rest and wanted in (Property.GLOBAL_STABILITY, Property.LOCAL_STABILITY)
        return stable or wanted is Property.ENTRAINMENT or super().shows(wanted, tolerance)


@dataclass(frozen=True, eq=False)
class SettlingInBox(Settling, Box):
    """The same, with bounds on where each cell ends up."""
