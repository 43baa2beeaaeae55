import os
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest

from syncert.runtime.pool import completed, local_pool
from syncert.runtime.worker import Crash, thread_worker


def in_worker(work, *arguments):
    return lambda: thread_worker().call(partial(work, *arguments))


def test_a_crash_costs_one_task():
    with local_pool(1) as pool:
        futures = dict(completed(pool, [in_worker(abs, -1), in_worker(os._exit, 3), in_worker(abs, -2)]))
    assert (futures[0].result(), futures[2].result()) == (1, 2)
    assert isinstance(futures[1].exception(), Crash)


def test_a_refused_task_fails_alone():
    executor = ThreadPoolExecutor(1)
    executor.shutdown()
    ((position, future),) = completed(executor, [int])
    assert position == 0
    with pytest.raises(RuntimeError, match="after shutdown"):
        future.result()


def test_an_absurd_number_of_workers_starts_only_those_that_are_needed():
    with local_pool(10**20) as pool:
        assert pool.submit(abs, -1).result() == 1
