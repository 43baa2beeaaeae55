import gc
import operator
import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from functools import partial
from pathlib import Path

import psutil
import pytest

from syncert.errors import Undecided
from syncert.runtime.worker import Crash, Worker, thread_worker


@pytest.fixture(scope="module")
def worker():
    worker = Worker()
    yield worker
    worker.close()


def call(worker, work, argument, **limits):
    return worker.call(partial(work, argument), **limits)


def pid(worker):
    return call(worker, os.readlink, "/proc/self") if sys.platform == "linux" else pytest.skip("needs /proc")


def test_the_process_is_kept_and_has_one_blas_thread(worker):
    assert pid(worker) == pid(worker) != str(os.getpid())
    assert (
        call(worker, os.getenv, "OPENBLAS_NUM_THREADS") == call(worker, os.getenv, "MKL_NUM_THREADS") == "1"
    )


def test_what_a_call_prints_or_raises_does_no_harm(worker):
    assert call(worker, print, "a solver's chatter") is None
    with pytest.raises(ValueError, match="invalid literal"):
        call(worker, int, "x")
    assert call(worker, int, "7") == 7


def test_a_crash_costs_one_call(worker):
    with pytest.raises(Crash, match="died with code 3"):
        call(worker, os._exit, 3)
    assert call(worker, abs, -1) == 1


def test_a_death_between_calls_costs_none(worker):
    psutil.Process(int(pid(worker))).kill()
    assert call(worker, abs, -1) == 1


def test_a_hang_is_killed_with_the_processes_that_it_started(worker):
    spawn = partial(os.spawnv, os.P_NOWAIT, sys.executable)
    solver = call(worker, spawn, [sys.executable, "-S", "-c", "import time; time.sleep(600)"])
    with pytest.raises(Undecided, match="--time-limit") as stopped:
        call(worker, time.sleep, 600, seconds=0.1)
    assert stopped.value.cause == "time-limit"
    assert has_ended(solver)


def test_the_memory_of_a_solvers_process_counts(worker):
    assert call(worker, time.sleep, 0.2, memory=280 << 20) is None
    script = "import time; held = b'x' * (300 << 20); time.sleep(600)"
    with pytest.raises(Undecided, match="--memory-limit") as stopped:
        call(worker, subprocess.call, [sys.executable, "-S", "-c", script], seconds=300, memory=280 << 20)
    assert stopped.value.cause == "memory"


def has_ended(number):
    for _ in range(2000):
        try:
            if psutil.Process(number).status() == psutil.STATUS_ZOMBIE:
                return True
        except psutil.NoSuchProcess:
            return True
        time.sleep(0.05)
    return False


def test_a_worker_collects_garbage_as_usual(worker):
    assert call(worker, operator.call, gc.isenabled)
    assert call(worker, operator.call, gc.get_threshold) == gc.get_threshold()


def test_nothing_reads_standard_input_during_a_call(worker):
    """On Windows, a thread that waited there would deadlock the loading of scipy."""
    if sys.platform != "linux":
        pytest.skip("needs /proc")
    tasks = f"/proc/{pid(worker)}/task"
    waits = set()
    worker.call(
        partial(time.sleep, 0.3),
        check=lambda: waits.update(p.read_text() for p in Path(tasks).glob("*/wchan")),
    )
    assert waits
    assert not any("pipe" in wait for wait in waits)


def test_each_thread_keeps_one_worker_which_ends_with_it():
    with ThreadPoolExecutor(1) as thread:
        first, second = (thread.submit(lambda: thread_worker().call(os.getpid)).result() for _ in range(2))
    assert first == second != os.getpid()
    assert has_ended(first)


def test_a_worker_needs_no_room_on_disk(monkeypatch):
    def no_room():
        raise FileNotFoundError("No usable temporary directory")

    monkeypatch.setattr("tempfile.TemporaryFile", no_room)
    with closing(Worker()) as worker:
        assert call(worker, abs, -1) == 1
