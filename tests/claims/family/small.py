"""Small families, written as matrices."""

from dataclasses import replace

import numpy as np

from syncert import Network, RateModel, verify

PAIR = np.array([[0, 0.5], [0.5, 0]])


def network(A, either=(), labels=None):
    plain = Network.from_matrix(np.array(A, float), labels)
    return replace(plain, either=np.isin(np.arange(len(A)), either)) if len(either) else plain


def family(A, either=(), *, weights=0, counts=0, tau_error=0, hull=(), **dynamics):
    animals = [network(other, either) for other in hull]
    uncertainty = {"weights": weights, "counts": counts, "tau": tau_error, "hull": animals}
    return RateModel(network(A, either), uncertainty=uncertainty, **dynamics)


def decided(claim, A, either=(), **settings):
    return verify(family(A, either, **settings), claim)[claim]


def between(least, most):
    return {"min": least, "max": most}
