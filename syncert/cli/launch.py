"""When the program was launched, so that its imports can count towards --time-limit."""

import time

_moment: float | None = None


def record() -> None:
    global _moment
    _moment = time.monotonic()


def seconds_since() -> float:
    """0 for a command that is run from within another program."""
    return 0.0 if _moment is None else time.monotonic() - _moment
