"""The terms that a model's equations may have.

A model lists its features, and a claim lists those that it handles. Any other makes the claim not-applicable,
so a theorem cannot ignore a term that was added after it. Give every new term a feature.
"""

from typing import NamedTuple


class Feature(NamedTuple):
    """A term, such as delays, or one option of a choice, such as the activation relu."""

    name: str
    option: str = ""


def options(name: str, *choices: str) -> frozenset[Feature]:
    return frozenset(Feature(name, choice) for choice in choices)


DELAYS = Feature("delays")
NOISE = Feature("noise")
VARYING_INPUT = Feature("varying input")
INPUT_RANGE = Feature("range of inputs")
RANGES = Feature("ranges or unknown signs")
RATE_FORM = Feature("rate form")
ACTIVATION_BY_CELL = Feature("activation that differs by cell")

EXPONENTIAL = options("kernel", "exponential")
ALPHA = options("kernel", "alpha")
RECTIFIED = options("activation", "relu", "saturating")
MONOTONE = RECTIFIED | options("activation", "sigmoid", "tanh")
LIPSCHITZ = MONOTONE | options("activation", "swish")
ZERO_AT_ZERO = LIPSCHITZ - options("activation", "sigmoid")
BOUNDED_INPUT = frozenset({VARYING_INPUT, INPUT_RANGE})
EITHER_FORM = frozenset({RATE_FORM})
"""For a claim that takes b and bT from `Quantities`."""
ANY_SHAPE = EITHER_FORM | options("activation", "rectified-tanh") | {ACTIVATION_BY_CELL}
"""For one that also takes f, k and ℓ from there, and does not assume that a rectified f has the slope 1."""

FIRST_RELEASE = EXPONENTIAL | ALPHA | LIPSCHITZ | BOUNDED_INPUT | {DELAYS, NOISE}
"""What a claim with no list of its own is taken to test for itself. Never add to it."""
