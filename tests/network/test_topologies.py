import numpy as np
import pytest

from syncert import InputError
from syncert.network import topologies


@pytest.mark.parametrize(("size", "neighbours"), [(7, 2), (4, 2)])
def test_the_closed_form_of_lambda_2_is_the_ring_s(size, neighbours):
    G = topologies.ring(size, neighbours).gap_junctions.toarray()
    expected = np.linalg.eigvalsh(np.diag(G.sum(axis=1)) - G)[1]
    assert topologies.ring_lambda_2(size, neighbours) == pytest.approx(expected)


def test_a_one_way_ring_runs_forwards():
    assert np.array_equal(topologies.ring(5, one_way=True).A.toarray(), np.roll(np.eye(5), 1, axis=0))


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ({"topology": "rings", "size": 4}, "did you mean 'ring'"),
        ({"topology": "ring", "size": 5, "neighbours": 3}, "at most 2"),
        ({"topology": "ring", "size": 101}, "about 101 links"),
    ],
)
def test_a_bad_topology_is_refused(monkeypatch, table, message):
    monkeypatch.setattr(topologies, "MOST_LINKS", 100)
    with pytest.raises(InputError, match=message):
        topologies.from_table(table)
