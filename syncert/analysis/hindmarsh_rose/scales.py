"""Bounds on how far and how fast a neuron moves, which set the step and the duration of a run."""

import math

import numpy as np

from syncert.claims.hindmarsh_rose.bounded import Box
from syncert.models.hindmarsh_rose import HindmarshRoseModel, Neuron
from syncert.types import Floats

LONGEST_STEP = 0.02
MOST_STEPS = 10**9


def default_duration(neuron: Neuron) -> float:
    """Thirty time constants of z, whose differences decay at about the rate μ at any coupling."""
    return max(3000.0, round(30 / neuron.mu, -2))


def bounding_neuron(model: HindmarshRoseModel) -> Neuron:
    """The model's neuron with the reversal potential of greatest size, for the bounds below."""
    neuron, inhibitory = model.neuron, model.v_inhibitory if model.two_reversals else None
    return neuron._replace(v=max(neuron.v, inhibitory or 0.0, key=abs))


def x_bound(neuron: Neuron, start: Floats) -> float:
    """The radius of the least box of hr-bounded that holds `start`, and so a bound on |x| ever after."""
    x, y, z = np.abs(start[0]), start[1], np.abs(start[2] + neuron.b * neuron.x0)
    sides = x.max(), np.sqrt(max(0.0, 1 - y.min()) / neuron.D), z.max() / neuron.b
    # Above the box's ceiling, y drives x until the cubic catches it.
    return max(Box(neuron).radius, *map(float, sides)) + float(np.cbrt(max(0.0, y.max() - 1)))


def fastest_rate(neuron: Neuron, conductance: float, radius: float) -> float:
    """A bound on how fast a neuron with that total synaptic conductance reacts while |x| ≤ radius."""
    synaptic = conductance * (1 + neuron.lambda_ * (abs(neuron.v) + abs(neuron.theta) + 1) / 4)
    loops = math.sqrt(2 * neuron.D * radius + neuron.mu * neuron.b) + neuron.mu
    return 3 * radius * radius + 2 * neuron.a * radius + synaptic + loops
