import os
import pickle
import time

import pytest

from syncert.errors import Undecided
from syncert.runtime.budget import Budget


def test_a_deadline_travels_to_a_machine_with_another_monotonic_clock(monkeypatch):
    monkeypatch.setattr(time, "time", lambda: 5000.0)
    monkeypatch.setattr(time, "monotonic", lambda: 100.0)
    sent = pickle.dumps(Budget.of(10))
    monkeypatch.setattr(time, "time", lambda: 5004.0)
    monkeypatch.setattr(time, "monotonic", lambda: 7.0)
    assert pickle.loads(sent) == Budget(10, 13.0)


def test_a_call_is_killed_at_the_deadline():
    with pytest.raises(Undecided, match="time limit") as stopped:
        Budget.of(0.2).call(time.sleep, 600)
    assert stopped.value.cause == "time-limit"


def test_a_dead_solver_is_no_crash():
    with pytest.raises(Undecided, match="died with code 3") as stopped:
        Budget.of(300).call(os._exit, 3)
    assert stopped.value.cause == "solver"
