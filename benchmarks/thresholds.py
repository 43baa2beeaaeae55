"""How far each proof reaches along one parameter, beside simulation. Networks without their data are skipped.

Each search walks a fixed list of values, in order, to the first at which the answer
changes. It then bisects that step, so it can miss a change that is undone within one step.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, partial

import numpy as np

import syncert
from benchmarks.harness import Row
from benchmarks.sector import COOK, CORTEX, REAL
from benchmarks.settling import TOLERANCE, resting_state
from syncert import Network, Property, RateModel
from syncert.search.bisection import bisect, to_digits
from tests.claims.rate.published import jansen_rit, macaque

HOPFIELD, MACAQUE = REAL / "hopfield" / "hopfield40.npy", REAL / "macaque_markov2014"
DOSES = (1, 3, 10, 20, 40, 100, 300, 1000)


@dataclass(frozen=True)
class Family:
    name: str
    model: Callable[[float], RateModel]
    values: Sequence[float]
    goal: Property = Property.GLOBAL_STABILITY


def families() -> Iterator[Family]:
    def worm(dose: float) -> RateModel:
        return syncert.load_model("example:celegans", {"input.E": 0.1, "input.I": 1, "dose": dose})

    def awake(tau: float) -> RateModel:
        return syncert.load_model("example:hou-12cell-awake", {"tau.I": tau})

    yield Family("`celegans`, dose", worm, DOSES)
    if COOK.exists():
        cook = syncert.load_model(COOK)
        yield Family("Cook's worm, dose", lambda dose: cook.with_values({"dose": dose}), DOSES)
    if HOPFIELD.exists():
        network = Network.from_matrix(np.load(HOPFIELD))
        yield Family("hopfield40, scale", lambda scale: RateModel(network, scale=scale), (1, 1.5, 2, 3, 5))
    taus = (10, 5, 3, 2, 1, 0.5, 0.2, 0.1)
    yield Family("`hou-12cell-awake`, τ_I", awake, taus)
    yield Family("`hou-12cell-awake`, τ_I, silence of E", awake, taus, Property.EXCITATORY_SILENCE)
    if MACAQUE.exists():
        areas = partial(macaque, MACAQUE)
        yield Family("macaque, long-range E to E from 0", areas, (0, 10, 20, 30, 35, 40))
        yield Family("macaque, the same from its published value", areas, (33.7, 35, 40))
    yield Family("Jansen–Rit, p rising", jansen_rit, (-200, -100, -50, -20, 50, 100, 200))
    yield Family("Jansen–Rit, p falling", jansen_rit, (1000, 700, 500, 400, 300, 200))


def change(holds: Callable[[float], bool], values: Sequence[float], digits: int) -> tuple[float | None, ...]:
    """The last value at which `holds` is true and the first at which it is not; None past an end."""
    good = None
    for value in values:
        if not holds(value):
            return (None, value) if good is None else bisect(holds, good, value, to_digits(digits))
        good = value
    return good, None


def last(holds: Callable[[float], bool], values: Sequence[float], digits: int) -> str:
    good, bad = change(holds, values, digits)
    return f"not at {bad:g}" if good is None else f"{good:g}" + (", the end" if bad is None else "")


def first_not(holds: Callable[[float], bool], values: Sequence[float], digits: int) -> str:
    good, bad = change(holds, values, digits)
    return f"none to {good:g}" if bad is None else f"{bad:g}" + (", the start" if good is None else "")


def shows(result: syncert.Result, wanted: Property) -> bool:
    certified = (claim.conclusion for claim in result if claim.status == "certified")
    return any(conclusion.shows(wanted, 0) for conclusion in certified)


def simulated(family: Family, digits: int) -> Row:
    def settles(value: float) -> bool:
        model = family.model(value)
        if family.goal is Property.GLOBAL_STABILITY:
            return resting_state(model) is not None
        rest = resting_state(model, model.network.partition.E)
        return rest is not None and rest.max() < TOLERANCE

    return Row(family.name, "first failure in simulation", first_not(settles, family.values, digits))


def bisected(family: Family, digits: int) -> Iterator[Row]:
    @cache
    def result(value: float, claim: str) -> syncert.Result:
        return syncert.verify(family.model(value), claim)

    def certified(wanted: Property, values: Sequence[float], *claims: str) -> str:
        return last(lambda x: any(shows(result(x, c), wanted) for c in claims), values, digits)

    def unrefuted(value: float) -> bool:
        return not any(family.goal in result(value, claim).refuted for claim in ("envelope", "equilibrium"))

    yield Row(
        family.name, f"last `{family.goal}`", certified(family.goal, family.values, "envelope", "sector")
    )
    if family.goal is Property.GLOBAL_STABILITY:
        # One equilibrium may lose stability there, and another gain it before the next value of the list.
        near = {value for value in change(unrefuted, family.values, digits) if value is not None}
        values = sorted({*family.values, *near}, reverse=family.values[0] > family.values[-1])
        local = certified(Property.LOCAL_STABILITY, values, "equilibrium", "sector")
        yield Row(family.name, "last `local-stability`", local)
    yield Row(family.name, "first refuted", first_not(unrefuted, family.values, digits))
    yield simulated(family, digits)


def cortex(dose: float) -> Family:
    settings = {"network.ignore_delays": True, "input": 1, "dose": dose}
    return Family(
        f"cortex at dose {dose}, scale",
        lambda scale: syncert.load_model(CORTEX, settings | {"scale": scale}),
        {1: (0.1, 0.15, 0.2), 3: (0.04, 0.06, 0.1)}[dose],
    )


CORTEX_PROOFS = (
    (1, "sector", 0.0374),
    (3, "sector", 0.0178),
    (3, "equilibrium", 0.045),
    (1, "equilibrium", 0.12),
)
"""Doses, claims and scales. A proof takes about a minute, which is too long for bisection."""


def cortex_proof(dose: float, claim: str, scale: float) -> Row:
    family = cortex(dose)
    result = syncert.verify(family.model(scale), claim)
    found = result[claim]
    shown = f"`{found.property}`" if found.status == "certified" else f"{found.status}: {found.reason}"
    refuted = "; settling is refuted" if family.goal in result.refuted else ""
    return Row(family.name, f"`{claim}` at {scale}", shown + refuted)


def run(quick: bool) -> Iterator[Row]:
    for family in families():
        yield from bisected(family, 2 if quick else 3)
    if CORTEX.exists() and not quick:
        yield from (cortex_proof(*case) for case in CORTEX_PROOFS)
        yield from (simulated(cortex(dose), 2) for dose in (1, 3))
