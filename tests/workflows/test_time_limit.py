"""The limit holds though a step cannot be interrupted. No test waits for it: the clock jumps instead."""

import os
import pickle
import time
from dataclasses import replace
from functools import partial
from pathlib import Path
from types import SimpleNamespace

import pytest

import syncert
from syncert.claims.checker import Case
from syncert.runtime import budget as budgets
from syncert.runtime.budget import Budget
from syncert.runtime.worker import thread_worker
from syncert.workflows import time_limit

SIX = "example:hou-6cell"
HOUR = 3600


def sabotage(target, claim, flag, how):
    """Runs in the worker: from now on, the step `target` never returns for `claim`."""
    from syncert.workflows import decide

    def stuck(*_, **__):
        Path(flag).touch()
        time.sleep(HOUR) if how == "hangs" else os._exit(9)

    judge, search = Case.judge, decide._search
    if target == "checker":
        Case.judge = lambda case, proof: stuck() if case.claim.id == claim else judge(case, proof)
    else:
        decide._search = lambda *given: (search(*given), given[0].case.claim.id == claim and stuck())[0]


@pytest.fixture
def stuck_in(tmp_path, monkeypatch):
    """Makes a step hang in this thread's worker. As soon as it does, our clock passes the deadline."""
    flag = tmp_path / "stuck"
    monkeypatch.setattr(time_limit, "MOST_CELLS_IN_PROCESS", 0)

    def arrange(target, claim=None, how="hangs"):
        jump = 2 * HOUR * (how == "hangs")
        clock = SimpleNamespace(time=time.time, monotonic=lambda: time.monotonic() + jump * _settled(flag))
        monkeypatch.setattr(budgets, "time", clock)
        # The worker cannot import this file, so it is sent the source.
        source = f"import runpy; runpy.run_path({__file__!r})['sabotage']{(target, claim, str(flag), how)!r}"
        Budget.of(HOUR).call(exec, source, {})

    yield arrange
    thread_worker()._kill()


def _settled(flag):
    """A moment is left for the reports that are still in the pipe."""
    return flag.exists() and time.time() - flag.stat().st_mtime > 0.2


def statuses(result):
    return [(str(claim.status), claim.cause) for claim in result]


def test_a_checker_that_never_returns_is_stopped_and_earlier_claims_are_kept(stuck_in):
    stuck_in("checker", "excitatory-loop")
    model = syncert.load_model(SIX)
    result = syncert.verify(model, ["hou-2", "excitatory-loop"], time_limit=HOUR, explain=True, simulate=True)
    assert statuses(result) == [("certified", None), ("inconclusive", "time-limit")]
    assert result["hou-2"].model is model
    assert syncert.check(result.certificate.to_json()).valid
    assert (result.explanation.complete, str(result.simulation.outcome)) == (False, "undecided")


def test_a_proof_counts_though_its_search_never_ends(stuck_in):
    stuck_in("after a proof", "hou-2")
    assert syncert.verify(SIX, "hou-2", time_limit=HOUR).certified


def test_a_worker_that_dies_costs_only_what_is_undecided(stuck_in):
    stuck_in("checker", "excitatory-loop", "dies")
    result = syncert.verify(SIX, ["hou-2", "excitatory-loop"], time_limit=HOUR)
    assert statuses(result) == [("certified", None), ("inconclusive", "solver")]
    assert "died with code 9" in result["excitatory-loop"].reason


def test_a_sweep_is_stopped_inside_a_point(stuck_in):
    stuck_in("checker", "hou-2")
    swept = syncert.sweep(SIX, "dose=1:2:3", claims="hou-2", time_limit=HOUR)
    assert [point["hou-2"].cause for point in swept.points] == ["time-limit"] * 3
    assert swept.exit_code == 3


def test_a_batch_keeps_what_a_file_had_proven(stuck_in, tmp_path):
    from syncert.version import VERSION
    from syncert.workflows.batch import job, settings, store

    stuck_in("checker", "excitatory-loop")
    options = settings.Settings(verify={"require": "partial-sync", "time_limit": HOUR})
    record = job.run(job.Job(SIX, options, store.Store(tmp_path), Path.cwd(), True, VERSION), lambda _: None)
    assert (record.verdict, record.cause) == ("certified", "time-limit")


@pytest.mark.parametrize(
    "name",
    ["hou-6cell", "hr-pair", "hou-mean-field", "haddad-stochastic", "hutt-propofol", "burst-suppression"],
)
def test_a_worker_gives_the_same_result_for_every_kind(name):
    verify = partial(syncert.verify, f"example:{name}", explain=True)
    budget = replace(Budget.of(HOUR), always_in_worker=True)
    assert verify(time_limit=budget).to_json() == verify().to_json()


def test_a_simulation_and_its_progress_come_back_from_the_worker():
    shares = []
    result = syncert.verify(SIX, "hou-2", simulate=True, time_limit=HOUR, progress=shares.append)
    assert str(result.simulation.outcome) == "confirmed"
    assert shares
    assert pickle.loads(pickle.dumps(result)).certified


@pytest.mark.parametrize("step", ["decide.open_case", "explain.explain", "simulate.simulator"])
def test_running_out_of_memory_costs_only_that_step(step, monkeypatch):
    def refuse(*_, **__):
        raise MemoryError

    monkeypatch.setattr(f"syncert.workflows.{step}", refuse)
    result = syncert.verify(SIX, "hou-2", explain=True, simulate=step.startswith("simulate"))
    assert result.exit_code == (3 if step.startswith("decide") else 0)
