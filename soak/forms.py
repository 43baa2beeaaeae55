"""The rate form, rectified-tanh, an f for each cell, delay matrices and `rest`, in other groups' draws."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from soak import sector
from soak.clusters import trials as clusters
from soak.draws import short
from soak.equilibria import draws
from soak.equilibria import trials as equilibria
from soak.rational import Exact, exact
from soak.specimen import Specimen
from soak.trial import Trial, trial

GROUP = "forms"
_ROUND = 9
"""In each round four sorts of draw have one turn, and those of `small` have the rest."""
_FRESH = 2 * 10**9
"""Added to a number, so that the model is none of another group."""


def trials(seed: int, number: int, *, simulate: bool = True) -> list[Trial]:
    others = (sector, equilibria, clusters)
    rounds, turn = divmod(number, _ROUND)
    if turn < len(others):
        found = others[turn].trials(seed, _FRESH + rounds, simulate=simulate, shaped=True)
    elif turn == len(others):
        found = [_at_rest(seed, 2 * _FRESH + rounds, simulate and rounds % 4 == 0)]
    else:
        own = rounds * (_ROUND - len(others) - 1) + turn - len(others) - 1
        found = [trial(_FRESH + own, simulate=simulate and own % 3 == 1, shaped=True)]
    return [replace(one, seed=seed, group=GROUP) for one in found]


def _at_rest(seed: int, number: int, simulate: bool) -> Trial:
    """The state is given, and then the scale and the dose change, so the inputs must be solved again."""
    s, rng = draws.draw(number, shaped=True)[0], np.random.default_rng([number, 21])
    model = s.model()
    s = replace(s, scale=float(short(s.scale * rng.uniform(0.5, 1.2))), dose=s.dose * 2)
    least = replace(s, dose=s.dose / 2)
    x = rng.uniform(0.05, 0.9, len(s)) * np.minimum(s.f_max, s.f_max / np.asarray(s.gamma))
    x = np.minimum(x, 1 / np.asarray(s.gamma))
    x *= 1 if s.rectified or s.activation == "swish" else rng.choice([-1, 1], len(s))
    rest = short(least.image(exact(x)).astype(float))
    model = model.with_values({"rest": rest}).with_values({"scale": s.scale, "dose": s.dose})
    s = replace(s, input=model.input.constants)
    found = equilibria.audited(seed, s, far=False, simulate=simulate, model=model)
    return replace(
        found, claim="equilibrium, from rest", faults=(*found.faults, *rest_faults(s, exact(rest)))
    )


def rest_faults(s: Specimen, rest: Exact) -> Iterator[str]:
    """f rises at each cell's drive, so the true input is where bT·f passes the resting value."""
    x, room = s.A @ rest + exact(s.input), exact(1e-13) * (abs(s.A) @ abs(rest) + abs(exact(s.input)) + 1)
    if not ((s.image(x - room) < rest) & (rest < s.image(x + room))).all():
        yield "the inputs do not hold the resting state"
