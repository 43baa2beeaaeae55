"""A real scheduler and two worker processes, all on 127.0.0.1."""

import asyncio
import os
import socket
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import pytest

import syncert
from syncert import InputError
from syncert.runtime.worker import Worker
from syncert.workflows.cluster import scheduler_executor

distributed = pytest.importorskip("distributed")

WORKER = """
import asyncio, os, sys

def stay_local(event, arguments):
    if event in ("socket.connect", "socket.bind") and arguments[1][0] != "127.0.0.1":
        os._exit(1)

sys.addaudithook(stay_local)
from distributed import Worker

async def main():
    async with Worker(sys.argv[1], host="127.0.0.1", nthreads=1, dashboard=False,
                      dashboard_address="127.0.0.1:0", local_directory=".") as worker:
        await worker.finished()

asyncio.run(main())
"""


@pytest.fixture(autouse=True)
def stay_local(monkeypatch):
    """Left to its defaults, Dask listens on every interface, and probes a public address to find its own."""
    strays = []

    def guarded(method):
        def call(self, address):
            if address[0] != "127.0.0.1":
                strays.append(address)
                raise PermissionError(address)
            return method(self, address)

        return call

    for name in ("connect", "bind"):
        monkeypatch.setattr(socket.socket, name, guarded(getattr(socket.socket, name)))
    yield
    assert not strays


@contextmanager
def running_scheduler():
    loop = asyncio.new_event_loop()
    thread = threading.Thread(target=loop.run_forever, daemon=True)
    thread.start()

    async def start():
        return await distributed.Scheduler(
            host="127.0.0.1", port=0, dashboard=False, dashboard_address="127.0.0.1:0"
        )

    scheduler = asyncio.run_coroutine_threadsafe(start(), loop).result(120)
    try:
        yield scheduler.address
    finally:
        asyncio.run_coroutine_threadsafe(scheduler.close(), loop).result(120)
        loop.call_soon_threadsafe(loop.stop)
        thread.join()


@pytest.fixture
def cluster(tmp_path_factory):
    """The workers start in another folder than the batch, as on a real cluster."""
    with running_scheduler() as address, ExitStack() as stack:
        workers = []
        for _ in range(2):
            command = [sys.executable, "-c", WORKER, address]
            workers.append(
                stack.enter_context(subprocess.Popen(command, cwd=tmp_path_factory.mktemp("node")))
            )
            stack.callback(workers[-1].kill)
        with distributed.Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=300)
        yield address, workers


def being_read(pipe):
    """The writing end of a named pipe, once a reader has opened it."""
    for _ in range(3000):
        with suppress(OSError):
            return os.open(pipe, os.O_WRONLY | os.O_NONBLOCK)
        time.sleep(0.1)
    raise AssertionError(f"no worker opened {pipe}")


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_results_equal_the_local_ones_though_a_worker_is_killed(cluster, cli, monkeypatch):
    address, workers = cluster
    Path("in").mkdir()
    for k in range(1, 9):
        Path(f"in/{k}.toml").write_text(f'[network]\nrows = "post"\nmatrix = [[0, {k / 2}], [0.45, 0]]')
    # Two files are pipes at first. Each holds up one worker, so the kill is sure to fall in mid-file.
    held = {Path(f"in/{k}.toml").rename(f"{k}.toml"): Path(f"in/{k}.toml") for k in (3, 6)}
    for pipe in held.values():
        os.mkfifo(pipe)
    with ThreadPoolExecutor(1) as thread, scheduler_executor(address) as executor:
        running = thread.submit(syncert.batch, "in", out="far", claims="haddad-3", executor=executor)
        ends = [being_read(pipe) for pipe in held.values()]
        files = [file.replace(pipe) for file, pipe in held.items()]
        workers[0].kill()
        workers[0].wait()
        for end, file in zip(ends, files, strict=True):
            with suppress(BrokenPipeError):
                os.write(end, file.read_bytes())
            os.close(end)
        far = running.result(300)
    # The gain is √(0.225 k).
    assert far.counts == {"certified": 4, "not-certified": 4}
    again = cli("batch", "in", "--out", "far", "--claim", "haddad-3", "--scheduler", address, "--json")
    assert (again.code, again.json["cached"]) == (1, 8)

    monkeypatch.setattr(Worker, "call", lambda self, work, listener, **limits: work(listener))
    near = syncert.batch("in", out="near", claims="haddad-3", jobs=1)
    assert [record.to_json(stable=True) for record in far] == [record.to_json(stable=True) for record in near]
    sweep = ("sweep", "in/1.toml", "--vary", "scale=1:3:3", "--claim", "haddad-3", "--json")
    assert cli(*sweep, "--scheduler", address).json == cli(*sweep).json


def test_a_scheduler_that_does_not_answer():
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{held.getsockname()[1]}"
        with (
            pytest.raises(InputError, match="no Dask scheduler answers"),
            scheduler_executor(address, timeout=0.3),
        ):
            pass


def test_no_address_starts_no_cluster():
    with pytest.raises(InputError, match="give one such as"), scheduler_executor(" "):
        pass


def test_the_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"\.\[cluster\]"), scheduler_executor("tcp://127.0.0.1:0"):
        pass
