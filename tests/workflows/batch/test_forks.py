"""Workers that are forks of the command. The faults of test_supervision.py happen to such workers too."""

import json
import os
import pty
import signal
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

from syncert.threads import ONE_THREAD

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")

# Each record's summary becomes a word from the command's own memory, if its worker inherited that.
MARKED = """
import sys, syncert.cli as cli
run = cli.run
def marked(arguments):
    from syncert.render import batch_record
    batch_record.summary = lambda result: "forked"
    {before}
    return run(arguments)
cli.run = marked
cli.main()
"""


def forks(*flags, before="", **streams):
    """For each file, whether a fork verified it. The user has set no thread count."""
    command = [sys.executable, "-c", MARKED.format(before=before), "batch", "in", "--claim", "haddad-3"]
    plain = {name: value for name, value in os.environ.items() if name not in ONE_THREAD}
    streams = {"stderr": subprocess.DEVNULL} | streams
    done = subprocess.run(
        [*command, "--json", *flags], env=plain, stdout=subprocess.PIPE, timeout=120, check=True, **streams
    )
    return [file["summary"] == "forked" for file in json.loads(done.stdout)["files"]]


@pytest.fixture
def files(lab):
    return [lab.loop(f"in/{name}.toml") for name in "abc"]


@pytest.mark.usefixtures("files")
class TestWhoForks:
    def test_the_command_forks_every_worker_under_a_progress_bar(self):
        screen, terminal = pty.openpty()
        with os.fdopen(screen, "rb", buffering=0) as shown, os.fdopen(terminal, "wb"):
            assert forks("--jobs", "3", stderr=terminal) == [True] * 3
            assert b"verifying" in shown.read(4096)

    def test_a_closed_standard_input_does_no_harm(self):
        assert forks("--jobs", "2", before="import os; os.close(0)") == [True] * 3

    def test_a_process_with_a_second_thread_does_not_fork(self):
        thread = "import threading as t; t.Thread(target=t.Event().wait, daemon=True).start()"
        assert forks("--jobs", "1", before=thread) == [False] * 3

    def test_a_memory_limit_does_not_count_the_commands_memory(self):
        ballast = "ballast = b'x' * (400 << 20)"
        assert forks("--jobs", "1", "--memory-limit", "300M", before=ballast) == [False] * 3

    def test_a_refused_fork_gives_a_new_process(self):
        assert forks("--jobs", "1", before="import os; os.fork = lambda: os.close(-1)") == [False] * 3


def test_a_fork_holds_only_its_own_pipes_and_heeds_sigterm(lab):
    Path("in").mkdir()
    for name in "ab":
        os.mkfifo(f"in/{name}.toml")
    command = [sys.executable, "-m", "syncert", "batch", "in", "--jobs", "2", "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as batch:
        try:
            # Opening a pipe waits for the worker that reads it.
            with Path("in/a.toml").open("wb"), Path("in/b.toml").open("wb"):
                workers = psutil.Process(batch.pid).children()
                assert [worker.cmdline() for worker in workers] == [command] * 2
                first, second = (_pipes(worker.pid) for worker in workers)
                assert len(first) == len(second) == 2
                assert first.isdisjoint(second)
                for worker in workers:
                    worker.send_signal(signal.SIGTERM)
                files = json.loads(batch.communicate(timeout=120)[0])["files"]
        finally:
            batch.kill()
    assert ["signal 15" in file["summary"] for file in files] == [True, True]


def _pipes(pid):
    links = (os.path.realpath(link) for link in Path(f"/proc/{pid}/fd").iterdir())
    return {link.rpartition("/")[2] for link in links if "pipe:" in link}
