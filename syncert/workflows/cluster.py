"""A Dask scheduler, behind the standard library's executor interface."""

from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import closing, contextmanager

from syncert.errors import InputError
from syncert.validation import positive

_EXAMPLE = "tcp://HOST:8786"


@contextmanager
def scheduler_executor(address: str, *, timeout: float = 10) -> Iterator[Executor]:
    """An executor on the scheduler at `address`. Leaving the block cancels what is unfinished.

    `timeout` is how many seconds to wait for the scheduler to answer.
    """
    # Given no address, Dask would start a cluster of its own.
    if not isinstance(address, str) or not address.strip():
        raise InputError(f"the scheduler's address is {address!r}; give one such as {_EXAMPLE}")
    timeout = positive(timeout, "the time to wait for the scheduler")
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "--scheduler needs Dask distributed, which is not installed; "
            'in a clone of syncert, run pip install ".[cluster]"'
        ) from None
    try:
        client = Client(address.strip(), timeout=timeout, set_as_default=False)
    except OSError:
        raise InputError(
            f"no Dask scheduler answers at {address}; start one with `dask scheduler`, or check the address"
        ) from None
    except (ValueError, TypeError, RuntimeError) as error:
        raise InputError(
            f"cannot use {address!r} as a Dask scheduler: {error}; give an address such as {_EXAMPLE}"
        ) from None
    with closing(client):
        # Our tasks read and write files, so Dask must not answer one with the result of an equal one.
        yield client.get_executor(pure=False)
