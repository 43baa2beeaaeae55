"""The simulation of each kind of model, imported on first use."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from syncert.claims.conclusion import Property
from syncert.kinds import Kind
from syncert.simulation.contract import Evidence, Options, Promise, Trajectory


@dataclass(frozen=True)
class Simulator:
    simulate: Callable[[Any, Options], Trajectory]
    confirm: Callable[[Any, tuple[Promise, ...], Options], Evidence]
    """Tries to break each promise. With none, it says whether the runs converge."""
    observe: Callable[[Any, Options], Mapping[str, float]]
    """Figures that a sweep records at each point."""
    holds: Callable[[Any, Property, Options], bool | None] | None = None
    """Whether runs show a property, for measured thresholds."""
    plotted: tuple[str, ...] = ()
    """The claims whose bounds are drawn beside a run."""


def simulator(kind: Kind) -> Simulator:
    match kind:
        case "rate":
            from syncert.simulation import rate

            return Simulator(rate.simulate, rate.confirm, rate.observe, rate.holds, rate.PLOTTED)
        case "hindmarsh-rose":
            from syncert.simulation import hindmarsh_rose as neurons

            return Simulator(neurons.simulate, neurons.confirm, neurons.observe, neurons.holds)
        case "mean-field":
            from syncert.simulation import mean_field

            return Simulator(mean_field.simulate, mean_field.confirm, mean_field.observe, mean_field.holds)
        case "stochastic-mean-field":
            from syncert.simulation import stochastic_mean_field as noisy

            return Simulator(noisy.simulate, noisy.confirm, noisy.observe)
        case "propofol-field":
            from syncert.simulation import propofol_field as field

            return Simulator(field.simulate, field.confirm, field.observe, field.holds)
        case "burst-suppression":
            from syncert.simulation import burst_suppression as bursts

            return Simulator(bursts.simulate, bursts.confirm, bursts.observe, bursts.holds)
