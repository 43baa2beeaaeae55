import io
import re

from rich.console import Console

import syncert
from syncert import Network, RateModel
from syncert.render import sweep as words
from syncert.render import sweep_phases
from syncert.render.sweep_terminal import sweep_view

TWINS = RateModel(Network.from_matrix([[0, 0, 0.2], [0, 0, 0.2], [0.1, 0.1, 0]], ["a", "b", "c"]), input=1)
"""Every cell receives 0.2 in all, so the three are one cluster for as long as their inputs are equal."""


def remarks(swept):
    return " ".join(words.remarks(swept))


def test_a_partition_that_differs_between_points_is_pointed_out():
    swept = syncert.sweep(TWINS, "input.cells.c=1,2", claims="clusters", tolerance=0.5)
    document = swept.to_json()
    assert document["partitions"] == [[["a", "b", "c"]], [["a", "b"]]]
    assert [point["claims"][0]["partition"] for point in document["points"]] == [0, 1]
    assert [(i["property"], i["partitions"]) for i in document["intervals"]] == [("cluster-sync", [0, 1])]
    assert "DIFFER between points" in remarks(swept)
    assert "the same wherever" in remarks(syncert.sweep(TWINS, "input.cells.c=2,3", claims="clusters"))


def test_groups_lock_nearly_only_within_the_tolerance():
    """The two hear the same cell, so they end as far apart as their inputs are. The bound is no less."""
    stated = TWINS.with_values({"clusters": [["a", "b"]], "activation": "saturating", "f_max": 10})
    ranged = stated.with_values({"input.cells.c": {"min": 0, "max": 9}})
    strict = syncert.sweep(ranged, "input.cells.a=1.01,1.2", claims="clusters")
    assert not strict.intervals
    assert list(words.nowhere(strict)) == ["certified but not within --sync-tolerance"]
    assert "only within --sync-tolerance" in remarks(strict)
    assert "chosen anew" not in remarks(strict)
    loose = syncert.sweep(ranged, "input.cells.a=1.01,1.2", claims="clusters", sync_tolerance=0.1)
    (near,) = loose.where("clusters", "near-cluster-sync")
    assert 1.099 < near.hi.value <= 1.1


def test_unstable_does_not_say_that_nothing_is_stable():
    pair = RateModel(Network.from_matrix([[3, -4], [4, -1]]), input=[1, 0])
    swept = syncert.sweep(pair, "tau.I=2,3")
    assert sweep_phases.rows(swept) == [("unstable", "at every point", "equilibrium")]
    assert "a stable one may exist" in sweep_phases.legend(swept)[0]
    assert ("equilibrium*", "refuted", "global-stability", "at every point", "at points") in words.rows(swept)


def test_a_sweep_whose_phase_changes_is_not_called_flat():
    pair = RateModel(Network.from_matrix([[3, -4], [4, -1]]), input=[1, 0])
    assert syncert.sweep(pair, "tau.I=0.5,2", claims="equilibrium", tolerance=0.1).notes == ()


def test_a_narrow_screen_breaks_no_word_of_the_table():
    cell = RateModel(Network.from_matrix([[1.0]]), input=-4, activation="sigmoid", f_max=1, gamma=1)
    console = Console(width=80, record=True, file=io.StringIO())
    console.print(
        *sweep_view(syncert.sweep(cell, "scale=1,8,40", claims="sector", tolerance=0.5, cover=False))
    )
    assert re.search(r"^claim +status +property +where +proven", console.export_text(), re.MULTILINE)
