from concurrent.futures import BrokenExecutor, Future, ThreadPoolExecutor

import pytest

import syncert
from syncert import Status

SWEEP = {"model": "example:hou-6cell", "vary": "dose=0.05:100:6:log", "claims": "hou-2"}


def test_workers_give_the_local_answer():
    assert syncert.sweep(**SWEEP, jobs=2).to_json() == syncert.sweep(**SWEEP).to_json()


class Losing(ThreadPoolExecutor):
    """It fails its third task."""

    def __init__(self, error):
        super().__init__(1)
        self.error, self.count = error, 0

    def submit(self, *arguments):
        self.count += 1
        if self.count != 3:
            return super().submit(*arguments)
        future = Future()
        future.set_exception(self.error)
        return future


def test_a_lost_task_costs_its_own_points_and_is_never_bridged():
    with Losing(BrokenExecutor()) as executor:
        swept = syncert.sweep(**SWEEP, executor=executor)
    lost = swept.points[2]
    assert lost["hou-2"].status is Status.INCONCLUSIVE
    assert not any(lost.value in interval for interval in swept.intervals)
    assert swept.intervals[-1].hi.value == pytest.approx(38, abs=1e-4)
    assert swept.exit_code == 3
    assert "worker process died" in swept.notes[0]


def test_a_fault_in_a_task_is_not_taken_for_a_lost_worker():
    with Losing(ZeroDivisionError()) as executor, pytest.raises(ZeroDivisionError):
        syncert.sweep(**SWEEP, executor=executor)


def test_workers_give_the_local_phase_diagram():
    rivals = syncert.RateModel(syncert.Network.from_matrix([[0, -1], [-1, 0]]), input=1)
    settings = {"vary": "scale=0.5,2", "claims": ["equilibrium", "clusters"], "tolerance": 0.1}
    local = syncert.sweep(rivals, **settings).to_json()
    assert local["changes"]
    assert local["partitions"]
    assert syncert.sweep(rivals, **settings, jobs=2).to_json() == local
