"""Telling the caller how far a simulation has come."""

from syncert.simulation.contract import Options


def report(options: Options, share: float) -> None:
    """The caller's callback may raise `Undecided` to stop the run."""
    if options.progress:
        options.progress(share)
