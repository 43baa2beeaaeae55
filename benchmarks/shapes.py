"""A plain `verify` on shapes of graph where power steps fail, against a random graph of the same size."""

from functools import partial

import numpy as np

import syncert
from benchmarks.harness import Row, best_time, seconds
from benchmarks.networks import cold
from syncert import Network


def graphs(n: int) -> dict[str, Network]:
    rng, cells = np.random.default_rng(0), np.arange(n)
    pre, firsts, links = np.repeat(cells, 5), np.arange(0, n, 50), cells[:-1]
    weights, both_ways = rng.uniform(0.09, 0.27, 5 * n), (np.r_[links, links + 1], np.r_[links + 1, links])
    edges = {
        "random": (pre, rng.integers(0, n, 5 * n), weights),
        "blocks of 50, joined by weights of 10⁻⁶": (
            np.r_[pre, firsts],
            np.r_[pre // 50 * 50 + rng.integers(0, 50, 5 * n), (firsts + 50) % n],
            np.r_[weights, np.full(len(firsts), 1e-6)],
        ),
        "a two-way chain with drift": (*both_ways, np.repeat([2.0, 0.1], n - 1)),
        "a two-way chain with random weights": (*both_ways, rng.uniform(0.1, 0.5, 2 * n - 2)),
        "separate triangles": (cells, cells // 3 * 3 + (cells + 1) % 3, rng.uniform(0.4, 1, n)),
    }
    return {name: Network.from_edges(cells, *parts) for name, parts in edges.items()}


def verified(network: Network) -> None:
    if syncert.verify(syncert.RateModel(cold(network)))["haddad-3"].status != "certified":
        raise RuntimeError("the benchmark's network is not certified")


def run(quick: bool) -> list[Row]:
    rows = []
    for n in (600,) if quick else (3000, 30_000):
        times = {name: best_time(partial(verified, network), 3) for name, network in graphs(n).items()}
        random = times.pop("random")
        for name, took in times.items():
            target = ("at most 3×", took <= 3 * random) if name.startswith("blocks") else ()
            measured = f"{seconds(took)} against {seconds(random)}"
            rows.append(Row(f"{n:,} cells, {name}", measured, f"{took / random:.2g}×", *target))
    return rows
