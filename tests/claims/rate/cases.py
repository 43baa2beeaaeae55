"""For every claim, a small model that it certifies, and each way to break one hypothesis."""

import numpy as np

from syncert import Network, RateModel, verify

# Cells 1 and 2 are E, cell 3 is I₁ and cell 4 is I₂.
CIRCUIT = np.array([[0, 0.4, -0.2, -1], [0.3, 0, -0.1, -1], [0.2, 0.1, 0, -1], [0.1, 0, 0, 0]])
EQUAL_ROWS = np.array([[0, 0.4, -0.1], [0.5, 0, -0.2], [0.1, 0.2, 0]])
TAU = np.array([0.5, 0.4, 0.8, 1.0])
SINE = {"form": "sinusoid", "offset": 0.3, "amplitude": 0.1}
DIFFERENCE = 0.05 * (np.eye(4) - np.roll(np.eye(4), 1, axis=1))

_DRIVEN = {"A": CIRCUIT, "tau": TAU, "input": np.array([0.1, 0.1, 0.1, 0.5])}
_CAPPED = _DRIVEN | {"activation": "saturating", "f_max": 0.5}
_QUIET = {"A": CIRCUIT, "tau": TAU}
_DELAYED = _QUIET | {"delay": {"max": 0.5, "slope": 0.1}}
_SHARED = {"A": EQUAL_ROWS, "tau": 0.5, "input": SINE}
CERTIFIED = {
    "hou-2": _DRIVEN,
    "hou-3": _CAPPED,
    "hou-4": _DRIVEN | {"kernel": "alpha"},
    "hou-5": _CAPPED | {"kernel": "alpha"},
    "haddad-2": {"A": np.array([[0, 2], [2, 0]]), "leak": np.array([1, 4])},
    "haddad-3": _QUIET,
    "haddad-4": _QUIET,
    "haddad-5": _SHARED,
    "haddad-6": _SHARED,
    "haddad-8": _DELAYED | {"noise": {"r": 0.001}},
    "haddad-9": _DELAYED,
    "delay-noise": _DELAYED | {"noise": {"N": DIFFERENCE}},
    "excitatory-loop": _DRIVEN,
    "envelope": _DRIVEN | {"input": np.array([0.9, 0.1, 0.1, 0.5])},
    "all-pairs": _SHARED,
    "clusters": _SHARED,
    "entrainment": _DRIVEN,
    "sector": _DRIVEN | {"input": np.array([0.9, 0.1, 0.1, 0.5])},
    "equilibrium": _DRIVEN | {"A": 3 * CIRCUIT, "input": np.array([2.3, 1.9, 1.7, 0.3])},
}

_ALPHA, _EXPONENTIAL = (
    ({"kernel": "alpha"}, "exponential kernel"),
    ({"kernel": "exponential"}, "alpha kernel"),
)
_NOISE = ({"noise": {"r": 1e-9}}, "no noise")
_PLAIN = [({"delay": 1e-9}, "no delays"), _NOISE]
_TANH = ({"activation": "tanh", "f_max": 1, "gamma": 1}, "activation")
_SIGMOID = ({"activation": "sigmoid", "f_max": 1, "gamma": 1}, "relu or saturating or swish or tanh")
_LEAKY = [
    ({"input": np.array([0.5000000000000001, 0.1, 0.1, 0.5])}, "outweigh .*: 1$"),
    ({"input": [{"min": 0, "max": 0.6}, 0.1, 0.1, 0.5]}, "outweigh .*: 1$"),
    ({"input": [0.1, 0.1, 0.1, {"min": 0.05, "max": 9}]}, "outweigh .*: 1, 2, 3$"),
    ({"activation": "saturating", "f_max": 0.05}, "outweigh"),
    ({"activation": "rectified-tanh", "f_max": 1, "gamma": np.array([1, 1, 1, 0.1])}, "outweigh"),
]
_NO_E = ({"A": -np.abs(CIRCUIT)}, "no excitatory cell")
_NO_CORE = ({"A": np.zeros((4, 4)), "inhibitory": [1, 2, 3, 4]}, "core is empty")
_ANY_INPUT = [({"input": np.array([0, 1e-300, 0, 0])}, "input.*: 2$"), ({"input": -1e-300}, "zero input")]
_UNDRIVEN = [_ALPHA, *_PLAIN, _SIGMOID, _ANY_INPUT[0], (_TANH[0] | {"input": -1e-300}, "zero input")]
_IDENTICAL = [
    _ALPHA,
    *_PLAIN,
    ({"tau": np.array([0.5, 0.5, 0.5000000000000001])}, "one τ.*: 3$"),
    ({"dose": 2}, "one τ.*: 3$"),
    ({"b": np.array([1, 2, 1])}, "one b.*: 2$"),
    ({"activation": "saturating", "f_max": np.array([1, 2, 1])}, "one f_max.*: 2$"),
    ({"activation": "swish", "gamma": np.array([1, 1, 2])}, "one gamma.*: 3$"),
    ({"input": np.array([1, 1, 2])}, "one input.*: 3$"),
    ({"input": [SINE, SINE | {"phase": 1}, SINE]}, "one input.*: 2$"),
    ({"input": {"min": 0, "max": 1}}, "no range of inputs"),
    ({"A": EQUAL_ROWS + np.diag([0, 0.1, 0])}, "equal row sums.*: 2$"),
    ({"A": EQUAL_ROWS + np.diag([0, -0.1, 0])}, "equal row sums.*: 2$"),
    ({"A": EQUAL_ROWS + np.diag([0, 1e-15, 0])}, "equal row sums.*: 2$"),
    ({"A": EQUAL_ROWS + np.diag([0, 1e-40, 0])}, "equal row sums.*: 2$"),
    ({"A": np.array([[0.1]])}, "two cells"),
]
_SLOW = [({"delay": {"max": 1, "slope": 1}}, "slope below 1"), ({"delay": {"max": 1}}, "slope below 1")]
_MEAN_SQUARE = [_ALPHA, _SIGMOID, *_ANY_INPUT, *_SLOW]
_BOUNDED_NOISE = [
    ({"noise": {"N": np.diag([0.1, 0, 0, 0])}}, "Ne = 0"),
    ({"noise": {"N": DIFFERENCE, "r": 0.009}}, "N needs 0.01"),
]
_FORGETFUL = [_NOISE, ({"delay": {"slope": 1}}, "→ ∞"), ({"delay": {"form": "ramp", "slope": 1}}, "→ ∞")]
BROKEN = {
    "hou-2": [_ALPHA, *_PLAIN, _TANH, *_LEAKY, _NO_CORE],
    "hou-3": [_ALPHA, *_PLAIN, ({"activation": "relu"}, "saturating"), _NO_E],
    "hou-4": [_EXPONENTIAL, *_PLAIN, _TANH, *_LEAKY, _NO_CORE],
    "hou-5": [_EXPONENTIAL, *_PLAIN, ({"activation": "relu"}, "saturating"), _NO_E],
    "haddad-2": [_ALPHA, *_PLAIN, _TANH, ({"b": 2}, "b = 1"), ({"input": -0.1}, "zero input")],
    "haddad-3": _UNDRIVEN,
    "haddad-4": _UNDRIVEN,
    "haddad-5": _IDENTICAL,
    "haddad-6": _IDENTICAL,
    "haddad-8": [*_MEAN_SQUARE, *_BOUNDED_NOISE],
    "haddad-9": [*_MEAN_SQUARE, *_BOUNDED_NOISE, ({"delay": {"slope": 0.1}}, "bounded delays")],
    "delay-noise": [*_MEAN_SQUARE, ({"noise": {"r": 0.001}}, "noise matrix")],
    "excitatory-loop": [*_FORGETFUL, _TANH, *_LEAKY],
    "envelope": [
        *_FORGETFUL,
        ({"activation": "swish", "gamma": 1}, "relu or saturating or sigmoid or tanh"),
        ({"scale": 9}, "try --scale"),
    ],
    "all-pairs": _IDENTICAL,
    "clusters": [
        *_PLAIN,
        ({"tau": np.array([0.5, 0.6, 0.7])}, "no two cells"),
        ({"input": {"min": 0, "max": 1}}, "no two cells"),
        ({"clusters": []}, "no cluster"),
        ({"clusters": [["1", "2"]], "b": np.array([1, 2, 1])}, "one b.*: 2$"),
        ({"clusters": [["1", "2"]], "activation": "swish", "gamma": np.array([1, 2, 1])}, "one f.*: 2$"),
    ],
    "entrainment": _FORGETFUL,
    "sector": _FORGETFUL,
    "equilibrium": [
        _NOISE,
        ({"input": SINE}, "constant input"),
        ({"input": {"min": 0, "max": 1}}, "constant input"),
    ],
}


def model(A, labels=None, inhibitory=(), **dynamics):
    return RateModel(Network.from_matrix(A, labels, inhibitory=inhibitory), **dynamics)


def decided(claim, A, *, method="auto", **dynamics):
    return verify(model(A, **dynamics), claim, method=method)[claim]
