"""The processor's modes of arithmetic under which no proof may be checked."""

import ctypes
import platform
from contextlib import contextmanager

import pytest

needs_sse = pytest.mark.skipif(
    (platform.machine(), platform.libc_ver()[0]) != ("x86_64", "glibc"), reason="sets MXCSR"
)
unsafe_modes = pytest.mark.parametrize(
    ("bits", "fault"),
    [(0x8000, "flushes"), (0x40, "flushes"), (0x2000, "nearest"), (0x4000, "nearest"), (0x6000, "nearest")],
)


@contextmanager
def sse_mode(bits):
    """Set bits of the MXCSR register, which glibc keeps in the last word of fenv_t."""
    libm, saved = ctypes.CDLL("libm.so.6"), (ctypes.c_uint32 * 8)()
    libm.fegetenv(saved)
    libm.fesetenv((ctypes.c_uint32 * 8)(*saved[:7], saved[7] | bits))
    try:
        yield
    finally:
        libm.fesetenv(saved)
