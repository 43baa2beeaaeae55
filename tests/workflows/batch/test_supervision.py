"""Faults in real processes. A named pipe stands for a file whose reading hangs."""

import json
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

import psutil
import pytest

import syncert

pytestmark = pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")


def until(condition):
    deadline = time.monotonic() + 120
    while time.monotonic() < deadline:
        with suppress(OSError):
            if found := condition():
                return found
        time.sleep(0.05)
    raise AssertionError("gave up waiting")


def is_gone(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


@pytest.fixture
def stuck(lab):
    """The command, with its one worker done with the first file and stuck on the second."""
    lab.loop("in/a.toml")
    lab.loop("in/c.toml")
    os.mkfifo("in/b.toml")
    # A shell's background job inherits an ignored SIGINT, so give the command a terminal's handler.
    code = "import signal as s, syncert.cli as c; s.signal(s.SIGINT, s.default_int_handler); c.main()"
    command = [sys.executable, "-c", code, "batch", "in", "--claim", "haddad-3", "--jobs", "1", "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as batch:
        try:
            pipe = until(lambda: os.open("in/b.toml", os.O_WRONLY | os.O_NONBLOCK))
            (worker,) = psutil.Process(batch.pid).children()
            yield batch, worker
            os.close(pipe)
        finally:
            batch.kill()


def test_a_killed_worker_costs_its_file_alone(stuck):
    batch, worker = stuck
    worker.kill()
    files = json.loads(batch.communicate(timeout=120)[0])["files"]
    assert [file["verdict"] for file in files] == ["certified", "crashed", "certified"]
    assert "signal 9" in files[1]["summary"]
    assert batch.returncode == 4


@pytest.mark.parametrize(("sign", "code"), [("SIGINT", 130), ("SIGTERM", 130), ("SIGKILL", -9)])
@pytest.mark.usefixtures("inline")
def test_a_stopped_batch_keeps_what_finished_and_leaves_no_worker(stuck, sign, code):
    batch, worker = stuck
    batch.send_signal(getattr(signal, sign))
    assert "Traceback" not in batch.communicate(timeout=120)[1]
    assert batch.returncode == code
    until(lambda: is_gone(worker))
    Path("in/b.toml").unlink()
    assert [(r.passed, r.cached) for r in syncert.batch("in", claims="haddad-3")] == [
        (True, True),
        (True, False),
    ]


def test_limits_are_for_each_file_on_any_executor(lab):
    for name in "bc":
        lab.loop(f"in/{name}.toml")
    os.mkfifo("in/a.toml")
    manifest = lab.write(
        "all.toml",
        """files = ["in"]
        override = [
            { files = "in/a.toml", verify = { time_limit = 0.1 } },
            { files = "in/b.toml", verify = { memory_limit = "1M" } },
        ]""",
    )
    before = set(psutil.Process().children())
    with ThreadPoolExecutor(2) as executor:
        run = syncert.batch(manifest, executor=executor)
    assert [(r.verdict, r.cause) for r in run] == [
        ("inconclusive", "time-limit"),
        ("inconclusive", "memory"),
        ("certified", None),
    ]
    assert run.exit_code == 3
    until(lambda: all(map(is_gone, set(psutil.Process().children()) - before)))


def test_an_executor_that_is_gone_fails_its_files(lab):
    executor = ThreadPoolExecutor(1)
    executor.shutdown()
    run = syncert.batch(lab.loop("a.toml"), executor=executor)
    assert run.exit_code == 4
    assert "after shutdown" in run["a.toml"].summary
