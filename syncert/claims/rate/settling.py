"""What `sector` concludes."""

from dataclasses import KW_ONLY, dataclass

from syncert.claims.conclusion import Box, Entrainment, Property, Scope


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


def settling(box: Box | None, rate: float | None, scope: Scope, at_rest: bool) -> Settling:
    shown = Property.GLOBAL_STABILITY if at_rest else Property.ENTRAINMENT
    if box is None:
        return Settling(shown, rate=rate, scope=scope, at_rest=at_rest)
    # Under a varying input the rate says nothing of how fast a cell falls silent, so silence cannot lead.
    silence = box.silence if at_rest else None
    shown, limit = (silence.property, silence.limit) if silence else (shown, None)
    return SettlingInBox(
        shown,
        box.interval,
        silence,
        box.sweeps,
        box.spared,
        limit=limit,
        rate=rate,
        scope=scope,
        at_rest=at_rest,
    )
