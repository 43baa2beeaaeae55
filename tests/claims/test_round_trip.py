"""Drawn models of every kind come back from a certificate as the same model, with the same statuses."""

import tempfile
from pathlib import Path
from unittest import mock

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import syncert
from syncert import Network, kinds, minicheck
from tests.seeded import seeded

AWKWARD = [
    "",
    " ",
    "E",
    "I2",
    "cells",
    "all",
    "form",
    "min",
    "$array",
    "1",
    "01",
    "a.b",
    '"',
    "\n\0",
    "é",
    "e\u0301",
]
LABELS = st.sampled_from([*AWKWARD, "\U0001f9e0", "\ud800", "NaN"])
SIZES = st.sampled_from([1.0, 0.1, 0.3, 1 / 3, 2.5, 0.1 + 0.2])
SIGNED = SIZES | SIZES.map(lambda x: -x) | st.sampled_from([0.0, -0.0, 1e-300])
SINUSOIDS = st.builds(
    lambda a, w: {"form": "sinusoid", "offset": 3, "amplitude": a, "omega": w}, SIGNED, SIZES
)
SAMPLES = st.builds(lambda a, b: {"form": "samples", "times": [0, 7], "values": [a, b]}, SIZES, SIZES)
RAMPS = st.builds(lambda slope: {"form": "ramp", "offset": 1, "slope": slope}, SIZES)
RANGES = st.builds(lambda a, b: {"min": -a, "max": b}, SIZES, SIZES)


def lists(of, n):
    return st.lists(of, min_size=n, max_size=n)


def some(required=None, **optional):
    return st.fixed_dictionaries(required or {}, optional=optional)


@st.composite
def networks(draw, weights=SIGNED, least=1):
    """Edges come in any order, and may repeat or cancel."""
    labels = draw(st.lists(LABELS, min_size=least, max_size=4, unique=True))
    n, cell = len(labels), st.integers(0, len(labels) - 1)
    edges = draw(st.lists(st.tuples(cell, cell, weights), max_size=7))
    pre, post, weight = ([edge[k] for edge in edges] for k in range(3))
    delay = draw(st.none() | lists(SIZES, n))
    return Network.from_edges(
        labels,
        np.array(pre, int),
        np.array(post, int),
        weight,
        delays=delay and [delay[j] for j in pre],
        gap_junctions=draw(SIZES) * (1 - np.eye(n)),
        declared=draw(lists(st.sampled_from([-1, 0, 1]), n)),
    ).scaled(draw(SIZES))


@st.composite
def rate_models(draw):
    network = draw(networks())
    n, (first, *rest) = len(network), network.labels

    def per_cell(of):
        return of | lists(of, n) | some({"E": of, "I": of, "mixed": of}, I2=of, cells=some({first: of}))

    delays = SIZES | SINUSOIDS | SAMPLES | RAMPS
    split = {"tau": {"cells": {first: 0.3}}, "leak": {"cells": dict.fromkeys(rest, 3.0)}}
    dynamics = draw(
        some(
            {"f_max": SIZES, "gamma": SIZES},
            activation=st.sampled_from(["relu", "saturating", "sigmoid", "swish", "tanh"]),
            kernel=st.just("alpha"),
            dose=SIZES,
            b=per_cell(SIZES),
            input=per_cell(SIGNED | SINUSOIDS | SAMPLES | RANGES),
            delay=st.just(0) | delays | lists(delays, network.edges) | some(max=st.just(3), slope=SIZES),
            noise=some(r=SIZES, N=SIGNED | lists(lists(SIGNED, n), n)),
        )
    )
    dynamics |= draw(some({"tau": per_cell(SIZES)}) | some({"leak": per_cell(SIZES)}) | st.just(split))
    dynamics |= draw(
        some({"initial": per_cell(SIZES)}, initial_slope=SIZES) | some(history=SINUSOIDS | SIZES)
    )
    return syncert.RateModel(network, **dynamics)


@st.composite
def populations(draw, build, **keys):
    if draw(st.booleans()):
        return build(**draw(some(dict.fromkeys("abcd", SIZES), **keys)))
    labels = draw(st.lists(LABELS, min_size=2, max_size=2, unique=True))
    return build(
        Network.from_matrix(np.reshape(draw(lists(SIZES, 4)), (2, 2)) * [1, -1], labels), **draw(some(**keys))
    )


def models(build, network, **keys):
    return st.builds(lambda network, dynamics: build(network, **dynamics), network, some(**keys))


PAIRS = SIZES | some({"E": SIZES, "I": SIZES})
MODELS = {
    "rate": rate_models(),
    "hindmarsh-rose": models(
        syncert.HindmarshRoseModel,
        networks(least=2),
        sigma=SIZES,
        g_s=SIZES,
        normalise_inputs=st.booleans(),
        x0=SIGNED,
        initial=lists(SIGNED, 3),
    ),
    "mean-field": populations(
        syncert.MeanFieldModel,
        tau=PAIRS,
        input=SIGNED,
        dose=SIZES,
        kernel=st.just("alpha"),
        initial=PAIRS,
        hill=some({"n": SIZES}, c50=SIZES),
    ),
    "stochastic-mean-field": populations(
        syncert.StochasticMeanFieldModel, tau=PAIRS, nu=SIZES, equation=st.just("rectified"), initial=PAIRS
    ),
    "propofol-field": models(
        syncert.PropofolFieldModel,
        st.none(),
        dose=SIZES.map(lambda x: 1 + x),
        a_i=SIZES,
        c=SIZES,
        v=st.just("infinite"),
        wave_numbers=lists(SIZES, 2),
        k_max=SIZES,
    ),
    "burst-suppression": models(
        syncert.BurstSuppressionModel, st.none() | networks(SIZES), k_s=SIZES, k_r=SIZES, P=SIGNED
    ),
}


def rate_parameters(model):
    """Read from the model itself, so that a key which the certificate drops is missed."""
    delays, noise = model.delays, model.noise
    return [
        *(np.asarray(x).tolist() for x in (model.tau, model.b, model.initial, model.initial_slope)),
        (model.activation, model.kernel, model.network.partition.classes()),
        [
            signals and signals.entry(i)
            for signals in (model.input, model.history)
            for i in range(len(model.b))
        ],
        delays and (delays.h1, delays.h2),
        noise and (noise.r, noise.N and noise.N.csr.toarray().tolist()),
    ]


def assert_same(model, other):
    assert type(other) is type(model)
    if model.network is not None:
        ours, theirs = model.network, other.network
        assert ours.labels == theirs.labels
        assert (ours.A != theirs.A).nnz == (ours.gap_junctions != theirs.gap_junctions).nnz == 0
    if model.kind == "rate":
        assert rate_parameters(other) == rate_parameters(model)


def assert_round_trip(model):
    result = syncert.verify(model)
    document = result.certificate.to_json()
    for largest in (50_000, 0):
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "c.json")
            with mock.patch("syncert.runtime.certificates.LARGEST_INLINE", largest):
                result.certificate.save(path)
            stored, report = syncert.Certificate.load(path), syncert.check(path, model)
            if model.network is not None:
                assert Path(folder, "c.arrays.npz").exists() == (largest == 0)
            if model.kind == "rate":
                assert minicheck.main([str(path)]) != 1
        assert_same(model, stored.model)
        assert stored.to_json() == document
        assert report.problems == ()
        assert [(c.id, c.status) for c in report.result] == [(c.id, c.status) for c in result]


@pytest.mark.parametrize("kind", kinds.KINDS)
def test_a_certificate_gives_back_its_model_and_its_statuses(kind):
    seeded(40 if kind == "rate" else 6)(given(MODELS[kind])(assert_round_trip))()


def test_a_cell_may_be_labelled_like_a_reference_to_the_companion_file():
    network = Network.from_matrix(np.zeros((2, 2)), ["$array", "b"])
    assert_round_trip(syncert.RateModel(network, tau={"cells": {"$array": 2}}, leak={"cells": {"b": 3}}))


def test_delays_go_when_their_edges_cancel():
    network = Network.from_edges("ab", [0, 0], [1, 1], [1, -1], delays=[2, 2])
    assert_round_trip(syncert.RateModel(network))
