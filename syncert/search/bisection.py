"""Bisection: close in on the value at which a yes-or-no test changes its answer."""

from collections.abc import Callable

Split = Callable[[float, float], float | None]
"""From the value that passes and the one that fails, the next to try; None when they are close enough."""


def bisect(passes: Callable[[float], bool], good: float, bad: float, split: Split) -> tuple[float, float]:
    """Move `good` and `bad`, of which either may be the larger, together until `split` finds nothing between.

    >>> bisect(lambda x: x * x < 2, 1.0, 2.0, to_digits(3))
    (1.41, 1.42)
    """
    while (value := split(good, bad)) is not None and min(good, bad) < value < max(good, bad):
        good, bad = (value, bad) if passes(value) else (good, value)
    return good, bad


def halving(times: int, accuracy: float = 0.0) -> Split:
    """Halve one bracket so many times, or until its width is within `accuracy` times its good end."""
    left = iter(range(times, 0, -1))
    return lambda good, bad: (
        (good + bad) / 2 if next(left, 0) and abs(bad - good) > accuracy * abs(good) else None
    )


def to_digits(digits: int) -> Split:
    """Halve on decimals of so many significant digits, until the ends are neighbours among them."""
    return lambda good, bad: float(f"{(good + bad) / 2:.{digits}g}")
