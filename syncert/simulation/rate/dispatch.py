"""Whether one rate model is run, or the members of a family."""

from collections.abc import Mapping, Sequence

from syncert.claims.conclusion import Property
from syncert.models.rate import RateModel
from syncert.models.rate.family import RateFamily
from syncert.simulation.contract import Evidence, Options, Promise
from syncert.simulation.rate import evidence, run
from syncert.simulation.rate.family import evidence as family_evidence
from syncert.simulation.rate.family import run as family_run
from syncert.simulation.rate.trajectory import RateTrajectory


def simulate(model: RateModel, options: Options) -> RateTrajectory:
    if isinstance(model, RateFamily):
        return family_run.simulate(model, options)
    return run.simulate(model, options)


def confirm(model: RateModel, promises: Sequence[Promise], options: Options) -> Evidence:
    if isinstance(model, RateFamily):
        return family_evidence.confirm(model, promises, options)
    return evidence.confirm(model, promises, options)


def holds(model: RateModel, wanted: Property, options: Options) -> bool | None:
    if isinstance(model, RateFamily):
        return family_evidence.holds(model, wanted, options)
    return evidence.holds(model, wanted, options)


def observe(model: RateModel, options: Options) -> Mapping[str, float]:
    if isinstance(model, RateFamily):
        return family_evidence.observe(model, options)
    return evidence.observe(model, options)
