"""A sweep that runs out of time or is interrupted. The clock advances a second with each point."""

from concurrent.futures import Executor, Future
from itertools import count
from types import SimpleNamespace

import pytest

import syncert
from syncert.runtime import budget
from syncert.workflows.sweep.plan import Plan

SWEEP = {"model": "example:hou-6cell", "claims": "hou-2"}


@pytest.fixture
def decided(monkeypatch):
    points, decide = [], Plan.decide

    def counted(plan, values, *rest):
        result = decide(plan, values, *rest)
        points.append(values)
        return result

    monkeypatch.setattr(Plan, "decide", counted)
    monkeypatch.setattr(budget, "time", SimpleNamespace(monotonic=lambda: 1 + len(points)))
    return points


def test_the_rest_of_a_vast_grid_costs_nothing(decided):
    swept = syncert.sweep(**SWEEP, vary="dose=1:100:100000", time_limit=20)
    assert len(decided) == 21  # with one blank, for what was not reached
    assert len(swept.points) == len(swept.axes[0].values) == 20
    assert "99,980 points" in swept.notes[0]
    (interval,) = swept["hou-2"]
    assert interval.hi.value == swept.points[-1].value
    assert syncert.check(interval.hi.certificate).valid


@pytest.mark.usefixtures("decided")
@pytest.mark.parametrize(("seconds", "shape"), [(7, (2, 7)), (25, (3, 10))])
def test_a_region_stays_a_grid(seconds, shape):
    swept = syncert.sweep(**SWEEP, vary=["dose=1:2:10", "scale=1:2:500"], time_limit=seconds)
    grid = swept.grid(lambda point: point.verdict == "certified")
    assert (grid.shape, grid.sum()) == (shape, seconds)


@pytest.mark.usefixtures("decided")
def test_a_small_grid_is_kept_whole():
    swept = syncert.sweep(**SWEEP, vary="dose=1:2:9", time_limit=4)
    assert [point["hou-2"].cause for point in swept.points] == [None] * 4 + ["time-limit"] * 5


def test_an_executor_that_runs_nothing_is_given_up(monkeypatch):
    class Idle(Executor):
        def submit(self, task):
            return Future()

    ticks = count(1)
    monkeypatch.setattr(budget, "time", SimpleNamespace(monotonic=lambda: next(ticks)))
    assert syncert.sweep(**SWEEP, vary="dose=1,2", time_limit=6, executor=Idle()).exit_code == 3


@pytest.fixture
def ctrl_c_at_the_sixth_point(monkeypatch):
    calls, decide = count(1), Plan.decide

    def interrupted(*given):
        if next(calls) == 6:
            raise KeyboardInterrupt
        return decide(*given)

    monkeypatch.setattr(Plan, "decide", interrupted)


@pytest.mark.usefixtures("ctrl_c_at_the_sixth_point")
def test_ctrl_c_carries_the_points_so_far():
    with pytest.raises(KeyboardInterrupt) as stopped:
        syncert.sweep(**SWEEP, vary="dose=1:2:96")
    swept = stopped.value.sweep
    assert sum(point.verdict == "certified" for point in swept.points) == 5
    assert (swept.finished, "interrupted" in swept.notes[0]) == (False, True)


@pytest.mark.usefixtures("ctrl_c_at_the_sixth_point")
def test_the_command_writes_them_and_exits_130(cli, monkeypatch):
    monkeypatch.setattr(syncert.Sweep, "plot", lambda self, path: path.touch())
    run = cli("sweep", SWEEP["model"], "--claim", "hou-2", "--vary", "dose=1:2:96", "--json")
    assert run.code == 130
    assert sum(point["verdict"] == "certified" for point in run.json["points"]) == 5
    assert cli("check", "reports/sweep/certificates").code == 0
