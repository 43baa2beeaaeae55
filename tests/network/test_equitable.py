"""Against colour refinement written plainly, in fractions."""

from fractions import Fraction

import numpy as np
import pytest

import syncert
from syncert import Network
from syncert.network import equitable
from syncert.network.clusters import Clustering
from syncert.network.equitable import coarsest_equitable, nearly_equitable, unequal_rows


def totals(A, labels):
    columns = [np.flatnonzero(np.asarray(labels) == c) for c in sorted(set(labels))]
    return [tuple(sum(Fraction(repr(w)) for w in row[cells].tolist()) for cells in columns) for row in A]


def refined(A, labels):
    while True:
        keys = list(zip(labels, totals(A, labels), strict=True))
        finer = [keys.index(key) for key in keys]
        if len(set(finer)) == len(set(labels)):
            return finer
        labels = finer


def coarsest(network, find=coarsest_equitable):
    return find([network.synapses], Clustering.of(np.zeros(len(network))))


POOLS = [[1, 2, -1], [0.1, 0.2, 0.3, -0.3], [1 / 3, 2 / 3, 1, 1e-17], [1e300, 1e-300, 1], [5e-324, 1e-323]]


@pytest.mark.parametrize("seed", range(150))
def test_the_coarsest_partition_and_the_unequal_rows_are_exact(seed):
    rng = np.random.default_rng(seed)
    types, copies = rng.integers(1, 5), rng.integers(1, 4)
    quotient = rng.choice([0, 0, *POOLS[seed % len(POOLS)]], (2, types, types))
    A = np.block(
        [
            [
                sum(q[c, d] * np.eye(copies)[rng.integers(0, copies, copies)] for q in quotient)
                for d in range(types)
            ]
            for c in range(types)
        ]
    )
    if seed % 2:
        A[tuple(rng.integers(0, len(A), 2))] += rng.choice(POOLS[seed % len(POOLS)])
    network = Network.from_matrix(A)
    assert (
        coarsest(network).labels.tolist() == Clustering.of(np.array(refined(A, [0] * len(A)))).labels.tolist()
    )
    clusters = Clustering.of(np.arange(len(A)) // copies)
    rows = totals(A, clusters.labels.tolist())
    expected = [row != rows[first] for row, first in zip(rows, clusters.first[clusters.labels], strict=True)]
    assert unequal_rows(network.synapses, clusters).tolist() == expected


def test_late_rounds_may_look_only_at_the_cells_that_are_still_grouped(monkeypatch):
    """Two equal chains hang from a dense network, and a third differs only at its head."""
    monkeypatch.setattr(equitable, "_LARGE", 0)
    A = np.zeros((42, 42))
    A[:30, :30] = np.random.default_rng(0).integers(-9, 10, (30, 30))
    A[33:, 30:39] = np.eye(9)
    A[[30, 31, 32], [0, 0, 1]] = 1
    found = coarsest(Network.from_matrix(A), nearly_equitable)
    assert np.array_equal(found.labels, Clustering.of(np.array(refined(A, [0] * 42))).labels)
    assert found.count == 4


def test_totals_are_sums_of_decimals():
    A = [[0, 0, 0.1, 0.2], [0, 0, 0.3, 0], [0] * 4, [0] * 4]
    assert coarsest(Network.from_matrix(A)).labels.tolist() == [0, 0, 1, 1]
    A[1][2] = 0.1 + 0.2
    assert coarsest(Network.from_matrix(A)).names("abcd") == [["c", "d"]]
    assert coarsest(Network.from_matrix(A), nearly_equitable).names("abcd") == [["a", "b"], ["c", "d"]]


def test_a_path_folds_in_the_middle():
    i = np.arange(1200)
    clusters = coarsest(Network.from_edges(range(1201), np.r_[i, i + 1], np.r_[i + 1, i], np.ones(2400)))
    assert [cells.tolist() for cells in clusters.members()] == [[k, 1200 - k] for k in range(600)]


@pytest.mark.parametrize(("name", "clusters"), [("repaired_weighted", 6), ("raw_varshney", 15)])
def test_the_worms_forward_circuit(real_data, name, clusters):
    network = syncert.load(
        real_data / "worm_locomotion" / f"forward_chemical_{name}.tsv", all_excitatory=True
    )
    assert len(coarsest(network).sizes) == clusters


def test_every_matrix_parts_the_cells():
    one, other = (Network.from_matrix(np.diag(d)).synapses for d in ([1, 1, 2], [1, 2, 2]))
    assert nearly_equitable([one, other], Clustering.of(np.zeros(3))).labels.tolist() == [0, 1, 2]


def test_clusters_are_numbered_by_their_first_cell_with_lone_cells_last():
    sides, types = np.array([9, 5, 2, 5, 2, 5, 2]), np.array(list("abcbcbd"))
    assert Clustering.of(sides, types).labels.tolist() == [2, 0, 1, 0, 1, 0, 3]
