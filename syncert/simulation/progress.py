"""Telling the caller how far a simulation has come."""

from collections.abc import Callable

from syncert.simulation.contract import Options


def report(options: Options, share: float) -> None:
    """The caller's callback may raise `Undecided` to stop the run."""
    if options.progress:
        options.progress(share)


def reporter(options: Options, index: int, count: int) -> Callable[[float], None]:
    """Takes the share that is done of run number `index` out of `count`."""
    return lambda share: report(options, (index + share) / count)
