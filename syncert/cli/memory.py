"""A cap on memory, as `ulimit -v` sets. Libraries then fail in ways that must not pass for a verdict."""

import os
import sys
from typing import NoReturn

from syncert.threads import ONE_THREAD

_INCONCLUSIVE = 3
_LEAST = (380 << 20, 250 << 20)
"""Below these caps OpenBLAS cannot have its buffers, and some versions then ask for them for ever."""


def is_capped() -> bool:
    return any(_caps())


def _caps() -> tuple[int, int]:
    """On the address space and on data, in bytes; 0 for none."""
    if sys.platform != "linux":
        return 0, 0
    import resource

    space, data = (max(0, resource.getrlimit(kind)[0]) for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA))
    return space, data


def prepare_for_cap() -> bool:
    """Whether there is room to start. Call it before numpy loads, and then leave only by `exit_with`."""
    if not is_capped():
        return True
    if any(0 < cap < least for cap, least in zip(_caps(), _LEAST, strict=True)):
        return False
    import ctypes

    # Each thread reserves buffers, and OpenBLAS raises SIGINT if it cannot start one.
    for name, value in ONE_THREAD.items():
        os.environ.setdefault(name, value)
    # Refused memory, OpenBLAS calls exit(1), which would read as "not certified". This turns it into 3.
    libc = ctypes.CDLL(None)
    libc["__cxa_atexit"](libc["_exit"], ctypes.c_void_p(_INCONCLUSIVE), None)
    _claim_blas_buffers()
    return True


def _claim_blas_buffers() -> None:
    """Each copy of OpenBLAS takes one on first use, by when a large network may have left no room."""
    import numpy as np
    from scipy.linalg import blas

    square = np.ones((256, 256))
    blas.dgemm(1.0, square @ square, square)


def exit_with(code: int) -> NoReturn:
    if not is_capped():
        sys.exit(code)
    sys.stdout.flush()
    sys.stderr.flush()
    os._exit(code)
