"""What the claims about Hindmarsh–Rose networks conclude."""

from dataclasses import dataclass

from syncert.claims.conclusion import Conclusion
from syncert.types import Floats


@dataclass(frozen=True, eq=False)
class VoltageBound(Conclusion):
    """Every solution is bounded, and limsup |x_i| ≤ `radius`."""

    radius: float


@dataclass(frozen=True, eq=False)
class Synchrony(Conclusion):
    """The neurons approach each other: from every start for `full-sync`, from nearby for `local-sync`."""

    neurons: int
    w: float = 1.0
    """The weight of y in the Lyapunov function V. A conditional claim has no V, and is never simulated."""


@dataclass(frozen=True, eq=False)
class SynchronousRest(Conclusion):
    """From starts close enough, every neuron tends to `state`, an (x, y, z)."""

    state: Floats
