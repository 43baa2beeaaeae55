"""Published models, written out as plain rate models."""

import csv

import numpy as np

from tests.claims.rate.cases import model


def jansen_rit(p):
    """Jansen and Rit's column, with the input p in spikes a second."""
    return model(
        np.array([[0, 108, -33.75], [135, 0, 0], [33.75, 0, 0]]),
        ["P", "E", "I"],
        kernel="alpha",
        activation="sigmoid",
        f_max=5,
        gamma=0.56,
        tau=[0.01, 0.01, 0.02],
        b=[325, 325, 1100],
        input=[0.0325 * p - 6, -6, -6],
    )


def macaque(folder, long_to_E=33.7, I_to_E=19.7):
    """Chaudhuri's 29 areas, each a pair of populations, with the inputs that make E = 10, I = 35 a rest."""
    with (folder / "areas.csv").open() as file:
        areas = {row["name"]: float(row["excitation"]) for row in csv.DictReader(file)}
    names, s, one = list(areas), np.array([*areas.values()])[:, None], np.eye(len(areas))
    C = np.zeros_like(one)
    with (folder / "fln_edges.csv").open() as file:
        for row in csv.DictReader(file):
            C[names.index(row["target"]), names.index(row["source"])] = float(row["fln"])
    A = np.block(
        [[s * (24.3 * one + long_to_E * C), -I_to_E * one], [s * (12.2 * one + 25.3 * C), -12.5 * one]]
    )
    tau, gain, rest = (np.repeat(pair, len(names)) for pair in ((0.02, 0.01), (0.066, 0.351), (10.0, 35.0)))
    return model(A, tau=tau, b=gain / tau, input=rest / gain - A @ rest)
