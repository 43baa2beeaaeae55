"""The inputs that make a given state an equilibrium: v = f⁻¹(S/bT) − AS.

They are solved in fractions and rounded once, so that cells which are alike get the very same input. The
model then has those rounded inputs, and its equilibrium lies within rounding of the state.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np

from syncert.errors import InputError
from syncert.models.rate import per_cell
from syncert.models.rate.activation import Activation
from syncert.models.rate.per_cell import Layers
from syncert.network import Network
from syncert.network.decimals import exact, nearest
from syncert.types import Floats
from syncert.validation import listing

MOST_EXACT_EDGES = 200_000
"""Beyond so many, AS is summed in floating point."""


def solve(
    network: Network, activation: Activation, bT: Callable[[int], Fraction], rest: Any, given: Any
) -> tuple[Floats | None, Any]:
    """The state, and the setting of `input` that holds it.

    `given` may be changes to part of the input, such as --input-e. They are laid over the solved inputs, and
    the state is then None, since it is no longer at rest.
    """
    if given is not None and not (isinstance(given, Layers) and given.layers[0] is None):
        raise InputError("dynamics has both input and rest, from which the input is solved; keep one")
    state = per_cell.numbers(network, rest, "rest", None)[0]
    S = [exact(value) for value in state.tolist()]
    shapes = np.broadcast_arrays(activation.f_max, activation.gamma, state)[:2]
    each = [(activation.name, f_max, gamma) for f_max, gamma in zip(*shapes, strict=True)]
    drives = [_inverse(*each[i], value / bT(i)) for i, value in enumerate(S)]
    found = [x for x in drives if x is not None]
    if len(found) < len(drives):
        cells = np.array([x is None for x in drives])
        i = int(cells.argmax())
        raise _out_of_range(network.names(cells), activation, state[i], nearest(bT(i)) * shapes[0][i])
    inputs = np.array([nearest(x - heard) for x, heard in zip(found, _heard(network, S), strict=True)])
    if not np.isfinite(inputs).all():
        raise _overflow()
    return (state, inputs) if given is None else (None, Layers((inputs, *given.layers[1:])))


def _heard(network: Network, S: list[Fraction]) -> list[Fraction]:
    """AS."""
    W, scale = network.synapses, exact(network.scale)
    if W.edges <= MOST_EXACT_EDGES:
        return [scale * sum(w * S[j] for j, w in W.exact_row(i)) for i in range(len(S))]
    if not np.isfinite(totals := W.csr @ np.array(S, float)).all():
        raise _overflow()
    return [scale * Fraction(total) for total in totals.tolist()]


def _inverse(name: str, f_max: float, steepness: float, rate: Fraction) -> Fraction | None:
    """The x with f(x) = rate, unless there is none or more than one."""
    gamma = exact(steepness)
    if name == "swish":
        return None if rate < 0 else _inverse_swish(rate * gamma) / gamma
    if name == "relu":
        return rate if rate > 0 else None
    share = rate / exact(f_max)
    if not (-1 if name == "tanh" else 0) < share < 1:
        return None
    if name == "saturating":
        return rate
    if name == "sigmoid":
        return _log(share / (1 - share)) / gamma
    return _log((1 + share) / (1 - share)) / gamma * (1 if name == "tanh" else exact(f_max) / 2)


def _log(x: Fraction) -> Fraction:
    """To a relative rounding error, even next to 1 or beyond the range of floats."""
    if x < 1:
        return -_log(1 / x)
    return Fraction(math.log1p(x - 1) if x < 1e300 else math.log(int(x)))


def _inverse_swish(value: Fraction) -> Fraction:
    """The y ≥ 0 with y/(1 + exp(−y)) = value. The iteration shrinks errors by a factor of e or more."""
    y = value
    for _ in range(40):
        y = value * (1 + Fraction(math.exp(-min(y, Fraction(800)))))
    return y


def _out_of_range(names: list[str], activation: Activation, value: float, top: float) -> InputError:
    if activation.bounded:
        allowed = f"strictly between {0 if activation.non_negative else -top:g} and {top:g}"
    else:
        allowed = "above 0" if activation.non_negative else "0 or more"
    return InputError(
        f"dynamics.rest fixes no single input for {listing(names)}: it is {value:g} for {names[0]}, but with "
        f"the activation {activation.name} it should be {allowed}; change it, or give dynamics.input instead"
    )


def _overflow() -> InputError:
    return InputError("the inputs that dynamics.rest needs overflow; change the units")
